"""Code as HTML, line by line."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from functools import cache

from markupsafe import Markup, escape
from pygments import lexers
from pygments.lexer import Lexer
from pygments.token import Comment, Keyword, Literal, Name, Operator, String
from pygments.util import ClassNotFound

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
"""The first that holds a token gives its class in assets/pair.css."""
_WORD = re.compile(r"\w+|\s+|[<>=!&|+\-*/]+|.", re.DOTALL)
_UNMARKED = range(0)


def highlighted(code: str, language: Language, marked: range = _UNMARKED) -> list[Markup]:
    """One for each line. The characters at the `marked` offsets stand out."""
    lines: list[list[str]] = [[]]
    for text, classes in _pieces(code, language, marked):
        for nth, part in enumerate(text.split("\n")):
            lines += [[]] * bool(nth)
            if shown := escape(printable(part)):
                lines[-1].append(f'<span class="{classes}">{shown}</span>' if classes else shown)
    return [Markup("".join(line)) for line in lines[: code.count("\n") + 1]]


def contrasted(before: str, after: str, language: Language) -> list[list[Markup]]:
    """The lines of both, dedented, with a mark from their first difference to their last."""
    indents = re.findall(r"^[ \t]*(?=\S)", f"{before}\n{after}", re.MULTILINE)
    before, after = (re.sub(f"(?m)^{os.path.commonprefix(indents)}", "", code) for code in (before, after))
    words = [_WORD.findall(code) for code in (before, after)]
    head = len(os.path.commonprefix(words))
    tail = "".join(os.path.commonprefix([each[head:][::-1] for each in words]))
    start = len("".join(words[0][:head]))
    return [
        highlighted(code, language, range(start, len(code) - len(tail))) if code else []
        for code in (before, after)
    ]


def _pieces(code: str, language: Language, marked: range) -> Iterator[tuple[str, str]]:
    """Each token with its classes, cut where the mark starts or ends."""
    start = 0
    for _, token, text in _lexer(language.name).get_tokens_unprocessed(code + "\n"):
        style = next((style for kind, style in _CLASSES if token in kind), "")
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
