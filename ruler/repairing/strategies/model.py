"""The paper's cloze-style patches: a language model fills in a masked suspect, and the tests judge it."""

from __future__ import annotations

from collections.abc import Iterator

from ruler.repairing.edits import Edit
from ruler.repairing.strategy import Candidate, Site, Situation, Strategy
from ruler.syntax.splices import Splice, indentation

_SUSPECTS = 3


def _propose(situation: Situation) -> Iterator[Candidate]:
    if not situation.translator:
        return
    source, target = situation.alignment.pair.source, situation.target
    for cost, statement in enumerate(situation.suspects[:_SUSPECTS]):
        span = statement.head if statement.body_span else statement.span
        around = target.code[: span.start], target.code[span.end :]
        filling = situation.translator.fill(source.language.name, source.code, target.language.name, *around)
        if filling and filling.strip():
            text = filling.strip().replace("\n", "\n" + indentation(target.code, span.start))
            yield Candidate(
                (Edit((Splice(*span, text),), "a language model filled it in"),), Site([statement]), cost
            )


STRATEGY = Strategy("asked a language model", _propose, "model")
