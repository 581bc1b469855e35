"""The three jobs, each from a case to a result."""

from __future__ import annotations

import gc
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from copy import deepcopy
from dataclasses import replace
from itertools import chain

from ruler.alignment import lines, parts
from ruler.alignment.aligner import align_pairs
from ruler.alignment.model import Alignment, Pair
from ruler.alignment.pairs import read_pair
from ruler.cases import Case
from ruler.errors import RulerError
from ruler.languages import Language
from ruler.results import Result, Status
from ruler.rules.base import rule_base
from ruler.rules.table import RuleTable
from ruler.settings import Settings
from ruler.syntax.observed import Observed


def rule_table(source: Language, target: Language, settings: Settings) -> RuleTable:
    return rule_base(settings).table(source, target)


@contextmanager
def _without_collections() -> Iterator[None]:
    """A pair's trees all stay alive, so each collection would walk ever more of them for nothing."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_without_collections()
def align_case(
    case: Case, settings: Settings, observed: Observed | None = None
) -> tuple[Alignment, RuleTable]:
    pair = replace(read_pair(case), observed=observed or Observed())
    table = rule_table(case.source.language, case.target.language, settings)
    return align_pairs([pair], table, settings)[0], table


def align(case: Case, settings: Settings) -> Result:
    started = time.monotonic()
    result = result_of(case, align_case(case, settings)[0], "aligned")
    result.seconds = round(time.monotonic() - started, 3)
    return result


def align_many(cases: Sequence[Case], settings: Settings) -> list[Result]:
    """The pairs of each direction share one engine run, and its time. A bad case gives an error result."""
    started = time.monotonic()
    results: dict[int, Result] = {}
    directions: defaultdict[tuple[Language, Language], list[int]] = defaultdict(list)
    for number, case in enumerate(cases):
        directions[case.source.language, case.target.language].append(number)

    def readable(numbers: Iterable[int]) -> Iterator[Pair]:
        for number in numbers:
            try:
                yield read_pair(cases[number])
            except RulerError as error:
                results[number] = Result(cases[number].id, "error", error=str(error))

    for direction, numbers in directions.items():
        pairs = readable(numbers)
        if not (first := next(pairs, None)):  # Two sides of one language have no rules.
            continue
        alignments = align_pairs(
            chain([first], pairs), rule_table(*direction, settings), settings, hasty=True
        )
        for number, alignment in zip([n for n in numbers if n not in results], alignments, strict=True):
            results[number] = result_of(cases[number], alignment, "aligned")
            alignment.pair.source.release()
            alignment.pair.target.release()
    for result in results.values():
        result.seconds = round((time.monotonic() - started) / len(cases), 4)
    return [results[number] for number in range(len(cases))]


def locate(case: Case, settings: Settings) -> Result:
    return _examined(case, settings, mend=False)


def repair(case: Case, settings: Settings) -> Result:
    return _examined(case, settings, mend=True)


def _examined(case: Case, settings: Settings, mend: bool) -> Result:
    # Imported here, since aligning needs none of it and should start at once.
    from ruler.verdicts.result import Findings, locator_for

    started = time.monotonic()
    alignment, table = align_case(case, settings)
    with locator_for(case, alignment, table, settings) as locator:
        findings = Findings(locator, alignment, mend)
        result = result_of(case, alignment, "agrees")  # The links are judged by what the source has shown.
        result.observed = deepcopy(alignment.pair.observed)  # A search goes on to see more.
        findings.fill_in(result)
    result.seconds = round(time.monotonic() - started, 3)
    return result


def observe_tests(case: Case, alignment: Alignment, table: RuleTable, settings: Settings) -> None:
    """Runs the source alone, and judges the links again by the kinds that it shows."""
    from ruler.verdicts.result import locator_for

    with locator_for(case, alignment, table, settings) as locator:
        locator.observer.watch(locator.suite.checks)
        locator.judgement(alignment)


def result_of(case: Case, alignment: Alignment, status: Status) -> Result:
    """A result with all that the alignment alone tells."""
    return Result(
        case.id,
        status,
        alignment=lines.line_pairs(alignment),
        links=lines.links(alignment),
        unmatched=lines.unmatched(alignment),
        parts=parts.parts(alignment),
        unpaired=parts.unpaired(alignment),
        unread=parts.unread(alignment),
    )
