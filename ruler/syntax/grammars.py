"""Loads tree-sitter grammars into one runtime, from their own wheels or from `tree-sitter-languages`."""

import ctypes
import importlib
import importlib.util
import re
import sys
from collections.abc import Container, Iterable, Iterator
from functools import cache, partial
from pathlib import Path

import tree_sitter

from ruler.syntax.gaps import gaps_of
from ruler.syntax.mask_search import Parser
from ruler.syntax.masking import Tree, masked_tree

_NOT_ASCII = re.compile(r"[^\x01-\x7f]")
_COMMENT_SIGN = re.compile(r"//|/\*|#")
_CAPSULE_NAME = b"tree_sitter.Language"  # A capsule points to its name, which must outlive it.

_BUNDLED = ("cpp", "java", "javascript", "python") if sys.version_info < (3, 13) else ()
"""The grammars that come from `tree-sitter-languages`, on the Pythons that it has builds for."""


def is_older(grammar: str) -> bool:
    """Whether this is the copy in `tree-sitter-languages`, and not the grammar's own, current wheel."""
    return grammar in _BUNDLED


@cache
def loaded(grammar: str) -> tree_sitter.Language:
    if is_older(grammar):
        return tree_sitter.Language(_bundled(grammar))
    wheel = importlib.import_module(f"tree_sitter_{grammar}")
    # A wheel with several dialects has a function for each.
    return tree_sitter.Language((getattr(wheel, f"language_{grammar}", None) or wheel.language)())


def _bundled(grammar: str) -> object:
    """A grammar as the capsule that a wheel gives. The package's own loader needs an older runtime."""
    package = importlib.util.find_spec("tree_sitter_languages")
    if package is None or package.origin is None:
        raise ModuleNotFoundError("No module named 'tree_sitter_languages'")
    library = ctypes.CDLL(str(Path(package.origin).with_name("languages.so")))
    address = ctypes.CFUNCTYPE(ctypes.c_void_p)((f"tree_sitter_{grammar}", library))()
    signature = ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.c_void_p, ctypes.c_char_p, ctypes.c_void_p)
    return signature(("PyCapsule_New", ctypes.pythonapi))(address, _CAPSULE_NAME, None)


@cache
def _parser(grammar: str) -> tree_sitter.Parser:
    return tree_sitter.Parser(loaded(grammar))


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
    return _parser(grammar).parse(plain.encode()).root_node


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
