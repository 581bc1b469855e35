"""What a program offers to its callers. Each language reads it in its module `interface`."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Literal, NamedTuple, TypeAlias

from ruler.syntax.brackets import signs
from ruler.syntax.parsed import CONSTRUCTOR
from ruler.values.model import USUAL_NODES
from ruler.values.types import CHAR, STRING, Type

MemberRole: TypeAlias = Literal["function", "method", "new", "constant"]
"""A static method is a function. A constant is one of its own class, as in an enumeration."""

_NULLS = ("None", "null", "undefined")
_GENERIC = re.compile(r"([\w$.:\s]+?)\.?[<\[](.*)[>\]]", re.DOTALL)


class Slot(NamedTuple):
    """A parameter or a field."""

    name: str
    type: str = ""
    """As written."""
    is_optional: bool = False


@dataclass(frozen=True, slots=True)
class Member:
    """One overload."""

    role: MemberRole
    path: tuple[str, ...]
    """The classes around it, outermost first."""
    name: str
    parameters: tuple[Slot, ...] = ()
    result: str = ""
    is_public: bool = True
    start: int = 0
    variables: tuple[str, ...] = ()
    """Its own type parameters."""
    through: tuple[Member, ...] = ()
    """Where a factory or a builder stands for a constructor: its calls, each on the last's result."""

    @property
    def owner(self) -> str:
        return self.path[-1] if self.path else ""

    @property
    def key(self) -> str:
        """What harnesses call it and its overloads."""
        return ".".join((*self.path, self.name))

    @property
    def is_void(self) -> bool:
        """It is declared to return nothing."""
        return self.result in ("void", "None", "undefined")

    @property
    def arities(self) -> range:
        return range(sum(not each.is_optional for each in self.parameters), len(self.parameters) + 1)


@dataclass(slots=True)
class Class:
    path: tuple[str, ...]
    start: int
    fields: list[Slot] = field(default_factory=list)
    bases: tuple[str, ...] = ()
    variables: tuple[str, ...] = ()
    is_template: bool = False
    """Also where it has no `variables`, as each has a default."""
    is_public: bool = True
    is_abstract: bool = False
    """Or an enumeration: it has no constructor to call."""


@dataclass(frozen=True)
class TypeNames:
    """How a language spells types."""

    scalars: Mapping[str, Type]
    containers: Mapping[str, Literal["list", "set", "map", "tuple"]]
    wrappers: frozenset[str]
    """Generic types that stand for their first argument."""
    anything: frozenset[str]
    qualifiers: re.Pattern[str]
    streams: Mapping[str, Literal["input", "output"]] = field(default_factory=dict)
    has_plain_objects: bool = False
    """An object with named fields needs no class."""


@dataclass
class Interface:
    types: TypeNames
    members: list[Member] = field(default_factory=list)
    classes: dict[str, Class] = field(default_factory=dict)
    """By their own names."""
    numbers: dict[str, int] = field(default_factory=dict)
    """The named whole numbers: constants, and the members of enumerations that are no objects."""
    aliases: dict[str, str] = field(default_factory=dict)
    variables: set[str] = field(default_factory=set)
    """All the type parameters."""

    def add_class(self, found: Class) -> Class:
        self.variables.update(found.variables)
        self.classes.setdefault(found.path[-1], found)
        return found

    def add(self, member: Member) -> None:
        self.variables.update(member.variables)
        self.members.append(member)

    def add_implied_constructor(self, of: Class, takes_fields: bool = False) -> None:
        """Unless the class has one of its own."""
        if not of.is_abstract and not any(
            each.role == "new" and each.path == of.path for each in self.members
        ):
            parameters = tuple(of.fields) if takes_fields else ()
            self.add(Member("new", of.path, CONSTRUCTOR, parameters, of.path[-1], start=of.start))

    def lineage(self, name: str) -> list[str]:
        """A class, and those that it inherits from or implements."""
        found = [name]
        for each in found:
            found += (x for x in (self.classes[each].bases if each in self.classes else ()) if x not in found)
        return found

    def fields_of(self, name: str) -> list[Slot]:
        """With those that it inherits."""
        if name not in self.classes:
            return [Slot(each, name if n else "") for n, each in enumerate(USUAL_NODES.get(name, ()))]
        own = filter(None, map(self.classes.get, reversed(self.lineage(name))))
        return [slot for each in own for slot in each.fields]

    def type_of(self, slot: Slot) -> Type | None:
        """None where no type is written."""
        return self._parsed(slot.type)

    def result_of(self, member: Member) -> Type | None:
        return self._parsed(member.result)

    def _parsed(self, written: str, depth: int = 0) -> Type | None:
        types = self.types
        text = " ".join(types.qualifiers.sub(" ", written).split())
        text = next((each for each in _split(text, "|") if each not in _NULLS), "")
        if not text or depth > _DEEPEST:
            return None
        if text.endswith(("[]", "*")):
            inner = self._parsed(text[: -2 if text[-1] == "]" else -1], depth + 1)
            if text[-1] == "*" and inner and (inner.name == "object" or inner == CHAR):
                return inner if inner.name == "object" else STRING
            return Type("list", inner)
        generic = _GENERIC.fullmatch(text)
        name = re.split(r"\.|::", generic[1] if generic else text)[-1].strip()
        arguments = _split(generic[2], ",") if generic else []
        if name in self.classes or name in USUAL_NODES:
            return Type("object", of=name)
        if name in self.aliases:
            return self._parsed(self.aliases[name], depth + 1)
        if name in self.variables or name in types.anything:
            return Type("any")
        if name in types.wrappers and arguments:
            return self._parsed("|".join(arguments), depth + 1)
        if name in types.streams:
            return Type(types.streams[name])
        if name in types.containers:
            return self._container(types.containers[name], arguments, depth + 1)
        return types.scalars[name] if name in types.scalars else Type("foreign", of=text)

    def _container(
        self, name: Literal["list", "set", "map", "tuple"], arguments: list[str], depth: int
    ) -> Type:
        parts = [*(self._parsed(each, depth) for each in arguments), None, None]
        if arguments[1:] and arguments[1].isdecimal():
            return Type("tuple", parts=(parts[0],) * min(int(arguments[1]), _LONGEST_TUPLE))
        if name == "tuple" and arguments and "..." not in arguments:
            return Type("tuple", parts=tuple(parts[:-2]))
        return (
            Type("map", parts[1], parts[0])
            if name == "map"
            else Type("set" if name == "set" else "list", parts[0])
        )


_DEEPEST = 12
_LONGEST_TUPLE = 256


def _split(text: str, separator: str) -> list[str]:
    cuts = [at for sign, at, around in signs(text, f"<>[](){separator}") if sign == separator and not around]
    return [text[before + 1 : after].strip() for before, after in pairwise([-1, *cuts, len(text)])]
