"""A spot that the grammar cannot read is neither blamed nor edited, and hides no fault."""

import pytest
from pairs import SETTINGS, case_of

from ruler import pipeline

PYTHON = "def f(n):\n    s = n + 1\n    s = s * 2\n    return s\n"
JAVASCRIPT = "function f(n) {\n  let s = n + 1;\n  s = s * 2;\n  return s;\n}\n"
PORTS = {
    "cpp": """struct P { int x; int y; };
int f(int n, vector<int> unused = {}) {
  P p{.x = 0, .y{1}};
  auto member = &P::y;
  int s = n + (&p)->*member * typename vector<int>::value_type(1);
  s = s * 2;
  return s;
}
""",
    "java": """class Main {
  static int f(int n) {
    int s = n + 0_1;
    s = s * 2;
    return s;
  }
}
""",
    "javascript": r"""function f(n) {
  const pattern = String.raw`\u\x`;
  let s = n + 1;
  s = s * 2;
  return s;
}
""",
    "python": """def f(n):
    title = f"{n:=^9}"
    s = (n +
1)
    s = s * 2
    return s
""",
}


def case(target, language):
    source, languages = (JAVASCRIPT, "javascript") if language == "python" else (PYTHON, "python")
    return case_of(source, target, [[3], [5]], (languages, language))


def line_of(text, code):
    return code[: code.index(text)].count("\n") + 1


@pytest.mark.parametrize("language", PORTS)
def test_a_right_port_agrees(language):
    assert pipeline.locate(case(PORTS[language], language), SETTINGS).status == "agrees"


@pytest.mark.parametrize("language", PORTS)
def test_a_fault_after_a_spot_is_traced_and_repaired_alone(language):
    right = PORTS[language]
    result = pipeline.repair(case(right.replace("s * 2", "s * 3"), language), SETTINGS)
    assert (result.suspects[0], result.divergence.kind) == (line_of("s * 2", right), "value")
    assert result.repaired == right


@pytest.mark.parametrize("language", ["cpp", "java"])
def test_a_syntax_error_after_a_spot_is_repaired_alone(language):
    right = PORTS[language]
    result = pipeline.repair(case(right.replace("s * 2;", "s * 2"), language), SETTINGS)
    assert (result.suspects[0], result.repaired) == (line_of("s * 2", right), right)


@pytest.mark.parametrize("wrong", ["n 1;", "n + 1:"])
def test_an_error_that_a_mask_could_hide_is_repaired(wrong):
    source, right = (
        "def f(n):\n    s = n + 1\n    return s\n",
        "function f(n) {\n  let s = n + 1;\n  return s;\n}\n",
    )
    pair = case_of(source, right.replace("n + 1;", wrong), [[3]], ("python", "javascript"))
    result = pipeline.repair(pair, SETTINGS)
    assert (result.divergence.kind, result.suspects[0], result.repaired) == ("compile", 2, right)


def test_a_spot_in_the_source_does_not_put_the_blame_on_its_partner():
    source = 'def f(n):\n    t = f"{n:=>9}"\n    s = len(t) + n\n    return s * 2\n'
    right = """function f(n) {
  const t = String(n).padStart(9, '=');
  const s = t.length + n;
  return s * 2;
}
"""
    pair = case_of(source, right.replace("s * 2", "s * 3"), [[3]], ("python", "javascript"))
    result = pipeline.repair(pair, SETTINGS)
    assert (result.suspects[0], result.repaired) == (4, right)
    assert result.suspects[-1] == 2


def test_a_spot_that_is_wrong_is_still_the_suspect():
    result = pipeline.locate(case(PORTS["java"].replace("0_1", "0_2"), "java"), SETTINGS)
    assert result.suspects[0] == 3
