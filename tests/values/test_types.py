from random import Random

from ruler.values.types import common, type_of


def test_a_list_of_integers_needs_the_bits_of_its_widest():
    pick = Random(0)
    for _ in range(200):
        items = [pick.choice((-1, 1)) * 2 ** pick.randint(0, 70) + pick.randint(-1, 1) for _ in range(3)]
        assert type_of(items).item == common(map(type_of, items))
