"""Every part of a port gets its own verdict."""

import json
from pathlib import Path

import pytest

from ruler import api, cli
from ruler.errors import InputError

STACK = {
    "tally.py": """
        class Tally:
            def __init__(self, limit: int):
                self._limit = limit
                self._items = []

            def _clamp(self, value: int) -> int:
                return min(value, self._limit)

            def push(self, value: int) -> None:
                self._items.append(self._clamp(value))

            def pop(self) -> int:
                if len(self._items) == 0:
                    raise ValueError("empty")
                return self._items.pop()

            def size(self) -> int:
                return len(self._items)
        """,
    "tally.js": """
        class Tally {
          constructor(limit) { this.limit = limit; this.items = []; }
          size() { return this.items.length; }
          #clamp(value) { return Math.min(value, this.limit); }
          push(value) { this.items.push(this.#clamp(value)); }
          pop() {
            if (this.items.length === 0) throw new RangeError("empty");
            return this.items.pop();
          }
        }
        module.exports = { Tally };
        """,
    "Tally.java": """
        import java.util.*;
        public class Tally {
          private final int limit; private final List<Integer> items = new ArrayList<>();
          public Tally(int limit) { this.limit = limit; }
          private int clamp(int value) { return Math.min(value, limit); }
          public void push(int value) { items.add(clamp(value)); }
          public int pop() {
            if (items.size() == 0) throw new IllegalStateException("empty");
            return items.remove(items.size() - 1);
          }
          public int size() { return items.size(); }
        }
        """,
    "tally.hpp": """
        #include <algorithm>
        #include <stdexcept>
        #include <vector>
        namespace count { class Tally { int limit; std::vector<int> items;
          int clamp(int value) const { return std::min(value, limit); }
         public:
          explicit Tally(int limit) : limit(limit) {}
          void push(int value) { items.push_back(clamp(value)); }
          int pop() {
            if (items.size() == 0) throw std::logic_error("empty");
            int last = items.back(); items.pop_back(); return last;
          }
          int size() const { return items.size(); }
        }; }
        """,
}


def statuses(result):
    return {each.source: each.status for each in result.parts}


def spoil(path, right, wrong):
    text = Path(path).read_text()
    Path(path).write_text(text.replace(right, wrong))
    return text[: text.index(right)].count("\n") + 1


@pytest.mark.parametrize(("source", "target"), [("tally.py", "tally.js"), ("Tally.java", "tally.py")])
def test_a_right_class_agrees_in_every_part(write, source, target):
    write(STACK)
    result = api.locate(source, target)
    assert set(statuses(result).values()) == {"agrees"} and len(result.parts) == 5


@pytest.mark.parametrize("target", ["tally.js", "Tally.java", "tally.hpp"])
def test_the_private_helper_is_blamed_and_not_its_callers(write, target):
    write(STACK)
    line = spoil(target, "min(value", "max(value")
    result = api.locate("tally.py", target)
    assert [name for name, status in statuses(result).items() if status == "diverges"] == ["Tally._clamp"]
    assert (result.status, result.suspects[0]) == ("diverges", line)


def test_a_refusal_that_the_target_lacks_is_a_difference(write):
    write(STACK)
    spoil("tally.js", 'if (this.items.length === 0) throw new RangeError("empty");', "")
    result = api.locate("tally.py", "tally.js")
    assert statuses(result)["Tally.pop"] == "diverges"
    assert result.divergence.test["calls"] == [{"method": "pop", "args": []}]


def test_given_sequences_are_the_only_tests(write):
    calls = [{"method": "push", "args": [1]}, {"method": "size", "args": []}]
    write(STACK | {"tests.json": json.dumps([{"new": [5], "calls": calls}])})
    result = api.locate("tally.py", "tally.js", tests="tests.json")
    [unchecked] = [each for each in result.parts if each.status != "agrees"]
    assert (unchecked.source, unchecked.status, unchecked.cause) == (
        "Tally.pop",
        "unchecked",
        "no test calls it",
    )


@pytest.mark.parametrize(
    ("suffix", "good", "broken"),
    [
        ("js", "function twice(n) { return 2 * n; }", "function half(n) { return n / 2; }\nfunction ) {"),
        ("cpp", "int twice(int n) { return 2 * n; }", "int half(int n) { return n / 2; }\nint ) {"),
    ],
)
def test_a_file_that_cannot_be_parsed_costs_its_own_parts_only(write, suffix, good, broken):
    source = "def twice(n: int):\n    return 2 * n\n\ndef half(n: int):\n    return n / 2\n"
    write({"a.py": source, f"port/a.{suffix}": good, f"port/b.{suffix}": broken})
    found = statuses(api.locate("a.py", "port"))
    assert found["twice"] == "agrees" and found["half"] != "agrees"


def test_a_part_that_cannot_be_called_is_unchecked_and_the_others_go_on(write):
    write(
        {
            "A.java": """
                public class A {
                  public static int twice(int n) { return 2 * n; }
                  public static int port(java.net.Socket socket) { return socket.getPort(); }
                }
                """,
            "a.py": "def twice(n):\n    return 2 * n\n\ndef port(socket):\n    return socket.port\n",
        }
    )
    result = api.locate("A.java", "a.py")
    assert (result.status, statuses(result)) == ("agrees", {"A.twice": "agrees", "A.port": "unchecked"})
    assert "Socket" in result.parts[1].cause


def test_bytes_that_are_written_to_a_stream_are_compared(write):
    write(
        {
            "A.java": """
                import java.io.*;
                public class A {
                  public static void copy(InputStream in, OutputStream out) throws IOException {
                    int next = in.read();
                    if (next != -1) out.write(next);
                  }
                  public static int one() { return 1; }
                }
                """,
            "a.cpp": """
                #include <iostream>
                void copy(std::istream &in, std::ostream &out) {
                  int next = in.get();
                  if (next != -1) out.put(next / 2);
                }
                int one() { return 1; }
                """,
        }
    )
    result = api.locate("A.java", "a.cpp")
    assert (statuses(result), result.suspects[0]) == ({"A.copy": "diverges", "A.one": "agrees"}, 4)


def test_a_private_helper_of_another_name_is_not_called_with_the_arguments_of_a_public_one(write):
    source = """
        class Bag:
            def __init__(self):
                self.items = []
            def keep(self, value: int):
                batch = [value]
                for item in batch:
                    self.items.append(item * 2)
            def size(self):
                return len(self.items)
        """
    target = """
        class Bag {
          private java.util.List<Integer> items = new java.util.ArrayList<>();
          public Bag() { }
          public void one(int value, int unused) { storeAll(new int[] {value}); }
          private void storeAll(int[] batch) { for (int item : batch) items.add(item * 2); }
          public int size() { return items.size(); }
        }
        """
    write({"bag.py": source, "Bag.java": target})
    result = api.locate("bag.py", "Bag.java")
    [kept] = [each for each in result.parts if each.source == "Bag.keep"]
    assert (result.status, kept.target, kept.status) == ("agrees", "Bag.storeAll", "unchecked")


def test_a_wrong_count_of_arguments_leaves_out_the_receiver(write):
    write(STACK | {"tests.json": json.dumps([{"new": [5], "calls": [{"method": "push", "args": [1, 2]}]}])})
    with pytest.raises(InputError, match="takes 1 argument, but the test has 2"):
        api.locate("tally.hpp", "tally.js", tests="tests.json")


def test_locate_puts_first_the_line_at_which_an_edit_cures_the_tests(write, capsys):
    source = """
        def shifted(month):
            month = month % 12 + 24
            return (month * 13 + 12) % 12

        def twice(x):
            return 2 * x
    """
    target = """
        function shifted(month) {
            month = ((month % 12) + 12) % 12;
            return (month * 13 + 11) % 12;
        }
        function twice(x) { return 2 * x; }
    """
    write({"a.py": source, "b.js": target})
    result = api.locate("a.py", "b.js")
    assert (result.status, result.suspects[:2], result.patch) == ("diverges", [3, 2], None)
    assert cli.run(["locate", "a.py", "b.js", "--effort", "0", "--format", "json"]) == 1
    assert json.loads(capsys.readouterr().out)["suspects"][:2] == [2, 3]


def test_what_one_edit_cures_is_one_fault(write):
    source = """
        def _base(n):
            return n % 7 + 3

        def low(n: int):
            value = _base(abs(n))
            return value * 2

        def high(n: int):
            value = _base(abs(n))
            return value * 5
    """
    target = """
        function _base(n) {
            return (n % 7) + 4 - 1 + 1;
        }
        function low(n) {
            const half = _base(Math.abs(n));
            return half + half;
        }
        function high(n) {
            const unit = _base(Math.abs(n));
            return unit * 4 + unit;
        }
    """
    write({"a.py": source, "b.js": target})
    result = api.locate("a.py", "b.js")
    assert [name for name, status in statuses(result).items() if status == "diverges"] == ["_base"]


def test_a_function_that_ends_in_a_loop_is_blamed_for_its_lost_return(write):
    source = """
        function total(items) { let sum = 0; for (const each of items) sum += each; return sum; }
        /** @param {number} n */
        function twice(n) { const found = total([n, n]); return [found]; }
        /** @param {number} n */
        function same(n) { return n; }
        module.exports = { twice, same };
    """
    target = """
        def total(items):
            sum = 0
            for each in items:
                sum += each

        def twice(n):
            found = total([n, n])
            return [found]

        def same(n):
            return n
    """
    write({"a.js": source, "b.py": target})
    assert api.locate("a.js", "b.py", effort=0).suspects[0] == 3
