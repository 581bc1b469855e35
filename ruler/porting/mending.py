"""Repairs a target fault by fault, and checks all of it again after each round."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field

from ruler import progress
from ruler.alignment.aligner import align_pairs
from ruler.alignment.model import Pair
from ruler.alignment.parts import name_of
from ruler.checking.oracle import Check
from ruler.locating.survey import Fault
from ruler.porting.checking import Checked, Checker
from ruler.repairing.by_fault import cured_by, mend
from ruler.repairing.edits import Edits, compose, patched, together
from ruler.repairing.effort import Effort
from ruler.results import Searched
from ruler.syntax.parsing import read_program

_ROUNDS = 5
"""One fault may hide another."""


@dataclass(frozen=True, eq=False)
class Mended:
    fault: Fault
    found_in: Checked
    earlier: Edits
    """Those that made the version in which it was found."""
    edits: Edits
    """Against that version."""


@dataclass(eq=False)
class Mending:
    last: Checked
    """Of the target with the edits."""
    edits: Edits = ()
    mended: list[Mended] = field(default_factory=list)
    unseen: list[Check] = field(default_factory=list)
    searches: list[Searched] = field(default_factory=list)

    @property
    def cost(self) -> Searched:
        tried = sum((Counter(each.candidates) for each in self.searches), Counter[str]())
        limit = next(filter(None, (each.cut_short for each in self.searches)), None)
        return Searched(sum(each.effort for each in self.searches), limit, dict(sorted(tried.items())))


def mend_all(checker: Checker, first: Checked) -> Mending:
    """A round is kept only if no test that passed before it fails after it."""
    locator, given = checker.locator, first.survey.alignment.pair.target
    state, hopeless = Mending(first), set[object]()
    for _ in range(_ROUNDS):
        checked, found = state.last, list[Mended]()
        faults = [each for each in checked.survey.faults if _identity(checked, each) not in hopeless]
        for nth, fault in enumerate(sorted(faults, key=lambda each: not each.is_clear)):
            earlier = together(*(edit for each in found for edit in each.edits))
            if earlier and cured_by(earlier, checked.survey, [fault]):
                continue
            progress.report(
                nth, len(faults), f"repairing {name_of(fault.routine) if fault.routine else given.path}"
            )
            meter = Effort(locator.settings)
            edits = mend(checked.survey, fault, meter)
            state.searches.append(meter.summary())
            if not edits:
                hopeless.add(_identity(checked, fault))
            elif not any(new.overlaps(old) for each in found for old in each.edits for new in edits):
                found.append(Mended(fault, checked, state.edits, edits))
        if not found:
            break
        edits = compose(given.code, state.edits, together(*(edit for each in found for edit in each.edits)))
        target = read_program(given.language, patched(given.code, edits), given.path)
        [alignment] = align_pairs(
            [Pair(locator.source, target, None, locator.observer.observed)], locator.table, locator.settings
        )
        state.unseen = state.unseen or checker.unseen()
        after = checker.check(alignment, [] if checker.is_given else state.unseen)
        if not _is_no_worse(checked, after):
            break
        state.last, state.edits = after, edits
        state.mended += found
    return state


def _identity(checked: Checked, fault: Fault) -> object:
    """The same in later versions of the target."""
    trial = checked.survey.trial
    return trial.culprit(next(iter(fault.failures))) if trial and fault.failures else fault.errors[0].message


def _is_no_worse(before: Checked, after: Checked) -> bool:
    old, new = before.survey.trial, after.survey.trial
    if not (old and new):
        return not old
    passed = [each for each in old.passing if each in new.outcomes]
    return all(new.oracle.passes(each, new.outcomes[each]) for each in passed)
