"""Gives a look-alike the exact spelling where it stands, with its own operands.

That needs no rule for the rest of the statement, so it reaches into free rewrites and anonymous functions.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from ruler.locating.judgement import Judgement
from ruler.repairing.edits import Edit, Edits, patched, together
from ruler.repairing.filler import Filler
from ruler.repairing.offers import Offer
from ruler.repairing.scope import Scope
from ruler.repairing.strategy import Situation
from ruler.repairing.templates import Fragment, template_of
from ruler.rules.alternatives import Alternative
from ruler.rules.conditions import TARGET
from ruler.syntax.program import Statement
from ruler.syntax.tree import Node

_SPELLINGS = 3
"""Tried for one look-alike."""


class Respelling(NamedTuple):
    edit: Edit
    change: tuple[str, str]
    """The pattern that it replaces, and the one that it writes."""
    is_general: bool
    """No kind of value makes the look-alike exact, so what is wrong at one place is wrong at all."""


def respellings(situation: Situation, statement: Statement) -> Iterator[Respelling]:
    """For each part of a target statement that only looks like a part of the source's code for it."""
    judgement, done = situation.judgement, set[tuple[Node, str]]()
    scope = Scope(judgement.target_kinds, statement.routine, statement.parent, statement.span.start)
    for source in _sources(judgement, statement):
        line = situation.alignment.pair.source.place(source.head.start).line
        for term, doubtful, part, bound in _look_alikes(judgement, source, statement):
            if (part, doubtful.rule) in done:
                continue
            done.add((part, doubtful.rule))
            filler = Filler(judgement, source, scope)
            offers = filler.offers((term,), statement=False)
            for offer in [each for each in offers if _is_exact(each, doubtful)][:_SPELLINGS]:
                if not (fillings := _fillings(situation, filler, offer, bound)):
                    continue
                exact = offer.template.alternative
                if splices := situation.layout.rewrite_part(
                    statement, part, *offer.template.expression(fillings)
                ):
                    why = f"it only looks like source line {line}"
                    edit = Edit(tuple(splices), why, (exact.rule,), has_caveat=bool(exact.caveat))
                    yield Respelling(edit, (doubtful.target, exact.target), _is_general(doubtful))


def likewise(situation: Situation, edits: Edits) -> Edits:
    """The edits, each with its own change at the function's other linked statements that call for it."""
    code, link_of, found = situation.target.code, situation.alignment.link_of, list(edits)
    for edit in (each for each in edits if each.rules):
        start = edit.splices[0].start
        routines = {x.routine for x in situation.statements if x.head.start <= start <= x.head.end}
        linked = (x for routine in routines for x in routine.statements if x in link_of and link_of[x].fits)
        general = [each for x in linked for each in respellings(situation, x) if each.is_general]
        made = {each.change for each in general if patched(code, [each.edit]) == patched(code, [edit])}
        found += (
            replace(each.edit, strategy=edit.strategy)
            for each in general
            if each.change in made and patched(code, [each.edit]) != patched(code, [edit])
        )
    return together(*found)


def _is_general(doubtful: Alternative) -> bool:
    caveats = [each for each in doubtful.provisos if each.caveat]
    return bool(caveats) and all(each.is_rare or not each.conditions for each in caveats)


def _sources(judgement: Judgement, statement: Statement) -> list[Statement]:
    """Its partners. Unless rules derive it, also the statements of that function which no rule derives."""
    alignment = judgement.alignment
    link_of = alignment.link_of
    routines = (one for one, other in alignment.partners.items() if other is statement.routine)
    if statement in link_of and link_of[statement].fits:
        return link_of[statement].sources
    loose = (x for each in routines for x in each.statements if x not in link_of or not link_of[x].fits)
    return list(dict.fromkeys([*(link_of[statement].sources if statement in link_of else ()), *loose]))


def _look_alikes(
    judgement: Judgement, source: Statement, target: Statement
) -> Iterator[tuple[int, Alternative, Node, dict[str, Node]]]:
    """A source term, an alternative that is doubtful for it, and the target's part that spells that."""
    evidence, table = judgement.evidence, judgement.evidence.table
    for term in dict.fromkeys(evidence.source.term_of[node] for node in source.nodes):
        for number in evidence.offers.get(term, ()):
            alternative = table.alternatives[number]
            is_doubtful = alternative.look_alike or any(
                each.side == TARGET and (each.caveat or (term, number) in judgement.verdicts.ruled_out)
                for each in alternative.provisos
            )
            if not is_doubtful or alternative.level != "expression" or alternative.mined:
                continue
            pattern = template_of(alternative, table.source, table.target).target.tree()
            for part in target.nodes if pattern.kind != "hole" else ():
                bound: dict[str, Node] = {}
                if part.start < part.end and _binds(pattern, part, bound):
                    yield term, alternative, part, bound


def _binds(pattern: Node, node: Node, bound: dict[str, Node]) -> bool:
    if pattern.kind == "hole":
        return repr(bound.setdefault(pattern.mark, node)) == repr(node)
    return pattern.label == node.label and all(
        _binds(one, other, bound) for one, other in zip(pattern.children, node.children, strict=False)
    )


def _is_exact(offer: Offer, doubtful: Alternative) -> bool:
    own = offer.template.alternative
    return own.rule == doubtful.rule and own.target != doubtful.target and not own.look_alike


def _fillings(
    situation: Situation, filler: Filler, offer: Offer, bound: dict[str, Node]
) -> dict[str, Fragment] | None:
    """What the look-alike has in each hole. The source gives those that it lacks."""
    own = {
        hole: fragment
        for hole, node in bound.items()
        if hole in offer.parts and (fragment := Fragment.of(situation.target, node))
    }
    return next((fillings for fillings, _, _ in filler.fillings(offer, own)), None)
