"""The shared walk, on each language's query. Nothing is compiled."""

import re

import pytest

from ruler.instrumenting.captures import FOR_GUARDS, Captures
from ruler.instrumenting.pauses import pause, pause_points
from ruler.instrumenting.sites import sites
from ruler.instrumenting.spelling import Spelling, insertions
from ruler.languages.cpp.variables import inherited
from ruler.syntax.splices import apply

MARKS = Spelling(step=("•", ""), frame=("«", "»"), braces=("⟦", "⟧"), guard=("!", ""))


def marked(language, code, spelling=MARKS, only=()):
    return apply(code, insertions(Captures(language, code, only), spelling))


def visible(language, code, inheritance=lambda _captures, _definition, around: around):
    """The first word of each statement that gives a step, and the names that it sees."""
    return [
        " ".join([re.match(r"\w+", code[site.start :])[0] + ":", *site.visible(inheritance)])
        for site in sites(Captures(language, code))
        if site.kind == "step"
    ]


@pytest.mark.parametrize(
    ("language", "expected"),
    [
        ("cpp", "int g; void f() {!«•for (int i = 0;;) ⟦!•if (i) ⟦•break;⟧⟧•g++;;»}"),
        ("cpp", "void f() {!«•auto g = [] {!«•h();»}; •h([] { auto k = [] {!«•h();»}; });»}"),
        ("cpp", "constexpr int f() {! return 1; } void g() {!«•REPEAT(i, n) {! •h(); }»}"),
        ("java", "class A { A() { super();!«•a: b: while (c) ⟦!;⟧»} void f() {!«»} }"),
        ("java", "class A { void f() {!«•g(() -> { for (;;) ⟦!h();⟧ }); •if (a) ⟦•b();⟧ else {•c();}»} }"),
        ("java", "class A { void f() {!«•switch (a) { case 1 -> ⟦•g(switch (b) { default -> 2; });⟧ }»} }"),
        ("javascript", "function f() { 'use strict';!« •if (a) ⟦•b;⟧ else /* c */ ⟦•d;⟧ »}"),
        ("javascript", "g(function () { a; const named = () => {!«•b»} })"),
    ],
)
def test_sites(language, expected):
    assert marked(language, re.sub("[•«»⟦⟧!]", "", expected)) == expected


def test_sites_that_meet_nest():
    spelling = Spelling(step=("S", ""), frame=("F", "f"), returning=("R", "r"), last=("L", "l"))
    code = "class c { void g(){if(a)return;return;} }"
    assert marked("java", code, spelling) == "class c { void g(){FSif(a){SRreturn;r}LSRreturn;rlf} }"


def test_guards_need_only_a_part_of_the_query():
    code = "class A { A() { this(1); if (a) do b(); while (c); for (;;) int illegal; } }"
    expected = "class A { A() { this(1);! if (a) do {!b();} while (c); for (;;) int illegal; } }"
    assert marked("java", code, Spelling(guard=("!", "")), FOR_GUARDS) == expected


def test_a_variable_is_visible_from_its_declaration_to_the_end_of_its_scope():
    code = """class A { void f(int a, int... b) {
      int c = 1;
      try (var d = open()) { use(); } catch (Exception e) { fail(); }
      for (int i : b) { int j; inner(); }
      after();
    } }"""
    expected = ["int: a b", "use: a b c d", "fail: a b c e", "for: a b c", "int: a b c i", "inner: a b c i j"]
    assert visible("java", code) == [*expected, "after: a b c"]


def test_patterns_bind_and_var_is_hoisted():
    code = "function f({a, key: [b = other, ...c]}) { first(); { var d; } const g = () => {}; last() }"
    assert visible("javascript", code) == [f"{word}: a b c d" for word in ("first", "var", "const", "last")]


def test_a_language_says_what_a_definition_inherits():
    code = """int n; vector<int> v(n); int prototype(int hidden);
    struct A { int field; int m(int (*p)(int hidden)); };
    int A::m(int (*p)(int hidden)) { int a, b; auto f = [a](int k) { inner(); }; }"""
    assert visible("cpp", code, inherited) == ["int: n v field p", "auto: n v field p a b", "inner: n v a k"]


def test_pauses_are_found_by_their_line():
    copy = "a\r\nb" + pause("p();", 7, ["x", "y"]) + "c" + pause("}", -1)
    assert pause_points(copy) == {3: (7, ("x", "y")), 5: (-1, ())}
