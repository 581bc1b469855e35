"""Says of each statement of the target who vouches for it: rules, runs, or nobody."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Container, Iterator, Mapping
from functools import cache, cached_property, partial

from ruler.alignment.likeness import place_for
from ruler.alignment.lines import lines_of
from ruler.calling.surface import SOURCE, TARGET
from ruler.checking.coverage import is_traced
from ruler.checking.oracle import Check
from ruler.locating.omissions import beside_omissions
from ruler.locating.survey import Survey
from ruler.repairing.layout import Layout
from ruler.repairing.strategy import Situation
from ruler.repairing.structure import Structure
from ruler.results import Divergence, Doubt, Pinning, ToReview, Vouched
from ruler.reviewing import near_misses
from ruler.reviewing.derived import accessed_field, assumed_by
from ruler.reviewing.near_misses import NearMiss
from ruler.reviewing.pinning import Pinner, Tally
from ruler.syntax.flow import principal_writes
from ruler.syntax.program import Program, Routine, Statement

_SUSPECTS = 3
"""So many of each difference's are never pinned."""
_UNTRIED = "no input is known to have tried what the rules take for granted: "
_SHOWN = 60
_SKIPPED = "no rule derives it, and with --effort 0 its near misses are not tried"

_Doubted = tuple[Doubt, str]


def review_of(
    survey: Survey, ran: set[Statement], unchecked: Mapping[Routine, str], settled: Container[Routine] = ()
) -> tuple[list[ToReview], list[Vouched], Pinning]:
    """`ran` has the statements that passing tests run, and `unchecked` the cause for each such routine.

    The `settled` routines, of either side, are left out.
    """
    return _Review(survey, ran, unchecked, settled).result()


class _Review:
    def __init__(
        self,
        survey: Survey,
        ran: set[Statement],
        unchecked: Mapping[Routine, str],
        settled: Container[Routine],
    ) -> None:
        self._survey, self._unchecked, self._settled = survey, unchecked, settled
        both_fail = survey.examination.both_fail if survey.examination else []
        if survey.examination:
            survey.examination.cover(both_fail)
        self._agreed = sorted([*survey.passing, *both_fail], key=lambda each: each.size)
        self._ran = ran.union(*(survey.reached.get(each, ()) for each in both_fail))
        self._alignment, self._oracle = survey.alignment, survey.locator.oracle
        selection = self._oracle.selection
        self._is_whole = selection.is_whole or bool(settled and not (selection.is_single or selection.entry))
        self._source, self._target = survey.alignment.pair.source, survey.target
        self._judgement = survey.locator.judgement(survey.alignment)
        self._pinner, self._tests_for = Pinner(survey), cache(self._tests_through)
        self._assumed = cache(partial(assumed_by, self._judgement))
        self._suspects = {x.statement for each in survey.faults for x in each.diagnosis.suspects[:_SUSPECTS]}
        failing = (check for fault in survey.faults for check in [*fault.failures][:1])
        self._on_a_failing_path = {each for check in failing for each in survey.reached.get(check, ())}

    def result(self) -> tuple[list[ToReview], list[Vouched], Pinning]:
        statements = self._in_scope(TARGET)
        by_rules = {each: words for each in statements if (words := self._by_rules(each))}
        doubts = {
            x: doubt for x in statements if x not in by_rules and (doubt := self._doubt_without_running(x))
        }
        open_ = (each for each in statements if each not in by_rules and each not in doubts)
        misses = {each: self._near_misses(each) for each in open_}
        tally = self._pinner.tally(TARGET, misses, self._tests_for)
        doubts |= {each: doubt for each in misses if (doubt := self._doubt_after(each, tally))}
        lacking = self._of_the_source(doubts)
        for each in beside_omissions(self._alignment):
            if each.body_span and each not in doubts:
                doubts[each] = "unpinned", "its body is empty, unlike any in the source"
        review, vouched = [*self._empty_functions()], []
        for each in statements:
            lines, link = lines_of(self._target, [each]), self._alignment.any_link_of.get(each)
            if each in doubts:
                sources = lacking.get(each) or (link.sources if link else [])
                review.append(ToReview(lines, lines_of(self._source, sources), *doubts[each]))
            elif each in by_rules:
                vouched.append(Vouched(lines, "rules", by_rules[each]))
            else:
                vouched.append(Vouched(lines, "runs", _pinned_in_words(tally.failed.get(each, 0))))
        review.sort(key=lambda each: each.target[0])
        return review, vouched, Pinning(self._pinner.tried, self._pinner.cut_short)

    def _in_scope(self, side: int) -> list[Statement]:
        """All that does something; of one entry, only what that can reach."""
        program, selection = (self._source, self._target)[side], self._oracle.selection
        routines = (x for each in selection.wanted for x in each.routines[side])
        own = program.statements if self._is_whole else selection.surface.reach(side, routines).statements
        doing = (x for x in own if x.role not in ("else", "block") and not x.needs_no_partner)
        return sorted((x for x in doing if x.routine not in self._settled), key=lambda each: each.head.start)

    # Rules

    def _by_rules(self, statement: Statement) -> str | None:
        """Why it needs no near miss, if it does not."""
        if field := accessed_field(self._alignment, statement):
            return f"it only hands on the field {field}, as its function's name says"
        assumed = self._assumed(statement)
        if assumed and not any(assumed):
            return "rules derive it, with nothing assumed"
        if not assumed or assumed.peculiar or not self._has_run(statement) or statement in self._suspects:
            return None
        if assumed.extreme and not self._is_stretched(statement):
            return None
        return f"rules derive it, and the inputs have tried what those take for granted: {assumed.in_words}"

    def _is_stretched(self, statement: Statement) -> bool:
        """Whether generated inputs, negative and extreme ones too, have found nothing in its function."""
        examination, reached_by = self._survey.examination, self._oracle.surface.names_reached
        if not examination or self._survey.locator.suite.is_given:
            return False
        odd = map(self._oracle.operation_of, (*examination.out_of_range, *examination.outside))
        return all(statement.routine.full_name not in reached_by(each) for each in odd)

    # Runs

    def _has_run(self, statement: Statement) -> bool:
        """On an input where the two agree. One that no tracer sees has, if what needs it has."""
        if is_traced(statement, self._oracle.selection.is_program):
            return statement in self._ran
        if not statement.routine.outer and not (statement.declares or statement.node.kind == "assign"):
            return False
        main = statement.routine.body_span
        if not statement.routine.outer and main and main.start <= statement.span.start < main.end:
            return False
        names = [statement.routine.name] if statement.routine.outer else principal_writes(statement.node)
        return any(each in self._users for each in names)

    @cached_property
    def _users(self) -> dict[str, set[Statement]]:
        """For each name, the statements with it that have run."""
        found = defaultdict(set)
        for each in self._ran:
            for node in each.nodes:
                if node.kind in ("name", "member"):
                    found[node.mark].add(each)
        called = (x.operation for each in self._survey.passing for x in self._oracle.calls_of(each.test))
        return {x.name: set() for each in set(called) for x in each.routines[TARGET]} | found

    def _doubt_without_running(self, statement: Statement) -> _Doubted | None:
        assumed, routine, has_run = self._assumed(statement), statement.routine, self._has_run(statement)
        has_effort = self._survey.locator.settings.effort
        if assumed:
            is_tried = not self._survey.locator.suite.is_given and (
                not assumed.extreme or self._is_stretched(statement)
            )
            if has_run and has_effort and is_tried and statement not in self._suspects:
                return None
            return "assumes", _UNTRIED + assumed.in_words
        if statement in self._suspects and (has_run or routine not in self._unchecked):
            return "unpinned", "no rule derives it, and it is a suspect of a difference"
        if has_run:
            return None if has_effort else ("unpinned", _SKIPPED)
        if cause := next(filter(None, map(self._unchecked.get, routine.scopes())), None):
            return "unchecked", f"no rule derives it, and its part is unchecked: {cause}"
        if not self._survey.examination:
            return "unchecked", "no rule derives it, and the target does not compile"
        if statement in self._survey.examination.coverage.ever:
            return "unpinned", "no rule derives it, and the two differ on every input that reaches it"
        return "unrun", "no rule derives it, and no input reached it"

    @cached_property
    def _situation(self) -> Situation:
        structure, layout = Structure(self._alignment, []), Layout(self._target)
        return Situation(
            self._judgement, Divergence("result", ""), [], structure, layout, None, None, None, None
        )

    def _near_misses(self, statement: Statement) -> list[NearMiss]:
        if self._assumed(statement):
            return near_misses.exact_spellings(self._situation, statement)
        return near_misses.of_target(self._situation, statement, statement in self._on_a_failing_path)

    def _doubt_after(self, statement: Statement, tally: Tally) -> _Doubted | None:
        miss, assumed = tally.survivors.get(statement), self._assumed(statement)
        if assumed and (miss or statement in tally.untried):
            return "assumes", _UNTRIED + assumed.in_words
        if miss:
            return "unpinned", f"no rule derives it, and the same inputs pass {_in_words(self._target, miss)}"
        if statement in tally.untried:
            return "unpinned", "no rule derives it, and not all of its near misses could be tried"
        return None

    def _tests_through(self, statement: Statement) -> list[Check]:
        """Agreeing tests that run it, the widest first; then those that were not traced, and may."""
        survey, names = self._survey, {each.full_name for each in statement.routine.scopes() if each.outer}
        users = {x for name in principal_writes(statement.node) for x in self._users.get(name, ())}
        wanted = {statement} if statement in self._ran else users
        names |= {each.routine.full_name for each in wanted}
        seen = [x for x in self._agreed if not wanted.isdisjoint(survey.reached.get(x, ()))]
        unseen = [
            x for x in self._agreed if (x not in survey.reached or not wanted) and names & self._reach(x)
        ]
        widest = sorted(seen, key=lambda each: -len(survey.reached[each]))[:1]
        return [*dict.fromkeys([*widest, *_spread(seen), *_spread(unseen)])]

    @cached_property
    def _reach(self) -> Callable[[Check], set[str]]:
        """The names of the routines that a test may run."""
        of = cache(self._oracle.surface.names_reached)
        return cache(
            lambda check: {x for made in self._oracle.calls_of(check.test) for x in of(made.operation)}
        )

    # What the target may lack

    def _empty_functions(self) -> Iterator[ToReview]:
        """Those without a statement to list, though their source has one, or they take or give a value."""
        sources = {other: one for one, other in self._alignment.partners.items()}
        for each in [x for x in self._target.routines[1:] if self._is_whole and x not in self._settled]:
            lacked = sources[each].statements if each in sources else []
            result = self._target.text(each.result_type).split()[-1:] if each.result_type else []
            is_meant = each.parameters or result not in ([], ["void"])
            is_suspect = (
                (lacked and (each.parameters or not each.is_constructor)) if each in sources else is_meant
            )
            if each.body_span and not each.statements and is_suspect:
                lines = [self._target.line(each.span.start)], lines_of(self._source, lacked)
                yield ToReview(*lines, "unpinned", "the function is empty")

    def _of_the_source(self, doubts: dict[Statement, _Doubted]) -> dict[Statement, list[Statement]]:
        """Adds to the doubts, and gives the source statements without a partner that they are about.

        The target may be a near miss of the source, unless the inputs tell those from the source too.
        """
        places = {
            x: place for x in self._in_scope(SOURCE) if (place := self._place_of(x)) and place not in doubts
        }
        misses = {each: near_misses.of_source(self._alignment, each) for each in places}
        tally = self._pinner.tally(SOURCE, misses, lambda each: self._tests_in(places[each].routine))
        lacking, links = defaultdict(list), self._alignment.any_link_of
        for each, place in places.items():
            miss, line = tally.survivors.get(each), self._source.place(each.head.start).line
            if each not in links and (miss or each in tally.untried or not self._tests_in(place.routine)):
                lacking[place].append(each)
                said = "the inputs pass without it" if miss else "no input has shown that it is not needed"
                doubts.setdefault(
                    place, ("unpinned", f"source line {line} has no partner near it, and {said}")
                )
            elif miss:
                said = f"the inputs pass source line {line} also {_in_words(self._source, miss)}"
                doubts.setdefault(place, ("unpinned", f"no rule derives it, and {said}"))
        return lacking

    def _place_of(self, source: Statement) -> Statement | None:
        """Its partner, unless rules derive that; for one without, the statement before its place."""
        alignment = self._alignment
        if link := alignment.any_link_of.get(source):
            return (
                None if link.reason == "rule" else next((x for x in link.targets if x.role != "else"), None)
            )
        if not source.routine.outer or source.routine not in alignment.partners or source.is_assertion:
            return None
        around, after, before = place_for(alignment, source) or (None, None, None)
        near = (x for x in (after, before, around) if x and x.role not in ("else", "block"))
        return next((each for each in near if not each.needs_no_partner), None)

    def _tests_in(self, routine: Routine) -> list[Check]:
        first = next((each for each in routine.statements if each in self._ran), None)
        return self._tests_for(first) if first else []


def _spread(checks: list[Check]) -> list[Check]:
    """In an order in which each few are of unlike sizes, beginning with the middle one."""
    order = sorted(range(len(checks)), key=lambda nth: (nth - len(checks) // 2) * 0.618034 % 1)
    return [checks[nth] for nth in order]


def _in_words(program: Program, miss: NearMiss) -> str:
    if miss.is_omission:
        return "without it"
    was, now = (
        " ".join(x.split())[:_SHOWN]
        for x in (program.code[miss.splice.start : miss.splice.end], miss.splice.text)
    )
    return (
        f"with `{now}` for `{was}`" if was and now else f"without `{was}`" if was else f"with `{now}` added"
    )


def _pinned_in_words(failed: int) -> str:
    if not failed:
        return "it ran, the two agreed, and it has no near miss"
    return f"it ran, the two agreed, and the inputs tell it from {failed} near miss{'es' * (failed > 1)}"
