"""Records a TypeScript source as a JavaScript one. The command's own tools take the types off the copies."""

from __future__ import annotations

from collections.abc import Mapping

from ruler.languages.javascript.recording import prepare as prepare_javascript
from ruler.syntax.recording import Plan

HINT = (
    "the command must load this very file, as Jest, Vitest, tsx, ts-node and a node that strips types do, "
    "not a build of it, and NODE_OPTIONS must be passed on"
)

_RECORDER = """
declare var $ruler: {
  enter(...all: any[]): Record<"gave" | "raised" | "leave" | "resume" | "suspend", <T>(value?: T) => T>;
  load(): any;
  took<T>(number: number, value?: T): T;
};
"""
"""With this, the functions of a copy keep the result types that their callers rely on."""


def prepare(plan: Plan, environment: Mapping[str, str]) -> dict[str, str]:
    return prepare_javascript(plan, environment, _unchecked)


def _unchecked(copy: str) -> str:
    """ts-jest and ts-node check types, and a copy's conditions no longer narrow them."""
    return f"// @ts-nocheck\n{'//' * copy.startswith('#!')}{copy}{_RECORDER}"
