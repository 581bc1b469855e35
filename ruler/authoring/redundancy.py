"""Finds the rules that say nothing which another does not. datalog/authoring.dl has the idea."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from math import prod
from typing import NamedTuple

from ruler.alignment.evidence import Terms
from ruler.alignment.facts import Facts
from ruler.authoring.proofs import Proofs, add_settled, by_direction, identity
from ruler.errors import RuleError
from ruler.languages import Language
from ruler.rules.alternatives import Alternative, alternatives_of
from ruler.rules.base import alternatives_between
from ruler.rules.model import Concept, Definition, Rule
from ruler.rules.patterns import HOLE
from ruler.rules.table import compile_table
from ruler.settings import Settings
from ruler.syntax.program import TOP_LEVEL, Program, Routine, Span, Statement
from ruler.syntax.tree import Node

_STAND_INS = {
    "name": [("name", "{}")],
    "number": [("number", "98765{}")],
    "negative": [("number", "-98765{}")],
    "string": [("string", "\0{}")],
    "literal": [("number", "98765{}"), ("string", "\0{}")],
    "type": [("type", "{}")],
    "item": [("name", "{}")],
    "tested": [("hole", "{}")],
    "any": [("hole", "{}")],
}
"""For each sort, the kinds and marks of leaves that have it and that no pattern spells."""
_MOST_INSTANCES = 16
"""An alternative whose `where` lines allow more combinations is taken to be needed."""


class Question(NamedTuple):
    alternative: Alternative
    terms: Terms
    holes: dict[int, str]
    """The names of the holes, by the source terms that stand for them."""


def redundancies(
    checked: Sequence[Definition], others: Sequence[Definition], settings: Settings, with_concepts: bool
) -> Iterator[RuleError]:
    """A written rule is held against written ones and concepts, a mined one against those of its file."""
    wanted = set(checked)
    concepts = [each for each in (*checked, *others) if isinstance(each, Concept) and with_concepts]
    for direction, rules in by_direction([*others, *checked]).items():
        families: defaultdict[str | None, list[Definition]] = defaultdict(list, {None: [*concepts]})
        for rule in rules:
            families[None if rule.support is None else rule.file.path].append(rule)
        for family in families.values():
            if suspects := [rule for rule in family if rule in wanted and isinstance(rule, Rule)]:
                yield from _redundant(suspects, family, *direction, settings)


def _redundant(
    suspects: list[Rule], family: list[Definition], source: Language, target: Language, settings: Settings
) -> Iterator[RuleError]:
    """A warning for each rule that others derive. Of two that say the same, only the later gets one."""
    facts = Facts(compile_table(source, target, alternatives_between(family, source, target)))
    questions = {rule: ask_about(facts, rule) for rule in suspects}
    proofs, alternatives = Proofs(facts, settings), facts.table.alternatives
    standing = {identity(rule): rule for rule in family}

    def substitute(rule: Rule, question: Question) -> Definition | None:
        for number, premises in proofs.ways(question.terms).items():
            other = standing.get(identity(alternatives[number]))
            if (
                other
                and other is not rule
                and (isinstance(other, Rule) and other.one_way) <= rule.one_way
                and _serves_for(alternatives[number], question.alternative)
                and proofs.hold(premises, lambda inner: not alternatives[inner].rule)
            ):
                return other
        return None

    for rule in reversed(suspects):
        found = [substitute(rule, question) for question in questions[rule]]
        if found and all(found):
            standing.pop(identity(rule), None)
            names = dict.fromkeys(f"{each.name} ({each.file.path}:{each.line})" for each in found if each)
            hint = "remove it, or move its examples to that rule"
            yield rule.error(f"rule {rule.name} is made redundant by {' and '.join(names)}", hint=hint)


def _serves_for(other: Alternative, mine: Alternative) -> bool:
    """Beside recognising as much, it must give the same patches with no more doubt."""
    if (other.level == "statement") != (mine.level == "statement") or (other.caveat and not mine.caveat):
        return False
    if other.concept and other.when not in ((), mine.when):
        return False
    same_template = other.writable and other.when == mine.when and _blanks(other) in (0, _blanks(mine))
    return same_template or not (mine.writable or mine.when)


def _blanks(alternative: Alternative) -> int:
    """The holes that a patch has to fill by guessing."""
    return len({*HOLE.findall(alternative.target)} - {*HOLE.findall(alternative.source)})


def ask_about(facts: Facts, rule: Rule) -> list[Question]:
    """One question for each alternative, and each choice of sorts for its holes."""
    languages, questions = (rule.source_language, rule.target_language), []
    choices: defaultdict[str, list[tuple[str, str]]] = defaultdict(list)
    for constraint in rule.constraints:
        choices[constraint.hole] += [leaf for sort in constraint.choices for leaf in _STAND_INS[sort]]
    if prod(map(len, choices.values())) > _MOST_INSTANCES:
        return []
    for alternative, chosen in product(alternatives_of(rule), product(*choices.values())):
        leaves = {
            hole: (kind, mark.format(nth))
            for nth, (hole, (kind, mark)) in enumerate(zip(choices, chosen, strict=True))
            if kind != "hole"
        }
        general = [each.tree for each in alternative.trees(*languages)]
        trees = [_instance(tree, leaves) for tree in general]
        one, other = add_settled(facts, *map(_program, languages, trees))
        holes = {node.mark: term for node, term in other.term_of.items() if node.kind == "hole"}
        for node, term in one.term_of.items():
            if node.kind == "hole" and node.mark in holes:
                facts.rows["assumed"].extend((term, holes[node.mark]))
        stand_ins = zip(general[0].walk(), trees[0].walk(), strict=True)
        named = {one.term_of[leaf]: node.mark for node, leaf in stand_ins if node.kind == "hole"}
        questions.append(Question(alternative, (one.term_of[trees[0]], other.term_of[trees[1]]), named))
        facts.rows["asked"].extend(questions[-1].terms)
    return questions


def _instance(tree: Node, leaves: Mapping[str, tuple[str, str]]) -> Node:
    if tree.kind == "hole" and tree.mark in leaves:
        return Node(*leaves[tree.mark], (), 0, 0)
    return Node(tree.kind, tree.mark, [_instance(child, leaves) for child in tree.children], 0, 0)


def _program(language: Language, tree: Node) -> Program:
    nowhere = Span(0, 0)
    routine = Routine(TOP_LEVEL, nowhere)
    routine.body = routine.statements = [Statement("simple", tree, nowhere, nowhere, routine, None)]
    return Program(
        language.name,
        language.reader.QUOTED,
        "",
        "",
        [routine],
        routine.statements,
        [],
        [],
        language=language,
    )
