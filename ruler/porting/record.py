"""What runs have shown of one version of a port, in a form that can be stored and carried to the next."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeVar

from ruler.porting.pieces import Pieces
from ruler.repairing.edits import Edits
from ruler.results import (
    Caveat,
    Difference,
    Divergence,
    Link,
    Moment,
    PartStatus,
    Pinning,
    SetAside,
    ToReview,
    Vouched,
)
from ruler.syntax.files import own_line
from ruler.syntax.observed import Observed

_Listed = TypeVar("_Listed", Link, ToReview, Vouched)
_Placed = TypeVar("_Placed", Divergence, Moment, Caveat)


@dataclass(frozen=True)
class Cause:
    """A difference, with what it takes to tell whether it is an accepted one, and whether it still holds."""

    difference: Difference
    part: str
    """The key of the source's routine."""
    operations: frozenset[str]
    """Those that go wrong through it, and that of its part."""
    shows: dict[tuple[str, str], str]
    """A test for each operation that goes wrong through it, and each way in which it does."""
    kept: frozenset[str]
    """The kept inputs among its failing tests."""
    rivals: tuple[str, ...]
    """The ids that it would have if the blame fell on its next suspects."""
    edits: Edits = ()
    effort: int = 0
    """With which those were sought."""


class PartVerdict(NamedTuple):
    """What holds of a part apart from its differences."""

    key: str
    status: PartStatus | None
    cause: str | None = None
    caveats: tuple[Caveat, ...] = ()


class OperationRuns(NamedTuple):
    key: str
    given: int
    generated: int
    failing: int
    suppliers: frozenset[str]
    """The operations that its tests call to make their arguments, or that a given test calls too."""
    writers: frozenset[str]
    """Those whose results it is given as texts."""
    tried: dict[str, tuple[str, str] | None]
    """Its kept inputs and those of its differences, each with both outcomes in words, if they differ."""
    set_aside: tuple[SetAside, ...]


@dataclass
class Record:
    """Its lines are those of the two texts in `pieces`."""

    pieces: tuple[Pieces, Pieces]
    operations: dict[str, OperationRuns] = field(default_factory=dict)
    parts: dict[str, PartVerdict] = field(default_factory=dict)
    causes: list[Cause] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)
    review: list[ToReview] = field(default_factory=list)
    vouched: list[Vouched] = field(default_factory=list)
    unreached: list[int] = field(default_factory=list)
    pinning: Pinning | None = None
    observed: Observed | None = None
    compiles: bool = True
    unchanged: tuple[set[str], ...] = ()
    """Once it is `moved`, the keys of each side's functions that are as they were."""

    def is_of(self, pieces: tuple[Pieces, Pieces]) -> bool:
        return all(one.code == other.code for one, other in zip(self.pieces, pieces, strict=True))

    def outcomes(self, test: str) -> tuple[str, str] | None:
        return next((each.tried[test] for each in self.operations.values() if test in each.tried), None)

    def moved(self, pieces: tuple[Pieces, Pieces]) -> Record:
        """With the lines of another version, and without the statements that have changed."""
        moves = _Moves(self.pieces, pieces)
        return replace(
            self,
            pieces=pieces,
            unchanged=tuple(one.kept_in(other) for one, other in zip(self.pieces, pieces, strict=True)),
            parts={k: x._replace(caveats=(*map(moves.placed, x.caveats),)) for k, x in self.parts.items()},
            causes=[*map(moves.cause, self.causes)],
            links=moves.listed(self.links),
            review=moves.listed(map(moves.reworded, self.review)),
            vouched=moves.listed(self.vouched),
            unreached=moves.lines("target", self.unreached),
            observed=self.observed if self.pieces[0].code == pieces[0].code else None,
        )


class _Moves:
    def __init__(self, old: tuple[Pieces, Pieces], new: tuple[Pieces, Pieces]) -> None:
        self._sides = dict(zip(("source", "target"), zip(old, new, strict=True), strict=True))

    def lines(self, role: str, lines: Iterable[int]) -> list[int]:
        old, new = self._sides[role]
        return [*filter(None, (old.line_in(new, each) for each in lines))]

    def placed(self, item: _Placed) -> _Placed:
        own = ((role, getattr(item, f"{role}_line", None)) for role in self._sides)
        moved = {f"{role}_line": next(iter(self.lines(role, [line])), None) for role, line in own if line}
        return replace(item, **moved)  # type: ignore[arg-type]

    def listed(self, items: Iterable[_Listed]) -> list[_Listed]:
        found = []
        for each in items:
            moved = {role: self.lines(role, x) for role in self._sides if (x := getattr(each, role, None))}
            if all(moved.values()):
                found.append(replace(each, **moved))  # type: ignore[arg-type]
        return found

    def reworded(self, item: ToReview) -> ToReview:
        """Its message may name one of its source lines."""
        (old, new), message = self._sides["source"], item.message
        for before, after in zip(item.source, self.lines("source", item.source), strict=False):
            said = f"source line {own_line(old.code, before)[1]} "
            if said in item.message:
                message = item.message.replace(said, f"source line {own_line(new.code, after)[1]} ")
        return replace(item, message=message)

    def cause(self, cause: Cause) -> Cause:
        """A patch whose lines have changed has to be sought again."""
        (old, new), found = self._sides["target"], cause.difference
        divergence = replace(self.placed(found.divergence), steps=[*map(self.placed, found.divergence.steps)])
        found = replace(found, suspects=self.lines("target", found.suspects), divergence=divergence)
        edits = tuple(
            replace(each, splices=(*filter(None, (old.splice_in(new, x) for x in each.splices)),))
            for each in cause.edits
        )
        if any(len(one.splices) != len(other.splices) for one, other in zip(edits, cause.edits, strict=True)):
            return replace(cause, difference=found, edits=(), effort=0)
        return replace(cause, difference=found, edits=edits)
