"""Holds the pieces of a statement with anonymous functions against the source, which may be built otherwise.

No link reaches into such a function. So each piece is compared with the likest value that the source computes
thereabouts, by its *signs*: its operators, literals and names.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Iterable, Iterator
from enum import Enum, auto
from typing import NamedTuple

from ruler.alignment.likeness import distance
from ruler.alignment.model import Alignment
from ruler.syntax.literals import loose_spelling, number_value
from ruler.syntax.program import Program, Routine, Statement
from ruler.syntax.tree import Node
from ruler.tracing.inner import inner_statements

_MIRRORED = {">": "<", ">=": "<="}
_NEGATED = {"==": "!=", "!=": "==", "<": ">=", "<=": ">", ">": "<=", ">=": "<", "&&": "||", "||": "&&"}
_FUNCTIONS = ("lambda", "comprehension")
_STEPS = (["+", "1"], ["-", "1"], ["-"])


class Match(Enum):
    SAME = auto()
    SLIP = auto()
    """One sign stands for another of its class, or one side has a `+ 1` or a minus more."""
    UNLIKE = auto()
    NONE = auto()
    """The source has nothing that resembles it."""


class Piece(NamedTuple):
    node: Node
    inner: Statement | None
    """None for an argument outside the anonymous functions."""
    match: Match
    start: int
    """Of the first sign that the source lacks, or else of the piece."""


class _Value(NamedTuple):
    signs: Counter[str]
    whole: Counter[str]
    """Those of the condition of which it is one part, or else its own."""
    is_inverted: bool = False


def pieces_of(alignment: Alignment, host: Statement) -> list[Piece]:
    """In the order of the code. None for a statement without inner ones."""
    source, target = alignment.pair.source, alignment.pair.target
    inner = inner_statements(target).within.get(host)
    if not inner:
        return []
    ours = _with_inner(source, _open_sources(alignment, host))
    theirs = _with_inner(
        target, (x for x in host.routine.statements if x is host or not _is_derived(alignment, x))
    )
    shared = _words(ours, "name") & _words(theirs, "name")
    shared |= _members(source) & _members(target)
    read_ours, read_theirs = _Signs(source, shared), _Signs(target, shared)
    all_ours, all_theirs = read_ours.of_all(ours), read_theirs.of_all(theirs)
    lost, gained = all_ours - all_theirs, all_theirs - all_ours
    values = [value for each in ours for value in read_ours.values(each)]
    parts = [(x, None) for x in _arguments(host.node)] + [(_essence(x.node), x) for x in inner]
    found = []
    for node, statement in parts:
        placed = list(read_theirs.walk(node, statement is not None and _only_skips(statement)))
        if statement or placed:
            match, surplus = _matched(Counter(sign for sign, _ in placed), values, lost, gained)
            start = next(
                (at for sign, at in placed if sign in surplus), (statement.head if statement else node).start
            )
            found.append(Piece(statement.node if statement else node, statement, match, start))
    return sorted(found, key=lambda each: each.start)


def _matched(
    own: Counter[str], values: list[_Value], lost: Counter[str], gained: Counter[str]
) -> tuple[Match, Counter[str]]:
    """Also the signs that the likest value lacks. `lost` and `gained` count over the whole of both sides."""
    if own.total() == 1 and own & gained and any(_is_slip(Counter([each]), own) for each in lost):
        return Match.UNLIKE, own  # A lone sign is found somewhere by chance.
    equal = [each for each in values if each.signs == own]
    if any(not each.is_inverted and not (each.whole - own) & lost for each in equal):
        return Match.SAME, Counter()
    if equal:
        return Match.UNLIKE, Counter()
    alike = [each.signs for each in values if each.signs & own and not each.is_inverted]
    for signs in sorted(alike, key=lambda each: distance(each, own)):
        is_new = own - signs and not any(each.signs & (own - signs) for each in values)
        if _is_slip(signs - own, own - signs) and (is_new or not (signs - own) - lost):
            return Match.SLIP, own - signs
    near = [each for each in alike if (each & own).total() * 2 >= own.total()]
    likest = min(near, key=lambda each: distance(each, own), default=None)
    return (Match.UNLIKE, own - likest) if own and likest is not None else (Match.NONE, Counter())


def _is_slip(lost: Counter[str], gained: Counter[str]) -> bool:
    if lost.total() == gained.total() == 1:
        return _class_of(*lost) == _class_of(*gained)
    return sorted((lost + gained).elements()) in _STEPS and not (lost and gained)


def _class_of(sign: str) -> str:
    return (
        "number" if sign.lstrip("-")[:1].isdigit() else "word" if sign[0].isalpha() or sign[0] == '"' else ""
    )


class _Signs:
    """Reads one side's code. A name is a sign only if both sides have it."""

    def __init__(self, program: Program, shared: Container[str]) -> None:
        self._reader, self._shared = program.language.reader, shared

    def of(self, node: Node, is_negated: bool = False) -> Counter[str]:
        return Counter(sign for sign, _ in self.walk(node, is_negated))

    def of_all(self, statements: Iterable[Statement]) -> Counter[str]:
        return sum((self.of(_essence(each.node), _only_skips(each)) for each in statements), Counter())

    def values(self, statement: Statement) -> Iterator[_Value]:
        """What it computes, and each part of that."""
        root, is_negated = _essence(statement.node), _only_skips(statement)
        waiting: list[tuple[Node, Node | None]] = [(root, None)]
        while waiting:
            node, condition = waiting.pop()
            is_flipped = is_negated and root in (node, condition)
            if signs := self.of(node, is_flipped):
                whole = self.of(condition, is_flipped) if condition else signs
                yield _Value(signs, whole)
                yield _Value(self.of(node, not is_flipped), whole, is_inverted=True)
            is_joined = node.kind == "binary" and node.mark in self._reader.CONNECTIVES
            waiting += ((each, (condition or node) if is_joined else None) for each in _outside(node))

    def walk(self, node: Node, is_negated: bool = False) -> Iterator[tuple[str, int]]:
        """Each sign with its offset. An ordering is told from its mirror image by what stands on its left."""
        waiting = [(node, is_negated)]
        while waiting:
            part, is_negated = waiting.pop()
            mark, children = self._reader.OPERATORS.get(part.mark, part.mark), _outside(part)
            if part.kind == "unary" and mark == "!":
                waiting.append((children[0], not is_negated))
                continue
            mark = _NEGATED.get(mark, mark) if is_negated and part.kind == "binary" else mark
            if part.kind == "binary" and mark in (*_MIRRORED, *_MIRRORED.values()):
                lesser = next(self.walk(children[mark in _MIRRORED]), ("",))[0]
                mark = _MIRRORED.get(mark, mark) + ("#" if _class_of(lesser or "?") == "number" else lesser)
            yield from ((sign, part.start) for sign in self._own(part, mark))
            waiting += ((each, is_negated and mark in ("&&", "||")) for each in reversed(children))

    def _own(self, node: Node, mark: str) -> list[str]:
        if node.kind in ("postfix", "unary") and mark in ("++", "--"):
            return [mark[0], "1"]
        if node.kind in ("binary", "augment") or (node.kind == "unary" and mark in ("-", "~")):
            return [mark]
        if node.kind == "number":
            return [
                f"{value:g}" if (value := number_value(mark)) is not None and abs(value) < 1e300 else mark
            ]
        word = _word(node) if node.kind in ("name", "member", "mark", "string") else ""
        if word and (word in self._shared or (word in self._reader.TELLING and node.kind != "string")):
            return [word]
        return [f'"{node.mark}'] if node.kind == "string" and node.mark else []


def _outside(node: Node) -> list[Node]:
    """Its children, but for those that are inner statements."""
    return list(node.children[2:3] if node.kind in _FUNCTIONS else node.children)


def _essence(node: Node) -> Node:
    """A statement without the variable that it sets, or the container that it adds to."""
    if node.kind in ("assign", "declare", "return", "if", "while", "foreach"):
        return node.children[-1]
    return node.children[1] if node.kind == "call" else node


def _arguments(node: Node) -> Iterator[Node]:
    """The operands of a chain of calls."""
    waiting = [_essence(node) if node.kind != "call" else node]
    while waiting:
        part = waiting.pop()
        if part.kind in ("call", "field", "item", "keyword", "new", *_FUNCTIONS):
            waiting += _outside(part)
        elif part.start < part.end and part.kind not in ("name", "member", "mark", "type"):
            yield part


def _only_skips(statement: Statement) -> bool:
    """An `if` that passes over an item is the opposite of a filter."""
    body = statement.body if statement.role == "if" else []
    return len(body) == 1 and (body[0].node.kind in ("continue", "return")) and not body[0].returns_value


def _open_sources(alignment: Alignment, host: Statement) -> Iterator[Statement]:
    """What no rule accounts for in the partner of its routine, and in the helpers of that alone."""
    link = alignment.link_of.get(host)
    partners = (one for one, other in alignment.partners.items() if other is host.routine)
    partner = link.sources[0].routine if link else next(partners, None)
    names = {name for each in (partner.statements if partner else ()) for name in each.node.names()}

    def is_near(routine: Routine) -> bool:
        return routine is partner or (routine.name in names and routine not in alignment.partners)

    for each in alignment.pair.source.statements:
        if is_near(each.routine) and ((link and each in link.sources) or not _is_derived(alignment, each)):
            yield each


def _is_derived(alignment: Alignment, statement: Statement) -> bool:
    return statement in alignment.link_of and alignment.link_of[statement].fits


def _with_inner(program: Program, statements: Iterable[Statement]) -> list[Statement]:
    within = inner_statements(program).within
    return [each for host in statements for each in (host, *within.get(host, ()))]


def _words(statements: Iterable[Statement], *kinds: str) -> set[str]:
    return {_word(node) for each in statements for node in each.nodes if node.kind in kinds}


def _members(program: Program) -> set[str]:
    """What may name a field, however the program gets at it."""
    fields = (
        x.children[1] for each in program.statements for x in each.nodes if x.kind in ("field", "index")
    )
    return {_word(each) for each in fields if each.kind != "name" or each.mark in program.routines[0].bound}


def _word(leaf: Node) -> str:
    """A getter goes by its field."""
    is_getter = leaf.kind != "string" and leaf.mark.startswith("get") and leaf.mark[3:4].isupper()
    return loose_spelling(leaf.mark[3:] if is_getter else leaf.mark)
