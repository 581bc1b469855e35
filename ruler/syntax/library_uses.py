"""What the calls of a language's library tell of their operands. Each language has its table in `uses.py`.

A table maps names to a line such as `"text separator > pieces"`: the role of each operand, and what the call
gives. `int` and `re.sub` are functions, `.split` is a method whose receiver is the first operand, and
`@length` is an attribute.

| role | the operand is |
|---|---|
| `text`, `number`, `list`, `map`, `date`, `time`, `duration`, `complex`, `path` | of that kind |
| `it` | of any kind. The first operand with one of these roles is the *subject* |
| `pattern`, `format` | a regular expression or a date format that the subject is matched against |
| `mark`, `separator`, `splitter` | sought in the subject; split at; split at as a regular expression |
| `base` | the base in which the subject spells a number |
| `member` | sought among the subject's items, keys or letters |
| `item`, `key`, `alike` | one of its items; one of its keys; compared with it |
| `class` | a type that the subject is tested for |
| `visitor`, `comparer`, `reducer` | a function of one item, of two, or of a total and an item |
| `_` | nothing to learn from |

| result | the call gives |
|---|---|
| a kind, or `compiled` | a value of that kind; the subject as a regular expression |
| `same`, `item`, `size`, `type` | the subject or a part of it; one of its items; its size; its type |
| `pick` | one of its operands, or one of the items of the only one |
| `keys`, `values`, `pairs` | a map's, in a list |
| `numbered`, `zipped` | pairs of a count and an item; tuples with an item of each operand |
| `pieces`, `lines` | the subject, split |
| `parsed`, `dated`, `json` | the number, the ISO date or the JSON that the subject spells |
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple, TypeAlias

from ruler.syntax.tree import Node, callee_name


class Meaning(NamedTuple):
    roles: tuple[str, ...]
    result: str


LibraryUses: TypeAlias = Mapping[str, Meaning]


def library_uses(lines: Mapping[str, str]) -> LibraryUses:
    """Each key of `lines` is a line as above, and its value has the names that it holds for."""
    table: dict[str, Meaning] = {}
    for line, names in lines.items():
        roles, _, result = line.partition(">")
        table |= dict.fromkeys(names.split(), Meaning(tuple(roles.split()), result.strip()))
    return table


def meaning_of(library: LibraryUses, node: Node) -> Meaning | None:
    """Of a call or an attribute, if the table has it."""
    names: tuple[str, ...] = ()
    if node.kind == "field":
        names = (f"@{node.children[1].mark}",)
    elif node.kind == "call":
        callee, name = node.children[0], callee_name(node)
        names = (f"{callee.children[0].mark}.{name}", f".{name}") if callee.kind == "field" else (name,)
    return next((library[each] for each in names if each in library), None)
