"""Decides whether an accepted entry covers a difference, and writes the entry that would."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from ruler.porting.accepted import Entry
from ruler.porting.examining import inputs_of
from ruler.porting.job import Job
from ruler.porting.record import Cause, Record
from ruler.reports.review import statement_at

_DIGITS = 10


class Covering:
    """An entry covers its own cause: the same statement is to blame, and it shows as it did.

    While the code behind it is as it was, a fault cannot be new. Other inputs may then show it in other
    ways, and move the blame to one of the next suspects.
    """

    def __init__(self, job: Job, entries: Sequence[Entry]) -> None:
        self._job, self._entries = job, [each for each in entries if each.kind == "difference"]
        self._code = cache(self._code_behind)

    def entry_for(self, cause: Cause, record: Record) -> Entry | None:
        own = (
            x for x in self._entries if x.id == cause.difference.id and not self.objection(x, cause, record)
        )
        return next(own, None) or next((x for x in self._entries if self._has_moved(x, cause)), None)

    def note_on(self, cause: Cause, record: Record) -> str | None:
        """Why an entry that comes near does not cover it."""
        for each in self._entries:
            if each.id == cause.difference.id:
                return f"it was accepted, but {self.objection(each, cause, record)}"
            if each.test in cause.kept:
                return f"the test of the accepted {each.id} shows it, but the code to blame has changed"
        return None

    def objection(self, entry: Entry, cause: Cause, record: Record) -> str:
        if self._is_as_it_was(entry):
            return ""
        if entry.test and (now := record.outcomes(entry.test)) != (entry.source, entry.target):
            said = (
                f"now gives {now[0]} in the source and {now[1]} in the target"
                if now
                else "no longer shows it"
            )
            return f"its test {entry.test} {said}"
        new = ((words, test) for words, test in _shown(cause).items() if words not in entry.shows)
        return next((f"it shows in a new way ({words}) on {test}" for words, test in new), "")

    def _has_moved(self, entry: Entry, cause: Cause) -> bool:
        is_alike = entry.id in cause.rivals and not _shown(cause).keys().isdisjoint(entry.shows)
        return (entry.test in cause.kept or is_alike) and self._is_as_it_was(entry)

    def _is_as_it_was(self, entry: Entry) -> bool:
        return entry.code == self._code(entry.part, entry.shows)

    def _code_behind(self, part: str, shows: tuple[str, ...]) -> str:
        """A digest of all that the operations which reach the part, or show the difference, may run."""
        job = self._job
        names = {each.rpartition(": ")[0] for each in shows}
        names |= {x for key, each in job.parts.items() if each.full_name == part for x in job.callers[key]}
        return job.code_of(each for each in job.selection.wanted if each.name in names)[:_DIGITS]

    def entry_of(self, cause: Cause, record: Record) -> Entry:
        """It has no reason yet."""
        job, found = self._job, cause.difference
        part, shows, test = (
            job.name_of(cause.part),
            tuple(sorted(_shown(cause))),
            "".join(inputs_of(cause)[:1]),
        )
        source, target = record.outcomes(test) or ("", "")
        statement = statement_at(job.case.target, found.suspects[:1])
        fields = statement, "", test * bool(source), source, target, shows, self._code(part, shows)
        return Entry(job.port.name, found.id, "difference", part, "", *fields)


def _shown(cause: Cause) -> dict[str, str]:
    return {f"{name}: {symptom}": test for (name, symptom), test in cause.shows.items()}
