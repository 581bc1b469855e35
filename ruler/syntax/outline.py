"""The definitions in a program, as its language's `queries/interface.scm` captures them.

These captures make a node a definition:

    @class @function @variable @parameter
    @group      what is said of it holds for the definitions in it, as `int` does in `int a, b;`
    @section    what is said of it holds for those after it, up to the next section
    @local      nothing in it is offered, and nothing in it says anything of the definition around it

Any other capture says something of the innermost definition that is or holds its node, so that a pattern
needs to name only the node and its parent. These give a text:

    @name @type @value
    @suffix     follows the type, as `[]` does in `int a[]`
    @base       of a class
    @generic    the name of a type parameter
    @owner      the class that it belongs to, where that is not the one around it
    @made       the class whose constructor gives a variable its value

And these count by being there:

    @ignored @private @static
    @abstract     a class without a constructor to call, or a method that makes its class one
    @enumeration  a class whose static variables without a type are its objects
    @numbered     an enumeration whose objects are also whole numbers, counted from 0 or from a `@value`
    @record       a class whose implied constructor takes its fields
    @template     a class that cannot be named without type arguments
    @constructor  a function that is one, and has another name than its class
    @optional     a parameter that may be left out
    @variadic     a parameter that takes any number of arguments
    @keyword      a parameter that is passed only by its name
    @plain        a class whose values are maps with its variables as keys
    @constant     a variable that keeps its value, even if its name is not in capitals
    @alias        a variable that names a type
    @field        a variable that a constructor gives to its object

A language's own reader may look for further ones.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

from tree_sitter import Node

from ruler.syntax import queries

_KINDS = ("group", "section", "function", "variable", "parameter", "class", "local")
_RANKS = {name: n for n, name in enumerate((*_KINDS[:-2], "type", *_KINDS[-2:]))}
"""Of captures with one span, the outermost first. A class may be the type of the definition around it."""


@dataclass(slots=True, eq=False)
class OutlineEntry:
    kind: str
    node: Node
    start: int
    parts: dict[str, list[str]] = field(default_factory=dict)
    """The texts of the captures that say something of it, by their names."""
    inner: list[OutlineEntry] = field(default_factory=list)

    def __getitem__(self, part: str) -> str:
        """The first text of that capture, or an empty one."""
        return self.parts[part][0] if part in self.parts else ""

    def __setitem__(self, part: str, text: str) -> None:
        self.parts[part] = [text]

    def has(self, part: str) -> bool:
        return part in self.parts

    def mark(self, flag: str, holds: object = True) -> None:
        if holds:
            self.parts.setdefault(flag, [""])

    def of_kind(self, kind: str) -> list[OutlineEntry]:
        """Those directly in it."""
        return [each for each in self.inner if each.kind == kind and not each.has("ignored")]

    def walk(self) -> Iterator[OutlineEntry]:
        """It and all in it, in order."""
        waiting = [self]
        while waiting:
            yield (definition := waiting.pop())
            waiting += reversed(definition.inner)


def outline(language: str, code: str, root: Node) -> OutlineEntry:
    """The file as a definition. Its groups and sections are dissolved into what they speak of."""
    captured = {
        (node.start_byte, -node.end_byte, _RANKS.get(name, len(_RANKS)), name): node
        for match in queries.matches(language, "interface", root)
        for name, nodes in match.items()
        for node in nodes
    }
    around = [OutlineEntry("file", root, 0)]
    for (start, _, _, name), node in sorted(captured.items()):
        while around[1:] and around[-1].node.end_byte < node.end_byte:
            around.pop()
        if name in _KINDS:
            around[-1].inner.append(inner := OutlineEntry(name, node, start))
            around.append(inner)
        else:
            around[-1].parts.setdefault(name, []).append(code[start : node.end_byte])
    for each in around[0].walk():
        each.inner = [*_dissolved(each, {})]
    return around[0]


def _dissolved(outer: OutlineEntry, shared: dict[str, list[str]]) -> Iterator[OutlineEntry]:
    section: dict[str, list[str]] = {}
    for each in outer.inner:
        if each.kind == "section":
            section = each.parts
            continue
        each.parts = shared | section | each.parts
        yield from _dissolved(each, each.parts) if each.kind == "group" else [each]
