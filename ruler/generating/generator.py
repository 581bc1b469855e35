"""Generates calls of each public function, and sequences of calls for each class, that the source accepts."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import islice, product

from ruler.calling.runner import ScriptRunner
from ruler.calling.signatures import Signature, Types, narrowest, signatures
from ruler.calling.surface import SOURCE, TARGET, Operation, Surface
from ruler.calling.usage import allows, is_exact
from ruler.generating.drawing import WRITTEN, UnmakeableError, Values
from ruler.generating.inputs import Inputs, distinct
from ruler.running.contract import Call, Outcome, Test
from ruler.syntax.flow import principal_writes
from ruler.syntax.program import Variable
from ruler.syntax.tree import callee_name
from ruler.values.model import MADE, RESULT, Instance, Value
from ruler.values.types import INT, STRING, Type

Run = Callable[[Sequence[Test]], list[Outcome]]

_PASSES = 3
"""An object may need another, which needs a third."""
_CALLS = 60
"""Accepted, of one function."""
_CALLS_WITH_OBJECTS = 25
"""Of one that takes or gives objects. Those are called again wherever the objects are needed."""
_TRIES = 4
_SEQUENCES = (4, 4, 8, 8, 8, 16, 16, 16, 30, 30, 30, 60, 60, 60, 120, 120)
"""Their lengths. A class gets these twice, and a few short ones for each method."""
_FOCUSED = 6
_HARVESTED = 24
_LONGEST_HARVESTED = 1_500
"""Characters of JSON."""
_REFUSED = 3
"""Kept for each operation and cause."""
_NUMBER, _TEXT = INT, STRING
_NUMBERS = Type("list", _NUMBER)
_UNTYPED = (
    _NUMBER,
    _NUMBERS,
    _TEXT,
    Type("list", Type("tuple", parts=(_NUMBER,) * 2)),
    Type("list", _TEXT),
    Type("list", _NUMBERS),
)
_GUESSES, _TRIALS = 24, 6


class Generator:
    """`run` gives the source's outcomes. `is_text` says whether an untyped parameter is used as a string."""

    def __init__(
        self,
        surface: Surface,
        runner: ScriptRunner,
        run: Run,
        inputs: Inputs,
        seed: int,
        is_text: Callable[[Operation, int], bool],
    ) -> None:
        self._surface, self._runner, self._run, self._is_text = surface, runner, run, is_text
        self._values = Values(surface, inputs, seed)
        self._pick = self._values.random
        self._signatures: dict[Operation, list[Signature]] = {}
        self._reads = cache(self._may_take_text)
        self._counts: Counter[Operation] = Counter()
        self._refusals: Counter[object] = Counter()
        self._shares: Counter[object] = Counter()
        self.accepted: list[tuple[Test, Outcome]] = []
        self.refused: list[Test] = []
        """The source fails on the last call of each."""
        self.causes: dict[Operation, str] = {}
        """Why an operation may not have been called."""

    def generate(self, wanted: Sequence[Operation]) -> None:
        """The other public operations only make objects for those."""
        surface = self._surface
        public = [each for each in surface.operations if surface.is_public(each)]
        direct = [each for each in public if each.role != "method" and not self._is_inner_constructor(each)]
        owners = [name for name in surface.classes if surface.methods(name)]
        done: set[object] = set()
        for _ in range(_PASSES):
            for operation in sorted(direct, key=lambda each: (each.role != "constant", self._reads(each))):
                if operation not in done and self._calls(operation):
                    done.add(operation)
            for owner in owners:
                untried = [each for each in surface.methods(owner) if each not in done]
                if untried and self._values.harvest.get(owner):
                    done.update(self._sequences(owner, untried, is_first=owner not in done), [owner])
            if all(self._counts[each] for each in wanted):
                break
        for each in public:
            if each.role == "method":
                self.causes.setdefault(each, f"no call that both programs have makes a {each.owner}")

    def _may_take_text(self, operation: Operation) -> bool:
        """Such a one waits for the others, which may write what it accepts."""
        return any(
            self._is_text(operation, place) if types == (None, None) else narrowest(types) == STRING
            for each in signatures(self._surface, operation)
            for place, types in enumerate(each.types)
        )

    def _is_inner_constructor(self, operation: Operation) -> bool:
        """A nested class is made only where a public member asks for one, and it has no constants."""
        if operation.role != "new" or not any(side[0].path[1:] for side in operation.overloads):
            return False
        others = [each for each in self._surface.operations if each.owner != operation.owner]
        slots = (
            slot
            for each in others
            if self._surface.is_public(each)
            for m in each.overloads[SOURCE]
            for slot in m.parameters
        )
        types = filter(None, map(self._surface.interfaces[SOURCE].type_of, slots))
        has_constants = any(
            each.role == "constant" and each.owner == operation.owner for each in self._surface.operations
        )
        return has_constants or not any(operation.owner in each.classes() for each in types)

    # Functions and constructors

    def _calls(self, operation: Operation) -> bool:
        def test(args: list[Value]) -> Test:
            return Test(args, entry=operation.name, calls=() if operation.role == "new" else None)

        known: list[Test] = []
        result = self._values.keys(self._result_shapes(operation))
        for attempt in range(_TRIES):
            tests = []
            for _ in range(most := _CALLS_WITH_OBJECTS if result else _CALLS):
                self._values.begin(is_small=attempt % 2 == 1)
                with suppress(UnmakeableError):
                    tests.append(test(self._arguments(operation, test)))
            if not (tests := distinct(tests, known)):
                break
            known += tests
            self._try(tests)
            if self._counts[operation] >= most * 2 // 3:
                break
        return self._counts[operation] > 0

    def _arguments(self, operation: Operation, test_of: Callable[[list[Value]], Test]) -> list[Value]:
        try:
            if operation not in self._signatures:
                found = list(signatures(self._surface, operation))
                self._signatures[operation] = [
                    typed for each in found if (typed := self._typed(operation, each, found, test_of))
                ]
            if not self._signatures[operation]:
                counts = [
                    " or ".join(sorted({str(len(m.parameters)) for m in side}))
                    for side in operation.overloads
                ]
                differ = f"it takes {counts[0]} parameters in the source, and {counts[1]} in the target"
                raise UnmakeableError(
                    differ if counts[0] != counts[1] else "no value suits the parameters of both"
                )
            return self._drawn(self._pick.choice(self._signatures[operation]))
        except UnmakeableError as error:
            self.causes[operation] = str(error)
            raise

    def _drawn(self, signature: Signature) -> list[Value]:
        harvest = self._values.harvest
        return [
            self._pick.choice(harvest[name])
            if types == (None, None) and harvest.get(name)
            else self._values.draw(types)
            for name, types in zip(map(_variable, signature.names), signature.types, strict=True)
        ]

    def _typed(
        self,
        operation: Operation,
        signature: Signature,
        others: list[Signature],
        test_of: Callable[[list[Value]], Test],
    ) -> Signature | None:
        """Where neither side has a type, with the first guess that the source accepts best.

        One whose use tells nothing is left out if it may be. One named like a member's result gets that.
        """
        untyped = [n for n, each in enumerate(signature.types) if each == (None, None)]
        if any(len(x.types) <= n and not self._surface.uses(operation, n) for x in others for n in untyped):
            return None
        if not (
            untyped := [n for n in untyped if not self._values.harvest.get(_variable(signature.names[n]))]
        ):
            return signature
        choices = [self._guesses(operation, n) for n in untyped]
        best, most = None, 0
        for picks in sorted(islice(product(*(range(len(x)) for x in choices)), 2_000), key=sum)[:_GUESSES]:
            guessed = {n: (each[pick], None) for n, each, pick in zip(untyped, choices, picks, strict=True)}
            guess = signature._replace(
                types=tuple(guessed.get(n, each) for n, each in enumerate(signature.types))
            )
            trials = []
            for nth in range(_TRIALS):
                self._values.begin(is_small=nth % 2 == 1)
                trials.append(test_of(self._drawn(guess)))
            accepted = sum(
                not got.failure and not _is_trivial(test)
                for test, got in zip(trials, self._run(trials), strict=True)
            )
            best, most = (guess, accepted) if accepted > most or not best else (best, most)
            if 2 * most >= _TRIALS:
                break
        return best

    def _guesses(self, operation: Operation, place: int) -> list[Type]:
        """Those that its uses allow. JavaScript would accept nearly any."""
        uses, is_text = self._surface.uses(operation, place), self._is_text(operation, place)
        if exact := [each for each in uses if is_exact(each)]:
            return sorted(exact, key=lambda each: "foreign" not in each.names())[:1]
        allowed = [guess for guess in _UNTYPED if all(allows(each, guess) for each in uses)]
        return sorted(allowed or _UNTYPED, key=lambda each: is_text and each != _TEXT)

    # Classes

    def _sequences(self, owner: str, focus: Sequence[Operation], is_first: bool) -> list[Operation]:
        """Gives the methods that the source accepted a call of."""
        methods, pick = self._surface.methods(owner), self._pick
        reading = [each for each in focus if self._reads(each)]
        for group in ([each for each in focus if each not in reading], reading):
            before = [each for each in methods if each in group or each not in reading]
            chosen = (
                [*pick.choices(before, k=pick.randint(0, 3)), x, x] for x in group for _ in range(_FOCUSED)
            )
            self._try(distinct(self._sequence(owner, each) for each in chosen))
        tests = []
        changers = [each for each in methods if self._changes(each)]
        readers = [
            each
            for each in methods
            if not any(m.arities[0] for m in each.overloads[SOURCE]) and each not in changers
        ]
        for length in _SEQUENCES * 2 if is_first else ():
            length = length if changers else min(length, 16)
            # Each half has its own mix, so that an object can grow large and then shrink.
            mixes = (
                [pick.random() ** 3 * self._weight(each, changers) for each in methods] for _ in range(2)
            )
            mixed = [each for mix in mixes for each in pick.choices(methods, mix, k=length // 2)]
            tests.append(self._sequence(owner, [*mixed, *readers]))
        self._try(distinct(tests))
        return [each for each in methods if self._counts[each]]

    def _weight(self, method: Operation, changers: Sequence[Operation]) -> float:
        """One that takes nothing and changes the object, such as `clear`, would keep it small."""
        if method not in changers:
            return 1
        return 4 if method.overloads[SOURCE][0].parameters else 1.5 if method.gives(SOURCE) else 0.1

    def _changes(self, method: Operation) -> bool:
        """It assigns a field, itself or through what it calls."""
        routines, source = list(method.routines[SOURCE]), self._surface.programs[SOURCE]
        for routine in routines:
            for statement in routine.statements:
                is_write = statement.role == "simple" and not statement.declares
                if is_write and any(
                    not Variable.seen_from(routine, name).routine.outer
                    for name in principal_writes(statement.node)
                ):
                    return True
                called = (callee_name(node) for node in statement.nodes if node.kind == "call")
                routines += (
                    each for name in called if (each := source.routine_named(name)) and each not in routines
                )
        return False

    def _sequence(self, owner: str, methods: Sequence[Operation]) -> Test:
        values = self._values
        receiver = self._pick.choice(
            values.harvest[owner][: _HARVESTED if self._pick.random() < 0.7 else None]
        )
        made = (
            Test.of_json(receiver[MADE])
            if MADE in receiver
            else Test([receiver], entry=owner, calls=(), is_on=True)
        )
        values.begin(is_small=self._pick.random() < 0.25)
        calls = list(made.calls or ())
        sizes = (
            len(each) if isinstance(each, list) else each
            for each in made.args or ()
            if isinstance(each, int | list)
        )
        start = min(max([0, *sizes]), 200)
        for method in methods:
            values.reach = start + len(calls) // self._pick.choice((1, 2, 4, 8))

            def test_of(args: list[Value], name: str = method.method) -> Test:
                return replace(made, calls=(*(made.calls or ()), Call(name, args)))

            with suppress(UnmakeableError):
                calls.append(Call(method.method, self._arguments(method, test_of)))
        return replace(made, calls=tuple(calls))

    # Running

    def _try(self, tests: Sequence[Test]) -> None:
        """A sequence goes on without the calls that the source fails on."""
        for _ in range(_TRIES):
            again = []
            for test, got in zip(tests, self._run(tests), strict=True):
                made = self._runner.script(test).made
                failed = [(each, call) for each, call in zip(made, got.calls, strict=False) if call.failure]
                if not got.failure:
                    self._accept(test, got)
                elif not failed:  # It crashed or ran out of time, and so cannot say where.
                    self.causes[made[-1].operation] = f"the source fails on every call: {got.message}"
                    again += (
                        [replace(test, calls=test.calls[: len(test.calls) // 2])]
                        if test.calls and got.failure != "skipped"
                        else []
                    )
                else:
                    self._refuse(
                        test,
                        failed[0][0].operation,
                        failed[0][0].position,
                        failed[0][1],
                        failed[0][0].is_outermost,
                    )
                    dropped = {each.position for each, _ in failed}
                    kept = tuple(call for n, call in enumerate(test.calls or ()) if n not in dropped)
                    again += [replace(test, calls=kept)] if kept and -1 not in dropped else []
            tests = again

    def _refuse(
        self, test: Test, operation: Operation, position: int, got: Outcome, is_outermost: bool
    ) -> None:
        lead = "" if got.failure == "arguments" else "the source fails on every call: "
        self.causes[operation] = lead + got.message
        cause = operation, got.line or got.message[:20]
        if got.failure == "exception" and is_outermost and self._refusals[cause] < _REFUSED:
            self._refusals[cause] += 1
            self.refused.append(replace(test, calls=test.calls and test.calls[: position + 1]))

    def _accept(self, test: Test, got: Outcome) -> None:
        self.accepted.append((test, got))
        for made, call in zip(self._runner.script(test).made, got.calls, strict=True):
            if made.is_outermost:
                self._counts[made.operation] += 1
                if made.position < _TRIES and (
                    made.operation.role == "new" or call.returned not in (None, [])
                ):
                    self._reap(
                        made.operation,
                        replace(test, calls=test.calls and test.calls[: made.position + 1]),
                        call,
                    )
        if test.calls and not test.is_on and len(test.calls) < 20:
            self._keep(test.entry, {MADE: test.to_json()}, 2 * _HARVESTED)

    def _reap(self, operation: Operation, test: Test, got: Outcome) -> None:
        if operation.role == "new":
            for owner in self._surface.lineage(operation.owner):
                self._keep(owner, {MADE: test.to_json()})
            return
        if type(got.returned) is str and got.returned.isascii() and not self._reads(operation):
            self._keep(WRITTEN, got.returned, share=operation)
        keys = self._values.keys(self._result_shapes(operation))
        if isinstance(got.returned, Instance):
            keys += self._surface.lineage(got.returned.of)
        elif isinstance(got.returned, list):
            keys += map(_variable, _returned_names(operation))
            keys += [("list", each.of) for each in got.returned[:1] if isinstance(each, Instance)]
        for key in dict.fromkeys(keys):
            self._keep(key, {RESULT: test.to_json()}, share=operation)

    def _keep(
        self, key: object, value: Value, most: int = _HARVESTED, share: Operation | None = None
    ) -> None:
        """Each operation that gives such values has a share of its own."""
        kept = self._values.harvest[key]
        count = self._shares[key, share] if share else len(kept)
        if (
            count < (most // 2 if share else most)
            and value not in kept
            and len(json.dumps(value)) < _LONGEST_HARVESTED
        ):
            kept.append(value)
            self._shares[key, share] += 1

    def _result_shapes(self, operation: Operation) -> Types:
        ours, theirs = (
            self._surface.interfaces[side].result_of(operation.overloads[side][0])
            for side in (SOURCE, TARGET)
        )
        return ours, theirs


def _variable(name: str) -> tuple[str, str]:
    return "variable", name


def _returned_names(operation: Operation) -> Iterator[str]:
    for routine in operation.routines[SOURCE]:
        for each in routine.statements:
            if each.node.kind == "return" and each.node.children[0].kind == "name":
                yield each.node.children[0].mark


def _is_trivial(test: Test) -> bool:
    """An empty list or string passes for any kind of them."""
    return any(each in ([], "") for each in (test.calls[-1].args if test.calls else test.args or ()))
