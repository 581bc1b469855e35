"""Generates tests that the source accepts: calls, sequences of calls on objects, or standard inputs."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial

from ruler.calling.caller import FAILING, Caller
from ruler.calling.entries import Selection
from ruler.calling.scripts import Made
from ruler.calling.sharing import Sharing
from ruler.calling.signatures import signatures
from ruler.calling.surface import SOURCE, TARGET, Operation
from ruler.calling.uses import Uses
from ruler.generating.arguments import Arguments, Manner, constants_of, seeded, variable_key, words_of
from ruler.generating.drawing import Drawer, UnmakeableError, texts_in
from ruler.generating.editing import (
    arguments,
    distinct,
    size_of,
    up_to,
    with_arguments,
    with_arguments_at,
    without,
)
from ruler.generating.filling import filled_objects
from ruler.generating.interleaving import (
    mixed,
    repeated,
    smaller_half,
    with_other_objects,
    with_own_passed,
    with_stored_words,
)
from ruler.generating.mutating import mutated
from ruler.generating.nearby import Nearby
from ruler.generating.objects import HARVESTED, Harvest, ObjectDrawer
from ruler.running.contract import Call, Outcome, Test
from ruler.syntax.flow import principal_writes
from ruler.syntax.program import Variable
from ruler.syntax.tree import callee_name
from ruler.values.model import MADE, RESULT, Instance, Value

Run = Callable[[Sequence[Test]], list[Outcome]]

_PASSES = 3
"""An object may need another, which needs a third."""
_CALLS = 120
"""Drawn at once for one function."""
_CALLS_WITH_OBJECTS = 25
"""The same for one that gives objects. It is called again wherever they are needed."""
_MANNERS: tuple[Manner, ...] = ("usual", "indices", "small", "usual")
"""Tried in turn, until the source has accepted enough calls."""
_TRIES = 4
_SEQUENCES = (4, 4, 8, 8, 8, 16, 16, 16, 30, 30, 30, 60, 60, 60, 120, 120)
"""Their lengths. A class gets these twice, and a few short ones for each method."""
_FOCUSED = 6
_REFUSED = 4
"""Kept for each operation and cause, and for each method that has passed the same text before."""
_TEXTS = 12
"""Kept of those that one operation returns."""


class Generator:
    """`run` gives the source's outcomes, and `caller` the calls that a test makes of it."""

    def __init__(self, selection: Selection, caller: Caller, run: Run, seed: int) -> None:
        self._selection, self._surface = selection, selection.surface
        self._caller, self._run, self._seed = caller, run, seed
        self._harvest = Harvest(self._surface)
        self._arguments = cache(partial(Arguments, self._harvest))
        self._words = cache(partial(words_of, self._surface))
        self._drawers: dict[object, Drawer] = {}
        self._written: defaultdict[Operation, list[str]] = defaultdict(list)
        self._counts: Counter[Operation] = Counter()
        self._refusals: Counter[object] = Counter()
        self.accepted: list[tuple[Test, Outcome]] = []
        self.refused: list[Test] = []
        """The source fails on the last call of each."""
        self.causes: dict[Operation, str] = {}
        """Why an operation may not have been called."""

    def generate(self, given: Sequence[Test] = ()) -> None:
        """Starts from the `given` tests. Public operations that are not wanted only make objects."""
        surface, wanted = self._surface, self._selection.wanted
        self._start_from(given)
        if self._selection.is_program:
            drawer, reads = self._drawer(wanted[0], "", wanted), surface.programs[SOURCE].reads_input
            self._try(distinct(drawer.standard_input() if reads else Test() for _ in range(_CALLS)))
            return
        awake = (each for each in surface.operations if each not in self._selection.idle)
        public = [each for each in awake if each in wanted or surface.is_public(each)]
        owners = [name for name in surface.classes if not self._selection.is_single and self._has_state(name)]
        in_sequences = {each for name in owners for each in surface.methods(name)}
        direct = [
            each for each in public if each not in in_sequences and not self._is_inner_constructor(each)
        ]
        # One that takes text waits for the others, which may write what it accepts.
        direct.sort(key=lambda each: (each.role != "constant", self._arguments(each).may_take_text))
        done: set[object] = set()
        for _ in range(_PASSES):
            done.update([each for each in direct if each not in done and self._calls(each)])
            for owner in owners:
                untried = [each for each in self._methods(owner) if each not in done]
                if untried and self._harvest.kept[owner]:
                    done.update(self._sequences(owner, untried, is_first=owner not in done), [owner])
            if all(self._counts[each] for each in wanted):
                break
        for each in in_sequences:
            self.causes.setdefault(each, f"no call that both programs have makes a {each.owner}")
        self._with_state(owners)

    def _start_from(self, given: Sequence[Test]) -> None:
        """Their calls are examples, and their objects serve later calls."""
        accepted = self._try(given)
        if self._selection.is_program and accepted:
            nearby = Nearby(accepted, seeded(self._seed, ""))
            self._try(distinct((nearby.near() for _ in range(_CALLS)), given))
            return
        for test in accepted:
            for made in (each for each in self._caller.script(test).made if each.is_outermost):
                own = up_to(test, made.position)
                if not (own.calls[-1].kwargs if own.calls else own.kwargs or own.is_on):
                    self._arguments(made.operation).examples.append(arguments(own))
        count = min(max(_CALLS // max(len(accepted), 1), 1), _FOCUSED)
        self._try(distinct((each for test in accepted for each in self.mutants(test, count)), given))

    def mutants(self, test: Test, count: int) -> list[Test]:
        """Variants of an accepted test: with one argument of some call changed, or with a call repeated."""
        calls = [each for each in self._caller.script(test).made if each.is_outermost]
        last, found = calls[-1].operation, []
        drawer = self._drawer(last, last.method, [last])
        pick = drawer.random
        for _ in range(count):
            made = pick.choice((calls[-1], pick.choice(calls)))
            like = up_to(test, made.position)
            if made.position >= 0 and test.calls and pick.random() < 0.2:
                found.append(replace(test, calls=(*(like.calls or ()), *test.calls[made.position :])))
            elif arguments(like) and (made.position >= 0 or not test.is_on):
                drawer.begin(is_small=pick.random() < 0.3)
                if test.calls:
                    drawer.follow([test.args, [each.args for each in test.calls]])
                with suppress(UnmakeableError):
                    drawn = self._drawn(made.operation, like, drawer)
                    found.append(
                        with_arguments_at(test, made.position, mutated(arguments(like), drawn, drawer))
                    )
        return found

    def patterns(self, operation: Operation) -> list[str]:
        """The regular expressions that its arguments are matched against."""
        return self._arguments(operation).patterns

    def writers_for(self, reader: Operation) -> list[Operation]:
        """The operations whose results it is given as texts."""
        takes_text = self._arguments(reader).may_take_text
        return [
            x for x, texts in self._written.items() if takes_text and texts and self._are_related(x, [reader])
        ]

    def _methods(self, owner: str) -> list[Operation]:
        return [each for each in self._surface.methods(owner) if each not in self._selection.idle]

    def _with_state(self, owners: Sequence[str]) -> None:
        """Tries what one call may leave for the next: in a module, or between the objects of a class."""
        sharing, wanted, calls = Sharing(self._surface), self._selection.wanted, self._single_calls()
        functions = {x for x, own in calls.items() if x.role != "new" and own[0].on is None}
        for each, own in calls.items():
            if each in functions and each in wanted and sharing.may_remember(each):
                self._try(distinct(repeated(own, seeded(self._seed, f"{each.method} again"))))
        for group in sharing.groups([*calls]) if functions else ():
            if any(each in wanted for each in group) and not functions.isdisjoint(group):
                pick = seeded(self._seed, " ".join(each.method for each in group))
                self._try(distinct(mixed([calls[each] for each in group], pick)))
        for owner in owners:
            sequences = [test for test, _ in self.accepted if test.calls and test.entry == owner]
            if any(each in wanted for each in self._surface.methods(owner)):
                self._try(distinct(with_other_objects(sequences, seeded(self._seed, f"two {owner}"))))
            for method in (each for each in self._surface.methods(owner) if each in wanted):
                for place, separators in self._arguments(method).separators.items():
                    pick = seeded(self._seed, f"{method.method} of words")
                    self._try(distinct(with_stored_words(sequences, method.method, place, separators, pick)))
                for place in self._changed_peers(method, owner):
                    pick = seeded(self._seed, f"{method.method} on another")
                    self._try(distinct(with_own_passed(sequences, method.method, place, pick)))

    def _changed_peers(self, method: Operation, owner: str) -> list[int]:
        """The places of the parameters that take an object of its own class, and that it changes."""
        routines = method.routines[SOURCE]
        changed = {
            name
            for routine in routines
            for each in routine.statements
            if each.role == "simple"
            for name in principal_writes(each.node)
        }
        slots = method.overloads[SOURCE][0].parameters
        found = (
            place
            for signature in signatures(self._surface, method)
            for place, types in enumerate(signature.types[: len(slots)])
            if slots[place].name in changed and owner in self._harvest.keys(types)
        )
        return [*dict.fromkeys(found)]

    def _single_calls(self) -> dict[Operation, list[Call]]:
        """The accepted ones that need none before them. That of a method has its own object."""
        tests: defaultdict[Operation, list[Test]] = defaultdict(list)
        for test, _ in self.accepted:
            made = self._caller.script(test).made
            first = next(x for x in reversed(made) if x.position <= 0).operation
            tests[first] += [up_to(test, 0)] if first.role != "constant" else []
        return {x: [_as_call(x, each) for each in smaller_half(own)] for x, own in tests.items() if own}

    def _has_state(self, owner: str) -> bool:
        """Otherwise the class only gathers functions, and each is called on a new object of it."""
        methods, made = self._surface.methods(owner), self._surface.named(owner)
        if (
            not made
            or made.role != "new"
            or not self._surface.is_public(made)
            or self._surface.is_set_up(owner)
        ):
            return bool(methods)
        has_factory = any(each.through for side in made.overloads for each in side)
        return any(has_factory or each.owner != owner or self._changes(each) for each in methods)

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

    def _drawer(self, key: object, name: str, operations: Sequence[Operation]) -> Drawer:
        """The one for a function or a class, with the texts that related operations have written."""
        if key not in self._drawers:
            constants = constants_of(self._surface, operations)
            self._drawers[key] = ObjectDrawer(self._harvest, seeded(self._seed, name), constants)
        drawer, readers = self._drawers[key], [x for x in operations if self._arguments(x).may_take_text]
        writers = (each for each in self._written if readers and self._are_related(each, readers))
        drawer.written = [text for each in writers for text in self._written[each]]
        return drawer

    def _are_related(self, writer: Operation, readers: Sequence[Operation]) -> bool:
        """Whether they are methods of one class, or have code or a text in common."""
        ours, theirs = (
            self._surface.reach(SOURCE, (routine for each in side for routine in each.routines[SOURCE]))
            for side in ([writer], readers)
        )
        texts = {each for each in ours.constants() if isinstance(each, str) and each}
        is_shared = not set(ours.statements).isdisjoint(theirs.statements)
        is_sibling = writer.role == "method" and writer.owner == readers[0].owner
        return is_sibling or is_shared or not texts.isdisjoint(theirs.constants())

    def _drawn(
        self, operation: Operation, like: Test, drawer: Drawer, manner: Manner = "usual"
    ) -> list[Value]:
        """Arguments for the last call of a test. Raises `UnmakeableError`."""

        def accepts(trials: Sequence[list[Value]]) -> list[bool]:
            return [not got.failure for got in self._run([with_arguments(like, each) for each in trials])]

        try:
            return self._arguments(operation).draw(drawer, accepts, manner)
        except UnmakeableError as error:
            self.causes[operation] = str(error)
            raise

    # Functions and constructors

    def _calls(self, operation: Operation) -> bool:
        """Tries the calls that the programs show, calls near those, and drawn ones. True if one works."""
        entry = None if self._selection.is_single else operation.name
        like = Test([], entry=entry, calls=() if operation.role == "new" else None)
        drawer = self._drawer(
            operation, operation.owner if operation.role == "new" else operation.method, [operation]
        )
        most = _CALLS_WITH_OBJECTS if self._result_keys(operation) else _CALLS
        start = len(self.accepted)
        known = distinct(with_arguments(like, each) for each in self._arguments(operation).examples)[:most]
        if examples := self._try(known):
            nearby = Nearby(examples, drawer.random, constants_of(self._surface, [operation]))
            self._try(near := distinct((nearby.near() for _ in range(most // 3)), known))
            known += near
        for nth, manner in enumerate(_MANNERS):
            tests, is_choosy = [], nth and self._arguments(operation).may_take_text
            for _ in range(_CALLS if is_choosy else most):
                drawer.begin(is_small=manner != "usual")
                with suppress(UnmakeableError):
                    tests.append(with_arguments(like, self._drawn(operation, like, drawer, manner)))
            if is_choosy and (own := [x for x, _ in self.accepted[start:]]):
                tests += (x for each in drawer.random.choices(own, k=most) for x in self.mutants(each, 1))
            # Small ones first, since after a few timeouts the rest are dropped.
            tests = sorted(distinct(tests, known), key=size_of)
            known += tests
            self._try(tests)
            if not tests or 2 * self._counts[operation] >= min(most, len(known)):
                break
        return self._counts[operation] > 0

    # Classes

    def _sequences(self, owner: str, focus: Sequence[Operation], is_first: bool) -> list[Operation]:
        """Gives the methods that the source accepted a call of."""
        methods = self._methods(owner)
        reading = [each for each in focus if self._arguments(each).may_take_text]
        for group in ([each for each in focus if each not in reading], reading):
            drawer = self._drawer((owner,), f"{owner}.", methods)
            pick, before = drawer.random, [each for each in methods if each in group or each not in reading]
            chosen = (
                [*pick.choices(before, k=pick.randint(0, 3)), x, x] for x in group for _ in range(_FOCUSED)
            )
            self._try(distinct(self._sequence(owner, each, drawer) for each in chosen))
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
            drawn = [each for mix in mixes for each in pick.choices(methods, mix, k=length // 2)]
            tests.append(self._sequence(owner, [*drawn, *readers], drawer))
        self._try(distinct(tests))
        if is_first and (filled := [*filled_objects(self._surface, owner, self.accepted, drawer)]):
            short = (
                [*pick.choices(methods, k=pick.randint(0, 4)), x] for x in methods for _ in range(_FOCUSED)
            )
            tests = [self._sequence(owner, each, drawer, pick.choice(filled)) for each in short]
            self._try(distinct(each for each in tests if each.calls))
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

    def _sequence(
        self, owner: str, methods: Sequence[Operation], drawer: Drawer, receiver: Value = None
    ) -> Test:
        pick = drawer.random
        receiver = receiver or pick.choice(
            self._harvest.kept[owner][: HARVESTED if pick.random() < 0.7 else None]
        )
        made = (
            Test.of_json(receiver[MADE])
            if MADE in receiver
            else Test([receiver], entry=owner, calls=(), is_on=True)
        )
        drawer.begin(is_small=pick.random() < 0.25)
        calls = list(made.calls or ())
        drawer.follow([made.args, [each.args for each in calls]])
        if made.is_on:
            for name, each in receiver.items():
                drawer.remember(each, Uses([self._surface.usages[SOURCE].of_field(name)]))
        sizes = (len(x) if isinstance(x, list) else x for x in made.args or () if isinstance(x, int | list))
        start = min(max([0, *sizes]), 200)
        for method in methods:
            drawer.reach = start + len(calls) // pick.choice((1, 2, 4, 8))
            drawer.favoured = self._words(method)
            like = replace(made, calls=(*(made.calls or ()), Call(method.method, [])))
            if (shown := self._arguments(method).examples) and pick.random() < 0.2:
                calls.append(Call(method.method, pick.choice(shown)))
                continue
            with suppress(UnmakeableError):
                calls.append(Call(method.method, self._drawn(method, like, drawer)))
        return replace(made, calls=tuple(calls))

    # Running

    def _try(self, tests: Sequence[Test]) -> list[Test]:
        """Gives those that the source accepts. A sequence goes on without the calls that it fails on."""
        known = len(self.accepted)
        for _ in range(_TRIES):
            again = []
            for test, got in zip(tests, self._run(tests), strict=True):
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
                self._counts[made.operation] += 1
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
        if type(returned) is str and returned.isascii() and not self._arguments(operation).may_take_text:
            texts = self._written[operation]
            texts += [returned] * (len(texts) < _TEXTS and returned not in texts)
        keys = self._result_keys(operation)
        if isinstance(returned, Instance):
            keys += self._surface.lineage(returned.of)
        elif isinstance(returned, list):
            keys += map(variable_key, _returned_names(operation))
            keys += [("list", each.of) for each in returned[:1] if isinstance(each, Instance)]
        for key in dict.fromkeys(keys):
            self._harvest.keep(key, {RESULT: test.to_json()}, share=(operation, _shape(returned)))

    def _result_keys(self, operation: Operation) -> list[object]:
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


def _as_call(operation: Operation, test: Test) -> Call:
    if test.calls:
        return test.calls[0]._replace(method=operation.name, on={MADE: up_to(test, -1).to_json()})
    return Call(operation.name, test.args or [], kwargs=test.kwargs)


def _returned_names(operation: Operation) -> Iterator[str]:
    for routine in operation.routines[SOURCE]:
        for each in routine.statements:
            is_name = each.node.kind == "return" and each.node.children[0].kind == "name"
            if is_name and all(each.node.children[0].mark != own.name for own in routine.parameters):
                yield each.node.children[0].mark
