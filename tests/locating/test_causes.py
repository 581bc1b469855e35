"""The first suspect is the cause, where the traces part at another line."""

from datetime import UTC, date, datetime, timedelta

import pytest
from pairs import examined

from ruler.locating.orders import differ_only_in_order, own_order
from ruler.tracing.differences import first_difference

TALLY = """
def tally(words: list[str]) -> list[str]:
    counts = {}
    for word in words:
        counts[word] = counts.get(word, 0) + 1
    found = []
    for word in counts:
        found.append(word * counts[word])
    return found
"""
IN_JAVA = """
import java.util.*;
class Tally {
    static List<String> tally(List<String> words) {
        Map<String, Integer> counts = new HashMap<>();
        for (String word : words)
            counts.put(word, counts.getOrDefault(word, 0) + 1);
        List<String> found = new ArrayList<>();
        for (String word : counts.keySet())
            found.add(word.repeat(counts.get(word)));
        return found;
    }
}
"""
IN_JAVASCRIPT = """
function tally(words) {
  const counts = {};
  for (const word of words)
    counts[word] = (counts[word] ?? 0) + 1;
  const found = [];
  for (const word of Object.keys(counts))
    found.push(word.repeat(counts[word]));
  return found;
}
"""


def located(languages, source, target, *tests):
    return examined(languages, source, target, [{"args": each} for each in tests], effort=0)


@pytest.mark.parametrize(
    ("language", "target", "line"), [("java", IN_JAVA, 4), ("javascript", IN_JAVASCRIPT, 2)]
)
def test_a_container_with_an_order_of_its_own(language, target, line):
    result = located(f"python {language}", TALLY, target, [["1", "2"]], [["2", "1", "2"]])
    assert result.suspects[0] == line
    assert (
        result.divergence.message
        == 'counts has the order ["1", "2"] in the target, and ["2", "1"] in the source'
    )


def test_a_container_is_not_blamed_for_a_slip_beside_it():
    target = IN_JAVASCRIPT.replace("+ 1", "+ 2")
    assert located("python javascript", TALLY, target, [["2", "1", "2"]]).suspects[0] == 4


def test_only_a_key_that_is_put_elsewhere_than_last_shows_such_an_order():
    ours = {"b": 1, "a": 2}
    assert own_order(ours, {"a": 2, "b": 1}, before={"b": 1}) == (["b", "a"], ["a", "b"])
    assert own_order(ours, {"a": 2, "b": 1}, before={"a": 2}) is None
    assert own_order(ours, {"a": 2, "b": 1}, before=ours) is None
    assert differ_only_in_order("a=1&b=2", "b=2&a=1")
    assert not differ_only_in_order([1, 2], [2, 2])


def test_a_write_through_a_part_that_was_taken_out():
    source = """
        def f(stock, name, count):
            stock[name]["left"] -= count
            return stock
    """
    target = """
        function f(stock, name, count) {
          const item = stock[name];
          const left = item.left + count;
          item.left = left;
          return stock;
        }
    """
    assert located("python javascript", source, target, [{"a": {"left": 5}}, "a", 2]).suspects[0] == 3


def test_a_guard_that_is_turned_round_is_no_difference():
    source = """
        def head(text):
            parts = text.split("_")
            return parts[0]

        def f(key):
            if isinstance(key, str):
                return head(key)
            return key
    """
    target = """
        function head(text) {
          const parts = text.split("_");
          return parts[1];
        }
        function f(key) {
          if (key === null) {
            return null;
          }
          return head(key);
        }
    """
    result = examined("python javascript", source, target, [{"args": ["a_b"]}], "f", effort=0)
    assert result.suspects[0] == 3


def test_a_date_is_compared_with_a_count_of_milliseconds():
    source = """
        from datetime import date
        def f(year: int, month: int) -> int:
            start = date(year, 1, 1)
            first = date(year, month, 1)
            return (first - start).days
    """
    target = """
        function f(year, month) {
          const start = Date.UTC(year, 0, 1);
          const first = Date.UTC(year, month, 1);
          return (first - start) / 86400000;
        }
    """
    assert located("python javascript", source, target, [2021, 3]).suspects[0] == 3


def test_times_equal_their_usual_counts():
    day = date(1970, 1, 3)
    for alike in (2, 172_800, 172_800_000, datetime(1970, 1, 3, tzinfo=UTC), "any text"):
        assert first_difference(day, alike) is None
    assert first_difference(timedelta(minutes=1), 60_000) is None
    assert first_difference(day, 172_800_001)


def test_calls_that_fill_a_table_are_no_driver():
    source = """
        NAMES = []
        def add(name):
            def shout(text):
                return text.upper()
            NAMES.append(shout(name))
        def count():
            return len(NAMES)
        add("a")
    """
    target = """
        const NAMES = [];
        function add(name) { NAMES.push(name.toUpperCase()); }
        function count() { return NAMES.length; }
        add("a");
    """
    tests = [{"entry": "count", "args": []}, {"entry": "add", "args": ["b"]}]
    assert examined("python javascript", source, target, tests, effort=0).status == "agrees"


def test_a_pattern_in_a_constant_is_blamed_where_the_dialects_part():
    source = """
        const NUMBER = /^\\d+$/;
        function f(text) {
          const match = NUMBER.exec(text);
          if (!match) return 0;
          return text.length;
        }
    """
    target = """
        import re
        NUMBER = re.compile(r"^\\d+$")
        def f(text):
            match = NUMBER.search(text)
            if not match:
                return 0
            return len(text)
    """
    assert located("javascript python", source, target, ["12"], ["x"], ["12\n"]).suspects[0] == 2
    turned = target.replace("not match", "match")
    assert located("javascript python", source, turned, ["12"], ["x"]).suspects[0] == 5


def test_of_a_table_of_patterns_the_entry_in_use_is_blamed():
    source = """
        import re
        KINDS = [(re.compile(r"^a"), 1), (re.compile(r"b$"), 2), (re.compile(r"c+d"), 3)]
        def f(text):
            for pattern, kind in KINDS:
                if pattern.search(text):
                    return kind
            return 0
    """
    target = """
        const KINDS = [
          [/^a/, 1],
          [/b$/, 2],
          [/c+d/, 3],
        ];
        function f(text) {
          for (const [pattern, kind] of KINDS) {
            if (pattern.test(text)) return kind;
          }
          return 0;
        }
    """
    assert located("python javascript", source, target, ["a"], ["cd"], ["x"], ["b\n"]).suspects[0] == 3


def test_a_call_that_has_a_statement_of_its_own_on_one_side_is_still_compared():
    source = """
        def half(n):
            part = n // 2
            return part
        def f(n):
            return half(n) + 1
    """
    target = """
        function half(n) {
          const part = Math.floor(n / 3);
          return part;
        }
        function f(n) {
          const some = half(n);
          return some + 1;
        }
    """
    found = examined("python javascript", source, target, [{"args": [6]}], "f", effort=0).divergence
    assert (found.variable, found.target_line) == ("part", 2)


def test_a_plain_separator_is_no_pattern_to_blame():
    source = 'def f(key: str) -> str:\n    parts = key.split("_")\n    return parts[0].upper()\n'
    target = """
        class A {
            static String f(String key) {
                String[] parts = key.split("_");
                StringBuilder head = new StringBuilder(parts[1]);
                return head.toString().toUpperCase();
            }
        }
    """
    assert located("python java", source, target, ["a"]).suspects[0] == 4
