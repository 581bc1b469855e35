"""With no tests, generated inputs find the faults of everyday code."""

import pytest
from pairs import examined

_TABLE = {f"code{n}": n for n in range(300)}
_WRONG_TABLE = _TABLE | {"code217": 271}


@pytest.mark.parametrize(
    ("source", "target", "line", "shown"),
    [
        pytest.param(
            "def f(n):\n    return round(n / 4000)\n",
            "function f(n) {\n  return Math.round(n / 4000);\n}\n",
            2,
            lambda args: args[0] % 4000 == 2000,
            id="a tie",
        ),
        pytest.param(
            "def f(rows):\n    t = 0\n    for r in rows:\n        if r['tier'] == 'gold':\n"
            "            t += r['price'] * 2\n    return t\n",
            "function f(rows) {\n  let t = 0;\n  for (const r of rows) {\n    if (r.tier === 'gold') {\n"
            "      t += r.price * 3;\n    }\n  }\n  return t;\n}\n",
            5,
            lambda args: args[0][0]["tier"] == "gold",
            id="records",
        ),
        pytest.param(
            "import re\ndef f(s):\n    if re.fullmatch(r'[A-Z]{2}\\d{5}', s):\n"
            "        return s[:2]\n    return ''\n",
            "function f(s) {\n  if (/^[A-Z]{2}\\d{5}$/.test(s)) {\n"
            "    return s.slice(0, 1);\n  }\n  return '';\n}\n",
            3,
            lambda args: len(args[0]) == 7,
            id="a pattern",
        ),
        pytest.param(
            f"T = {_TABLE}\ndef f(key):\n    return T.get(key, -1)\n",
            f"const T = {_WRONG_TABLE};\nfunction f(key) {{\n  return T[key] ?? -1;\n}}\n",
            1,
            lambda args: args == ["code217"],
            id="one entry of a table",
        ),
    ],
)
def test_the_input_is_found(source, target, line, shown):
    result = examined("python javascript", source, target, effort=0)
    assert result.status == "diverges"
    assert line in result.suspects[:2]
    assert shown(result.divergence.test["args"])


def test_a_field_that_only_users_fill_is_set():
    source = "class Menu:\n    def __init__(self):\n        self.prices = []\n\n"
    source += "    def most(self):\n        return max([x - 1 for x in self.prices] + [0])\n"
    target = "class Menu {\n  constructor() {\n    this.prices = [];\n  }\n"
    target += "  most() {\n    return Math.max(0, ...this.prices.map((x) => x - 2));\n  }\n}\n"
    result = examined("python javascript", source, target, effort=0)
    assert (result.status, result.suspects[0]) == ("diverges", 6)


def test_a_given_text_that_the_library_refuses_is_a_refusal():
    source, target = "def f(s):\n    return int(s)\n", "function f(s) {\n  return parseInt(s, 10);\n}\n"
    result = examined("python javascript", source, target, [{"args": ["3"]}, {"args": ["3kg"]}], effort=0)
    assert (result.status, result.divergence.kind) == ("diverges", "raises")


def test_a_class_whose_implied_constructor_is_deleted_costs_no_other_part():
    source = "class Bad(Exception):\n    pass\ndef f(n: int):\n    if n < 0:\n        raise Bad('no')\n"
    source += "    return n\ndef g(n: int):\n    return -n\n"
    target = (
        "#include <stdexcept>\nstruct Bad : std::runtime_error { using runtime_error::runtime_error; };\n"
    )
    target += 'int f(int n) { if (n < 0) throw Bad("no"); return n; }\nlong g(int n) { return -1L * n; }\n'
    assert examined("python cpp", source, target, effort=0).status == "agrees"


def test_a_last_line_break_is_only_a_caveat_for_an_anchor():
    source = "function f(s) {\n  return /^[a-z]+!$/.test(s);\n}\n"
    target = "import re\ndef f(s):\n    return bool(re.search(r'^[a-z]+!$', s))\n"
    result = examined("javascript python", source, target, effort=0)
    assert result.status == "agrees"
    assert [each.test["args"][0][-2:] for each in result.caveats] == ["!\n"]


def test_generated_inputs_start_from_the_given_tests():
    key = "open sesame"  # Its code points add up to 1104.
    source = "def f(key, n):\n    if sum(map(ord, key)) != 1104:\n        return 0\n    return n // 2\n"
    target = (
        "function f(key, n) {\n  if ([...key].reduce((t, c) => t + c.charCodeAt(0), 0) !== 1104) {\n"
        "    return 0;\n  }\n  return Math.trunc(n / 2);\n}\n"
    )
    tests = [{"args": [key, 4]}, {"args": ["", 4]}]
    assert examined("python javascript", source, target, tests, effort=0).status == "agrees"
    result = examined("python javascript", source, target, tests, effort=0, generate=True)
    assert (result.status, result.divergence.test["args"][0], result.tests.given) == ("diverges", key, 2)
