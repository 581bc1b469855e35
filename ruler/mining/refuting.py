"""Tries to refute learnt rules by running both sides, and limits those that hold only for some values."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations, islice, product
from typing import NamedTuple

from ruler.mining.holdings import Holding
from ruler.mining.instances import made_holes, trial_of
from ruler.mining.learnt import LearntRule
from ruler.mining.trials import Laboratory, Ran
from ruler.mining.typings import Row, Typing, boundary_rows, rows_for, typings_to_try
from ruler.rules.conditions import TARGET, Condition
from ruler.rules.patterns import RUN
from ruler.running.contract import Outcome
from ruler.values.comparing import to_json
from ruler.values.types import FLOAT

_LEAST_ROWS = 4
"""That must have run, unless there are no more."""
_LOOK_ALIKE_SHARE = 0.75
"""Of the rows, on which a look-alike agrees."""
_COMPARING = frozenset({"==", "!=", "===", "!==", "is", "is not", "in", "not in"})
_ON_TEXT = frozenset("+ == != === !== < <= > >=".split())
"""The operators that are also tried on characters and strings."""
_MOVING = frozenset({RUN, "hole", "item", "end", "empty", "assign", "declare", "tuple", "return"})
"""Nodes that only move values, whatever their kind."""
_FLOW = _MOVING - {"tuple"} | set("if while do for break continue throw conditional call field".split())


class Tested(NamedTuple):
    typing: Typing
    rows: list[Row]
    usual: int
    """The number of the ordinary rows, which come first."""
    ran: list[Ran]
    at_boundaries: Sequence[Ran] = ()
    """On the other rows, which refute no rule."""

    def without_refusals(self) -> Tested:
        """As if it had only been tried where the target gives a result."""
        return self._replace(ran=[each for each in self.ran if not each.target.failure])

    def holds(self, nonnegative: Sequence[str]) -> bool:
        enough = min(_LEAST_ROWS, self.usual)
        return len(self.within(nonnegative)) >= enough and not self.fails(nonnegative)

    def fails(self, nonnegative: Sequence[str]) -> bool:
        return not all(each.agrees for each in self.within(nonnegative))

    def holding(self, hole: str) -> Holding:
        return dict(self.typing.holdings)[hole]

    def words(self, holes: Sequence[str]) -> tuple[str, ...]:
        return tuple(self.holding(hole).word(TARGET) for hole in holes)

    def contents(self, holes: Sequence[str]) -> tuple[str, ...]:
        return tuple(self.holding(hole).contents for hole in holes)

    def within(self, nonnegative: Sequence[str]) -> list[Ran]:
        holes = [hole for hole in self.typing.signed if hole in nonnegative]
        return [each for each in self.ran if all(self.rows[each.row][hole] >= 0 for hole in holes)]


@dataclass(frozen=True, slots=True)
class StandingRule:
    """A rule that stands."""

    rule: LearntRule
    passed: Sequence[Tested] = ()
    """Empty if it was not run, or is a look-alike."""
    guarded: Sequence[str] = ()
    """The holes that take only the kinds that passed."""
    further: Sequence[Condition] = ()
    """On signs and items."""
    caveat: str = ""
    """How it differs, if it is only a look-alike."""
    besides: Sequence[Sequence[Tested]] = ()
    """Further typings that passed, in groups of which each needs a `when` of its own."""

    def by_guard(self) -> list[StandingRule]:
        return [replace(self, passed=each, besides=()) for each in (self.passed, *self.besides)]

    def when(self, side: int = TARGET) -> list[Condition]:
        kinds = [(hole, _words([each.holding(hole) for each in self.passed], side)) for hole in self.guarded]
        return sorted([*kinds, *self.further], key=lambda each: each[0])


def tested(
    rules: Sequence[LearntRule], laboratory: Laboratory, seed: int, every: bool = False
) -> list[list[Tested]]:
    """Each rule under its commonest typings, and under those that its guards would let in besides.

    Those that are self-evident are run only if `every` one is to be.
    """
    typings = [
        []
        if (is_self_evident(rule) and not every) or not rule.draft.stands_alone
        else typings_to_try(rule.typings, rule.languages, rule.draft.source.mark in _ON_TEXT)
        for rule in rules
    ]
    planned = [
        (rule, typing, rows_for(typing, seed, rule.draft.constants, rule.draft.source.mark in _COMPARING))
        for rule, own in zip(rules, typings, strict=True)
        for typing in own
    ]
    rows = [usual + boundary_rows(typing) for _, typing, usual in planned]
    trials = [
        trial_of(x.patterns, typing, own, x.preambles)
        for (x, typing, _), own in zip(planned, rows, strict=True)
    ]
    results = (
        Tested(
            typing,
            own,
            len(usual),
            [x for x in ran if x.row < len(usual)],
            [x for x in ran if x.row >= len(usual)],
        )
        for (_, typing, usual), own, ran in zip(planned, rows, laboratory.run(trials, "refute"), strict=True)
    )
    return [
        _well_typed(rule, list(islice(results, len(own)))) for rule, own in zip(rules, typings, strict=True)
    ]


def _well_typed(rule: LearntRule, tests: list[Tested]) -> list[Tested]:
    """Without a made-up typing that puts a number among strings, where a string can stand in its place."""
    ran = {each.typing for each in tests if each.ran}
    return [x for x in tests if x.typing in rule.typings or x.typing.with_like_item() not in ran - {x.typing}]


def is_self_evident(rule: LearntRule) -> bool:
    """Both sides are the same flow of control, or two types for the same values."""
    ours, theirs = rule.draft.source, rule.draft.target
    if ours.kind == theirs.kind == "type":
        one, other = (
            x.writer.named_kind(y.mark) for x, y in zip(rule.languages, (ours, theirs), strict=True)
        )
        is_exact = one != FLOAT or ours.mark == theirs.mark  # A kind does not tell the precision.
        return bool(one and other and (one, one.unsigned) == (other, other.unsigned)) and is_exact
    return repr(ours) == repr(theirs) and all(node.kind in _FLOW for node in ours.walk())


def verdict_on(rule: LearntRule, tests: Sequence[Tested]) -> StandingRule | None:
    """Nothing if it is refuted, or if it cannot be run and is about no name of a project."""
    tests = [each for each in tests if each.ran]
    if not tests:
        return StandingRule(rule) if is_self_evident(rule) or _is_credible(rule) else None
    seen = [each for each in tests if each.typing in rule.typings]
    for first in seen:
        signed = first.typing.signed
        choices = (each for size in range(len(signed) + 1) for each in combinations(signed, size))
        for nonnegative in filter(first.holds, choices):
            if verdict := _limited(rule, first, tests, nonnegative):
                return verdict
    is_near = seen and sum(each.agrees for each in seen[0].ran) >= _LOOK_ALIKE_SHARE * len(seen[0].ran)
    caveat = difference(seen[0], rule) if is_near and not rule.draft.is_slip else ""
    return StandingRule(rule, caveat=caveat) if caveat else None


def _is_credible(rule: LearntRule) -> bool:
    """Without a run. A name that once held `null` is not `null`."""
    is_constant = any(
        not each.children and each.kind not in ("external", "hole")
        for each in (rule.draft.source, rule.draft.target)
    )
    return bool(rule.draft.own_names) and (rule.support > 1 or not is_constant)


def difference(test: Tested, rule: LearntRule) -> str:
    """On the simplest row that shows one."""
    differing = (each for each in test.ran if not each.agrees)
    if not (found := min(differing, key=lambda each: len(_json(test.rows[each.row])), default=None)):
        return ""
    row, titles = test.rows[found.row], [each.snippet.program.language.title for each in rule.patterns]
    row = {hole: value for hole, value in row.items() if hole not in made_holes(rule.patterns)}
    values = ", ".join(f"{hole} = {_json(value)}" for hole, value in row.items())
    outcomes = [_in_words(each, len(row) * (not rule.patterns[0].statements)) for each in found[1:]]
    return f"{f'for {values}, ' * bool(row)}{titles[0]} {outcomes[0]} and {titles[1]} {outcomes[1]}"


def _in_words(outcome: Outcome, operands: int) -> str:
    """An expression's function gives its operands too."""
    if outcome.failure:
        return "fails"
    if outcome.stdout:
        return f"prints {' '.join(outcome.stdout.split())[:30]}"
    has_operands = operands and isinstance(outcome.returned, list)
    return f"gives {_json(outcome.returned[0] if has_operands else outcome.returned)}"


def _json(value: object) -> str:
    return json.dumps(to_json(value)).replace('"', "'")


def _limited(
    rule: LearntRule, first: Tested, tests: Sequence[Tested], signs: Sequence[str]
) -> StandingRule | None:
    """The fewest guards that keep out every typing that failed: on containers, on their items, on all."""
    further: list[Condition] = [(hole, ("nonnegative",)) for hole in signs]
    if all(node.kind in _MOVING for root in (rule.draft.source, rule.draft.target) for node in root.walk()):
        return None if further else StandingRule(rule, [first])
    taken = [hole for hole, _ in first.typing.holdings if hole not in made_holes(rule.patterns)]
    containers = [
        hole for hole in taken if first.holding(hole).source.item or first.holding(hole).target.item
    ]
    failed = [each for each in tests if each.fails(signs)]
    for guarded, by_items in (
        (containers or taken, []),
        (containers or taken, containers),
        (taken, containers),
    ):
        alike = [each for each in tests if each.contents(by_items) == first.contents(by_items)]
        bad = {each.words(guarded) for each in alike if each in failed}
        if first.words(guarded) not in bad:
            further += [(hole, (x,)) for hole, x in zip(by_items, first.contents(by_items), strict=True) if x]
            good = [each for each in alike if each.holds(signs) and each.words(guarded) not in bad]
            passed, *besides = _groups([first, *(each for each in good if each is not first)], guarded)
            return StandingRule(rule, passed, guarded, further, besides=besides * (not signs))
    return None


def _groups(good: Sequence[Tested], guarded: Sequence[str]) -> list[list[Tested]]:
    """A `when` asks each hole on its own, so kinds share one only if every combination of them has passed."""
    groups: list[list[Tested]] = []
    known = {each.words(guarded) for each in good}
    for test in good:
        for group in groups:
            choices = map(set, zip(*(each.words(guarded) for each in (*group, test)), strict=True))
            if known.issuperset(product(*choices)):
                group.append(test)
                break
        else:
            groups.append([test])
    return groups


def _words(holdings: Sequence[Holding], side: int) -> tuple[str, ...]:
    return tuple(sorted({each.word(side) for each in holdings}))
