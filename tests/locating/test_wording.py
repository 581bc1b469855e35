"""A caveat shows the values that differ."""

import pytest
from pairs import SETTINGS, case_of

from ruler import pipeline
from ruler.locating.wording import caveat_message
from ruler.running.contract import Outcome


def test_a_caveat_on_printed_decimals_shows_what_was_printed():
    source = "n = int(input())\nprint(n / 3)\n"
    target = 'const n = Number(require("fs").readFileSync(0, "utf8"));\nconsole.log((n / 3).toFixed(7));\n'
    case = case_of(source, target, ["1\n"], ("python", "javascript"))
    assert [each.message for each in pipeline.locate(case, SETTINGS).caveats] == [
        'within the tolerance, the target prints "0.3333333" where the source prints "0.3333333333333333"'
    ]


@pytest.mark.parametrize(
    ("expected", "got", "procedure", "said"),
    [
        (
            Outcome(stdout="1 " * 99 + "0.5000001\n"),
            Outcome(stdout="1 " * 99 + "0.5\n"),
            True,
            'prints "… 1 1 1 0.5" where the source prints "… 1 1 1 0.5000001"',
        ),
        (
            Outcome(args=[[0.5000001]], stdout="2.0"),
            Outcome(args=[[0.5]], stdout="2"),
            True,
            "gives [[0.5]] where the source gives [[0.5000001]]",
        ),
        (
            Outcome(returned=1, stdout="0.5000001", calls=(Outcome(), Outcome(returned=1))),
            Outcome(returned=1, stdout="0.5", calls=(Outcome(), Outcome(returned=1))),
            False,
            'prints "0.5" where the source prints "0.5000001"',
        ),
        (
            Outcome(returned=0.5000001, stdout="debugging"),
            Outcome(returned=0.5),
            False,
            "gives 0.5 where the source gives 0.5000001",
        ),
    ],
)
def test_a_caveat_shows_the_part_that_differs(expected, got, procedure, said):
    assert caveat_message("precision", expected, got, procedure) == f"within the tolerance, the target {said}"
