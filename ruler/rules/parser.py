"""Parses `.rrl` text."""

from __future__ import annotations

import json
from functools import cache
from pathlib import Path
from typing import Any

import lark

from ruler.errors import InputError, Place, RuleError
from ruler.languages import Language, language_named
from ruler.rules.model import Code, Constraint, Rule, Sample, Target
from ruler.settings import RuleFile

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
    "STRING": "text in double quotes",
    "TARGET": "`to`, `also`",
    "WORD": "a word",
}


@cache
def grammar() -> lark.Lark:
    text = Path(__file__).with_name("rrl.lark").read_text(encoding="utf-8")
    return lark.Lark(text, parser="lalr", propagate_positions=True)


def parse_tree(file: RuleFile) -> lark.ParseTree:
    try:
        return grammar().parse(file.text)
    except lark.UnexpectedInput as error:
        raise _syntax_error(file, error) from None


def parse_rules(file: RuleFile) -> list[Rule]:
    """The rules of a file. Their patterns are not yet parsed."""
    sections: list[Any] = parse_tree(file).children
    rules = []
    for section in sections:
        source, target = (_language(file, token) for token in section.children[:2])
        if source is target:
            place = Place.at(file.path, file.text, section.children[1].start_pos)
            raise RuleError("a rule translates between two different languages", place)
        one_way = section.children[2:3] == ["only"]
        rules += [_rule(file, tree, source, target, one_way) for tree in section.children[2 + one_way :]]
    return rules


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
    if names == {"TRANSLATE", "$END"}:
        hint = "a rule file starts with a line such as `translate python -> cpp`"
    return RuleError(f"unexpected {rest[0][:30]!r}" if rest else "unexpected end of the file", place, hint)


def _language(file: RuleFile, token: Any) -> Language:
    try:
        return language_named(str(token))
    except InputError as error:
        raise RuleError(error.cause, Place.at(file.path, file.text, token.start_pos), error.hint) from None


def _rule(file: RuleFile, tree: Any, source: Language, target: Language, one_way: bool) -> Rule:
    level, name, *clauses = tree.children
    rule = Rule(str(name), level.value, source, target, file, name.start_pos, name.line, one_way=one_way)
    for clause in clauses:
        first = clause.children[0]
        if clause.data == "source":
            rule.sources.append(_code(first))
        elif clause.data == "target":
            _, code, when, caveat = clause.children
            conditions = tuple(map(_constraint, when.children)) if when else ()
            rule.targets.append(
                Target(_code(code), first == "to", conditions, _json(rule, caveat) if caveat else "")
            )
        elif clause.data == "where":
            rule.constraints += map(_constraint, clause.children)
        elif clause.data == "sample":
            _, before, after, *bindings = clause.children
            values = {str(binding.children[0]): _json(rule, binding.children[1]) for binding in bindings}
            rule.samples.append(
                Sample(_code(before), _code(after), first == "example", values, first.start_pos)
            )
        else:
            rule.support = int(first)
    return rule


def _code(token: Any) -> Code:
    fence = 2 if token.startswith("``") and len(token) > 2 else 1
    return Code(token[fence:-fence], token.start_pos + fence)


def _constraint(tree: Any) -> Constraint:
    hole, *choices = tree.children
    return Constraint(str(hole), tuple(map(str, choices)), hole.start_pos)


def _json(rule: Rule, tree: Any) -> Any:
    start = tree.children[0].start_pos if tree.data == "caveat" else tree.meta.start_pos
    try:
        return json.loads(rule.file.text[start : tree.meta.end_pos])
    except (ValueError, RecursionError):
        raise rule.error("this is not a JSON value", start) from None
