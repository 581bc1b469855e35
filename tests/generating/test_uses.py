"""What a parameter must be, and which texts suit it, is read from its uses."""

import re
from datetime import datetime
from random import Random

import pytest
from pairs import examined

from ruler.calling.usage import Usage
from ruler.calling.uses import Uses
from ruler.generating.drawing import Drawer
from ruler.generating.patterns import dated, matching
from ruler.generating.solving import Solver
from ruler.languages import language_named
from ruler.syntax.parsing import read_program
from ruler.values.types import STRING


def _program(language, code):
    return read_program(language_named(language), code)


def _in_words(kind):
    if not kind:
        return "?"
    if kind.alternatives:
        return "|".join(each.name for each in kind.alternatives)
    inner = map(_in_words, kind.inner)
    named = (f"{x}:{y}" for x, y in zip(kind.fields, inner, strict=True)) if kind.fields else inner
    return f"{kind.name}({' '.join(named)})".removesuffix("()")


@pytest.mark.parametrize(
    ("language", "code", "kind"),
    [
        (
            "python",
            "def f(a):\n return sum(x['n'] - 1 for x in a if x['tag'] == 'on')",
            "list(record(n:int tag:string))",
        ),
        ("python", "def f(a):\n return [k.upper() for k, v in a.items() if v > 3]", "map(string int)"),
        ("python", "def f(a):\n x, y = a\n return x - y", "tuple(int int)"),
        ("python", "def f(a):\n return a.weekday()", "date"),
        ("python", "def f(a):\n return a['to'].strip().upper()", "record(to:string)"),
        ("python", "def f(a):\n return a.real", "complex"),
        ("python", "def f(a, b):\n return max(a, b - 1)", "int"),
        ("python", "def f(a):\n return max(a, key=lambda x: x[0] - 1)", "list(list(int))"),
        ("python", "def f(a):\n return type(a) == int or type(a) is str", "int|string"),
        ("python", "def f(a):\n return open(a).read()", "path"),
        ("python", "def f(a, n):\n return 1 if a(n - 1) else 2", "function(int)"),
        ("python", "def f(a):\n if isinstance(a, (str, int)):\n  return a", "string|int"),
        ("python", "def f(a):\n return a.size_of", "foreign"),
        ("javascript", "function f(a) { a = a || {}; return a.long ? 1 : 2; }", "record(long:bool)"),
        ("javascript", "function f(a) { return /^x+$/.test(a); }", "string"),
        ("javascript", "function f(a) { return a.getUTCDay(); }", "time"),
        ("javascript", "function f(a) { return a.filter((x) => x.age >= 18); }", "list(record(age:int))"),
    ],
)
def test_the_type_follows_from_the_uses(language, code, kind):
    program = _program(language, code)
    assert _in_words(Usage(program).type_of(program.routines[1], 0)) == kind


@pytest.mark.parametrize(
    ("language", "code", "form"),
    [
        ("python", "def f(a):\n return re.fullmatch(r'\\d{3}-[A-C]+', a)", r"\d{3}-[A-C]+"),
        ("python", "T = [('ox$', 1), ('qu+z', 2)]\ndef f(a):\n for p, _ in T:\n  re.search(p, a)", "qu+z"),
        (
            "python",
            "def f(a):\n p = a.split('.')\n return len(p) == 4 and [int(x) for x in p]",
            r"\d+(\.\d+){3}",
        ),
        ("python", "def f(a):\n return datetime.strptime(a, '%d/%m/%Y')", r"\d\d/\d\d/\d{4}"),
        ("python", "def f(a):\n return int(a, 2)", "[01]+"),
        ("python", "def f(a):\n return [int(x[: x.find('-')]) for x in a.split(',')]", r"\d+-\d+(,\d+-\d+)*"),
        ("python", "def f(a):\n return a.find('://'), a.find('?')", r"\w+://\w+\?\w+"),
        ("javascript", "const P = /^(?<n>\\d+)(kg|lb)$/;\nfunction f(a) { return P.exec(a); }", r"\d+lb"),
        ("java", 'class A { boolean f(String a) { return a.matches("#[0-9a-f]{6}"); } }', "#[0-9a-f]{6}"),
        (
            "cpp",
            'bool f(std::string a) { std::regex p(R"(x\\d\\d)"); return std::regex_match(a, p); }',
            r"x\d\d",
        ),
    ],
)
def test_texts_have_the_forms_that_the_code_asks_for(language, code, form):
    program = _program(language, code)
    uses, drawer, texts = Uses([Usage(program).of(program.routines[1], 0)]), Drawer(Random(1)), []
    for _ in range(200):
        drawer.begin()
        texts.append(drawer.argument((STRING, None), uses))
    assert 4 <= sum(bool(re.fullmatch(form, each)) for each in texts) < 190


@pytest.mark.parametrize(
    "pattern", [r"[^a-z]\W\S+", r"(a|bc){2,3}\1", r"^\s*-?\d+(\.\d+)?$", r"[\x80-\xff]."]
)
def test_a_drawn_text_matches_its_pattern(pattern):
    pick = Random(7)
    assert all(re.search(pattern, matching(pattern, pick)) for _ in range(100))


def test_what_is_no_pattern_gives_no_text():
    assert matching("(a", Random(0)) is None


def test_a_date_follows_either_notation():
    assert datetime.strptime(dated(["dd.MM.yyyy HH:mm"], Random(3)), "%d.%m.%Y %H:%M")


@pytest.mark.parametrize(
    ("expression", "wanted", "changes"),
    [
        ("a / 1000", 2.5, [("a", 2500)]),
        ("a / b ** 2", 25, [("a", 100)]),
        ("c - 1", 9, [("c", 10), ("a", 5)]),
        ("len(s)", 5, [("s", "xyxyx")]),
        ("int(t) * 2", 14, [("t", "7")]),
    ],
)
def test_an_expression_is_worked_backwards(expression, wanted, changes):
    program = _program("python", f"def f(a, b, s, t):\n c = 2 * a\n return {expression}")
    solver = Solver(program, program.routines[1], {"a": 3, "b": 2, "c": 6, "s": "xy", "t": "1"})
    found = solver.changes(program.statements[-1].node.children[0], wanted)
    assert [(each.name, each.wanted) for each in found] == changes


def test_the_items_of_a_template_are_integers_whatever_their_uses_suggest():
    source = """
        class Box:
            def __init__(self):
                self._held = []
            def put(self, item):
                if item == "":
                    return 0
                self._held.append(item)
                return len(self._held)
        """
    target = """
        #include <vector>
        template <typename E>
        class Box {
            std::vector<E> held;
        public:
            int put(E item) {
                held.push_back(item);
                return held.size() + 1;
            }
        };
        """
    result = examined("python cpp", source, target)
    assert (result.status, result.divergence.test["calls"]) == ("diverges", [{"method": "put", "args": [0]}])


def test_a_default_of_none_is_left_out_where_the_target_has_no_type():
    source = "def size(items: list[int] | None = None):\n    return 0 if items is None else len(items)\n"
    target = "function size(items) {\n  return items === undefined ? 0 : items.length;\n}\n"
    assert examined("python javascript", source, target).status == "agrees"
    assert examined("python javascript", source.replace(" = None", ""), target).status == "diverges"
