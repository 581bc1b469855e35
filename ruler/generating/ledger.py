"""Runs drawn tests on the source, and keeps what it accepts, refuses and returns."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence

from ruler.calling.caller import FAILING, Caller
from ruler.calling.entries import Selection
from ruler.calling.scripts import Made
from ruler.calling.surface import SOURCE, TARGET, Operation
from ruler.generating.arguments import variable_key
from ruler.generating.drawing import texts_in
from ruler.generating.editing import (
    arguments,
    up_to,
    without,
)
from ruler.generating.objects import HARVESTED, Harvest
from ruler.running.contract import Outcome, Test
from ruler.values.model import MADE, RESULT, Instance, Value

Run = Callable[[Sequence[Test]], list[Outcome]]

_TRIES = 4
_REFUSED = 4
"""Kept for each operation and cause, and for each method that has passed the same text before."""
_TEXTS = 12
"""Kept of those that one operation returns."""


class Ledger:
    """`run` gives the source's outcomes, and `takes_text` whether an operation may be given a text."""

    def __init__(
        self,
        selection: Selection,
        caller: Caller,
        run: Run,
        harvest: Harvest,
        takes_text: Callable[[Operation], bool],
    ) -> None:
        self._selection, self._surface, self._harvest = selection, selection.surface, harvest
        self._caller, self._source, self._takes_text = caller, run, takes_text
        self.written: defaultdict[Operation, list[str]] = defaultdict(list)
        """Some texts that each operation has returned."""
        self.counts: Counter[Operation] = Counter()
        """Of the accepted calls."""
        self._refusals: Counter[object] = Counter()
        self.accepted: list[tuple[Test, Outcome]] = []
        self.refused: list[Test] = []
        """The source fails on the last call of each."""
        self.causes: dict[Operation, str] = {}
        """Why an operation may not have been called."""

    def run(self, tests: Sequence[Test]) -> list[Test]:
        """Gives those that the source accepts. A sequence goes on without the calls that it fails on."""
        known = len(self.accepted)
        for _ in range(_TRIES):
            again = []
            for test, got in zip(tests, self._source(tests), strict=True):
                made = self._caller.script(test).made
                failed = [(each, call) for each, call in zip(made, got.calls, strict=False) if call.failure]
                if not got.failure:
                    self._accept(test, got)
                elif got.failure == "skipped":
                    continue
                elif not failed:  # It crashed or ran out of time, and so cannot say where.
                    self.causes[made[-1].operation] = f"the source fails on every call: {got.message}"
                    half = up_to(test, len(test.calls or ()) // 2 - 1)
                    again += [half] if test.calls and (half.calls or not test.is_on) else []
                else:
                    self._refuse(test, *failed[0])
                    dropped = {each.position for each, _ in failed}
                    again += [rest] if -1 not in dropped and (rest := without(test, dropped)).calls else []
            tests = again
        return [test for test, _ in self.accepted[known:]]

    def _refuse(self, test: Test, made: Made, got: Outcome) -> None:
        lead = "" if got.failure == "arguments" else "the source fails on every call: "
        self.causes[made.operation] = lead + got.message
        cause = made.operation, got.line or got.message[:20], _first_to_name(up_to(test, made.position))
        if got.failure in FAILING and made.is_outermost and self._refusals[cause] < _REFUSED:
            self._refusals[cause] += 1
            self.refused.append(up_to(test, made.position))

    def _accept(self, test: Test, got: Outcome) -> None:
        self.accepted.append((test, got))
        if test.is_of_functions or any(each.on is not None for each in test.calls or ()):
            return
        for made, call in zip(self._caller.script(test).made, got.calls, strict=True):
            if made.is_outermost:
                self.counts[made.operation] += 1
                is_fruitful = made.operation.role == "new" or call.returned not in (None, [])
                if made.position < _TRIES and is_fruitful and not self._selection.is_single:
                    self._reap(made.operation, up_to(test, made.position), call.returned)
        if test.calls and not test.is_on and len(test.calls) < 20:
            self._harvest.keep(test.entry, {MADE: test.to_json()}, 2 * HARVESTED)

    def _reap(self, operation: Operation, test: Test, returned: Value) -> None:
        if operation.role == "new":
            for owner in self._surface.lineage(operation.owner):
                self._harvest.keep(owner, {MADE: test.to_json()})
            return
        if type(returned) is str and returned.isascii() and not self._takes_text(operation):
            texts = self.written[operation]
            texts += [returned] * (len(texts) < _TEXTS and returned not in texts)
        keys = self.result_keys(operation)
        if isinstance(returned, Instance):
            keys += self._surface.lineage(returned.of)
        elif isinstance(returned, list):
            keys += map(variable_key, _returned_names(operation))
            keys += [("list", each.of) for each in returned[:1] if isinstance(each, Instance)]
        for key in dict.fromkeys(keys):
            self._harvest.keep(key, {RESULT: test.to_json()}, share=(operation, _shape(returned)))

    def result_keys(self, operation: Operation) -> list[object]:
        ours, theirs = (
            self._surface.interfaces[side].result_of(operation.overloads[side][0])
            for side in (SOURCE, TARGET)
        )
        return self._harvest.keys((ours, theirs))


def _shape(value: Value, depth: int = 2) -> object:
    """Which of its containers are empty, and which of its texts are single words."""
    if isinstance(value, Instance) and depth:
        return tuple(_shape(each, depth - 1) for each in value.values())
    if isinstance(value, list | dict):
        items = value.values() if isinstance(value, dict) else value
        return min(len(value), 2), any(isinstance(each, str) and not each.isalnum() for each in items)
    return None


def _first_to_name(test: Test) -> str:
    """The earliest method that was given a text of the last call's. A key that is stored fails otherwise."""
    texts = {*texts_in(arguments(test))}
    return next((x.method for x in (test.calls or ())[:-1] if not texts.isdisjoint(texts_in(x.args))), "")


def _returned_names(operation: Operation) -> Iterator[str]:
    for routine in operation.routines[SOURCE]:
        for each in routine.statements:
            is_name = each.node.kind == "return" and each.node.children[0].kind == "name"
            if is_name and all(each.node.children[0].mark != own.name for own in routine.parameters):
                yield each.node.children[0].mark
