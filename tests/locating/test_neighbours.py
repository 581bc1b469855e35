"""A function's verdict and first suspect do not depend on the unrelated functions beside it."""

import tomllib
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pairs import SETTINGS, case_of

from ruler import pipeline

WRONG = tomllib.loads((Path(__file__).parents[1] / "repairing" / "javascript_pairs.toml").read_text())
RARE_BRANCH = {
    "source": "def f(code: int, kind: str):\n    if code == 48213 and kind == 'gold':\n        return 30\n"
    "    return 10\n",
    "target": "function f(code, kind) {\n  if (code === 48213 && kind === 'gold')\n    return 20;\n"
    "  return 10;\n}\n",
}
RIGHT = RARE_BRANCH | {"target": RARE_BRANCH["target"].replace("20", "30")}
NEIGHBOURS = [
    ("def twice{0}(n: int):\n    return n * {0}\n", "function twice{0}(n) {{ return n * {0}; }}\n"),
    (
        "def tag{0}(n: int):\n    return '~{0}~' * (n % 2 == 0)\n",
        "const tag{0} = (n) => (n % 2 ? '' : '~{0}~');\n",
    ),
    ("def pair{0}(n: int):\n    return [n, {0}]\n", "function pair{0}(n) {{ return [n, {0}]; }}\n"),
    (
        "def halt{0}(n: int):\n    raise ValueError({0})\n",
        "function halt{0}(n) {{ throw new Error({0}); }}\n",
    ),
]
neighbours = st.lists(
    st.tuples(st.sampled_from(NEIGHBOURS), st.integers(2, 900)),
    min_size=1,
    max_size=3,
    unique_by=lambda x: x[1],
)


def located(pair, before=(), after=(), seed=0):
    """The status, the first suspect counted from the function's own first line, and the failing input."""
    ours, theirs = (
        ["".join(texts[side].format(number) for texts, number in others) for others in (before, after)]
        for side in (0, 1)
    )
    case = case_of(pair["source"].join(ours), pair["target"].join(theirs), (), ("python", "javascript"))
    result = pipeline.locate(case, replace(SETTINGS, seed=seed))
    shown = result.divergence and result.divergence.test["args"]
    return result.status, [line - theirs[0].count("\n") for line in result.suspects[:1]], shown


@settings(max_examples=8, derandomize=True, deadline=None, database=None)
@given(st.sampled_from([*WRONG.values()]), neighbours, st.integers(0, 3), st.integers(0, 9))
def test_unrelated_functions_change_nothing(pair, others, cut, seed):
    assert located(pair, others[:cut], others[cut:], seed) == located(pair, seed=seed)


@pytest.mark.parametrize(
    ("pair", "found"), [(RARE_BRANCH, ("diverges", [3], [48213, "gold"])), (RIGHT, ("agrees", [], None))]
)
def test_a_rare_branch_is_reached_beside_another_function(pair, found):
    assert located(pair, after=[(NEIGHBOURS[0], 2)]) == found
