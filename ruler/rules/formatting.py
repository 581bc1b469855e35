"""Lays out a rule file: one clause a line, and one blank line between rules."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice, takewhile

from lark import Token

from ruler.inputs.decoding import plain_lines
from ruler.rules.parser import grammar, parse_tree, unfenced
from ruler.settings import RuleFile
from ruler.syntax.parsing import tidy

_INDENT = "  "
_OPENERS = ("TRANSLATE", "LEVEL")
_KEYWORD_WIDTHS = {
    "FROM": len("from"),
    "TO": len("from"),
    "ALSO": len("from"),
    "SAMPLE": len("example"),
} | dict.fromkeys(["WHERE", "GIVEN", "SUPPORT", "SPELLER", "LIKE", "CHECK", "FORMERLY"], 0)
"""The tokens that start a clause. Patterns line up with patterns, and samples with samples."""


@dataclass(slots=True)
class _Line:
    tokens: list[Token] = field(default_factory=list)
    above: list[str] = field(default_factory=list)
    """Comments, with an empty string for a blank line after one."""
    beside: str = ""


def reformatted(path: str, saved: str) -> str | None:
    """The text in its new layout and with its own line ends, or nothing if it has that layout."""
    text = plain_lines(saved)
    formatted = format_rules(RuleFile(path, text))
    line_end = next((end for end in ("\r\n", "\r") if end in saved), "\n")
    return None if formatted == text else formatted.replace("\n", line_end)


def format_rules(file: RuleFile) -> str:
    """Keeps the order, the comments and the meaning. Raises `RuleError` for a syntax error."""
    parse_tree(file)
    written: list[str] = []
    lines, column = _lines(file.text), 0
    for place, line in enumerate(lines):
        first = line.tokens[0].type if line.tokens else "$END"
        if first in (*_OPENERS, "$END"):
            clauses = takewhile(
                lambda each: each.tokens and each.tokens[0] != "}", islice(lines, place, None)
            )
            column = max(
                (len(_languages(each)) for each in clauses if each.tokens[0].type == "SPELLER"), default=0
            )
            written += ["", *line.above]
        else:
            written += [_INDENT + comment for comment in line.above if comment]
        indent = _INDENT if first in _KEYWORD_WIDTHS else ""
        clause = _joined(line.tokens)
        if column and first in ("SPELLER", "ALSO"):  # A concept's spellings line up.
            lead = _languages(line)
            clause = (lead.ljust if first == "SPELLER" else lead.rjust)(column) + clause[len(lead) :]
        written.append(indent + "  ".join(filter(None, [clause, line.beside])))
    text = "\n".join(written).strip("\n")
    return text and text + "\n"


def _languages(spelling: _Line) -> str:
    return _joined(list(takewhile(lambda token: token.type != "CODE", spelling.tokens)))


def quoted(code: str) -> str:
    """Code between backticks, as it stands in a clause."""
    code = tidy(code)
    fence = "``" if "`" in code else "`"
    if "\n" in code:
        lines = [line and 2 * _INDENT + line for line in code.split("\n")]
        return "\n".join([fence, *lines, _INDENT + fence])
    padding = " " if code.startswith("`") or code.endswith("`") else ""
    return f"{fence}{padding}{code or ' '}{padding}{fence}"


def _lines(text: str) -> list[_Line]:
    """The last has no tokens, only the comments that end the file."""
    lines: list[_Line] = []
    position = 0
    for token, starts_line in _tokens(text):
        gap, position = text[position : token.start_pos], token.end_pos or 0
        if starts_line:
            _start_line(lines, gap)
        else:  # A comment in the middle of a clause moves above it.
            lines[-1].above += filter(None, _comments(gap))
        lines[-1].tokens.append(token)
    _start_line(lines, text[position:])
    return lines


def _tokens(text: str) -> Iterator[tuple[Token, bool]]:
    """Each with whether it starts a line. The brace that ends a rule does, but not one in a JSON value."""
    depth, previous = 0, ""
    for token in grammar().parse_interactive(text).iter_parse():
        depth += (token.type == "LBRACE") - (token.type == "RBRACE")
        opens = token.type in (*_OPENERS, *_KEYWORD_WIDTHS) and previous not in ("SPELLER", "COMMA")
        yield token, opens or (token.type == "RBRACE" and not depth)
        previous = token.type


def _start_line(lines: list[_Line], gap: str) -> None:
    if lines:
        beside, _, gap = gap.partition("\n")
        lines[-1].beside = beside.strip()
    lines.append(_Line(above=_comments(gap)))


def _comments(gap: str) -> list[str]:
    found = []
    for comment, space in re.findall(r"(#[^\n]*)(\s*)", gap):
        found += [comment.rstrip(), ""] if space.count("\n") > 1 else [comment.rstrip()]
    return found


def _joined(tokens: list[Token]) -> str:
    text = ""
    for token in tokens:
        tight = not text or text[-1] in "[{" or token in (",", ":", "]", "}")
        word = _requoted(token) if token.type == "CODE" else token.ljust(_KEYWORD_WIDTHS.get(token.type, 0))
        text += word if tight else f" {word}"
    return text


def _requoted(token: str) -> str:
    """Code whose meaning would not survive a new indentation stays as it is."""
    fresh = quoted(unfenced(token))
    return fresh if tidy(unfenced(fresh)) == tidy(unfenced(token)) else token
