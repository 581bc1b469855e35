"""Parses the Datalog subset, and refuses the rest of Soufflé's language by name."""

from __future__ import annotations

import re
from functools import cache
from pathlib import Path
from typing import TypeAlias, cast

from lark import Lark, Token, Tree, UnexpectedInput, UnexpectedToken

from ruler.native import INT32_RANGE

Node: TypeAlias = Tree[Token]

_DEEPEST = 100
_RESERVED = {
    "qualifier": "brie btree btree_delete choice-domain eqrel inline input magic no_inline no_magic output "
    "overridable printsize",
    "aggregate": "mean",
    "operator": "band bnot bor bshl bshr bshru bxor land lnot lor lxor",
    "constraint": "contains false match true",
    "functor": "as autoinc cat ord range recursive_iteration_cnt strlen substr to_float to_number "
    "to_string to_unsigned",
    "keyword": "debug_delta nil stateful",
}
_KIND_OF_WORD = {word: kind for kind, words in _RESERVED.items() for word in words.split()}

# What a syntax error most likely is, by a pattern that covers the offending character.
_FOREIGN = {
    r'"[^"\n]*"?': "the string {}",
    r"#\s*\w+": "the preprocessor directive {}",
    r"(?<![\w)])\.[a-z_]+": "the directive {}",
    r"@\w+": "the functor {}",
    r"\$\w*": "the constructor or counter {}",
    r"[\[\]]": "the record bracket {}",
    r"\|": "the union {}",
    r"\^": "the operator {}",
    r"(?<=\))\s*<=": "subsumption with {}",
    r"!\s*\(": "the negated group {}",
    r"\.(?:in|out)put\s+\w+\s*\(": "the parameter list of {}",
    r"\b(?:count|sum)\b": "this use of the aggregate {}",
    r"\b_\b": "this use of the wildcard {}",
}


class Refusal(Exception):
    """Why a program is not run, and the offset in its text."""

    def __init__(self, cause: str, where: Node | Token | int) -> None:
        super().__init__(cause)
        located = where.meta if isinstance(where, Tree) else where
        self.offset = located if isinstance(located, int) else located.start_pos or 0

    @classmethod
    def outside(cls, construct: str, where: Node | Token | int) -> Refusal:
        return cls(f"{construct} is outside the Datalog subset", where)


def parse(program: str) -> Node:
    try:
        for token in _parser().lex(program):
            _check(token)
        tree = _parser().parse(program)
    except UnexpectedInput as error:
        raise _explain(program, error) from None
    level = [tree]
    for _ in range(_DEEPEST):
        level = [child for node in level for child in subtrees(node)]
    if level:
        raise Refusal(f"this nests more than {_DEEPEST} levels deep", level[0])
    return tree


def subtrees(node: Node) -> list[Node]:
    return [child for child in node.children if isinstance(child, Tree)]


def tokens(node: Node) -> list[Token]:
    return [child for child in node.children if isinstance(child, Token)]


def name_of(node: Node) -> Token:
    """Of an atom, a variable or a declaration."""
    return cast(Token, node.children[0])


@cache
def _parser() -> Lark:
    return Lark(
        Path(__file__).with_name("subset.lark").read_text(encoding="utf-8"),
        parser="lalr",
        lexer="basic",
        propagate_positions=True,
    )


def _check(token: Token) -> None:
    if token.type == "NAME" and (kind := "qualified name" if "." in token else _KIND_OF_WORD.get(token)):
        raise Refusal.outside(f"the {kind} `{token}`", token)
    if token.type == "NUMBER" and not (re.fullmatch(r"0|[1-9]\d{0,9}", token) and int(token) in INT32_RANGE):
        raise Refusal.outside(f"`{token}`, which is no decimal 32-bit integer,", token)


def _explain(program: str, error: UnexpectedInput) -> Refusal:
    offset = error.pos_in_stream or 0
    if isinstance(error, UnexpectedToken) and error.token.type == "$END":
        return Refusal("the program ends in the middle of a clause", offset)
    line_start = program.rfind("\n", 0, offset) + 1
    for pattern, construct in _FOREIGN.items():
        for found in re.compile(pattern).finditer(program, line_start):
            if found.start() <= offset < found.end():
                return Refusal.outside(construct.format(f"`{found[0].strip()}`"), offset)
    unexpected = error.token.value if isinstance(error, UnexpectedToken) else program[offset]
    if unexpected == "(" and (functor := re.search(r"(\w+)\s*\Z", program[line_start:offset])):
        return Refusal.outside(f"the functor `{functor[1]}`", offset)
    return Refusal.outside(f"{unexpected!r} in this place", offset)
