"""Runs each difference's input again, for the outcomes that a result does not hold."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass

from ruler.calling.scripts import Script, UncallableError
from ruler.calling.surface import TARGET
from ruler.checking.departures import Departure, cause_of
from ruler.checking.oracle import PATIENT_SECONDS, SOURCE_SECONDS, Check, Oracle
from ruler.running.contract import UNMADE, Build, Outcome, Test
from ruler.syntax.exporting import UnwritableError
from ruler.syntax.files import own_line
from ruler.values.comparing import Tolerance


@dataclass(frozen=True, slots=True)
class Replay:
    """One input, on both sides."""

    script: Script
    """The target's."""
    expected: Outcome
    got: Outcome
    failed_steps: frozenset[int]
    """Those of the script that fail in the target."""
    departures: Sequence[tuple[int | None, Departure]]
    """Each with the place of its call."""
    tolerance: Tolerance
    seconds: float
    """The time that a right target has."""
    is_checked: bool
    """Only a build that checks for undefined behaviour shows the difference."""

    def wrong(self, place: int | None) -> list[Departure]:
        """What makes a call, or with None the whole run, a difference. Only the test's last call counts."""
        made = self.script.made
        is_last = place is None or made[place].position == made[-1].position
        return [each for at, each in self.departures if at == place and is_last and _is_wrong(each)]


def _is_wrong(found: Departure) -> bool:
    is_whole_result = found.aspect == "returned" and "." not in found.place
    return found.weight == "wrong" or (found.weight == "unread" and is_whole_result)


class Replayer(ExitStack):
    """Holds the built target for as long as a `with` block lasts."""

    def __init__(self, oracle: Oracle) -> None:
        super().__init__()
        self._oracle = oracle
        self._builds: dict[bool, Build] = {}

    def replay(self, test: Test) -> Replay:
        """Raises `UnwritableError`, also where the two do not differ."""
        oracle = self._oracle
        try:
            script = oracle.target.script(test)
        except UncallableError as error:
            raise UnwritableError(str(error)) from error
        if not (checks := oracle.checks_of([test], SOURCE_SECONDS)):
            raise UnwritableError("the source does not end on its input")
        [check], seconds = checks, max(PATIENT_SECONDS, oracle.seconds_for(checks))
        _note_refusal(oracle, check)
        for is_checked in (False, True)[: 1 + oracle.target.runner.HAS_CHECKS]:
            [[raw]] = self._build(is_checked).run([0], [oracle.target.scripted(test)], seconds)
            got = oracle.target.outcome(test, raw)
            if got.failure in UNMADE:
                raise UnwritableError(f"the target cannot take its input: {got.message}")
            failed = frozenset(n for n, each in enumerate(raw.calls) if each.failure)
            # A judge that has seen many results allows less near zero where those are small.
            for tolerance in (oracle.tolerance, oracle.tolerance._replace(absolute=0)):
                departures = [*oracle.departures(check, got, tolerance)]
                found = Replay(
                    script, check.expected, got, failed, departures, tolerance, seconds, is_checked
                )
                if any(map(found.wrong, [None, *range(len(script.made))])):
                    return found
        raise UnwritableError("the two programs agree when its input is run again")

    def _build(self, is_checked: bool) -> Build:
        """Without the files that do not compile. Its outcomes are the harness's own."""
        caller, code = self._oracle.target, self._oracle.surface.programs[TARGET].bare
        while is_checked not in self._builds:
            build = self.enter_context(caller.runner.build([caller.subject(code)], is_checked))
            broken = {own_line(code, each.line)[0]: each.message for each in build.diagnostics[0]}
            if not broken:
                self._builds[is_checked] = build
            elif broken.keys() <= caller.broken_files.keys():
                raise UnwritableError(f"the target does not compile: {build.diagnostics[0][0].message}")
            caller.broken_files |= broken
        return self._builds[is_checked]


def _note_refusal(oracle: Oracle, check: Check) -> None:
    """Where the source fails in a difference's last call, it was found to mean that."""
    last = check.expected.calls[-1] if check.expected.calls else check.expected
    if last.failure:
        oracle.judge.refusals.add(cause_of(oracle.operation_of(check), last))
