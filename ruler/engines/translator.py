"""Checks a Soufflé program against the subset, and plans it for the embedded engine."""

from __future__ import annotations

from array import array
from collections import defaultdict
from collections.abc import Container
from itertools import chain

from lark import Token

from ruler.engines.clauses import alternatives, check_bound
from ruler.engines.constants import expanded
from ruler.engines.model import Relation, Stratum, Translation
from ruler.engines.parsing import Node, Refusal, name_of, parse, subtrees, tokens
from ruler.engines.planning import plans_of
from ruler.errors import InputError, Place

_SOUFFLE_TYPES = ("number", "symbol", "float", "unsigned")


def translate(program: str) -> Translation:
    program = expanded(program)
    try:
        return _Translator(program).translate()
    except Refusal as refusal:
        raise InputError(str(refusal), Place.at("program.dl", program, refusal.offset)) from None


class _Translator:
    def __init__(self, program: str) -> None:
        self._program = program
        self._types: dict[str, str] = {}
        self._relations: dict[str, Relation] = {}
        self._clauses: list[tuple[Node, list[Node]]] = []

    def translate(self) -> Translation:
        items: defaultdict[str, list[Node]] = defaultdict(list)
        for item in subtrees(parse(self._program)):
            items[item.data].append(item)
        for item in items["type"]:
            self._type(item)
        for item in items["declaration"]:
            self._declaration(item)
        for name in (name for item in items["input"] for name in tokens(item)):
            self._relation(name).is_input = True
        for name in (name for item in items["output"] for name in tokens(item)):
            self._relation(name).is_output = True
        for item in [*items["fact"], *items["rule"]]:
            self._rule(item)
        translation = Translation(list(self._types.values()), self._relations)
        self._plan(translation)
        return translation

    def _type(self, item: Node) -> None:
        name, base = tokens(item)
        if base != "number":
            raise Refusal.outside(f"a type based on `{base}`", base)
        if name in self._types or name in _SOUFFLE_TYPES:
            raise Refusal(f"the type `{name}` is declared twice", name)
        self._types[name] = self._text(item)

    def _declaration(self, item: Node) -> None:
        name, columns = name_of(item), [tokens(column) for column in subtrees(item)]
        if name in self._relations:
            raise Refusal(f"the relation `{name}` is declared twice", name)
        for position, (column, kind) in enumerate(columns):
            if kind != "number" and kind not in self._types:
                raise Refusal.outside(f"the type `{kind}`, not being a declared number type,", kind)
            if any(column == earlier for earlier, _ in columns[:position]):
                raise Refusal(f"the column `{column}` is declared twice", column)
        self._relations[name.value] = Relation(len(columns), [self._text(item)])

    def _rule(self, item: Node) -> None:
        for atom in item.find_data("atom"):
            width = self._relation(name_of(atom)).width
            if len(subtrees(atom)) != width:
                raise Refusal(f"`{name_of(atom)}` has {width} columns, not {len(subtrees(atom))}", atom)
        first, *rest = subtrees(item)
        heads, bodies = (subtrees(first), alternatives(rest[0])) if rest else ([first], [[]])
        for head in heads:
            relation = self._relations[name_of(head)]
            relation.souffle.append(self._text(head) + self._program[first.meta.end_pos : item.meta.end_pos])
            for body in bodies:
                check_bound(head, body)
                self._clauses.append((head, body))
                used = {name_of(atom).value for literal in body for atom in literal.find_data("atom")}
                relation.uses = sorted({*relation.uses, *used})

    def _plan(self, translation: Translation) -> None:
        needs = {name: translation.needed_for([name]) for name in self._relations}
        numbers = {name: number for number, name in enumerate(self._relations)}
        translation.widths.extend(relation.width for relation in self._relations.values())
        plans: defaultdict[tuple[str, ...], list[list[int]]] = defaultdict(list)
        for head, body in self._clauses:
            recursive = tuple(name for name in needs[name_of(head)] if name_of(head) in needs[name])
            _check_stratified(name_of(head), body, recursive)
            plans[recursive] += plans_of(head, body, recursive, numbers, translation.widths)
        for names in sorted(plans, key=lambda names: len(needs[names[0]])):
            translation.strata.append(Stratum([*names], array("i", chain(*plans[names])), len(plans[names])))

    def _relation(self, name: Token) -> Relation:
        if name not in self._relations:
            raise Refusal(f"the relation `{name}` is not declared", name)
        return self._relations[name]

    def _text(self, node: Node) -> str:
        return self._program[node.meta.start_pos : node.meta.end_pos]


def _check_stratified(head: str, body: list[Node], recursive: Container[str]) -> None:
    for literal in body:
        for name in map(name_of, literal.find_data("atom")):
            if literal.data != "atom" and name in recursive:
                cause = f"`{head}` depends on itself through the {literal.data} of `{name}`"
                raise Refusal(f"the program is not stratified: {cause}", name)
