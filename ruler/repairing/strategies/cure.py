"""The compiler or the runtime has said what is wrong. The language's writer knows the usual cures."""

from __future__ import annotations

from collections.abc import Iterator

from ruler.repairing.additions import Additions
from ruler.repairing.strategy import Candidate, Site, Situation, Strategy, candidates_of
from ruler.syntax.fixing import Complaint


def _propose(situation: Situation) -> Iterator[Candidate]:
    target, divergence = situation.target, situation.divergence
    if target.prose:
        return
    if situation.errors:
        error = situation.errors[0]
        offset = target.offset(error.line, error.column) if error.line and error.column else None
        complaint = Complaint(error.message, target.statement_at(error.line, error.column), offset)
    else:
        complaint = Complaint(situation.failure, target.statement_at(divergence.target_line or 0, 0))
    yield from candidates_of(target.language.writer.cures(target, complaint))
    lacking = Additions(situation.judgement.evidence.table, target, compiles=not situation.errors)
    if helpers := lacking.needed_by((), target):
        yield Candidate(tuple(helpers), Site())


STRATEGY = Strategy("did what the error message asks for", _propose, is_direct=True)
