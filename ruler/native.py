"""The C core, typed. Arrays cross without being copied; a malformed one is a `ValueError`.

A forest is parallel int32 arrays in post-order: a node's children are the last `arity` subtrees before
it. Several roots may remain.
"""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ruler._native import ffi, lib

INT32_RANGE = range(-(2**31), 2**31)
OPERATIONS: dict[str, int] = ffi.typeof("ruler_operation").relements
"""Of the steps in a plan, by their names in native/ruler.h."""

_C_TYPES = {"i": ffi.typeof("int32_t[]"), "Q": ffi.typeof("uint64_t[]")}
_FAULTS = {
    lib.RULER_BAD_ARITY: "an arity is negative, or more than the subtrees before its node",
    lib.RULER_BAD_STARTS: "starts must ascend, and lie within the needs",
    lib.RULER_UNSORTED: "the present features must be sorted",
    lib.RULER_BAD_WIDTH: "the values do not fill rows of that width",
    lib.RULER_OVERFLOW: "a number does not fit in 32 bits",
    lib.RULER_BAD_PLAN: "a plan is malformed, or names no relation",
}
_ROW = 3


@dataclass(frozen=True, slots=True)
class Interned:
    terms: array[int]
    """Of each node."""
    term_rows: array[int]
    """Flat rows of term, label, text."""
    child_rows: array[int]
    """Flat rows of term, position from 0, child term."""

    @property
    def count(self) -> int:
        """Of distinct terms."""
        return len(self.term_rows) // _ROW


def hash_forest(labels: array[int], texts: array[int], arities: array[int]) -> tuple[array[int], array[int]]:
    """Each subtree's shape hash (labels and structure) and exact hash (texts too)."""
    shape, exact = _zeros("Q", len(labels)), _zeros("Q", len(labels))
    _check(lib.ruler_hash_forest(_forest(labels, texts, arities), _view(shape, "Q"), _view(exact, "Q")))
    return shape, exact


def intern(labels: array[int], texts: array[int], arities: array[int], first: int) -> Interned:
    """Gives equal subtrees, and only those, one term. Terms count from `first` in order of appearance."""
    _check(lib.RULER_OK if first in INT32_RANGE else lib.RULER_OVERFLOW)
    terms, term_rows, child_rows = (_zeros("i", each * len(labels)) for each in (1, _ROW, _ROW))
    interned = ffi.new("ruler_interned *", [_view(terms), _view(term_rows), _view(child_rows)])
    _check(lib.ruler_intern(_forest(labels, texts, arities), first, interned))
    del term_rows[_ROW * interned.term_count :], child_rows[_ROW * interned.child_count :]
    return Interned(terms, term_rows, child_rows)


def features(labels: array[int], arities: array[int]) -> array[int]:
    """Sorted, distinct hashes of the labels and of the edges. Label 0, a hole, takes part in none."""
    found = _zeros("Q", 2 * len(labels))
    return _filled(found, lib.ruler_features, _forest(labels, labels, arities))


def select(needs: array[int], starts: array[int], present: array[int]) -> array[int]:
    """Each rule `i` for which all of `needs[starts[i] : starts[i + 1]]` are in the sorted `present`."""
    _check(lib.RULER_OK if starts else lib.RULER_BAD_STARTS)
    rule_count = len(starts) - 1
    rules = ffi.new("ruler_rules *", [_view(needs, "Q"), len(needs), _view(starts), rule_count])
    return _filled(_zeros("i", rule_count), lib.ruler_select, rules, _view(present, "Q"), len(present))


def format_rows(values: array[int], width: int, prefix: bytes, separator: bytes, suffix: bytes) -> bytes:
    """Each row of `width` values as the prefix, the values with separators between, and the suffix."""
    _check(lib.RULER_OK if 0 < width < INT32_RANGE.stop else lib.RULER_BAD_WIDTH)
    pieces = [(ffi.from_buffer(piece), len(piece)) for piece in (prefix, separator, suffix)]
    layout, size = ffi.new("ruler_layout *", [width, *pieces]), ffi.new("size_t *")
    _check(lib.ruler_format_room(len(values), layout, size))
    text = ffi.new("char[]", size[0])
    _check(lib.ruler_format_rows(_view(values), len(values), layout, text, size))
    return bytes(ffi.buffer(text, size[0]))


def parse_integers(text: bytes) -> array[int]:
    """Each run of digits, negated by a minus just before it. All other bytes separate."""
    return _filled(_zeros("i", (len(text) + 1) // 2), lib.ruler_parse_integers, text, len(text))


class Database:
    """Numbered relations, for the embedded engine."""

    def __init__(self, widths: Sequence[int]) -> None:
        _check(lib.RULER_OK if min(widths, default=0) >= 0 else lib.RULER_BAD_WIDTH)
        self._widths = array("i", widths)
        opened = lib.ruler_open(_view(self._widths), len(widths))
        _check(lib.RULER_OK if opened else lib.RULER_NO_MEMORY)
        self._handle = ffi.gc(opened, lib.ruler_close)

    def insert(self, relation: int, values: array[int]) -> None:
        _check(lib.ruler_insert(self._handle, relation, _view(values), len(values)))

    def derive(self, plans: array[int], count: int) -> None:
        _check(lib.ruler_derive(self._handle, _view(plans), len(plans), count))

    def values(self, relation: int) -> array[int]:
        """Its flat rows. If it has no columns, a 1 stands for its row."""
        start, rows = ffi.new("const int32_t **"), ffi.new("size_t *")
        _check(lib.ruler_rows(self._handle, relation, start, rows))
        values, width = array("i"), self._widths[relation]
        if rows[0] and width:
            values.frombytes(ffi.buffer(start[0], rows[0] * width * values.itemsize))
        return values if width else array("i", [1] * rows[0])


def _zeros(typecode: str, length: int) -> array[int]:
    return array(typecode, [0]) * length


def _view(values: array[int], typecode: str = "i") -> Any:
    """A pointer into the array, good while the array lives and keeps its length."""
    if not isinstance(values, array) or values.typecode != typecode:
        raise ValueError(f"expected an array of type {typecode!r}")
    return ffi.from_buffer(_C_TYPES[typecode], values)


def _forest(labels: array[int], texts: array[int], arities: array[int]) -> Any:
    if not len(labels) == len(texts) == len(arities):
        raise ValueError("the arrays of a forest differ in length")
    return ffi.new("ruler_forest *", [_view(labels), _view(texts), _view(arities), len(labels)])


def _filled(output: array[int], function: Any, *arguments: object) -> array[int]:
    """Calls a function that ends in an output and its count, and cuts the output to that count."""
    count = ffi.new("size_t *")
    _check(function(*arguments, _view(output, output.typecode), count))
    del output[count[0] :]
    return output


def _check(status: int) -> None:
    if status == lib.RULER_NO_MEMORY:
        raise MemoryError
    if status != lib.RULER_OK:
        raise ValueError(_FAULTS[status])
