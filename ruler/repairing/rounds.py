"""Repairs a target fault by fault, and surveys all of it again after each round."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field

from ruler import progress
from ruler.alignment.parts import name_of
from ruler.checking.oracle import Check
from ruler.locating.faults import Fault
from ruler.locating.survey import Survey
from ruler.repairing.edits import Edits, compose, patched, together
from ruler.repairing.effort import Effort
from ruler.repairing.repairer import Repair, Repairer, cured_by
from ruler.results import Searched
from ruler.running.contract import UNMADE

_ROUNDS = 5
"""One fault may hide another."""


@dataclass(frozen=True, eq=False)
class Sought:
    """One fault, and what the search for its repair came to."""

    fault: Fault
    found_in: Survey
    earlier: Edits
    """Those that made the version in which it was found."""
    repair: Repair


@dataclass(eq=False)
class Mending:
    """How far the target has been repaired."""

    last: Survey
    """Of the last version that was surveyed."""
    surveyed: Edits = ()
    """Those that make that version."""
    edits: Edits = ()
    passed: set[Check] = field(default_factory=set)
    """The checks that the target passes with the edits."""
    faults: list[Fault] = field(default_factory=list)
    """Those of the last survey that the edits leave."""
    sought: list[Sought] = field(default_factory=list)
    kept: list[Sought] = field(default_factory=list)
    """Those whose edits are among `edits`."""
    attempted: list[Sought] = field(default_factory=list)
    """In their place, the one whose partial patch that is."""
    unseen: list[Check] = field(default_factory=list)
    """Fresh inputs that the patched target was also surveyed on."""
    searches: list[Searched] = field(default_factory=list)

    @classmethod
    def before(cls, first: Survey) -> Mending:
        return cls(first, passed=set(first.passing), faults=first.faults)

    @property
    def cost(self) -> Searched:
        tried = sum((Counter(each.candidates) for each in self.searches), Counter[str]())
        limit = next(filter(None, (each.cut_short for each in self.searches)), None)
        return Searched(sum(each.effort for each in self.searches), limit, dict(sorted(tried.items())))


def mend_all(first: Survey) -> Mending:
    """A round is kept only if no test that passed before it fails after it."""
    locator, suite, code = first.locator, first.locator.suite, first.target.code
    state, hopeless = Mending.before(first), set[object]()
    if first.examination and first.faults:
        outcomes = first.examination.trial.outcomes.items()
        locator.oracle.judge.hold_to(call for each in outcomes for call in locator.oracle.paired_calls(*each))
    for _ in range(_ROUNDS):
        if not (found := _round(state, hopeless)):
            break
        edits = compose(code, state.edits, together(*(edit for each in found for edit in each.repair.edits)))
        if suite.is_strict:  # No known input may fail, so those that do become tests.
            failed = ((x, got) for each in found for x, got in each.repair.failed.items())
            suite.add(
                [x for x, got in failed if x not in suite.checks and got.failure not in ("skipped", *UNMADE)]
            )
        if _is_all_known(state, found):
            state.edits, state.passed, state.faults = edits, found[0].repair.passed, []
            state.kept += found
            break
        state.unseen = state.unseen or ([] if suite.is_given else suite.unseen())
        after = Survey(locator, locator.aligned(patched(code, edits)), state.unseen)
        if not _is_no_worse(state.last, after):
            break
        state.last, state.surveyed, state.edits = after, edits, edits
        state.passed, state.faults = set(after.passing), after.faults
        state.kept += found
        if any(each.repair.is_partial for each in found):
            hopeless.update(
                _identity(after, each) for each in after.faults if locator.oracle.selection.is_single
            )
    if not state.edits:
        _keep_best_attempt(state)
    return state


def _round(state: Mending, hopeless: set[object]) -> list[Sought]:
    """The faults of the last survey that were repaired, or at least made to compile."""
    survey, found = state.last, list[Sought]()
    faults = [each for each in survey.faults if _identity(survey, each) not in hopeless]
    for nth, fault in enumerate(sorted(faults, key=lambda each: not each.diagnosis.is_clear)):
        earlier = together(*(edit for each in found for edit in each.repair.edits))
        if earlier and (fault.errors or cured_by(earlier, survey, [fault])):
            continue
        progress.report(
            nth, len(faults), f"repairing {name_of(fault.routine) if fault.routine else survey.target.path}"
        )
        meter = Effort(survey.locator.settings)
        repair = Repairer(survey, fault, meter).repair()
        state.searches.append(meter.summary())
        state.sought.append(Sought(fault, survey, state.edits, repair))
        if not repair.edits or (repair.is_partial and not fault.errors):
            hopeless.add(_identity(survey, fault))
        elif not any(new.overlaps(old) for old in earlier for new in repair.edits):
            found.append(state.sought[-1])
    return found


def _is_all_known(state: Mending, found: list[Sought]) -> bool:
    """Whether a new survey has nothing to add: no part needs a verdict, and the search has run every test."""
    suite, repair = state.last.locator.suite, found[0].repair
    is_alone = suite.oracle.selection.is_single and suite.is_given and len(found) == 1
    return is_alone and not repair.is_partial and repair.passed.issuperset(suite.checks)


def _keep_best_attempt(state: Mending) -> None:
    """Where nothing was repaired, the partial patch that passes most."""
    attempts = [each for each in state.sought if each.repair.is_partial and each.repair.edits]
    best = max(attempts, key=lambda each: len(each.repair.passed), default=None)
    if best and len(best.repair.passed) > len(state.passed):
        state.edits, state.passed, state.attempted = best.repair.edits, best.repair.passed, [best]


def _identity(survey: Survey, fault: Fault) -> object:
    """What tells a fault from others, and is the same in later versions of the target."""
    if survey.examination and not fault.errors:
        first, got = next(iter(fault.failures.items()))
        oracle, culprit = survey.locator.oracle, survey.examination.trial.culprit(first)
        if survey.locator.tells_causes_apart:
            return culprit, oracle.symptom(first, got)
        return culprit, bool(first.expected.failure)
    return fault.errors[0].message


def _is_no_worse(before: Survey, after: Survey) -> bool:
    if not (before.examination and after.examination):
        return not before.examination
    outcomes, passes = after.examination.trial.outcomes, after.locator.oracle.passes
    return all(passes(each, outcomes[each]) for each in before.passing if each in outcomes)
