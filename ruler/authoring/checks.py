"""Runs a concept's `check` lines on each of its spellings that their values suit."""

from __future__ import annotations

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from ruler.authoring.fitting import READINGS, Fitting, fitting_of
from ruler.authoring.running import SampleCall, badness, described, run_calls
from ruler.authoring.traits import excuses
from ruler.authoring.wrapping import check_call
from ruler.errors import Place, RuleError
from ruler.grouping import grouped
from ruler.rules.concepts import Concepts, Spelt
from ruler.rules.model import CheckLine, Concept
from ruler.running.contract import Outcome
from ruler.settings import SandboxMode
from ruler.values.comparing import same, to_json
from ruler.values.model import Unknown

_EXACTNESS = 1e-9


def check_failures(
    checked: Sequence[Concept], concepts: Concepts, sandbox: SandboxMode
) -> Iterator[RuleError]:
    return iter(run_checks(checked, concepts, sandbox)[1])


def run_checks(
    checked: Sequence[Concept], concepts: Concepts, sandbox: SandboxMode
) -> tuple[list[Fitting], list[RuleError]]:
    """A spelling must pass every check that suits it; one with a caveat, at least one.

    A spelling that is not itself under test has passed those of its own file.
    """
    runs: list[Fitting] = []
    failures: list[RuleError] = []
    for name in dict.fromkeys(concepts.name_of(each.name) for each in checked):
        for owner in concepts.parts[name]:
            spellings = [
                each for each in concepts.spellings(name) if owner in checked or each.part in checked
            ]
            found = [
                run for check in owner.checks for each in spellings if (run := fitting_of(owner, check, each))
            ]
            failures += _unchecked(owner, spellings, found) if owner.checks and owner in checked else ()
            runs += found
    outcomes: dict[SampleCall, Outcome] = {}
    tried: defaultdict[Fitting, list[Outcome]] = defaultdict(list)
    for reading in range(READINGS):
        waiting = (run for run in runs if run.reading is None)
        calls = {run: check_call(run, reading, concepts.helpers_of(run.spelt)) for run in waiting}
        outcomes |= run_calls([call for call in calls.values() if call not in outcomes], sandbox)
        for run, call in calls.items():
            tried[run].append(outcomes[call])
            run.reading = reading if _is_expected(run.check, outcomes[call]) else None
    for spelt, own in grouped((run.spelt, run) for run in runs).items():
        failed = [run for run in own if run.reading is None and not _is_excused(run)]
        has_passed = spelt.part not in checked or any(run.reading is not None for run in own)
        if failed and not (spelt.spelling.caveat and has_passed):
            failures.append(_failure(failed[0], min(tried[failed[0]], key=badness)))
    return runs, failures


def _is_excused(run: Fitting) -> bool:
    usual = run.check.values | {
        x: value for x, value in run.owner.checks[0].values.items() if x in run.check.values
    }
    return any(excuses(each, run.check.values, usual) for each in run.spelt.spelling.rare)


def is_checked(part: Concept, concepts: Concepts) -> bool:
    """Whether some check of its concept suits one of a part's spellings."""
    checks = [
        (owner, check) for owner in concepts.parts[concepts.name_of(part.name)] for check in owner.checks
    ]
    own = (each for each in concepts.spellings(part.name) if each.part is part)
    return any(fitting_of(owner, check, each) for each in own for owner, check in checks)


def _unchecked(owner: Concept, spellings: Sequence[Spelt], runs: Sequence[Fitting]) -> Iterator[RuleError]:
    """A check that suits no spelling could not fail, and a language that none suits would go untested."""
    hint = "give each hole a value of a kind that the spelling's `when` allows"
    for check in owner.checks:
        if all(run.check is not check for run in runs):
            yield owner.error(f"concept {owner.name}: this check suits no spelling", check.offset, hint)
    for language in dict.fromkeys(each.language for each in spellings if each.part is owner):
        if runs and all(run.spelt.language is not language for run in runs):
            cause = f"concept {owner.name}: no check suits a {language.title} spelling"
            yield owner.error(cause, owner.checks[0].offset, hint)


def _failure(run: Fitting, outcome: Outcome) -> RuleError:
    spelt, check = run.spelt, run.check
    wanted = [json.dumps(to_json(each), ensure_ascii=False) for each in _results(check)]
    wanted += [f"the words {check.prints!r}"] if check.prints is not None else []
    place = Place.at(run.owner.file.path, run.owner.file.text, check.offset)
    cause = (
        f"concept {spelt.part.name}: {described(spelt.language, outcome)},"
        f" but the check at {place.path}:{place.line} wants {' and '.join(wanted)}"
    )
    return spelt.part.error(
        cause, spelt.spelling.code.offset, "mend the spelling, or give it a `when` or a `caveat`"
    )


def _results(check: CheckLine) -> list[Any]:
    return [*check.gives, *check.leaves.values()]


def _is_expected(check: CheckLine, outcome: Outcome) -> bool:
    if outcome.failure or (check.prints is not None and outcome.stdout.split() != check.prints.split()):
        return False
    wanted = _results(check)
    if len(wanted) == 1 and isinstance(wanted[0], float) and isinstance(outcome.returned, int | float):
        return abs(outcome.returned - wanted[0]) <= _EXACTNESS * max(1, abs(wanted[0]))
    if len(wanted) == 1 and isinstance(wanted[0], bool):  # Any true or false value will do.
        return not isinstance(outcome.returned, Unknown) and bool(outcome.returned) == wanted[0]
    return not wanted or same(wanted[0] if len(wanted) == 1 else wanted, outcome.returned)
