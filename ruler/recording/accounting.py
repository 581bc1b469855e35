"""Says of every call whether the written tests hold it, and if not, why."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from ruler.recording.events import Quotas
from ruler.recording.findings import CallHistory, Findings

_REPEAT = "that came before in the same way"
_PAST_TESTS = "that reached nothing new, past the limit on tests for an entry"
_PAST_CALLS = "that reached nothing new, past the limit on calls in a test"


@dataclass(frozen=True, slots=True)
class Account:
    kept: int
    late: int
    """Those of the kept whose arguments were copied after they had run."""
    dropped: dict[str, int]
    """By the reason, the commonest first."""
    missed: Counter[str]
    """Those of the dropped that reached something that no test reaches."""

    @property
    def calls(self) -> int:
        return self.kept + sum(self.dropped.values())


def account(findings: Findings, written: Iterable[CallHistory], limits: Quotas) -> Account:
    held = {each for test in written for each in test.beginnings()} & findings.tests.keys()
    dropped, missed = Counter[str](), Counter[str]()
    for test, ending in findings.tests.items():
        if test in held:
            dropped[_REPEAT] += ending.calls - 1
        else:
            dropped[_PAST_CALLS if len(test.steps) > limits.calls else _PAST_TESTS] += ending.calls
    reached = frozenset().union(*(findings.tests[each].goals for each in held))
    for (reason, goals), calls in findings.dropped.items():
        dropped[reason] += calls
        missed[reason] += 0 if goals <= reached else calls
    unwritten = findings.calls - len(held) - dropped.total()
    dropped[_PAST_TESTS] += max(unwritten, 0)
    late = sum(findings.tests[each].is_late for each in held)
    return Account(len(held), late, dict((+dropped).most_common()), missed)
