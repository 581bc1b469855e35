"""Gives the operands of a library's call the uses that its language's table names."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ruler.calling.uses import GIVEN, ITEMS, KEYS, PARSED, SIZE, Hint, Open, Use, list_of, place_of
from ruler.syntax.library_uses import Meaning
from ruler.syntax.tree import Node

_SUBJECTS = ("it", "text", "number", "list", "map", "date", "time", "duration", "complex", "path")
_HINTS = ("pattern", "format", "mark")
_TAKERS = {"visitor": (0,), "comparer": (0, 1), "reducer": (1,)}
"""The parameters of such a function that are items."""


class Operand(NamedTuple):
    node: Node
    use: Use

    @property
    def is_keyword(self) -> bool:
        return self.node.kind == "keyword"


def use_of_call(meaning: Meaning, operands: Sequence[Operand], open_: Open) -> Use:
    """That of its result."""
    roles = [*zip(meaning.roles, operands, strict=False)]
    subject = next((each.use.being(role) for role, each in roles if role in _SUBJECTS), None)
    if not subject:
        return Use({meaning.result})
    if meaning.result == "pick" and (others := [each.use for each in operands[1:] if not each.is_keyword]):
        return list_of([subject, *others]).part()
    cell = None
    for role, (node, use) in roles:
        if role in _HINTS:
            subject.root.hints.append(Hint(role, use, node.start))
        elif role in _TAKERS and (node.kind != "keyword" or node.mark == "key"):
            function = use.being("function", role)
            function.part(GIVEN)
            for place in _TAKERS[role]:
                open_.add_item(subject, function.part(place_of(place)))
        elif role == "key":
            cell = subject.cell(node, use).being("optional")
        elif role == "item":
            (cell or subject.part()).unite(use)
        elif role == "member":
            open_.add_member(subject, use, node)
        elif role == "alike":
            subject.unite(use)
        elif role == "class":
            open_.add_test(subject, node)
    given = {role: each.use for role, each in roles}
    return cell or _result(meaning.result, subject.root, given, operands, open_)


def _result(
    result: str, subject: Use, given: dict[str, Use], operands: Sequence[Operand], open_: Open
) -> Use:
    place = operands[0].node.end
    match result:
        case "same" | "compiled":
            return subject.being(result)
        case "item" | "pick":
            return open_.add_item(subject, Use())
        case "size":
            return subject.part(SIZE).being("number")
        case "type":
            return open_.add_test(subject)
        case "keys" | "values":
            return list_of([subject.part(KEYS if result == "keys" else ITEMS)])
        case "pairs":
            return _rows([subject.part(KEYS), subject.part()])
        case "numbered":
            return _rows([Use({"number"}), open_.add_item(subject, Use())])
        case "zipped":
            return _rows([open_.add_item(each.use, Use()) for each in operands if not each.is_keyword])
        case "pieces" | "lines":
            usual = Use(words=["\n" if result == "lines" else " "])
            at = given["splitter"].being("compiled") if "splitter" in given else given.get("separator", usual)
            subject.hints.append(Hint("separator", at, place, pieces := list_of([Use({"text"})])))
            return pieces
        case "parsed":
            subject.hints.append(Hint("base", given.get("base") or Use(), place))
            return subject.part(PARSED).being("number")
        case "dated" | "json":
            subject.hints += [Hint(result, Use(), place)] * ("format" not in given)
            return Use({"time"} if result == "dated" else set())
    return Use({result})


def _rows(columns: Sequence[Use]) -> Use:
    return list_of([Use(parts={place_of(n): each for n, each in enumerate(columns)})])
