"""Holds a pair's tests, and checks versions of its target against them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from ruler import limits, progress
from ruler.alignment.model import Alignment
from ruler.calling.surface import Operation, Surface
from ruler.cases import Case
from ruler.checking.observing import Observer
from ruler.checking.oracle import Check, Oracle
from ruler.errors import LimitError, Place
from ruler.generating.inputs import distinct
from ruler.locating import part_tests
from ruler.locating.inputs import inputs_for
from ruler.locating.locator import Locator
from ruler.locating.part_verdicts import PartVerdict, part_verdicts
from ruler.locating.survey import Survey
from ruler.porting.probing import confirm_suspects
from ruler.rules.table import RuleTable
from ruler.settings import Settings
from ruler.syntax.program import Routine


@dataclass(frozen=True, eq=False)
class Checked:
    survey: Survey
    verdicts: dict[Routine, PartVerdict]


def refuse_too_many(alignment: Alignment) -> None:
    if len(alignment.partners) > limits.PARTS:
        cause = f"there are more than {limits.PARTS:,} parts to check"
        raise LimitError(cause, Place(alignment.pair.source.path), "check one folder at a time")


class Checker:
    def __init__(
        self,
        case: Case,
        surface: Surface,
        wanted: Sequence[Operation],
        oracle: Oracle,
        table: RuleTable,
        settings: Settings,
    ) -> None:
        source, target = surface.programs
        self._surface, self._wanted, self._settings = surface, wanted, settings
        self.locator = Locator(
            source, oracle, table, settings, Observer(source, oracle, surface.alignment.pair.observed)
        )
        self.is_given, self._far = bool(case.tests), list[Check]()
        if case.tests:
            self.tests = part_tests.given(oracle, surface, case.tests)
        else:
            self.tests = self.generated(settings.seed)
            self._far = part_tests.extremes(
                oracle, self.tests.checks, inputs_for(source, settings.seed, target), settings.seed
            )
        if settings.strict:
            self.tests.checks += [*self._far, *(check for group in self.tests.accidents for check in group)]
            self._far, self.tests.accidents = [], []

    def generated(self, seed: int) -> part_tests.PartTests:
        source, target = self._surface.programs
        return part_tests.generated(
            self.locator.oracle, self._surface, self._wanted, inputs_for(source, seed, target), seed
        )

    def unseen(self) -> list[Check]:
        """Generated afresh, to try a repair on."""
        checks = self.generated(self._settings.seed + 1).checks
        new = {
            id(each)
            for each in distinct((each.test for each in checks), (each.test for each in self.tests.checks))
        }
        return [each for each in checks if id(each.test) in new and not each.expected.failure]

    def check(self, alignment: Alignment, more: Sequence[Check] = (), is_probed: bool = False) -> Checked:
        """`is_probed` tries edits to confirm the suspects, where no repair is to follow."""
        survey = Survey(self.locator, alignment)
        progress.report(0, len(self._wanted), "building the target")
        if not (build := survey.build()):
            return Checked(survey, part_verdicts(survey, self._surface, self.tests, []))
        with build:
            survey.run(build, [*self.tests.checks, *more])
            if is_probed:
                confirm_suspects(survey, self._settings)
            return Checked(survey, part_verdicts(survey, self._surface, self.tests, self._far))
