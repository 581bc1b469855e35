"""The target calls a function that only the source has. It is written, if rules cover all its statements."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from textwrap import indent

from ruler.alignment.inference import Inference
from ruler.repairing.edits import Edit, compose, patched
from ruler.repairing.layout import Layout
from ruler.repairing.rewriting import rebuilds
from ruler.repairing.strategy import Candidate, Site, Situation, Strategy
from ruler.repairing.structure import Gap, Structure
from ruler.syntax.literals import loose_spelling
from ruler.syntax.program import Routine, Variable
from ruler.syntax.splices import Splice, indentation, inserted
from ruler.syntax.tree import Node
from ruler.syntax.writer import Heading
from ruler.values.types import common


def _propose(situation: Situation) -> Iterator[Candidate]:
    code, site = situation.target.code, Site()
    if not situation.judged:
        return
    for source, call, caller in _lacking(situation):
        why = f"the target lacks the source's function {source.name}"
        empty = (Edit((_empty_function(situation, source, call, caller),), why),)
        judgement = situation.judged(patched(code, empty))
        if routine := judgement.alignment.partners.get(source):
            structure, layout = (
                Structure(judgement.alignment, [routine]),
                Layout(judgement.alignment.pair.target),
            )
            after = replace(situation, judgement=judgement, structure=structure, layout=layout)
            for cost, body in enumerate(rebuilds(after, Gap(source.body, [], routine, None, None, None))):
                yield Candidate(compose(code, empty, [replace(body, why="")]), site, cost)


def _lacking(situation: Situation) -> Iterator[tuple[Routine, Node, Routine]]:
    """Each such function of the source's, with the target's first call of it, and where that is."""
    alignment, target = situation.alignment, situation.target
    unpaired = {
        loose_spelling(each.name): each
        for each in alignment.pair.source.routines[1:]
        if each not in alignment.partners and each.body and not each.nested
    }
    own = {each.name for each in target.routines} | {each.name for each in target.declarations}
    for statement in situation.statements if unpaired else ():
        for call in (node for node in statement.nodes if node.kind == "call"):
            callee = call.children[0]
            is_undefined = callee.kind in ("name", "external") and callee.mark not in own
            if is_undefined and (source := unpaired.pop(loose_spelling(callee.mark), None)):
                yield source, call, statement.routine


def _empty_function(situation: Situation, source: Routine, call: Node, caller: Routine) -> Splice:
    """A method stands after the one that calls it."""
    target, kinds = situation.target, situation.judgement.target_kinds
    writer, at_call = target.language.writer, Inference(target)
    given = [at_call.of(each, caller) for each in call.children[1].items()]
    parameters = {
        each.name: kinds.of_variable(Variable(source, each.name)) or next(iter(given[place:]), None)
        for place, each in enumerate(source.parameters)
    }
    values = [each.node.children[0] for each in source.statements if each.returns_value]
    inside = Inference(kinds.program, {Variable(source, name): x for name, x in parameters.items() if x})
    result = common(kinds.of(each, source) or inside.of(each, source) for each in values)
    callee = call.children[0]
    is_method = bool(caller.owner and (source.owner or target.text(callee) != callee.mark))
    beside = target.code[caller.span.start : caller.body_span.start] if caller.body_span else ""
    text = writer.empty_function(Heading(callee.mark, parameters, result, bool(values), is_method, beside))
    if not is_method:
        return writer.helper(target, text)
    return inserted(caller.span.end, "\n\n" + indent(text, indentation(target.code, caller.span.start)))


STRATEGY = Strategy("wrote the function that the target lacks", _propose, is_direct=True)
