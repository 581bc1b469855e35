"""What is a difference, what is a caveat, and what is neither."""

import json
from dataclasses import replace

import pytest
from pairs import SETTINGS, case_of

from ruler import pipeline, reports

JS, JAVA, CPP = (("python", each) for each in ("javascript", "java", "cpp"))
STRICT = replace(SETTINGS, strict=True)


def located(source, target, tests=(), languages=JS, settings=SETTINGS):
    return pipeline.locate(case_of(source, target, tests, languages), settings)


GUARDED = "def f(n: int):\n    if n < 0:\n        raise ValueError('negative')\n    return n + 1\n"


@pytest.mark.parametrize("tests", [[], [[1], [-5]]], ids=["generated", "given"])
def test_a_refusal_that_the_target_lacks_is_a_difference_and_is_repaired(tests):
    result = pipeline.repair(case_of(GUARDED, "function f(n) {\n  return n + 1;\n}\n", tests, JS), SETTINGS)
    assert (result.divergence.kind, result.tests.set_aside) == ("raises", [])
    assert "throw new Error" in result.repaired
    assert located(GUARDED, result.repaired, tests).status == "agrees"


def test_a_refusal_is_told_from_an_accident_without_a_line_number():
    source = "function f(xs) {\n  if (!xs.length) throw new TypeError('empty');\n  return xs[1].length;\n}\n"
    target = "def f(xs):\n    return len(xs[1]) if xs[1:] else 0\n"
    result = located(source, target, [[["a", "b"]], [[]], [["a"]]], ("javascript", "python"))
    assert (result.divergence.kind, result.divergence.test) == ("raises", {"args": [[]]})
    assert [(each.kind, each.test) for each in result.caveats] == [("unchecked", {"args": [["a"]]})]


CAVEATS = {
    "unchecked": (
        "def f(xs):\n    return xs[0] > 1\n",
        "function f(xs) {\n  return xs[0] > 1;\n}\n",
        [[[2]], [[]]],
        JS,
    ),
    "range": (
        "def f(a: int):\n    return a * 2\n",
        "static int f(int a) {\n    return a * 2;\n}\n",
        [],
        JAVA,
    ),
    "precision": (
        "def f(x):\n    return x / 3\n",
        "static double f(double x) {\n    return (float) x / 3;\n}\n",
        [[1.0]],
        JAVA,
    ),
}


@pytest.mark.parametrize("kind", CAVEATS)
def test_a_caveat_leaves_the_status_and_the_code_unless_strict(kind):
    case = case_of(*CAVEATS[kind])
    result = pipeline.repair(case, SETTINGS)
    assert (result.status, result.patch) == ("agrees", None)
    [caveat] = result.to_json()["caveats"]
    assert (list(caveat), caveat["kind"], caveat["target_line"]) == (
        ["kind", "message", "test", "target_line"],
        kind,
        1 if kind == "range" else 2,
    )
    assert f"Caveat ({kind})" in reports.render("text", case, result, SETTINGS)
    assert 'id="caveats"' in reports.render("html", case, result, SETTINGS)
    [warning] = json.loads(reports.render("sarif", case, result, SETTINGS))["runs"][0]["results"]
    assert (warning["ruleId"], warning["level"]) == (kind, "warning")
    strict = pipeline.locate(case, STRICT)
    assert (strict.status, strict.caveats) == ("diverges", [])


@pytest.mark.parametrize(("tolerance", "status"), [(0.1, "agrees"), (0.001, "diverges")])
def test_the_tolerance_is_the_users(tolerance, status):
    settings = replace(SETTINGS, tolerance=tolerance)
    assert (
        located("def f(x):\n    return x\n", "const f = (x) => x * 1.01;\n", [[2.5]], JS, settings).status
        == status
    )


def test_inputs_reach_a_branch_that_needs_two_constants():
    source = "def f(code: int, kind: str):\n    if code == 48213 and kind == 'gold':\n        return 30\n    return 10\n"
    target = (
        "function f(code, kind) {\n  if (code === 48213 && kind === 'gold') return 20;\n  return 10;\n}\n"
    )
    assert located(source, target).divergence.test == {"args": [48213, "gold"]}


def test_inputs_reach_the_edge_of_a_comparison_of_a_computed_value():
    source = "def f(a: int, b: int):\n    total = a * 3 + b\n    return total >= 25000\n"
    a, b = located(source, "function f(a, b) {\n  return a * 3 + b > 25000;\n}\n").divergence.test["args"]
    assert a * 3 + b == 25000


@pytest.mark.parametrize(("tests", "unreached"), [([[1]], [3]), ([[1], [-1]], []), ([], [])])
def test_the_lines_that_no_input_ran_are_listed(tests, unreached):
    target = "function f(n) {\n  if (n < 0) {\n    throw new Error();\n  }\n  return n + 1;\n}\n"
    assert located(GUARDED, target, tests).tests.unreached == unreached


def test_bytes_pass_as_bytes_signed_or_not():
    source = "def f(data: bytes):\n    return bytes(b ^ 0x5A for b in data)\n"
    target = "static byte[] f(byte[] data) {\n    for (int i = 0; i < data.length; i++) data[i] ^= 0x5A;\n    return data;\n}\n"
    for tests in ([], [[[200, 3]], [[-56]]]):
        result = located(source, target, tests, JAVA)
        assert (result.status, [each.kind for each in result.caveats]) == ("agrees", ["effect"])


def test_a_value_that_a_declared_type_cannot_hold_is_no_input():
    result = located(
        "def f(n):\n    return n // 2\n", "unsigned f(unsigned n) {\n    return n / 2;\n}\n", [], CPP
    )
    assert (result.status, result.caveats) == ("agrees", [])


def test_a_read_out_of_bounds_that_passes_by_luck_is_a_difference():
    source = "def f(xs):\n    return sum(xs[i] * 0 + xs[i] for i in range(len(xs)))\n"
    target = (
        "int f(vector<int> xs) {\n    int n = 0;\n    for (int i = 0; i < xs.size(); i++) {\n"
        "        n += xs[i + 1] * 0 + xs[i];\n    }\n    return n;\n}\n"
    )
    result = located(source, target, [[[1, 2]]], CPP)
    assert (result.status, result.suspects[0]) == ("diverges", 4)


def test_a_generated_input_on_which_the_source_is_undefined_is_none():
    source = "int f(vector<int> xs, int k) {\n    if (k < 0 || xs.empty()) return 0;\n    return xs[k % 4] > 0;\n}\n"
    target = "def f(xs, k):\n    if k < 0 or not xs:\n        return 0\n    return int(xs[k % 4] > 0)\n"
    result = located(source, target, languages=("cpp", "python"))
    assert (result.status, result.caveats) == ("agrees", [])
    assert located(source, target.replace("> 0", "> 1"), languages=("cpp", "python")).status == "diverges"


SOUND_UNTIL_THE_END = {
    "tuple assignment": (
        "def f(n):\n    a, b = 0, 1\n    a, b = b + n, a + b\n    r = a + b\n    return r\n",
        "function f(n) {\n  let a = 0, b = 1;\n  [a, b] = [b + n, a + b];\n  let r = a + b + 1;\n  return r;\n}\n",
    ),
    "yield": (
        "def g(n):\n    for i in range(n):\n        yield i\n\ndef f(n):\n    t = 0\n    for x in g(n):\n        t += x\n"
        "    r = t\n    return r\n",
        "function* g(n) {\n  for (let i = 0; i < n; i++) {\n    yield i;\n  }\n}\nfunction f(n) {\n  let t = 0;\n"
        "  for (const x of g(n)) {\n    t += x;\n  }\n  let r = t + 1;\n  return r;\n}\n",
    ),
    "a word and its number": (
        "def f(n):\n    w = str(n * 10)\n    k = int(w)\n    r = k\n    return r\n",
        "function f(n) {\n  let w = n * 10;\n  let k = Number(w);\n  let r = k + 1;\n  return r;\n}\n",
    ),
    "the order of a map": (
        "def f(n):\n    m = {n: 1, 2: 5}\n    k = m[n]\n    r = k\n    return r\n",
        "function f(n) {\n  let m = new Map([[2, 5], [n, 1]]);\n  let k = m.get(n);\n  let r = k + 1;\n  return r;\n}\n",
    ),
    "a field and a local": (
        "class A:\n    def f(self, x):\n        self.x = x * 2\n        k = self.x + x\n        r = k\n        return r\n",
        "class A {\n  f(value) {\n    this.x = value * 2;\n    let k = this.x + value;\n    let r = k + 1;\n    return r;\n  }\n}\n",
    ),
}


@pytest.mark.parametrize("name", SOUND_UNTIL_THE_END)
def test_no_divergence_is_found_before_the_real_one(name):
    divergence = located(*SOUND_UNTIL_THE_END[name], [[7]]).divergence
    assert (divergence.kind, divergence.variable) == ("value", "r")


def test_a_field_and_a_parameter_of_one_name_align_with_two_names():
    source, target = SOUND_UNTIL_THE_END["a field and a local"]
    assert [link.reason for link in pipeline.align(case_of(source, target, (), JS), SETTINGS).links[:2]] == [
        "rule"
    ] * 2


def test_undefined_is_called_undefined():
    source = "def f(xs):\n    x = xs[-1]\n    return x + 1\n"
    divergence = located(
        source, "function f(xs) {\n  const x = xs[-1];\n  return x + 1;\n}\n", [[[4]]]
    ).divergence
    assert divergence.target_value == "undefined"
    assert "undefined" in divergence.message
