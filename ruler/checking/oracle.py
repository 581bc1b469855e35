"""The source program as the judge of a translation."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import cached_property

from ruler.calling.caller import FAILING, Caller
from ruler.calling.entries import Selection
from ruler.calling.scripts import Made
from ruler.calling.surface import Operation
from ruler.checking.departures import Departure, Judge
from ruler.checking.preconditions import Guarded, Preconditions
from ruler.errors import InputError, MissingToolError, Place
from ruler.generating.editing import is_plain, size_of
from ruler.messages import note
from ruler.running.contract import CHECKED_SLACK, UNMADE, Build, Outcome, Test
from ruler.settings import Settings
from ruler.syntax.files import files_of, own_line
from ruler.values.comparing import EXACT, Tolerance, same_words
from ruler.values.model import Value

SOURCE_SECONDS = 10.0
"""CPU time for the source on a test that the user gave."""
PATIENT_SECONDS = 3.0
"""The least that a target has before its timeout is called a difference."""

_CALL_SECONDS, _SEQUENCE_SECONDS = 0.2, 1.0
"""CPU time for the source on a generated call, and on a sequence of them. A slower one is dropped."""
_MOST_CELLS = 60_000
"""In all the results of a generated test. One with more is dropped, as it would be kept and traced."""
_TOO_LARGE = Outcome(failure="output", message="its results are too large")
_MISTYPED = Outcome(failure="arguments", message="a declared type rules an argument out")
_LEAST_SECONDS = 0.03
_MARGIN = 4
_SLOWNESS_WHEN_HOT = 2
"""Of a source whose loops a virtual machine has compiled."""


@dataclass(frozen=True, slots=True, eq=False)
class Check:
    """A test with the source's outcome. Where that is a failure, the target has to fail too."""

    test: Test
    expected: Outcome

    @property
    def size(self) -> tuple[float, str]:
        return size_of(self.test)


@contextmanager
def checked_build(caller: Caller, code: str) -> Iterator[Build | None]:
    """A build that fails on undefined behaviour, if the language has any and the toolchain can make it."""
    try:
        build = caller.build([code], checked=True) if caller.runner.HAS_CHECKS else None
    except MissingToolError as error:
        note(f"undefined behaviour is not checked for: {error.cause}")
        build = None
    if build is None:
        yield None
        return
    with build:
        yield None if build.diagnostics[0] else build


class Oracle:
    """Judges the target's outcomes by the source's. Within a `with` block, it also holds the built source."""

    def __init__(self, selection: Selection, settings: Settings, guarded: Guarded | None = None) -> None:
        self.selection, self.surface, self._guarded = selection, selection.surface, guarded
        self.preconditions: Preconditions | None = None
        tolerance = Tolerance.of(settings.tolerance)
        self.tolerance = min(tolerance, EXACT) if settings.strict else tolerance
        source, target = self.surface.programs
        self.source, self.target = self.callers = [
            Caller(each.language.runner_for(settings), self.surface, side)
            for side, each in enumerate((source, target))
        ]
        self.uncompared: dict[Operation, str] = {}
        """The operations whose outcomes were not compared whole, each with the cause."""
        self.unsteady: set[Operation] = set()
        """Those of them that are not compared at all, since two runs of one program disagree."""
        self.partly_compared: set[Operation] = set()
        """Those of them in which only a field, or a result that the target leaves out, is not."""
        self.judge = Judge(self.surface, settings.strict)
        self.lacks: dict[Operation, str] = {}
        """What the source lacked around it, in some call of each."""
        self.slowest_pass = 0.0
        """The most CPU time in which a version of the target has passed a check."""
        self._program = source
        ours, theirs = (each.language.writer.SLOWNESS for each in (source, target))
        self._slowdown = theirs / min(ours, _SLOWNESS_WHEN_HOT) if theirs > ours else 1
        self._builds = ExitStack()
        self._operations: dict[Check, Operation] = {}

    def __enter__(self) -> Oracle:
        for caller in self.callers:
            self._builds.callback(caller.runner.close)
        self._build = self._builds.enter_context(self.source.build([self._program.bare]))
        source, errors = self._program, self._build.diagnostics[0]
        if errors and not self._do_without_broken_files():
            self._builds.close()
            found = errors[0]
            excerpt = source.code.split("\n")[found.line - 1] if found.line else ""
            path, line = own_line(source.code, found.line, source.path) if found.line else (source.path, 0)
            raise InputError(
                f"the source does not compile: {found.message}", Place(path, line, found.column, excerpt)
            )
        if self._guarded:
            with ExitStack() as on_error:
                on_error.enter_context(self._builds)
                build = self._builds.enter_context(self.source.build([self._guarded.code]))
                self.preconditions = Preconditions(self._guarded, self.source, build)
                on_error.pop_all()
        return self

    def _do_without_broken_files(self) -> bool:
        """Whether some of the source then compiles."""
        broken, code = self.source.broken_files, self._program.code
        while errors := self._build.diagnostics[0]:
            count = len(broken)
            for each in errors:
                broken.setdefault(own_line(code, each.line)[0], each.message)
            if self.selection.is_single or len(broken) in (count, len(files_of(code))):
                return False
            self._build = self._builds.enter_context(self.source.build([self._program.bare]))
        return True

    def __exit__(self, *_: object) -> None:
        self._builds.close()

    # Running the source

    def source_outcomes(self, tests: Sequence[Test], seconds: float = 0, patience: int = 3) -> list[Outcome]:
        """Without `seconds`, in the time that generated tests have."""
        if not tests:
            return []
        limit = seconds or _seconds_to_generate(tests)
        unmet = self.preconditions.unmet(tests, limit, patience) if self.preconditions else {}
        rest = [each for nth, each in enumerate(tests) if nth not in unmet]
        ran = iter(self._build.run([0], rest, limit, patience)[0] if rest else ())
        outcomes = [unmet.get(nth) or next(ran) for nth in range(len(tests))]
        for test, got in zip(tests, outcomes, strict=True):
            self.lacks |= self.lacks_in(test, got, "the source")
        return outcomes if seconds else [*map(self._of_generated, tests, outcomes)]

    def _of_generated(self, test: Test, got: Outcome) -> Outcome:
        """What the source makes of a value that a type rules out counts only if it is a refusal."""
        if not got.failure and self.source.script(test).is_mistyped:
            return _MISTYPED
        return _TOO_LARGE if _is_too_large(got) else got

    def lacks_in(self, test: Test, outcome: Outcome, side: str) -> dict[Operation, str]:
        """The operations of a run that failed for want of something around them, each with the cause."""
        ends = outcome.calls
        if not ends and outcome.failure == "surroundings":
            ends = (outcome,) * len(self.calls_of(test))
        return {
            self.calls_of(test)[place].operation: f"{side} cannot run here: {each.message}"
            for place, each in enumerate(ends)
            if each.failure == "surroundings"
        }

    def checks_of(self, tests: Sequence[Test], seconds: float = 0, patience: int = 3) -> list[Check]:
        """The tests on which the source ends, well or not."""
        pairs = zip(tests, self.source_outcomes(tests, seconds, patience), strict=True)
        return [Check(test, got) for test, got in pairs if got.failure in (None, *FAILING)]

    def accepted(self, tests: Sequence[Test], patience: int = 3) -> list[Check]:
        """The tests on which the source succeeds, soon, and not by the luck of undefined behaviour."""
        return self.without_luck(
            [x for x in self.checks_of(tests, patience=patience) if not x.expected.failure]
        )

    def without_luck(self, checks: list[Check]) -> list[Check]:
        if not checks or not self._checked_build:
            return checks
        again = [check.test for check in checks]
        outcomes = self._checked_build.run([0], again, CHECKED_SLACK * _seconds_to_generate(again), 4)[0]
        pairs = zip(checks, outcomes, strict=True)
        return [check for check, got in pairs if check.expected.failure or got.failure not in FAILING]

    @cached_property
    def _checked_build(self) -> Build | None:
        return self._builds.enter_context(checked_build(self.source, self._program.bare))

    def calls_of(self, test: Test) -> list[Made]:
        return self.source.script(test).made

    def operation_of(self, check: Check) -> Operation:
        """That of its last call."""
        if check not in self._operations:
            self._operations[check] = self.calls_of(check.test)[-1].operation
        return self._operations[check]

    # Judging the target

    def passes(self, check: Check, outcome: Outcome, tolerance: Tolerance | None = None) -> bool:
        if check.expected.failure and outcome.failure in UNMADE:
            return True
        if self.first_departure(check, outcome, tolerance):
            return False
        self.slowest_pass = max(self.slowest_pass, 0 if outcome.failure else outcome.cpu_seconds)
        return True

    def first_wrong(self, check: Check, outcome: Outcome, tolerance: Tolerance | None = None) -> int | None:
        """The place of the first call that differs, as far as the run tells."""
        found = self.first_departure(check, outcome, tolerance)
        return found[0] if found else None

    def symptom(self, check: Check, outcome: Outcome) -> tuple[str, str] | None:
        """How a run goes wrong, in terms that do not depend on the input."""
        found = self.first_departure(check, outcome)
        return found[1].symptom if found else None

    def first_departure(
        self, check: Check, outcome: Outcome, tolerance: Tolerance | None = None
    ) -> tuple[int | None, Departure] | None:
        """The first that is wrong."""
        found = self.departures(check, outcome, tolerance)
        return next((each for each in found if self.is_wrong(check, *each)), None)

    def is_wrong(self, check: Check, place: int | None, found: Departure) -> bool:
        """A whole result that cannot be compared is wrong too, unless that is known of its operation."""
        if found.weight == "unread" and found.aspect == "returned" and "." not in found.place:
            return self.calls_of(check.test)[place or 0].operation not in self.uncompared
        return found.weight == "wrong"

    def departures(
        self, check: Check, outcome: Outcome, tolerance: Tolerance | None = None
    ) -> Iterator[tuple[int | None, Departure]]:
        """Each with the place of its call. A crash, a timeout and what is printed belong to the whole run.

        What is printed is a result where a call returns nothing, and so for a whole program.
        """
        expected, tolerance, calls = check.expected, tolerance or self.tolerance, self.calls_of(check.test)
        last, fields = calls[-1].operation, set[str]()
        if outcome.failure and not outcome.calls:
            yield from ((None, x) for x in self.judge.departures(last, [], expected, outcome, tolerance))
        for place, call in enumerate(self.paired_calls(check, outcome)):
            for each in () if call[0] in self.unsteady else self.judge.departures(*call, tolerance):
                if each.aspect != "state" or each.sign not in fields:
                    fields.add(each.sign)
                    yield place, each
        is_whole = not (
            expected.failure or outcome.failure or any(x.operation in self.unsteady for x in calls)
        )
        if is_whole and not same_words(expected.stdout, outcome.stdout, tolerance):
            ends = zip(calls, expected.calls, strict=True)
            is_silent = any(made.operation.role != "new" and each.returned is None for made, each in ends)
            yield None, self.judge.weighed(last, Departure("wrong" if is_silent else "effect", "stdout"))

    def paired_calls(
        self, check: Check, outcome: Outcome
    ) -> Iterator[tuple[Operation, list[Value], Outcome, Outcome]]:
        """Each with its arguments as the test spells them, and with how it ended on both sides."""
        calls = self.calls_of(check.test)
        for made, ours, theirs in zip(calls, check.expected.calls, outcome.calls, strict=False):
            yield made.operation, [*made.given] if made.is_outermost else [], ours, theirs

    # Running the target

    def seconds_for(self, checks: Sequence[Check]) -> float:
        """CPU time in which a right translation should do each of them."""
        slowest = max((check.expected.cpu_seconds for check in checks), default=0)
        expected = max(_MARGIN * self._slowdown * slowest, _MARGIN / 2 * self.slowest_pass * self.is_slower)
        return min(SOURCE_SECONDS, _LEAST_SECONDS + expected)

    @property
    def is_slower(self) -> bool:
        """The target's language may take far longer than the source's."""
        return self._slowdown > 1

    def verdicts(self, build: Build, variant: int, checks: Sequence[Check]) -> list[bool]:
        outcomes = self.quick_outcomes(build, variant, checks, self.seconds_for(checks))
        return [self.passes(check, outcome) for check, outcome in zip(checks, outcomes, strict=True)]

    def quick_outcomes(
        self, build: Build, variant: int, checks: Sequence[Check], seconds: float
    ) -> list[Outcome]:
        """The first timeout fails the rest.

        CPU time varies with the machine's load. So a variant that was right until then gets a second,
        longer try, and the limit decides only for one that is far too slow.
        """
        tests = [check.test for check in checks]
        outcomes = build.run([variant], tests, seconds, patience=1)[0] if tests else []
        late = next((n for n, got in enumerate(outcomes) if got.failure == "timeout"), 0)
        if late and seconds < PATIENT_SECONDS and all(map(self.passes, checks[:late], outcomes)):
            outcomes[late:] = build.run([variant], tests[late:], _MARGIN * seconds, patience=1)[0]
        return outcomes

    def outcomes(
        self, build: Build, checks: Sequence[Check], slack: float = 1, patience: int = 3
    ) -> dict[Check, Outcome]:
        """Of the first variant. If it is only slow, it gets much more time."""
        seconds = slack * self.seconds_for(checks)
        found = dict(
            zip(checks, build.run([0], [check.test for check in checks], seconds, patience)[0], strict=True)
        )
        failed = [check for check, got in found.items() if not self.passes(check, got)]
        if failed and all(found[check].failure in ("timeout", "skipped") for check in failed):
            again = build.run([0], [check.test for check in failed], max(PATIENT_SECONDS, 2 * seconds), 1)[0]
            found.update(zip(failed, again, strict=True))
        return found

    def failures(self, build: Build, checks: Sequence[Check], slack: float = 1) -> dict[Check, Outcome]:
        outcomes = self.outcomes(build, checks, slack)
        return {check: got for check, got in outcomes.items() if not self.passes(check, got)}


def _seconds_to_generate(tests: Sequence[Test]) -> float:
    return _CALL_SECONDS if all(map(is_plain, tests)) else _SEQUENCE_SECONDS


def _is_too_large(outcome: Outcome) -> bool:
    containers, cells = [x.returned for x in outcome.calls if isinstance(x.returned, list)], 0
    for each in containers:
        if (cells := cells + len(each)) > _MOST_CELLS:
            return True
        containers += (
            (row for row in each if isinstance(row, list)) if each and isinstance(each[0], list) else ()
        )
    return False
