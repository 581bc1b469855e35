"""How far the inputs went: how many were tried, and which statements they ran."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from ruler.calling.surface import SOURCE
from ruler.checking.coverage import is_traced
from ruler.locating.survey import Survey
from ruler.results import SetAside, Tried
from ruler.syntax.program import Routine, Statement
from ruler.tracing.inner import inner_statements

TOO_LITTLE = "the inputs run only"


def tried_by(survey: Survey) -> Tried:
    suite, checks = survey.locator.suite, survey.compared(survey.locator.suite.checks)
    untaken = survey.examination.trial.untaken if survey.examination else {}
    failing = len(checks) if survey.target.prose else len({*checks} - {*survey.passing})
    set_aside = [
        SetAside(each.test.to_json(), f"the target cannot take it: {untaken[each][1]}")
        for each in suite.checks
        if each in untaken and (suite.is_given or each in suite.given)
    ]
    given = len(checks) if suite.is_given else len(suite.given.intersection(checks))
    return Tried(given, len(checks) - given, failing, [*suite.set_aside, *set_aside], _unreached(survey))


def _unreached(survey: Survey) -> list[int] | None:
    """The target's lines that no test ran. Of several parts, only those that were reached count."""
    if survey.faults or not (reached := covered(survey)):
        return None
    routines, is_single = {each.routine for each in reached}, survey.locator.oracle.selection.is_single
    missed = (
        x for x in _traced(survey, survey.target.routines) - reached if is_single or x.routine in routines
    )
    within = inner_statements(survey.target).within
    hosts = (each for each in within if each in reached and not reached.isdisjoint(within[each]))
    inner = (x for host in hosts for x in within[host] if is_traced(x) and x not in reached)
    return sorted({survey.target.line(each.head.start) for each in (*missed, *inner)})


def covered(survey: Survey) -> set[Statement]:
    """The target's statements that passing tests run."""
    if (examination := survey.examination) and not examination.is_covered:
        examination.is_covered = True
        examination.cover(survey.passing)
        oracle, left = survey.locator.oracle, _with_inner(survey, survey.target.routines) - _ran(survey)
        names, reached_by = {each.routine.full_name for each in left}, cache(oracle.surface.names_reached)
        hopeful = (
            check
            for check in survey.passing
            if any(names & reached_by(each.operation) for each in oracle.calls_of(check.test))
        )
        examination.coverage.cover(hopeful, until=left)
    return _ran(survey)


def too_little(survey: Survey, routines: Sequence[Routine], ran: set[Statement]) -> str | None:
    """The cause, if passing tests run less than half of these source routines, or of their partners."""
    oracle, partners, links = survey.locator.oracle, survey.alignment.partners, survey.alignment.any_link_of
    ours, theirs = (
        _traced(survey, routines),
        _traced(survey, [partners[x] for x in routines if x in partners]),
    )
    if not (ran and survey.examination):  # No copy with probes could be built.
        return None
    if 2 * len(theirs & ran) < len(theirs):
        return f"{TOO_LITTLE} {len(theirs & ran)} of its {len(theirs)} statements"
    if 2 * sum(each in links and not ran.isdisjoint(links[each].targets) for each in ours) >= len(ours):
        return None
    coverage, reach = survey.examination.source_coverage, oracle.surface.reach
    own = {x for x in oracle.selection.wanted if {*routines} & {*reach(SOURCE, x.routines[SOURCE]).routines}}
    hopeful = (x for x in survey.passing if any(made.operation in own for made in oracle.calls_of(x.test)))
    coverage.cover(hopeful, until=ours - coverage.ever)
    if coverage.ever and 2 * len(ours & coverage.ever) < len(ours):
        return f"{TOO_LITTLE} {len(ours & coverage.ever)} of the source's {len(ours)} statements"
    return None


def _ran(survey: Survey) -> set[Statement]:
    return set[Statement]().union(*(survey.reached.get(each, ()) for each in survey.passing))


def _with_inner(survey: Survey, routines: Sequence[Routine]) -> set[Statement]:
    hosts, within = _traced(survey, routines), inner_statements(survey.target).within
    return hosts | {x for each in hosts for x in within.get(each, ()) if is_traced(x)}


def _traced(survey: Survey, routines: Sequence[Routine]) -> set[Statement]:
    is_program = survey.locator.oracle.selection.is_program
    return {x for each in routines for x in each.statements if is_traced(x, is_program)}
