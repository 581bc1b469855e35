"""A rule's target pattern as a template: text with slots to fill."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import NamedTuple

from ruler.languages import Language
from ruler.repairing.folding import STEPS, folded
from ruler.rules.alternatives import Alternative
from ruler.rules.patterns import HOLE, Pattern
from ruler.syntax.flow import target_of
from ruler.syntax.parsing import read_program
from ruler.syntax.program import Program, Role, Span, Statement
from ruler.syntax.regexes import USAGE, inline_flags
from ruler.syntax.splices import Splice, apply
from ruler.syntax.tree import Node, callee_name

_CALCULATING = frozenset(["", *"+ - * / // % ** << >> >>> < <= > >=".split()])

_ROUNDABOUT = ("binary:!=", "new")
"""The labels of operands that may make a longer text than is needed."""


class Fragment(NamedTuple):
    """Target text for a source expression."""

    text: str
    label: str = "name:"
    """Of its outermost node, which tells its precedence."""
    cost: float = 0
    """How far it is from the likeliest."""
    rules: frozenset[str] = frozenset()

    @classmethod
    def of(cls, program: Program, node: Node) -> Fragment | None:
        """A part of the target as it is written. A pattern takes along the flags that stand beside it."""
        notated = program.notated.get(node)
        if notated and notated.regex and (notated.flags or node.start == node.end):
            text = inline_flags(notated.regex.flags - USAGE) + notated.regex.body
            return cls(program.language.reader.NOTATIONS.literal(text), node.label)
        return cls(program.text(node), node.label) if node.start < node.end else None


@dataclass(slots=True)
class Line:
    """A statement of a patch, before it is laid out."""

    text: str
    body: list[Line] | None = None
    open: bool = False
    """The source statement's own body goes on at the end of this one's."""
    role: Role = "simple"
    sets: str = ""
    """The variable that it assigns whole, or declares."""
    declares: bool = False

    def walk(self) -> Iterator[Line]:
        yield self
        for inner in self.body or ():
            yield from inner.walk()


@dataclass(frozen=True)
class Template:
    alternative: Alternative
    source: Pattern
    target: Pattern
    tested: set[str]
    fresh: set[str]
    types: set[str]
    parents: dict[int, tuple[Node, int]] = field(default_factory=dict)
    """For the offset of a hole without parentheses of its own: the node above it, and its position there."""
    type_arguments: set[int] = field(default_factory=set)
    """The offsets of the holes between angle brackets."""
    inferred: dict[Span, tuple[str, bool]] = field(default_factory=dict)
    """For each keyword such as `var`: the hole that it declares, and whether that is a loop's counter."""

    @property
    def holes(self) -> list[str]:
        snippet = self.target.snippet
        return list(dict.fromkeys(HOLE.findall(snippet.program.text(snippet.span))))

    @cached_property
    def ranged(self) -> set[str]:
        """The holes of which it asks for a member more than once."""
        nodes = self.target.tree(bool(self.target.statements)).walk()
        owners = Counter(
            node.children[0].mark
            for node in nodes
            if node.kind == "field" and node.children[0].kind == "hole"
        )
        return {hole for hole, count in owners.items() if count > 1}

    @cached_property
    def counted(self) -> set[str]:
        """The holes that it calculates with, where a number is never written as a truth value."""
        nodes = (node for node in self.target.nodes if node.kind in ("binary", "augment", "index", "slice"))
        parts = (each for node in nodes if node.mark in _CALCULATING for each in node.children)
        return {each.mark for each in parts if each.kind == "hole"}

    @cached_property
    def edition(self) -> int:
        """Of the language, that it needs. A keyword that is filled in does not count."""
        program = self.target.snippet.program
        code = apply(program.code, [Splice(*span, "int") for span in self.inferred])
        return program.language.writer.edition(read_program(program.language, code, pattern=True))

    @property
    def specificity(self) -> int:
        """How much of the source it pins down."""
        nodes = [
            node for statement in self.source.statements for node in statement.node.walk()
        ] or self.source.tree().walk()
        constrained = {hole for hole, _ in self.alternative.sorts} & self.source.holes().keys()
        return sum(node.kind != "hole" for node in nodes) + len(constrained)

    def declared(self) -> list[str]:
        """The holes that its outermost simple statements declare."""
        return [
            hole for each in self.target.snippet.statements if each.role == "simple" for hole in each.declares
        ]

    @cached_property
    def _operands(self) -> set[str]:
        """The holes that are negated, or whose member is taken."""
        nodes = (x for x in self.target.tree().walk() if x.label == "unary:!" or x.kind == "field")
        return {each.children[0].mark for each in nodes if each.children[0].kind == "hole"}

    @cached_property
    def _foldable(self) -> set[str]:
        """The holes that stand beside a literal in a sum, or in what may be one literal as a whole."""
        found: set[str] = set()
        for node in self.target.tree().walk():
            is_sum = node.label in STEPS and any(each.kind in ("number", "string") for each in node.children)
            if is_sum or node.kind in ("fixed", "pair"):
                found.update(each.mark for each in node.children if each.kind == "hole")
            elif (
                node.kind in ("call", "cast")
                and callee_name(node) in self.target.snippet.program.language.writer.SIMPLIFIED
            ):
                found.update(each.mark for each in node.walk() if each.kind == "hole")
        return found

    def expression(self, fillings: Mapping[str, Fragment], in_hand: bool = False) -> tuple[str, str]:
        """The text and its label. Where the target has this template `in_hand`, its sums stay as they are."""
        root = self.target.tree()
        label = "name:" if root.wrapped else fillings[root.mark].label if root.kind == "hole" else root.label
        text = self._fill(self.target.snippet.span, fillings)
        has_literal = any(fillings[x].label.startswith(("number", "string", *STEPS)) for x in self._foldable)
        if has_literal or any(fillings[x].label.startswith(_ROUNDABOUT) for x in self._operands):
            snippet = self.target.snippet
            return folded(snippet.program.language, text, snippet.form, label, not in_hand)
        return text, label

    def lines(self, fillings: Mapping[str, Fragment]) -> list[Line]:
        if not self.target.snippet.statements:
            text = self.expression(fillings)[0] + self.target.snippet.program.language.writer.TERMINATOR
            return [Line(text, sets=_set_by(self.target.tree(), fillings))]
        return self._lines(self.target.snippet.statements, fillings)

    def _lines(self, statements: Sequence[Statement], fillings: Mapping[str, Fragment]) -> list[Line]:
        return [
            Line(
                self._fill(each.span if each.pieces else each.head, fillings),
                self._lines(each.body, fillings) if each.body_span else None,
                any(inner.role == "body" for inner in each.body),
                each.role,
                _set_by(each.node, fillings),
                bool(each.declares),
            )
            for each in statements
            if each.role != "body" and each is (each.pieces or [each])[0]
        ]

    def _fill(self, span: Span, fillings: Mapping[str, Fragment]) -> str:
        program = self.target.snippet.program
        writer, text = program.language.writer, program.text(span)
        splices = [
            Splice(start - span.start, end - span.start, fillings[declarer_of(hole)].text)
            for (start, end), (hole, _) in self.inferred.items()
            if span.start <= start and end <= span.end
        ]
        for hole in HOLE.finditer(text):
            fragment, start, offset = fillings[hole[0]], hole.start(), span.start + hole.start()
            filling = writer.type_argument(fragment.text) if offset in self.type_arguments else fragment.text
            if not filling:  # An empty list takes its comma with it.
                start = len(text[:start].removesuffix(", "))
            elif offset in self.parents and writer.needs_parentheses(fragment.label, *self.parents[offset]):
                filling = f"({filling})"
            splices.append(Splice(start, hole.end(), filling))
        return apply(text, splices)


def declarer_of(hole: str) -> str:
    """The slot for the keyword or type that declares a hole."""
    return f"type of {hole}"


def _set_by(node: Node, fillings: Mapping[str, Fragment]) -> str:
    target = target_of(node) if node.kind in ("assign", "declare") else None
    return fillings[target.mark].text if target and target.kind == "hole" else ""


@lru_cache(maxsize=4096)
def template_of(alternative: Alternative, source: Language, target: Language) -> Template:
    before, after = alternative.patterns(source, target)
    template = Template(
        alternative, before, after, after.tested_holes(), after.fresh_holes(), after.type_holes()
    )
    for node in after.tree(bool(after.snippet.statements)).walk():
        if node.kind == "template":
            template.type_arguments.update(each.start for each in node.children[1].items())
        for position, child in enumerate(node.children):
            if child.kind == "hole" and not child.wrapped:
                template.parents[child.start] = (node, position)
    program = after.snippet.program
    for declaration in (each for routine in program.routines for each in routine.declarations):
        if program.text(declaration.type) == target.writer.INFERRED != "" and HOLE.fullmatch(
            declaration.name
        ):
            counts = bool(declaration.statement and declaration.statement.node.kind == "for")
            template.inferred.setdefault(declaration.type, (declaration.name, counts))
    return template
