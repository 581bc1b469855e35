"""The kinds of evidence against a line of the target, in the order in which they count."""

from __future__ import annotations

from enum import IntEnum, auto

from ruler.locating.judgement import Judgement
from ruler.rules.table import Grade
from ruler.syntax.program import Statement


class Flaw(IntEnum):
    """What the alignment alone says against a statement, from the least to the most."""

    NONE = auto()
    CAVEAT = auto()
    """It translates only by a look-alike, or by a mined rule."""
    MISPLACED = auto()
    """It stands under another header than its source does."""
    UNALIGNED = auto()
    """It stands for nothing, or was moved past a statement that it depends on."""
    WRONG = auto()
    """No rule derives it for the kinds of value that are known."""


class Clue(IntEnum):
    """From the weakest to the strongest. A line ranks by its strongest, then by its next."""

    FLAW_NEVER_RAN = auto()
    PARTED = auto()
    """The two runs went different ways here, which may yet come to the same."""
    CAVEAT_RAN = auto()
    MISPLACED_RAN = auto()
    UNALIGNED_RAN = auto()
    DIVERGED = auto()
    """At a statement that translates. That is likelier a symptom than the cause."""
    WRONG_RAN = auto()
    BESIDE_OMISSION = auto()
    """Its body is empty, or nothing reads what it writes."""
    DIVERGED_AFTER_PARTING = auto()
    """At a statement with a slight flaw, which explains little once the two have gone different ways."""
    PARTED_AT_FLAW = auto()
    DECLARATION_MAY_EXPLAIN = auto()
    DIVERGED_AT_FLAW = auto()
    DECLARATION_EXPLAINS = auto()
    """Its type, or a pitfall in it, accounts for the divergence that another statement shows."""
    MISREAD = auto()
    """It took other input than the source, or failed on what it took."""


RAN = {
    Flaw.CAVEAT: Clue.CAVEAT_RAN,
    Flaw.MISPLACED: Clue.MISPLACED_RAN,
    Flaw.UNALIGNED: Clue.UNALIGNED_RAN,
    Flaw.WRONG: Clue.WRONG_RAN,
}
_OF_GRADE = {Grade.WRONG: Flaw.WRONG, Grade.CAVEAT: Flaw.CAVEAT}


def flaw_of(judgement: Judgement, statement: Statement) -> Flaw:
    link = judgement.alignment.link_of.get(statement)
    if statement.role == "else" or (not link and statement.needs_no_partner):
        return Flaw.NONE
    if not link:
        return Flaw.UNALIGNED
    own = _OF_GRADE.get(judgement.of_statement(statement, link), Flaw.NONE)
    if statement is link.targets[0] and judgement.alignment.is_misplaced(link):
        return max(Flaw.MISPLACED, own)
    return Flaw.UNALIGNED if judgement.is_misordered(link) else own
