"""The types that hints, docstrings and JSDoc give to parameters."""

import pytest
from pairs import case_of

from ruler.calling.fitting import documented
from ruler.languages.python.docstrings import documented_types
from ruler.syntax.parsing import read_program
from ruler.values.types import FLOAT, INT, STRING, Type


def shown(kind):
    if not kind:
        return "?"
    if kind.alternatives:
        return "|".join(map(shown, kind.alternatives))
    if kind.fields:
        return "{" + ",".join(f"{x}:{shown(y)}" for x, y in zip(kind.fields, kind.parts, strict=True)) + "}"
    if kind.name == "function":
        return f"({','.join(map(shown, kind.parts))})->{kind.variant or shown(kind.item)}"
    inner = kind.constants or [*map(shown, kind.inner)]
    return kind.name + f"<{','.join(inner)}>" * bool(inner)


def parameters(language, code):
    side = case_of(code, code, languages=(language, language)).source
    interface = read_program(side.language, side.code).interface
    [member] = (each for each in interface.members if each.name == "f")
    return " ".join(shown(interface.type_of(each)) for each in member.parameters)


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("a: datetime.date, b: 'datetime', c: time, d: timedelta", "date time clock duration"),
        ("a: Decimal, b: complex, c: Path | None, d: Awaitable[int]", "decimal complex path int"),
        ("a: Callable[[str], bool], b: Callable[[], None], c: Callable", "(string)->bool ()->void (?)->?"),
        (
            "a: Callable[[str, str], int], b: Callable[..., float]",
            "(string,string)->compares (foreign)->float",
        ),
        ("a: Literal['x y', \"z\"], b: Literal[1, -2] | str", "string<x y,z> int<1,-2>|string"),
        ("a: list[Line]", "list<{name:string,parts:list<?>}>"),
        ("*a: int, b: str, **c: float", "list<int> string map<string,float>"),
    ],
)
def test_hints(written, expected):
    records = "class Named(TypedDict):\n  name: str\nclass Line(Named):\n  parts: NotRequired[list['Line']]\n"
    assert parameters("python", f"{records}def f({written}): pass") == expected


@pytest.mark.parametrize(
    ("tags", "written", "expected"),
    [
        (
            "@param {string|Date} a @param {Object.<string, number[]>} b",
            "a, b",
            "string|time map<string,list<int>>",
        ),
        (
            "@param {function(string): boolean} a @param {(n: number) => void} b",
            "a, b",
            "(string)->bool (int)->void",
        ),
        ("@param {function()} a @param {Visit} b", "a, b", "()->void (string)->bool"),
        ("@param {Object} [a] @param {boolean} [a.long=false] - Words", "a", "{long:bool}"),
        ("@param {Object[]} a @param {string} a[].name", "a", "list<{name:string}>"),
        (
            "@param {{x: number, at: {day: Date}}} a @param {Line[]} b",
            "a, b",
            "{x:int,at:{day:time}} list<{price:int}>",
        ),
        ("@param {'up'|'down'} a @param {...string} b", "a, ...b", "string<up,down> list<string>"),
        ("@param {object} a @param {number[]} b", "a, ...b", "? list<int>"),
        ("", "{ name, long = false, size: n = 1 } = {}", "{name:?,long:bool,size:int}"),
    ],
)
def test_jsdoc(tags, written, expected):
    defined = "/** @typedef {Object} Line\n * @property {number} price */\n"
    defined += "/** @callback Visit\n * @param {string} key\n * @returns {boolean} */\n"
    assert parameters("javascript", f"{defined}/** {tags} */\nfunction f({written}) {{}}") == expected


@pytest.mark.parametrize(
    ("docstring", "expected"),
    [
        (":param n: int, the size\n:param s: the name, in full", {"n": "int"}),
        (":param rows: list of strings, or none\n:param d:dict", {"rows": "list[str]", "d": "dict"}),
        (":param float x: a\n:param y: b\n:type y: str or None", {"x": "float", "y": "str | None"}),
        ("Args:\n  n (List[int], optional): sizes\n  m: more", {"n": "List[int]"}),
        ("Parameters\n----------\nwhen : datetime, optional\n    The time", {"when": "datetime"}),
    ],
)
def test_docstrings(docstring, expected):
    assert documented_types(docstring) == expected


def test_prose_yields_to_a_declaration_and_to_use():
    assert documented(STRING, None, None) == STRING
    assert documented(INT, None, FLOAT) is None
    assert documented(INT, Type("list"), None) is None
    assert documented(Type("foreign", of="size"), None, None) is None
    assert documented(Type("set", INT), None, Type("list", FLOAT)) == Type("set")
