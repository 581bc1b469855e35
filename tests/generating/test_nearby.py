import re
from random import Random

from ruler.generating.nearby import Nearby
from ruler.running.contract import Test


def beyond(*args):
    pick = Random(0)
    return [Nearby([Test(list(args))], pick).beyond().args for _ in range(30)]


def test_a_length_grows_with_its_list_and_another_integer_stays():
    for items, length, other in beyond([1, 2, 3], 3, 2):
        assert (length, other, items) == (len(items), 2, sorted(items))
        assert length > 3


def test_rows_keep_their_width_and_a_square_stays_one():
    assert {len(row) for (rows,) in beyond([[0, 1], [1, 2], [2, 0]]) for row in rows} == {2}
    assert all(len(row) == len(rows) > 3 for (rows,) in beyond([[1, 2, 3]] * 3) for row in rows)


def test_words_on_the_standard_input_are_varied_and_the_count_is_kept():
    pick = Random(0)
    texts = {Nearby([Test(stdin="3\nup\ndown\nup\n")], pick).near().stdin for _ in range(30)}
    assert len(texts) > 3
    assert all(re.fullmatch(r"3\n((up|down)\n){3}", text) for text in texts)
