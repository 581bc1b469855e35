"""The differences in a result, each with the part that has it."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

from ruler.grouping import grouped
from ruler.results import Divergence, Part, PartStatus, Result

REASONS = {"rule": "by rule", "partial": "by a rule in part", "neighbours": "by neighbours"}
_WORST_FIRST: tuple[PartStatus, ...] = ("diverges", "unrepaired", "repaired", "unchecked", "agrees")


@dataclass(frozen=True, slots=True)
class ReportedFault:
    divergence: Divergence
    suspects: list[int]
    is_repaired: bool
    part: Part | None = None

    @property
    def target_lines(self) -> set[int]:
        """The target's lines to show: the likeliest suspect, and where the programs part."""
        return {*self.suspects[:1], self.divergence.target_line or 0} - {0}


def findings_of(result: Result) -> list[ReportedFault]:
    """A fault for each part that differs. Where no part does, the result's own, if it has one."""
    found = [
        ReportedFault(each.divergence, each.suspects or [], each.status == "repaired", each)
        for each in result.parts or ()
        if each.divergence and each.status != "unchecked"
    ]
    if result.divergence and not found:
        return [ReportedFault(result.divergence, result.suspects or [], result.status == "repaired")]
    return found


def status_counts(result: Result) -> dict[PartStatus, int]:
    """How many parts have each status, worst first. Empty where they were not checked one by one."""
    counts = Counter(each.status for each in result.parts or ())
    return {status: counts[status] for status in _WORST_FIRST if counts[status]}


def unchecked_by_cause(result: Result) -> dict[str, list[str]]:
    """For each cause, the names of the parts that it left unchecked."""
    unchecked = (each for each in result.parts or () if each.status == "unchecked")
    return grouped((each.cause or "no input ran it", each.source) for each in unchecked)
