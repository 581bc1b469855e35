"""The keys of a map keep their types through each language's serialiser and the decoder."""

import importlib
import json

import pytest

from ruler.running.contract import Subject, Test
from ruler.values.model import Named
from ruler.values.wire import decode, encode

MAKING = {
    "python": """
import enum
class Level(enum.Enum):
    LOW = 0
    HIGH = 1
def f():
    return [{7: 0}, {True: 0}, {(1, "a"): 0}, {Level.HIGH: 0}]
""",
    "javascript": """
const Level = Object.freeze({ LOW: 0, HIGH: 1 });
function f() { return [7, true, [1, "a"], Level.HIGH].map((key) => new Map([[key, 0]])); }
""",
    "java": """
class Keys {
    enum Level { LOW, HIGH }
    static List<Object> f() {
        return List.of(Map.of(7, 0), Map.of(true, 0), Map.of(List.of(1, "a"), 0), Map.of(Level.HIGH, 0));
    }
}
""",
    "cpp": """
enum class Level { LOW, HIGH };
tuple<map<int, int>, map<bool, int>, map<pair<int, string>, int>, map<Level, int>> f() {
    return {{{7, 0}}, {{true, 0}}, {{{1, "a"}, 0}}, {{Level::HIGH, 0}}};
}
""",
}


def returned(language, code, *args):
    runner = importlib.import_module(f"ruler.languages.{language}.runner").RUNNER("auto")
    with runner.build([Subject(code, "f")]) as build:
        assert build.diagnostics == [[]]
        [[outcome]] = build.run([0], [Test(list(args))], 5)
    assert not outcome.failure, outcome.message
    return outcome.returned


@pytest.mark.parametrize("language", MAKING)
def test_keys_come_back_as_they_are(language):
    *plain, member = (key for each in returned(language, MAKING[language]) for key in each)
    assert repr(plain) == "[7, True, (1, 'a')]"
    if language in ("python", "java"):
        assert (type(member), member, member.value) == (Named, "HIGH", 1)
    else:
        assert repr(member) == "1"


def test_javascript_gets_a_map_where_keys_are_tuples():
    grid = {(1, 2): "a", (3, 4): "b"}
    assert returned("javascript", "function f(grid) { return grid; }", grid) == grid


def test_the_decoder_gives_back_what_was_encoded():
    keyed = {7: 0, False: 1, None: 2, ((1, True), "a"): 3}
    assert repr(decode(json.dumps(encode(keyed)))) == repr(keyed)
