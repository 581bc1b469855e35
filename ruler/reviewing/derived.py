"""What the rules alone say for a statement, and what of that only runs can settle."""

from __future__ import annotations

from typing import NamedTuple

from ruler.alignment.model import Alignment
from ruler.locating.flaws import Flaw, flaw_of
from ruler.locating.judgement import Judgement
from ruler.syntax.literals import loose_spelling
from ruler.syntax.program import HIDDEN_FIELD, Statement
from ruler.syntax.tree import Node


class Assumed(NamedTuple):
    """What the derivation of a statement takes for granted, by the inputs that would try it."""

    ordinary: list[str]
    """Any that runs it: a value is of some kind."""
    extreme: list[str]
    """Those that a generator makes: a number is not negative, or fits its type."""
    peculiar: list[str]
    """Only one that is aimed at it: a half rounds the same way."""

    @property
    def in_words(self) -> str:
        return "; ".join([*self.peculiar, *self.extreme, *self.ordinary])


def assumed_by(judgement: Judgement, statement: Statement) -> Assumed | None:
    """None if no rule derives it in its place."""
    alignment = judgement.alignment
    link = alignment.any_link_of.get(statement)
    if not link or link.reason != "rule" or {*link.doubts} - {*link.assumes, *link.outlasts_runs}:
        return None
    if statement in alignment.link_of and flaw_of(judgement, statement) > Flaw.CAVEAT:
        return None
    provisos = [proviso for each in link.alternatives for proviso in each.provisos]
    excusable = {caveat for _, conditions, caveat in provisos if caveat and conditions}
    caveats = [x for x in link.assumes if x.startswith("the mined") or any(x == each[2] for each in provisos)]
    return Assumed(
        [each for each in link.assumes if each not in caveats],
        [*(each for each in caveats if each in excusable), *link.outlasts_runs],
        [each for each in caveats if each not in excusable],
    )


def accessed_field(alignment: Alignment, statement: Statement) -> str | None:
    """The field, if it is all of a getter or a setter that the port has added and named after it."""
    routine, node = statement.routine, statement.node
    if len(routine.statements) > 1 or not routine.owner or routine in alignment.partners.values():
        return None
    parameters = [each.name for each in routine.parameters]
    is_getter = node.kind == "return" and not parameters
    is_setter = node.kind == "assign" and [_name(node.children[1])] == parameters
    name = _name(node.children[0]).removeprefix(HIDDEN_FIELD) if is_getter or is_setter else ""
    spellings = (loose_spelling(prefix + name) for prefix in ("", "get", "is", "set"))
    is_field = name and _name(node.children[0]) not in parameters
    return name if is_field and loose_spelling(routine.name) in spellings else None


def _name(node: Node) -> str:
    return node.mark if node.kind == "name" else ""
