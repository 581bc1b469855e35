"""Valid code that a grammar cannot read costs no more than its own statement."""

import sys
import tomllib
from pathlib import Path

import pytest

from ruler.languages import language_named
from ruler.syntax import grammars
from ruler.syntax.parsing import read_program

TABLE = tomllib.loads(Path(__file__).with_name("gaps.toml").read_text("utf-8"))
FUNCTIONS = (
    "{beside}\n{0} f({1}n) {{\n    {2} s = n + 1;\n    {inside}\n    s = s * 2;\n    return s;\n}}\n"
    "{0} after({1}n) {{\n    return n + 7;\n}}\n"
)
PROGRAMS = {
    "python": lambda **parts: (
        "{beside}\ndef f(n):\n    s = n + 1\n    {inside}\n    s = s * 2\n    return s\n"
        "def after(n):\n    return n + 7\n"
    ).format(**parts),
    "cpp": lambda **parts: FUNCTIONS.format("int", "int ", "int", **parts),
    "java": lambda **parts: "class Main {\n" + FUNCTIONS.format("static int", "int ", "int", **parts) + "}\n",
    "javascript": lambda **parts: FUNCTIONS.format("function", "", "let", **parts),
}


def read(language, inside="", beside=""):
    return read_program(language_named(language), PROGRAMS[language](inside=inside, beside=beside))


def heads(program, statements):
    return [program.text(each.head).rstrip(";") for each in statements]


@pytest.mark.parametrize(
    ("language", "place", "code"),
    [(language, place, code) for language, own in TABLE.items() for place in own for code in own[place]],
)
def test_all_around_a_spot_is_read(language, place, code):
    program = read(language, beside=code) if place == "beside" else read(language, inside=code)
    first, *_, doubling, last = program.routine_named("f").body
    assert heads(program, [doubling, last]) == ["s = s * 2", "return s"]
    assert program.text(first.head).rstrip(";").endswith("s = n + 1")
    assert heads(program, program.routine_named("after").body) == ["return n + 7"]
    assert {"f", "after"} <= {each.name for each in program.interface.members}
    assert program.unread.isdisjoint([first, doubling, last])
    if language == "python" and (place != "newer" or sys.version_info >= (3, 13)):
        assert not program.faults


def test_a_line_that_is_indented_less_than_its_statement_loses_nothing():
    program, plain = read("python", "t = (n +  # why\n1)"), read("python", "t = n + 1")
    assert [repr(each.node) for each in program.statements] == [repr(each.node) for each in plain.statements]
    assert ([program.text(each) for each in program.comments], program.spots) == (["# why"], [])


def test_a_parameter_with_braces_for_its_default_keeps_its_type():
    program = read("cpp", beside="int g(vector<int> xs = {}, map<int, int> m = {{1, 2}}) { return 1; }")
    assert [each[:3] for each in program.interface.members[0].parameters] == [
        ("xs", "vector<int>", True),
        ("m", "map<int, int>", True),
    ]
    assert not program.faults


def test_a_masked_literal_is_no_variable_and_uses_those_in_it():
    program = read("python", 't = f"{s:=^9}"')
    [statement] = program.unread
    assert (statement.node.children[1].label, statement.node.names()) == ("other:unread", ["t", "s"])


@pytest.mark.parametrize(
    ("language", "code"),
    [
        ("python", "t = n +* 1"),
        ("python", "t = (n +\n1"),
        ("cpp", "int t = n n;"),
        ("cpp", "int t = 1\n    t++;"),
        ("java", "int t = (n;"),
        ("javascript", "let t = n +* 1;"),
    ],
)
def test_an_error_stays_one(language, code):
    program = read(language, code)
    assert program.faults and not grammars.parses(language, program.code)
