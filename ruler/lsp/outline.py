"""Where a file's concepts and rules are, and their patterns. Unlike the parser, it takes any text."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import pairwise, takewhile
from typing import NamedTuple, cast

from ruler.errors import InputError
from ruler.languages import Language, language_named
from ruler.lsp.tokens import RuleToken, tokens_of
from ruler.rules.model import Level
from ruler.rules.parser import keywords
from ruler.rules.patterns import HOLE

_CLAUSES = "from to also where given example reject support like check formerly".split()


class Quoted(NamedTuple):
    """A pattern, or one side of a sample."""

    code: RuleToken
    languages: tuple[Language, ...]
    clause: Sequence[RuleToken]

    @property
    def is_sample(self) -> bool:
        return self.clause[0].text in keywords()["SAMPLE"]


@dataclass(eq=False)
class Block:
    """A concept or a rule."""

    heading: RuleToken
    name: RuleToken
    section: tuple[str, str] | None
    """The languages of the `translate` line above, as written."""
    end: int
    """The offset of the closing brace; while there is none, of the next block's start."""
    body: list[RuleToken] = field(default_factory=list)

    @property
    def level(self) -> Level:
        return cast(Level, self.heading.text)

    @property
    def is_concept(self) -> bool:
        return self.section is None

    @cached_property
    def clauses(self) -> list[list[RuleToken]]:
        clauses: list[list[RuleToken]] = []
        for token in self.body:
            if not clauses or _starts_clause(token, clauses[-1]):
                clauses.append([])
            clauses[-1].append(token)
        return clauses

    @property
    def has_samples(self) -> bool:
        return any(clause[0].text in ("check", *keywords()["SAMPLE"]) for clause in self.clauses)

    def names_after(self, keyword: str) -> list[RuleToken]:
        """The concepts that its `like` or `formerly` lines name."""
        lines = [
            clause[1 : 2 if keyword == "like" else None]
            for clause in self.clauses
            if clause[0].text == keyword
        ]
        return [token for line in lines for token in line if token.kind == "NAME"]

    def holes(self) -> Iterator[RuleToken]:
        """Each occurrence of a hole in the block's code."""
        for token in self.body:
            if token.kind == "CODE":
                yield from (
                    RuleToken("HOLE", hole[0], token.start + hole.start())
                    for hole in HOLE.finditer(token.text)
                )

    def quotations(self) -> Iterator[Quoted]:
        """The block's patterns and samples, but not its imports, helpers and values."""
        source, target = self.section or ("", "")
        spellers: tuple[Language, ...] = ()
        for clause in self.clauses:
            lead = clause[0].text
            codes = [(before.text, token) for before, token in pairwise(clause) if token.kind == "CODE"]
            if lead in keywords()["SAMPLE"]:
                for (before, code), language in zip(codes, (source, target), strict=False):
                    yield Quoted(code, _languages(language or before), clause)
            elif codes and self.section and lead in ("from", "to", "also"):
                yield Quoted(codes[0][1], _languages(source if lead == "from" else target), clause)
            elif codes and self.is_concept and (lead == "also" or _languages(lead)):
                words = takewhile(lambda token: token.kind != "CODE", clause)
                spellers = _languages(*(word.text for word in words)) or spellers
                yield Quoted(codes[0][1], spellers, clause)


class Outline(NamedTuple):
    blocks: list[Block]
    first_section: int | None
    """The offset of the first `translate` line, if there is one."""

    def block_at(self, offset: int) -> Block | None:
        return next((each for each in self.blocks if each.heading.start <= offset <= each.end), None)


@lru_cache(maxsize=64)
def outline_of(text: str) -> Outline:
    tokens = [token for token in tokens_of(text) if token.kind != "COMMENT"]
    words = [token.text for token in tokens]
    blocks: list[Block] = []
    section, first_section, depth, body_start = None, None, 0, 0
    for place, token in enumerate(tokens):
        opens_block = token.text in keywords()["LEVEL"] and words[place + 2 : place + 3] == ["{"]
        opens_section = token.text == "translate" and words[place + 2 : place + 3] == ["->"]
        if depth and (opens_block or opens_section):
            blocks[-1].end, depth = token.start - 1, 0
        if opens_block:
            blocks.append(Block(token, tokens[place + 1], section, len(text)))
            depth, body_start = 1, place + 3
        elif opens_section:
            section = words[place + 1], "".join(words[place + 3 : place + 4])
            first_section = token.start if first_section is None else first_section
        elif depth and place >= body_start:
            depth += (token.text == "{") - (token.text == "}")
            if depth:
                blocks[-1].body.append(token)
            else:
                blocks[-1].end = token.start
    return Outline(blocks, first_section)


def _starts_clause(token: RuleToken, clause: Sequence[RuleToken]) -> bool:
    previous = clause[-1].text
    if token.kind != "NAME" or previous in (",", "=>", "with", "like", "formerly", "check", "on"):
        return False
    if token.text in ("also", "from"):
        return not _languages(previous)
    return token.text in _CLAUSES or (bool(_languages(token.text)) and previous not in keywords()["SAMPLE"])


@lru_cache(maxsize=1024)
def _languages(*words: str) -> tuple[Language, ...]:
    """The languages that any of the words name."""
    found = []
    for word in words:
        with suppress(InputError):
            found.append(language_named(word))
    return tuple(found)
