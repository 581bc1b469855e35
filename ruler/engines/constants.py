"""`#define NAME NUMBER`, the one use of Soufflé's preprocessor that both engines take."""

from __future__ import annotations

import re

_DEFINITION = re.compile(r"^#define +([A-Z][A-Z0-9_]*) +(-?\d+)[ \t]*(?=//|$)", re.MULTILINE)
_NAME_OR_COMMENT = re.compile(r"//.*|/\*[\s\S]*?\*/|\b[A-Z][A-Z0-9_]*\b")


def constants_of(program: str) -> dict[str, int]:
    return {name: int(value) for name, value in _DEFINITION.findall(program)}


def expanded(program: str) -> str:
    """Needs no preprocessor. Each line stays in its place, and each name in a comment beside its number."""
    values = constants_of(program)
    return _NAME_OR_COMMENT.sub(
        lambda found: f"{values[found[0]]} /*{found[0]}*/" if found[0] in values else found[0],
        _DEFINITION.sub(r"// \g<0>", program),
    )
