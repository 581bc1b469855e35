"""What a link takes for granted where the target changes a copy, and the source what it shares."""

from __future__ import annotations

import re
from collections.abc import Iterator

from ruler.alignment.inference import Inference
from ruler.alignment.model import Alignment, Premise, StatementLink
from ruler.syntax.flow import roots, target_of
from ruler.syntax.program import Declaration, Program, Variable
from ruler.syntax.tree import Node

_SHARING = re.compile(r"[&*\[]|_ptr\b")
_PLACES = ("name", "index", "field")


def premises(alignment: Alignment, link: StatementLink, kinds: Inference) -> Iterator[Premise]:
    source, target = alignment.pair.source, alignment.pair.target
    if source.language.reader.COPIES or not target.language.reader.COPIES:
        return
    for statement in link.targets:
        routine = statement.routine
        for name in _changed_in_place(statement.node):
            kind = kinds.of_variable(Variable.seen_from(routine, name))
            declared = [each for each in routine.declarations if each.name == name]
            if not (kind and kind.is_scalar) and any(_is_copy(target, each) for each in declared):
                yield Premise(f"only `{name}` needs this change, since it is a copy in the target", True)


def _changed_in_place(node: Node) -> list[str]:
    """The variable whose part it assigns, or whose method it calls for the effect."""
    changed = node.children[0] if node.kind == "call" else target_of(node)
    return roots(changed) if changed and changed.kind in ("index", "field") else []


def _is_copy(program: Program, declaration: Declaration) -> bool:
    """Whether it takes by value what another variable holds."""
    if _SHARING.search(program.text(declaration.type) + program.text(declaration.declarator)):
        return False
    if declaration.statement is None:
        return True
    node = declaration.statement.node
    return node.kind == "foreach" or (node.label == "declare:=" and node.children[-1].kind in _PLACES)
