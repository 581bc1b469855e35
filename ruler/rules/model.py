"""Rules and concepts as their author wrote them."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

from ruler.errors import Place, RuleError
from ruler.languages import Language
from ruler.rules.conditions import Condition
from ruler.settings import RuleFile

Level: TypeAlias = Literal["statement", "expression", "token"]


@dataclass(frozen=True, slots=True)
class QuotedCode:
    """The text between backticks."""

    text: str
    offset: int
    """The offset of its first character in the file."""


@dataclass(frozen=True, slots=True)
class Constraint:
    """What a hole has to be, as in `$x is name or number`."""

    hole: str
    choices: tuple[str, ...]
    offset: int

    @property
    def condition(self) -> Condition:
        return self.hole, self.choices


@dataclass(frozen=True, slots=True)
class Parting:
    """An `on` of a caveat: values of some holes on which the two sides differ."""

    values: dict[str, Any] = field(compare=False)
    """By the hole's name, without its `$`. Each is JSON, or an `Unordered` for a set."""
    offset: int


@dataclass(frozen=True, slots=True)
class Caveat:
    text: str
    unless: tuple[Constraint, ...]
    partings: tuple[Parting, ...]


@dataclass(frozen=True, slots=True)
class Target:
    """A `to` line or a concept's spelling. With `also`, it is recognised but never written into a patch."""

    code: QuotedCode
    writable: bool = True
    when: tuple[Constraint, ...] = ()
    """The kinds of value for which it holds."""
    caveat: str = ""
    """How it can differ from the source, or from the concept."""
    unless: tuple[Constraint, ...] = ()
    """The constraints under which the caveat does not apply."""
    imports: tuple[str, ...] = ()
    helpers: tuple[str, ...] = ()
    """What a patch that writes it has to add, once."""
    languages: tuple[Language, ...] = ()
    source_only: bool = False
    """A `from` spelling. It leaves more open than the concept does, so it is no translation of the others."""
    partings: tuple[Parting, ...] = ()
    rare: tuple[Caveat, ...] = ()
    """How it differs on unusual values. These are told to the user, but change no ranking and no patch."""

    @property
    def caveats(self) -> tuple[Caveat, ...]:
        return (Caveat(self.caveat, self.unless, self.partings),) * bool(self.caveat) + self.rare


@dataclass(frozen=True, slots=True)
class LookAlike:
    """A `like` line."""

    name: str
    caveat: Caveat
    offset: int


@dataclass(frozen=True, slots=True)
class CheckLine:
    """A `check` line. A value is JSON, an `Unordered` for a set, or `QuotedCode` for all languages."""

    values: dict[str, Any]
    gives: list[Any]
    """The one result, if there is one."""
    leaves: dict[str, Any]
    prints: str | None
    showing: tuple[str, ...]
    """The holes that a `...` prints."""
    offset: int


@dataclass(frozen=True, slots=True)
class Sample:
    """An `example` line, or a `reject` line."""

    source: QuotedCode
    target: QuotedCode
    translates: bool
    values: dict[str, Any]
    offset: int
    languages: tuple[Language, Language]


@dataclass(slots=True, eq=False, kw_only=True)
class Definition:
    name: str
    level: Level
    file: RuleFile
    offset: int
    line: int
    constraints: list[Constraint] = field(default_factory=list)
    domain: list[Constraint] = field(default_factory=list)
    """Its `given` lines: outside these values it has no meaning."""
    samples: list[Sample] = field(default_factory=list)
    support: int | None = None
    """For a mined rule, the number of programs that showed it."""

    def error(self, cause: str, offset: int | None = None, hint: str = "") -> RuleError:
        place = Place.at(self.file.path, self.file.text, self.offset if offset is None else offset)
        return RuleError(cause, place, hint)


@dataclass(slots=True, eq=False, kw_only=True)
class Rule(Definition):
    """One of a `translate` section."""

    source_language: Language
    target_language: Language
    sources: list[QuotedCode] = field(default_factory=list)
    targets: list[Target] = field(default_factory=list)
    one_way: bool = False
    """Its section's header ends in `only`, so it is never applied backwards."""


@dataclass(slots=True, eq=False, kw_only=True)
class Concept(Definition):
    """What one file says of a concept. Others may add to it."""

    spellings: list[Target] = field(default_factory=list)
    look_alikes: list[LookAlike] = field(default_factory=list)
    checks: list[CheckLine] = field(default_factory=list)
    former_names: list[str] = field(default_factory=list)
