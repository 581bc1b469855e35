import json
import re
import shlex
import sys
from dataclasses import dataclass
from importlib.util import find_spec
from itertools import pairwise

import pytest

from ruler.errors import InputError
from ruler.inputs.records import CaseRecord
from ruler.languages import language_named
from ruler.mining.delta import delta
from ruler.mining.removal import mine_by_removal, source_case
from ruler.mining.versions import versions_of
from ruler.settings import Settings
from ruler.syntax.parsing import read_program
from ruler.translators import Command, Translator
from ruler.translators.requests import Reply

DIGITS = """\
def digit_sum(n: int) -> int:
    total = 0
    while n > 0:
        total += n % 10
        n = n // 10
    if total > 9:
        total = total - 9
    return total
"""
LINEAR = """\
def scale(n):
    a = n + 1
    b = a * 2
    a = a - b
    b = b // 4
    return a + b
"""
TESTS = [{"args": [number]} for number in (0, 7, 58, 1234)]


def case_of(code, target="javascript"):
    fields = {"id": "mine", "source": {"language": "python", "code": code}, "tests": TESTS}
    return source_case(CaseRecord(json.dumps(fields), "cases.jsonl", 1), target and language_named(target))


def texts(witnesses):
    def heads(side, places):
        program = read_program(side.language, side.code)
        return " ".join(" ".join(program.text(program.statements[n].head) for n in places).split())

    return [
        (heads(each.case.source, pair.source), heads(each.case.target, pair.target))
        for each in witnesses
        for pair in each.seen.pairs
    ]


@dataclass
class Fickle:
    """Translates LINEAR, with other names and another layout for each version."""

    division: str

    def ask(self, request):
        _, *body = request.code.replace("b // 4", self.division).splitlines()
        lines = [f"{line.strip()};" for line in body if line.strip() != "pass"]
        size = len(request.code)
        code = "function scale(n) {" + (" ", "\n\t")[size % 2].join(lines) + "}"
        return Reply(re.sub(r"\b[ab]\b", rf"\g<0>{size}", re.sub(r"\b([ab]) =", r"var \1 =", code)))


def mined(division):
    found = texts(mine_by_removal(case_of(LINEAR), Translator(Fickle(division)), Settings()))
    return {source: re.sub(r"(?<=[ab])\d+", "", target) for source, target in found}


def test_renaming_and_layout_do_not_count():
    assert mined("Math.floor(b / 4)") == {
        "b = b // 4": "var b = Math.floor(b / 4);",
        "a = a - b": "var a = a - b;",
        "return a + b": "return a + b;",
        "b = a * 2": "var b = a * 2;",
        "a = n + 1": "var a = n + 1;",
    }


def test_a_wrong_translation_costs_only_its_own_statement():
    assert list(mined("b / 4")) == ["a = a - b", "return a + b", "b = a * 2", "a = n + 1"]


def test_a_translator_without_replies_gives_nothing():
    assert mine_by_removal(case_of(LINEAR), Translator(Command("true")), Settings()) == []


def test_each_version_still_runs():
    versions = versions_of(case_of(DIGITS), Settings())
    removed = [
        [before.program.text(each.head) for each in after.removed] for before, after in pairwise(versions)
    ]
    assert removed == [
        ["total = total - 9"],
        ["if total > 9:"],
        ["total += n % 10"],
        ["while n > 0:", "n = n // 10"],
        ["return total"],
        ["total = 0"],
    ]
    assert versions[-1].program.code == "def digit_sum(n: int) -> int:\n    return 0\n"


@pytest.mark.parametrize(
    ("whole", "reduced", "lost"),
    [
        ("a = 0; b = 0; f(a)", "x = 0; f(x)", ["b = 0"]),
        ("a = 0; b = 0; f(b)", "x = 0; f(x)", ["a = 0"]),
        ("a = 0; b = 0", "a = 0", ["b = 0"]),
        ("a = 0; b = 0", "b = 0", ["a = 0"]),
        ("a = 0; b = 1; c = 2", "c = (2)  # two", ["a = 0", "b = 1"]),
        ("a = 0; b = 1; c = 2", "b = 1", []),
        ("a = max(b); c = 2", "a = min(b)", []),
        ("a = 0", "a = 0", []),
    ],
)
def test_the_difference_of_two_programs(whole, reduced, lost):
    one, other = (read_program(language_named("python"), code) for code in (whole, reduced))
    assert [one.text(each.head) for each in delta(one, other)] == lost


@pytest.mark.parametrize(
    ("code", "target", "cause"),
    [
        (LINEAR, None, "no target language"),
        (LINEAR, "py", "Python already"),
        ("def f(n): return m", "js", "fails every test"),
    ],
)
def test_a_bad_case(code, target, cause):
    with pytest.raises(InputError, match=cause):
        mine_by_removal(case_of(code, target), Translator(Command("true")), Settings())


@pytest.mark.skipif(not find_spec("py2many"), reason="py2many is not installed")
def test_a_real_transpiler():
    line = f"{shlex.quote(sys.executable)} -m py2many --cpp=1 --ignore-formatter-errors - || true"
    found = dict(texts(mine_by_removal(case_of(DIGITS, "cpp"), Translator(Command(line)), Settings())))
    assert len(found) == 7
    assert found["n = n // 10"] == "n = n / 10;" and found["total = 0"] == "int total = 0;"
