"""The paper's cloze-style patch generator: a model fills in a masked suspect, and the tests judge it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ruler.repairing.edits import Edit
from ruler.repairing.search import Search
from ruler.repairing.trials import Attempt
from ruler.syntax.splices import Splice, indentation

if TYPE_CHECKING:
    from ruler.translators import Translator

_ROUNDS = 3
_SUSPECTS = 3


def ask(search: Search, translator: Translator, given: Attempt) -> None:
    """Starts from the best that the rules gave, and goes on while more tests pass."""
    base = search.best if search.best and len(search.best.passed) > len(given.passed) else given
    for _ in range(_ROUNDS):
        search.renew_budget()
        diagnosis = search.diagnose(base)
        pair = diagnosis.judgement.view.alignment.pair
        code, edits = pair.target.code, []
        for statement in [each.statement for each in diagnosis.suspects if each.statement][:_SUSPECTS]:
            span = statement.head if statement.body_span else statement.span
            filling = translator.fill(
                pair.source.language,
                pair.source.code,
                pair.target.language,
                code[: span.start],
                code[span.end :],
            )
            if filling and filling.strip():
                text = filling.strip().replace("\n", "\n" + indentation(code, span.start))
                edits.append((Edit((Splice(*span, text),), "a language model filled it in"),))
        search.try_all(base, edits)
        if search.winner or not search.best or len(search.best.passed) <= len(base.passed):
            return
        base = search.best
