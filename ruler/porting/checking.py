"""Checks one port."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from ruler import api
from ruler.caching import digest
from ruler.cases import Case
from ruler.errors import InputError, Place
from ruler.inputs.pairs import SavedPair
from ruler.inputs.tests_file import parse_tests
from ruler.porting.accepted import Entry, read_entries
from ruler.porting.context import context_of
from ruler.porting.covering import Covering
from ruler.porting.examining import Patching, Scope, examine, inputs_of
from ruler.porting.job import Job
from ruler.porting.judging import Judging
from ruler.porting.memory import Memory, tests_of
from ruler.porting.project import Port
from ruler.porting.record import Cause, Record
from ruler.porting.refreshing import Refreshed, Refresher
from ruler.results import Result
from ruler.settings import Settings
from ruler.verdicts.parts import DIFFERS

USUAL_SHARE = 0.25
"""Of `--effort` and `--budget`, for the patch of a difference that is only reported."""


class Checker:
    """Checks versions of one port. Without `cache`, it reads none of what earlier runs have kept."""

    def __init__(self, port: Port, cache: bool = True) -> None:
        self.port, self.settings, self._reads_cache = port, api.settings_from(**port.options), cache
        self.entries: Sequence[Entry] = [each for each in read_entries(port.root) if each.port == port.name]
        self.reused: set[str] = set()
        """The keys of the parts that the last check did not run."""

    @cached_property
    def pair(self) -> SavedPair:
        return self.port.read()

    def judge(self, case: Case, share: float = USUAL_SHARE) -> Judging:
        """Patches are sought with that `share` of the effort."""
        job = Job(self.port, case, self.settings)
        record, self.reused, _ = self._refreshed(job, self.settings, share)
        judging = Judging(job, record, self.entries)
        if self.settings.seed != Settings().seed and not judging.failing and _unchecked(judging):
            usual = self._refreshed(job, replace(self.settings, seed=Settings().seed), 0).record
            found = {key: each for key, each in usual.parts.items() if each.status == "agrees"}
            better = {key: found[key] for key in _unchecked(judging) if key in found}
            judging = Judging(job, replace(record, parts=record.parts | better), self.entries)
        return judging

    def result_of(self, judging: Judging) -> Result:
        return judging.result(self.reused, self.settings.strict)

    def replay(self, given: str) -> Result:
        """Runs one test, or that of the difference with this id, whether it is accepted or not."""
        if not given.lstrip().startswith("{"):
            known = {x.id: x.test for x in self.entries if x.test}
            causes = () if given in known else self.judge(self.pair.case, 0).record.causes
            known |= {x.difference.id: json.dumps(x.difference.divergence.test) for x in causes}
            if given not in known:
                raise InputError(f"{self.port.name} has no difference {given!r}", Place(self.port.file.path))
            given = known[given]
        tests = () if given == "null" else parse_tests(given, "--replay")
        settings = replace(self.settings, generate=False)
        job = Job(self.port, replace(self.pair.case, tests=tests), settings)
        names = {name for _, own in job.given for name in own} or {*job.operations}
        everything = {each for side in job.sides for each in side.program.routines}
        record = examine(job, settings, Scope(names, names, everything), (), Patching(0, 0, lambda *_: False))
        judging = Judging(job, record, ())
        result = replace(judging.result((), False), progress=None, review=None, vouched=None, unported=None)
        result.parts = [x for x in result.parts or () if x.status in ("agrees", "diverges")]
        if not (judging.failing or (result.tests and result.tests.given) or not tests):
            reasons = [each.cause for each in result.tests.set_aside] if result.tests else []
            raise InputError(
                ": ".join(["the test cannot be run on both sides", *reasons[:1]]), Place("--replay")
            )
        return replace(result, passes=not judging.failing)

    def _refreshed(self, job: Job, settings: Settings, share: float) -> Refreshed:
        context = digest(job.shared, context_of(job.case, settings, self.port.tests))
        memory, covering = Memory(self.port, context), Covering(job, self.entries)
        earlier, inputs = (memory.records(), memory.inputs()) if self._reads_cache else ([], [])
        kept = tests_of([*(each.test for each in self.entries if each.test), *inputs])

        def is_accepted(cause: Cause, record: Record) -> bool:
            return bool(covering.entry_for(cause, record))

        patching = Patching(int(share * settings.effort), share * settings.budget, is_accepted)
        found = Refresher(job, settings, kept, patching).refreshed(earlier)
        if found.ran or not any(each.is_of(found.record.pieces) for each in earlier):
            memory.keep(found.record, (test for each in found.record.causes for test in inputs_of(each)))
        return found


def _unchecked(judging: Judging) -> list[str]:
    """The keys of the parts that other inputs might check."""
    own = ((key, each) for key, each in judging.parts.items() if each.status == "unchecked")
    return [key for key, each in own if not str(each.cause).startswith(DIFFERS)]
