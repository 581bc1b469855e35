"""Lets one small change displace a patch that does the same with more, or further from the source."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from ruler.alignment.likeness import is_slip
from ruler.checking.oracle import Check
from ruler.repairing.edits import Edit
from ruler.repairing.nearness import gain, gain_of, touched_by
from ruler.repairing.strategies import STRATEGIES
from ruler.repairing.strategies.guess import (
    SLIPS,
    guessed_splices,
    guesses,
    operators_of_values,
    restorations,
)
from ruler.repairing.strategy import GUESS, Situation
from ruler.repairing.verifier import Attempt, Verifier
from ruler.running.contract import CHECKED_SLACK
from ruler.syntax.program import Program, Statement
from ruler.syntax.tree import callee_name

_TOKEN = re.compile(r"\w+|[<>=!&|+\-*/%]+|[^\s()]")
_CONNECTIVES = ("&&", "||", "and", "or")
_FLIPS = dict.fromkeys(_CONNECTIVES, 1) | dict.fromkeys(("==", "!=", "===", "!=="), 2)
"""Operators that turn a condition round, each with what it counts as a gain."""
_SUSPECTS = 3
_MOST = 10
"""Rivals that are built."""
_MARGIN = 2
"""Tokens that a rival must save over a patch from the rules, which has a reason on its side."""
_MANY_INPUTS = 24
"""So many must vouch for a rival that is no nearer to the source's statement than the fault was."""


@dataclass(frozen=True)
class _Rival:
    edit: Edit
    gain: int


class Rivals:
    """`attacks` are those that the patch to beat withstood. `is_unfit` refuses one that passes."""

    def __init__(
        self,
        verifier: Verifier,
        situation: Situation,
        checks: Sequence[Check],
        attacks: Sequence[Check],
        is_unfit: Callable[[Attempt], bool],
    ) -> None:
        self._verifier, self._situation, self._target = verifier, situation, situation.target
        self._checks, self._attacks, self._is_unfit = checks, attacks, is_unfit

    def better_than(self, patch: Attempt) -> Attempt | None:
        """One that passes all that the patch does, and as exactly. The first check must show the fault."""
        verifier, rivals = self._verifier, sorted(self._rivals(patch), key=lambda each: -each.gain)
        made = ((verifier.attempt((replace(x.edit, strategy="guess"),)), x.gain) for x in rivals[:_MOST])
        new = ((each, own) for each, own in made if each.code != patch.code)
        gains = {each: own for each, own in new if not verifier.is_known_to_fail(each, self._checks)}
        if not gains:
            return None
        with verifier.built([*gains], checked=True) as build:

            def holds(variant: int, attempt: Attempt) -> bool:
                groups = (self._checks[:1], self._checks[1:])
                if not all(verifier.run(build, variant, attempt, each, CHECKED_SLACK) for each in groups):
                    return False
                verifier.attack(build, variant, attempt, self._attacks)
                return not (attempt.broken_by or attempt.rough - patch.rough or self._is_unfit(attempt))

            holding = (each for variant, each in enumerate(gains) if holds(variant, each))
            best = next(holding, None)
            # Where the source does not choose between two, and the inputs do not either, one is wrong.
            best = best if best and (gains[best] > 0 or not any(holding)) else None
        return (self.better_than(best) or best) if best and _drops_a_condition(self._target, best) else best

    def _rivals(self, patch: Attempt) -> Iterator[_Rival]:
        situation, target, alignment = self._situation, self._target, self._situation.alignment
        touched = touched_by(target, patch.edits)
        suspects = situation.suspects[:_SUSPECTS]
        is_guess = all(each.strategy and STRATEGIES[each.strategy].basis == "guess" for each in patch.edits)
        most = sum(_tokens_changed(target, each) for each in patch.complete) - _MARGIN
        least = max(0, gain_of(alignment, patch.edits, touched)) if is_guess else 0
        for each in dict.fromkeys([*suspects[:1], *filter(self._is_slip, [*suspects, *touched])]):
            if each in situation.cleared:
                continue
            may_be_level = not is_guess and each in touched and len(self._checks) >= _MANY_INPUTS
            level = {*guessed_splices(target, [each], [operators_of_values])} if may_be_level else ()
            for edit in guesses(target, [each]):
                own = gain(alignment, each, edit.splices, True)
                is_near = own > least or (own == 0 and edit.splices[0] in level)
                if is_near and (is_guess or _tokens_changed(target, edit) <= most):
                    yield _Rival(edit, own)
        if is_guess and _drops_a_condition(target, patch):  # It may be needed on inputs that no test has.
            swaps = guessed_splices(target, touched, [operators_of_values])
            yield from (_Rival(Edit((x,), GUESS), _FLIPS[x.text]) for x in swaps if x.text in _FLIPS)
        for body in restorations(situation, suspects):
            if _tokens_changed(target, edit := Edit(body, GUESS)) <= most:
                yield _Rival(edit, 1)
        if not is_guess and len(self._checks) >= _MANY_INPUTS:
            slips = (Edit((x,), GUESS) for x in guessed_splices(target, self._in_helpers(touched), SLIPS))
            yield from (_Rival(each, 0) for each in slips if _tokens_changed(target, each) <= most)

    def _in_helpers(self, callers: Sequence[Statement]) -> list[Statement]:
        """The suspects in what these call, where that has no partner. A retranslation goes round it."""
        called = {callee_name(node) for each in callers for node in each.nodes if node.kind == "call"}
        partnered = self._situation.alignment.partners.values()
        return [
            x for x in self._situation.suspects if x.routine.name in called and x.routine not in partnered
        ]

    def _is_slip(self, statement: Statement) -> bool:
        alignment = self._situation.alignment
        return statement in alignment.link_of and is_slip(alignment, alignment.link_of[statement])


def _drops_a_condition(target: Program, patch: Attempt) -> bool:
    splices = [each for edit in patch.edits for each in edit.splices]
    old, new = (
        sum(token in _CONNECTIVES for text in texts for token in _TOKEN.findall(text))
        for texts in ((target.code[x.start : x.end] for x in splices), (x.text for x in splices))
    )
    return new < old


def _tokens_changed(target: Program, edit: Edit) -> int:
    """Those that a reviewer sees come or go in each of its splices."""
    sides = (
        (Counter(_TOKEN.findall(target.code, start, end)), Counter(_TOKEN.findall(text)))
        for start, end, text in edit.splices
    )
    return sum((old - new).total() + (new - old).total() for old, new in sides)
