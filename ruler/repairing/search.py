"""The one search: it tries, ranks and verifies what the strategies propose, round by round."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import pairwise

from ruler.checking.oracle import PATIENT_SECONDS, Check
from ruler.checking.suite import is_ordinary
from ruler.errors import InputError, LimitError
from ruler.repairing import combining, effort
from ruler.repairing.edits import Edit, Edits, compose
from ruler.repairing.nearness import gain_of, nearest_first, touched_by
from ruler.repairing.strategies import STRATEGIES
from ruler.repairing.strategy import Basis, Candidate, Situation
from ruler.repairing.verifier import Attempt, Verifier
from ruler.running.contract import CHECKED_SLACK, UNMADE
from ruler.syntax.program import Span

NEAREST_SHARE = 0.5
"""Of the effort, for `Search.try_nearest`."""

_POLISHING_ROUNDS = 2
"""Spent on the further inputs, once the tests pass."""
_WAVE = 160
"""Combined patches in one build."""
_SINGLES = (0, 24, 80, 240, 480)
"""Where each build of single candidates begins, and the last ends. The likeliest wait for few others."""
_FEW_SINGLES = (0, 3, 10, 26, 60, 120)
"""The same for single edits of the suspects."""
_NEAREST_SUSPECTS = 10
_FINALISTS = 6
_LOST_WORD = 4
"""What it adds to the size of a patch to drop a word of the target's, such as `getUTCDay` for `getDay`."""
_FOLLOWED = 2
"""Attempts of a round, among those that pass more tests, from which a later round may start."""
_TELLING_SHARE = 0.75
"""Of the further inputs, that an edit must pass to tell where the fault is. A repair by guess needs all."""


@dataclass(frozen=True)
class _Stage:
    """The part of the search that is given to the strategies of one basis."""

    basis: Basis
    rounds: int
    effort_share: float
    """What may have been spent by its end."""
    combines: bool = False
    is_blind: bool = False
    """Only running speaks for its patches. More is asked of them, and none is kept as a partial one."""


_REASONS = _Stage("reason", rounds=7, effort_share=0.65, combines=True)
_DIRECT = _Stage("reason", rounds=1, effort_share=_REASONS.effort_share, combines=True)
_GUESSES = _Stage("guess", rounds=1, effort_share=1, is_blind=True)
_NEAREST = _Stage("reason", rounds=1, effort_share=NEAREST_SHARE, is_blind=True)
_MODEL = _Stage("model", rounds=3, effort_share=1.25)


class Search:
    """`situation_of` locates the fault in an attempt, and `is_unfit` refuses one that passes as a patch."""

    def __init__(
        self,
        verifier: Verifier,
        meter: effort.Effort,
        tests: Sequence[Check],
        make_further: Callable[[], list[Check]],
        make_attacks: Callable[[], list[Check]],
        situation_of: Callable[[Attempt], Situation],
        is_unfit: Callable[[Attempt], bool],
    ) -> None:
        self._verifier, self._meter, self._tests, self._is_unfit = verifier, meter, tests, is_unfit
        self._make_further, self._make_attacks, self._situation_of = make_further, make_attacks, situation_of
        self._cost = effort.of_candidate(verifier.target)
        self._seen = {verifier.target.code}
        self._situations: dict[Attempt, Situation] = {}
        self._footing = verifier.attempt(())
        """The target as given, with the direct edits that got it further. Guesses start from it."""
        self._nearest_from: Attempt | None = None
        self._is_for_patch = False
        """Otherwise it only seeks where the fault is, and types do not matter."""
        self._share = 1.0
        """Of the ordinary further inputs, that a patch without a reason must pass."""
        self.best: Attempt | None = None
        """The one that fared best, whether or not it is a repair."""
        self.winner: Attempt | None = None
        self.best_guess: Attempt | None = None
        """Of those that pass the tests, and more further inputs than the target as given."""

    @cached_property
    def further(self) -> list[Check]:
        """Generated inputs beyond the tests."""
        return self._make_further()

    @cached_property
    def attacks(self) -> list[Check]:
        """Inputs at limits and edges. They may break a precondition, so they only rank the repairs."""
        return self._make_attacks()

    def run(self, given: Attempt, situation: Situation, is_vouched: bool) -> None:
        """`is_vouched` says that many tests pass through several statements which no rule derives.

        Those are probably right, so single edits of the suspects then come before mending them all.
        """
        self._situations[given], self._footing = situation, given
        self._nearest_from, self._is_for_patch = given if is_vouched else None, True
        self._explore(_REASONS, given)
        is_settled = self.winner and (
            self.winner is self._footing or not self._verifier.may_hide_a_slip(self.winner)
        )
        if not self._footing.errors and not is_settled:
            self._explore(_GUESSES, self._footing)
        self._ask_model(given, situation)

    def try_nearest(self, given: Attempt, situation: Situation) -> None:
        """Tries only single edits of the suspects, with a reason or without."""
        self._situations[given], self._footing, self._share = situation, given, _TELLING_SHARE
        self._explore(_NEAREST, given)

    def _ask_model(self, given: Attempt, situation: Situation) -> None:
        if not self.winner and situation.translator:
            self._meter.restart_clock()
            is_ahead = self.best and len(self.best.passed) > len(given.passed)
            self._explore(_MODEL, self.best if self.best and is_ahead else given)

    def _explore(self, stage: _Stage, start: Attempt) -> None:
        """Each round starts from the most promising attempt so far, and so backtracks from dead ends."""
        frontier, polishing = [start], 0
        for _ in range(stage.rounds):
            if not frontier or polishing == _POLISHING_ROUNDS or not self._meter.left(stage.effort_share):
                return
            base, earlier = frontier.pop(), self.winner
            frontier = sorted(frontier + self._round(stage, base), key=lambda each: len(each.passed))
            if self.winner:
                polishing = _POLISHING_ROUNDS if self.winner is earlier else polishing + bool(earlier)
                frontier = [self.winner] if self.winner.failed else []

    def _round(self, stage: _Stage, base: Attempt) -> list[Attempt]:
        """Gives the attempts that are worth a later round, the most promising last."""
        if base not in self._situations:
            self._meter.spent += effort.DIAGNOSIS
            self._situations[base] = self._situation_of(base)
        if stage is _REASONS and (ahead := self._try_direct(base)) is not None:
            return ahead
        if stage is _REASONS and base is self._nearest_from:
            self._nearest_from = None
            self._explore(_NEAREST, base)
            if self.winner:
                return []
        tried: list[Attempt] = []
        polished = self.winner
        for wave in self._waves(stage, self._situations[base]):
            earlier = self.winner
            tried += self._try(stage, base, wave)
            # A guess, or a repair that is being polished, may yet give way to one that fails nothing.
            is_open = (stage.is_blind or base is polished) and self.winner and self.winner.failed
            if self.winner and self.winner is not earlier and not is_open:
                return []
            if not self._meter.left(stage.effort_share):
                return []
        if polished and self.winner is not polished:
            return []
        built = (each for each in tried if not each.errors)
        ahead = sorted(
            (each for each in built if base.errors or len(each.passed) > len(base.passed)), key=self._merit
        )
        # To mend what the rules find wrong is progress, even if a second fault keeps more tests from passing.
        level = [each for each in tried[:2] if stage.combines and each not in ahead[-_FOLLOWED:]]
        return sorted(level, key=lambda each: (not each.errors, each is tried[0])) + ahead[-_FOLLOWED:]

    def _try_direct(self, base: Attempt) -> list[Attempt] | None:
        """None where the rules should go on from the base. Otherwise that is left for a later round."""
        candidates = sorted(
            _candidates("reason", self._situations[base], direct=True), key=lambda each: each.cost
        )
        earlier, tried = self.winner, self._try(_DIRECT, base, (each.edits for each in candidates))
        best = (
            self.winner
            if self.winner is not earlier
            else max(tried, key=lambda each: each.progress, default=None)
        )
        if (
            best is None
            or best.broken_by
            or (best is not self.winner and (earlier or best.progress <= base.progress))
        ):
            return None
        self._footing = best if base is self._footing else self._footing
        return [best] if base.errors else [base, best]

    def _waves(self, stage: _Stage, situation: Situation) -> Iterator[Iterable[Edits]]:
        if stage.combines:
            yield from combining.waves(situation, partial(_candidates, stage.basis))
            return
        situation = replace(
            situation, focus=situation.suspects[:_NEAREST_SUSPECTS] if stage is _NEAREST else ()
        )
        singles = sorted(_candidates(stage.basis, situation), key=lambda each: each.cost)
        if stage is _NEAREST:
            singles = nearest_first([*singles, *_candidates("guess", situation)], situation)
        if stage is _MODEL:  # Waiting for the model is not searching.
            self._meter.restart_clock()
        for start, end in pairwise(_FEW_SINGLES if stage is _NEAREST else _SINGLES):
            if singles[start:end]:
                yield (each.edits for each in singles[start:end])

    def _try(self, stage: _Stage, base: Attempt, wave: Iterable[Edits]) -> list[Attempt]:
        """Runs the new ones among the patches, whose edits apply to the base's text."""
        verifier, attempts = self._verifier, self._attempts(stage, base, wave)
        if not attempts:
            return []
        # Where no partial patch is kept, one failed test is enough, and the smallest is the cheapest.
        sieve = sorted(base.failed, key=lambda check: check.size)[:1] if stage.is_blind else []
        enough = 1 if stage.is_blind or stage is _DIRECT else _FINALISTS // 2
        # A target that crashed has not shown how long it needs.
        is_patient = stage is _DIRECT and verifier.oracle.is_slower and not (base.passed or base.timed_out)
        least = PATIENT_SECONDS * (is_patient and verifier.oracle.selection.is_program)
        passing: list[Attempt] = []
        unfit: list[Attempt] = []
        with verifier.built(attempts) as build:
            for variant, attempt in sorted(
                enumerate(attempts), key=lambda each: (each[1].has_caveat, stage.combines * each[1].bulk)
            ):
                if self._meter.is_late() or sum(not each.failed for each in passing) >= enough:
                    break
                if all(
                    verifier.run(build, variant, attempt, group, least=least)
                    for group in (sieve, self._tests)
                ):
                    verifier.run(build, variant, attempt, self.further)
                    verifier.attack(build, variant, attempt, self.attacks)
                    if self._strays(stage, attempt) or self._is_switched_off(stage, attempt):
                        unfit.append(attempt)
                    else:
                        passing.append(attempt)
                self._meter.spent += effort.TIMEOUT * attempt.timed_out
        attempts = [each for each in attempts if each not in unfit]
        if stage.is_blind:
            passing = [each for each in passing if self._improves_further(each)]
            self.best_guess = max([*filter(None, [self.best_guess]), *passing], key=self._merit, default=None)
            passing = [each for each in passing if self._passes_enough_further(each)]
        else:
            self.best = max([*attempts, *filter(None, [self.best])], key=self._merit, default=None)
        self._confirm(sorted(passing, key=self._merit, reverse=True)[:_FINALISTS])
        return attempts

    def _strays(self, stage: _Stage, attempt: Attempt) -> bool:
        """A guess that leads a statement away from its source, where a repair in hand does as well."""
        winner, verifier = self.winner, self._verifier
        if not (stage is _GUESSES and winner and attempt.passed <= winner.passed):
            return False
        ours, theirs = (touched_by(verifier.target, each.edits) for each in (attempt, winner))
        shared = [each for each in ours if each in theirs]
        ours_won, theirs_won = (gain_of(verifier.alignment, x.edits, shared) for x in (attempt, winner))
        return ours_won < 0 <= theirs_won

    def _is_switched_off(self, stage: _Stage, attempt: Attempt) -> bool:
        """That takes a trace, so it is asked only of one that could be the patch."""
        is_eligible = self._is_for_patch and (not stage.is_blind or self._passes_enough_further(attempt))
        return is_eligible and self._is_unfit(attempt)

    def _attempts(self, stage: _Stage, base: Attempt, wave: Iterable[Edits]) -> list[Attempt]:
        verifier, most = self._verifier, self._meter.left(stage.effort_share) // self._cost
        attempts: list[Attempt] = []
        for edits in filter(None, wave):
            if len(attempts) >= (min(most, _WAVE) if stage.combines else most):
                break
            try:
                attempt = verifier.attempt(compose(verifier.target.code, base.complete, edits))
            except (InputError, LimitError):
                continue
            if attempt.code not in self._seen and not verifier.is_rewrite(attempt):
                self._seen.add(attempt.code)
                self._meter.tried.update({edit.strategy for edit in edits})
                attempts.append(attempt)
        self._meter.spent += self._cost * len(attempts)
        return attempts

    @cached_property
    def _unchanged(self) -> Attempt:
        """The target without a guess, on the further inputs."""
        unchanged = self._verifier.attempt(self._footing.edits)
        with self._verifier.built([unchanged]) as build:
            self._verifier.run(build, 0, unchanged, self.further)
        return unchanged

    def _improves_further(self, attempt: Attempt) -> bool:
        passed = len(attempt.passed) - len(self._tests)
        return passed == len(self.further) or passed > len(self._unchanged.passed)

    def _passes_enough_further(self, attempt: Attempt) -> bool:
        ordinary = [each for each in self.further if self._is_ordinary(each, attempt)]
        return len(attempt.passed.intersection(ordinary)) >= self._share * len(ordinary)

    def _is_ordinary(self, check: Check, attempt: Attempt) -> bool:
        """Not one that is extreme, nor one that the target cannot take."""
        got = attempt.failed.get(check)
        return not (got and got.failure in UNMADE) and is_ordinary(check)

    def is_refuted(self, attempt: Attempt) -> bool:
        """Whether it fails an ordinary further input.

        That of a whole program may break the rules of its input, and so counts only if the target passed it.
        """
        failed = [x for x in self.further if x in attempt.failed and self._is_ordinary(x, attempt)]
        wrong = [each for each in failed if attempt.failed[each].failure not in ("skipped", "timeout")]
        return any(each.test.args is not None or each in self._unchanged.passed for each in wrong)

    def _confirm(self, finalists: Sequence[Attempt]) -> None:
        """A checked build shows those that pass by luck. A winner gives way to one that does better."""
        finalists = [each for each in finalists if self._could_win(each)]
        if not finalists or not self._verifier.oracle.target.runner.HAS_CHECKS:
            typed = (x for x in finalists if not self._is_for_patch or self._verifier.with_types(x))
            self.winner = next(typed, self.winner)
            return
        with self._verifier.built(finalists, checked=True) as build:
            for variant, attempt in enumerate(finalists):
                run = partial(self._verifier.run, build, variant, attempt, slack=CHECKED_SLACK)
                if self._could_win(attempt) and run(self._tests):
                    run([each for each in self.further if each in attempt.passed])
                    self.winner = attempt if self._could_win(attempt) else self.winner

    def _could_win(self, attempt: Attempt) -> bool:
        return not self.winner or self._merit(attempt) > self._merit(self.winner)

    def _withstood(self, attempt: Attempt) -> int:
        """A wider type always withstands more attacks, so it gets no credit for them."""
        if attempt.broken_by is None or any(
            STRATEGIES[edit.strategy].changes_width for edit in attempt.edits
        ):
            return 0
        return len(self.attacks) - len(attempt.broken_by)

    def _merit(self, attempt: Attempt) -> tuple[int, ...]:
        passed = attempt.passed
        is_repair = passed.issuperset(self._tests)
        in_edition = not is_repair or not self._verifier.needs_newer_edition(attempt)
        return (
            not attempt.errors,
            len(passed.intersection(self._tests)),
            len(passed),
            self._withstood(attempt) if is_repair else 0,
            not (is_repair and attempt.has_caveat),
            in_edition,
            -attempt.bulk - _LOST_WORD * self._verifier.words_lost(attempt),
        )


def _candidates(basis: Basis, situation: Situation, direct: bool = False) -> list[Candidate]:
    """Each edit is marked with the strategy that proposed it."""
    scope = situation.structure.scope
    around = {each for routine in scope for each in routine.scopes()}
    outside = [each.span for each in situation.target.routines[1:] if each not in around]
    kept = _kept_spots(situation)
    return [
        replace(candidate, edits=tuple(replace(edit, strategy=name) for edit in candidate.edits))
        for name, strategy in STRATEGIES.items()
        if (strategy.basis, strategy.is_direct) == (basis, direct)
        for candidate in strategy.propose(situation)
        if direct or not any(_is_within(each, outside) for each in candidate.edits)
        if not any(
            _loses(each, spot, situation.target.text(spot)) for spot in kept for each in candidate.edits
        )
    ]


def _kept_spots(situation: Situation) -> list[Span]:
    """What the grammar did not read is no reason for an edit, unless the run or the compiler points at it."""
    blamed = [each.head for each in situation.suspects[:1]]
    return [
        Span(spot.start, spot.end)
        for spot in situation.target.spots
        if spot.is_valid
        or (not situation.errors and "\n" not in situation.target.code[spot.start : spot.end])
        if not any(start <= spot.start <= end for start, end in blamed)
    ]


def _loses(edit: Edit, spot: Span, text: str) -> bool:
    is_touched = any(each.start < spot.end and spot.start < each.end for each in edit.splices)
    return is_touched and not any(text in each.text for each in edit.splices)


def _is_within(edit: Edit, spans: Sequence[Span]) -> bool:
    return all(any(start < splice.start < end for start, end in spans) for splice in edit.splices)
