"""`ruler rules show` and `ruler rules ast`."""

from __future__ import annotations

import difflib
from collections.abc import Iterator, Sequence
from typing import Any

from lark import Tree

from ruler.errors import InputError, Place
from ruler.languages import Language
from ruler.rules.base import concepts_among, load_file
from ruler.rules.model import Level
from ruler.rules.parser import parse_tree
from ruler.rules.patterns import read_code
from ruler.settings import RuleFile
from ruler.syntax.parsing import Snippet, tidy
from ruler.syntax.program import Statement
from ruler.syntax.tree import Node


def show_rule(name: str, files: Sequence[RuleFile]) -> str:
    """Every concept and rule of that name, with the comment above it, as a rule file."""
    concepts = concepts_among(rule for file in files for rule in load_file(file))
    shown: list[tuple[bool, str]] = []
    names: set[str] = set()
    for file in files:
        parts: list[Any] = parse_tree(file).children
        for part in parts:
            header, rules, wanted = "", [part], {name, concepts.name_of(name)}
            if part.data == "section":
                source, *words = (each for each in part.children if isinstance(each, str))
                header, wanted = " ".join(["translate", source, "->", *words]) + "\n\n", {name}
                rules = [each for each in part.children if isinstance(each, Tree)]
            names.update(str(rule.children[1]) for rule in rules)
            shown += [
                (bool(header), f"# {file.path}:{rule.meta.line}\n{header}{_with_comment(file, rule)}\n")
                for rule in rules
                if str(rule.children[1]) in wanted
                or (not header and concepts.name_of(rule.children[1]) in wanted)
            ]
    if not shown:
        near = difflib.get_close_matches(name, sorted(names))
        raise InputError(
            f"there is no rule {name!r}", hint=f"the nearest are {', '.join(near)}" if near else ""
        )
    return "\n".join(text for _, text in sorted(shown, key=lambda each: each[0]))


def _with_comment(file: RuleFile, rule: Any) -> str:
    *above, indent = file.text[: rule.meta.start_pos].split("\n")
    lines = [file.text[rule.meta.start_pos : rule.meta.end_pos]]
    while above and not indent.strip() and above[-1].lstrip().startswith("#"):
        lines.insert(0, above.pop())
    return "\n".join(lines)


def show_ast(language: Language, code: str, level: Level | None = None) -> str:
    """Without a level, an expression is tried first, then statements, then a type."""
    code, offset = tidy(code), 0
    levels: tuple[Level, ...] = (level,) if level else ("expression", "statement", "token")
    for each in levels:
        snippet = read_code(language, code, each, pattern=True)
        if isinstance(snippet, Snippet):
            return "".join(f"{line}\n" for line in tree_lines(snippet))
        offset = max(offset, snippet.offset)
    wanted = level or "expression, statement or type"
    raise InputError(f"this is not a {language.title} {wanted}", Place.at("<code>", code, offset))


def tree_lines(snippet: Snippet) -> Iterator[str]:
    roots: Sequence[Statement | Node] = snippet.statements or [snippet.node]
    return (line for root in roots for line in _drawn(root))


def _drawn(part: Statement | Node) -> Iterator[str]:
    title, children = _unfolded(part)
    yield title
    for number, child in enumerate(children, 1):
        first, rest = ("└─ ", "   ") if number == len(children) else ("├─ ", "│  ")
        for nth, line in enumerate(_drawn(child)):
            yield (rest if nth else first) + line


def _unfolded(part: Statement | Node) -> tuple[str, Sequence[Statement | Node]]:
    if isinstance(part, Statement):
        return ("...", []) if part.role == "body" else ("statement", [part.node, *part.body])
    if part.kind in ("item", "end"):
        return "list", part.items()
    return f"{part.kind} {repr(part.mark) if part.kind == 'string' else part.mark}".strip(), part.children
