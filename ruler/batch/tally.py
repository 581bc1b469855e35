"""What a batch counts of its records."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ruler.reports.passing import exit_status


class Counted(NamedTuple):
    """What one record adds."""

    status: str
    passes_strict: bool
    to_review: int
    vouched: int

    @classmethod
    def of(cls, record: Mapping[str, Any]) -> Counted:
        listed, vouched = (len(record.get(key) or ()) for key in ("review", "vouched"))
        return cls(str(record["status"]), not exit_status(record, strict=True), listed, vouched)


@dataclass(slots=True)
class Tally:
    statuses: Counter[str] = field(default_factory=Counter)
    failing_strict: int = 0
    to_review: int = 0
    vouched: int = 0

    def add(self, record: Counted) -> None:
        self.statuses[record.status] += 1
        self.failing_strict += not record.passes_strict
        self.to_review += record.to_review
        self.vouched += record.vouched
