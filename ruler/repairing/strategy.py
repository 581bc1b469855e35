"""What a repair strategy is given, and what it yields. The strategies are in `strategies/`."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from ruler.alignment.model import Alignment
from ruler.locating.judgement import Judgement
from ruler.repairing.edits import Edit, Edits, together
from ruler.repairing.layout import Layout
from ruler.repairing.structure import Structure
from ruler.results import Divergence
from ruler.running.contract import Diagnostic
from ruler.settings import GapFiller
from ruler.syntax.fixing import Remedy
from ruler.syntax.program import Program, Routine, Statement, Variable
from ruler.values.types import Type

GUESS = "a guess: no rule gives it, and only running speaks for it"
"""The reason of such an edit, which stays when it is merged with another."""

Basis: TypeAlias = Literal["reason", "guess", "model"]
"""What stands behind a strategy's edits. It decides when they are tried, and what is asked of them."""


@dataclass(frozen=True, eq=False)
class Situation:
    """One version of the target, and what is known of its fault."""

    judgement: Judgement
    divergence: Divergence
    suspects: Sequence[Statement]
    """The likeliest first."""
    structure: Structure
    layout: Layout
    entry: Routine | None
    """The target's function that the failing tests call. None for a whole program."""
    entry_name: str | None
    """What it has to be called."""
    returned: Type | None
    """What the source's entry gave back in the tests."""
    translator: GapFiller | None
    errors: Sequence[Diagnostic] = ()
    """The compiler's."""
    failure: str = ""
    """What the runtime said, if the target fails on the divergence's test."""
    cleared: frozenset[Statement] = frozenset()
    """The statements whose values the traces show to be right."""
    judged: Callable[[str], Judgement] | None = None
    """Aligns another version of the target. Only a search has it."""
    focus: Sequence[Statement] = ()
    """Statements to vary even if they translate. The search widens it when nothing else helps."""

    @property
    def alignment(self) -> Alignment:
        return self.judgement.alignment

    @property
    def statements(self) -> list[Statement]:
        """The suspects, and then the other statements that may be edited."""
        scope = self.structure.scope
        return list(
            dict.fromkeys([*self.suspects, *(x for x in self.target.statements if x.routine in scope)])
        )

    @property
    def target(self) -> Program:
        return self.alignment.pair.target


@dataclass(frozen=True, eq=False)
class Site:
    """A place to mend. Candidates that share one are alternatives; those of several may be combined."""

    statements: Sequence[Statement] = ()
    """The target's that it concerns; for an insertion, its neighbours; none for the program as a whole."""
    is_wrong: bool = False
    """That is known without trying an edit."""


@dataclass(frozen=True, eq=False)
class Candidate:
    edits: Edits
    site: Site
    cost: float = 0
    """The cheaper is tried first. The likeliest for a site costs 0."""
    retyped: Mapping[Variable, Type] | None = None
    """The types that the edits give to variables. The other strategies are asked again with these."""


@dataclass(frozen=True)
class Strategy:
    """Its name is that of its module."""

    words: str
    """What it does, as reports say it."""
    propose: Callable[[Situation], Iterable[Candidate]]
    basis: Basis = "reason"
    is_direct: bool = False
    """Its few candidates need no rule's template. Each round tries them first, and each alone."""
    changes_width: bool = False
    """Its edits answer to the range of the values. Extreme inputs are no reason to make them."""


def ranked(edits: Iterable[Edit], site: Site, least_cost: int = 0) -> Iterator[Candidate]:
    """Alternatives for one site, each costing one more than the one before."""
    return (Candidate((edit,), site, cost) for cost, edit in enumerate(edits, least_cost))


def candidates_of(remedies: Iterable[Remedy]) -> Iterator[Candidate]:
    """For a language's own fixes, in their order."""
    site = Site()
    for cost, remedy in enumerate(filter(None, remedies)):
        yield Candidate(together(*(Edit(tuple(fix.splices), fix.why) for fix in remedy)), site, cost)
