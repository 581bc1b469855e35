"""What a program does with a value, and the type that follows from it."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ruler.syntax.tree import Node
from ruler.values.model import Value
from ruler.values.types import BOOL, EVERYDAY, INT, STRING, Type

ITEMS, KEYS, SIZE, PARSED, TYPE, GIVEN = "", "<keys>", "<size>", "<parsed>", "<type>", "<given>"
"""The parts of a value that are no fields. `GIVEN` is what a function gives."""
_DEEPEST = 5


def place_of(number: int) -> str:
    """The part of a tuple, or the parameter of a function."""
    return f"<{number}>"


class Hint(NamedTuple):
    """A form that a text is held against."""

    role: str
    """As in `ruler.syntax.library_uses`."""
    of: Use
    """The pattern, format, mark, separator or base."""
    at: int
    """Where the code has it."""
    pieces: Use | None = None

    @property
    def is_pattern(self) -> bool:
        return self.role == "pattern" or "compiled" in self.of.root.kinds


@dataclass(eq=False)
class Use:
    """Of all the values that flow into each other."""

    kinds: set[str] = field(default_factory=set)
    """Besides those of the library's tables: `function`; `table`; `truth` for one that is tested;
    `optional` for a
    field that may be missing; `methods` for one with unknown methods; `attributes` for fields after a dot."""
    words: list[Value] = field(default_factory=list)
    """The texts and numbers that it is given, or compared with."""
    parts: dict[str, Use] = field(default_factory=dict)
    hints: list[Hint] = field(default_factory=list)
    cast: Type | None = None
    """What it is converted or tested to be."""
    same_as: Use | None = None

    @property
    def root(self) -> Use:
        use = self
        while use.same_as:
            use = use.same_as
        return use

    def part(self, name: str = ITEMS) -> Use:
        return self.root.parts.setdefault(name, Use()).root

    def being(self, *kinds: str) -> Use:
        self.root.kinds.update(kinds)
        return self.root

    def unite(self, other: Use) -> Use:
        waiting = [(self, other)]
        while waiting:
            kept, gone = (each.root for each in waiting.pop())
            if kept is not gone:
                gone.same_as, kept.cast = kept, kept.cast or gone.cast
                kept.kinds |= gone.kinds
                kept.words = [*dict.fromkeys((*kept.words, *gone.words))]
                kept.hints += gone.hints
                waiting += [(kept.parts.setdefault(name, part), part) for name, part in gone.parts.items()]
        return self.root

    def cell(self, key: Node, use: Use) -> Use:
        """What it holds under a key, which has this use."""
        if key.kind == "string" and key.mark[:1] not in ("", "<"):
            return self.part(key.mark)
        if key.kind != "number":
            self.part(KEYS).unite(use)
        return self.part()

    @property
    def fields(self) -> list[str]:
        return [each for each in self.root.parts if each[:1] not in ("", "<")]

    @property
    def places(self) -> list[Use]:
        found: list[Use] = []
        while part := self.root.parts.get(place_of(len(found))):
            found.append(part.root)
        return found

    @property
    def holds_itself(self) -> bool:
        """As a tree does, or a variable that is given a list and also one of its items."""
        inner = [each.root for each in self.root.parts.values()]
        return self.root in (*inner, *(x.root for each in inner for x in each.parts.values()))

    @property
    def is_map(self) -> bool:
        keys = self.root.parts.get(KEYS)
        return "map" in self.root.kinds or bool(keys and "text" in keys.root.kinds)


def list_of(items: Iterable[Use]) -> Use:
    found = Use({"list"})
    for each in items:
        found.part().unite(each)
    return found


class Open:
    """What can be decided only once it is known whether a container is a map, a list or a text."""

    def __init__(self) -> None:
        self._members: list[tuple[Use, Use, Node | None]] = []
        self._tested: list[Use] = []
        self.tables: list[Use] = []
        self.tuples: list[Use] = []

    def add_item(self, container: Use, item: Use) -> Use:
        """What a loop over it meets."""
        self._members.append((container, item, None))
        return item

    def add_member(self, container: Use, sought: Use, node: Node) -> None:
        """An item, a key, a field or a piece of text."""
        self._members.append((container, sought, node))

    def add_test(self, use: Use, classes: Node | None = None) -> Use:
        """Gives the use of its type's name."""
        self._tested.append(use)
        use.part(TYPE).words += (each.mark for each in classes.walk() if each.mark) if classes else ()
        return use.part(TYPE)

    def settle(self, type_named: Callable[[str], Type | None]) -> None:
        for container, member, sought in self._members:
            own, words = container.root, member.root.words
            if sought and len(words) == 1 and words[0] in own.fields:
                own.part(words[0]).being("optional")
            elif own.is_map or "table" in own.kinds:
                own.part(KEYS).unite(member)
            elif sought and "text" in own.kinds:
                own.hints.append(Hint("mark", member, sought.start))
            else:
                own.part().unite(member)
        for table in self.tables:
            if KEYS in table.root.parts and table.fields:
                table.part(KEYS).unite(Use({"text"}, [*table.fields]))
        for each in self.tuples:
            for place in each.places if ITEMS in each.root.parts else ():
                each.part().unite(place)
        for use in dict.fromkeys(each.root for each in self._tested):
            tested = [*filter(None, map(type_named, Uses([use.part(TYPE)]).words(str)))]
            use.cast = None
            used = type_of_use(use)
            use.cast = _either([*tested, *filter(None, [used])]) if tested else None


class Uses(tuple[Use, ...]):
    """Of one value in both programs, the source's first."""

    def part(self, name: str = ITEMS) -> Uses:
        """A field that none has is one of the items, as is a place in a tuple."""
        found = (each.parts.get(name) or each.parts.get(ITEMS) for each in self)
        own = (each.parts.get(name) for each in self) if name in (KEYS, SIZE, PARSED, GIVEN) else found
        return Uses(each.root for each in own if each)

    def has(self, kind: str) -> bool:
        return any(kind in each.kinds for each in self)

    def words(self, kind: type | tuple[type, ...]) -> list[Value]:
        return [word for each in self for word in each.words if isinstance(word, kind)]

    @property
    def fields(self) -> list[str]:
        return list(dict.fromkeys(name for each in self for name in each.fields))

    @property
    def patterns(self) -> list[str]:
        """The regular expressions that it, or anything in it, is matched against."""
        uses, found = dict.fromkeys(self), list[str]()
        for use in (waiting := [*uses]):
            found += (x for hint in use.hints if hint.is_pattern for x in Uses([hint.of.root]).words(str))
            inner = (x.root for x in (*use.parts.values(), *(hint.pieces for hint in use.hints)) if x)
            waiting += (uses.setdefault(each) or each for each in inner if each not in uses)
        return found

    @property
    def type(self) -> Type | None:
        """What a cast says, or else the first side that tells anything."""
        casts = [each.cast for each in self if each.cast and not each.cast.alternatives]
        return next(filter(None, [*casts, *(type_of_use(each) for each in self)]), None)


def type_of_use(use: Use, needs_classes: bool = False, around: tuple[Use, ...] = ()) -> Type | None:
    """None where nothing is known, and a `list` may also be a string.

    In a language that `needs_classes`, a value with fields after a dot cannot be made.
    """
    use = use.root

    def inner(part: Use | None) -> Type | None:
        is_new = part and part.root not in (*around, use) and len(around) < _DEEPEST
        return type_of_use(part, needs_classes, (*around, use)) if part and is_new else None

    if use.cast:
        return use.cast
    if "function" in use.kinds:
        given, result = use.parts.get(GIVEN), inner(use.parts.get(GIVEN))
        result = result or (BOOL if given and "truth" in given.root.kinds else None)
        variant = "compares" if "comparer" in use.kinds else "" if given else "void"
        return Type("function", result, variant=variant, parts=tuple(map(inner, use.places)))
    if not use.fields and (named := [each for each in EVERYDAY if each in use.kinds]):
        return Type(named[-1])
    if use.fields and "text" not in use.kinds and (KEYS not in use.parts or not use.is_map):
        if "methods" in use.kinds:
            return None
        names = tuple(sorted(use.fields))
        if needs_classes and "attributes" in use.kinds:
            return Type("foreign", of=f"{{{', '.join(names)}}}")
        fields = [use.parts[name].root for name in names]
        parts = tuple(inner(each) or (BOOL if "truth" in each.kinds else None) for each in fields)
        return Type("record", parts=parts, fields=names)
    if use.is_map:
        return Type("map", inner(use.parts.get(ITEMS)), inner(use.parts.get(KEYS)) or STRING)
    if "text" in use.kinds and use.kinds.isdisjoint(("list", "number")):
        return STRING
    if use.parts.keys() & {ITEMS, SIZE} or "list" in use.kinds:
        return Type("list", inner(use.parts.get(ITEMS)))
    if use.places:
        return Type("tuple", parts=tuple(map(inner, use.places)))
    return INT if "number" in use.kinds and "text" not in use.kinds else None


def _either(kinds: list[Type]) -> Type | None:
    """A union of those that differ. Of two with one name, the later stands."""
    own = list({each.name: each for each in kinds}.values())
    return replace(own[0], alternatives=tuple(own) if own[1:] else ()) if own else None


def allows(used: Type | None, guess: Type | None) -> bool:
    """Whether a value of the guessed shape can be used so."""
    if not used or not guess:
        return True
    if used.is_scalar:
        return guess == used
    if guess.is_scalar:
        return guess.name == "string" and all(each in (None, STRING) for each in used.inner)
    return all(allows(next(iter(used.inner), None), each) for each in guess.inner)
