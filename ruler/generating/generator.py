"""Generates tests that the source accepts: calls, sequences of calls on objects, or standard inputs."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial

from ruler.calling.caller import Caller
from ruler.calling.entries import Selection
from ruler.calling.sharing import Sharing
from ruler.calling.surface import SOURCE, Operation
from ruler.calling.uses import Uses
from ruler.generating import classes
from ruler.generating.arguments import Arguments, Manner, constants_of, seeded, words_of
from ruler.generating.drawing import Drawer, UnmakeableError
from ruler.generating.editing import (
    arguments,
    distinct,
    is_plain_call,
    last_input,
    size_of,
    up_to,
    with_arguments,
    with_arguments_at,
)
from ruler.generating.filling import filled_objects
from ruler.generating.interleaving import (
    mixed,
    played,
    repeated,
    smaller_half,
    with_other_objects,
    with_own_passed,
    with_stored_words,
)
from ruler.generating.ledger import Ledger, Run
from ruler.generating.mutating import mutated
from ruler.generating.nearby import Nearby
from ruler.generating.objects import HARVESTED, Harvest, ObjectDrawer
from ruler.grouping import grouped
from ruler.running.contract import Call, Outcome, Test
from ruler.values.model import MADE, Value

_PASSES = 3
"""An object may need another, which needs a third."""
_CALLS = 120
"""Drawn at once for one function."""
_CALLS_WITH_OBJECTS = 25
"""The same for one that gives objects. It is called again wherever they are needed."""
_MANNERS: tuple[Manner, ...] = ("usual", "indices", "small", "usual")
"""Tried in turn, until the source has accepted enough calls."""
_SEQUENCES = (4, 4, 8, 8, 8, 16, 16, 16, 30, 30, 30, 60, 60, 60, 120, 120)
"""Their lengths. A class gets these twice, and a few short ones for each method."""
_FOCUSED = 6
_SMALL = range(2, 8)


class Generator:
    """`run` gives the source's outcomes, and `caller` the calls that a test makes of it."""

    def __init__(self, selection: Selection, caller: Caller, run: Run, seed: int) -> None:
        self._selection, self._surface = selection, selection.surface
        self._caller, self._run, self._seed = caller, run, seed
        self._harvest = Harvest(self._surface)
        self._arguments = cache(partial(Arguments, self._harvest))
        self._words = cache(partial(words_of, self._surface))
        self._played: set[str] = set()
        self._drawers: dict[object, Drawer] = {}
        self._ledger = ledger = Ledger(
            selection, caller, run, self._harvest, lambda each: self._arguments(each).may_take_text
        )
        self.accepted, self.refused, self.causes = ledger.accepted, ledger.refused, ledger.causes

    def generate(self, given: Sequence[Test] = ()) -> None:
        """Starts from the `given` tests. Public operations that are not wanted only make objects."""
        surface, wanted = self._surface, self._selection.wanted
        self._start_from(given)
        if self._selection.is_program:
            drawer, reads = self._drawer(wanted[0], "", wanted), surface.programs[SOURCE].reads_input
            self._ledger.run(distinct(drawer.standard_input() if reads else Test() for _ in range(_CALLS)))
            return
        awake = (each for each in surface.operations if each not in self._selection.idle)
        public = [each for each in awake if each in wanted or surface.is_public(each)]
        owners = [
            name
            for name in surface.classes
            if not self._selection.is_single and classes.has_state(self._surface, name)
        ]
        in_sequences = {each for name in owners for each in surface.methods(name)}
        direct = [
            each
            for each in public
            if each not in in_sequences and not classes.is_inner_constructor(self._surface, each)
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
            if all(self._ledger.counts[each] for each in wanted):
                break
        for each in in_sequences:
            self.causes.setdefault(each, f"no call that both programs have makes a {each.owner}")
        self._with_state(owners)

    def _start_from(self, given: Sequence[Test]) -> None:
        """Their calls are examples, and their objects serve later calls."""
        accepted = self._ledger.run(given)
        if self._selection.is_program and accepted:
            nearby = Nearby(accepted, seeded(self._seed, ""))
            self._ledger.run(distinct((nearby.near() for _ in range(_CALLS)), given))
            return
        for test in accepted:
            for made in (each for each in self._caller.script(test).made if each.is_outermost):
                own = up_to(test, made.position)
                if not (own.calls[-1].kwargs if own.calls else own.kwargs or own.is_on):
                    self._arguments(made.operation).examples.append(arguments(own))
        count = min(max(_CALLS // max(len(accepted), 1), 1), _FOCUSED)
        self._ledger.run(distinct((each for test in accepted for each in self.mutants(test, count)), given))

    def mutants(self, test: Test, count: int) -> list[Test]:
        """Variants of an accepted test: with one argument of some call changed, or with a call repeated."""
        calls = [each for each in self._caller.script(test).made if each.is_outermost]
        last, found = calls[-1].operation, []
        drawer = self._drawer(last, last.method, [last])
        pick, position = drawer.random, last_input(test)[0]
        latest = next((x for x in calls[::-1] if x.position == position), calls[-1])
        for _ in range(count):
            made = pick.choice((latest, pick.choice(calls)))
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

    def games(self, owner: str, asked: Sequence[Operation]) -> list[Test]:
        """Accepted sequences that fill a small object and call these methods meanwhile. Once for a class."""
        if owner in self._played:
            return []
        changers = {x.method for x in self._methods(owner) if classes.changes(self._surface, x)}
        own = [(test, got) for test, got in self.accepted if test.entry == owner and test.calls]
        calls = grouped((x.method, x) for test, _ in own for x in test.calls or () if is_plain_call(x))
        starts = grouped((size, up_to(x, -1)) for x, got in own if not x.is_on for size in _sizes(x, got))
        moves = [each for name, each in calls.items() if name in changers and each[0].args]
        questions = [calls[each.method] for each in asked if each.method in calls]
        if not (starts and moves and questions):
            return []
        self._played.add(owner)
        return self._ledger.run(
            distinct(played(starts, moves, questions, seeded(self._seed, f"{owner} game")))
        )

    def patterns(self, operation: Operation) -> list[str]:
        """The regular expressions that its arguments are matched against."""
        return self._arguments(operation).patterns

    def writers_for(self, reader: Operation) -> list[Operation]:
        """The operations whose results it is given as texts."""
        takes_text = self._arguments(reader).may_take_text
        return [
            x
            for x, texts in self._ledger.written.items()
            if takes_text and texts and self._are_related(x, [reader])
        ]

    def _methods(self, owner: str) -> list[Operation]:
        return [each for each in self._surface.methods(owner) if each not in self._selection.idle]

    def _with_state(self, owners: Sequence[str]) -> None:
        """Tries what one call may leave for the next: in a module, or between the objects of a class."""
        sharing, wanted, calls = Sharing(self._surface), self._selection.wanted, self._single_calls()
        functions = {x for x, own in calls.items() if x.role != "new" and own[0].on is None}
        for each, own in calls.items():
            if each in functions and each in wanted and sharing.may_remember(each):
                self._ledger.run(distinct(repeated(own, seeded(self._seed, f"{each.method} again"))))
        for group in sharing.groups([*calls]) if functions else ():
            if any(each in wanted for each in group) and not functions.isdisjoint(group):
                pick = seeded(self._seed, " ".join(each.method for each in group))
                self._ledger.run(distinct(mixed([calls[each] for each in group], pick)))
        for owner in owners:
            sequences = [test for test, _ in self.accepted if test.calls and test.entry == owner]
            if any(each in wanted for each in self._surface.methods(owner)):
                self._ledger.run(distinct(with_other_objects(sequences, seeded(self._seed, f"two {owner}"))))
            for method in (each for each in self._surface.methods(owner) if each in wanted):
                for place, separators in self._arguments(method).separators.items():
                    pick = seeded(self._seed, f"{method.method} of words")
                    self._ledger.run(
                        distinct(with_stored_words(sequences, method.method, place, separators, pick))
                    )
                for place in classes.changed_peers(self._harvest, method, owner):
                    pick = seeded(self._seed, f"{method.method} on another")
                    self._ledger.run(distinct(with_own_passed(sequences, method.method, place, pick)))

    def _single_calls(self) -> dict[Operation, list[Call]]:
        """The accepted ones that need none before them. That of a method has its own object."""
        tests: defaultdict[Operation, list[Test]] = defaultdict(list)
        for test, _ in self.accepted:
            made = self._caller.script(test).made
            first = next(x for x in reversed(made) if x.position <= 0).operation
            tests[first] += [up_to(test, 0)] if first.role != "constant" else []
        return {x: [_as_call(x, each) for each in smaller_half(own)] for x, own in tests.items() if own}

    def _drawer(self, key: object, name: str, operations: Sequence[Operation]) -> Drawer:
        """The one for a function or a class, with the texts that related operations have written."""
        if key not in self._drawers:
            constants = constants_of(self._surface, operations)
            self._drawers[key] = ObjectDrawer(self._harvest, seeded(self._seed, name), constants)
        drawer, readers = self._drawers[key], [x for x in operations if self._arguments(x).may_take_text]
        writers = (each for each in self._ledger.written if readers and self._are_related(each, readers))
        drawer.written = [text for each in writers for text in self._ledger.written[each]]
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
        most = _CALLS_WITH_OBJECTS if self._ledger.result_keys(operation) else _CALLS
        start = len(self.accepted)
        known = distinct(with_arguments(like, each) for each in self._arguments(operation).examples)[:most]
        if examples := self._ledger.run(known):
            nearby = Nearby(examples, drawer.random, constants_of(self._surface, [operation]))
            self._ledger.run(near := distinct((nearby.near() for _ in range(most // 3)), known))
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
            self._ledger.run(tests)
            if not tests or 2 * self._ledger.counts[operation] >= min(most, len(known)):
                break
        return self._ledger.counts[operation] > 0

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
            self._ledger.run(distinct(self._sequence(owner, each, drawer) for each in chosen))
        tests = []
        changers = [each for each in methods if classes.changes(self._surface, each)]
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
        self._ledger.run(distinct(tests))
        if is_first and (filled := [*filled_objects(self._surface, owner, self.accepted, drawer)]):
            short = (
                [*pick.choices(methods, k=pick.randint(0, 4)), x] for x in methods for _ in range(_FOCUSED)
            )
            tests = [self._sequence(owner, each, drawer, pick.choice(filled)) for each in short]
            self._ledger.run(distinct(each for each in tests if each.calls))
        return [each for each in methods if self._ledger.counts[each]]

    def _weight(self, method: Operation, changers: Sequence[Operation]) -> float:
        """One that takes nothing and changes the object, such as `clear`, would keep it small."""
        if method not in changers:
            return 1
        return 4 if method.overloads[SOURCE][0].parameters else 1.5 if method.gives(SOURCE) else 0.1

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


def _sizes(test: Test, got: Outcome) -> list[int]:
    """The small ones among the numbers that its object is made of, and the lengths of its lists."""
    state = got.calls[0].state
    lengths = (len(x) for x in (state.values() if isinstance(state, dict) else ()) if isinstance(x, list))
    return [
        x for x in dict.fromkeys((*(x for x in test.args or () if type(x) is int), *lengths)) if x in _SMALL
    ]


def _as_call(operation: Operation, test: Test) -> Call:
    if test.calls:
        return test.calls[0]._replace(method=operation.name, on={MADE: up_to(test, -1).to_json()})
    return Call(operation.name, test.args or [], kwargs=test.kwargs)
