"""What one call leaves for the next: in a module, and between two objects."""

import pytest
from pairs import examined

from ruler.generating.shrinking import with_fewer_calls
from ruler.reports.values import calls_of
from ruler.running.contract import Call, Test

STORE = """
    items = []
    def add(x: int) -> None:
        items.append(x)
    def total() -> int:
        return sum(items)
    """
STORE_JS = """
    const items = [];
    function add(x) { items.push(x); }
    function total() { return items.reduce((a, b) => a + b, 0); }
    """
BAG = """
    class Bag:
        def __init__(self):
            self.items = []
        def add(self, x: int) -> None:
            self.items.append(x)
        def size(self) -> int:
            return len(self.items)
    """
BAG_JAVA = """
    import java.util.*;
    public class Bag {
        private List<Integer> items = new ArrayList<>();
        public void add(int x) { items.add(x); }
        public int size() { return items.size(); }
    }
    """


def test_functions_that_share_a_global_are_called_in_turn():
    assert examined("python javascript", STORE, STORE_JS).status == "agrees"
    test = examined("python javascript", STORE, STORE_JS.replace("push(x)", "push(x + 1)")).divergence.test
    assert (test["on"], [each["method"] for each in test["calls"]]) == (None, ["add", "total"])


def test_a_sequence_of_functions_can_be_given():
    test = {"on": None, "calls": [{"method": "add", "args": [1]}, {"method": "total"}]}
    assert examined("python javascript", STORE, STORE_JS, [test]).status == "agrees"
    assert examined("python javascript", STORE, STORE_JS.replace("a + b", "a"), [test]).status == "diverges"


@pytest.mark.parametrize(
    ("languages", "source", "target"),
    [
        (
            "javascript python",
            "function grow(x, xs = []) { xs.push(x); return xs.length; }",
            "def grow(x: int, xs=[]):\n    xs.append(x)\n    return len(xs)\n",
        ),
        (
            "python cpp",
            "def twice(x: int) -> int:\n    total = 0\n    total += 2 * x\n    return total\n",
            "int twice(int x) {\n  static int total = 0;\n  total += 2 * x;\n  return total;\n}\n",
        ),
        (
            "python javascript",
            "def scale(x: int, by: int) -> int:\n    return x * by\n",
            "const memo = {};\nfunction scale(x, by) {\n  memo.last ??= x * by;\n  return memo.last;\n}\n",
        ),
    ],
    ids=["mutable default", "static local", "memo"],
)
def test_one_function_is_called_again(languages, source, target):
    assert len(examined(languages, source, target).divergence.test["calls"]) == 2


def test_a_field_made_static_shows_on_a_second_object():
    assert examined("python java", BAG, BAG_JAVA).status == "agrees"
    calls = examined("python java", BAG, BAG_JAVA.replace("private", "private static")).divergence.test[
        "calls"
    ]
    assert len(calls) <= 3
    assert any("on" in each for each in calls)


def test_a_function_is_called_after_the_methods_that_write_its_global():
    source = """
        sent = []
        class Line:
            def __init__(self, cost: int):
                self.cost = cost
            def send(self) -> None:
                sent.append(self.cost)
        def bill() -> int:
            return sum(sent)
        """
    target = """
        const sent = [];
        class Line {
          constructor(cost) { this.cost = cost; }
          send() { sent.push(1); }
        }
        function bill() { return sent.reduce((a, b) => a + b, 0); }
        """
    assert examined("python javascript", source, target).status == "diverges"
    assert examined("python javascript", source, target.replace("(1)", "(this.cost)")).status == "agrees"


def test_a_list_of_the_class_shows_on_a_second_object():
    shared = BAG.replace("def __init__(self):\n            self.items", "items")
    assert examined("java python", BAG_JAVA, shared).status == "diverges"


def test_one_call_of_a_function_shrinks_to_a_plain_test():
    assert [*with_fewer_calls(Test.of_calls([Call("add", [1])]))] == [Test([1], entry="add")]


def test_sequences_print_call_by_call():
    other = {"$made": {"entry": "Bag", "new": [2], "calls": [{"method": "add", "args": [3]}]}}
    two = {"entry": "Bag", "new": [1], "calls": [{"method": "size", "on": other}, {"method": "size"}]}
    assert calls_of(two) == ["new Bag(1)", "[meanwhile new Bag(2).add(3).size()]", ".size()"]
    assert calls_of(Test.of_calls([Call("add", [1]), Call("total", [])]).to_json()) == ["add(1);", "total();"]
