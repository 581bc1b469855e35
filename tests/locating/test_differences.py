import math
import sys

import pytest

from ruler.tracing.differences import Difference, first_difference
from ruler.values.model import Array, Char, Record, Unknown, Unordered

UNDEFINED = Unknown.UNDEFINED


@pytest.mark.parametrize(
    ("source", "target"),
    [
        ("a", 97),
        (["a", "b"], "ab"),
        ("a", Char("a")),
        (True, 1),
        (None, 0),
        (0.1 + 0.2, 0.3),
        (math.inf, 2**31 - 1),
        (-sys.maxsize, -(2**31)),
        (Unordered([1, 2]), [2, 1]),
        ({1: 2}, Record({"1": 2})),
        (Record({"unit_price": 2, "size": 1}), Record({"unitPrice_": 2, "count": 5})),
        ([1, 2, 3], [1, Unknown.OPAQUE]),
    ],
)
def test_values_that_are_only_held_differently(source, target):
    assert first_difference(source, target) is None


@pytest.mark.parametrize(
    ("source", "target", "expected"),
    [
        (2.5, 2, Difference((), 2.5, 2)),
        (math.inf, -(2**31), Difference((), math.inf, -(2**31))),
        (2**40, 2**31 - 1, Difference((), 2**40, 2**31 - 1)),
        ([[0, 0], [0, 5]], Array([[UNDEFINED, 0], [0, 6]]), Difference((1, 1), 5, 6)),
        ([0], Array([UNDEFINED]), Difference((0,), 0, UNDEFINED, latent=True)),
        ([], Array([UNDEFINED]), Difference((), [], [UNDEFINED], latent=True)),
        ({1: 1}, {1: 1, 2: 0}, Difference((), {1: 1}, {1: 1, 2: 0}, latent=True)),
    ],
)
def test_differences(source, target, expected):
    assert first_difference(source, target) == expected


def test_a_renamed_field_is_still_compared():
    assert first_difference(Record({"unit_price": 2}), Record({"unitPrice": 3})) == Difference(
        ("unitPrice",), 2, 3
    )
