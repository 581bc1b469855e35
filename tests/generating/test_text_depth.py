from random import Random

from ruler.calling.uses import Use, Uses
from ruler.generating.texts import Texts


def test_a_text_ends_though_its_uses_hold_each_other():
    one, other = Use({"text"}, ["a"]), Use({"text"}, ["b"])
    one.parts[""], other.parts[""] = other, one
    texts = Texts(Random(0), lambda _: 0)
    assert max(len(texts.formed(Uses([one]))) for _ in range(300)) < 1000
