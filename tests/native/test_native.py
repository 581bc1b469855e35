from array import array
from itertools import accumulate
from random import Random

import pytest

from native import reference
from ruler import native

EXTREMES = [-(2**31), -1, 0, 2**31 - 1]


def ints(*values):
    return array("i", values)


def hashes(*values):
    return array("Q", values)


@pytest.mark.parametrize("seed", range(20))
def test_forests_agree_with_the_reference(seed):
    random = Random(seed)
    values = random.choice([[1], [0, 1, 2], EXTREMES, range(50)])
    labels, texts, arities = reference.random_forest(random, seed * seed, values)
    assert native.hash_forest(labels, texts, arities) == reference.hash_forest(labels, texts, arities)
    assert native.features(labels, arities) == reference.features(labels, arities)
    found = native.intern(labels, texts, arities, seed)
    assert (found.terms, found.term_rows, found.child_rows) == reference.intern(labels, texts, arities, seed)
    assert found.count == len(set(found.terms))


@pytest.mark.parametrize("seed", range(20))
def test_selection_agrees_with_the_reference(seed):
    random = Random(seed)
    pool = [0, 2**64 - 1, *(random.getrandbits(24) << random.choice((0, 40)) for _ in range(20))]
    starts = ints(0, *accumulate(random.choices(range(4), k=10 * seed)))
    needs = hashes(*random.choices(pool, k=starts[-1]))
    present = hashes(*sorted(random.choices(pool, k=2 * seed)))
    assert native.select(needs, starts, present) == reference.select(needs, starts, present)


@pytest.mark.parametrize("seed", range(20))
def test_rows_agree_with_the_reference(seed):
    random, width = Random(seed), 1 + seed % 4
    values = ints(*random.choices([*EXTREMES, *range(-150, 150, 25)], k=width * seed))
    layout = (width, random.choice([b"", b"e\0("]), b",", b")\n")
    text = native.format_rows(values, *layout)
    assert text == reference.format_rows(values, *layout)
    assert native.parse_integers(text) == values
    noise = bytes(random.choices(b"019--,x\xff\0", k=60))
    assert native.parse_integers(noise) == reference.parse_integers(noise)


def test_hashes_tell_order_and_nesting_apart():
    trees = [([1, 2, 3], [0, 0, 2]), ([2, 1, 3], [0, 0, 2]), ([1, 2, 3], [0, 1, 1])]
    found = [native.hash_forest(ints(*labels), ints(0, 0, 0), ints(*arities)) for labels, arities in trees]
    assert len({each[-1] for both in found for each in both}) == 6


def test_a_hole_needs_nothing():
    assert native.features(ints(0, 5), ints(0, 1)) == native.features(ints(5), ints(0))


@pytest.mark.parametrize(("inner", "root", "count"), [(1, 1, 300_000), (0, 299_999, 2)], ids=["deep", "wide"])
def test_huge_trees(inner, root, count):
    ones, arities = ints(1) * 300_000, ints(0) + ints(inner) * 299_998 + ints(root)
    assert native.intern(ones, ones, arities, 0).count == count
    assert len(set(native.hash_forest(ones, ones, arities)[0])) == count


@pytest.mark.parametrize(
    ("function", "arguments", "cause"),
    [
        (native.hash_forest, (ints(1), ints(1), ints(1)), "arity"),
        (native.hash_forest, (ints(1), ints(), ints(0)), "differ in length"),
        (native.hash_forest, (array("b", [1]), ints(1), ints(0)), "type 'i'"),
        (native.features, (ints(1), ints(-(2**31))), "arity"),
        (native.features, ([1], [0]), "type 'i'"),
        (native.intern, (ints(1, 2), ints(0, 0), ints(0, 2), 0), "arity"),
        (native.intern, (ints(1, 2), ints(0, 0), ints(0, 0), 2**31 - 1), "32 bits"),
        (native.intern, (ints(), ints(), ints(), 2**31), "32 bits"),
        (native.select, (hashes(), ints(), hashes()), "starts"),
        (native.select, (hashes(1), ints(0, 2), hashes()), "starts"),
        (native.select, (hashes(1), ints(1, 0), hashes()), "starts"),
        (native.select, (hashes(1), ints(-1, 1), hashes()), "starts"),
        (native.select, (hashes(), ints(0), hashes(2, 1)), "sorted"),
        (native.format_rows, (ints(1, 2, 3), 2, b"", b"", b""), "width"),
        (native.format_rows, (ints(), -1, b"", b"", b""), "width"),
        (native.parse_integers, (b"-2147483649",), "32 bits"),
    ],
)
def test_malformed_input_is_refused(function, arguments, cause):
    with pytest.raises(ValueError, match=cause):
        function(*arguments)
