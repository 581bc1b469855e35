"""Arguments and results that the two sides hold in different forms."""

import pytest
from pairs import examined

PYTHON = """
    import asyncio, time
    from dataclasses import dataclass
    from datetime import date, datetime, timedelta
    from pathlib import Path
    from typing import Callable, Iterator, NamedTuple, TypedDict
    class Point(NamedTuple):
        x: int
        y: int
    class Line(TypedDict):
        price: int
        count: int
    @dataclass
    class Item:
        name: str
        weight: int
    def label(n: int, unit="m", *, long=False):
        return str(n) + (unit + "s" if long else unit)
    def padded(text: str, width=3, fill="."):
        return fill * width + text
    def total(*numbers: int):
        return sum(numbers)
    def longest(words: list[str]):
        return max([0] + [len(each) for each in words])
    def joined(*words: str, between="-"):
        return between.join(words)
    def moved(p: Point):
        return Point(p.x + 1, p.y)
    def cost(line: Line):
        return line["price"] * line["count"]
    def tag(item: Item):
        return item.name + str(item.weight)
    def later(day: date, days: int):
        return day + timedelta(days)
    def today():
        return [date.today().year, datetime.now().hour, int(time.time())]
    def ranked(numbers: list[int], key: Callable[[int], int]):
        return sorted(numbers, key=key)
    def visit(numbers: list[int], told: Callable[[int], None]):
        for each in numbers:
            told(each)
        return len(numbers)
    def first(numbers: Iterator[int]):
        return next(numbers, 0)
    def unique(words: list[str]):
        return list(set(words))
    def stamp(path: Path):
        path.write_text((path.read_text() if path.exists() else "") + "!")
        return True
    async def slowly(n: int):
        await asyncio.sleep(60)
        for each in range(abs(n) % 5):
            yield each
    """
JAVASCRIPT = """
    const fs = require("fs");
    function label(n, { unit = "m", long = false } = {}) { return n + (long ? unit + "s" : unit); }
    function padded(text, width = 3, fill = ".") { return fill.repeat(Math.max(width, 0)) + text; }
    function total(numbers) { let sum = 0; for (const each of numbers) sum += each; return sum; }
    function longest(...words) { return Math.max(0, ...words.map((each) => [...each].length)); }
    function joined(words, between = "-") { return words.join(between); }
    function moved(p) { return { x: p.x + 1, y: p.y }; }
    function cost(line) { return line.price * line.count; }
    function tag(item) { return item.name + item.weight; }
    function later(day, days) { return new Date(day.getTime() + days * 864e5); }
    function today() { return [new Date().getFullYear(), new Date().getHours(), Date.now() / 1000]; }
    function ranked(numbers, key) { return [...numbers].sort((a, b) => key(a) - key(b)); }
    function visit(numbers, told) { numbers.forEach(told); return numbers.length; }
    function first(numbers) { const [head = 0] = numbers; return head; }
    function unique(words) { return [...new Set(words)]; }
    function stamp(path) { fs.appendFileSync(path, "!"); return true; }
    async function* slowly(n) { for (let each = 0; each < Math.abs(n) % 5; each++) yield each; }
    """
FAULTS = {
    "label": ('unit + "s"', 'unit + "es"'),
    "padded": ("width = 3", "width = 2"),
    "total": ("sum += each", "sum = each"),
    "longest": ("Math.max(0, ...", "Math.min(9, ..."),
    "joined": ("join(between)", 'join("-")'),
    "moved": ("y: p.y", "y: p.x"),
    "cost": ("price * line", "price + line"),
    "tag": ("item.name + item.weight", "item.weight + item.name"),
    "later": ("864e5", "863e5"),
    "today": ("getHours", "getDay"),
    "ranked": ("key(a) - key(b)", "a - b"),
    "visit": ("numbers.forEach", "[...numbers].reverse().forEach"),
    "first": ("[head = 0]", "[, head = 0]"),
    "unique": ("...new Set(words)", "...words"),
    "stamp": ("appendFileSync", "writeFileSync"),
    "slowly": ("each = 0; each <", "each = 1; each <"),
}
TESTS = [
    {"entry": "label", "args": [2], "kwargs": {"long": True}},
    {"entry": "padded", "args": [], "kwargs": {"fill": "*", "text": "a"}},
    {"entry": "total", "args": [1, 2, 3, 4, 5, 6]},
    {"entry": "longest", "args": [["a", "bcd"]]},
    {"entry": "joined", "args": ["a", "b"], "kwargs": {"between": "+"}},
    {"entry": "moved", "args": [{"x": 1, "y": 5}]},
    {"entry": "cost", "args": [{"price": 3, "count": 4}]},
    {"entry": "tag", "args": [{"name": "a", "weight": 4}]},
    {"entry": "later", "args": [{"$date": "2024-02-28"}, 2]},
    {"entry": "today", "args": []},
    {"entry": "ranked", "args": [[1, 2, 3, 4], {"$function": {"takes": 1, "gives": [0, 5, 2]}}]},
    {"entry": "visit", "args": [[1, 2], {"$function": {"takes": 1, "gives": [None]}}]},
    {"entry": "first", "args": [[7, 8]]},
    {"entry": "unique", "args": [["d", "a", "c", "a", "b", "e"]]},
    {"entry": "stamp", "args": [{"$file": "a"}]},
    {"entry": "slowly", "args": [3]},
]


def statuses(result):
    return {each.source: each.status for each in result.parts if each.source in FAULTS}


def test_a_right_port_agrees():
    result = examined("python javascript", PYTHON, JAVASCRIPT, TESTS)
    assert statuses(result) == dict.fromkeys(FAULTS, "agrees")
    assert not result.tests.set_aside
    assert [each.message for each in result.caveats if each.kind == "effect"] == []


@pytest.mark.parametrize("entry", ["label", "total", "visit"])
def test_generated_inputs_show_a_fault(entry):
    wrong = JAVASCRIPT.replace(*FAULTS[entry])
    assert examined("python javascript", PYTHON, wrong, entry=entry).status == "diverges"


@pytest.mark.slow
def test_a_fault_in_each_shows():
    wrong = JAVASCRIPT
    for right, fault in FAULTS.values():
        wrong = wrong.replace(right, fault)
    assert statuses(examined("python javascript", PYTHON, wrong, TESTS)) == dict.fromkeys(FAULTS, "diverges")


@pytest.mark.parametrize(
    "taking",
    [
        "long=False):",
        "*, short=False, long=False):",
        "options=None):\n  long = (options or {}).get('long')",
        "**options):\n  long = options.get('long')",
    ],
)
def test_an_options_object_meets_each_form_of_python(taking):
    source = 'function f(n, options = {}) { return options.long ? n + " days" : n + "d"; }'
    target = f"def f(n, {taking}\n  return str(n) + (' day' if long else 'd')"
    result = examined("javascript python", source, target, [{"args": [1, {}]}, {"args": [2, {"long": True}]}])
    assert (result.status, result.divergence.test["args"]) == ("diverges", [2, {"long": True}])


@pytest.mark.parametrize(("unit", "status"), [("o.unit", "agrees"), ('"km"', "diverges")])
def test_java_takes_keywords_records_and_variadic_arguments(unit, status):
    source = """
        def label(n, *, unit="m", long=False):
            return str(n) + unit + ("s" if long else "")
        def cost(lines):
            return sum(each["qty"] * each["unit_price"] for each in lines)
        def weigh(box):
            return box.side * 2
        def total(*numbers):
            return sum(numbers)
        """
    target = """
        import java.util.List;
        public class Shop {
            public record Options(boolean isShort, String unit, boolean Long) {}
            public record Line(String name, int unitPrice, int quantity) {}
            public record Box(int side) {}
            public static String label(int n, Options o) { return n + o.unit + (o.Long ? "s" : ""); }
            public static int cost(List<Line> lines) {
                return lines.stream().mapToInt(each -> each.quantity * each.unitPrice).sum();
            }
            public static int weigh(Box box) { return box.side * 2; }
            public static int total(int... numbers) { return java.util.Arrays.stream(numbers).sum(); }
        }
        """.replace("n + o.unit", f"n + {unit}")
    tests = [
        {"entry": "label", "args": [2], "kwargs": {"long": True}},
        {"entry": "cost", "args": [[{"qty": 2, "unit_price": 5}]]},
        {"entry": "weigh", "args": [{"side": 2}]},
        {"entry": "total", "args": [1, 2, 3, 4, 5]},
    ]
    result = examined("python java", source, target, tests)
    assert not result.tests.set_aside
    assert [each.status for each in result.parts] == [status, "agrees", "agrees", "agrees"]


def test_a_name_that_no_parameter_has_sets_the_test_aside():
    tests = [{"args": [1]}, {"args": [1], "kwargs": {"size": 2}}]
    result = examined("python javascript", "def f(n): return n", "function f(n) { return n; }", tests)
    assert ["size by name" in each.cause for each in result.tests.set_aside] == [True]


def test_a_file_that_is_left_out_is_no_lack():
    source = "def f(path: str):\n  try:\n    return open(path).read()\n  except OSError:\n    return ''"
    target = 'function f(path) { return require("fs").readFileSync(path, "utf8"); }'
    result = examined("python javascript", source, target, [{"args": [{"$file": None}]}])
    assert result.status == "diverges"


def test_a_trace_takes_a_date_for_the_instant_at_its_midnight():
    source = "def f(day):\n  start = day\n  year = start.year\n  return year"
    target = "function f(day) {\n  const start = day;\n  const year = start.getYear();\n  return year;\n}"
    result = examined("python javascript", source, target, [{"args": [{"$date": "2024-01-06"}]}])
    assert result.divergence.variable == "year"
