"""The source program as the judge of a translation."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import cached_property

from ruler.alignment.model import Pair
from ruler.calling.runner import ScriptRunner
from ruler.calling.scripts import Made
from ruler.calling.surface import SOURCE, Operation, Surface
from ruler.errors import InputError, MissingToolError, Place
from ruler.messages import note
from ruler.results import SetAside
from ruler.running.contract import CHECKED_SLACK, Build, Outcome, Runner, Subject, Test
from ruler.settings import SandboxMode, Settings
from ruler.syntax.files import files_of, own_line
from ruler.syntax.program import Program
from ruler.values.comparing import EXACT, USUAL, Tolerance, same, same_after, same_words, to_json

SOURCE_SECONDS = 10.0
"""CPU time for the source on a test that the user gave."""
GENERATED_SECONDS = 0.15
"""On a generated input, which is dropped if it takes longer."""
SCRIPT_SECONDS = 1.0
"""The same for a generated script."""
PATIENT_SECONDS = 3.0
"""The least that a target has before its timeout is called a difference."""

FAILING = ("exception", "crash")

_LEAST_SECONDS = 0.03
_MARGIN = 4
_TIMEOUTS = 12
"""After so many, the rest of the checks count as failed."""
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


def agrees(expected: Outcome, got: Outcome, procedure: bool, tolerance: Tolerance = USUAL) -> bool:
    """A procedure or a whole program is judged by its final arguments and the words that it printed."""
    if expected.failure or got.failure:
        return False
    if procedure:
        return same(expected.args, got.args, tolerance) and same_words(expected.stdout, got.stdout, tolerance)
    return same(expected.returned, got.returned, tolerance)


def size_of(test: Test) -> tuple[float, str]:
    """A guess at the length of its trace that is the same on every run."""
    text = json.dumps(test.to_json())
    numbers = [abs(value) for value in test.args or () if isinstance(value, int | float)]
    numbers += (int(word[:4]) for word in test.stdin.partition("\n")[0].split() if word.isdecimal())
    return len(text) + sum(min(number, 1000) for number in numbers if number == number), text


@contextmanager
def checked_build(runner: Runner, subject: Subject) -> Iterator[Build | None]:
    """One that fails on undefined behaviour, if the language has any and the toolchain can make it."""
    try:
        build = runner.build([subject], checked=True) if runner.HAS_CHECKS else None
    except MissingToolError as error:
        note(f"undefined behaviour is not checked for: {error.cause}")
        build = None
    if build is None:
        yield None
        return
    with build:
        yield None if build.diagnostics[0] else build


class Oracle:
    """Holds the built source. Use it in a `with` block."""

    def __init__(
        self,
        source: Program,
        entry: str | None,
        target: Program,
        sandbox: SandboxMode,
        tolerance: Tolerance = USUAL,
        libraries: tuple[str, ...] = (),
        surface: Surface | None = None,
    ) -> None:
        """With a `surface`, every test is run as a script."""
        self.tolerance = tolerance
        runners = [each.language.runner(sandbox, libraries) for each in (source, target)]
        self.scripts = (
            [ScriptRunner(each, surface, side) for side, each in enumerate(runners)] if surface else []
        )
        used: Sequence[Runner] = self.scripts or runners
        self.source_runner, self.target_runner = used
        self.uncompared: dict[Operation, str] = {}
        """Those whose results are not compared, each with the cause if that leaves it unchecked."""
        self.subject = Subject(source.bare, entry, source.path, is_source=True)
        self.procedure = entry is None and not surface
        """Judged by its final arguments and what it prints. Known once a test has run."""
        self.slowest_pass = 0.0
        """The most CPU time in which a version of the target has passed a check."""
        self.failing: list[Check] = []
        """The tests so far on which the source fails, other than by a limit or by their shape."""
        self._returns = False
        self._source = source
        self._needs_stand_in = not target.language.writer.MAY_RETURN_NOTHING
        ours, theirs = (each.language.writer.SLOWNESS for each in (source, target))
        self._slowdown = theirs / min(ours, _SLOWNESS_WHEN_HOT) if theirs > ours else 1
        self._builds = ExitStack()
        for runner in runners:
            self._builds.callback(runner.close)
        self._build = self._builds.enter_context(self.source_runner.build([self.subject]))

    @classmethod
    def of(cls, pair: Pair, entry: str | None, settings: Settings, surface: Surface | None = None) -> Oracle:
        tolerance = Tolerance.of(settings.tolerance)
        tolerance = min(tolerance, EXACT) if settings.strict else tolerance
        return cls(pair.source, entry, pair.target, settings.sandbox, tolerance, settings.libraries, surface)

    def __enter__(self) -> Oracle:
        source, errors = self._source, self._build.diagnostics[0]
        if errors and not self._do_without_broken_files():
            self._builds.close()
            found = errors[0]
            excerpt = source.code.split("\n")[found.line - 1] if found.line else ""
            path, line = own_line(source.code, found.line, source.path) if found.line else (source.path, 0)
            raise InputError(
                f"the source does not compile: {found.message}", Place(path, line, found.column, excerpt)
            )
        return self

    def _do_without_broken_files(self) -> bool:
        """Whether some of the source then compiles."""
        while self.scripts and (errors := self._build.diagnostics[0]):
            broken, count = self.scripts[SOURCE].broken_files, len(self.scripts[SOURCE].broken_files)
            for each in errors:
                broken.setdefault(own_line(self._source.code, each.line)[0], each.message)
            if len(broken) in (count, len(files_of(self._source.code))):
                return False
            self._build = self._builds.enter_context(self.source_runner.build([self.subject]))
        return bool(self.scripts)

    def __exit__(self, *_: object) -> None:
        self._builds.close()

    def given(self, tests: Sequence[Test]) -> tuple[list[Check], list[SetAside]]:
        outcomes = self._build.run([0], tests, SOURCE_SECONDS, patience=3)[0]
        pairs = list(zip(tests, outcomes, strict=True))
        failed = [SetAside(test.to_json(), outcome.message) for test, outcome in pairs if outcome.failure]
        if len(failed) == len(tests):
            cause = (
                "the tests' arguments do not fit"
                if outcomes[0].failure == "arguments"
                else "the source fails every test"
            )
            hint = f"the first is {json.dumps(tests[0].to_json())[:200]}"
            if "No module named" in outcomes[0].message:
                hint = "install it in the Python environment that runs RulER"
            raise InputError(f"{cause}: {outcomes[0].message}", Place(self._source.path), hint)
        return self._checks(pairs), failed

    def generated(self, tests: Sequence[Test], patience: int = 4) -> list[Check]:
        """Those on which the source succeeds, soon, and not by the luck of undefined behaviour."""
        outcomes = self._build.run([0], tests, GENERATED_SECONDS, patience)[0]
        checks = self._checks(zip(tests, outcomes, strict=True))
        return self.without_luck(checks, GENERATED_SECONDS, patience)

    def without_luck(
        self, checks: list[Check], seconds: float = SCRIPT_SECONDS, patience: int = 4
    ) -> list[Check]:
        if not checks or not self._checked_build:
            return checks
        again = [check.test for check in checks]
        outcomes = self._checked_build.run([0], again, CHECKED_SLACK * seconds, patience)[0]
        return [check for check, got in zip(checks, outcomes, strict=True) if got.failure not in FAILING]

    def source_outcomes(
        self, tests: Sequence[Test], seconds: float = SCRIPT_SECONDS, patience: int = 3
    ) -> list[Outcome]:
        return self._build.run([0], tests, seconds, patience)[0] if tests else []

    def checks_of(self, tests: Sequence[Test], patience: int = 3) -> list[Check]:
        """Those on which the source ends, well or not."""
        pairs = zip(tests, self.source_outcomes(tests, patience=patience), strict=True)
        return [Check(test, got) for test, got in pairs if got.failure in (None, *FAILING)]

    def calls_of(self, test: Test) -> list[Made]:
        return self.scripts[SOURCE].script(test).made

    def is_procedure(self, check: Check) -> bool:
        """Whether its last call is judged by its arguments, and by what it prints."""
        return not self.calls_of(check.test)[-1].operation.gives(SOURCE) if self.scripts else self.procedure

    @cached_property
    def _checked_build(self) -> Build | None:
        return self._builds.enter_context(checked_build(self.source_runner, self.subject))

    def _checks(self, pairs: Iterable[tuple[Test, Outcome]]) -> list[Check]:
        every = [Check(test, outcome) for test, outcome in pairs]
        checks = [check for check in every if not check.expected.failure]
        self.failing += (check for check in every if check.expected.failure in FAILING)
        self._returns = self._returns or any(check.expected.returned is not None for check in checks)
        self.procedure = self.subject.entry is None or not self._returns
        return checks

    def passes(self, check: Check, outcome: Outcome, tolerance: Tolerance | None = None) -> bool:
        """Where the source returns nothing and the target has to return something, any value will do."""
        if check.expected.failure:
            return outcome.failure in (*FAILING, "arguments")
        tolerance, expected = tolerance or self.tolerance, check.expected
        if self.scripts:
            passed = not outcome.failure and self.first_wrong(check, outcome, tolerance) is None
            is_silent = any(
                not each.operation.gives(SOURCE)
                for each in self.calls_of(check.test)
                if each.operation.role != "new"
            )
            passed = passed and (not is_silent or same_words(expected.stdout, outcome.stdout, tolerance))
        else:
            has_stand_in = self._needs_stand_in and expected.returned is None and outcome.returned is not None
            passed = agrees(expected, outcome, self.procedure or has_stand_in, tolerance)
        if passed:
            self.slowest_pass = max(self.slowest_pass, outcome.cpu_seconds)
        return passed

    def first_wrong(self, check: Check, outcome: Outcome, tolerance: Tolerance | None = None) -> int | None:
        """The place of the first call of a script that ended in another way, as far as the run tells."""
        tolerance = tolerance or self.tolerance
        calls = zip(self.calls_of(check.test), check.expected.calls, outcome.calls, strict=False)
        for place, (made, ours, theirs) in enumerate(calls):
            if ours.failure or theirs.failure:
                return None if ours.failure and theirs.failure in FAILING else place
            is_free = made.operation in self.uncompared or (self._needs_stand_in and ours.returned is None)
            if not (is_free or same(ours.returned, theirs.returned, tolerance)) or not same_after(
                ours.args, theirs.args, tolerance
            ):
                return place
        return None

    def is_repeat(self, first: Outcome, second: Outcome) -> bool:
        """Whether two runs of one program gave the same."""
        one, other = ([to_json([each.returned, each.args]) for each in run.calls] for run in (first, second))
        return same(one, other, self.tolerance)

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
        self, build: Build, checks: Sequence[Check], slack: float = 1, patience: int = _TIMEOUTS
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
