"""Fixes for what Java does otherwise than the same spelling does elsewhere."""

from __future__ import annotations

from collections.abc import Iterator

from ruler.syntax.fixing import Fix, calls
from ruler.syntax.parsed import ParsedCode, Routine
from ruler.syntax.splices import Splice, indentation, inserted, replaced
from ruler.syntax.tree import Node, callee_name
from ruler.syntax.writer import Writer
from ruler.values.types import Type

_TAKING = ("get", "getOrDefault", "getValue", "peek", "poll", "pop")


def fixes(program: ParsedCode, writer: Writer) -> Iterator[Fix]:
    yield from _unflushed(program)
    signed: list[Splice] = []
    for statement in program.statements:
        for node in statement.nodes:
            signed += _signed_bytes(program, writer, statement.routine, node)
            yield from _boxes_compared(program, node)
            yield from _subtracting_comparator(program, node)
    if signed:
        yield Fix(signed, "a byte above 127 is negative in Java")


def _unflushed(program: ParsedCode) -> Iterator[Fix]:
    top = program.routines[0]
    for each in top.declarations if top.body_span and not any(calls(program, "flush")) else ():
        if program.text(each.type).endswith("Writer"):
            last = top.body[-1].span
            flush = f"\n{indentation(program.code, last.start)}{each.name}.flush();"
            yield Fix([inserted(last.end, flush)], "what is still in the buffer is never printed")


def _signed_bytes(program: ParsedCode, writer: Writer, routine: Routine, node: Node) -> Iterator[Splice]:
    def kind(part: Node) -> Type | None:
        if part.kind == "index":
            return whole.item if (whole := kind(part.children[0])) else None
        return next(
            (writer.declared_kind(program, each) for each in routine.declarations_of(part.mark)), None
        )

    is_masked = node.label == "binary:&" and node.children[1].label == "number:255"
    operands = node.children if node.kind == "binary" and not is_masked else ()
    if node.kind in ("augment", "index") or (node.label == "declare:=" and node.children[0].mark != "byte"):
        operands = node.children[-1:]
    for part in operands:
        if part.kind in ("name", "index") and kind(part) == Type("int", bits=8):
            text = f"{program.text(part)} & 0xFF"
            yield replaced(part, f"({text})" if node.kind == "binary" else text)


def _boxes_compared(program: ParsedCode, node: Node) -> Iterator[Fix]:
    is_test = node.label in ("binary:==", "binary:!=")
    if is_test and all(each.kind == "call" and callee_name(each) in _TAKING for each in node.children):
        left, right = map(program.text, node.children)
        equal = replaced(node, f"{'!' * (node.mark == '!=')}{left}.equals({right})")
        yield Fix([equal], "`==` asks whether two boxed values are the same object")


def _subtracting_comparator(program: ParsedCode, node: Node) -> Iterator[Fix]:
    if node.kind == "lambda" and len(node.children[0].items()) == 2:
        body = node.children[1]
        difference = body.children[1] if body.kind == "cast" else body
        if difference.label == "binary:-":
            compared = "{}.compare({}, {})".format(
                "Double" if body.kind == "cast" else "Long", *map(program.text, difference.children)
            )
            yield Fix([replaced(body, compared)], "a difference can overflow, or be cut to zero")
