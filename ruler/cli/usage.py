"""Help text."""


def examples(*lines: str) -> str:
    """A command's `epilog`. The backspace keeps click from rewrapping the lines."""
    return "\n".join(["\b", "Examples:", *(f"  {line}" for line in lines)])
