"""An integer overflows. It gets a wider type, from where it is parsed or computed to where it is used."""

from __future__ import annotations

from collections.abc import Iterator

from ruler.alignment.inference import Inference
from ruler.repairing.edits import merged
from ruler.repairing.strategy import Candidate, Site, Situation, Strategy
from ruler.repairing.widening import Widening
from ruler.syntax.flow import principal_writes
from ruler.syntax.program import Program, Statement, Variable

_SUSPECTS = 2


def _propose(situation: Situation) -> Iterator[Candidate]:
    target, site = situation.target, Site()
    writer, kinds = target.language.writer, Inference(target)
    traced = _too_narrow(situation)
    if target.prose or (target.faults and situation.errors) or (situation.entry and not traced):
        return
    growing = [each for each in target.statements if each.role != "loop" and _grows(each)]
    parsing = [each for each in target.statements if _parses(target, each)]
    sizes = {name for each in target.statements for name in _sizes(each)}
    data = [each for each in parsing if sizes.isdisjoint(principal_writes(each.node))]
    seeds = [
        [],
        *([each] for each in (*situation.suspects[:_SUSPECTS], *parsing[-_SUSPECTS:])),
        growing,
        growing + data,
        growing + parsing,
    ]
    for width in writer.WIDTHS:
        if situation.entry and not width.lowered:
            continue  # A function's types need no casts around them here, so `retype` has it all.
        for statements in seeds:
            if edits := Widening(kinds, width, traced, statements).edits():
                # Where nothing mixes, no part of the patch compiles without the rest.
                yield Candidate(tuple(edits) if width.mixes else (merged(edits),), site, width.kind.bits)


def _too_narrow(situation: Situation) -> list[Variable]:
    """Those whose partners took values that they cannot hold."""
    held, found = situation.judgement.target_kinds, []
    for ours, theirs in situation.alignment.variables:
        needed, declared = held.observed_kinds.get(ours), held.declared(theirs)
        bits = declared.scalar.bits if declared and declared.scalar else held.writer.EXACT_BITS
        if needed and needed.scalar and 0 < bits < needed.scalar.bits:
            found.append(theirs)
    return found


def _grows(statement: Statement) -> bool:
    sums = statement.node.kind == "augment" and statement.node.children[1].kind != "number"
    return sums or any(node.label in ("binary:*", "binary:<<", "augment:*") for node in statement.nodes)


def _parses(program: Program, statement: Statement) -> bool:
    parsers = {
        name for width in program.language.writer.WIDTHS for name in width.sources if not name.isupper()
    }
    return program.reads_at(statement) or any(node.mark in parsers for node in statement.nodes)


def _sizes(statement: Statement) -> list[str]:
    """The names in an index, in the size of an array, or in a counting loop."""
    parts = [node.children[1] for node in statement.nodes if node.kind in ("index", "new")]
    return [
        name for each in parts + [statement.node] * (statement.node.kind == "for") for name in each.names()
    ]


STRATEGY = Strategy("widened an integer along its data flow", _propose, is_direct=True, changes_width=True)
