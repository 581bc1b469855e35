"""The braces that a program leaves open, as when a model's reply was cut off."""

import re

_TOKEN = re.compile(r""""(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|`[^`]*`|//.*|/\*[\s\S]*?\*/|[{}]""")


def open_braces(code: str) -> list[int]:
    """Their offsets, outermost first."""
    found: list[int] = []
    for token in _TOKEN.finditer(code):
        if token[0] == "{":
            found.append(token.start())
        elif token[0] == "}":
            del found[-1:]
    return found
