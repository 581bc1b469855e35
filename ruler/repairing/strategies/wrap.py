"""The source relies on its integers wrapping round, and the target's do not."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from ruler.alignment.inference import Inference
from ruler.repairing.edits import Edit
from ruler.repairing.strategy import Candidate, Site, Situation, Strategy
from ruler.syntax.flow import target_of
from ruler.syntax.program import Program, Statement
from ruler.syntax.splices import Splice
from ruler.syntax.tree import Node
from ruler.values.types import INT, LONG, Type

_OVERFLOWING = ("binary:+", "binary:-", "binary:*", "binary:<<", "unary:-", "unary:~")
_SUSPECTS = 3


def _propose(situation: Situation) -> Iterator[Candidate]:
    source, target = situation.alignment.pair.source, situation.target
    if not source.language.writer.HAS_CHARACTERS or target.language.writer.HAS_CHARACTERS:
        return
    kinds, site, edits = Inference(source), Site(), {}
    for link in situation.alignment.links:
        statement, kind = link.targets[0], _integer_type(kinds, link.sources[0])
        if kind and statement.role != "loop" and (splices := list(_wrappings(target, statement, kind))):
            edits[statement] = Edit(tuple(splices), f"the source's arithmetic wraps at {kind.bits} bits")
    suspected = [(edits[each],) for each in situation.suspects[:_SUSPECTS] if each in edits]
    yield from (Candidate(each, site) for each in (*suspected, tuple(edits.values())) if each)


def _integer_type(kinds: Inference, statement: Statement) -> Type | None:
    """That of what it stores into, if it is small or unsigned; else of its widest operand, or `int`."""
    stored = target_of(statement.node)
    kind = kinds.of(stored, statement.routine) if stored else None
    if kind and (kind.name != "int" or kind.bits < INT.bits or kind.unsigned):
        return kind if kind.name == "int" else None
    operands = [kinds.of(node, statement.routine) for node in statement.nodes]
    sizes = [each for each in operands if each and each.name == "int"]
    widest = max([INT, *sizes], key=lambda each: (each.bits, each.unsigned))
    return replace(widest, bits=INT.bits if widest.bits <= INT.bits else LONG.bits) if sizes else None


def _wrappings(program: Program, statement: Statement, kind: Type) -> Iterator[Splice]:
    node, writer = statement.node, program.language.writer
    if node.kind == "augment":
        place, value = map(program.text, node.children)
        whole = Node("binary", node.mark, node.children, node.start, node.end)
        is_growing = any(each.label in _OVERFLOWING for each in whole.walk())
        value = f"({value})" if writer.needs_parentheses(node.children[1].label, whole, 1) else value
        if is_growing and (text := writer.wrapped(program, whole, f"{place} {node.mark} {value}", kind)):
            yield Splice(node.start, node.end, f"{place} = {text}")
        return
    waiting = [(node, node)]
    while waiting:
        part, above = waiting.pop()
        if part.label not in _OVERFLOWING or part.start == part.end:
            waiting += (
                (each, part) for each in (part.children[:1] if part.kind == "index" else part.children)
            )
        elif text := writer.wrapped(program, part, program.text(part), kind):
            is_bare = part.wrapped or text.endswith(")") or above.kind in ("assign", "return", "item")
            yield Splice(part.start, part.end, text if is_bare else f"({text})")


STRATEGY = Strategy("made the arithmetic wrap as the source's does", _propose, changes_width=True)
