"""Witnesses from a finished port, and from the wrong form that it had before a fix."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import islice

from ruler import pipeline, progress
from ruler.alignment.model import Alignment, StatementLink
from ruler.alignment.parts import name_of
from ruler.cases import Case
from ruler.checking.oracle import Check
from ruler.errors import InputError, Place
from ruler.locating.survey import Survey
from ruler.messages import note
from ruler.mining.observing import observations, renamings_of
from ruler.mining.pair_runs import Trace
from ruler.mining.samples import Observations, StatementPair, Witness
from ruler.rules.table import RuleTable
from ruler.settings import Settings
from ruler.syntax.program import Routine, Span, Statement
from ruler.verdicts.parts import verdicts_of
from ruler.verdicts.result import locator_for

_TRACED_TESTS = 40
_TRACED_STEPS = 3_000


def port_witness(case: Case, settings: Settings) -> Witness:
    """Of the parts that agree. Raises if there are none."""
    return _witness(case, *pipeline.align_case(case, settings), settings)


def _witness(case: Case, alignment: Alignment, table: RuleTable, settings: Settings) -> Witness:
    agreeing, traces = _runs(case, alignment, table, settings)
    links = [each for each in alignment.links if not each.fits and each.sources[0].routine in agreeing]
    return Witness(case, observations(alignment, links, traces, is_project=True), is_project=True)


def fix_witnesses(fixed: Case, wrong: Case, settings: Settings) -> tuple[Witness, Witness]:
    """The statements that the fix wrote, and those that it replaced."""
    after, table = pipeline.align_case(fixed, settings)
    right, before = _witness(fixed, after, table, settings), pipeline.align_case(wrong, settings)[0]
    now, then = ({link.sources[0].index: link for link in each.links} for each in (after, before))
    changed = {
        place for place, link in now.items() if place not in then or _trees(then[place]) != _trees(link)
    }
    if not changed and len(now) == len(then):
        raise InputError(f"it has the same statements as {fixed.target.path}", Place(wrong.target.path))
    replaced = [then[place] for place in sorted(changed) if place in then and not then[place].fits]
    pairs = tuple(
        StatementPair.of(each.sources, each.targets)
        for each in replaced
        if len(each.sources) == len(each.targets) == 1
    )
    by_text = {after.pair.target.text(span): kind for span, kind in right.seen.kinds[1].items()}
    kinds = {
        Span(node.start, node.end): kind
        for link in replaced
        for node in link.targets[0].nodes
        if (kind := by_text.get(before.pair.target.text(node)))
    }
    mistaken = Observations(pairs, renamings_of(before), (right.seen.kinds[0], kinds))
    return Witness(fixed, right.seen.of_statements(changed), is_project=True), Witness(
        wrong, mistaken, is_project=True
    )


def _trees(link: StatementLink) -> list[str]:
    return [repr(each.node) for each in link.targets]


def _runs(
    case: Case, alignment: Alignment, table: RuleTable, settings: Settings
) -> tuple[set[Routine], Sequence[tuple[Trace, Trace]]]:
    """The source's routines that agree, and traces through them."""
    hint = "rules are learnt from a port that is right; `ruler locate` shows where it differs"
    with locator_for(case, alignment, table, settings) as locator:
        survey = Survey(locator, alignment)
        verdicts = verdicts_of(survey)
        agreeing = {one for one, each in verdicts.items() if not (each.faults or each.cause)}
        if locator.oracle.selection.is_single:
            agreeing = set() if survey.faults or not survey.passing else set(verdicts)
        if not agreeing:
            cause = (
                "the two programs differ"
                if survey.faults
                else "no part of the two programs is found to agree"
            )
            raise InputError(cause, Place(case.target.path), hint)
        if differing := [name_of(one) for one, each in verdicts.items() if each.faults]:
            note(f"nothing is learnt from what differs: {', '.join(differing)}")
        return agreeing, _traces(survey, {each.targets[0] for each in alignment.links if not each.fits})


def _traces(survey: Survey, wanted: set[Statement]) -> list[tuple[Trace, Trace]]:
    """Of small passing tests that between them run the statements, each a few times if they can."""
    tests = sorted(
        (x for x in survey.passing if x in survey.reached and not x.expected.failure), key=lambda x: x.size
    )
    visits, chosen = Counter[Statement](), list[Check]()
    for times in (1, 2, 3):
        for test in tests:
            if test not in chosen and any(visits[each] < times for each in survey.reached[test] & wanted):
                visits.update(survey.reached[test])
                chosen.append(test)
    found = []
    for nth, test in enumerate(chosen[:_TRACED_TESTS]):
        progress.report(nth, min(len(chosen), _TRACED_TESTS), "tracing")
        with survey.locator.tracing.traces(survey.target, test) as (ours, theirs):
            found.append((list(islice(ours, _TRACED_STEPS)), list(islice(theirs, _TRACED_STEPS))))
    return found
