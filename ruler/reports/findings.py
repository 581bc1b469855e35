"""The differences in a result, each with the part that has it."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

from ruler.grouping import grouped
from ruler.results import Divergence, Part, PartStatus, Result

REASONS = {"rule": "by rule", "partial": "by a rule in part", "neighbours": "by neighbours"}
_WORST_FIRST: tuple[PartStatus, ...] = (
    *("diverges", "unrepaired", "repaired", "unchecked"),
    *("pending", "accepted", "skipped", "agrees"),
)


@dataclass(frozen=True, slots=True)
class ReportedFault:
    divergence: Divergence
    suspects: list[int]
    is_repaired: bool
    part: Part | None = None
    id: str = ""
    """Empty for a result that has a divergence but no `differences`."""

    @property
    def target_lines(self) -> set[int]:
        """The target's lines to show: the likeliest suspect, and where the programs part."""
        return {*self.suspects[:1], self.divergence.target_line or 0} - {0}

    def repeats(self, other: ReportedFault) -> bool:
        return self.id == other.id if self.id else self.divergence == other.divergence


def findings_of(result: Result) -> list[ReportedFault]:
    """Each difference of each part, and then those of the result that no part has."""
    found = [x for part in result.parts or () if part.status != "unchecked" for x in _faults(part, part)]
    if found and not result.differences:
        return found
    return found + [x for x in _faults(result, None) if not any(map(x.repeats, found))]


def _faults(whole: Result | Part, part: Part | None) -> list[ReportedFault]:
    is_repaired = whole.status == "repaired"
    if whole.differences:
        return [ReportedFault(x.divergence, x.suspects, is_repaired, part, x.id) for x in whole.differences]
    found = whole.divergence
    return [ReportedFault(found, whole.suspects or [], is_repaired, part)] if found else []


def is_unchecked(result: Result) -> bool:
    """Whether it agrees only in that no difference was seen: none of its parts was checked."""
    return result.status == "agrees" and list(status_counts(result)) == ["unchecked"]


def status_counts(result: Result) -> dict[PartStatus, int]:
    """How many parts have each status, worst first. Empty where they were not checked one by one."""
    counts = Counter(each.status for each in result.parts or ())
    return {status: counts[status] for status in _WORST_FIRST if counts[status]}


def unchecked_by_cause(result: Result) -> dict[str, list[str]]:
    """For each cause, the names of the parts that it left unchecked."""
    unchecked = (each for each in result.parts or () if each.status == "unchecked")
    return grouped((each.cause or "no input ran it", each.source) for each in unchecked)
