"""Further standard inputs keep what holds of the given ones."""

from random import Random

import pytest

from ruler.generating.layouts import InputLayout


def drawn(*inputs):
    layout = InputLayout(inputs, Random(1))
    texts = {layout.another() for _ in range(200)} - {"", *inputs}
    assert len(texts) > 10
    return [[line.split() for line in text.splitlines()] for text in texts]


def test_counts_stay_true_of_lists_rows_and_words():
    given = "3 2\n5 1 9\nabb\n1 2\n2 3\n", "4 3\n7 7 2 30\nbaab\n1 4\n3 3\n2 4\n", "2 1\n8 4\nba\n1 2\n"
    for (n, m), numbers, [word], *rows in drawn(*given):
        assert (len(numbers), len(word), len(rows)) == (int(n), int(n), int(m))
        assert all(int(low) <= int(high) <= int(n) for low, high in rows)


def test_a_permutation_stays_one_and_a_sorted_list_sorted():
    for [n], order, rising in drawn("3\n2 3 1\n1 1 5\n", "5\n5 1 4 2 3\n2 4 4 8 9\n"):
        assert sorted(map(int, order)) == list(range(1, int(n) + 1))
        assert rising == sorted(rising, key=int)


def test_numbers_keep_their_order_and_their_range():
    for [(low, high)] in drawn("1 9\n", "40 900\n", "7 8\n"):
        assert 1 <= int(low) < int(high) <= 900


def test_a_line_that_counts_itself():
    for _, (count, *items) in drawn("9\n3 1 5 7\n", "9\n6 2 3 4 5 8 9\n"):
        assert int(count) == len(items)


@pytest.mark.parametrize("seed", range(5))
def test_any_text_gives_text(seed):
    pick = Random(seed)
    for _ in range(60):
        words = ["0", "1", "2", "-1", "3", "ab", "é", "1.5", "\n", "\n", "9" * 40]
        inputs = [" ".join(pick.choices(words, k=pick.randrange(8))) for _ in range(pick.randint(1, 3))]
        layout = InputLayout(inputs, pick)
        assert all(isinstance(layout.another(), str) for _ in range(5))
