"""Faults that no rule can see, since they are peculiar to the target's language. Its writer knows them."""

from __future__ import annotations

from collections.abc import Iterator

from ruler.repairing.edits import Edit
from ruler.repairing.strategy import Candidate, Site, Situation, Strategy


def _propose(situation: Situation) -> Iterator[Candidate]:
    for splices, why in situation.target.language.writer.pitfall_fixes(situation.target):
        yield Candidate((Edit(tuple(splices), why),), Site())


STRATEGY = Strategy("fixed a known pitfall of the language", _propose)
