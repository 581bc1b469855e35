"""Builds a `Type` from the syntax tree of a type's name. Each language has its table in `type_names.py`."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Literal, TypeAlias

from tree_sitter import Node

from ruler.syntax import grammars
from ruler.values.types import Type

Form: TypeAlias = Literal[
    "generic", "built", "union", "parameters", "array", "suffixed", "first", "last", "spliced", "ignored"
]
"""How a node makes a type of its children:

- `generic`: a name, and then its arguments;
- `built`: they are the arguments of the name that is the node's own type, as in `map[K]V`;
- `union`: any one of them;
- `parameters`: those of a function, as the first argument of its type;
- `array`: an array of the first;
- `suffixed`: the first, in an array for each `[` and behind a pointer for each `*` that follows;
- `first`, `last`: that child alone, as `List` in `java.util.List`;
- `spliced`: they count as children of the node around it, as those of a list of arguments do;
- `ignored`: it does not bear on the type.
"""

LIST, SET, MAP, TUPLE, ANY = map(Type, ("list", "set", "map", "tuple", "any"))
NULL, UNION, OPTIONAL, WRAPPER = map(Type, ("null", "union", "optional", "wrapper"))
"""Only tables hold these four. A wrapper stands for its first argument."""
OMISSIBLE = Type("omissible")
"""In a table: its first argument, or else `undefined`."""
FUNCTION = Type("function", parts=(None,))
"""In a table, a function's type is a template: the type's arguments fill the `parts` that are None in turn,
and then the `item`. Where they run out, the last serves for the other parts."""
PARAMETERS = "parameters"

_DEEPEST = 64


def named(meaning: Type, names: str) -> dict[str, Type]:
    """The rows of a table for names that mean the same."""
    return dict.fromkeys(names.split(), meaning)


@dataclass(frozen=True)
class TypeNames:
    """How a language spells types."""

    grammar: str
    frame: str
    """A program with `%s` in the place of a type."""
    forms: Mapping[str, Form]
    """By a node's type. Any other node is a name."""
    names: Mapping[str, Type]
    """A container is given without its items."""
    stand_ins: Mapping[str, Type]
    """What a caller passes for further types, such as a list for an iterator. These outrank `names` in an
    interface, and aligning and repairing do not see them."""
    voids: tuple[str, ...] = ("void",)
    """The results of a function that gives nothing."""
    respellings: Mapping[str, str] = field(default_factory=dict)
    """Patterns and their replacements, for what the grammar cannot read in the frame."""
    needs_arguments: bool = False
    """A container's name without arguments may be that of one of the program's own classes."""
    has_plain_objects: bool = False
    """An object with named fields needs no class."""
    nullable: str = r"(?!)"
    """Finds the written types that admit null without saying so."""
    lets_any_be_omitted: bool = False
    """A call may leave out any argument, which then has no value."""
    listings: tuple[str, ...] = ()
    """The functions that list a set's items, where no set has an order of its own."""
    has_keywords: bool = False
    """A call may pass any argument by its name."""
    big_integers: str = ""
    """Where plain numbers are doubles: finds code that works with exact integers of any size."""


class TypeBuilder:
    """Gives the types that rules and patches can work with, and None for all others."""

    def __init__(self, table: TypeNames) -> None:
        self.table, self.names = table, table.names
        self.build = lru_cache(maxsize=1024)(self._parsed)

    def _parsed(self, written: str) -> Type | None:
        for pattern, replacement in self.table.respellings.items():
            written = re.sub(pattern, replacement, written)
        if not (written := " ".join(written.split())):
            return None
        if written.isidentifier():
            return _value(self.of_name(written, None))
        code, start = self.table.frame % written, self.table.frame.index("%s")
        root = grammars.parse_unmasked(self.table.grammar, code)
        node = root.named_descendant_for_byte_range(start, start + len(written))
        if not node or node.start_byte < start:
            return self.unknown(written)
        return _value(self._of_node(code, node, 0))

    def _of_node(self, code: str, node: Node, depth: int, given: list[Node] | None = None) -> Type | None:
        """`given` are the arguments that follow it, if it is the name of a generic type."""
        form, children = self.table.forms.get(node.type), list(self._children(node))
        text = code[node.start_byte : node.end_byte]
        if form == "parameters" and depth <= _DEEPEST:
            return Type(PARAMETERS, parts=tuple(self._of_node(code, each, depth + 1) for each in children))
        if not (form and children) or depth > _DEEPEST:
            arguments = None if given is None else [self._of_node(code, each, depth + 1) for each in given]
            return self.of_name(text, arguments)
        if form == "built":
            return self.of_name(node.type, [self._of_node(code, each, depth + 1) for each in children])
        if form == "union":
            return self.either([self._of_node(code, each, depth + 1) for each in children])
        child = children[-1 if form == "last" else 0]
        found = self._of_node(code, child, depth + 1, children[1:] if form == "generic" else given)
        suffix = code[child.end_byte : node.end_byte] if form == "suffixed" else "[" * (form == "array")
        if "(" in suffix:  # A function.
            return self.unknown(text)
        for sign in re.findall(r"\*|\[[^\]]*", suffix):
            found = self.array_of(_value(found), is_pointer=sign == "*")
        return replace(found, of=text) if found and found.name == "foreign" and not suffix else found

    def _children(self, node: Node) -> Iterator[Node]:
        for child in node.named_children:
            form = self.table.forms.get(child.type)
            yield from self._children(child) if form == "spliced" else [child] * (form != "ignored")

    def of_name(self, name: str, arguments: Sequence[Type | None] | None) -> Type | None:
        """`arguments` is None where the name has no brackets after it."""
        meaning = self.names.get(name)
        if meaning is UNION and arguments:
            return self.either(arguments)
        if meaning is OMISSIBLE and arguments:
            given, found = arguments[0], self.either([arguments[0], NULL])
            takes_null = given and given.is_optional and not given.is_omissible
            return found and replace(found, is_omissible=not takes_null)
        if meaning in (OPTIONAL, WRAPPER) and arguments:
            return self.either([arguments[0], NULL]) if meaning is OPTIONAL else arguments[0]
        if meaning is None or meaning in (UNION, OPTIONAL, WRAPPER):
            return self.unknown(name)
        if meaning.name == "function":
            return self.function(meaning, arguments or ())
        if meaning is TUPLE or (meaning.inner and not meaning.item):
            return self.container(meaning, None if arguments is None else [*map(_value, arguments)])
        return meaning

    def container(self, empty: Type, arguments: list[Type | None] | None) -> Type | None:
        if arguments is None and self.table.needs_arguments:
            return None
        first, second, *_ = (arguments or []) + [None, None]
        if empty is TUPLE:
            return Type("list", first if len(arguments or ()) == 1 else None)
        return Type("map", second, first) if empty is MAP else Type(empty.name, first)

    def function(self, template: Type, arguments: Sequence[Type | None]) -> Type | None:
        return None

    def array_of(self, item: Type | None, is_pointer: bool) -> Type:
        return Type("array", item)

    def either(self, alternatives: Sequence[Type | None]) -> Type | None:
        first, *others = [each for each in alternatives if each is not NULL] or [None]
        if others or not first:
            return None
        return replace(first, is_optional=True) if NULL in alternatives else first

    def unknown(self, text: str) -> Type | None:
        return None


def _value(found: Type | None) -> Type | None:
    """Null is a type only among the alternatives of a union, and parameters only in a function's."""
    return None if found is NULL or (found and found.name == PARAMETERS) else found
