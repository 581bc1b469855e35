"""What the alignment alone says against a statement of the target."""

from __future__ import annotations

from enum import IntEnum, auto

from ruler.locating.judgement import Judgement
from ruler.rules.table import Grade
from ruler.syntax.program import HIDDEN_FIELD, Statement


class Flaw(IntEnum):
    """The ways in which a statement can fail to translate, from the least to the most."""

    NONE = auto()
    CAVEAT = auto()
    """It translates only by a look-alike, or by a mined rule."""
    MISPLACED = auto()
    """It stands under another header than its source does."""
    UNALIGNED = auto()
    """It stands for nothing, or was moved past a statement that it depends on."""
    WRONG = auto()
    """No rule derives it for the kinds of value that are known."""


_OF_GRADE = {Grade.WRONG: Flaw.WRONG, Grade.CAVEAT: Flaw.CAVEAT}


def _is_unread(judgement: Judgement, statement: Statement) -> bool:
    """The grammar failed on it or on its source statement, so no rule could have derived it."""
    pair, link = judgement.alignment.pair, judgement.alignment.link_of.get(statement)
    return statement in pair.target.unread or bool(link and pair.source.unread.intersection(link.sources))


def _stores_its_namesake(statement: Statement) -> bool:
    """As `this.x = x` does in a class that the port has added for a record."""
    if statement.node.kind != "assign":
        return False
    field, value = statement.node.children
    return field.kind == value.kind == "name" and field.mark == HIDDEN_FIELD + value.mark


def flaw_of(judgement: Judgement, statement: Statement) -> Flaw:
    link = judgement.alignment.link_of.get(statement)
    if (
        statement.role == "else"
        or (not link and (statement.needs_no_partner or _stores_its_namesake(statement)))
        or _is_unread(judgement, statement)
    ):
        return Flaw.NONE
    if not link:
        return Flaw.UNALIGNED
    own = _OF_GRADE.get(judgement.of_statement(statement, link), Flaw.NONE)
    if statement is link.targets[0] and judgement.alignment.is_misplaced(link):
        return max(Flaw.MISPLACED, own)
    return Flaw.UNALIGNED if judgement.is_misordered(link) else own
