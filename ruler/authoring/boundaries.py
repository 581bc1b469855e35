"""Holds each spelling to its concept's reference on boundary values, and verifies each `on` of a caveat."""

from __future__ import annotations

import json
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from ruler.authoring.agreement import agree, fits, is_beyond_result, scalars_in, width_of
from ruler.authoring.batches import Batches, Function, says_nothing
from ruler.authoring.boundary_values import outline, rows_around
from ruler.authoring.fitting import READINGS, Fitting, fitting_of
from ruler.authoring.running import described
from ruler.authoring.samples import ParsedSample
from ruler.authoring.shapes import Shape, shapes_of, spellings_of
from ruler.authoring.traits import Row, excuses
from ruler.authoring.wrapping import open_function, parameters_of
from ruler.errors import RuleError
from ruler.grouping import first_of_each, grouped
from ruler.messages import counted
from ruler.rules.concepts import Concepts, Spelt
from ruler.rules.model import Concept, Definition, Parting
from ruler.running.contract import Outcome
from ruler.settings import SandboxMode
from ruler.values.comparing import to_json
from ruler.values.model import Unknown, Unordered
from ruler.values.types import INT, LONG, Type, type_of

_PROBES = (1000, 4099)
_SHORT_RESULT = 60
"""A result grows with a hole if a probe doubles its characters, and makes them more than this."""
_SHOWN = 60
_WITNESSES = 3
"""Spellings from which one that has an `on` may part, the reference first."""


class Difference(NamedTuple):
    """A spelling and its reference, with what each makes of a row."""

    row: Row
    spelt: Spelt
    got: Outcome
    reference: Spelt
    expected: Outcome


class BoundaryReport(NamedTuple):
    rules: int = 0
    spellings: int = 0
    """Those that were compared with another."""
    values: int = 0
    """The comparisons that were made."""
    partings: int = 0
    """The `on`s that were verified."""
    untried: Sequence[tuple[Spelt, str]] = ()
    """The other spellings, each with the reason."""
    differences: Sequence[Difference] = ()
    failures: Sequence[RuleError] = ()

    def in_words(self) -> str:
        tried = f"{counted(self.values, 'boundary value')} on {counted(self.spellings, 'spelling')}"
        return tried + f", {len(self.untried):,} not tried" * bool(self.untried)

    def to_json(self) -> dict[str, Any]:
        untried = [
            {"rule": x.part.name, "language": x.language.name, "spelling": x.spelling.code.text, "why": why}
            for x, why in self.untried
        ]
        counts = {name: getattr(self, name) for name in ("rules", "spellings", "values", "partings")}
        return counts | {"untried": untried}


@dataclass(eq=False)
class _Trial:
    """One spelling on the rows of one shape."""

    shape: Shape
    fitting: Fitting
    reading: int
    rows: list[tuple[Row, Outcome]] = field(default_factory=list)
    """Each with the reference's outcome."""

    @property
    def spelt(self) -> Spelt:
        return self.fitting.spelt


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
    with Batches(sandbox) as batches:
        return _Comparison(batches, concepts, strict).report(shapes, wanted)


class _Comparison:
    def __init__(self, batches: Batches, concepts: Concepts, strict: bool) -> None:
        self._batches, self._concepts, self._strict = batches, concepts, strict
        self._functions: dict[tuple[Fitting, int, frozenset[str]], Function] = {}
        self._large: dict[Shape, list[str]] = {}
        """The holes that get large numbers."""
        self._reasons: dict[Spelt, str] = {}
        self._compared: set[Spelt] = set()
        self._values = 0

    def report(self, shapes: Sequence[Shape], wanted: Sequence[Spelt]) -> BoundaryReport:
        trials = [_Trial(shape, each, each.reading or 0) for shape in shapes for each in shape.fittings]
        trials = self._compiling(trials)
        by_shape = grouped((each.shape, each) for each in trials)
        by_shape = {shape: own for shape, own in by_shape.items() if own[0].fitting is shape.reference}
        seen: set[object] = set()
        for shape, (reference, *others) in by_shape.items():
            keys = {
                x: (x.spelt, self._function(x), shape.signature) for x in others if self._is_held(x.spelt)
            }
            fresh = [trial for trial, key in keys.items() if key not in seen]
            rows = self._expectations(reference) if fresh else []
            for trial in fresh if rows else ():
                seen.add(keys[trial])
                trial.rows = [each for each in rows if _suits(trial, *each)]
        tried = [each for own in by_shape.values() for each in own if each.rows]
        self._batches.build(self._function(x, row, outcome) for x in tried for row, outcome in x.rows)
        differences = [each for trial in tried for each in self._differences(trial)]
        verdicts = self._partings(by_shape)
        failures = [_failure(own) for own in grouped((x.spelt, x) for x in differences).values()]
        failures += (_idle(*key) for key, parts in verdicts.items() if not parts)
        held = [each for each in wanted if each in self._compared]
        valued = {each.reference.spelt.part.name for each in shapes}
        untried = [(x, self._reason(x, x.part.name in valued)) for x in wanted if x not in self._compared]
        rules, verified = len({each.part for each in held}), sum(verdicts.values())
        return BoundaryReport(rules, len(held), self._values, verified, untried, differences, failures)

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

    def _compiling(self, trials: Sequence[_Trial]) -> list[_Trial]:
        """Those that compile: in the reading that passed their check, or else in the first that does."""
        waiting = list(trials)
        for reading in range(1, READINGS + 1):
            self._batches.build(map(self._function, waiting))
            failed = (x for x in waiting if not self._batches.compiles(self._function(x)))
            waiting = [x for x in failed if x.fitting.reading is None and reading < READINGS]
            for each in waiting:
                each.reading = reading
        sound = [each for each in trials if self._batches.compiles(self._function(each))]
        self._reasons |= {x.spelt: "it does not compile with values passed in" for x in {*trials} - {*sound}}
        return sound

    def _function(self, trial: _Trial, row: Row | None = None, expected: Outcome | None = None) -> Function:
        """Where a value or the result needs more than 32 bits, it is held in 64."""
        wide = {name for name, value in (row or {}).items() if width_of(value) > INT.bits}
        if wide or (expected and width_of(expected.returned) > INT.bits):
            wide |= {name for name, kind in trial.shape.kinds.items() if not kind.is_scalar}
            wide |= {*self._large.get(trial.shape, ()), *trial.shape.check.leaves}
            wide |= trial.fitting.kinds.keys() - parameters_of(trial.fitting)
        key = (trial.fitting, trial.reading, frozenset(wide))
        if key not in self._functions:
            kinds = {
                x: _in_bits(kind, x in wide) for x, kind in trial.fitting.kinds_in(trial.reading).items()
            }
            code = open_function(trial.fitting, trial.reading, kinds, self._concepts.helpers_of(trial.spelt))
            self._functions[key] = Function(trial.spelt.language, code)
        return self._functions[key]

    def _outcomes(self, trial: _Trial, rows: Sequence[tuple[Row, Outcome | None]]) -> list[Outcome]:
        functions, names = [self._function(trial, *each) for each in rows], parameters_of(trial.fitting)
        self._batches.build(functions)
        found: dict[int, Outcome] = {}
        samples = trial.spelt.language.samples
        for function, places in grouped(zip(functions, range(len(rows)), strict=True)).items():
            arguments = [[samples.argument(rows[place][0][name]) for name in names] for place in places]
            found |= zip(places, self._batches.call(function, arguments), strict=True)
        return [found[place] for place in range(len(rows))]

    def _expectations(self, reference: _Trial) -> list[tuple[Row, Outcome]]:
        """A row that the reference refuses is outside the concept, and so is one that its caveat names."""
        shape = reference.shape
        self._large[shape] = self._magnitudes(reference)
        made = map(shape.within_domain, rows_around(shape.check.values, shape.kinds, self._large[shape]))
        rows = [row for each in made if each and _suits(reference, row := shape.completed(each))]
        outcomes = self._outcomes(reference, [(each, None) for each in rows])
        return [(row, each) for row, each in zip(rows, outcomes, strict=True) if _is_a_value(each)]

    def _magnitudes(self, reference: _Trial) -> list[str]:
        """The numbers that the result is computed from: no size, no index, and none that is only stored."""
        shape = reference.shape
        names = [name for name, kind in shape.kinds.items() if kind.name == "int"]
        changes = [{}, *({name: sign * x} for name in names for sign in (1, -1) for x in _PROBES)]
        outcomes = self._outcomes(reference, [(shape.completed(each), None) for each in changes])
        usual, *texts = ("" if x.failure else f"{to_json(x.returned)} {x.stdout}" for x in outcomes)
        stores = reference.spelt.pattern.statements or not all(x.is_scalar for x in shape.kinds.values())
        found = [name for name, kind in shape.kinds.items() if kind.name == "float"]
        for place, name in enumerate(names):
            one, other, *_ = own = texts[4 * place : 4 * place + 4]
            grows = max(map(len, own)) > max(_SHORT_RESULT, 2 * len(usual))
            is_stored = stores and one.replace(*map(str, _PROBES)) == other
            found += [name] * (one != other and not grows and not is_stored)
        return found

    def _differences(self, trial: _Trial) -> Iterator[Difference]:
        outcomes, check = self._outcomes(trial, trial.rows), trial.shape.check
        for (row, expected), got in zip(trial.rows, outcomes, strict=True):
            if says_nothing(got) or is_beyond_result(trial.spelt.language, expected, got, outcomes):
                continue
            self._values += 1
            self._compared |= {trial.spelt, trial.shape.reference.spelt}
            if not agree(check, expected, got):
                [got] = self._outcomes(
                    trial, [(row, expected)]
                )  # An earlier call may have spoilt the memory.
                if not (says_nothing(got) or agree(check, expected, got)):
                    yield Difference(row, trial.spelt, got, trial.shape.reference.spelt, expected)

    def _partings(self, by_shape: Mapping[Shape, Sequence[_Trial]]) -> dict[tuple[Concept, Parting], bool]:
        """For each `on` that can be run, whether its spelling and another part there."""
        pairs: list[tuple[Parting, Row, _Trial, _Trial]] = []
        for shape, trials in by_shape.items():
            for trial in trials:
                for parting in _own_partings(trial.spelt):
                    if parting.values.keys() <= shape.check.values.keys():
                        row = shape.completed(parting.values)
                        others = [
                            x for x in trials if x is not trial and not _shares_caveat(x, parting, trial)
                        ][:_WITNESSES]
                        for own, other in ((_refitted(trial, row), _refitted(x, row)) for x in others):
                            pairs += [(parting, row, own, other)] if own and other else []
        self._batches.build(self._function(each, row) for _, row, *both in pairs for each in both)
        verdicts: dict[tuple[Concept, Parting], bool] = {}
        for parting, row, own, other in pairs:
            if not verdicts.get(key := (own.spelt.part, parting)):
                [got], [expected] = (self._outcomes(each, [(row, None)]) for each in (own, other))
                if not (says_nothing(got) or says_nothing(expected)):
                    verdicts[key] = not agree(own.shape.check, expected, got, exactly=True)
        return verdicts


def _own_partings(spelt: Spelt) -> Iterator[Parting]:
    """Of a look-alike, only those of the `like` line."""
    is_look_alike = any(each.offset == spelt.spelling.code.offset for each in spelt.part.look_alikes)
    return (x for each in spelt.spelling.caveats[: 1 if is_look_alike else None] for x in each.partings)


def _shares_caveat(other: _Trial, parting: Parting, trial: _Trial) -> bool:
    texts = {each.text for each in trial.spelt.spelling.caveats if parting in each.partings}
    return any(each.text in texts for each in other.spelt.spelling.caveats)


def _refitted(trial: _Trial, row: Row) -> _Trial | None:
    """For values that may be of other kinds than the check's."""
    check = trial.shape.check
    if all(_is_of_kind(value, type_of(check.values[name])) for name, value in row.items()):
        return trial
    fitting = fitting_of(trial.fitting.owner, replace(check, values=dict(row)), trial.spelt)
    return fitting and _Trial(trial.shape, fitting, trial.reading)


def _is_of_kind(value: object, kind: Type | None) -> bool:
    names = zip(outline(type_of(value)), outline(kind), strict=False)
    return all(
        own == wanted or (own, wanted) in (("char", "string"), ("int", "float")) for own, wanted in names
    )


def _in_bits(kind: Type, is_wide: bool) -> Type:
    is_plain_integer = kind.scalar and kind.scalar.name == "int" and not kind.scalar.variant
    return kind.holding(LONG if is_wide else INT) if is_plain_integer else kind


def _suits(trial: _Trial, row: Row, expected: Outcome | None = None) -> bool:
    """Whether the language can hold the values, and no guard excludes them."""
    spelling, language = trial.spelt.spelling, trial.spelt.language
    signed = (row.get(x.hole.lstrip("$")) for x in spelling.when if x.choices == ("nonnegative",))
    if any(isinstance(each, int | float) and each < 0 for each in signed):
        return False
    heaps = (
        row.get(name) for name, kind in trial.fitting.kinds_in(trial.reading).items() if kind.name == "heap"
    )
    if any(each and list(each) != sorted(each) for each in heaps):
        return False  # Only a sorted list is a heap in every language.
    is_held = fits(language, [*row.values(), expected and expected.returned])
    return is_held and not any(excuses(each, row, trial.shape.check.values) for each in spelling.caveats)


def _is_a_value(outcome: Outcome) -> bool:
    return not outcome.failure and not any(
        isinstance(each, Unknown) or (isinstance(each, float) and not math.isfinite(each))
        for each in scalars_in(outcome.returned)
    )


def bindings(row: Row) -> str:
    """As a check writes them."""
    return ", ".join(
        f"{name} = {'set ' * isinstance(value, Unordered)}{json.dumps(value, ensure_ascii=False)}"
        for name, value in row.items()
        if type_of(value)
    )


def _failure(differences: Sequence[Difference]) -> RuleError:
    (row, spelt, got, reference, expected), more = differences[0], len(differences) - 1
    ours, theirs = (" ".join(each.spelling.code.text.split())[:_SHOWN] for each in (spelt, reference))
    cause = (
        f"rule {spelt.part.name}: on {bindings(row)}, `{ours}` in {described(spelt.language, got)},"
        f" but `{theirs}` in {described(reference.language, expected)}"
    ) + f" (and {counted(more, 'more value')})" * bool(more)
    hint = "mend the spelling, give it a `when`, or name such a value in a caveat after `on`"
    return spelt.part.error(cause, spelt.spelling.code.offset, hint)


def _idle(part: Concept, parting: Parting) -> RuleError:
    cause = f"rule {part.name}: the spellings do not part on {bindings(parting.values)}"
    return part.error(cause, parting.offset, "name values on which they differ")
