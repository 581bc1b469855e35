"""One spelling on the values of one shape: which of them suit it, and how it is built and called."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from ruler.authoring.agreement import fits, width_of
from ruler.authoring.batches import Batches, Function
from ruler.authoring.boundary_values import outline
from ruler.authoring.fitting import READINGS, Fitting, fitting_of
from ruler.authoring.shapes import Shape
from ruler.authoring.traits import Row, excuses
from ruler.authoring.wrapping import open_function, parameters_of
from ruler.grouping import grouped
from ruler.rules.concepts import Concepts, Spelt
from ruler.running.contract import Outcome
from ruler.values.model import Unordered
from ruler.values.types import INT, LONG, Type, type_of


@dataclass(eq=False)
class Trial:
    """One spelling on the rows of one shape."""

    shape: Shape
    fitting: Fitting
    reading: int
    rows: list[tuple[Row, Outcome]] = field(default_factory=list)
    """Each with the reference's outcome."""

    @property
    def spelt(self) -> Spelt:
        return self.fitting.spelt


class Bench:
    """Runs trials, each as a function of its holes."""

    def __init__(self, batches: Batches, concepts: Concepts) -> None:
        self._batches, self._concepts = batches, concepts
        self._functions: dict[tuple[Fitting, int, frozenset[str]], Function] = {}
        self.large: dict[Shape, list[str]] = {}
        """The holes that get large numbers."""

    def prepare(self, runs: Iterable[tuple[Trial, Row, Outcome | None]]) -> None:
        """Builds at once all that `outcomes` will need for these."""
        self._batches.build(self.function(*each) for each in runs)

    def compiling(self, trials: Sequence[Trial]) -> list[Trial]:
        """Those that compile: in the reading that passed their check, or else in the first that does."""
        waiting = list(trials)
        for reading in range(1, READINGS + 1):
            self._batches.build(map(self.function, waiting))
            failed = (x for x in waiting if not self._batches.compiles(self.function(x)))
            waiting = [x for x in failed if x.fitting.reading is None and reading < READINGS]
            for each in waiting:
                each.reading = reading
        return [each for each in trials if self._batches.compiles(self.function(each))]

    def function(self, trial: Trial, row: Row | None = None, expected: Outcome | None = None) -> Function:
        """Where a value or the result needs more than 32 bits, it is held in 64."""
        wide = {name for name, value in (row or {}).items() if width_of(value) > INT.bits}
        if wide or (expected and width_of(expected.returned) > INT.bits):
            wide |= {name for name, kind in trial.shape.kinds.items() if not kind.is_scalar}
            wide |= {*self.large.get(trial.shape, ()), *trial.shape.check.leaves}
            wide |= trial.fitting.kinds.keys() - parameters_of(trial.fitting)
        key = (trial.fitting, trial.reading, frozenset(wide))
        if key not in self._functions:
            kinds = {
                x: _in_bits(kind, x in wide) for x, kind in trial.fitting.kinds_in(trial.reading).items()
            }
            code = open_function(trial.fitting, trial.reading, kinds, self._concepts.helpers_of(trial.spelt))
            self._functions[key] = Function(trial.spelt.language, code)
        return self._functions[key]

    def outcomes(self, trial: Trial, rows: Sequence[tuple[Row, Outcome | None]]) -> list[Outcome]:
        functions, names = [self.function(trial, *each) for each in rows], parameters_of(trial.fitting)
        self._batches.build(functions)
        found: dict[int, Outcome] = {}
        samples = trial.spelt.language.samples
        for function, places in grouped(zip(functions, range(len(rows)), strict=True)).items():
            arguments = [[samples.argument(rows[place][0][name]) for name in names] for place in places]
            found |= zip(places, self._batches.call(function, arguments), strict=True)
        return [found[place] for place in range(len(rows))]


def refitted(trial: Trial, row: Row) -> Trial | None:
    """For values that may be of other kinds than the check's."""
    check = trial.shape.check
    if all(_is_of_kind(value, type_of(check.values[name])) for name, value in row.items()):
        return trial
    fitting = fitting_of(trial.fitting.owner, replace(check, values=dict(row)), trial.spelt)
    return Trial(trial.shape, fitting, trial.reading) if fitting else None


def _is_of_kind(value: object, kind: Type | None) -> bool:
    names = zip(outline(type_of(value)), outline(kind), strict=False)
    return all(
        own == wanted or (own, wanted) in (("char", "string"), ("int", "float")) for own, wanted in names
    )


def _in_bits(kind: Type, is_wide: bool) -> Type:
    is_plain_integer = kind.scalar and kind.scalar.name == "int" and not kind.scalar.variant
    return kind.holding(LONG if is_wide else INT) if is_plain_integer else kind


def suits(trial: Trial, row: Row, expected: Outcome | None = None) -> bool:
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
    is_shuffled = any(isinstance(each, dict | Unordered) and len(each) > 1 for each in row.values())
    if is_shuffled and language.reader.SHUFFLES_MAPS and spelling.caveats:
        return False  # What it gives may differ from run to run, as its caveat says.
    is_held = fits(language, [*row.values(), expected and expected.returned])
    return is_held and not any(excuses(each, row, trial.shape.check.values) for each in spelling.caveats)
