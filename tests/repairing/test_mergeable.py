"""Of the patches that pass, the one is chosen that a reviewer would merge."""

import pytest
from pairs import examined

from ruler import pipeline
from ruler.languages import language_named
from ruler.repairing.edits import patched
from ruler.repairing.folding import folded
from ruler.repairing.strategies.guess import guesses
from ruler.syntax.parsing import read_program


def repair(source, target, tests=()):
    return examined("python javascript", source, target, tests, job=pipeline.repair)


@pytest.mark.parametrize(
    ("source", "target", "right", "wrong"),
    [
        pytest.param(
            "def f(used, size):\n    return True if used + size > 10 else False\n",
            "function f(used, size) {\n  return used + size > 10;\n}\n",
            "+",
            "*",
            id="nearer to the source",
        ),
        pytest.param(
            "def f(n):\n    if n not in [3, 5, 8]:\n        return 0\n    return n * 2\n",
            "function f(n) {\n  if (n == null || (n !== 3 && n !== 5 && n !== 8)) {\n"
            "    return 0;\n  }\n  return n * 2;\n}\n",
            "3 &&",
            "3 ||",
            id="in the target's own way, with its null check",
        ),
    ],
)
def test_one_token_wins_over_a_retranslation(source, target, right, wrong):
    result = repair(source, target.replace(right, wrong))
    assert (result.status, result.repaired) == ("repaired", target)


def test_one_token_that_fits_only_the_tests_does_not():
    source = "def f(a, b):\n    return max(a, b) + 1\n"
    result = repair(source, "function f(a, b) {\n  return a - 1;\n}\n", [{"args": [5, 2]}, {"args": [7, 7]}])
    assert result.status == "repaired"
    assert "Math.max(a, b) + 1" in result.repaired


COUNTING = "def f(xs):\n    return len([x for x in xs if abs(x) < 50 and x == 4321]) + len(xs)\n"
COUNTER = """function f(xs) {
  let n = xs.length;
  for (let i = 0; i < 3; i++) {
    if (i >= xs.length) {
      break;
    }
    n += xs[i] * 0;
  }
  return n;
}
"""


def test_a_guess_may_not_switch_off_what_ran():
    """`i <= xs.length` passes every input, and the loop never gets past it."""
    result = repair(COUNTING, COUNTER.replace(">=", ">"))
    assert (result.status, result.repaired) == ("repaired", COUNTER)


LABEL = "def f(text):\n    return '<' + text.replace('a', '') + '>'\n"
WITH_HELPER = """function without(text, letter) {
  let kept = "";
  for (const each of text) {
    if (each !== letter) kept += each;
  }
  return kept;
}
function f(text) {
  const inner = without(text, "a");
  return "<" + inner + ">";
}
"""


@pytest.mark.parametrize(("right", "wrong"), [("!==", "==="), ("  return kept;\n", "")])
def test_a_helper_is_mended_and_not_bypassed(right, wrong):
    assert repair(LABEL, WITH_HELPER.replace(right, wrong)).repaired == WITH_HELPER


def test_a_helper_that_has_lost_its_return_is_named():
    target = WITH_HELPER.replace("  return kept;\n", "")
    assert examined("python javascript", LABEL, target, effort=0).suspects[0] == 3


@pytest.mark.slow
def test_an_empty_block_gets_the_body_of_its_twin():
    source = "def f(xs):\n    return sum(map(abs, xs))\n\ndef g(xs):\n    return -sum(map(abs, xs))\n"
    head, body = "  let t = 0;\n  for (const x of xs) {\n", "    t += x < 0 ? -x : x;\n"
    target = "".join(
        f"function {name}(xs) {{\n{head}{body}  }}\n  return {result};\n}}\n"
        for name, result in (("f", "t"), ("g", "0 - t"))
    )
    assert repair(source, target.replace(body, "", 1)).repaired == target


@pytest.mark.parametrize(
    ("code", "kept"),
    [
        ("y = x - 1", "y = x"),
        ("y = 1 + x", "y = x"),
        ("y = x * 2", "y = x"),
        ("y = (a + b) * 2", "y = (a + b)"),
    ],
)
def test_a_guess_leaves_no_neutral_term(code, kept):
    program = read_program(language_named("python"), code)
    made = [patched(code, [edit]) for edit in guesses(program, program.statements)]
    assert kept in made
    assert not [each for each in made if any(x in each for x in ("* 1", "1 *", "+ 0", "0 +", "- 0"))]


def test_a_field_that_a_parameter_hides_is_assigned_through_this():
    source = """
        class Label:
            def __init__(self, text: str, width: int):
                self.text = text
                self.width = width
            def area(self):
                return self.width * 2
        """
    target = """public class Label {
    private String text;
    private int width;

    public Label(String text, int width) {
        this.text = text;
        this.width = width;
    }

    public int area() {
        return width * 2;
    }
}
"""
    faulty = target.replace("        this.text = text;\n", "")
    assert examined("python java", source, faulty, job=pipeline.repair).repaired == target


@pytest.mark.parametrize(
    ("language", "text", "plain"),
    [
        ("cpp", "!(names.find(key) != names.end())", "names.find(key) == names.end()"),
        ("javascript", "!(a !== b)", "a === b"),
        ("cpp", "!(a < b)", "!(a < b)"),
        ("java", 'new ArrayList<>(Arrays.asList("a")).contains(x)', 'Arrays.asList("a").contains(x)'),
        (
            "java",
            'new ArrayList<>(Arrays.asList("a")).remove(x)',
            'new ArrayList<>(Arrays.asList("a")).remove(x)',
        ),
    ],
)
def test_a_roundabout_expression_is_written_plainly(language, text, plain):
    assert folded(language_named(language), text, "expression", "", False)[0] == plain


def test_a_guess_turns_a_condition_round_sooner_than_drop_it():
    source = """
        def short(name: str):
            if not name:
                return False
            if len(name) > 5:
                return False
            return True
        """
    target = """public class Names {
    static boolean isShort(String name) {
        if (name == null || name.isEmpty() || name.length() > 5) {
            return false;
        }
        return true;
    }
}
"""
    assert examined("python java", source, target.replace("==", "!="), job=pipeline.repair).repaired == target
