"""Draws seeded values of any type that needs no class."""

from __future__ import annotations

import string
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from random import Random

from ruler.calling.signatures import Types, fit, narrowest, part
from ruler.calling.uses import GIVEN, KEYS, SIZE, Use, Uses, place_of
from ruler.generating.everyday import draw_everyday, everyday_type
from ruler.generating.texts import Texts
from ruler.running.contract import Test
from ruler.syntax.literals import loose_spelling
from ruler.values.model import MADE, MAP, RESULT, Value
from ruler.values.types import EVERYDAY, INT, MAPPINGS, OCTET, STREAMS, STRING, VARIABLE, Type

_ALPHABETS = (
    *("ab", "abc ", string.ascii_lowercase, string.ascii_letters, string.digits),
    *("01", "()", "aB1 ", "a  b\t", "ab,.;-"),
    *("ab \n", "abc .\n\n", "AB12 $%", "the cat sat. ", "a<&> %+\t\n"),
)
_RANGES = ((0, 3), (0, 9), (1, 20), (-9, 9), (1, 100), (-100, 100), (0, 255), (1, 2000))
_SMALL_RANGES = ((0, 2), (0, 4), (1, 6), (0, 12))
_LENGTHS = (0, 1, 2, 3, 3, 4, 5, 6, 8, 12)
_LONG = (16, 24, 32, 45, 64, 130, 260)
_WIDEST = 8
"""The length of a container of containers, and of its rows."""
_DEEPEST_RECORD = 5
_LONGEST_TABLE = 40
"""Of a list of records or tuples. Many sorts are stable by luck up to 16 items."""
NO_USES = Uses()


def texts_in(value: Value) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, list | dict) and not (isinstance(value, dict) and value.keys() & {MADE, RESULT}):
        for each in value.items() if isinstance(value, dict) else value:
            yield from texts_in([*each] if isinstance(each, tuple) else each)


def _edges(uses: Uses, kinds: type | tuple[type, ...]) -> list[Value]:
    """The numbers that a value is compared with. Larger ones may bound a loop, and are left to steering."""
    return [each for each in uses.words(kinds) if 0 < abs(each) <= 10_000]


def _key(kind: Type, uses: Uses) -> tuple[Use, str]:
    return uses[0], f"{kind.name} {kind.bits} {kind.unsigned}"


def _are_texts(items: Sequence[Value]) -> bool:
    return all(isinstance(each, str) for each in items)


def _is_foreign(kind: Type | None) -> bool:
    return bool(kind and "foreign" in kind.names())


class UnmakeableError(Exception):
    """No value of a type can be made, or not yet."""


class Drawer:
    """`constants` are the program's own numbers and texts, where its behaviour is likeliest to change."""

    def __init__(self, pick: Random, constants: Sequence[Value] = ()) -> None:
        self.random = pick
        self._constants = [each for each in constants if isinstance(each, int) and abs(each) <= 1000]
        self._words = [each for each in constants if isinstance(each, str) and len(each) <= 40]
        self._characters = "".join(each for each in self._words if len(each) <= 10)
        self.written: Sequence[str] = ()
        """Texts that other calls have returned. A parser may accept no others."""
        self._formed = Texts(pick, lambda uses: self._integer(INT, uses))
        self.begin()

    def begin(self, is_small: bool = False) -> None:
        """Starts a test. Its values share a length, a range and an alphabet, so that they relate."""
        pick = self.random
        self.length = pick.choice(_LONG if not is_small and pick.random() < 0.15 else _LENGTHS)
        self._bounds = pick.choice(_SMALL_RANGES if is_small else _RANGES)
        self._alphabet = pick.choice((*_ALPHABETS, self._characters or "xy"))
        self._texts: list[str] = []
        self._numbers: list[int] = []
        self._earlier: defaultdict[tuple[Use, str], list[Value]] = defaultdict(list)
        """The values of the arguments so far, by their use. Those that meet in the code are often alike."""
        self._pending: list[tuple[tuple[Use, str], Value]] = []
        self.reach = 0
        """How many items an object may hold by now. Numbers up to it are likely indices."""
        self._named: list[str] | None = None
        self.favoured: Sequence[str] = ()
        """In a sequence, the texts that the next method spells out."""

    def follow(self, earlier: Value) -> None:
        """Makes the test a sequence, whose calls often name what an earlier one, or this value, has named."""
        self._named = [*texts_in(earlier)]

    def remember(self, value: Value, uses: Uses) -> None:
        """Later values that meet its texts in the code are often the same."""
        if isinstance(value, str) and uses:
            self._earlier[_key(STRING, uses)].append(value)
        elif isinstance(value, list | dict) and uses:
            for key, each in value.items() if isinstance(value, dict) else enumerate(value):
                self.remember(each, uses.part(key if isinstance(key, str) else place_of(key)))

    def argument(self, types: Types, uses: Uses) -> Value:
        for key, value in self._pending:
            self._earlier[key].append(value)
        self._pending.clear()
        return self.draw(types, 0, uses)

    def draw(self, types: Types, depth: int = 0, uses: Uses = NO_USES) -> Value:
        """A value that both sides' types can hold."""
        chosen = self._chosen(types, uses, depth)
        return chosen and self.of_types(chosen, depth, uses)

    def of_types(self, types: Types, depth: int, uses: Uses) -> Value:
        known = [each for each in types if each and each.name != "any"]
        if foreign := next((each for each in known if each.name == "foreign"), None):
            raise UnmakeableError(f"no value of the type {foreign.of} can be made")
        if everyday_type(types):
            return draw_everyday(
                types, self.random, lambda inner: self.draw(inner, depth + 1, uses.part(GIVEN))
            )
        if stream := next((each.name for each in known if each.name in STREAMS), None):
            return [self.scalar(OCTET) for _ in range(self.length * (stream == "input"))]
        if named := next((each for each in known if each.is_scalar and each.constants), None):
            return (int if named.name == "int" else str)(self.random.choice(named.constants))
        if not known or known[0].is_scalar:
            return self._related(narrowest(types) or INT, uses)
        if fixed := next((each for each in known if each.parts), None):
            if fixed.fields:
                others = types[1] if fixed is types[0] else types[0]
                item = others.item if others and others.name == "map" else None
                pairs = zip(fixed.fields, fixed.parts, strict=True)
                own = {name: (kind, _declared_field(others, name, kind) or item) for name, kind in pairs}
                return self.record(own, depth, uses)
            return [
                self.draw(part(types, n), depth + 1, uses.part(place_of(n))) for n in range(len(fixed.parts))
            ]
        if known[0].name in MAPPINGS:
            return self._map(types, depth, uses)
        return self._list(types, known, depth, uses)

    def _chosen(self, types: Types, uses: Uses, depth: int) -> Types | None:
        """The types of the next value: filled in from its uses, and one of each union. None for a null."""
        ours, theirs = (each if each and each.name != "any" else None for each in types)
        used = (
            uses.type
            if depth <= _DEEPEST_RECORD and not (ours and theirs and ours.name != "string")
            else None
        )
        if types[1] and types[1].variant == VARIABLE.variant:  # C++ is built for integers there.
            used = None
        if used and depth and not used.is_scalar and uses[0].holds_itself:
            used = used if depth == 1 and used.name != "list" else None
        is_path = used and used.name == "path" and all(each in (None, STRING) for each in (ours, theirs))
        if is_path or (used and not ours and not theirs):
            ours = used
        elif used and not ours and theirs and used.name in EVERYDAY and theirs.name in ("object", *EVERYDAY):
            return replace(theirs, item=theirs.item or used.item) if theirs.name == used.name else used, None
        admits_null = ours and ours.is_optional and (not theirs or theirs.is_optional)
        if admits_null and ours and ours.name != "object" and self.random.random() < 0.1:
            return None
        if any(each and each.alternatives for each in (ours, theirs)):
            sides = (each.alternatives if each and each.alternatives else [each] for each in (ours, theirs))
            pairs = [
                (x, y) for x, y in product(*sides) if fit(x, y) and not _is_foreign(x) and not _is_foreign(y)
            ]
            return self.random.choice(pairs) if pairs else (ours, theirs)
        return (ours or types[0]), (theirs or types[1])

    def record(self, fields: dict[str, Types], depth: int, uses: Uses) -> Value:
        """A field that the source can do without is left out at times."""
        own = Uses(uses[:1])
        given = (x for x in fields if not own.part(x).has("optional") or self.random.random() < 0.8)
        return {name: self.draw(fields[name], depth + 1, uses.part(name)) for name in [*given]}

    def _map(self, types: Types, depth: int, uses: Uses) -> Value:
        keys, items, count = part(types, 0), part(types, 1), min(self.length, _WIDEST)
        takes_text = all(not each or each.name in ("string", "any") for each in keys)
        is_open = all(not each or each.name == "any" for each in items) and not uses.part(KEYS)
        if uses.fields and takes_text and depth < _DEEPEST_RECORD and (is_open or self.random.random() < 0.8):
            return self.record(dict.fromkeys(uses.fields, items), depth, uses)
        keys = keys if any(keys) else (STRING, None)
        pairs = [
            [self.draw(keys, depth + 1, uses.part(KEYS)), self.draw(items, depth + 1, uses.part())]
            for _ in range(count)
        ]
        if all(isinstance(key, str) for key, _ in pairs):
            return dict(pairs)
        return {MAP: list({ascii(each[0]): each for each in pairs}.values())}

    def _list(self, types: Types, known: Sequence[Type], depth: int, uses: Uses) -> Value:
        pick, inner = self.random, part(types, 0)
        is_flat = all(not each or each.is_scalar or each.name == "any" for each in inner)
        length = self._length(inner, is_flat, depth, uses)
        # An item is drawn even for an empty list, to find out whether one can be.
        items = [self.draw(inner, depth + 1, uses.part(place_of(n))) for n in range(max(length, not is_flat))]
        items, is_flat = (
            items[:length],
            len({*map(type, items)} - {int, float, bool}) == 0 or _are_texts(items),
        )
        if any(each.name == "set" for each in known):
            return list({ascii(each): each for each in items}.values())
        items = pick.choices(items[:2], k=length) if items and is_flat and pick.random() < 0.15 else items
        return sorted(items) if is_flat and pick.random() < 0.2 else items

    def _length(self, inner: Types, is_flat: bool, depth: int, uses: Uses) -> int:
        """The lists of a test mostly share theirs, and the rows of a table always do."""
        pick, asked = self.random, [each for each in uses.part(SIZE).words(int) if 1 < each <= _LONGEST_TABLE]
        if places := max((len(each.places) for each in uses if "" not in each.parts), default=0):
            return places
        if depth:
            return min(self.length, _WIDEST if depth < 2 else 4)
        if asked and pick.random() < 0.3:
            return int(pick.choice(asked)) + pick.choice((-1, 0, 0, 1))
        length = max(self.length + pick.choice((-2, -1, 1, 3)), 0) if pick.random() < 0.15 else self.length
        is_table = any(each and each.name in ("list", "set", "array") for each in inner)
        return length if is_flat else min(length, _WIDEST if is_table else _LONGEST_TABLE)

    def _related(self, kind: Type, uses: Uses) -> Value:
        if not uses:
            return self.scalar(kind)
        key = _key(kind, uses)
        if self._earlier[key] and self.random.random() < (0.5 if kind.name == "string" else 0.2):
            return self.random.choice(self._earlier[key])
        self._pending.append((key, value := self.scalar(kind, uses)))
        return value

    def scalar(self, kind: Type, uses: Uses = NO_USES) -> Value:
        pick = self.random
        if kind.name == "int":
            return self._integer(kind, uses)
        if kind.name == "float" and (edges := _edges(uses, (int, float))) and pick.random() < 0.2:
            return float(pick.choice(edges)) + pick.choice((-0.25, 0, 0, 0.25))
        if kind.name == "float" and pick.random() < 0.2:
            return float(pick.choice((0, self._integer(INT))))
        if kind.name in ("float", "bool"):
            return round(pick.uniform(*self._bounds) * 4) / 4 if kind.name == "float" else pick.random() < 0.5
        if kind.name == "char":
            letters = [each for each in uses.words(str) if len(each) == 1]
            return pick.choice(letters if letters and pick.random() < 0.5 else self._alphabet)
        if pick.random() < 0.7 and (formed := self._formed.formed(uses)) is not None:
            text = self.varied(formed) if pick.random() < 0.15 else self._formed.sized(formed, uses)
            self._texts.append(text)
            return text
        if self._named is None:
            return self._formed.sized(self._string(), uses)
        chance = pick.random()
        if self._named and chance < 0.5:
            return pick.choice(self._named)
        self._named.append(pick.choice(self.favoured) if self.favoured and chance > 0.8 else self._string())
        return self._named[-1]

    def _string(self) -> str:
        pick = self.random
        if self._texts and pick.random() < 0.6:
            return self.varied(pick.choice(self._texts))
        if self.written and pick.random() < 0.5:
            self._texts.append(text := pick.choice(self.written))
            return self.varied(text) if pick.random() < 0.3 else text
        self._texts.append(text := self._text())
        return text

    def _integer(self, kind: Type, uses: Uses = NO_USES) -> int:
        pick, chance = self.random, self.random.random()
        number: int
        if self.reach and chance < 0.4:
            number = pick.randint(0, self.reach)
        elif self._numbers and chance < (0.55 if self.reach else 0.15):
            number = pick.choice(self._numbers)
        elif chance > 0.98:
            number = pick.choice((-1, 0, 1))
        elif (edges := _edges(uses, int)) and pick.random() < 0.2:
            number = pick.choice(edges) + pick.choice((-1, 0, 0, 1))
        elif self._constants and pick.random() < 0.15:
            number = pick.choice(self._constants) + pick.randint(-1, 1)
        else:
            number = pick.randint(*self._bounds)
        self._numbers.append(number)
        return (
            number % 2**kind.bits if 0 < kind.bits <= OCTET.bits else abs(number) if kind.unsigned else number
        )

    def _text(self) -> str:
        pick = self.random
        text = "".join(pick.choices(self._alphabet, k=pick.randint(self.length // 2, self.length)))
        word = pick.choice(self._words or [text])
        odd = (
            word,
            word,
            text + word,
            text + word * 2,
            word + text,
            f" {text}",
            f"{text} ",
            f"{text[:3]} " * 3,
        )
        return pick.choice(odd) if pick.random() < 0.3 else text

    def varied(self, text: str) -> str:
        """A piece of it, or the same with a few edits."""
        pick = self.random
        if pick.random() < 0.3:
            start = pick.randint(0, len(text))
            return text[start : start + pick.randint(1, 8)]
        for _ in range(pick.randint(0, 2 + len(text) // 12)):
            start = pick.randint(0, len(text))
            added = "".join(pick.choices(self._alphabet, k=pick.choice((0, 1, 1, 2, 5))))
            text = text[:start] + added + text[start + pick.choice((0, 1, 1, 2, 5)) :]
        return text

    def standard_input(self) -> Test:
        """An input in one of the usual layouts: a few numbers, a count and as many numbers, or a word."""
        pick = self.random
        low, high = pick.choice(_RANGES)
        count = pick.randint(1, 8)
        numbers = [str(pick.randint(low, high)) for _ in range(count + 3)]
        row = " ".join(numbers[:count])
        layouts = (
            numbers[0],
            " ".join(numbers[:2]),
            " ".join(numbers[:3]),
            "\n".join(numbers[:2]),
            f"{count}\n{row}",
            f"{count} {numbers[-1]}\n{row}",
            "\n".join([str(count), *numbers[:count]]),
            "".join(pick.choices(pick.choice(_ALPHABETS[:8]).replace(" ", ""), k=count)),
        )
        return Test(stdin=pick.choice(layouts) + "\n")


def _declared_field(record: Type | None, name: str, twin: Type | None) -> Type | None:
    """The other side's type for a field, where that is a scalar, such as the tag of a union."""
    parts = zip(record.fields, record.parts, strict=False) if record else ()
    found = next((kind for own, kind in parts if loose_spelling(own) == loose_spelling(name)), None)
    return found if found and found.is_scalar and fit(twin, found) else None
