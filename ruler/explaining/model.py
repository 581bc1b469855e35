"""What `ruler explain` gives back. The fields mirror the JSON in docs/explaining.md."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from ruler.results import Doubt, Reason, Witness

Role: TypeAlias = Literal["source", "target"]
Objection: TypeAlias = Literal["lighter", "taken", "crosses", "tie", "outweighed"]
WhyNotAnswer: TypeAlias = Literal["aligned", "lost", "fails", "routines", "roles", "band"]


@dataclass(frozen=True, slots=True)
class Excerpt:
    """A part of a program, on one line. Empty for a part that is left out."""

    text: str
    line: int
    column: int


@dataclass(frozen=True, slots=True)
class RuleUse:
    """One `from` of a rule against one of its `to`s, or two spellings of a concept."""

    name: str
    path: str
    line: int
    source: str
    target: str
    caveat: str
    reversed: bool
    """The rule was written for the other direction."""
    concept: bool = False
    look_alike: str = ""
    """The other concept, if the target spells that one."""


@dataclass(frozen=True, slots=True)
class Failure:
    """The spot at which the nearest rule stops fitting."""

    rule: RuleUse | None
    side: Role
    found: Excerpt
    expected: str
    """What the rule needs there, in words, with code between backticks."""


@dataclass(frozen=True, slots=True)
class DerivationNode:
    """Two parts that a derivation compares."""

    hole: str
    """The hole of the step above that binds them."""
    source: Excerpt
    target: Excerpt
    holds: bool
    rule: RuleUse | None = None
    grounds: str | None = None
    """Why they translate without a rule."""
    bindings: dict[str, str] = field(default_factory=dict)
    """The holes that only one of the rule's patterns has."""
    premises: list[DerivationNode] = field(default_factory=list)
    failure: Failure | None = None
    assumes: list[str] = field(default_factory=list)
    """What its own rule assumes: each caveat, and each condition that could not be checked."""

    def walk(self) -> Iterator[DerivationNode]:
        yield self
        for premise in self.premises:
            yield from premise.walk()

    def failures(self) -> list[Failure]:
        return [step.failure for step in self.walk() if step.failure]


@dataclass(frozen=True, slots=True)
class Lines:
    """Another link."""

    source: list[int]
    target: list[int]


@dataclass(frozen=True, slots=True)
class Rival:
    """A target statement that was weighed, and lost."""

    target: Excerpt
    reason: Reason
    weight: int
    objection: Objection
    winner: Lines | None
    message: str


@dataclass(frozen=True, slots=True)
class LinkAccount:
    source: list[int]
    target: list[int]
    reason: Reason
    rules: list[str]
    weight: int
    moved: bool
    """Whether it is aligned out of order."""
    derivation: DerivationNode
    synthesised: str | None
    """The derivation as one rule, where it holds and composes several."""
    likeness: list[str]
    """What speaks for a link that is not by rule."""
    above: Lines | None
    below: Lines | None
    """Its anchors: the nearest links by rule in its function."""
    assumes: list[str] = field(default_factory=list)


@dataclass(frozen=True, slots=True)
class WhyNot:
    target: Excerpt
    verdict: WhyNotAnswer
    message: str
    derivation: DerivationNode | None = None
    failures: list[Failure] = field(default_factory=list)
    draft: str | None = None
    """A rule file with which the engine did align the two."""


@dataclass(frozen=True, slots=True)
class Explanation:
    """Why one source statement is aligned as it is, or is not."""

    statement: Excerpt
    message: str
    link: LinkAccount | None
    rivals: list[Rival]
    """Heaviest first."""
    why_not: WhyNot | None = None
    pairing: str | None = None
    """Why its function has its partner, where a program has several."""


@dataclass(frozen=True, slots=True)
class Standing:
    """Why one target statement is on the list to review, or off it."""

    target: list[int]
    listed: bool | None
    """`None` where only runs can tell, and there were none."""
    message: str
    why: Doubt | None = None
    by: Witness | None = None
