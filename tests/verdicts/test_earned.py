"""`agrees` and `repaired` are earned, each difference is told once, and the harness raises no false alarm."""

import pytest
from pairs import examined

from ruler import pipeline


def statuses(result):
    return {each.source.rpartition(".")[2]: each.status for each in result.parts}


def kinds(result):
    return sorted(each.kind for each in result.caveats)


def first_suspects(result):
    return sorted(each.suspects[0] for each in result.differences)


# What is not compared does not agree


def test_a_stub_is_unchecked_where_the_source_refuses_every_input():
    source = """
        def account(text: str) -> int:
            if len(text) != 22 or sum(map(ord, text)) != 1:
                raise ValueError("bad")
            return int(text[4:12]) % 97
        def negated(a: int) -> int:
            return -a
        def extra(a: int) -> int:
            return a
    """
    target = 'function account(text) { throw new Error("to do"); }\nfunction negated(a) { return -a; }'
    result = examined("python javascript", source, target)
    assert statuses(result) == {"account": "unchecked", "negated": "agrees"}
    assert result.unported == ["extra"]


@pytest.mark.parametrize("is_stub", [False, True])
def test_half_of_either_side_must_run(is_stub):
    source = """
        def fee(n):
            if n == 0:
                return 0
            a = n * 2
            b = a + 3
            c = b * b
            return c
    """
    body = (
        "return 0;"
        if is_stub
        else "if (n === 0) return 0; let a = n * 2; let b = a + 3; let c = b * b; return c;"
    )
    [part] = examined("python javascript", source, f"function fee(n) {{ {body} }}", [{"args": [0]}]).parts
    assert (part.status, part.cause.split()[:5]) == ("unchecked", "the inputs run only 2".split())


def test_a_test_that_the_target_cannot_take_is_not_counted():
    target = "static int f(int n) { return n; }"
    result = examined("python java", "def f(n):\n    return n\n", target, [{"args": [1]}, {"args": [[2]]}])
    assert (result.tests.given, kinds(result)) == (1, ["unchecked"])
    assert [each.cause.partition(":")[0] for each in result.tests.set_aside] == ["the target cannot take it"]


LINE = """
    class Line:
        def __init__(self, count, total_price):
            self.count = count
            self.total_price = total_price
    def make(q: int, p: int) -> Line:
        return Line(q, q * p)
"""


@pytest.mark.parametrize(
    ("field", "value", "status"),
    [
        ("int total", "q * p", "agrees"),
        ("int total", "q + p", "diverges"),
        ("String total", '"?"', "unchecked"),
    ],
)
def test_a_renamed_field_is_compared_or_said_not_to_be(field, value, status):
    source = LINE + "    def same(n: int):\n        return n\n"
    target = f"""
        public class M {{
            record Line(int count, {field}) {{}}
            public static Line make(int q, int p) {{ return new Line(q, {value}); }}
            public static int same(int n) {{ return n; }}
        }}"""
    tests = [{"entry": "make", "args": [2, 3]}, {"entry": "same", "args": [1]}]
    assert statuses(examined("python java", source, target, tests))["make"] == status


def test_a_field_that_no_call_gives_back_is_compared_and_hides_nothing():
    source = """
        class Radio:
            def __init__(self):
                self.volume = 5
            def tune(self, n: int):
                return n + 1
    """
    target = (
        "class Radio {\n  constructor() {\n    this.volume = 6;\n  }\n  tune(n) {\n    return n - 1;\n  }\n}"
    )
    tests = [{"entry": "Radio", "new": [], "calls": [{"method": "tune", "args": [1]}]}]
    assert first_suspects(examined("python javascript", source, target, tests)) == [3, 6]


@pytest.mark.parametrize(("gives", "status"), [("0", "diverges"), ("f * 6.626e-34", "agrees")])
def test_the_tolerance_is_relative(gives, status):
    target = f"function energy(f) {{ return {gives}; }}"
    source = "def energy(f):\n    return 6.626e-34 * f\n"
    assert examined("python javascript", source, target, [{"args": [5e14]}]).status == status


def test_rounding_noise_beside_ordinary_results_is_no_difference():
    source, target = "def f(a):\n    return a + 0.1 + 0.2 - 0.3\n", "function f(a) { return a; }"
    assert (
        examined("python javascript", source, target, [{"args": [n]} for n in (0, 1, 2)]).status == "agrees"
    )


# Refusals, arguments and stand-ins


@pytest.mark.parametrize(
    ("refusal", "status", "caveats"),
    [
        ("throw new RangeError('negative')", "agrees", []),
        ("throw new RangeError('too old')", "agrees", ["message"]),
        ("throw new ValueError('negative')", "diverges", []),
        ("return null.length", "diverges", []),
    ],
)
def test_an_accident_is_no_refusal(refusal, status, caveats):
    source = "def f(age):\n    if age < 0:\n        raise ValueError('negative')\n    return age\n"
    target = f"function f(age) {{\n  if (age < 0)\n    {refusal};\n  return age;\n}}"
    result = examined("python javascript", source, target, [{"args": [-1]}, {"args": [1]}])
    assert (result.status, kinds(result), first_suspects(result)) == (
        status,
        caveats,
        [3] * (status != "agrees"),
    )


@pytest.mark.parametrize(("strict", "status"), [(False, "agrees"), (True, "diverges")])
def test_an_argument_that_only_one_side_changes_is_a_caveat(strict, status):
    source, target = "def f(xs):\n    return sorted(xs)[0]\n", "function f(xs) { return xs.sort()[0]; }"
    result = examined("python javascript", source, target, [{"args": [[3, 1]]}], strict=strict)
    assert (result.status, kinds(result)) == (status, ["effect"] * (not strict))


@pytest.mark.parametrize(
    ("missing", "written", "gives", "status"),
    [
        ("False", "Integer", "null", "agrees"),
        ("None", "int", "-1", "agrees"),
        ("None", "int", "7", "diverges"),
        ("None", "Integer", "-1", "diverges"),
    ],
)
def test_a_stand_in_is_a_caveat_where_the_type_holds_nothing_better(missing, written, gives, status):
    source = f"def f(n):\n    if n < 0:\n        return {missing}\n    return n\n"
    target = f"static {written} f(int n) {{\n    if (n < 0) return {gives};\n    return n;\n}}"
    result = examined("python java", source, target, [{"args": [-1]}, {"args": [1]}])
    assert (result.status, kinds(result)) == (status, ["standin"] * (status == "agrees"))


NAME = "def name(i: int):\n    return ['a', 'b', 'c'][i]\n"
NAME_IN_JAVASCRIPT = "function name(i) { return ['a', 'b', 'c'][i]; }"


def test_a_negative_index_is_a_caveat_unless_a_test_asks_for_it():
    generated = examined("python javascript", NAME, NAME_IN_JAVASCRIPT)
    assert (generated.status, generated.tests.failing) == ("agrees", 0)
    assert "domain" in kinds(generated)
    assert examined("python javascript", NAME, NAME_IN_JAVASCRIPT, [{"args": [-1]}]).status == "diverges"


def test_a_remainder_of_a_negative_number_is_no_accident():
    source, target = NAME.replace("[i]", "[i % 3]"), NAME_IN_JAVASCRIPT.replace("[i]", "[i % 3]")
    assert examined("python javascript", source, target).status == "diverges"


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [("random.random() < 0.5", "Math.random() < 0.5"), ("time.perf_counter_ns()", "performance.now()")],
)
def test_chance_and_the_clock_leave_a_part_unchecked(ours, theirs):
    source = f"import random, time\ndef draw():\n    return {ours}\ndef same(n: int):\n    return n\n"
    target = f"function draw() {{ return {theirs}; }}\nfunction same(n) {{ return n; }}"
    assert statuses(examined("python javascript", source, target)) == {"draw": "unchecked", "same": "agrees"}


# Every difference, once

POSTAGE = """
    def postage(weight: int):
        if weight < 5:
            return weight + 3
        return weight * 2
"""
POSTAGE_WRONG = (
    "function postage(weight) {\n  if (weight < 5)\n    return weight + 4;\n  return weight * 3;\n}"
)


def test_two_faults_in_one_function_are_two_differences():
    result = examined("python javascript", POSTAGE, POSTAGE_WRONG)
    assert first_suspects(result) == [3, 4]
    assert (result.suspects, result.divergence) == (
        result.differences[0].suspects,
        result.differences[0].divergence,
    )


def test_an_id_survives_moved_lines_and_another_seed():
    ids = [
        {
            each.id
            for each in examined("python javascript", POSTAGE, before + POSTAGE_WRONG, seed=seed).differences
        }
        for seed, before in ((0, ""), (7, "// Prices.\n\n"))
    ]
    assert ids[0] == ids[1]
    assert len(ids[0]) == 2


def test_a_harmless_difference_hides_no_fault_and_shrinking_keeps_the_cause():
    source = """
        class Shelf:
            def __init__(self):
                self._prices = {}
            def put(self, name: str, price: int):
                self._prices[name] = price
            def price(self, name: str):
                if name not in self._prices:
                    return False
                return self._prices[name]
    """
    target = """
        class Shelf {
          constructor() { this._prices = new Map(); }
          put(name, price) {
            this._prices.set(name, price + 1);
          }
          price(name) {
            if (!this._prices.has(name))
              return "none";
            return this._prices.get(name);
          }
        }"""
    assert first_suspects(examined("python javascript", source, target)) == [4, 8]


# Repairs


def test_a_patch_keeps_what_the_source_does_to_its_argument():
    source = "def take(queue: list[int]):\n    if not queue:\n        return -1\n    return queue.pop(0)\n"
    target = """
        function take(queue) {
          if (queue.length === 0) return -1;
          queue.shift();
          return queue[0];
        }"""
    result = examined("python javascript", source, target, job=pipeline.repair)
    assert (result.status, result.caveats) == ("repaired", [])
    assert "shift()" in result.repaired


def test_a_guess_does_not_edit_what_is_right_to_get_round_a_fault():
    source = """
        def f(a: float):
            spread = abs(a) / 3
            if spread == 0:
                return float("na" + "n")
            return (a - a) / spread
    """
    target = """
        static double f(double a) {
            double spread = Math.abs(a) / 3;
            if (spread == 0)
                return 0;
            return (a - a) / spread;
        }"""
    result = examined("python java", source, target, [{"args": [0.0]}, {"args": [1.5]}], job=pipeline.repair)
    assert result.status == "unrepaired" or "spread == 0" in result.repaired


@pytest.mark.parametrize(("most", "status"), [(3, "agrees"), (4, "diverges")])
def test_a_class_that_only_has_a_constructor_is_checked_by_its_fields(most, status):
    source = "class Name:\n    def __init__(self, name):\n        self.name = name[:3]\n"
    target = f"""
        public class Name {{
            public String name;
            public Name(String name) {{ this.name = name.substring(0, Math.min({most}, name.length())); }}
        }}"""
    assert examined("python java", source, target).status == status


def test_a_negative_size_is_a_caveat():
    result = examined(
        "python java", "def f(n):\n    return [0] * n\n", "static int[] f(int n) { return new int[n]; }"
    )
    assert (result.status, "domain" in kinds(result)) == ("agrees", True)


def test_a_negative_size_is_a_caveat_for_an_object_too():
    source = """
        class Row:
            def __init__(self, size: int):
                self._cells = [0] * size
            def put(self, at: int):
                self._cells[at] = 1
            def count(self):
                return sum(self._cells)
    """
    target = """
        public class Row {
            private final int[] cells;
            public Row(int size) { cells = new int[size]; }
            public void put(int at) { cells[at] = 1; }
            public int count() { return java.util.Arrays.stream(cells).sum(); }
        }"""
    result = examined("python java", source, target)
    assert (result.status, kinds(result).count("domain")) == ("agrees", 2)
