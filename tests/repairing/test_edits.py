import random

import pytest

from ruler.repairing.edits import Edit, compose, patched, together
from ruler.syntax.splices import Splice


def random_edits(text, pick):
    cuts = sorted(pick.sample(range(len(text) + 1), 6))
    ends = [pick.choice(span) for span in zip(cuts[::2], cuts[1::2], strict=True)]
    splices = [
        Splice(start, end, "".join(pick.choices("XYZ", k=pick.randint(0, 4))))
        for start, end in zip(cuts[::2], ends, strict=True)
    ]
    pick.shuffle(splices)
    return (Edit(tuple(splices[:2]), "two"), Edit((splices[2],), "one"))


@pytest.mark.parametrize("seed", range(4))
def test_composed_edits_give_what_applying_them_in_turn_does(seed):
    pick = random.Random(seed)
    for _ in range(200):
        original = text = "abcdefghijklmnopqrstuvwxyz" * 3
        edits = ()
        for _ in range(3):
            later = random_edits(text, pick)
            edits, text = compose(original, edits, later), patched(text, later)
            assert patched(original, edits) == text
            if len(text) < 6:
                break


def test_edits_apart_stay_separable_and_those_on_one_spot_merge():
    first = Edit((Splice(0, 1, "AAA"),), "first", ("r1",))
    apart, on_top = Edit((Splice(6, 7, "E"),), "apart"), Edit((Splice(1, 2, "-"),), "on top", ("r2",))
    assert compose("abcde", (first,), [apart, on_top]) == (
        Edit((Splice(0, 1, "A-A"),), "first; on top", ("r1", "r2")),
        Edit((Splice(4, 5, "E"),), "apart"),
    )


def test_an_edit_that_overlaps_an_earlier_one_is_left_out():
    wide, inside, beside = (Edit((Splice(*span, "x"),), "") for span in ((0, 4), (1, 2), (4, 5)))
    assert together(wide, inside, beside) == (wide, beside)
