"""Reads rule files to their end, whatever is wrong with them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from ruler import limits
from ruler.errors import LimitError, Place, RuleError
from ruler.rules.alternatives import problems_of
from ruler.rules.model import Definition
from ruler.rules.parser import parse_rules, parse_tree
from ruler.settings import RuleFile

_PART = re.compile(
    r"^(?:[ \t]*(?:translate[ \t]+\w|(?:statement|expression|token)[ \t]+[\w.-]+[ \t]*\{)|\w.*\{[ \t]*$)",
    re.MULTILINE,
)
"""The first line of a section or of a rule, also of one whose level is misspelt."""
_OPEN_CODE = re.compile(r"^[^`#\n]*(?:`[^`\n]*`[^`#\n]*)*(`)[^`\n]+$", re.MULTILINE)
_SOME_HEADER = "translate source -> target "


@dataclass(slots=True)
class LoadedRules:
    rules: list[Definition] = field(default_factory=list)
    """All the rules that parse."""
    sound: list[Definition] = field(default_factory=list)
    """The rules that would load."""
    problems: list[RuleError] = field(default_factory=list)


def read_rules(files: Iterable[RuleFile]) -> LoadedRules:
    reading = LoadedRules()
    for file in files:
        try:
            reading.rules += parse_rules(file)
        except RuleError as first:
            known = len(reading.problems)
            _read_in_parts(file, reading)
            reading.problems[known:] = reading.problems[known:] or [first]
        if len(reading.rules) > limits.RULES:
            raise LimitError(f"more than {limits.RULES:,} rules are loaded", Place(file.path))
    for rule in reading.rules:
        if problems := problems_of(rule):
            reading.problems += problems
        else:
            reading.sound.append(rule)
    return reading


def _read_in_parts(file: RuleFile, reading: LoadedRules) -> None:
    """Parses each rule alone, under its header and at its own line, so that no error hides another."""
    header: str | None = ""
    for lines_before, part in _parts(file.text):
        opens_section = part.lstrip().startswith("translate")
        above = "" if opens_section or not lines_before else _SOME_HEADER if header is None else header
        alone = RuleFile(file.path, above + "\n" * lines_before + part)
        try:
            if header is None and not opens_section:
                parse_tree(alone)
            else:
                reading.rules += parse_rules(alone)
        except RuleError as error:
            reading.problems.append(_sharpened(error, alone, part))
            header = None if opens_section or "`translate " in error.hint else header
        else:
            if opens_section:
                section: Any = parse_tree(alone).children[0]
                header = "translate {} -> {}".format(*section.children[:2])


def _parts(text: str) -> Iterator[tuple[int, str]]:
    """Each with the number of lines before it."""
    starts = sorted({0, len(text), *(found.start() for found in _PART.finditer(text))})
    lines = 0
    for start, end in pairwise(starts):
        yield lines, text[start:end]
        lines += text.count("\n", start, end)


def _sharpened(error: RuleError, alone: RuleFile, part: str) -> RuleError:
    """The parser stumbles well after a missing backtick or brace."""
    start = len(alone.text) - len(part)
    if part.count("`") % 2 and (found := _OPEN_CODE.search(alone.text, start)):
        place = Place.at(alone.path, alone.text, found.start(1))
        return RuleError("this backtick is never closed", place, "code stands between two backticks")
    if error.cause.endswith("end of the file") and "`}`" in error.hint:
        place = Place.at(alone.path, alone.text, alone.text.index("{", start))
        return RuleError("this brace is never closed", place, "end the rule with }")
    return error
