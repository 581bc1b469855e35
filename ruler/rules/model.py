"""A rule as its author wrote it."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

from ruler.errors import Place, RuleError
from ruler.languages import Language
from ruler.settings import RuleFile

Level: TypeAlias = Literal["statement", "expression", "token"]


@dataclass(frozen=True, slots=True)
class Code:
    """The text between backticks."""

    text: str
    offset: int
    """Of its first character in the file."""


@dataclass(frozen=True, slots=True)
class Constraint:
    """`$x is name or number`."""

    hole: str
    choices: tuple[str, ...]
    offset: int


@dataclass(frozen=True, slots=True)
class Target:
    """A `to` line, or an `also` line, which is recognised but never written into a patch."""

    code: Code
    writable: bool = True
    when: tuple[Constraint, ...] = ()
    """The kinds of value for which a patch may use it."""
    caveat: str = ""
    """How it can differ from the source."""


@dataclass(frozen=True, slots=True)
class Sample:
    """An `example` line, or a `reject` line."""

    source: Code
    target: Code
    translates: bool
    values: dict[str, Any]
    offset: int


@dataclass(slots=True, eq=False)
class Rule:
    name: str
    level: Level
    source_language: Language
    target_language: Language
    file: RuleFile
    offset: int
    line: int
    sources: list[Code] = field(default_factory=list)
    targets: list[Target] = field(default_factory=list)
    constraints: list[Constraint] = field(default_factory=list)
    samples: list[Sample] = field(default_factory=list)
    support: int | None = None
    """For a mined rule, the number of programs that showed it."""
    one_way: bool = False
    """Its section's header ends in `only`, so it is never applied backwards."""

    def error(self, cause: str, offset: int | None = None, hint: str = "") -> RuleError:
        place = Place.at(self.file.path, self.file.text, self.offset if offset is None else offset)
        return RuleError(cause, place, hint)
