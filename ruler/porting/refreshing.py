"""Brings a record up to date with a port, and runs only the operations that an edit can have reached."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple, TypeVar

from ruler.calling.surface import SOURCE, TARGET
from ruler.generating.editing import text_of
from ruler.grouping import first_of_each, grouped
from ruler.porting.examining import Patching, Scope, examine
from ruler.porting.job import Job
from ruler.porting.pieces import outermost
from ruler.porting.record import Cause, PartVerdict, Record
from ruler.results import Link, ToReview, Vouched
from ruler.running.contract import Test
from ruler.settings import Settings
from ruler.syntax.program import Routine
from ruler.verdicts.parts import NOT_REACHED

_Listed = TypeVar("_Listed", Link, ToReview, Vouched)


class Refreshed(NamedTuple):
    record: Record
    reused: set[str]
    """The keys of the parts that kept their verdicts."""
    ran: set[str]
    """The operations that were run."""


class Refresher:
    """The `kept` inputs have failed before."""

    def __init__(self, job: Job, settings: Settings, kept: Sequence[Test], patching: Patching) -> None:
        self._job, self._settings, self._patching = job, settings, patching
        self._wanted = {each.name for each in job.selection.wanted}
        self._kept = grouped((names[-1], each) for each in kept if (names := job.called_by(each)))
        self._blank = Record((job.sides[SOURCE].pieces, job.sides[TARGET].pieces))

    def refreshed(self, earlier: Iterable[Record]) -> Refreshed:
        """Starts from the earlier record that leaves least to do. All must be of the job's context."""
        usable = [each.moved(self._blank.pieces) for each in earlier if self._is_usable(each)]
        due, old = min(((self._due(x), x) for x in [*usable, self._blank]), key=lambda each: len(each[0]))
        while True:
            old = self._blank if due and due == self._wanted else old
            new = self._examined(old, due)
            wider = self._closed(due | self._witnesses(old, new, due), old) if new.compiles else self._wanted
            if wider == due:
                reused = old.parts.keys() - self._stale(old, due)
                return Refreshed(self._merged(old, new, due), reused, due)
            due = wider

    def _is_usable(self, record: Record) -> bool:
        """Where a file does not compile, any of its lines may be the reason for every verdict."""
        return record.compiles or record.is_of(self._blank.pieces)

    # What has to run

    def _due(self, old: Record) -> set[str]:
        job, keys = self._job, self._job.operation_keys
        new = self._wanted - old.operations.keys()
        changed = {name for name, runs in old.operations.items() if runs.key != keys.get(name)}
        due = new | changed
        for name, runs in old.operations.items():
            is_untried = any(text_of(each) not in runs.tried for each in self._kept.get(name, ()))
            due |= {name} if is_untried or not changed.isdisjoint(runs.suppliers) else set()
        for key in job.parts:
            verdict, own = old.parts.get(key), job.operation_of.get(key)
            is_changed = not verdict or verdict.key != job.part_keys[key]
            if own and (is_changed or (new and verdict and verdict.status == "unchecked")):
                due.add(own)  # A new operation may make what an unchecked one needs.
            elif is_changed and due.isdisjoint(job.callers[key]):
                due |= job.callers[key]
        for each in old.causes:
            lacks_patch = each.effort < self._patching.effort and not each.edits
            if lacks_patch and not self._patching.is_accepted(each, old):
                due |= each.operations or self._wanted
        return self._closed(due, old)

    def _closed(self, due: set[str], old: Record) -> set[str]:
        """With those that share state, and all that show a difference which one of them shows or reaches."""
        job, count = self._job, -1
        while count != len(due):
            count = len(due)
            due = {each for name in due for each in job.groups.get(name, [name])}
            met = (x for x in old.causes if not due.isdisjoint(x.operations | job.callers[x.part]))
            due |= {name for each in met for name in each.operations}
        return due & self._wanted

    def _witnesses(self, old: Record, new: Record, due: set[str]) -> set[str]:
        """All the callers of each private part that these runs leave unchecked, unless it was so before."""
        job, found = self._job, set[str]()
        for key in self._stale(old, due) - job.operation_of.keys():
            before, now = old.parts.get(key), new.parts.get(key)
            if not (now and now.status in ("agrees", "diverges")):
                found |= set() if before and before.status == "unchecked" else job.callers[key]
        return found

    def _stale(self, old: Record, due: set[str]) -> set[str]:
        """The keys of the parts whose verdicts no longer hold."""
        job = self._job
        return {
            key
            for key in job.parts
            if key not in old.parts
            or old.parts[key].key != job.part_keys[key]
            or (job.operation_of[key] in due if key in job.operation_of else due & job.callers[key])
        }

    def _examined(self, old: Record, due: set[str]) -> Record:
        if not due:
            return self._blank
        known = [old.operations.get(each) for each in due]
        awake = {x for each in known if each for x in (*each.suppliers, *each.writers)}
        awake |= {x for each in awake & old.operations.keys() for x in old.operations[each].suppliers}
        scope = Scope(due, due | awake if all(known) else self._job.operations, self._settled(old, due))
        kept = [each for name in sorted(due) for each in self._kept.get(name, ())]
        return examine(self._job, self._settings, scope, kept, self._patching)

    def _settled(self, old: Record, due: set[str]) -> set[Routine]:
        """The routines of both sides that keep their places on the list to review, or have none."""
        job, partners, stale = self._job, self._job.alignment.partners, self._stale(old, due)
        ours = [*job.skipped, *job.pending, *(each for key, each in job.parts.items() if key not in stale)]
        found = {*ours, *filter(None, map(partners.get, ours))}
        paired = {*partners, *partners.values()}
        for number, side in enumerate(job.sides if old is not self._blank else ()):
            reached = side.of(x for name in due for x in job.operations[name].routines[number])
            alone = (each for each in side.program.routines[1:] if each not in paired)
            unchanged = (x for x in alone if side.keys[outermost(x)] in old.unchanged[number])
            found |= {side.program.routines[0], *(x for x in unchanged if outermost(x) not in reached)}
        return found

    # The new record

    def _merged(self, old: Record, new: Record, due: set[str]) -> Record:
        job, stale = self._job, self._stale(old, due)
        parts = {key: self._verdict(key, new) if key in stale else old.parts[key] for key in job.parts}
        settled, target = self._settled(old, due), job.alignment.pair.target

        @cache
        def is_settled(line: int) -> bool:
            return not due or target.routine_at(line) in settled

        def joined(ours: list[_Listed], theirs: list[_Listed]) -> list[_Listed]:
            own = [x for x in ours if is_settled(x.target[0])]
            own += (x for x in theirs if not is_settled(x.target[0]))
            return sorted(own, key=lambda each: each.target)

        return replace(
            self._blank,
            operations={x: each for x, each in old.operations.items() if x in self._wanted} | new.operations,
            parts=(new.parts or old.parts) if job.selection.is_single else parts,
            causes=self._causes(old, new, due),
            links=joined(old.links, new.links),
            review=joined(old.review, new.review),
            vouched=joined(old.vouched, new.vouched),
            unreached=sorted(
                {*filter(is_settled, old.unreached), *(x for x in new.unreached if not is_settled(x))}
            ),
            pinning=new.pinning or old.pinning,
            observed=old.observed or new.observed,
            compiles=new.compiles and old.compiles,
        )

    def _verdict(self, key: str, new: Record) -> PartVerdict:
        if (found := new.parts.get(key)) and (found.status or self._job.selection.entry):
            return found
        return PartVerdict(self._job.part_keys[key], "unchecked", NOT_REACHED)

    def _causes(self, old: Record, new: Record, due: set[str]) -> list[Cause]:
        """An operation that ran only to make arguments shows again what is known of it."""
        holding = [
            each for each in old.causes if due.isdisjoint(each.operations) and each.operations <= self._wanted
        ]
        known = {name for each in holding for name in each.operations}
        fresh = (each for each in new.causes if not (each.operations and each.operations <= known))
        return first_of_each([*holding, *fresh], lambda each: each.difference.id)
