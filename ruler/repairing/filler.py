"""Fills the templates that the Datalog offers for a source statement, likeliest first.

Wherever a part of the target already translates the source's, its text is kept.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice

from ruler.alignment.evidence import Terms
from ruler.grouping import first_of_each
from ruler.locating.judgement import Judgement
from ruler.repairing.offers import Offer, offers_for
from ruler.repairing.scope import Scope
from ruler.repairing.templates import Fragment, declarer_of, template_of
from ruler.rules.patterns import HELD, held_by
from ruler.syntax.flow import principal_writes
from ruler.syntax.literals import constant_value
from ruler.syntax.program import Statement, Variable
from ruler.syntax.tree import Node
from ruler.values.types import Type

KEPT = 14
"""Options for each expression and statement."""
CAVEAT = "<caveat>"
"""Stands among the rules of a text that has a spelling with one."""
WORKED_OUT = "<worked out>"
"""And among those of one in which a template's sum of numbers has given way to its value."""


class Filler:
    """For one source statement at one place in the target."""

    def __init__(self, judgement: Judgement, statement: Statement, scope: Scope) -> None:
        self._judgement, self._statement, self._scope = judgement, statement, scope
        self._evidence, self._target_kinds, self._writer = (
            judgement.evidence,
            judgement.target_kinds,
            judgement.target_kinds.writer,
        )
        self._routine = statement.routine
        self._options: dict[int, list[Fragment]] = {}
        self._present: dict[int, Node] = {}
        """The terms of the aligned target statements."""
        self._facing: dict[int, int] = {}
        """For a source term, the target term that the nearest derivation compares it with."""
        if link := self._target_kinds.alignment.link_of.get(statement):
            nodes, side = (node for each in link.targets for node in each.node.walk()), self._evidence.target
            self._present = {
                side.term_of[x]: x for x in nodes if x.start < x.end or x in side.program.notated
            }
            self._face(self._evidence.terms(link))

    def _face(self, root: Terms) -> None:
        waiting = [root]
        while waiting:
            terms = waiting.pop()
            self._facing.setdefault(*terms)
            if terms in self._evidence.chosen:
                waiting += self._evidence.premises[(*terms, self._evidence.chosen[terms])]

    def options(self, term: int) -> list[Fragment]:
        if term not in self._options:
            kept = list(self._kept(term))
            made = [fragment._replace(cost=fragment.cost + bool(kept)) for fragment in self._made(term)]
            found = sorted(kept + made, key=lambda fragment: fragment.cost) or list(self._left_alone(term))
            self._options[term] = _distinct(found)[:KEPT]
        return self._options[term]

    def _kept(self, term: int) -> Iterator[Fragment]:
        for other in sorted(self._present, key=lambda each: each != self._facing.get(term)):
            if self._judgement.of((term, other)):
                if self._evidence.nodes[term].kind not in ("item", "end"):
                    yield self._as_written(other)
                return

    def _left_alone(self, term: int) -> Iterator[Fragment]:
        """Where no rule covers a part, the target's own may be right."""
        if self._facing.get(term) in self._present and self._evidence.nodes[term].kind != "item":
            yield self._as_written(self._facing[term])

    def _as_written(self, other: int) -> Fragment:
        fragment = Fragment.of(self._target_kinds.alignment.pair.target, self._present[other])
        assert fragment, "it has a text"
        return fragment

    def _made(self, term: int) -> Iterator[Fragment]:
        node = self._evidence.nodes[term]
        if node.kind in ("item", "end", "empty"):
            yield from self._list([] if node.kind == "empty" else node.items())
            return
        offers = self.offers((term,), statement=False)
        plain = [] if offers and node.kind == "type" else self._leaf(node)
        yield from (fragment._replace(cost=place) for place, fragment in enumerate(plain))
        for offer in offers:
            for fillings, cost, rules in self.fillings(offer):
                text, label = offer.template.expression(fillings, offer.in_hand)
                is_worked_out = not offer.in_hand and text != offer.template.expression(fillings, True)[0]
                yield Fragment(text, label, cost + len(plain), rules | {*[WORKED_OUT] * is_worked_out})

    def _leaf(self, node: Node) -> list[Fragment]:
        if node.kind == "name":
            return [
                Fragment(name) for name in self._scope.names_for(Variable.seen_from(self._routine, node.mark))
            ]
        if node.kind == "number":
            return [Fragment(self._writer.number_literal(node.mark), node.label)]
        if node.kind == "binary" and any(each.label == "binary:**" for each in node.walk()):
            value = constant_value(node, wraps=False)  # Elsewhere a power is a float.
            is_whole = isinstance(value, int) and 0 <= value < 2**63
            return [Fragment(self._writer.number_literal(str(value)), f"number:{value}")] * is_whole
        if node.kind == "string":
            return [Fragment(text, node.label) for text in self._strings(node)]
        return [Fragment(node.mark)] if node.kind == "type" else []

    def _strings(self, literal: Node) -> list[str]:
        pair = self._judgement.alignment.pair
        own = next((each for each in self._statement.nodes if each.label == literal.label), literal)
        if notated := pair.source.notated.get(own):
            return pair.target.language.reader.NOTATIONS.literals(notated)
        ways = self._writer.string_literals(literal.mark)
        return [text for text, _ in (ways if self._is_among_characters(literal) else ways[::-1])]

    def _is_among_characters(self, literal: Node) -> bool:
        """A one-character literal is a character, unless it meets a longer string as an equal."""
        for node in self._statement.node.walk():
            if node.kind in ("assign", "return") or node.mark in ("==", "!="):
                others = [child for child in node.children if child.label != literal.label]
                if len(others) < len(node.children):
                    kinds = [self._target_kinds.of(other, self._routine) for other in others]
                    return node.kind != "return" and not any(kind and kind.name == "string" for kind in kinds)
        return True

    def _list(self, items: Sequence[Node]) -> Iterator[Fragment]:
        choices = {
            str(place): self.options(self._evidence.source.term_of[item]) for place, item in enumerate(items)
        }
        for chosen, cost, rules in _combinations(choices, KEPT):
            yield Fragment(", ".join(fragment.text for fragment in chosen.values()), "name:", cost, rules)

    # Templates

    def offers(self, terms: Sequence[int], statement: bool) -> list[Offer]:
        return offers_for(self._judgement, terms, self._facing, statement)

    def fillings(
        self, offer: Offer, given: Mapping[str, Fragment] | None = None
    ) -> Iterator[tuple[dict[str, Fragment], float, frozenset[str]]]:
        choices = {hole: [fragment] for hole, fragment in (given or {}).items()}
        for hole in (each for each in offer.template.holes if each not in choices):
            if hole in offer.parts:
                term = offer.parts[hole]
                choices[hole] = self._tested(term) if hole in offer.template.tested else self.options(term)
                if hole in offer.template.counted and self._evidence.nodes[term].kind == "number":
                    choices[hole] = [each for each in choices[hole] if not each.label.startswith("mark:")]
                if hole in offer.template.types:  # The target may hold the value in a way of its own.
                    own = Fragment(self._type_for(offer, hole), cost=bool(choices[hole]))
                    choices[hole] = _distinct([*choices[hole], own])
            else:
                choices[hole] = [
                    Fragment(text, cost=place)
                    for place, text in enumerate(self._unbound(offer, hole, choices))
                ]
        for hole, counts in offer.template.inferred.values():
            declarers = enumerate(self._declarers(offer, hole, counts))
            choices[declarer_of(hole)] = [Fragment(text, cost=place) for place, text in declarers]
        alternative = offer.template.alternative
        is_doubtful = not offer.in_hand and any(
            each.caveat and not each.conditions for each in alternative.provisos
        )
        for fillings, cost, rules in _combinations(choices, KEPT):
            yield fillings, cost + offer.cost, rules | {alternative.rule, *[CAVEAT] * is_doubtful}

    def _declarers(self, offer: Offer, hole: str, counts: bool) -> list[str]:
        """In the target's own habit."""
        node = self._evidence.nodes[offer.parts[hole]] if hole in offer.parts else None
        variable = Variable.seen_from(self._routine, node.mark) if node and node.kind == "name" else None
        kind = self._target_kinds.of_variable(variable) if variable else None
        written = self._scope.written_type(variable, self._scope.names_for(variable)[0]) if variable else ""
        return self._writer.declarers(self._judgement.alignment.pair.target, kind, written, counts)

    def _tested(self, term: int) -> list[Fragment]:
        """A value as a condition."""
        table, plain = self._evidence.table, self.options(term)
        converted: list[Fragment] = []
        for number in self._judgement.verdicts.conversions.get(term, ()):
            template = template_of(table.alternatives[number], table.source, table.target)
            for fragment in islice(self._made(term), 1):
                text, label = template.expression({table.holes[number][0]: fragment})
                converted.append(
                    Fragment(text, label, len(converted), fragment.rules | {template.alternative.rule})
                )
        return converted + [fragment._replace(cost=fragment.cost + len(converted)) for fragment in plain]

    def _unbound(self, offer: Offer, hole: str, chosen: dict[str, list[Fragment]]) -> list[str]:
        """A hole that only the target has: a type, a new name, or a length."""
        if hole in offer.template.types:
            return [self._type_for(offer, hole)]
        written = [offer.written[hole]] if hole in offer.written else []
        if hole in offer.template.fresh:
            return written or [
                self._scope.fresh(hole.lstrip("$"), [each[0].text for each in chosen.values() if each])
            ]
        return list(dict.fromkeys([*written, *self._scope.integers()[:3]]))

    def _type_for(self, offer: Offer, hole: str) -> str:
        """The declared variable's type if the hole is all of it; else that of the items at hand."""
        nodes, kind = {name: self._evidence.nodes[term] for name, term in offer.parts.items()}, None
        program = offer.template.target.snippet.program
        held = (held_by(hole, each) for each in self._containers(offer)) if hole in HELD else ()
        if inner := next(filter(None, held), None):
            return self._writer.type_name(inner)
        for declaration in (each for routine in program.routines for each in routine.declarations):
            if declaration.name in nodes and hole in program.text(declaration.type):
                variable = Variable.seen_from(self._routine, nodes[declaration.name].mark)
                if (program.text(declaration.type), program.text(declaration.declarator)) == (
                    hole,
                    declaration.name,
                ):
                    return self._scope.type_of(variable, self._scope.names_for(variable)[0])
                kind = kind or self._target_kinds.of_variable(variable)
        if not kind and offer.written.get(hole):
            return offer.written[hole]
        kinds: list[Type | None] = [
            kind,
            *(self._target_kinds.of(node, self._routine) for node in nodes.values()),
            *self._written(),
        ]
        containers = [each for each in kinds if each and each.scalar and each.scalar is not each]
        scalar = next((each.scalar for each in [*containers, *kinds] if each and each.scalar), None)
        return self._writer.type_name(scalar and self._writer.represent(scalar))

    def _written(self) -> list[Type | None]:
        names = principal_writes(self._statement.node)
        return [self._target_kinds.of_variable(Variable.seen_from(self._routine, name)) for name in names]

    def _containers(self, offer: Offer) -> Iterator[Type | None]:
        """What the template may be making: the statement's own variable or result, or a value within it."""
        made, whole = self._evidence.nodes[offer.term], self._statement.node
        own = [self._target_kinds.of_call(self._routine)] if whole.kind == "return" else self._written()
        within = [self._target_kinds.of(each, self._routine) for each in (made, *whole.children[-1:])]
        is_whole = offer.template.alternative.level == "statement" or repr(made) in map(repr, whole.children)
        for kind in own + within if is_whole else within + own:
            yield kind and self._writer.represent(kind)


def _distinct(fragments: Sequence[Fragment]) -> list[Fragment]:
    """The first of those that differ only in spacing."""
    return first_of_each(
        fragments, lambda x: x.text if "'" in x.text or '"' in x.text else x.text.replace(" ", "")
    )


def _combinations(
    choices: dict[str, list[Fragment]], most: int
) -> Iterator[tuple[dict[str, Fragment], float, frozenset[str]]]:
    """The first choice for every slot, then the cheapest that differ from it in one."""
    if not all(choices.values()):
        return
    first = {slot: options[0] for slot, options in choices.items()}
    changes = sorted(
        (
            (option.cost - options[0].cost, slot, option)
            for slot, options in choices.items()
            for option in options[1:]
        ),
        key=lambda change: change[0],
    )
    for chosen in (first, *({**first, slot: option} for _, slot, option in changes[:most])):
        yield (
            chosen,
            sum(each.cost for each in chosen.values()),
            frozenset().union(*(each.rules for each in chosen.values())),
        )
