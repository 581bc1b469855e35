"""What both sides of an operation can take, and inputs at the limits of that."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from random import Random

from ruler.calling import parameters
from ruler.calling.signatures import signatures
from ruler.calling.surface import Operation, Surface
from ruler.generating.editing import arguments, is_spelling, with_arguments
from ruler.running.contract import Test
from ruler.values.model import Value
from ruler.values.types import INT, OCTET, Type, common, type_of

_ORDINARY = 2**15
_LIMITS = [
    sign * 2**bits + step for bits in (15, 16, 31, 32, 53, 63, 64) for sign in (1, -1) for step in (-1, 0, 1)
] + [10**9 + 7, 1_700_000_000_123_456_789, -1_700_000_000_123_456_789]
_FAR_FLOATS = (1e15, 1e16, 1e21, 1e-5, 1e-7, -1e16, 2.0**53, 123456789.12345678)
_FAR_LETTERS = "éß中😀"
_ODD_STARTS = "𐐨\x85\ufeff"
"""A small letter of two UTF-16 units, and two characters that only some libraries take for a space."""
_LONG_TEXT = 2_000


class Bounds:
    """The limits on an operation's arguments, by its declared types and the `examples` that it took."""

    def __init__(self, surface: Surface, operation: Operation, examples: Sequence[Test]) -> None:
        count = max((len(arguments(each)) for each in examples), default=0)
        self._examples = [each for each in examples if len(arguments(each)) == count]
        seen = [common(type_of(arguments(each)[n]) for each in self._examples) for n in range(count)]
        self.lengths = parameters.lengths(operation.routines, [each or INT for each in seen])
        """The places of the integers that are the length of a list."""
        fitting = (
            x.types for x in signatures(surface, operation, only_public=False) if len(x.types) == count
        )
        declared = next(fitting, ((None, None),) * count)
        self.scalars = [_narrowest(surface, *each) for each in zip(seen, declared, strict=True)]
        """For each argument, the type that both sides can hold of what is inside its containers."""

    def admit(self, test: Test) -> bool:
        """Whether its lengths are still those of its lists, and its signs, bits and bytes fit their types."""
        args = arguments(test)
        if len(args) != len(self.scalars):
            return len(args) < len(self.scalars) and not self.lengths
        lengths = {len(each) for each in args if isinstance(each, list)}
        unsigned = [
            (x, kind.bits) for x, kind in zip(args, self.scalars, strict=True) if kind and kind.unsigned
        ]
        if any(
            type(x) is int and 0 < bits <= OCTET.bits and x >= 2**bits
            for each, bits in unsigned
            for x in (each if isinstance(each, list) else [each])
        ):
            return False
        has_lengths = all(args[place] in lengths for place in self.lengths)
        return has_lengths and not has_negative([each for each, _ in unsigned])

    def extremes(self, count: int, pick: Random) -> list[list[Test]]:
        """For each argument, so many of the examples with that one as far out as its type allows."""
        found = []
        for place, kind in enumerate(self.scalars):
            if kind and place not in self.lengths:
                chosen = (self._examples[-1 - nth % len(self._examples)] for nth in range(count))
                found.append([_with_far_argument(each, place, kind, pick) for each in chosen])
        return found


def odd_texts(test: Test, pick: Random) -> Iterator[Test]:
    """The test with one of its texts made odd in each way that dialects and libraries take differently."""
    args = arguments(test)
    if texts := [*_texts(args)]:
        text = pick.choice(texts)
        odd = [f"\u00a0{text}", f"{text}\u00a0", f"{text}\n", f"ü{text}"]
        odd.append(pick.choice(_ODD_STARTS) + text)
        for is_kind, letter in ((str.isdigit, "٣"), (str.isalpha, "ï")):
            places = [n for n, each in enumerate(text) if is_kind(each)]
            odd += (text[:n] + letter + text[n + 1 :] for n in places[len(places) // 2 :][:1])
        yield from (with_arguments(test, _with_text(args, text, each)) for each in odd)


def long_texts(test: Test, pick: Random) -> Iterator[Test]:
    """The test with a letter of one text repeated so often that a recursive matcher may run out of stack."""
    for text in [*_texts(args := arguments(test))][:2]:
        for place in {len(text) - 2, pick.randrange(len(text))}:
            stretched = text[:place] + text[place] * 4 * _LONG_TEXT + text[place:]
            yield with_arguments(test, _with_text(args, text, stretched))


def _texts(value: Value) -> Iterator[str]:
    """One of a single letter may be a character."""
    if isinstance(value, list | dict) and not is_spelling(value):
        yield from (
            x for each in (value.values() if isinstance(value, dict) else value) for x in _texts(each)
        )
    elif isinstance(value, str) and value[1:]:
        yield value


def _with_text(value: Value, old: str, new: str) -> Value:
    if isinstance(value, dict) and not is_spelling(value):
        return {key: _with_text(each, old, new) for key, each in value.items()}
    if isinstance(value, list):
        return [_with_text(each, old, new) for each in value]
    return new if value == old else value


def has_odd_text(value: Value) -> bool:
    return ends_a_line(value) or any(is_extreme(each, ()) for each in _texts(value))


def ends_a_line(value: Value) -> bool:
    """Whether it holds a text with a line break at its end, and no other."""
    return any(each.find("\n") == len(each) - 1 for each in _texts(value))


def _narrowest(surface: Surface, seen: Type | None, declared: Sequence[Type | None]) -> Type | None:
    """A type hint, or a number that is always a float, sets no limit of its own."""
    writers = [each.language.writer for each in surface.programs]
    scalars = [each and each.scalar for each in declared]
    binding = [
        x if writer.HAS_CHARACTERS or x == OCTET else None for writer, x in zip(writers, scalars, strict=True)
    ]
    scalar = seen and seen.scalar
    if not scalar or scalar.name not in ("int", "float"):
        return scalar
    if scalar.name == "float" and not (binding[0] and binding[0].name == "int"):
        return scalar  # To cut a float short is the translation's fault.
    integers = [each for each in binding if each and each.name == "int"]
    integers += (Type("int", bits=1, unsigned=True) for each in binding if each and each.name == "bool")
    integers += (Type("int", bits=each.EXACT_BITS) for each in writers)
    is_unsigned = any(each.unsigned for each in integers)
    bits = min(
        each.bits - (is_unsigned and not each.unsigned and each.bits > OCTET.bits) for each in integers
    )
    return Type("int", bits=bits, unsigned=is_unsigned)


def _with_far_argument(test: Test, place: int, kind: Type, pick: Random) -> Test:
    args = list(arguments(test))
    args[place] = _far(args[place], kind, pick)
    return with_arguments(test, args)


def _far(value: Value, kind: Type, pick: Random) -> Value:
    if isinstance(value, list):
        chosen = pick.randrange(len(value) or 1)
        return [_far(x, kind, pick) if n == chosen or pick.random() < 0.3 else x for n, x in enumerate(value)]
    if isinstance(value, str) and kind.name != "char":
        cut = pick.randint(0, len(value))
        return value[:cut] + pick.choice(_FAR_LETTERS) + value[cut + 1 :]
    if isinstance(value, float) or (kind.name == "float" and type(value) is int):
        return pick.choice(_FAR_FLOATS)
    if type(value) is not int or kind.name != "int":
        return value
    low, high = kind.bounds
    return pick.choice([each for each in _LIMITS if low <= each <= high] or [low, high])


def is_extreme(value: Value, constants: Sequence[Value]) -> bool:
    """Whether it holds a number far from zero and from the programs' constants, or text with odd letters."""
    if isinstance(value, list | dict):
        return any(is_extreme(x, constants) for x in (value.values() if isinstance(value, dict) else value))
    if isinstance(value, int):
        size = abs(value)
        near = (each for each in constants if isinstance(each, int) and abs(abs(each) - size) <= 1)
        return size >= _ORDINARY - 1 and (size >= 2**30 or not any(near))
    if isinstance(value, float):
        return bool(value) and not 1 / _ORDINARY < abs(value) < _ORDINARY
    return isinstance(value, str) and (not value.isascii() or "\0" in value or len(value) > _LONG_TEXT)


def has_negative(value: Value) -> bool:
    if isinstance(value, list | dict):
        return any(map(has_negative, value.values() if isinstance(value, dict) else value))
    return isinstance(value, int) and value < 0
