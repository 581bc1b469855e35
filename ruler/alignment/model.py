"""An alignment, in terms of the two programs' statements."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from ruler.results import Grounds, Reason
from ruler.rules.alternatives import Alternative
from ruler.syntax.observed import Observed
from ruler.syntax.program import Program, Routine, Statement, Variable

SHARED_LINE = "the other code on its line is right"
"""A link is shown as lines. This premise says nothing against its own statements."""


@dataclass(frozen=True, slots=True)
class Pair:
    """Two parsed programs, with their entry functions where the user named both."""

    source: Program
    target: Program
    entries: tuple[Routine, Routine] | None = None
    observed: Observed = field(default_factory=Observed, compare=False)
    pairings: tuple[tuple[str, str], ...] = ()
    """The names of further functions that the user has paired."""

    def given_partners(self) -> list[tuple[Routine, Routine]]:
        """All that the user has paired. Overloads of such names pair in their order."""
        found = [self.entries] if self.entries else []
        for ours, theirs in self.pairings:
            named = zip(self.source.routines_called(ours), self.target.routines_called(theirs), strict=False)
            found += (each for each in named if not any({*each} & {*known} for known in found))
        return found


class Premise(NamedTuple):
    """Something that a link takes for granted beyond its rules."""

    text: str
    needs_extremes: bool
    """Whether runs on ordinary inputs leave it open, however many of them agree."""


@dataclass(slots=True, eq=False)
class StatementLink:
    """Statements that stand for each other: the `link` relation."""

    sources: list[Statement]
    targets: list[Statement]
    reason: Reason
    in_order: bool = True
    """Whether it keeps the order of both sides. That of a moved statement does not."""
    alternatives: list[Alternative] = field(default_factory=list)
    """The alternatives in its derivation."""
    assumes: list[str] = field(default_factory=list)
    refuted: bool = False
    """Its patterns fit throughout, but a known kind or value contradicts them."""
    rests_on: list[str] = field(default_factory=list)
    """What it takes for granted beyond its rules: types, and its place. Repairs and rankings ignore these."""
    outlasts_runs: list[str] = field(default_factory=list)
    """Those of `rests_on` that a run on ordinary inputs does not settle, such as that a sum fits."""

    @property
    def taken_for_granted(self) -> list[str]:
        """All that a user is told it assumes."""
        return [*self.assumes, *self.rests_on]

    @property
    def doubts(self) -> list[str]:
        """Those of them that concern its own statements."""
        return [each for each in self.taken_for_granted if each != SHARED_LINE]

    @property
    def fits(self) -> bool:
        """Rules derive it, whatever the kinds say."""
        return self.reason == "rule" or self.refuted

    @property
    def rules(self) -> list[str]:
        return sorted({alternative.rule for alternative in self.alternatives if alternative.rule})


@dataclass(eq=False)
class Alignment:
    pair: Pair
    band: int
    renamings: list[tuple[Variable, Variable]] | None = None
    """What a first run elected, if this is a second. With the bands, it makes the run repeatable."""
    widened: dict[Routine, int] = field(default_factory=dict)
    """The source's routines that need a wider band."""
    links: list[StatementLink] = field(default_factory=list)
    extracted: list[StatementLink] = field(default_factory=list)
    """Further links, of which one side is in a helper. Traces and patches do not go by these."""
    partners: dict[Routine, Routine] = field(default_factory=dict)
    grounds: dict[Routine, Grounds] = field(default_factory=dict)
    """Why each of the source's routines has its partner."""
    variables: list[tuple[Variable, Variable]] = field(default_factory=list)
    """Each source variable with each target variable that stands for it."""

    @cached_property
    def link_of(self) -> dict[Statement, StatementLink]:
        """The link of each linked statement, on both sides."""
        return {statement: link for link in self.links for statement in (*link.sources, *link.targets)}

    @cached_property
    def any_link_of(self) -> dict[Statement, StatementLink]:
        """The link of each statement, also where that is among the `extracted`."""
        return self.link_of | {
            each: link for link in self.extracted for each in (*link.sources, *link.targets)
        }

    def is_misplaced(self, link: StatementLink) -> bool:
        """Whether the headers right around its two sides fail to stand for each other."""
        source, target = link.sources[0].parent, link.targets[0].parent
        if source is None or target is None:
            return source is not target
        return source not in self.link_of or self.link_of[source] is not self.link_of.get(target)

    @cached_property
    def counterparts(self) -> dict[Variable, list[Variable]]:
        """The partners of each variable, on both sides; one of the same name comes first."""
        found: dict[Variable, list[Variable]] = {}
        for one, other in sorted(self.variables, key=lambda pair: pair[0].name != pair[1].name):
            found.setdefault(one, []).append(other)
            found.setdefault(other, []).append(one)
        return found
