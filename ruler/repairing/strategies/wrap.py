"""The source relies on its integers wrapping round, and the target's do not."""

from __future__ import annotations

from collections.abc import Iterator

from ruler.alignment.inference import Inference
from ruler.repairing.edits import Edit
from ruler.repairing.strategy import Candidate, Site, Situation, Strategy
from ruler.syntax.flow import target_of
from ruler.syntax.program import Program, Statement
from ruler.syntax.splices import Splice
from ruler.syntax.tree import Node

_OVERFLOWING = ("binary:+", "binary:-", "binary:*", "binary:<<", "unary:-")
_SUSPECTS = 3


def _propose(situation: Situation) -> Iterator[Candidate]:
    source, target = situation.alignment.pair.source, situation.target
    if not source.language.writer.HAS_CHARACTERS or target.language.writer.HAS_CHARACTERS:
        return
    kinds, site, edits = Inference(source), Site(), {}
    for link in situation.alignment.links:
        statement, bits = link.targets[0], _bits(kinds, link.sources[0])
        if bits and statement.role != "loop" and (splices := list(_wrappings(target, statement, bits))):
            edits[statement] = Edit(tuple(splices), f"the source's arithmetic wraps at {bits} bits")
    suspected = [(edits[each],) for each in situation.suspects[:_SUSPECTS] if each in edits]
    yield from (Candidate(each, site) for each in (*suspected, tuple(edits.values())) if each)


def _bits(kinds: Inference, statement: Statement) -> int:
    """Of what it stores into, if that is smaller than an `int`; else of its widest operand."""
    stored = target_of(statement.node)
    kind = kinds.of(stored, statement.routine) if stored else None
    if kind and kind.name == "int" and kind.bits < 32:
        return kind.bits
    operands = [kinds.of(node, statement.routine) for node in statement.nodes]
    sizes = [each.bits for each in operands if each and each.name == "int"]
    return 0 if not sizes or (kind and kind.name != "int") else 32 if max(sizes) <= 32 else 64


def _wrappings(program: Program, statement: Statement, bits: int) -> Iterator[Splice]:
    node, writer = statement.node, program.language.writer
    if node.kind == "augment" and f"binary:{node.mark}" in _OVERFLOWING:
        place, value = map(program.text, node.children)
        whole = Node("binary", node.mark, node.children, node.start, node.end)
        value = f"({value})" if writer.needs_parentheses(node.children[1].label, whole, 1) else value
        if text := writer.wrapped(program, whole, f"{place} {node.mark} {value}", bits):
            yield Splice(node.start, node.end, f"{place} = {text}")
        return
    waiting = [node]
    while waiting:
        part = waiting.pop()
        if part.label not in _OVERFLOWING or part.start == part.end:
            waiting += part.children[:1] if part.kind == "index" else part.children
        elif text := writer.wrapped(program, part, program.text(part), bits):
            yield Splice(part.start, part.end, text)


STRATEGY = Strategy("made the arithmetic wrap as the source's does", _propose)
