"""Writes many near misses into one copy of a program, each behind a switch, so that one build serves all."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cache, cached_property, partial
from typing import NamedTuple

from ruler.grouping import grouped
from ruler.reviewing.near_misses import NearMiss
from ruler.syntax.flow import target_of
from ruler.syntax.parsing import Snippet, read_snippet
from ruler.syntax.program import Program, Span, Statement
from ruler.syntax.splices import indentation
from ruler.syntax.tree import Node

_NO_VALUES = ("declare", "assign", "augment", "item", "list", "map", "sequence", "postfix", "type", "lambda")
"""The kinds of node that not every language lets a conditional expression stand for."""

_Piece = tuple[str, NearMiss | Statement | None]


class Switched(NamedTuple):
    code: str
    owners: list[NearMiss | Statement | None]
    """For each line, the near miss that it holds, or else the statement that it belongs to or follows."""
    has_whole_bodies: bool = False


class Slot(NamedTuple):
    """What is written once for each near miss: a statement, an expression, or a function's body."""

    span: Span
    statement: Statement
    is_statement: bool


class Switcher:
    def __init__(self, program: Program) -> None:
        self._program, self._writer = program, program.language.writer
        self._slots = cache(partial(_slots, program) if self._writer.CONDITIONAL else self._body_around)

    def _body_around(self, statement: Statement) -> list[Slot]:
        """Without a conditional expression, a near miss gets a copy of its function's body."""
        return [each for each in self._bodies if each.span.start <= statement.span.start < each.span.end]

    @cached_property
    def _bodies(self) -> list[Slot]:
        """What the outermost braces hold. A label may not stand twice in one function."""
        program, found, opened = self._program, list[Slot](), list[int]()
        for token in program.tokens:
            if token.text == "{":
                opened.append(token.end)
            elif token.text == "}" and opened and (start := opened.pop()) and not opened:
                span = Span(start, token.start)
                first = next((x for x in program.statements if start <= x.span.start < span.end), None)
                has_label = any(each.parent == "labeled_statement" for each in program.tokens_in(span))
                found += [Slot(span, first, True)] if first and not has_label else []
        return found

    def slot_for(self, miss: NearMiss) -> Slot | None:
        start, end, _ = miss.splice
        own = (x for x in self._slots(miss.statement) if x.is_statement or not miss.is_omission)
        return next((each for each in own if each.span.start <= start and end <= each.span.end), None)

    def switched(self, choices: Mapping[NearMiss, int]) -> Switched:
        """Each near miss must have a slot. It runs where a test's `choice` is its number."""
        code, position, pieces = self._program.code, 0, list[_Piece]()
        by_slot = grouped((slot, miss) for miss in choices if (slot := self.slot_for(miss)))
        for slot in sorted(by_slot, key=lambda each: each.span):
            pieces += self._plain(position, slot.span.start)
            options = [
                (
                    miss,
                    f"{self._writer.CHOICE} == {choices[miss]}",
                    self._program.spliced(slot.span, [miss.splice]),
                )
                for miss in by_slot[slot]
            ]
            pieces += (self._statements if slot.is_statement else self._expressions)(slot, options)
            position = slot.span.end
        pieces += self._plain(position, len(code))
        owners: list[NearMiss | Statement | None] = [None, None]
        for text, owner in pieces:
            owners[-1] = (
                owner if text[:1] not in "\n" and not isinstance(owners[-1], NearMiss) else owners[-1]
            )
            owners += [owner] * text.count("\n")
        return Switched("".join(text for text, _ in pieces), owners, not self._writer.CONDITIONAL)

    def _plain(self, start: int, end: int) -> Iterator[_Piece]:
        """The text as it is, cut at the start of each statement."""
        starts = {
            each.head.start: each for each in self._program.statements if start <= each.head.start < end
        }
        before = max((x for x in self._program.statements if x.head.start < start), key=_start, default=None)
        for place in [*sorted(starts), end]:
            yield self._program.code[start:place], before
            start, before = place, starts.get(place)

    def _expressions(self, slot: Slot, options: list[tuple[NearMiss, str, str]]) -> Iterator[_Piece]:
        forms = self._writer.switched(self._program, slot.span)
        assert forms, "it is a slot"
        yield forms[0], slot.statement
        for miss, condition, text in options:
            yield "\n" + forms[1].format(condition=condition, then=text), miss
        yield "\n" + forms[2].format(self._program.text(slot.span)), slot.statement

    def _statements(self, slot: Slot, options: list[tuple[NearMiss, str, str]]) -> Iterator[_Piece]:
        writer, code, start = self._writer, self._program.code, slot.span.start
        original, indent = self._program.text(slot.span), indentation(code, start)
        if writer.BRACES:
            yield "{", slot.statement
            for miss, condition, text in options:
                yield f"\nif ({condition}) {{ {text} }} else", miss
            yield f"\n{{ {original} }} }}", slot.statement
            return
        indent += " " * bool(code[code.rfind("\n", 0, start) + 1 : start].strip())
        for nth, (miss, condition, text) in enumerate(options):
            yield f"\n{indent}{writer.ELSE_IF * bool(nth)}if {condition}: {text or writer.EMPTY_BODY}", miss
        yield f"\n{indent}{writer.ELSE} {original}", slot.statement


def _start(statement: Statement) -> int:
    return statement.head.start


def _slots(program: Program, statement: Statement) -> list[Slot]:
    if _stands_alone(program, statement):
        return [Slot(statement.span, statement, True)]
    found, waiting = list[Slot](), [statement.node]
    while waiting:
        parent = waiting.pop()
        for node in parent.children[: 2 if parent.kind == "for" else None]:
            if node is not target_of(parent) and _is_value(program, statement, node):
                found += [Slot(Span(node.start, node.end), statement, False)] * all(
                    node.end <= each.span.start or each.span.end <= node.start for each in found
                )
            elif node.kind != "type":
                waiting.append(node)
    return found


def _is_value(program: Program, statement: Statement, node: Node) -> bool:
    is_written = statement.head.start <= node.start < node.end <= statement.head.end
    is_whole = node.end - node.start == statement.head.end - statement.head.start
    if node.kind in _NO_VALUES or not is_written or is_whole:
        return False
    if not program.language.writer.switched(program, Span(node.start, node.end)):
        return False
    return isinstance(read_snippet(program.language, program.text(node), "expression"), Snippet)


def _stands_alone(program: Program, statement: Statement) -> bool:
    """Whether an `if` could take its place."""
    code, (start, end), writer, routine = (
        program.code,
        statement.span,
        program.language.writer,
        statement.routine,
    )
    is_local = statement.declares and (writer.BRACES or not routine.outer)
    if statement.role not in ("simple", "jump", "return") or is_local or statement.pieces:
        return False
    if writer.BRACES:
        body = routine.body_span
        return bool(body and body.start < start and routine.gives_steps) or not (
            routine.outer or program.interface.classes
        )
    before, after = code[code.rfind("\n", 0, start) + 1 : start], program.bare[end:].partition("\n")[0]
    return ";" not in after and (not before.strip() or len(statement.siblings) == 1)
