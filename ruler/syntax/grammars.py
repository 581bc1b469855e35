"""Loads tree-sitter grammars from whichever family of wheels this Python has."""

import importlib
import re
import sys
import warnings
from collections.abc import Container, Iterable, Iterator
from functools import cache, partial
from typing import Any

import tree_sitter

from ruler.syntax.gaps import gaps_of
from ruler.syntax.mask_search import Parser
from ruler.syntax.masking import Tree, masked_tree

_NOT_ASCII = re.compile(r"[^\x01-\x7f]")
_COMMENT_SIGN = re.compile(r"//|/\*|#")


IS_NEWER = sys.version_info >= (3, 13)
"""Whether these are the current grammars, and not those of `tree-sitter-languages`."""


@cache
def loaded(grammar: str) -> Any:
    """A grammar, as tree-sitter's `Language`."""
    if IS_NEWER:
        newer: Any = tree_sitter  # The two generations' stubs differ.
        return newer.Language(importlib.import_module(f"tree_sitter_{grammar}").language())
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FutureWarning)
        return importlib.import_module("tree_sitter_languages").get_language(grammar)


@cache
def _parser(grammar: str) -> Any:
    parser: Any = tree_sitter.Parser()
    if IS_NEWER:
        parser.language = loaded(grammar)
    else:
        parser.set_language(loaded(grammar))
    return parser


def modules(grammars: Iterable[str]) -> list[str]:
    """The names of those that may hold these grammars."""
    return [f"tree_sitter_{each}" for each in ("languages", *grammars)]


def parse(grammar: str, code: str) -> tree_sitter.Node:
    """The concrete tree of `code`, whose byte offsets are also offsets into the string.

    The parser sees a letter in place of each NUL and non-ASCII character, and masks in place of what
    it cannot read, so take a node's text from `code`, never from the node.
    """
    return tree_of(grammar, code).root


def parses(grammar: str, code: str) -> bool:
    """Whether the code has no syntax error, as far as is known without its compiler."""
    return not tree_of(grammar, code, only_valid=True).faults


def tree_of(grammar: str, code: str, only_valid: bool = False) -> Tree:
    """The tree with the spots that the grammar did not read."""
    root = parse_unmasked(grammar, code)
    if not root.has_error:
        return Tree(root)
    return masked_tree(_unmasked_parser(grammar), gaps_of(grammar), code, root, only_valid)


def parse_unmasked(grammar: str, code: str) -> tree_sitter.Node:
    plain = code if code.isascii() and "\0" not in code else _NOT_ASCII.sub("X", code)
    root: tree_sitter.Node = _parser(grammar).parse(plain.encode()).root_node
    return root


@cache
def _unmasked_parser(grammar: str) -> Parser:
    """Always the same object, since searches are cached by it."""
    return partial(parse_unmasked, grammar)


def text(code: str, node: tree_sitter.Node | None) -> str:
    return code[node.start_byte : node.end_byte] if node else ""


def descendants(root: tree_sitter.Node, closed: Container[str]) -> Iterator[tree_sitter.Node]:
    """The root and its named nodes in order, without what is inside a node of the `closed` types."""
    waiting = [root]
    while waiting:
        yield (node := waiting.pop())
        waiting += () if node.type in closed else reversed(node.named_children)


def comments(tree: Tree, code: str) -> list[tuple[int, int]]:
    """Where each comment of the parsed `code` starts and ends."""
    nodes = (
        tree.root.descendant_for_byte_range(sign.start(), sign.start() + 1)
        for sign in _COMMENT_SIGN.finditer(code)
    )
    found = {(node.start_byte, node.end_byte) for node in nodes if node and node.type.endswith("comment")}
    return sorted({*found, *tree.hidden_comments})
