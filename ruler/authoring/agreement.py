"""Whether two spellings give the same, and which differences are only the limits of a language's types."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ruler.languages import Language
from ruler.rules.model import CheckLine
from ruler.running.contract import Outcome
from ruler.values.comparing import EXACT, Tolerance, same
from ruler.values.model import Unknown, Unordered, Value
from ruler.values.types import INT

_FLOAT_BITS = 54
_NO_TOLERANCE = Tolerance(0, 0, 0)


def agree(check: CheckLine, expected: Outcome, got: Outcome, exactly: bool = False) -> bool:
    """As in the check, a truth value may be any true or false value, and a set's items come in any order."""
    if expected.failure or got.failure:
        return bool(expected.failure and got.failure)
    if expected.stdout.split() != got.stdout.split():
        return False
    models, one, other = [*check.gives, *check.leaves.values()], expected.returned, got.returned
    if len(models) == 1 and isinstance(models[0], bool):
        return not isinstance(other, Unknown) and bool(one) == bool(other)
    if isinstance(one, list) and any(
        isinstance(each, Unordered) for each in (*models[:1], *check.values.values(), other)
    ):
        one = Unordered(one)
    return not models or same(one, other, _NO_TOLERANCE if exactly else EXACT)


def scalars_in(value: Value) -> Iterator[Value]:
    if isinstance(value, dict | list | tuple):
        for each in (*value, *value.values()) if isinstance(value, dict) else value:
            yield from scalars_in(each)
    else:
        yield value


def width_of(value: Value) -> int:
    """The bits that its widest integer needs, with the sign."""
    return max((max(x, ~x).bit_length() + 1 for x in scalars_in(value) if isinstance(x, int)), default=0)


def fits(language: Language, value: Value) -> bool:
    """Whether each number fits an integer of the language, and each character one unit of its strings."""
    texts = (each for each in scalars_in(value) if isinstance(each, str))
    is_spelt = all(max(each, default="") <= language.samples.LAST_CHARACTER for each in texts)
    return is_spelt and width_of(value) <= language.samples.INTEGER_BITS


def is_beyond_result(language: Language, expected: Outcome, got: Outcome, others: Sequence[Outcome]) -> bool:
    """Whether the result's declared type cannot hold what is expected.

    That is a float past 2^53, or an integer that has 32 bits in all the `others` of its spelling.
    """
    width = width_of(expected.returned)
    if width <= INT.bits or not language.samples.type_name(None):
        return False
    if isinstance(got.returned, float):
        return width > _FLOAT_BITS
    return all(width_of(each.returned) <= INT.bits for each in others)
