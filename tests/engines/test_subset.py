import re
from contextlib import suppress
from random import Random

import pytest

from ruler import engines
from ruler.engines.translator import translate
from ruler.errors import InputError

PRELUDE = ".decl a(x: number)\n.decl b(x: number, y: number) /* two\ncolumns */\n"
REFUSED = {
    ".comp Graph {}": "the directive `.comp`",
    ".limitsize a": "the directive `.limitsize`",
    '#include "other.dl"': "the preprocessor directive `#include`",
    ".input a(IO=stdin)": "the parameter list",
    ".type Name <: symbol": "`symbol`",
    ".type Pair = [x: number]": "the record bracket",
    ".type Either = number | number": "the union",
    ".decl c(x: float)": "the type `float`",
    ".decl c(x: number) inline": "the qualifier `inline`",
    ".decl c(x: number) choice-domain x": "`choice-domain`",
    ".decl band(x: number)": "the operator `band`",
    ".decl a(y: number)": "declared twice",
    'a("one").': 'the string `"one"`',
    "a(1.5).": "`1.5`",
    "a(0x10).": "`0x10`",
    "a(2147483648).": "`2147483648`",
    "a(2 ^ 3).": "the operator `^`",
    "a(@twice(1)).": "the functor `@twice`",
    "a(abs(1)).": "the functor `abs`",
    "a(x) :- x = range(1, 5).": "the functor `range`",
    "a(x) :- graph.b(x, _).": "the qualified name `graph.b`",
    "a(x) <= a(y) :- x < y.": "subsumption",
    "a(x) :- b(x, y), !(x < y).": "the negated group",
    "a(x) :- x = mean y : b(y, _).": "the aggregate `mean`",
    "a(x) :- b(x, _), x < count : b(_, _).": "not of the form",
    "a(x) :- x = 1 + count : b(_, _).": "the aggregate `count`",
    "a(x) :- b(z, _), x = sum z : b(_, _).": "the outer variable `z`",
    "a(x) :- x = count : b(x, _).": "inside the aggregate that defines it",
    "a(x) :- x = count : { b(y, _), b(y, _) }.": "repeating an atom",
    "a(x) :- x = count : { b(y, _), b(_, y), !b(1, _) }.": "a negated `_`",
    "a(x) :- b(z, _), w = z + 1, x = count : { b(y, _), b(_, y + w) }.": "the computed `w`",
    "a(y) :- x = count : b(_, _), y = count : b(x, _).": "several aggregates",
    "a(x) :- b(z, _), x = count : b(_, _), y = count : { b(w, _), w < z }.": "several aggregates",
    "a(y) :- x = max z : b(y, z).": "`y` is not bound",
    "a(x) :- b(x + 1, _).": "`x` is not bound",
    "a(x) :- b(x, _) ; b(_, _).": "`x` is not bound",
    "a(_) :- b(_, _).": "a head cannot hold `_`",
    "a(1, 2).": "`a` has 1 columns, not 2",
    "a(x) :- c(x).": "`c` is not declared",
    "a(x) :- b(x, _), !a(x).": "not stratified: `a` depends on itself through the negation of `a`",
    "a(n) :- n = count : b(_, _). b(x, x) :- a(x).": "not stratified",
    "a(x) :- b(x, _)": "ends in the middle",
    f"a({'-' * 2000}1).": "levels deep",
    f"a(1) :- {', '.join(['(a(1) ; a(2))'] * 40)}.": "alternatives",
}


@pytest.mark.parametrize("line", REFUSED, ids=lambda line: line[:50])
def test_a_refusal_names_the_construct_and_its_line(line):
    with pytest.raises(InputError) as caught:
        translate(PRELUDE + line)
    assert REFUSED[line] in caught.value.cause
    assert caught.value.place.line == 4


def mutant(random):
    program = """
        .type T <: number .input b .output a
        a(min(x, -y)), b(y % 2, 1) :- b(x, y), (x < y ; !c(_), x != 0), n = sum z : { c(z), z <= x }, n >= 0.
        .plan 1: (2, 1) .decl c(x: T) c(1). c(2 * 3).
    """
    words = re.findall(r"\s*[.<:!>]?[\w=:-]+|\s*\S", program)
    for _ in range(random.randint(1, 2)):
        at = random.randrange(len(words))
        words[at : at + random.randint(0, 2)] = random.choices([*words, *' é\0"/'], k=random.randint(0, 1))
    return PRELUDE + "".join(words) + "\n"


def test_a_damaged_program_runs_or_is_refused(tmp_path, monkeypatch):
    monkeypatch.setenv("RULER_CACHE", str(tmp_path))
    random, ran = Random(0), 0
    for _ in range(500):
        with suppress(InputError):
            engines.evaluate(mutant(random), {}, ["a"], "embedded")
            ran += 1
    assert 0 < ran < 500
