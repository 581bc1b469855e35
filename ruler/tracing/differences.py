"""Compares a variable across the two programs, allowing for how each language holds it."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterator, Mapping
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from typing import NamedTuple, TypeAlias

from ruler.syntax.literals import loose_spelling, number_value
from ruler.syntax.tree import Node
from ruler.values.comparing import compare, key_text, same
from ruler.values.kinds import EVERYDAY_VALUES
from ruler.values.model import Array, Record, Unknown, Unordered, Value

Keys: TypeAlias = tuple[Value, ...]

_TOLERANCE = 1e-5
_MEASURED = date | timedelta | Decimal
_UNITS = timedelta(milliseconds=1), timedelta(seconds=1), timedelta(days=1)
_ROUND_SENTINELS = frozenset(10**digits for digits in range(18, 31))
_ARITHMETIC: dict[str, Callable[[int, int], int]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.floordiv,
    "//": operator.floordiv,
    "%": operator.mod,
}


class Difference(NamedTuple):
    keys: Keys
    """The way to the cell."""
    source: Value
    target: Value
    latent: bool = False
    """The target has no value there yet, or has spare cells. That matters only once they are read."""


def first_difference(source: Value, target: Value) -> Difference | None:
    """A definite one if there is any, else a latent one."""
    latent = None
    for found in _differences(source, target, ()):
        if not found.latent:
            return found
        latent = latent or found
    return latent


def _differences(source: Value, target: Value, keys: Keys) -> Iterator[Difference]:
    if source == target or isinstance(source, Unknown) or target is Unknown.OPAQUE:
        return
    if target is Unknown.UNDEFINED:
        if source is not None:
            yield Difference(keys, source, target, latent=True)
    elif isinstance(source, Unordered) or isinstance(target, Unordered):
        if not _same_members(source, target):
            yield Difference(
                keys, source, target, latent=not (isinstance(target, list) and source and target)
            )
    elif isinstance(source, list | str) and isinstance(target, list | str) and not _both_text(source, target):
        for place, (one, other) in enumerate(zip(source, target, strict=False)):
            yield from _differences(one, other, (*keys, place))
        clipped = any(
            isinstance(each, list) and each and each[-1] is Unknown.OPAQUE for each in (source, target)
        )
        if len(source) != len(target) and not clipped and not isinstance(source, Array):
            yield Difference(keys, source, target, latent=True)
    elif isinstance(source, Record) and isinstance(target, Record):
        # Translators rename fields, and add their own.
        fields = {loose_spelling(str(name)): name for name in target}
        for name, value in source.items():
            if (twin := name if name in target else fields.get(loose_spelling(str(name)))) is not None:
                yield from _differences(value, target[twin], (*keys, twin))
    elif isinstance(source, dict) and isinstance(target, dict):
        theirs = {key_text(key): value for key, value in target.items()}
        if len(source) == len(target) and _has_compound_keys(source) != _has_compound_keys(target):
            return  # One side spells each tuple as a text or a number.
        for key, value in source.items():
            yield from _differences(value, theirs.get(key_text(key), Unknown.UNDEFINED), (*keys, key))
        if len(theirs) > len(source):
            yield Difference(keys, source, target, latent=True)
    elif not _same_scalar(source, target):
        containers = isinstance(source, list | dict) and isinstance(target, list | dict)
        yield Difference(keys, source, target, latent=containers)


def _has_compound_keys(entries: dict[Value, Value]) -> bool:
    return any(isinstance(key, tuple) for key in entries)


def _both_text(source: Value, target: Value) -> bool:
    return isinstance(source, str) and isinstance(target, str)


def _same_members(source: Value, target: Value) -> bool:
    if not (isinstance(source, list | dict) and isinstance(target, list | dict)):
        return False
    return Unknown.OPAQUE in source or Unknown.OPAQUE in target or same(Unordered(source), list(target))


def _same_scalar(source: Value, target: Value) -> bool:
    """A character equals its code, a word its number, nothing zero, and infinity its stand-ins."""
    if source is None or target is None:
        return not (source or target)
    if are_measures(source, target):
        ours, theirs = _readings(source), _readings(target)
        return not (ours and theirs) or any(math.isclose(x, y, rel_tol=1e-12) for x in ours for y in theirs)
    if isinstance(source, EVERYDAY_VALUES) or isinstance(target, EVERYDAY_VALUES):
        return not compare(source, target).differs
    if _both_text(source, target):
        return bool(source.strip("\0") == target.strip("\0"))
    if any(
        isinstance(one, str) and one.strip() == str(other)
        for one, other in ((source, target), (target, source))
    ):
        return True
    one, other = (
        ord(each) if isinstance(each, str) and len(each) == 1 else each for each in (source, target)
    )
    if not (isinstance(one, int | float) and isinstance(other, int | float)):
        return False
    if _is_sentinel(one) and abs(other) >= 1e9 and _is_sentinel(other) and (one > 0) == (other > 0):
        return True
    if isinstance(one, int) and isinstance(other, int):
        return same(one, other)
    return max(abs(one), abs(other)) < 1e300 and math.isclose(one, other, rel_tol=_TOLERANCE, abs_tol=1e-9)


def are_measures(source: Value, target: Value) -> bool:
    """One is a time, a duration or a decimal. The other may hold it as a plain number."""
    return isinstance(source, _MEASURED) or isinstance(target, _MEASURED)


def _readings(value: Value) -> list[float]:
    """The numbers by which a program may hold it: a time in milliseconds, seconds or days."""
    if isinstance(value, date):
        moment = value if isinstance(value, datetime) else datetime.combine(value, time())
        value = moment.replace(tzinfo=moment.tzinfo or UTC) - datetime.fromtimestamp(0, UTC)
    if isinstance(value, timedelta):
        return [value / unit for unit in _UNITS]
    is_number = isinstance(value, float | Decimal) or (isinstance(value, int) and abs(value) < 1e300)
    return [float(value)] if is_number else []


def _is_sentinel(number: float) -> bool:
    size = abs(number)
    return size > 1e300 or size in _ROUND_SENTINELS or any(abs(size - 2**bits) <= 2 for bits in (31, 53, 63))


def evaluate(node: Node, values: Mapping[str, Value]) -> Value:
    """The value of an index made of variables, cells and integer arithmetic; else `OPAQUE`."""
    if node.kind in ("number", "string"):
        return number_value(node.mark) if node.kind == "number" else node.mark
    if node.kind == "name":
        return values.get(node.mark, Unknown.OPAQUE)
    if node.kind == "index":
        return cell(evaluate(node.children[0], values), (evaluate(node.children[1], values),))
    if node.label == "unary:-" and isinstance(operand := evaluate(node.children[0], values), int | float):
        return -operand
    if node.kind == "binary" and node.mark in _ARITHMETIC:
        operands = [evaluate(child, values) for child in node.children]
        left, right = (ord(each) if isinstance(each, str) and len(each) == 1 else each for each in operands)
        if isinstance(left, int) and isinstance(right, int) and (right or node.mark in "+-*"):
            return _ARITHMETIC[node.mark](left, right)
    return Unknown.OPAQUE


def cell(container: Value, keys: Keys) -> Value:
    """`UNDEFINED` where there is no such cell, `OPAQUE` where that cannot be told."""
    for key in keys:
        if isinstance(container, Unknown) or isinstance(key, Unknown | list | dict):
            return container if container is Unknown.UNDEFINED else Unknown.OPAQUE
        if isinstance(container, dict):
            container = container.get(key, container.get(key_text(key), Unknown.UNDEFINED))
            continue
        key = ord(key) if isinstance(key, str) and len(key) == 1 else key
        if not (isinstance(container, list | str) and isinstance(key, int)):
            return Unknown.OPAQUE
        clipped = len(container) > 0 and container[-1] is Unknown.OPAQUE
        container = (
            container[key] if 0 <= key < len(container) else Unknown.OPAQUE if clipped else Unknown.UNDEFINED
        )
    return container


def reads(node: Node, written: bool = False) -> Iterator[tuple[str, list[Node]]]:
    """Each variable that a statement reads, with the indices through which it does."""
    indices: list[Node] = []
    while node.kind == "index":
        indices.insert(0, node.children[1])
        node = node.children[0]
    for index in indices:
        yield from reads(index)
    if node.kind == "name" and not written:
        yield node.mark, indices
    if node.kind == "comprehension":
        own = node.children[1].names()
        yield from (read for child in node.children for read in reads(child) if read[0] not in own)
        return
    assigned = {"assign": 0, "foreach": 0, "declare": 1, "array": 0, "pointer": 0}.get(node.kind)
    for place, child in enumerate(node.children):
        yield from reads(child, place == assigned or (written and node.kind in ("tuple", "list", "item")))
