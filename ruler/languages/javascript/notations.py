"""JavaScript's regular expressions and replacement texts."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import ClassVar

from ruler.syntax.literals import quote
from ruler.syntax.notations import Notations, Use
from ruler.syntax.parsed import Notated, ParsedCode, Span
from ruler.syntax.regexes import USAGE, Dialect, Regex
from ruler.syntax.splices import Splice, inserted
from ruler.syntax.tree import Node, callee_name

_SYNTAX = frozenset("^$\\.*+?()[]{}|/")
_SPELLED = {"/": r"\/", "\n": r"\n", "\r": r"\r", "\t": r"\t"}


class JavaScriptNotations(Notations):
    DIALECT = Dialect(
        frozenset({r"\s"}),
        {"$": r"(?=\n?$)", ".": r"[^\n]", r"\d": r"\p{Nd}", r"\w": r"[\p{L}\p{N}_]", r"\s": r"[ \t\n\r\f\v]"}
        | {r"\D": r"\P{Nd}", r"\W": r"[^\p{L}\p{N}_]", r"\S": r"[^ \t\n\r\f\v]"},
        anchors={r"\A": r"(?<![^])", r"\Z": r"(?![^])"},
    )
    USES: ClassVar = {"RegExp": Use(pattern=0, flags=1)} | dict.fromkeys(
        ["replace", "replaceAll"], Use(replacement=1)
    )
    LETTER = r"\p{L}"

    def letters(self, flags: Node) -> str | None:
        return flags.mark if flags.kind == "string" else None

    def kept_flags(self, flags: Node) -> list[Node]:
        kept = "".join(sorted(USAGE.intersection(flags.mark)))
        return [Node("string", kept, (), flags.start, flags.start)] if kept else []

    def takes_references(self, arguments: Sequence[Node]) -> bool:
        return arguments[0].kind != "string"

    def flags(self, letters: Iterable[str]) -> str:
        return quote("".join(sorted(letters)))

    def more_flags(self, place: Span, letters: Iterable[str]) -> Splice:
        return inserted(place.end - 1, "".join(sorted(letters)))

    def edited(self, program: ParsedCode, notated: Notated, new: Regex) -> list[Splice]:
        if program.code.startswith("/", notated.literal.start):
            return [Splice(*notated.literal, regex_literal(new))]
        return super().edited(program, notated, _with_properties(new))

    def variants(self, regex: Regex) -> Iterator[tuple[Regex, str]]:
        why = (
            "with `g`, a pattern goes on from its last match"
            if "g" in regex.flags
            else "without `g`, only the first match counts"
        )
        yield replace(regex, flags=regex.flags ^ {"g"}), why


def as_literal(program: ParsedCode, node: Node) -> str | None:
    """The literal for a call of `RegExp` on constants, with the flags that a template left in its text."""
    arguments = node.children[1].items() if node.kind == "call" and callee_name(node) == "RegExp" else []
    notated = program.notated.get(arguments[0]) if arguments else None
    is_constant = all(each.kind == "string" for each in arguments)
    if not (notated and notated.regex and is_constant) or program.text(node).startswith("/"):
        return None
    regex = notated.regex
    if whole := re.fullmatch(r"\^\(\?:(.*)\)\$", regex.body):
        regex = Regex.read(whole[1], regex.flags, regex.dialect).anchored(start=True, end=True)
    return regex_literal(regex)


def regex_literal(regex: Regex) -> str:
    regex = _with_properties(regex)
    body = "".join(
        x.text if x.in_set and x.text == "/" else _SPELLED.get(x.text, x.text) for x in regex.pieces
    )
    return f"/{body or '(?:)'}/{''.join(sorted(regex.flags))}"


def _with_properties(regex: Regex) -> Regex:
    """`\\p` needs the flag `u`, which allows no needless escapes."""
    if "u" in regex.flags or not any(each.text[:3].lower() == r"\p{" for each in regex.pieces):
        return regex
    texts = (
        each.text[1]
        if re.fullmatch(r"\\[\W_]", each.text) and each.text[1] not in _SYNTAX | {"-" * each.in_set}
        else each.text
        for each in regex.pieces
    )
    return replace(regex, body="".join(texts), flags=regex.flags | {"u"})
