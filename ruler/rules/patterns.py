"""One side of a rule as a tree with holes."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import TypeAlias

from ruler import limits
from ruler.errors import RulerError
from ruler.languages import Language
from ruler.rules.model import Level
from ruler.syntax.parsing import Form, Snippet, Unparsed, read_program, read_snippet, tidy
from ruler.syntax.program import Statement
from ruler.syntax.tree import Node, is_list_hole
from ruler.values.types import Type

Path: TypeAlias = tuple[int, ...]
"""The child positions that lead from a tree's root to one of its nodes."""

Shape: TypeAlias = tuple[str, ...]
"""The labels of some trees. It is the same for two patterns that differ only in the names of their holes."""

HOLE = re.compile(r"\$\$?[^\W\d]\w*")
HELD = {"$Item": "item", "$Key": "key"}
"""The type holes that stand for a part of the type of the container that a pattern makes."""
RUN = "run"
"""The kind of node that strings statements together: a header, its body and what follows it."""

_FORMS: dict[Level, tuple[Form, ...]] = {
    "statement": ("statement",),
    "expression": ("expression", "effect"),
    "token": ("entry", "expression", "type"),
}
_OPERATOR = re.compile(r"[-+*/%&|^<>=!]{1,4}|and|or|in|is")
_ANYTHING = Node("hole", "", (), 0, 0)
_END = Node("end", "", (), 0, 0)


@dataclass(frozen=True, slots=True)
class BadPattern:
    """Why a text is no pattern."""

    cause: str
    offset: int = 0
    hint: str = ""


@dataclass(frozen=True, eq=False)
class Pattern:
    snippet: Snippet

    @cached_property
    def statements(self) -> list[Statement]:
        """All that it spans, in order; a `...` is none."""
        return (
            [each for each in self.snippet.program.statements if each.role != "body"]
            if self.snippet.statements
            else []
        )

    @property
    def is_bare(self) -> bool:
        """Whether it is nothing but a hole."""
        return self.snippet.node.kind == "hole" and len(self.statements) <= 1

    def tree(self, as_run: bool = False) -> Node:
        """Its tree; with `as_run`, the one that matches its statements where they stand among others."""
        return self._trees[as_run]

    def holes(self, as_run: bool = False) -> dict[str, list[Path]]:
        return self._holes[as_run]

    @property
    def nodes(self) -> Iterator[Node]:
        """Those of all its statements, or of its expression."""
        return self.tree(bool(self.snippet.statements)).walk()

    @cached_property
    def heads(self) -> list[Node]:
        """The tree of each of its statements, or that of its expression."""
        return [each.node for each in self.statements] or [self.snippet.node]

    @cached_property
    def _trees(self) -> tuple[Node, Node]:
        return self.snippet.node, _run(self.snippet.statements, _ANYTHING)

    @cached_property
    def _holes(self) -> list[dict[str, list[Path]]]:
        return [hole_paths(tree) for tree in self._trees]

    def fresh_holes(self) -> set[str]:
        """The holes that the pattern itself declares, such as a loop's counter."""
        found = {declared.name for declared in self.snippet.program.declarations}
        for node in self.nodes:
            if node.kind in ("lambda", "foreach", "comprehension"):
                binder = node.children[node.kind == "comprehension"]
                found.update(part.mark for part in binder.walk() if part.kind == "hole")
        return found

    def tested_holes(self) -> set[str]:
        """The holes whose value the pattern takes as true or false."""
        tested = self.snippet.program.language.writer.tested
        return {part.mark for node in self.nodes for part in tested(node) if part.kind == "hole"}

    def type_holes(self) -> set[str]:
        """The holes that stand for types."""
        program = self.snippet.program
        found = {hole for each in program.declarations for hole in HOLE.findall(program.text(each.type))}
        # The reader leaves some types out of the tree, as in `max<$T>`.
        found |= set(HOLE.findall(program.text(self.snippet.span))) - self.holes(bool(self.statements)).keys()
        for node in self.nodes:
            if node.kind in ("cast", "new", "template"):
                typed = node if node.kind == "template" else node.children[0]
                found.update(part.mark for part in typed.walk() if part.kind == "hole")
        return found


def holes_in(trees: Iterable[Node]) -> list[str]:
    """Each once, in the order of reading."""
    return list(dict.fromkeys(node.mark for tree in trees for node in tree.walk() if node.kind == "hole"))


def shape_of(trees: Sequence[Node]) -> Shape:
    numbers = {hole: str(nth) for nth, hole in enumerate(holes_in(trees))}
    return tuple(numbers[x.mark] if x.kind == "hole" else x.label for tree in trees for x in tree.walk())


def held_by(hole: str, container: Type | None) -> Type | None:
    """What one of the `HELD` stands for."""
    return getattr(container, HELD[hole]) if container and hole in HELD else None


def hole_paths(tree: Node) -> dict[str, list[Path]]:
    """Where each named hole stands, in the order of reading."""
    found: dict[str, list[Path]] = {}
    waiting: list[tuple[Path, Node]] = [((), tree)]
    while waiting:
        path, node = waiting.pop()
        if node.kind == "hole" and node.mark:
            found.setdefault(node.mark, []).append(path)
        waiting += reversed([((*path, place), child) for place, child in enumerate(node.children)])
    return found


def follow(tree: Node, path: Path) -> Node:
    for place in path:
        tree = tree.children[place]
    return tree


def _run(statements: list[Statement], rest: Node) -> Node:
    for statement in reversed(statements):
        if statement.role == "body":
            rest = _ANYTHING
        else:
            body = _run(statement.body, _END) if statement.body_span else _ANYTHING
            rest = Node(RUN, "", (statement.node, body, rest), 0, 0)
    return rest


@lru_cache(maxsize=20_000)
def read_pattern(language: Language, text: str, level: Level) -> Pattern | BadPattern:
    """A token that is an operator stands for `$left operator $right`."""
    code = tidy(text)
    if not code:
        return BadPattern("the pattern is empty")
    if level == "token" and _OPERATOR.fullmatch(code):
        code = f"$left {code} $right"
    try:
        snippet = read_code(language, code, level, pattern=True)
        if isinstance(snippet, Snippet):
            return _flaw_in(snippet, text) or Pattern(snippet)
        fitting = [
            other for other in _FORMS if isinstance(read_code(language, code, other, pattern=True), Snippet)
        ]
    except RulerError as error:
        return BadPattern(error.cause, 0, error.hint)
    if fitting:
        article = "an" if level == "expression" else "a"
        cause = f"this {language.title} pattern parses at the {fitting[0]} level, not as {article} {level}"
        return BadPattern(cause, 0, f"make it a `{fitting[0]}` rule")
    offset = min(snippet.offset + len(text) - len(text.lstrip()), len(text))
    hint = f"patterns are plain {language.title}, with $x for a part and ... for a body"
    return BadPattern(f"this is not a {language.title} {level}", offset, hint)


@lru_cache(maxsize=256)
def helper_name(language: Language, code: str) -> str | None:
    """The name of the function that the code defines."""
    try:
        program = read_program(language, code)
    except RulerError:
        return None
    return program.routines[1].name if program.routines[1:] and not program.faults else None


def read_code(language: Language, code: str, level: Level, pattern: bool = False) -> Snippet | Unparsed:
    """A pattern or a sample at a rule's level. A statement may lack its last semicolon."""
    attempts = [(code, form) for form in _FORMS[level]] + [(f"{code};", _FORMS[level][0])] * (
        level == "statement"
    )
    failures = []
    for text, form in attempts:
        snippet = read_snippet(language, text, form, pattern)
        if isinstance(snippet, Snippet):
            return snippet
        failures.append(snippet)
    return max(failures, key=lambda failure: failure.offset) if level == "token" else failures[0]


def _flaw_in(snippet: Snippet, text: str) -> BadPattern | None:
    statements = snippet.program.statements
    if sum(len(each.node.post_order()) for each in statements) > limits.PATTERN_NODES:
        return BadPattern(f"the pattern has more than {limits.PATTERN_NODES:,} nodes", 0, "split the rule")
    if any(each.role == "body" for each in statements[:-1]) or statements[0].role == "body":
        hint = "a body is aligned on its own, so write one rule for each header"
        return BadPattern("`...` must be the last body of a pattern", max(text.find("..."), 0), hint)
    for statement in statements:
        for node in statement.node.walk():
            if node.kind == "item" and is_list_hole(node.children[0]):
                hole = node.children[0].mark
                return BadPattern(
                    f"{hole} must be the last of its list", max(text.find(hole), 0), "name the parts after it"
                )
    return None
