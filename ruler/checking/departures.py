"""The ways in which one call of the target can depart from the source's, and how much each weighs."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date, time, timedelta
from decimal import Decimal
from functools import cache, cached_property
from itertools import product
from statistics import median
from typing import Literal, NamedTuple, TypeAlias

from ruler.calling.caller import FAILING
from ruler.calling.listing import lists_a_set
from ruler.calling.surface import SOURCE, TARGET, Operation, Surface
from ruler.running.contract import Outcome
from ruler.syntax.flow import principal_writes
from ruler.syntax.program import Variable
from ruler.values import everyday
from ruler.values.comparing import SAME, Comparison, Tolerance, compare, is_comparable, paired_fields, same
from ruler.values.everyday import Called, File
from ruler.values.model import (
    MADE,
    MAP,
    POINTER,
    RESULT,
    Byte,
    Instance,
    Linked,
    Named,
    Unknown,
    Unordered,
    Value,
)
from ruler.values.types import EVERYDAY, NUMBERS, Type

Weight: TypeAlias = Literal["wrong", "message", "effect", "standin", "unread", "unseen"]
"""A difference; a caveat of that kind; what cannot be compared; or the same where later calls will tell."""
Aspect: TypeAlias = Literal["failure", "returned", "args", "state", "stdout"]
_Habit: TypeAlias = tuple[Operation, tuple[str, str]]
"""An operation, and the symptom of a departure."""

CAVEATS = ("message", "effect", "standin")
_OF_A_RANGE = re.compile(r"[\w.:]*(?:Index|Bounds|[Rr]ange|Zero|Arithmetic)")
"""An error that says so much is well translated by the runtime's own."""
_NAME_OF_ERROR = re.compile(r"[\w.$:]+(?:: |$)")
_KINDS = {"truth": bool, "number": int | float | Decimal, "text": str, "list": list | tuple, "map": dict}
_KINDS |= {"date": date, "clock": time, "duration": timedelta, "complex": complex}


class Departure(NamedTuple):
    weight: Weight
    aspect: Aspect
    sign: str = ""
    """What failing inputs of one cause have in common: the kinds of the two values, or where a run failed."""
    place: str = ""
    """The way to the cell that decides it."""
    ours: Value = None
    theirs: Value = None

    @property
    def symptom(self) -> tuple[str, str]:
        return self.aspect, self.sign


class Judge:
    """Compares calls. It learns from the source's outcomes what is usual for each operation."""

    def __init__(self, surface: Surface, is_strict: bool) -> None:
        self._surface, self._is_strict = surface, is_strict
        self._writer = surface.programs[TARGET].language.writer
        self._scales: dict[Operation, float] = {}
        self._kinds: defaultdict[Operation, set[str]] = defaultdict(set)
        self._is_unordered = cache(self._lists_a_set)
        self.refusals: set[object] = set()
        """The `cause_of` each failure that the source means."""
        self.unsteady_fields: set[str] = set()
        self._kept: set[_Habit] = set()
        self._tolerated: set[_Habit] | None = None

    def learn(self, results: Iterable[tuple[Operation, Value]]) -> None:
        sizes = defaultdict(list)
        for operation, value in results:
            self._kinds[operation].add(_kind(value))
            if size := _largest_float(value):
                sizes[operation].append(size)
        self._scales |= {operation: min(1, median(own)) for operation, own in sizes.items()}

    def hold_to(self, calls: Iterable[tuple[Operation, list[Value], Outcome, Outcome]]) -> None:
        """From now on, to spoil what the target got right in these calls is a difference, and no caveat."""
        kept, tolerated = set[_Habit](), set[_Habit]()
        for operation, given, ours, theirs in calls:
            if not (ours.failure or theirs.failure):
                found = self.departures(operation, given, ours, theirs, Tolerance())
                tolerated.update((operation, each.symptom) for each in found)
                is_changed = any(map(_is_changed, given, ours.args))
                kept.update((operation, ("args", side)) for side in ("target", "source")[: 1 + is_changed])
                kept.update((operation, ("state", name)) for name, *_ in _fields(ours, theirs))
        self._kept, self._tolerated = kept - tolerated, tolerated

    def departures(
        self, operation: Operation, given: list[Value], ours: Outcome, theirs: Outcome, tolerance: Tolerance
    ) -> list[Departure]:
        """`given` are the call's arguments as its test spells them, if they are known."""
        if ours.failure or theirs.failure:
            found = [*self._of_failure(operation, ours, theirs)]
        else:
            near_zero = tolerance.absolute * self._scales.get(operation, 1)
            found = [
                *self._of_result(operation, ours, theirs, tolerance._replace(absolute=near_zero)),
                *self._of_arguments(operation, given, ours, theirs, tolerance),
                *self._of_state(operation, ours, theirs, tolerance),
            ]
        return [self.weighed(operation, each) for each in found]

    def weighed(self, operation: Operation, found: Departure) -> Departure:
        """A caveat is a difference with `--strict`, and where a patch has brought it in."""
        key = operation, found.symptom
        is_new = self._tolerated is not None and key not in self._tolerated
        is_brought_in = key in self._kept or (is_new and found.weight == "standin" and found.ours is not None)
        is_wrong = found.weight in CAVEATS and (self._is_strict or is_brought_in)
        return found._replace(weight="wrong") if is_wrong else found

    def _of_failure(self, operation: Operation, ours: Outcome, theirs: Outcome) -> Iterator[Departure]:
        if ours.failure == theirs.failure == "arguments":
            return  # Neither side made the call, as after a constructor that both refuse.
        if not theirs.failure:
            yield Departure("wrong", "failure", f"the source alone: {cause_of(operation, ours)[1]}")
        elif not ours.failure or theirs.failure not in FAILING:
            yield Departure("wrong", "failure", sign_of_failure(theirs))
        elif cause_of(operation, ours) in self.refusals:
            writer, said = self._writer, theirs.message
            is_overrun = re.search(writer.OVERRUNS, said) and not _OF_A_RANGE.match(ours.message)
            if is_overrun or re.search(writer.ACCIDENTS, said):
                yield Departure("wrong", "failure", sign_of_failure(theirs))
            elif words_of_refusal(ours) not in ([], words_of_refusal(theirs)):
                yield Departure("message", "failure", f"in other words: {cause_of(operation, ours)[1]}")

    def _of_result(
        self, operation: Operation, ours: Outcome, theirs: Outcome, tolerance: Tolerance
    ) -> Iterator[Departure]:
        one, other = ours.returned, theirs.returned
        if is_procedure(operation, ours) or (found := compare(one, other, tolerance)) == SAME:
            return
        if isinstance(one, list) and self._is_unordered(operation) and same(Unordered(one), other, tolerance):
            return
        sign = " ".join([_kind(one), _kind(other), re.sub(r"\[.*?\]", "[]", found.place)])
        weight: Weight = "wrong" if found.differs else "unread"
        if other is None and operation.is_void(TARGET):
            weight = "unread"
        elif self._is_stand_in(operation, one, other):
            weight = "standin"
        yield Departure(weight, "returned", sign, found.place, one, other)

    def _lists_a_set(self, operation: Operation) -> bool:
        return any(lists_a_set(self._surface.programs[SOURCE], each) for each in operation.routines[SOURCE])

    def _is_stand_in(self, operation: Operation, one: Value, other: Value) -> bool:
        """The target's type is right for the usual results, and cannot hold this one."""
        member = operation.overloads[TARGET][0]
        declared = self._surface.interfaces[TARGET].result_of(member)
        if not self._writer.HAS_CHARACTERS:
            return False
        if (
            declared
            and (declared.parts or declared.item)
            and isinstance(one, list)
            and isinstance(other, list)
        ):
            return _has_stand_ins(one, other)
        if one is None and not self._gives_null(operation):  # It ran off its end, which the target cannot.
            return True
        if one is None:
            is_marker = _is_blank(other, one) or isinstance(other, Instance)
            return is_marker and not self._writer.admits_null(member.result, declared)
        has_usual = one is False or any(_holds(declared, each) for each in self._kinds[operation] - {"none"})
        return has_usual and _is_blank(other, one) and not _holds(declared, _kind(one), is_exact=True)

    def _gives_null(self, operation: Operation) -> bool:
        own = (each for routine in operation.routines[SOURCE] for each in routine.statements)
        nulls = self._surface.programs[SOURCE].language.reader.NULLS
        return any(node.mark in nulls for each in own if each.returns_value for node in each.nodes)

    def _of_arguments(
        self, operation: Operation, given: list[Value], ours: Outcome, theirs: Outcome, tolerance: Tolerance
    ) -> Iterator[Departure]:
        for place, (one, other) in enumerate(zip(ours.args, theirs.args, strict=False)):
            before = given[place] if len(given) == len(ours.args) else None
            if isinstance(one, Called) and isinstance(other, Called):
                if weight := _weight_of_calls(before, one, other, tolerance):
                    yield Departure(weight, "args", "source and target", str(place + 1), one, other)
                continue
            is_container = isinstance(one, list | dict | File) and one != other and is_comparable(one, other)
            if is_container and compare(one, other, tolerance).differs:
                sides = {"source": _is_changed(before, one), "target": _is_changed(before, other)}
                # What is left at the old head of a list whose nodes were used again is anyone's choice.
                is_wrong = (all(sides.values()) and not isinstance(one, Linked)) or is_procedure(
                    operation, ours
                )
                sign = " and ".join(side for side, has in sides.items() if has)
                weight = "wrong" if is_wrong or isinstance(one, File) else "effect"
                yield Departure(weight, "args", sign, str(place + 1), one, other)

    def _of_state(
        self, operation: Operation, ours: Outcome, theirs: Outcome, tolerance: Tolerance
    ) -> Iterator[Departure]:
        """A field that later calls read is judged by them. One that none reads is a result in itself."""
        for name, one, other in _fields(ours, theirs):
            if name not in self.unsteady_fields and (found := _in_field(one, other, tolerance)) != SAME:
                is_result = not name.startswith("_") and name not in self._read_fields
                weights: tuple[Weight, Weight] = ("unread", "wrong") if is_result else ("unseen", "effect")
                weight = "unseen" if name.startswith("_") else weights[found.differs]
                yield Departure(weight, "state", name, f"{name}{found.place}", one, other)

    @cached_property
    def _read_fields(self) -> set[str]:
        surface = self._surface
        routines = (
            x for each in surface.operations if surface.is_public(each) for x in each.routines[SOURCE]
        )
        found = set[str]()
        for each in surface.reach(SOURCE, routines).statements:
            written = principal_writes(each.node) if each.role == "simple" else ()
            used = (
                Variable.seen_from(each.routine, name) for name in each.node.names() if name not in written
            )
            found.update(variable.name for variable in used if not variable.routine.outer)
            found.update(node.mark for node in each.nodes if node.kind == "member")
        return found


def is_procedure(operation: Operation, ours: Outcome) -> bool:
    """Whether the call is judged by its arguments and by what it prints, and not by a result."""
    return ours.returned is None and not operation.gives(SOURCE)


def cause_of(operation: Operation, failed: Outcome) -> tuple[Operation, object]:
    """The same for the source's failures at one place, or else with one message."""
    return operation, failed.line or re.sub(r"""-?\d+|(['"]).*?\1""", "", failed.message)


def sign_of_failure(failed: Outcome) -> str:
    """Lines are left out, since a patch moves them."""
    return f"{failed.failure}: {failed.message.partition(': ')[0] if failed.failure == 'exception' else ''}"


def words_of_refusal(refusal: Outcome) -> list[str]:
    name = _NAME_OF_ERROR.match(refusal.message)
    return refusal.message[name.end() if name else 0 :].split()


def _fields(ours: Outcome, theirs: Outcome) -> list[tuple[str, Value, Value]]:
    if not (isinstance(ours.state, Instance) and isinstance(theirs.state, Instance)):
        return []
    return [each for each in paired_fields(ours.state, theirs.state, by_place=False) if each[0] in ours.state]


def _in_field(one: Value, other: Value, tolerance: Tolerance) -> Comparison:
    if one is not Unknown.OPAQUE and one == other:
        return SAME
    found = compare(Instance("", [("_", one)]), Instance("", [("_", other)]), tolerance)
    return SAME if found == SAME else found._replace(place=found.place.removeprefix("._"))


def _weight_of_calls(given: Value, ours: Called, theirs: Called, tolerance: Tolerance) -> Weight | None:
    """A function that gives nothing is called for the sake of its calls.

    A library may call any other in its own order and as often as it likes, so that shows in the result.
    """
    function = given[everyday.FUNCTION] if everyday.key_of(given) == everyday.FUNCTION else {}
    if function.get("gives") == [None]:
        return "wrong" if compare(ours.calls, theirs.calls, tolerance).differs else None
    if "gives" not in function or not (ours.calls and theirs.calls):
        return None
    pairs = product(ours.calls, theirs.calls)
    return "effect" if all(compare(*each, tolerance).differs for each in pairs) else None


def _is_changed(before: Value, after: Value) -> bool:
    """False where the test does not spell the argument out."""
    is_spelt = isinstance(before, list | dict) and not any(
        x in str(before) for x in (MADE, RESULT, POINTER, MAP, everyday.FUNCTION)
    )
    before = everyday.meant(before) if is_spelt else None
    if isinstance(before, list):  # Bytes may be spelt with a sign.
        before = type(before)(
            Byte(each) if type(each) is int and -128 <= each < 0 else each for each in before
        )
    return is_spelt and compare(after, before).differs and not same(before, after)


def _kind(value: Value) -> str:
    if isinstance(value, Instance | Named):
        return "object"
    return next((name for name, kinds in _KINDS.items() if isinstance(value, kinds)), "none")


def _holds(declared: Type | None, kind: str, is_exact: bool = False) -> bool:
    """A number holds a truth value, though not exactly."""
    if not declared or declared.name in ("any", "foreign", "object") or declared.alternatives:
        return True
    if declared.name in NUMBERS:
        return kind == ("truth" if declared.name == "bool" else "number") or (
            kind == "truth" and not is_exact
        )
    if declared.name in EVERYDAY:
        return kind == {"time": "date", "decimal": "number", "path": "text"}.get(declared.name, declared.name)
    if declared.is_scalar:
        return kind == "text"
    return kind in ("list", "map", "object")


def _has_stand_ins(ours: Value, theirs: Value) -> bool:
    """Whether two lists differ only where the source has null or false, and the target a blank."""
    if isinstance(ours, list) and isinstance(theirs, list):
        return len(ours) == len(theirs) and all(map(_has_stand_ins, ours, theirs))
    is_blank = (ours is None or (ours is False and theirs is None)) and _is_blank(theirs, ours)
    return is_blank or same(ours, theirs)


def _is_blank(value: Value, meant: Value) -> bool:
    """What programs give where they have nothing to give; or the value as a text."""
    if isinstance(value, str) and isinstance(meant, int | None):
        return value.lower() in ("", "\0", str(meant).lower(), "null" * (meant is None))
    if isinstance(value, list) and not isinstance(meant, list):
        return all(_is_blank(each, meant) for each in value)
    is_nan = isinstance(value, float) and math.isnan(value)
    return meant is not True and (not value or is_nan or value == -1)


def _largest_float(value: Value, depth: int = 3) -> float:
    if isinstance(value, list | dict) and depth:
        held = value.values() if isinstance(value, dict) else value[:200]
        return max((_largest_float(each, depth - 1) for each in held), default=0)
    return abs(value) if isinstance(value, float) and math.isfinite(value) else 0
