"""A whole program takes lines where its source takes words, or the reverse."""

from __future__ import annotations

from collections.abc import Iterator

from ruler.repairing.strategy import Candidate, Situation, Strategy, candidates_of


def _propose(situation: Situation) -> Iterator[Candidate]:
    target, stdin = situation.target, (situation.divergence.test or {}).get("stdin")
    if stdin is not None and not situation.errors:
        yield from candidates_of(target.language.writer.rereadings(target, stdin))


STRATEGY = Strategy("changed how the input is read", _propose, is_direct=True)
