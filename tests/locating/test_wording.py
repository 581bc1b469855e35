"""A caveat shows the values that differ."""

import pytest
from pairs import SETTINGS, case_of

from ruler import pipeline


def test_a_caveat_on_printed_decimals_shows_what_was_printed():
    source = "n = int(input())\nprint(n / 3)\n"
    target = 'const n = Number(require("fs").readFileSync(0, "utf8"));\nconsole.log((n / 3).toFixed(7));\n'
    case = case_of(source, target, ["1\n"], ("python", "javascript"))
    assert [each.message for each in pipeline.locate(case, SETTINGS).caveats] == [
        'within the tolerance, the target prints "0.3333333" where the source prints "0.3333333333333333"'
    ]


@pytest.mark.parametrize(
    ("ours", "theirs", "said"),
    [
        (
            "print('1 ' * 99, 0.5000001)",
            "console.log('1 '.repeat(99), 0.5);",
            'prints "… 1 1 1 0.5" where the source prints "… 1 1 1 0.5000001"',
        ),
        ("xs[0] = 0.5000001", "xs[0] = 0.5;", "leaves [[0.5]] where the source leaves [[0.5000001]]"),
        ("return 0.5000001", "return 0.5;", "gives 0.5 where the source gives 0.5000001"),
    ],
)
def test_a_caveat_shows_the_part_that_differs(ours, theirs, said):
    case = case_of(
        f"def f(xs):\n    {ours}\n", f"function f(xs) {{ {theirs} }}", [[[1]]], ("python", "javascript")
    )
    [caveat] = pipeline.locate(case, SETTINGS).caveats
    assert caveat.message == f"within the tolerance, the target {said}"
