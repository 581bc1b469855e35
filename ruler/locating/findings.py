"""What the two traces of a test show."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from ruler.results import DivergenceKind
from ruler.syntax.program import Statement, Variable
from ruler.tracing.differences import Difference
from ruler.tracing.events import Event


@dataclass(frozen=True, slots=True, eq=False)
class Finding:
    kind: DivergenceKind
    source: Statement | None
    target: Statement | None
    """The statement to blame; none for the signature."""
    variable: Variable | None = None
    """The target's."""
    difference: Difference | None = None
    tentative: bool = False
    """The two took different ways that may yet come to the same."""
    moments: tuple[tuple[Event, Event], ...] = ()
    """The last meetings of the two traces, up to this one."""
    rounds: Mapping[Statement, int] = field(default_factory=dict)
    """The round that each of the target's loops had come to."""
    inner: Statement | None = None
    """The one that shows it, where that is inside an anonymous function of the target's statement."""
    is_of_order: bool = False
    """The variable holds the source's keys in another order, and the statement made it."""

    @property
    def place(self) -> tuple[bool, Statement | None, Variable | None]:
        """The same for a difference that recurs."""
        return self.kind == "path", self.target, self.variable


@dataclass(slots=True)
class TraceComparison:
    """What two traces of one test show."""

    findings: list[Finding] = field(default_factory=list)
    """The differences in variables and paths, in their order."""
    ending: Finding | None = None
    """How the target's run ended, if it was followed to there."""
    executed: dict[Statement, None] = field(default_factory=dict)
    """The target's statements, the most recent last."""
    inner_executed: dict[Statement, None] = field(default_factory=dict)
    """The same for its inner statements."""
    last_call: set[Statement] = field(default_factory=set)
    """The target's statements that the last call ran."""
    reordered: dict[Variable, Finding] = field(default_factory=dict)
    """The containers that keep an order of their own. Most runs do not depend on it."""
    source_executed: dict[Statement, None] = field(default_factory=dict)
    wrote_right: dict[Statement, bool] = field(default_factory=dict)
    """For the target's statements whose values were compared, whether those were the source's each time."""

    @property
    def is_definite(self) -> bool:
        """Whether a variable or a path is known to differ."""
        return not all(each.tentative for each in self.findings)

    def extend(self, later: TraceComparison) -> None:
        self.findings += later.findings
        self.ending, self.last_call = later.ending, set(later.executed)
        self.reordered |= later.reordered
        self.source_executed |= later.source_executed
        self.wrote_right |= {
            x: right and self.wrote_right.get(x, True) for x, right in later.wrote_right.items()
        }
        self.executed = _followed_by(self.executed, later.executed)
        self.inner_executed = _followed_by(self.inner_executed, later.inner_executed)


def _followed_by(earlier: dict[Statement, None], later: dict[Statement, None]) -> dict[Statement, None]:
    return {each: None for each in earlier if each not in later} | later
