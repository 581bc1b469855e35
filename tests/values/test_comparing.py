import json
from math import inf, nan

import pytest

from ruler.values.comparing import compare, same, to_json
from ruler.values.model import Array, Char, Instance, Record, Unknown, Unordered


@pytest.mark.parametrize(
    ("expected", "got"),
    [
        (3, 3.0),
        (True, 1),
        (1000.0, 1000.9),
        (0.0, 1e-8),
        (nan, nan),
        (inf, inf),
        ("a", Char("a")),
        ("ab", Array([Char("a"), Char("b")])),
        (["a", "b"], "ab"),
        ([1, 2], Unordered([2, 1])),
        (Unordered([1, "a", [2]]), [[2], 1, "a"]),
        ({1: 2.0, True * 5: None, None: 0}, Record({"1": 2, "5": None, "null": 0})),
    ],
)
def test_same(expected, got):
    assert same(expected, got)


@pytest.mark.parametrize(
    ("expected", "got"),
    [
        (1000, 1000.5),
        (2**60 + 1, float(2**60)),
        (1000.0, 1002),
        (1.0, 10**400),
        (nan, 0),
        ("a", 97),
        ("1", 1),
        (None, 0),
        ([1, 2], [1, 2, 3]),
        ([1, 1, 2], Unordered([2, 1])),
        (Unordered([1, 1, 2]), [1, 2, 2]),
        ({1: 1}, {1: 1, 2: 2}),
        ({}, []),
        (Unknown.OPAQUE, Unknown.OPAQUE),
    ],
)
def test_different(expected, got):
    assert not same(expected, got)


def point(**fields):
    return Instance("Point", fields.items())


@pytest.mark.parametrize(
    ("expected", "got", "found"),
    [
        ([1, [2, 3]], [1, [2, 3]], ("same", "", False)),
        ([1, [2, 3]], [1, [2, 4]], ("different", "[1][1]", False)),
        ({(1, 2): 0.5}, {(1, 2): 0.7}, ("different", "[[1, 2]]", False)),
        ([1, 2], [1, Unknown.OPAQUE], ("cannot compare", "[1]", False)),
        ([1, 2], [Unknown.OPAQUE, 3], ("different", "[1]", False)),
        (point(x=1), 1, ("cannot compare", "", False)),
        ([point(x=1, y=2)], [point(x=1, height=2)], ("same", "", False)),
        ([point(x=1, y=2)], [point(x=1, height=3)], ("different", "[0].y", True)),
        ([point(x=1, y=2)], [point(x=1)], ("cannot compare", "[0].y", True)),
        (point(x=1), point(x=1, y=2), ("cannot compare", ".y", True)),
        ([0] * 30, [0] * 20 + [Unknown.OPAQUE], ("cannot compare", "", False)),
        (point(x=1, y=[2]), point(x=1, y=2), ("cannot compare", ".y", True)),
        (point(x=1, y=2), point(x=0, height=2), ("different", ".x", True)),
        (point(x=1, y=2), [1, 2], ("same", "", False)),
    ],
)
def test_a_comparison_has_three_outcomes_and_a_place(expected, got, found):
    assert compare(expected, got) == found


def test_reports_get_strict_json():
    value = {(1, 2): [nan, -inf, Unknown.UNDEFINED, Char("c")], 3: Unordered([1 << 20_000])}
    assert json.loads(json.dumps(to_json(value), allow_nan=False)) == {
        "[1, 2]": ["NaN", "-Infinity", "<uninitialised>", "c"],
        "3": [hex(1 << 20_000)],
    }
