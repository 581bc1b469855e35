"""What align, locate and repair give back. The fields mirror the JSON in docs/results.md."""

from __future__ import annotations

from dataclasses import dataclass, field, fields, is_dataclass, replace
from functools import cache
from typing import TYPE_CHECKING, Any, Generic, Literal, TypeAlias, TypeVar

from ruler.errors import InputError, RulerError

if TYPE_CHECKING:
    from ruler.syntax.observed import Observed

SCHEMA = 1

Item = TypeVar("Item")

Status: TypeAlias = Literal["aligned", "agrees", "diverges", "repaired", "unrepaired", "error"]
PartStatus: TypeAlias = Literal[
    "agrees", "diverges", "repaired", "unrepaired", "unchecked", "pending", "accepted", "skipped"
]
"""Only `check` gives the last three."""
AcceptedKind: TypeAlias = Literal["difference", "pending", "unchecked", "review"]
Limit: TypeAlias = Literal["effort", "budget"]
CaveatKind: TypeAlias = Literal["unchecked", "range", "precision", "message", "effect", "standin", "domain"]
Doubt: TypeAlias = Literal["unrun", "unpinned", "assumes", "unchecked"]
Witness: TypeAlias = Literal["rules", "runs", "reader"]
Reason: TypeAlias = Literal["rule", "partial", "neighbours"]
Grounds: TypeAlias = Literal["entry", "name", "signature", "main", "body", "synonym", "none"]
DivergenceKind: TypeAlias = Literal[
    "value", "path", "result", "uninitialised", "bounds", "crash", "timeout", "compile", "input", "raises"
]

_OPTIONAL = {"optional": True}
"""Marks a field that the JSON has only where it is not `None`. Those for files need a side with several."""


@dataclass(frozen=True, slots=True)
class Link:
    """A group of source statements and the target statements that stand for it."""

    source: list[int]
    target: list[int]
    reason: Reason
    rules: list[str]
    assumes: list[str] = field(default_factory=list)
    """The caveats, and the conditions that could not be checked, on which a link by rule rests."""
    source_file: str | None = field(default=None, metadata=_OPTIONAL)
    target_file: str | None = field(default=None, metadata=_OPTIONAL)


@dataclass(frozen=True, slots=True)
class Unmatched:
    """A source statement that no rule aligned in full."""

    line: int
    shape: str
    """Its text, with holes for names and constants."""
    file: str | None = field(default=None, metadata=_OPTIONAL)


@dataclass(frozen=True, slots=True)
class Part:
    """A function or method of the source, and the one that stands for it."""

    source: str
    target: str
    source_file: str
    target_file: str
    source_line: int
    target_line: int
    paired_by: Grounds
    statements: int
    """The number of the source's statements that need a partner."""
    aligned: int
    status: PartStatus | None = field(default=None, metadata=_OPTIONAL)
    cause: str | None = field(default=None, metadata=_OPTIONAL)
    """Why it is `unchecked`, `pending`, `accepted` or `skipped`."""
    suspects: list[int] | None = field(default=None, metadata=_OPTIONAL)
    suspect_files: list[str] | None = field(default=None, metadata=_OPTIONAL)
    divergence: Divergence | None = field(default=None, metadata=_OPTIONAL)
    caveats: list[Caveat] | None = field(default=None, metadata=_OPTIONAL)
    differences: list[Difference] | None = field(default=None, metadata=_OPTIONAL)
    public: bool | None = field(default=None, metadata=_OPTIONAL)
    """Whether the source offers it to callers. Only a part with a status says."""
    id: str | None = field(default=None, metadata=_OPTIONAL)
    """What `accept` calls it, while it is pending or unchecked."""


@dataclass(frozen=True, slots=True)
class LeftOut:
    """A file that was not read."""

    file: str
    cause: str


@dataclass(frozen=True, slots=True)
class Sides(Generic[Item]):
    source: list[Item]
    target: list[Item]


@dataclass(frozen=True, slots=True)
class Moment:
    """Both programs at a pair of aligned statements, with the variables that those mention."""

    source_line: int
    target_line: int
    source_values: dict[str, Any]
    target_values: dict[str, Any]
    source_file: str | None = field(default=None, metadata=_OPTIONAL)
    target_file: str | None = field(default=None, metadata=_OPTIONAL)


@dataclass(frozen=True, slots=True)
class Divergence:
    """Where the two programs first part on one test."""

    kind: DivergenceKind
    message: str
    test: dict[str, Any] | None = None
    variable: str | None = None
    source_value: Any = None
    target_value: Any = None
    source_line: int | None = None
    target_line: int | None = None
    steps: list[Moment] = field(default_factory=list)
    """The last moments up to the divergence, oldest first."""
    source_file: str | None = field(default=None, metadata=_OPTIONAL)
    target_file: str | None = field(default=None, metadata=_OPTIONAL)


@dataclass(frozen=True, slots=True)
class Difference:
    """One cause for which the two programs differ."""

    id: str
    """The same when lines move, and with another seed."""
    suspects: list[int]
    divergence: Divergence
    suspect_files: list[str] | None = field(default=None, metadata=_OPTIONAL)
    part: str | None = field(default=None, metadata=_OPTIONAL)
    """This and the rest are given by `check`."""
    outcomes: dict[str, dict[str, Any]] | None = field(default=None, metadata=_OPTIONAL)
    """How the wrong call ends in the `source` and in the `target`."""
    patch: Fix | None = field(default=None, metadata=_OPTIONAL)
    replay: str | None = field(default=None, metadata=_OPTIONAL)
    """A command that runs only its test."""
    note: str | None = field(default=None, metadata=_OPTIONAL)
    """Why the accepted entry of its `id` does not cover it."""


@dataclass(frozen=True, slots=True)
class Fix:
    """A verified patch for one difference."""

    diff: str
    edits: list[Change]
    """With each file's own lines."""
    guessed: bool


@dataclass(frozen=True, slots=True)
class ToReview:
    """A target statement for which neither rules nor runs speak."""

    target: list[int]
    source: list[int]
    """Its partner's lines; or those of a source statement that the target seems to lack here."""
    why: Doubt
    message: str
    target_file: str | None = field(default=None, metadata=_OPTIONAL)
    source_file: str | None = field(default=None, metadata=_OPTIONAL)
    id: str | None = field(default=None, metadata=_OPTIONAL)
    """What `accept` calls it. It changes with either side's code."""


@dataclass(frozen=True, slots=True)
class Vouched:
    """A target statement that is off the list to review."""

    target: list[int]
    by: Witness
    message: str
    target_file: str | None = field(default=None, metadata=_OPTIONAL)


@dataclass(frozen=True, slots=True)
class Pinning:
    """What it took to tell statements from their near misses."""

    near_misses: int
    """How many were run."""
    cut_short: Limit | None
    """The limit that left some untried. Their statements are on the list."""


@dataclass(frozen=True, slots=True)
class SetAside:
    """A test that was not compared: the source itself fails on it, or one side cannot take it."""

    test: dict[str, Any]
    cause: str


@dataclass(frozen=True, slots=True)
class Tried:
    """The inputs that a verdict rests on."""

    given: int
    generated: int
    failing: int
    """How many of them the target, as given, fails."""
    set_aside: list[SetAside] = field(default_factory=list)
    unreached: list[int] | None = None
    """The target's lines that none of them ran. Only sought where the two agree."""
    unreached_files: list[str] | None = field(default=None, metadata=_OPTIONAL)


@dataclass(frozen=True, slots=True)
class Caveat:
    """A difference that is worth knowing, but may lie outside what the program is for."""

    kind: CaveatKind
    message: str
    test: dict[str, Any]
    target_line: int | None
    target_file: str | None = field(default=None, metadata=_OPTIONAL)


@dataclass(frozen=True, slots=True)
class Change:
    """One edit of a patch."""

    lines: list[int]
    """The lines in the target as given; for an insertion, the line that it follows."""
    before: str
    after: str
    why: str
    rules: list[str]
    strategy: str = ""
    """Its name, as in docs/repair.md."""
    file: str | None = field(default=None, metadata=_OPTIONAL)


@dataclass(frozen=True, slots=True)
class Patch:
    """A repair, or the best attempt at one, and how it fared when it was run."""

    edits: list[Change]
    partial: bool
    """Some of the tests still fail, or an ordinary further input does."""
    code: str
    """The whole target with the edits. Empty where it has several `files`."""
    tests_passed: int
    tests_run: int
    probes_passed: int
    """How many of the further inputs it passes. Those are generated near the tests."""
    probes_run: int
    guessed: bool = False
    """Some edit is a guess, which no rule derives."""
    files: dict[str, str] | None = field(default=None, metadata=_OPTIONAL)
    """The files that the edits change, by path."""


@dataclass(frozen=True, slots=True)
class Searched:
    """What the search for a repair cost."""

    effort: int
    cut_short: Limit | None
    """The limit that left candidates untried."""
    candidates: dict[str, int]
    """The number of candidates built, for each strategy that has a part in them."""


@dataclass(frozen=True, slots=True)
class Accepted:
    """An entry of `ruler.accepted.toml`."""

    id: str
    kind: AcceptedKind
    part: str
    why: str


@dataclass(frozen=True, slots=True)
class Progress:
    """How far a port has come, in parts. An accepted one also counts as what it was."""

    parts: int
    """Without the `skipped` ones."""
    ported: int
    checked: int
    accepted: int
    pending: int
    unchecked: int
    skipped: int
    ready: list[str]
    """The pending parts that call none but ported ones."""
    reused: int
    """Those whose verdicts come from an earlier run."""


@dataclass(frozen=True, slots=True)
class SourceChange:
    """A statement of the source that has changed since a commit. The lines are each file's own."""

    kind: Literal["changed", "added", "removed"]
    part: str
    before: str
    after: str
    source_file: str
    source: list[int]
    """Empty for one that was removed."""
    target_file: str | None
    target: list[int]
    """The statement that stands for it, if any does."""
    followed: bool
    """Whether rules derive that from the new statement; for a removed one, whether none is left."""


@dataclass(slots=True)
class Result:
    """The outcome for one case. A field that is `None` is left out of the JSON."""

    id: str
    status: Status
    seconds: float = 0.0
    error: str | None = None
    alignment: list[list[int]] | None = None
    links: list[Link] | None = None
    unmatched: list[Unmatched] | None = None
    tests: Tried | None = None
    suspects: list[int] | None = None
    divergence: Divergence | None = None
    patch: Patch | None = None
    repaired: str | None = None
    search: Searched | None = None
    caveats: list[Caveat] | None = None
    parts: list[Part] | None = None
    unpaired: Sides[str] | None = None
    """The functions that have no partner."""
    unread: Sides[int] | None = None
    """The lines with a syntax error, or with statements inside an expression."""
    observed: Observed | None = field(default=None, repr=False, compare=False, metadata={"json": False})
    """What the source's traces showed, so that a report can explain the links. It is not stored."""
    repaired_files: dict[str, str] | None = None
    """In place of `repaired`, for a target of several files: those that changed, by path."""
    suspect_files: list[str] | None = None
    unread_files: Sides[str] | None = None
    left_out: list[LeftOut] | None = None
    differences: list[Difference] | None = None
    """One for each cause. `suspects` and `divergence` hold the first."""
    unported: list[str] | None = None
    """The source's public functions that have no partner."""
    review: list[ToReview] | None = None
    vouched: list[Vouched] | None = None
    """With `review`, it holds each statement of the target once."""
    pinning: Pinning | None = None
    passes: bool | None = None
    """This and the rest are given by `check`."""
    progress: Progress | None = None
    accepted: list[Accepted] | None = None
    lapsed: list[Accepted] | None = None
    """The accepted entries that no longer apply."""
    source_changes: list[SourceChange] | None = None
    fixed: list[Fix] | None = None
    """The patches that `--fix` has written, in their order."""

    def to_json(self) -> dict[str, Any]:
        return {"schema": SCHEMA} | {key: value for key, value in _plain(self).items() if value is not None}


class UncheckedError(InputError):
    """No part could be checked. The `result` has their causes, and after `locate` the list to review."""

    result: Result


def result_of_error(case_id: str, error: RulerError) -> Result:
    known = error.result if isinstance(error, UncheckedError) else Result(case_id, "error")
    return replace(known, status="error", error=str(error))


def _plain(value: Any) -> Any:
    if isinstance(value, list):
        return [_plain(item) for item in value] if value and _field_names(value[0].__class__) else value
    if names := _field_names(value.__class__):
        found = {name: _plain(getattr(value, name)) for name in names}
        return {name: each for name, each in found.items() if each is not None or not names[name]}
    return value


@cache
def _field_names(kind: type) -> dict[str, bool]:
    """Each with whether it is optional."""
    members = fields(kind) if is_dataclass(kind) else ()
    return {each.name: "optional" in each.metadata for each in members if each.metadata.get("json", True)}
