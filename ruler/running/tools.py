"""The programs that RulER needs on PATH."""

from __future__ import annotations

import shutil
from dataclasses import dataclass
from pathlib import Path

from ruler.errors import MissingToolError


@dataclass(frozen=True)
class Tool:
    command: str
    purpose: str
    install: str


def require_tool(tool: Tool) -> str:
    """Its path."""
    if found := shutil.which(tool.command):
        return str(Path(found).absolute())
    cause = f"{tool.command} was not found; it {tool.purpose}"
    raise MissingToolError(cause, hint=f"install it with `{tool.install}`")
