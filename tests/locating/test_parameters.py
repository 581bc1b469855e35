"""What a parameter is for is read from its use, never from its name."""

import pytest

from ruler.calling import parameters
from ruler.languages import language_named
from ruler.syntax.parsing import read_program
from ruler.values.types import INT, Type

KINDS = [Type("list", INT), INT, INT]


@pytest.mark.parametrize(
    ("body", "lengths"),
    [
        ("int t = 0; for (int i = 0; i < b; i++) t += xs[i]; return t * size;", {2}),
        ("int t = 0; for (int i = 0; i < size; i++) t += xs[i + b]; return t;", {1}),
        ("int lo = 0, hi = b - 1; while (lo < hi) lo += xs[lo] < size; return lo;", {2}),
        ("sort(xs, xs + b); return xs[size];", {2}),
        ("return xs[0] * size + b;", set()),
    ],
)
def test_a_length_bounds_the_indices(body, lengths):
    program = read_program(language_named("cpp"), f"int f(int xs[], int size, int b) {{ {body} }}")
    assert parameters.lengths([program.routines[1:]], KINDS) == lengths


def test_text_meets_strings():
    code = "def f(a, b, text):\n    for c in a:\n        if c == 'x': return b.split()\n    return text + 1\n"
    program = read_program(language_named("python"), code)
    found = [parameters.is_used_as_text(program, program.routines[1], place) for place in range(3)]
    assert found == [True, True, False]
