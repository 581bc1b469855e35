"""Gathers the witnesses of a cases file, by either way of mining."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING

from ruler.batch.ordered import Schedule, ordered_map
from ruler.batch.progress import progress
from ruler.cases import Case
from ruler.errors import InputError, LimitError
from ruler.inputs.records import CaseRecord
from ruler.languages import Language
from ruler.messages import counted, note, tallied
from ruler.mining import removal
from ruler.mining.collecting import examine_all
from ruler.mining.samples import Witness
from ruler.mining.store import digest
from ruler.settings import Settings

if TYPE_CHECKING:
    from ruler.translators import Translator


@dataclass(slots=True)
class Harvest:
    witnesses: list[Witness] = field(default_factory=list)
    verdicts: Counter[str] = field(default_factory=Counter)

    def __str__(self) -> str:
        pairs = counted(sum(len(witness.seen.pairs) for witness in self.witnesses), "confirmed pair")
        return f"{tallied(self.verdicts, 'case')}; {pairs} of statements that no rule derives"


def from_pairs(records: Iterable[CaseRecord], settings: Settings, schedule: Schedule) -> Harvest:
    """Cases with the same target are put side by side, since they can share its build."""
    harvest = Harvest()
    cases = list(_readable(records, lambda record: record.pair().case, harvest))
    cases.sort(key=lambda case: (case.target.language.name, digest(case.target.code)))
    with (
        closing(examine_all(cases, settings, schedule)) as findings,
        progress("mine", cases.__len__) as advance,
    ):
        for case, finding in zip(cases, findings, strict=True):
            harvest.verdicts[finding.verdict] += 1
            harvest.witnesses += [finding.witness(case)] if finding.seen.pairs or finding.seen.moments else []
            advance()
    return harvest


def by_removal(
    records: Iterable[CaseRecord],
    target: Language | None,
    translator: Translator,
    settings: Settings,
    schedule: Schedule,
) -> Harvest:
    harvest = Harvest()
    cases = list(_readable(records, partial(removal.source_case, target=target), harvest))
    outcomes = ordered_map(partial(_removals, translator, settings), cases, lambda _, cause: cause, schedule)
    with closing(outcomes), progress("mine", cases.__len__) as advance:
        for case, outcome in zip(cases, outcomes, strict=True):
            if isinstance(outcome, str):
                note(f"{case.id} is skipped: {outcome}")
                harvest.verdicts["cannot be run"] += 1
            else:
                harvest.verdicts["translated" if outcome else "never translated rightly"] += 1
                harvest.witnesses += outcome
            advance()
    return harvest


def _removals(translator: Translator, settings: Settings, case: Case) -> list[Witness] | str:
    """Or why there can be none."""
    try:
        return removal.mine_by_removal(case, translator, settings)
    except InputError as error:
        return error.cause


def _readable(
    records: Iterable[CaseRecord], read: Callable[[CaseRecord], Case], harvest: Harvest
) -> Iterator[Case]:
    for record in records:
        try:
            yield read(record)
        except (InputError, LimitError) as error:
            note(f"{record.id()} is skipped: {error}")
            harvest.verdicts["cannot be read"] += 1
