"""Removal-based mining, the paper's Algorithm 1: what a translation loses with a source statement."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from ruler.alignment.model import Alignment, Pair
from ruler.alignment.pairs import named_routine
from ruler.calling.entries import select_entry
from ruler.calling.surface import TARGET, Surface
from ruler.cases import Case, Side
from ruler.checking.oracle import Check, Oracle
from ruler.errors import InputError, LimitError, Place
from ruler.inputs.json_text import JsonText
from ruler.inputs.records import CaseRecord
from ruler.languages import Language
from ruler.mining.delta import delta, shape
from ruler.mining.pair_runs import Entrant, judged_together
from ruler.mining.samples import Observations, StatementPair, Witness
from ruler.mining.versions import Version, versions_of
from ruler.running.contract import Build
from ruler.settings import Settings
from ruler.syntax.parsing import read_program
from ruler.syntax.program import Program, Statement
from ruler.translators import Translator

_TARGET_SECONDS = 2.0


class _Translation(NamedTuple):
    entrant: Entrant
    program: Program
    checks: Sequence[Check]


def source_case(record: CaseRecord, target: Language | None) -> Case:
    """A case that needs only a source. Without `target`, the case must name that language itself."""
    fields = None if record.fault else JsonText(record.text, record.origin, record.line).value()
    if isinstance(fields, dict):
        own = fields.get("target")
        name = target.name if target else own.get("language") if isinstance(own, dict) else None
        if name is None:
            hint = "name it with --target-language"
            raise InputError("the case has no target language", Place(record.origin, record.line), hint)
        record = replace(record, text=json.dumps(fields | {"target": {"language": name, "code": "pending"}}))
    case = record.pair().case
    if case.source.language is case.target.language:
        raise InputError(f"this is {case.target.language.title} already", Place(case.source.path))
    return case


def mine_by_removal(case: Case, translator: Translator, settings: Settings) -> list[Witness]:
    """A witness for each removal before and after which the translation agrees with its source.

    Of the case's target, only the language is read. Raises `InputError` if the source does not run.
    """
    versions = versions_of(case, settings)
    translations = _validated([_translated(case, each, translator, settings) for each in versions])
    # In a short version little depends on a statement, so the fullest valid one has to vouch for it.
    fullest = next(filter(None, translations), None)
    vouched = {shape(statement) for statement in fullest.program.statements} if fullest else set()
    witnesses = []
    for (whole, reduced), version in zip(pairwise(translations), versions[1:], strict=True):
        lost = delta(whole.program, reduced.program, version.replaced) if whole and reduced else []
        if whole and lost and vouched.issuperset(map(shape, lost)):
            witnesses.append(Witness(whole.entrant.case, Observations(tuple(_pairs(version.removed, lost)))))
    return witnesses


def _translated(
    case: Case, version: Version, translator: Translator, settings: Settings
) -> _Translation | None:
    source = replace(case.source, code=version.program.code, entry=version.entry)
    language = case.target.language
    if (code := translator.translate(source.language, source.code, language)) is None:
        return None
    target = Side(language, code, case.target.path, version.entry)
    case = Case(case.id, source, target, tuple(check.test for check in version.checks))
    try:
        program = read_program(language, code, target.path)
        named = replace(target, entry=version.entry if named_routine(program, version.entry) else None)
        selection = select_entry(
            replace(case, target=named), Surface(Alignment(Pair(version.program, program), band=0))
        )
    except (InputError, LimitError):
        return None
    target = replace(target, entry=selection.wanted[0].overloads[TARGET][0].name or None)
    entrant = Entrant(replace(case, target=target), Oracle(selection, settings))
    return None if program.faults else _Translation(entrant, program, version.checks)


def _validated(translations: Sequence[_Translation | None]) -> list[_Translation | None]:
    """Blanks those that do not agree with their source. All share one build."""
    checks = {each.entrant: each.checks for each in translations if each}

    def agrees(entrant: Entrant, build: Build, variant: int) -> bool:
        [outcomes] = build.run([variant], entrant.case.tests, _TARGET_SECONDS, patience=1)
        return all(map(entrant.oracle.passes, checks[entrant], outcomes))

    verdicts = iter(judged_together(list(checks), agrees) if checks else ())
    return [each if each and next(verdicts) else None for each in translations]


def _pairs(sources: Sequence[Statement], targets: Sequence[Statement]) -> Iterator[StatementPair]:
    """A header that went with its body is split from it, where both sides are built alike."""
    outlines = [
        [(each.role, shape(each)[0] - shape(side[0])[0]) for each in side] for side in (sources, targets)
    ]
    if outlines[0] == outlines[1]:
        yield from (StatementPair.of([one], [other]) for one, other in zip(sources, targets, strict=True))
    else:
        yield StatementPair.of(sources, targets)
