"""Parses `.rrl` text."""

from __future__ import annotations

import json
import re
from dataclasses import replace
from functools import cache
from itertools import accumulate
from pathlib import Path
from typing import Any

import lark

from ruler import limits
from ruler.errors import InputError, Place, RuleError
from ruler.languages import Language, all_languages, language_named
from ruler.rules.model import (
    Caveat,
    CheckLine,
    Concept,
    Constraint,
    Definition,
    LookAlike,
    Parting,
    QuotedCode,
    Rule,
    Sample,
    Target,
)
from ruler.settings import RuleFile
from ruler.syntax.parsing import tidy
from ruler.values.model import Unordered

_DESCRIPTIONS = {
    "$END": "the end of the file",
    "CODE": "code between backticks",
    "CONSTANT": "a JSON value",
    "COUNT": "a whole number",
    "HOLE": "a hole such as $x",
    "LANGUAGE": "a language",
    "LEVEL": "`statement`, `expression`, `token`",
    "NAME": "the rule's name",
    "NUMBER": "a JSON value",
    "ONLY": "`only`",
    "SAMPLE": "`example`, `reject`",
    "SPELLER": "a language",
    "STRING": "text in double quotes",
    "WORD": "a word",
}


@cache
def grammar() -> lark.Lark:
    text = Path(__file__).with_name("rrl.lark").read_text(encoding="utf-8")
    return lark.Lark(text, parser="lalr", propagate_positions=True)


@cache
def keywords() -> dict[str, list[str]]:
    """The keywords of `.rrl`, by the grammar's names for them."""
    patterns = {each.name: each.pattern.value for each in grammar().terminals}
    spelt_out = re.compile(r"[a-z]+|\(\?:[a-z|]+\)")
    return {name: re.findall("[a-z]+", text) for name, text in patterns.items() if spelt_out.fullmatch(text)}


def parse_tree(file: RuleFile) -> lark.ParseTree:
    try:
        return grammar().parse(file.text)
    except lark.UnexpectedInput as error:
        raise _syntax_error(file, error) from None


def parse_rules(file: RuleFile) -> list[Definition]:
    """The concepts and rules of a file. Their patterns are not yet parsed."""
    parts: list[Any] = parse_tree(file).children
    found: list[Definition] = []
    for part in parts:
        if part.data == "concept":
            found.append(_concept(file, part))
            continue
        source, target = _direction(file, *part.children[:2])
        one_way = part.children[2:3] == ["only"]
        found += [_rule(file, tree, source, target, one_way) for tree in part.children[2 + one_way :]]
    return found


def _syntax_error(file: RuleFile, error: Any) -> RuleError:
    token = getattr(error, "token", None)
    at_end = token is not None and token.type == "$END"
    offset = len(file.text.rstrip()) if at_end else error.pos_in_stream
    rest = file.text[offset:].split()
    place = Place.at(file.path, file.text, offset)
    if rest and rest[0].startswith("`") and "`" not in file.text[offset + 1 :]:
        return RuleError("this backtick is never closed", place, "code stands between two backticks")
    names = error.interactive_parser.accepts()
    expected = sorted(
        {_DESCRIPTIONS.get(name) or f"`{grammar().get_terminal(name).pattern.value}`" for name in names}
    )
    hint = f"expected {', '.join(expected)}"
    if "SPELLER" in names and rest and rest[0] in ("from", "to"):
        hint = "a rule with `from` and `to` comes after a line such as `translate python -> cpp`"
    elif "FROM" in names and rest[1:] and rest[1].startswith("`") and _is_language(rest[0]):
        hint = "a concept comes before the file's first `translate` line"
    return RuleError(f"unexpected {rest[0][:30]!r}" if rest else "unexpected end of the file", place, hint)


def _is_language(word: str) -> bool:
    return any(word in (each.name, *each.aliases) for each in all_languages())


def _language(file: RuleFile, token: Any) -> Language:
    try:
        return language_named(str(token))
    except InputError as error:
        raise RuleError(error.cause, Place.at(file.path, file.text, token.start_pos), error.hint) from None


def _direction(file: RuleFile, one: Any, other: Any) -> tuple[Language, Language]:
    source, target = _language(file, one), _language(file, other)
    if source is target:
        place = Place.at(file.path, file.text, other.start_pos)
        raise RuleError("a rule translates between two different languages", place)
    return source, target


def _heading(file: RuleFile, tree: Any) -> dict[str, Any]:
    level, name = tree.children[:2]
    return {
        "name": str(name),
        "level": level.value,
        "file": file,
        "offset": name.start_pos,
        "line": name.line,
    }


def _rule(file: RuleFile, tree: Any, source: Language, target: Language, one_way: bool) -> Rule:
    rule = Rule(**_heading(file, tree), source_language=source, target_language=target, one_way=one_way)
    for clause in tree.children[2:]:
        first, *rest = clause.children
        if clause.data == "source":
            rule.sources.append(_code(rest[0]))
        elif clause.data == "target":
            rule.targets.append(_target(rule, rest, first == "to", (target,)))
        elif clause.data == "where":
            rule.constraints += map(_constraint, clause.children)
        elif clause.data == "domain":
            rule.domain += map(_constraint, clause.children)
        elif clause.data == "sample":
            rule.samples.append(_sample(rule, first, rest, (source, target)))
        else:
            rule.support = int(first)
    return rule


def _concept(file: RuleFile, tree: Any) -> Concept:
    concept = Concept(**_heading(file, tree))
    for clause in tree.children[2:]:
        first, *rest = clause.children
        if clause.data == "spelling":
            concept.spellings.append(_spelling(concept, first, rest))
        elif clause.data == "like":
            concept.look_alikes.append(LookAlike(str(first), _caveat(concept, rest[0]), first.start_pos))
        elif clause.data == "where":
            concept.constraints += map(_constraint, clause.children)
        elif clause.data == "domain":
            concept.domain += map(_constraint, clause.children)
        elif clause.data == "check":
            concept.checks.append(_check(concept, clause))
        elif clause.data == "pair":
            one, before, other, *rest = rest
            concept.samples.append(_sample(concept, first, [before, *rest], _direction(file, one, other)))
        elif clause.data == "support":
            concept.support = int(first)
        else:
            concept.former_names += map(str, clause.children)
    return concept


def _spelling(concept: Concept, first: Any, rest: list[Any]) -> Target:
    """A bare `also` is for the languages of the line above."""
    if first != "also":
        languages = tuple(dict.fromkeys(_language(concept.file, each) for each in first.children))
        return replace(_target(concept, rest[1:], rest[0] is None, languages), source_only=rest[0] == "from")
    if not concept.spellings:
        raise concept.error("this spelling has no language", first.start_pos, "write: python also `pattern`")
    return _target(concept, rest, False, concept.spellings[-1].languages)


def _target(owner: Definition, terms: list[Any], writable: bool, languages: tuple[Language, ...]) -> Target:
    code, when, caveat, *needs = terms
    imports, helpers = (
        tuple(tidy(_code(each.children[0]).text) for each in needs if each.data == sort)
        for sort in ("imports", "helper")
    )
    conditions = tuple(map(_constraint, when.children)) if when else ()
    usual = _caveat(owner, caveat) if caveat else Caveat("", (), ())
    target = Target(_code(code), writable, conditions, usual.text, usual.unless, imports, helpers, languages)
    rare = tuple(_rare(owner, each) for each in needs if each.data == "rare")
    return replace(target, partings=usual.partings, rare=rare)


def _rare(owner: Definition, tree: Any) -> Caveat:
    caveat = _caveat(owner, tree.children[0])
    if not (caveat.text and caveat.partings):
        cause = "a rare caveat has to say how the sides differ, and on which values"
        raise owner.error(cause, tree.meta.start_pos, 'write: rare caveat "text" on a = -1')
    return caveat


def _caveat(owner: Definition, tree: Any) -> Caveat:
    text, *rest = tree.children
    unless = tuple(_constraint(each) for each in rest if each.data == "constraint")
    partings = tuple(_parting(owner, each) for each in rest if each.data == "parting")
    return Caveat(_json(owner, text), unless, partings)


def _parting(owner: Definition, tree: Any) -> Parting:
    values = {name.lstrip("$"): value for name, value in _values(owner, tree.children).items()}
    for value in values.values():
        if isinstance(value, QuotedCode):
            raise owner.error("`on` takes values, not code", value.offset, "write it as JSON")
    return Parting(values, tree.meta.start_pos)


def _sample(owner: Definition, keyword: Any, rest: list[Any], languages: tuple[Language, Language]) -> Sample:
    before, after, *bindings = rest
    values = _values(owner, bindings)
    for value in values.values():
        if isinstance(value, QuotedCode | Unordered):
            raise owner.error("a sample's values are plain JSON", keyword.start_pos, "use a `check` line")
    return Sample(_code(before), _code(after), keyword == "example", values, keyword.start_pos, languages)


def _check(concept: Concept, tree: Any) -> CheckLine:
    def parts(sort: str) -> list[Any]:
        return [part for each in tree.children if each and each.data == sort for part in each.children]

    values, leaves = (
        {name.lstrip("$"): value for name, value in _values(concept, bindings).items()}
        for bindings in ([each for each in tree.children if each and each.data == "binding"], parts("leaves"))
    )
    gives = [_given(concept, each) for each in parts("gives")]
    for result in (*gives, *leaves.values()):
        if isinstance(result, QuotedCode):
            raise concept.error("a result is a value, not code", result.offset, "write it as JSON")
    prints = " ".join(_json(concept, each) for each in parts("prints")) if parts("prints") else None
    showing = tuple(each.lstrip("$") for each in parts("showing"))
    return CheckLine(values, gives[-1:], leaves, prints, showing, tree.meta.start_pos)


def _values(owner: Definition, bindings: list[Any]) -> dict[str, Any]:
    return {str(each.children[0]): _given(owner, each.children[1]) for each in bindings}


def _given(owner: Definition, tree: Any) -> Any:
    if len(tree.children) == 1:
        return _code(tree.children[0])
    is_set, value = tree.children[0], _json(owner, tree.children[1].meta)
    if is_set and not isinstance(value, list):
        raise owner.error("a set is written as a list", is_set.start_pos, "write: set [1, 2]")
    return Unordered(value) if is_set else value


def unfenced(token: str) -> str:
    """The code between a token's backticks."""
    fence = 2 if token.startswith("``") and len(token) > 2 else 1
    return token[fence:-fence]


def _code(token: Any) -> QuotedCode:
    text = unfenced(token)
    return QuotedCode(text, token.start_pos + (len(token) - len(text)) // 2)


def _constraint(tree: Any) -> Constraint:
    hole, *choices = tree.children
    return Constraint(str(hole), tuple(map(str, choices)), hole.start_pos)


def _json(owner: Definition, extent: Any) -> Any:
    text = owner.file.text[extent.start_pos : extent.end_pos]
    if max(accumulate((each in "[{") - (each in "]}") for each in text), default=0) > limits.NESTING_DEPTH:
        raise owner.error(f"this value has more than {limits.NESTING_DEPTH} levels", extent.start_pos)
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        raise owner.error("this is not a JSON value", extent.start_pos) from None
