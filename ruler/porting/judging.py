"""Holds a record against the accepted entries, and makes the port's result."""

from __future__ import annotations

import json
import shlex
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from ruler import pipeline
from ruler.alignment.parts import name_of, paired, part_of, start_of
from ruler.caching import digest
from ruler.calling.surface import SOURCE
from ruler.grouping import grouped
from ruler.inputs.by_file import own_change
from ruler.porting.accepted import Entry
from ruler.porting.covering import Covering
from ruler.porting.job import Job
from ruler.porting.pending import ready
from ruler.porting.record import Cause, Record
from ruler.repairing.edits import patched
from ruler.repairing.strategy import GUESS
from ruler.reports import passing
from ruler.reports.diff import changed_in, readable_diff
from ruler.reports.review import statement_at
from ruler.results import AcceptedKind, Difference, Fix, Part, Progress, Result, ToReview, Tried, Vouched
from ruler.syntax.program import Program, Routine, Span
from ruler.verdicts.parts import DIFFERS, THROUGH
from ruler.verdicts.patches import changes_of
from ruler.verdicts.result import leading
from ruler.verdicts.suspects import id_at

_DIGITS = 10
_LONGEST_REPLAYED = 2_000
"""Characters of a test that a command spells out. A longer one is named by its difference's id."""
_FAILING = ("diverges", "pending", "unchecked")


class Judging:
    """What a record comes to. `open` has an entry, with no reason yet, for all that could be accepted."""

    def __init__(self, job: Job, record: Record, entries: Sequence[Entry]) -> None:
        self.job, self.record, self._entries = job, record, {each.id: each for each in entries}
        self._covering = Covering(job, entries)
        self.open: list[Entry] = []
        self.applied: dict[str, Entry] = {}
        self.failing: list[Cause] = []
        self._covered: list[tuple[Cause, Entry]] = []
        for cause in sorted(record.causes, key=lambda each: each.difference.suspects[:1]):
            if entry := self._covering.entry_for(cause, record):
                self.applied[entry.id] = entry
                self._covered.append((cause, entry))
            else:
                self.failing.append(cause)
                self.open.append(self._covering.entry_of(cause, record))
        self._differences = grouped((each.part, self.difference_of(each)) for each in self.failing)
        self.parts = dict(self._parts())
        self._review, self._read = self._reviewed()

    @property
    def lapsed(self) -> list[Entry]:
        """Not one that is to be accepted anew, nor one of which these runs cannot tell."""
        if not self.record.compiles or self.job.selection.entry:
            return []
        known = {*self.applied, *(each.id for each in self.open)}
        unchecked = {
            self.parts[key].source for key, x in self.record.parts.items() if x.status == "unchecked"
        }
        gone = (each for id, each in self._entries.items() if id not in known)
        return [each for each in gone if each.kind != "difference" or each.part not in unchecked]

    def result(self, reused: Collection[str], strict: bool) -> Result:
        job, record, parts = self.job, self.record, [*self.parts.values()]
        result = pipeline.result_of(job.case, job.alignment, "diverges" if self.failing else "agrees")
        judged = {(*each.source, 0, *each.target): each for each in record.links}
        result.links = [judged.get((*each.source, 0, *each.target), each) for each in result.links or ()]
        result.parts, result.observed = parts, record.observed
        result.differences = [each for own in self._differences.values() for each in own]
        result.suspects, result.divergence = leading(result.differences)
        result.caveats = [x for key, each in record.parts.items() for x in each.caveats]
        result.unported = [
            x.source for x in parts if x.status == "pending" and x.public and not x.target
        ] or None
        result.tests = self._tried()
        result.review, result.pinning = self._review, record.pinning
        result.vouched = sorted([*record.vouched, *self._read], key=lambda each: each.target)
        result.accepted = [each.shown() for each in self.applied.values()]
        result.lapsed = [each.shown() for each in self.lapsed]
        result.progress = self._progress(reused)
        is_short = passing.shortfalls(result.to_json(), strict) or (strict and result.lapsed)
        result.passes = not (self.failing or is_short or any(each.status in _FAILING for each in parts))
        return result

    # Differences

    def difference_of(self, cause: Cause) -> Difference:
        job, found = self.job, cause.difference
        test, fix = json.dumps(found.divergence.test), None
        if cause.edits:
            target = job.alignment.pair.target
            diff = readable_diff(changed_in(job.case.target, patched(target.code, cause.edits)))
            edits = [own_change(each, job.case.target) for each in changes_of(target, cause.edits)]
            fix = Fix(diff, edits, any(GUESS in each.why for each in cause.edits))
        replayed = test if found.divergence.test and len(test) <= _LONGEST_REPLAYED else found.id
        replay = shlex.join(["ruler", "check", job.port.name, *job.port.flags, "--replay", replayed])
        note = self._covering.note_on(cause, self.record)
        return replace(found, part=job.name_of(cause.part), patch=fix, replay=replay, note=note)

    # Parts

    def _parts(self) -> Iterator[tuple[str, Part]]:
        job, keys = self.job, self.job.sides[SOURCE].keys
        judged = [each for each, key in keys.items() if key in self.record.parts]
        outer = [each for each in job.skipped if not each.nested]
        for routine in sorted({*paired(job.alignment), *judged, *outer, *job.pending}, key=start_of):
            part = replace(self._plain(routine), public=job.surface.offers(SOURCE, routine))
            if routine in job.skipped:
                yield keys[routine], replace(part, status="skipped", cause=job.skipped[routine])
            elif routine in job.pending:
                cause = "its port is a stub" if part.target else "it has no port yet"
                yield (
                    keys[routine],
                    self._unless_accepted(replace(part, status="pending", cause=cause), "pending"),
                )
            else:
                yield keys[routine], self._judged(keys[routine], part)

    def _plain(self, routine: Routine) -> Part:
        source = self.job.alignment.pair.source
        if routine in self.job.alignment.partners:
            return part_of(self.job.alignment, routine)
        path, line = source.file_at(routine.span.start).path, source.line(routine.span.start)
        count = sum(each.role != "else" and not each.needs_no_partner for each in routine.statements)
        return Part(name_of(routine), "", path, "", line, 0, "none", count, 0)

    def _judged(self, key: str, part: Part) -> Part:
        if not ((verdict := self.record.parts.get(key)) and verdict.status):
            return replace(part, public=None)
        found = self._differences.get(key, [])
        suspects, divergence = leading(found)
        part = replace(
            part, suspects=suspects, divergence=divergence, differences=found, caveats=[*verdict.caveats]
        )
        own, is_through = self.job.operation_of.get(key), str(verdict.cause).startswith(THROUGH)
        covering = (
            x for cause, x in self._covered if cause.part == key or (is_through and own in cause.operations)
        )
        if found:
            return replace(part, status="diverges")
        if (entry := next(covering, None)) and not any(own in each.operations for each in self.failing):
            return replace(part, status="accepted", cause=entry.why)
        if verdict.status == "agrees":
            return replace(part, status="agrees")
        cause = verdict.cause or f"{THROUGH} another part"
        code = (
            self.job.code_of([self.job.operations[own]])[:_DIGITS]
            if own and cause.startswith(DIFFERS)
            else ""
        )
        return self._unless_accepted(replace(part, status="unchecked", cause=cause), "unchecked", code)

    def _unless_accepted(self, part: Part, kind: AcceptedKind, code: str = "") -> Part:
        """A part whose results differ for no known cause is accepted only with the `code` that it has."""
        id = digest(kind, part.source)[:_DIGITS]
        if (entry := self._entries.get(id)) and code in ("", entry.code):
            self.applied[id] = entry
            return replace(part, status="accepted", cause=f"{entry.why} ({part.cause})", id=id)
        if all(each.id != id for each in self.open):
            self.open.append(
                Entry(self.job.port.name, id, kind, part.source, cause=part.cause or "", code=code)
            )
        return replace(part, id=id)

    def _progress(self, reused: Collection[str]) -> Progress:
        job, keys = self.job, self.job.sides[SOURCE].keys
        counted = {key: each for key, each in self.parts.items() if each.status not in (None, "skipped")}
        differing = {each.part for each in self.record.causes}
        verdicts = {key: self.record.parts[key].status for key in counted if key in self.record.parts}
        checked = sum(status != "unchecked" or key in differing for key, status in verdicts.items())
        return Progress(
            parts=len(counted),
            ported=len(verdicts),
            checked=checked,
            accepted=sum(each.status == "accepted" for each in counted.values()),
            pending=len(job.pending),
            unchecked=len(verdicts) - checked,
            skipped=sum(each.status == "skipped" for each in self.parts.values()),
            ready=[
                *dict.fromkeys(
                    self.parts[keys[x]].source for x in sorted(ready(job.surface, job.pending), key=start_of)
                )
            ],
            reused=len(verdicts.keys() & reused),
        )

    def _tried(self) -> Tried:
        runs = self.record.operations.values()
        given, generated, failing = (
            sum(getattr(x, name) for x in runs) for name in ("given", "generated", "failing")
        )
        unreached = None if self.record.causes else self.record.unreached
        aside = [*self.job.uncallable(), *(x for each in runs for x in each.set_aside)]
        return Tried(given, generated, failing, aside, unreached)

    # The list to review

    def _reviewed(self) -> tuple[list[ToReview], list[Vouched]]:
        """Those still to read, and those that someone has read or accepted as a difference."""
        target, review, read = self.job.alignment.pair.target, [], []
        deliberate = {cause.difference.suspects[0]: entry for cause, entry in self._covered}
        for each in self.record.review:
            id = self._review_id(each.target, each.source)
            if entry := self._entries.get(id) or deliberate.get(each.target[0]):
                self.applied[entry.id] = entry
                read.append(Vouched(each.target, "reader", entry.why))
            else:
                review.append(replace(each, id=id))
                part = name_of(target.routine_at(each.target[0]))
                statement = statement_at(self.job.case.target, each.target)
                self.open.append(Entry(self.job.port.name, id, "review", part, statement=statement))
        self._keep_read_ones()
        return review, read

    def _keep_read_ones(self) -> None:
        """What someone has read stays read, though these runs happen to vouch for it."""
        if any(each.kind == "review" and id not in self.applied for id, each in self._entries.items()):
            sources = {line: each.source for each in self.record.links for line in each.target}
            ids = (self._review_id(x.target, sources.get(x.target[0], [])) for x in self.record.vouched)
            self.applied |= {id: self._entries[id] for id in ids if id in self._entries}

    def _review_id(self, target: Sequence[int], source: Sequence[int]) -> str:
        pair = self.job.alignment.pair
        words = (*_words(pair.target, target), "", *_words(pair.source, source))
        return digest(id_at(pair.target, target[0]), *words)[:_DIGITS]


def _words(program: Program, lines: Sequence[int]) -> list[str]:
    """The tokens on some lines."""
    spans = (Span(program.offset(each, 1), program.offset(each + 1, 1)) for each in lines)
    return [token.text for span in spans for token in program.tokens_in(span)]
