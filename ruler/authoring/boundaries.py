"""Holds each spelling to its concept's reference on boundary values, and verifies each `on` of a caveat."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence

from ruler.authoring.agreement import agree, is_beyond_result, scalars_in
from ruler.authoring.batches import Batches, says_nothing
from ruler.authoring.boundary_report import BoundaryReport, Difference, difference_failure, idle_failure
from ruler.authoring.boundary_values import rows_around
from ruler.authoring.fitting import Fitting
from ruler.authoring.samples import ParsedSample
from ruler.authoring.shapes import Shape, shapes_of, spellings_of
from ruler.authoring.traits import Row
from ruler.authoring.trials import Bench, Trial, refitted, suits
from ruler.grouping import first_of_each, grouped
from ruler.rules.concepts import Concepts, Spelt
from ruler.rules.model import Concept, Definition, Parting
from ruler.running.contract import Outcome
from ruler.settings import SandboxMode, Settings
from ruler.values.comparing import to_json
from ruler.values.model import Unknown

_PROBES = (1000, 4099)
_SHORT_RESULT = 60
"""A result grows with a hole if a probe doubles its characters, and makes them more than this."""
_WITNESSES = 3
"""Spellings from which one that has an `on` may part, the reference first."""


def try_boundaries(
    definitions: Sequence[Definition],
    concepts: Concepts,
    checked: Sequence[Fitting],
    samples: Sequence[ParsedSample],
    sandbox: SandboxMode,
    strict: bool,
) -> BoundaryReport:
    """Tries the written spellings of these definitions. Mined ones are always taken with a doubt."""
    by_name = grouped((concepts.name_of(each.owner.name), each) for each in checked)
    by_rule = grouped((each.rule, each) for each in samples)
    places = {(each.file, each.offset) for each in definitions if each.support is None}
    wanted: list[Spelt] = []
    shapes: list[Shape] = []
    for rule in first_of_each(
        definitions, lambda x: concepts.name_of(x.name) if isinstance(x, Concept) else x
    ):
        spellings = spellings_of(rule, concepts)
        if own := [each for each in spellings if (each.part.file, each.part.offset) in places]:
            ran = by_name.get(concepts.name_of(rule.name), []) if isinstance(rule, Concept) else []
            shapes += shapes_of(rule, spellings, concepts, ran, by_rule.get(rule, []))
            wanted += own
    for shape in shapes:
        shape.fittings[1:] = [
            x for x in shape.fittings[1:] if (x.spelt.part.file, x.spelt.part.offset) in places
        ]
    with Batches(Settings(sandbox=sandbox)) as batches:
        return _Comparison(Bench(batches, concepts), strict).report(shapes, wanted)


class _Comparison:
    def __init__(self, bench: Bench, strict: bool) -> None:
        self._bench, self._strict = bench, strict
        self._reasons: dict[Spelt, str] = {}
        self._compared: set[Spelt] = set()
        self._values = 0

    def report(self, shapes: Sequence[Shape], wanted: Sequence[Spelt]) -> BoundaryReport:
        trials = [Trial(shape, each, each.reading or 0) for shape in shapes for each in shape.fittings]
        sound = self._bench.compiling(trials)
        self._reasons |= {x.spelt: "it does not compile with values passed in" for x in {*trials} - {*sound}}
        by_shape = grouped((each.shape, each) for each in sound)
        by_shape = {shape: own for shape, own in by_shape.items() if own[0].fitting is shape.reference}
        self._give_rows(by_shape)
        tried = [each for own in by_shape.values() for each in own if each.rows]
        self._bench.prepare((trial, *each) for trial in tried for each in trial.rows)
        differences = [each for trial in tried for each in self._differences(trial)]
        verdicts = self._partings(by_shape)
        failures = [difference_failure(own) for own in grouped((x.spelt, x) for x in differences).values()]
        failures += (idle_failure(*key) for key, parts in verdicts.items() if not parts)
        held = [each for each in wanted if each in self._compared]
        valued = {each.reference.spelt.part.name for each in shapes}
        untried = [(x, self._reason(x, x.part.name in valued)) for x in wanted if x not in self._compared]
        rules, verified = len({each.part for each in held}), sum(verdicts.values())
        return BoundaryReport(rules, len(held), self._values, verified, untried, differences, failures)

    def _give_rows(self, by_shape: Mapping[Shape, Sequence[Trial]]) -> None:
        """Of several checks with the same kinds, a spelling varies only the first that it passed."""
        seen: set[object] = set()
        for shape, (reference, *others) in by_shape.items():
            keys = {
                x: (x.spelt, self._bench.function(x), shape.signature)
                for x in others
                if self._is_held(x.spelt)
            }
            fresh = [trial for trial, key in keys.items() if key not in seen]
            rows = self._expectations(reference) if fresh else []
            for trial in fresh if rows else ():
                seen.add(keys[trial])
                trial.rows = [each for each in rows if suits(trial, *each)]

    def _reason(self, spelt: Spelt, has_values: bool) -> str:
        usual = (
            "no check suits it and another" if has_values else "no check or example gives its holes values"
        )
        return self._reasons.get(spelt, usual)

    def _is_held(self, spelt: Spelt) -> bool:
        if self._strict or all(each.unless or each.partings for each in spelt.spelling.caveats):
            return True
        self._reasons[spelt] = "its caveat names no values"
        return False

    def _expectations(self, reference: Trial) -> list[tuple[Row, Outcome]]:
        """A row that the reference refuses is outside the concept, and so is one that its caveat names."""
        shape = reference.shape
        self._bench.large[shape] = self._magnitudes(reference)
        made = map(
            shape.within_domain, rows_around(shape.check.values, shape.kinds, self._bench.large[shape])
        )
        rows = [row for each in made if each and suits(reference, row := shape.completed(each))]
        outcomes = self._bench.outcomes(reference, [(each, None) for each in rows])
        return [(row, each) for row, each in zip(rows, outcomes, strict=True) if _is_a_value(each)]

    def _magnitudes(self, reference: Trial) -> list[str]:
        """The numbers that the result is computed from: no size, no index, and none that is only stored."""
        shape = reference.shape
        names = [name for name, kind in shape.kinds.items() if kind.name == "int"]
        changes = [{}, *({name: sign * x} for name in names for sign in (1, -1) for x in _PROBES)]
        outcomes = self._bench.outcomes(reference, [(shape.completed(each), None) for each in changes])
        usual, *texts = ("" if x.failure else f"{to_json(x.returned)} {x.stdout}" for x in outcomes)
        stores = reference.spelt.pattern.statements or not all(x.is_scalar for x in shape.kinds.values())
        found = [name for name, kind in shape.kinds.items() if kind.name == "float"]
        for place, name in enumerate(names):
            one, other, *_ = own = texts[4 * place : 4 * place + 4]
            grows = max(map(len, own)) > max(_SHORT_RESULT, 2 * len(usual))
            is_stored = stores and one.replace(str(_PROBES[0]), str(_PROBES[1])) == other
            found += [name] * (one != other and not grows and not is_stored)
        return found

    def _differences(self, trial: Trial) -> Iterator[Difference]:
        outcomes, check = self._bench.outcomes(trial, trial.rows), trial.shape.check
        for (row, expected), got in zip(trial.rows, outcomes, strict=True):
            if says_nothing(got) or is_beyond_result(trial.spelt.language, expected, got, outcomes):
                continue
            self._values += 1
            self._compared |= {trial.spelt, trial.shape.reference.spelt}
            if not agree(check, expected, got):
                # An earlier call may have spoilt the memory.
                [alone] = self._bench.outcomes(trial, [(row, expected)])
                if not (says_nothing(alone) or agree(check, expected, alone)):
                    yield Difference(row, trial.spelt, alone, trial.shape.reference.spelt, expected)

    def _partings(self, by_shape: Mapping[Shape, Sequence[Trial]]) -> dict[tuple[Concept, Parting], bool]:
        """For each `on` that can be run, whether its spelling and another part there."""
        pairs: list[tuple[Parting, Row, Trial, Trial]] = []
        for shape, trials in by_shape.items():
            for trial in trials:
                for parting in _own_partings(trial.spelt):
                    if parting.values.keys() <= shape.check.values.keys():
                        row = shape.completed(parting.values)
                        others = [
                            x for x in trials if x is not trial and not _shares_caveat(x, parting, trial)
                        ][:_WITNESSES]
                        for own, other in ((refitted(trial, row), refitted(x, row)) for x in others):
                            pairs += [(parting, row, own, other)] if own and other else []
        self._bench.prepare((each, row, None) for _, row, *both in pairs for each in both)
        verdicts: dict[tuple[Concept, Parting], bool] = {}
        for parting, row, own, other in pairs:
            if not verdicts.get(key := (own.spelt.part, parting)):
                [got], [expected] = (self._bench.outcomes(each, [(row, None)]) for each in (own, other))
                if not (says_nothing(got) or says_nothing(expected)):
                    verdicts[key] = not agree(own.shape.check, expected, got, exactly=True)
        return verdicts


def _own_partings(spelt: Spelt) -> Iterator[Parting]:
    """Of a look-alike, only those of the `like` line."""
    is_look_alike = any(each.offset == spelt.spelling.code.offset for each in spelt.part.look_alikes)
    return (x for each in spelt.spelling.caveats[: 1 if is_look_alike else None] for x in each.partings)


def _shares_caveat(other: Trial, parting: Parting, trial: Trial) -> bool:
    texts = {each.text for each in trial.spelt.spelling.caveats if parting in each.partings}
    return any(each.text in texts for each in other.spelt.spelling.caveats)


def _is_a_value(outcome: Outcome) -> bool:
    return not outcome.failure and not any(
        isinstance(each, Unknown) or (isinstance(each, float) and not math.isfinite(each))
        for each in scalars_in(outcome.returned)
    )
