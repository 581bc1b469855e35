"""What a program offers to its callers. Each language reads it in its module `interface`."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, partial
from typing import Literal, NamedTuple, TypeAlias

from tree_sitter import Node

from ruler.syntax.type_names import NULL, PARAMETERS, SET, TUPLE, TypeBuilder, TypeNames
from ruler.values.model import USUAL_NODES
from ruler.values.types import CHAR, INT, STRING, VARIABLE, Type

MemberRole: TypeAlias = Literal["function", "method", "new", "constant"]
"""A static method is a function. A constant is one of its own class, as in an enumeration."""

_LONGEST_TUPLE = 256
_LONGEST_CHAIN = 12
"""Of aliases that name each other."""
_LITERAL = re.compile(r"""(-?\d+)|(['"])(.*)\2""")


class Slot(NamedTuple):
    """A parameter or a field."""

    name: str
    type: str = ""
    """As written."""
    is_optional: bool = False
    module: str = ""
    """In which the name of a class is looked up first."""
    default: str = ""
    """As written."""
    is_variadic: bool = False
    """It takes any number of arguments. Its `type` is that of each, and ends in `...` if a caller may also
    pass them as one list."""
    is_keyword: bool = False
    """It is passed only by its name. One that is variadic too takes all the names that no other has."""
    documented: str = ""
    """The type that its function's prose gives it, which may be wrong."""

    @property
    def takes_rest(self) -> bool:
        """Of the arguments that are passed by their places."""
        return self.is_variadic and not self.is_keyword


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
    is_void: bool = False
    """It is declared to return nothing."""
    module: str = ""
    """What tells it, or its class, from a namesake in another file."""
    result_module: str = ""

    @property
    def owner(self) -> str:
        """Its class, as `Interface.classes` names it."""
        return ".".join(filter(None, (self.module, self.path[-1]))) if self.path else ""

    @property
    def entry(self) -> str:
        """What tests call it."""
        return ".".join(filter(None, (self.owner or self.module, self.name)))

    @property
    def label(self) -> str:
        """Its `key`, told from its namesakes'."""
        return f"{self.module}:{self.key}" if self.module else self.key

    @property
    def key(self) -> str:
        """What harnesses call it and its overloads."""
        return ".".join((*self.path, self.name))

    @property
    def arities(self) -> range:
        """A variadic parameter counts as one."""
        return range(sum(not each.is_optional for each in self.parameters), len(self.parameters) + 1)

    def takes(self, count: int) -> bool:
        is_open = any(each.takes_rest for each in self.parameters)
        least = sum(not (each.is_optional or each.is_variadic) for each in self.parameters)
        return count >= least if is_open else count in self.arities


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
    is_enumeration: bool = False
    has_initialisers: bool = False
    """Some field is given a value where it is declared."""


@dataclass
class Interface:
    types: TypeNames
    members: list[Member] = field(default_factory=list)
    classes: dict[str, Class] = field(default_factory=dict)
    """By their own names; with the module before one that several files define."""
    numbers: dict[str, int] = field(default_factory=dict)
    """The named whole numbers: constants, and the members of enumerations that are no objects."""
    texts: dict[str, str] = field(default_factory=dict)
    """The members of enumerations that are texts."""
    aliases: dict[str, str] = field(default_factory=dict)
    records: dict[str, list[Slot]] = field(default_factory=dict)
    """The keys of the named types whose values are plain maps, such as a `TypedDict`."""
    variables: set[str] = field(default_factory=set)
    """All the type parameters."""
    nodes: dict[Member, Node] = field(default_factory=dict)
    """What the query captured as each member; for an implied constructor, its class."""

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
        """None where no type is written. A variadic parameter is the list or the map that it collects."""
        if not slot.is_variadic:
            return self._builder(slot.module).build(slot.type)
        item = self._builder(slot.module).build(slot.type.removesuffix("..."))
        return Type("map", item, STRING) if slot.is_keyword else Type("list", item)

    def result_of(self, member: Member) -> Type | None:
        return self._builder(member.result_module).build(member.result)

    @cached_property
    def _builder(self) -> Callable[[str], TypeBuilder]:
        return cache(partial(_PassedTypes, self))


class _PassedTypes(TypeBuilder):
    """Types as a caller sees them: with the program's own, and with a list for every sequence."""

    def __init__(self, interface: Interface, module: str) -> None:
        super().__init__(interface.types)
        self.names = {**self.table.names, **self.table.stand_ins}
        self._interface, self._module, self._expanding = interface, module, set[str]()

    def of_name(self, name: str, arguments: Sequence[Type | None] | None) -> Type | None:
        interface = self._interface
        name = f"{self._module}.{name}" if f"{self._module}.{name}" in interface.classes else name
        if name in interface.classes and interface.classes[name].is_enumeration:
            own = (each.name for each in interface.members if (each.role, each.owner) == ("constant", name))
            return Type("object", of=name, constants=tuple(own))
        if name in interface.classes or name in USUAL_NODES:
            return Type("object", of=name)
        if name in interface.aliases or name in interface.records:
            return self._aliased(name)
        return VARIABLE if name in interface.variables else super().of_name(name, arguments)

    def _aliased(self, name: str) -> Type | None:
        """An alias has no type inside itself."""
        if name in self._expanding or len(self._expanding) > _LONGEST_CHAIN:
            return None
        self._expanding.add(name)
        if slots := self._interface.records.get(name):
            parts, fields = zip(*((self.build(each.type), each.name) for each in slots), strict=True)
            found: Type | None = Type("record", parts=parts, fields=fields)
        else:
            found = self.build(self._interface.aliases.get(name, ""))
        self._expanding.remove(name)
        return found

    def container(self, empty: Type, arguments: list[Type | None] | None) -> Type:
        first, second, *_ = (arguments or []) + [None, None]
        length = second.of if second else ""
        if length.isdecimal():
            return Type("tuple", parts=(first,) * min(int(length), _LONGEST_TUPLE))
        if empty is TUPLE and arguments and length != "...":
            return Type("tuple", parts=tuple(arguments))
        if empty.name == "map":
            return replace(empty, item=second, key=first or empty.key)
        return Type("set" if empty is SET else "list", first)

    def function(self, template: Type, arguments: Sequence[Type | None]) -> Type:
        given = list(arguments)
        if given and given[0] and given[0].name == PARAMETERS:
            template = replace(template, parts=given.pop(0).parts)  # type: ignore[union-attr]
        else:
            last = given[-1] if given else None
            template = replace(
                template, parts=tuple(x or (given.pop(0) if given else last) for x in template.parts)
            )
        result = template.item or (given[0] if given else None)
        if template.variant == "void" or result is NULL or (result and result.of in self.table.voids):
            return replace(template, item=None, variant="void")
        first, second, *more = *template.parts, None, None
        may_compare = len(more) == 2 and first == second and result and result.name == "int"
        return replace(template, item=result, variant="compares" if may_compare else template.variant)

    def array_of(self, item: Type | None, is_pointer: bool) -> Type:
        if is_pointer and item and item.name == "object":
            return replace(item, is_optional=True)
        return STRING if is_pointer and item == CHAR else Type("list", item)

    def either(self, alternatives: Sequence[Type | None]) -> Type | None:
        given = _with_literals([each for each in alternatives if each is not NULL])
        if not (given and given[0]):
            return None
        flat = tuple(part for each in given for part in (each and each.alternatives) or [each])
        is_optional = NULL in alternatives or any(each and each.is_optional for each in given)
        return replace(given[0], is_optional=is_optional, alternatives=flat if flat[1:] else ())

    def unknown(self, text: str) -> Type:
        return Type("foreign", of=text)


def _with_literals(alternatives: Sequence[Type | None]) -> list[Type | None]:
    """Those that spell a text or a number become one type for each kind, with these as its `constants`."""
    found = list[Type | None]()
    spelt: dict[Type, list[str]] = {}
    for each in alternatives:
        if each and each.name in ("string", "int") and each.constants:
            spelt.setdefault(replace(each, constants=()), []).extend(each.constants)
        elif each and (literal := _LITERAL.fullmatch(each.of)):
            spelt.setdefault(INT if literal[1] else STRING, []).append(literal[1] or literal[3])
        else:
            found.append(each)
    return [*(replace(kind, constants=tuple(own)) for kind, own in spelt.items()), *found]
