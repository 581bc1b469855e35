"""Code as HTML, line by line."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterator
from functools import cache

from markupsafe import Markup, escape
from pygments import lexers
from pygments.lexer import Lexer
from pygments.token import Comment, Keyword, Literal, Name, Operator, String, is_token_subtype
from pygments.util import ClassNotFound

from ruler.inputs.lines import changes
from ruler.languages import Language
from ruler.messages import printable

_CLASSES = (
    (Comment.Preproc, "k"),
    (Comment.PreprocFile, "s"),
    (Comment, "c"),
    (Keyword.Type, "t"),
    (Keyword, "k"),
    (Operator.Word, "k"),
    (String, "s"),
    (Literal, "n"),
    (Name.Function, "f"),
    (Name.Class, "f"),
    (Name.Builtin, "t"),
)
"""Kinds of token, with their classes in assets/pair.css. The first kind that holds a token wins."""
_WORD = re.compile(r"\w+|\s+|[<>=!&|+\-*/]+|.", re.DOTALL)
_UNMARKED = range(0)


def highlighted(code: str, language: Language, marked: range = _UNMARKED) -> list[Markup]:
    """The HTML of each line of the code. The characters at the `marked` offsets stand out."""
    lines: list[list[str]] = [[]]
    for text, classes in _pieces(code, language, marked):
        for nth, part in enumerate(text.split("\n")):
            if nth:
                lines.append([])
            if shown := escape(printable(part)):
                lines[-1].append(f'<span class="{classes}">{shown}</span>' if classes else shown)
    return [Markup("".join(line)) for line in lines[: code.count("\n") + 1]]


def contrasted(before: str, after: str, language: Language) -> list[list[Markup]]:
    """The lines of both, dedented, with a mark from their first difference to their last."""
    lines, middle = textwrap.dedent(f"{before}\n{after}").split("\n"), before.count("\n") + 1
    old, new = (_WORD.findall("\n".join(each)) for each in (lines[:middle], lines[middle:]))
    found, sides = changes(old, new) or [(_UNMARKED, _UNMARKED)], []
    for words, first, last in zip((old, new), found[0], found[-1], strict=True):
        marked = range(*(len("".join(words[:edge])) for edge in (first.start, last.stop)))
        sides.append(highlighted("".join(words), language, marked) if words else [])
    return sides


def _pieces(code: str, language: Language, marked: range) -> Iterator[tuple[str, str]]:
    """Each token with its classes, cut where the mark starts or ends."""
    start = 0
    for _, token, text in _lexer(language.name).get_tokens_unprocessed(code + "\n"):
        style = next((style for kind, style in _CLASSES if is_token_subtype(token, kind)), "")
        first, last = (max(edge - start, 0) for edge in (marked.start, marked.stop))
        pieces = (text[:first], style), (text[first:last], f"{style} changed"), (text[last:], style)
        yield from (piece for piece in pieces if piece[0])
        start += len(text)


@cache
def _lexer(name: str) -> Lexer:
    try:
        return lexers.get_lexer_by_name(name)
    except ClassNotFound:
        return lexers.get_lexer_by_name("text")
