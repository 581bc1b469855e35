"""The statements inside comprehensions and anonymous functions, which the alignment sees as expressions."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator
from weakref import WeakKeyDictionary

from ruler.syntax.program import Program, Role, Routine, Span, Statement
from ruler.syntax.tree import Node

_LEAD_IN = " \t\r\n("


class InnerStatements:
    """Those of one program. Each has the routine and the index of its *host*, the statement that holds it.

    A function's bare result counts as a `return`, as does a comprehension's element. Its filter is an `if`.
    """

    def __init__(self, program: Program) -> None:
        self._code = program.parsed
        self.within: dict[Statement, list[Statement]] = {}
        """By their host, in the order of the code."""
        self.host_of: dict[Statement, Statement] = {}
        self.function_of: dict[Statement, object] = {}
        """The same for the statements of one function."""
        blocks = _read_blocks(program)
        for host in program.statements:
            own = [
                x for span in blocks if host.head.start <= span.start < host.head.end for x in blocks[span]
            ]
            bare = [each for holder in (host, *own) for each in _expressions_in(holder)]
            found = {each.head.start: each for each in reversed([*own, *bare]) if each.role != "else"}
            for each in found.values():
                self.function_of.setdefault(each, each.routine)
                self.host_of[each], each.routine, each.index = host, host.routine, host.index
            if found:
                self.within[host] = [found[start] for start in sorted(found)]
        starting = (each for each in self.host_of if each is (each.pieces or [each])[0])
        self._ordered = sorted(starting, key=lambda each: each.span.start)
        self._starts = [each.span.start for each in self._ordered]

    def at(self, offset: int) -> Statement | None:
        """The one that gives a step there. A reader leaves out parentheses, and a lone `return`."""
        place = bisect_left(self._starts, offset)
        if place == len(self._starts) or offset < self.host_of[self._ordered[place]].head.start:
            return None
        lead = self._code[offset : self._starts[place]].removeprefix("return")
        return None if lead.strip(_LEAD_IN) else self._ordered[place]


_known: WeakKeyDictionary[Program, InnerStatements] = WeakKeyDictionary()


def inner_statements(program: Program) -> InnerStatements:
    if program not in _known:
        _known[program] = InnerStatements(program)
    return _known[program]


def _read_blocks(program: Program) -> dict[Span, list[Statement]]:
    """A reader of its own reads them, so that their names change nothing in the program."""
    if not program.enclosed:
        return {}
    reader = program.language.reader(program.grammar, program.parsed, program.path)
    root, found = reader.parse().root, {}
    for span in dict.fromkeys(program.enclosed):
        block = root.descendant_for_byte_range(*span)
        if block and (block.start_byte, block.end_byte) == span:
            reader.routine = Routine("", span, reader.top)
            reader.routines = [reader.routine]
            reader.read_one(block)
            found[span] = [each for routine in reader.routines for each in routine.statements]
    return found


def _expressions_in(statement: Statement) -> Iterator[Statement]:
    for node in statement.nodes:
        if node.kind == "lambda" and not _is_block(node.children[1]):
            yield _as_statement("return", node.children[1])
        elif node.kind == "comprehension":
            element, _, _, condition = node.children
            yield from (_as_statement("if", each) for each in _filters(condition))
            if not _is_further_clause(element, node):
                yield _as_statement("return", element)


def _is_block(body: Node) -> bool:
    return body.kind in ("other", "mark") and body.mark.rstrip().endswith("}")


def _is_further_clause(element: Node, comprehension: Node) -> bool:
    return element.kind == "comprehension" and element.start == comprehension.start


def _filters(condition: Node) -> Iterator[Node]:
    """Several `if` clauses are read as one conjunction, which has no text of its own."""
    if condition.start < condition.end:
        yield condition
    else:
        yield from (each for child in condition.children for each in _filters(child))


def _as_statement(role: Role, value: Node) -> Statement:
    span = Span(value.start, value.end)
    return Statement(role, Node(role, "", (value,), *span), span, span, Routine("", span), None)
