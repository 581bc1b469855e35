"""Names that say what a mined rule is about, and stay the same from run to run."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence

from ruler.mining.drafts import Draft
from ruler.syntax.tree import Node

_SIGNS = (
    "+ plus, - minus, * times, / over, // floor-over, % mod, ** power, < less, <= at-most, > greater, "
    ">= at-least, == equal, != unequal, === identical, !== distinct, && and, || or, ! not, & bit-and, "
    "| bit-or, ^ xor, ~ invert, << left, >> right, >>> unsigned-right, ++ up, -- down"
)
_SIGN_WORDS = dict(entry.split() for entry in _SIGNS.split(", "))
_SILENT = frozenset({"hole", "item", "end", "empty", "run", "call", "field", "template", "other"})
_NAMED_BY_MARK = frozenset({"mark", "type", "member", "external", "keyword", "binary", "unary", "postfix"})
_MOST_WORDS = 4


def names_for(drafts: Sequence[Draft]) -> list[str]:
    """Those that would share a name get the start of their hash too."""
    plain = [_name(draft) for draft in drafts]
    uses = Counter(plain)
    return [
        name if uses[name] == 1 else f"{name}.{draft.key:016x}"[: len(name) + 7]
        for name, draft in zip(plain, drafts, strict=True)
    ]


def _name(draft: Draft) -> str:
    ours, theirs = _words(draft.source), _words(draft.target)
    words = ours[:_MOST_WORDS] or ["call"]
    new = [word for word in theirs if word not in ours][:_MOST_WORDS]
    return "-".join(["mined", *words, *(["as", *new] if new else [])])


def _words(tree: Node) -> list[str]:
    return list(dict.fromkeys(filter(None, map(_word, tree.walk()))))


def _word(node: Node) -> str:
    if node.kind in _SILENT:
        return ""
    if node.kind == "augment":
        return f"{_SIGN_WORDS.get(node.mark, 'update')}-assign"
    if node.kind == "number":
        return node.mark.replace("-", "minus")
    word = _SIGN_WORDS.get(node.mark, node.mark) if node.kind in _NAMED_BY_MARK else node.kind
    return "-".join(re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z0-9]+", word)).lower()
