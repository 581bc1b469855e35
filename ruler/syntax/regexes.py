"""Regular expressions: one spelling for all dialects, and what each dialect makes of it.

The shared spelling is Python's. It is silent on the signs that every dialect has and each reads in its own
way. Such a sign is *wide* where it takes more: `$` the place before a last line break, `.` a carriage return,
and `\\d`, `\\w`, `\\s` and `\\b` characters beyond ASCII.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

MODES = frozenset("imsx")
"""The flags that mean the same in every dialect that has them."""
USAGE = frozenset("gy")
"""Those that say how a pattern is used, which other languages say by the function that they call."""
CLASSES = frozenset({r"\d", r"\w", r"\s", r"\b"})
SIGNS = CLASSES | {"$", "."}
"""Those that may be wide. The opposite of a class, such as `\\D`, goes with the class."""

_ESCAPE = r"\\(?:[pP]\{[^}]*\}|x[\da-fA-F]{2}|u[\da-fA-F]{4}|k<\w+>|.)"
_SAME = {"[0-9]": r"\d", "[^0-9]": r"\D", "[A-Za-z0-9_]": r"\w", "[a-zA-Z0-9_]": r"\w"}
"""Sets that are a narrow class in every dialect."""
_BEFORE_LAST_BREAK = r"(?=\n?$)"
_OUTSIDE = re.compile(
    "|".join([*map(re.escape, [*_SAME, _BEFORE_LAST_BREAK]), _ESCAPE, r"\(\?P?<\w+>|\(\?P=\w+\)|\[\^?|."]),
    re.DOTALL,
)
_INSIDE = re.compile(f"{_ESCAPE}|.", re.DOTALL)
_INLINE = re.compile(r"\(\?([aimsuxU]+)\)")


@dataclass(frozen=True, eq=False)
class Dialect:
    """How one language reads and writes regular expressions."""

    wide: frozenset[str]
    """The `SIGNS` that are wide unless something says otherwise."""
    other_way: Mapping[str, str]
    """For each sign, what is narrow where it is wide, or the reverse."""
    switch: str = ""
    """The flag that turns all `CLASSES` the other way."""
    anchors: Mapping[str, str] = field(default_factory=dict)
    """Its spellings of `\\A` and `\\Z`, where they are others."""
    named_group: str = "(?<{}>"
    named_reference: str = r"\k<{}>"


class Piece(NamedTuple):
    """A character, an escape or a bracket."""

    text: str
    shared: str
    in_set: bool = False
    is_wide: bool | None = None
    """None unless it is one of the `SIGNS`."""

    @property
    def sign(self) -> str:
        return self.shared.lower() if self.is_wide is not None else ""


@dataclass(frozen=True)
class Regex:
    body: str
    flags: frozenset[str]
    dialect: Dialect

    @classmethod
    def read(cls, text: str, flags: Iterable[str], dialect: Dialect) -> Regex:
        """Flags at the start of the text count as those beside it."""
        inline = _INLINE.match(text)
        body, more = (text[inline.end() :], inline[1]) if inline else (text, "")
        return cls(body, frozenset([*flags, *more]), dialect)

    @cached_property
    def pieces(self) -> list[Piece]:
        return [self._piece(text, in_set) for text, in_set in _split(self.body)]

    @property
    def shared_body(self) -> str:
        return "".join(each.shared for each in self.pieces)

    @property
    def shared(self) -> str:
        return inline_flags(self.flags & MODES) + self.shared_body

    def _piece(self, text: str, in_set: bool) -> Piece:
        by_lines = "m" in self.flags
        if text in _SAME:
            return Piece(text, _SAME[text], in_set, False)
        if text.lower() in CLASSES and not (in_set and text == r"\b"):
            return Piece(text, text, in_set, self.is_wide(text.lower()))
        if not in_set and text == self.dialect.anchors.get(r"\Z", r"\Z"):
            return Piece(text, r"\Z") if by_lines else Piece(text, "$", False, False)
        if not in_set and text == self.dialect.anchors.get(r"\A", r"\A") and not by_lines:
            return Piece(text, "^")
        if text == _BEFORE_LAST_BREAK:
            return Piece(text, "$", False, True)
        if not in_set and ((text == "$" and not by_lines) or (text == "." and "s" not in self.flags)):
            return Piece(text, text, False, self.is_wide(text))
        return Piece(text, _shared_syntax(text), in_set)

    def is_wide(self, sign: str) -> bool:
        """How the sign is read as it stands, under these flags."""
        return (sign in self.dialect.wide) != (sign in CLASSES and self.dialect.switch in self.flags)

    def widths(self) -> dict[str, bool]:
        """Whether each of the `SIGNS` is wide: at its first place, or else if it stood there."""
        own = {each.sign: bool(each.is_wide) for each in reversed(self.pieces) if each.sign}
        return {sign: own.get(sign, self.is_wide(sign)) for sign in SIGNS}

    def signs_unlike(self, widths: Mapping[str, bool]) -> set[str]:
        """Those of its signs that it reads otherwise."""
        return {x.sign for x in self.pieces if x.sign in widths and x.is_wide != widths[x.sign]}

    def with_widths(self, widths: Mapping[str, bool]) -> Regex:
        """With those signs spelled so that they are as wide as given. All else keeps its text."""
        texts = []
        for place, each in enumerate(self.pieces):
            if each.is_wide == widths.get(each.sign, each.is_wide):
                texts.append(each.text)
            elif self.is_wide(each.sign) == widths[each.sign]:
                texts.append(each.shared)
            else:
                texts.append(self._other_way(place))
        return replace(self, body="".join(texts))

    def _other_way(self, place: int) -> str:
        piece, ways = self.pieces[place], self.dialect.other_way
        text = ways.get(piece.shared, piece.text)
        if piece.in_set and text.startswith("["):
            return piece.text if text.startswith("[^") else text[1:-1]
        if piece.shared != r"\b" or piece.shared in ways or not (word := ways.get(r"\w")):
            return text
        before, after = (
            "".join(x.shared for x in part) for part in (self.pieces[:place], self.pieces[place:])
        )
        if re.match(r"\\b(?:\(\?:|\()?(?:\\[wd]|\w|\[[\w-]+\])(?![?*{])[^|]*\Z", after):
            return f"(?<!{word})"
        if re.fullmatch(r"[^|]*(?:\\[wd]|(?<!\\)\w|\[[\w-]+\])\+?\)?", before):
            return f"(?!{word})"
        return f"(?:(?<={word})(?!{word})|(?<!{word})(?={word}))"

    def in_dialect(self, dialect: Dialect) -> Regex:
        """Sign for sign. Only what was spelled out to be narrow stays so."""
        texts = []
        for each in self.pieces:
            if name := re.fullmatch(r"\(\?P(?:<(\w+)>|=(\w+)\))", each.shared):
                form = dialect.named_group if name[1] else dialect.named_reference
                texts.append(form.format(name[1] or name[2]))
            else:
                texts.append(
                    each.text if each.text in _SAME else dialect.anchors.get(each.shared, each.shared)
                )
        plain = Regex("".join(texts), self.flags & MODES, dialect)
        return plain.with_widths({"$": False}) if not self.widths()["$"] else plain

    def anchored(self, start: bool, end: bool) -> Regex:
        """So that it matches only from the start of a text, or only up to its very end."""
        depth, has_branches = 0, False
        for each in (each for each in self.pieces if not each.in_set):
            depth += each.text.count("(") - each.text.count(")") if each.text[0] in "()" else 0
            has_branches |= each.text == "|" and not depth
        shared = [each.shared for each in self.pieces] if not has_branches else []
        body = f"(?:{self.body})" if has_branches else self.body
        body = "^" * (start and shared[:1] != ["^"]) + body + "$" * (end and shared[-1:] != ["$"])
        whole = replace(self, body=body)
        return whole.with_widths({"$": False}) if end else whole


def inline_flags(flags: Iterable[str]) -> str:
    return f"(?{letters})" if (letters := "".join(sorted(flags))) else ""


def escaped(text: str) -> str:
    """A pattern for just this text, in any dialect."""
    return re.sub(r"[\\^$.*+?()[\]{}|]", r"\\\g<0>", text)


def _split(body: str) -> Iterator[tuple[str, bool]]:
    position, in_set = 0, False
    while found := (_INSIDE if in_set else _OUTSIDE).match(body, position):
        yield found[0], in_set
        position, in_set = found.end(), found[0] != "]" if in_set else found[0] in ("[", "[^")


def _shared_syntax(text: str) -> str:
    if text in (r"\/", r"\'", r"\""):
        return text[1]
    if name := re.fullmatch(r"\(\?<(\w+)>|\\k<(\w+)>", text):
        return f"(?P<{name[1]}>" if name[1] else f"(?P={name[2]})"
    return rf"\x{code[1].lower()}" if (code := re.fullmatch(r"\\(?:x|u00)(..)", text)) else text
