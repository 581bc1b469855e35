"""A whole batch, from records to a results file."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import chain, islice

from ruler.api import Command
from ruler.batch.ordered import Schedule, map_chunks
from ruler.batch.progress import progress
from ruler.batch.results_file import Mode, ResultsFile
from ruler.batch.tally import Tally
from ruler.batch.work import Work
from ruler.inputs.records import CaseRecord
from ruler.messages import note, tallied
from ruler.reports.review import share_to_review
from ruler.running import sandbox
from ruler.settings import Settings

_EMBEDDED_CHUNK, _SOUFFLE_CHUNK = 256, 768
"""Pairs in an engine run. Soufflé's start costs as much as fifty; a few fit the processor's cache."""

_USUAL_CASE_BYTES = 4096
_CASE_SECONDS = 120
_BUDGETS_PER_CASE = 2


@dataclass(frozen=True, slots=True)
class RunTotals:
    tally: Tally
    kept: int
    """How many of the records were there before this run."""
    seconds: float

    def __str__(self) -> str:
        kept = f"; {self.kept:,} done before" if self.kept else ""
        statuses, listed, vouched = self.tally.statuses, self.tally.to_review, self.tally.vouched
        review = f"; {share_to_review(listed, vouched)}" if listed or vouched else ""
        rate = (statuses.total() - self.kept) / self.seconds
        return f"{tallied(statuses, 'case')}{review}{kept} ({self.seconds:,.1f} s, {rate:,.1f} a second)"


def default_schedule(command: Command, settings: Settings) -> Schedule:
    """The schedule without flags. Only `align` gets chunks: the others' times vary too widely."""
    if command == "align":
        size = _SOUFFLE_CHUNK if settings.engine.startswith("souffle") else _EMBEDDED_CHUNK
        return Schedule(chunk_size=size, cpu_seconds=_CASE_SECONDS)
    return Schedule(cpu_seconds=_CASE_SECONDS + _BUDGETS_PER_CASE * settings.budget)


def run_batch(
    work: Work,
    records: Iterator[CaseRecord],
    output: str,
    schedule: Schedule,
    mode: Mode = "new",
    count: Callable[[], int | None] = lambda: None,
) -> RunTotals:
    """Works through the records, and writes their results. `count` counts them for the progress bar."""
    started = time.monotonic()
    records = chain(list(islice(records, 1)), records)  # A wrong input is refused before a file is made.
    if work.command != "align" and not schedule.scheduler:
        work = replace(work, settings=with_settled_sandbox(work.settings))
    with closing(ResultsFile(output, mode)) as results:
        if mode == "resume":
            results.skip_finished(map(work.digest, records))
        kept = results.tally.statuses.total()
        lines = map_chunks(
            work, records, work.lost, schedule, lambda record: 1 + record.size // _USUAL_CASE_BYTES
        )
        with closing(lines), progress(work.command, count, kept, shown=not results.on_terminal) as advance:
            for line in lines:
                results.append(line)
                advance()
        results.trim()
    return RunTotals(results.tally, kept, time.monotonic() - started)


def with_settled_sandbox(settings: Settings) -> Settings:
    """The settings with the sandbox off if it does not work. So it warns once, and not in each worker."""
    status = sandbox.status(settings.sandbox)
    if status.isolated or settings.sandbox == "off":
        return settings
    note(f"{status.reason}, so programs can reach the network and your files")
    return replace(settings, sandbox="off")
