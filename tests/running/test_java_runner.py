import math
import os
import random
import threading

import pytest

from ruler.languages.java import machine
from ruler.languages.java.runner import RUNNER
from ruler.languages.java.toolchain import Setup
from ruler.languages.java.unit import Copy
from ruler.running.contract import Subject, Test
from ruler.running.prebuilt import prebuilt
from ruler.syntax.splices import Splice
from ruler.values.model import Char, Instance, Unordered


def run(code, *tests, entry="f", seconds=2.0):
    with RUNNER("auto").build([Subject(code, entry)]) as build:
        assert build.diagnostics == [[]]
        return build.run([0], [Test(stdin=t) if entry is None else Test(t) for t in tests], seconds)[0]


def run_each(codes, args, seconds=2.0):
    with RUNNER("auto").build([Subject(code, "f") for code in codes]) as build:
        assert not any(build.diagnostics)
        return [row[0] for row in build.run(range(len(codes)), [Test(args)], seconds)]


def warm_jvm():
    with machine.borrowed(Setup("auto")) as borrowed:
        return borrowed.process()


@pytest.mark.parametrize(
    ("kind", "given", "expected"),
    [
        ("long", -(2**63), -(2**63)),
        ("Double", 3, 3.0),
        ("double", -math.inf, -math.inf),
        ("float", 0.1, 0.1),
        ("boolean", 1, True),
        ("char", "é", Char("é")),
        ("String", 'a"\\\n😀\0', 'a"\\\n😀\0'),
        ("String", None, None),
        ("char[]", "ab", [Char("a"), Char("b")]),
        ("short[][]", [[1], []], [[1], []]),
        ("List<? extends List<Long>>[]", [[[1, 2]]], [[[1, 2]]]),
        ("TreeSet<String>", ["b", "a"], Unordered(["a", "b"])),
        ("Deque<Character>", ["x"], [Char("x")]),
        ("Map<Integer, int[]>", {"-1": [2]}, {-1: [2]}),
        ("Object", [1, 2**40, 2.5, "x", None, {"k": True}], [1, 2**40, 2.5, "x", None, {"k": True}]),
        ("Optional<Integer>", 4, 4),
        ("BigInteger", -(10**30), -(10**30)),
    ],
)
def test_values_go_in_and_come_back(kind, given, expected):
    [outcome] = run(f"{kind} f({kind} x) {{ return x; }}", [given])
    assert (outcome.failure, outcome.returned, type(outcome.returned)) == (None, expected, type(expected))


def test_a_huge_integer_comes_back():
    assert run("BigInteger f(BigInteger x) { return x; }", [-(7**9000)])[0].returned == -(7**9000)


def test_arguments_that_do_not_fit_say_why():
    outcomes = run("int f(int a, List<Character> b) { return a; }", [1], [2**31, []], [1.5, []], [1, ["ab"]])
    assert {outcome.failure for outcome in outcomes} == {"arguments"}
    assert [outcome.message for outcome in outcomes] == [
        "f takes 2 arguments, but the test has 1",
        "argument 1 of f: 2147483648 does not fit int",
        "argument 1 of f: 1.5 does not fit int",
        'argument 2 of f: "ab" does not fit Character',
    ]
    codes = [
        "class Tree {} int f(Tree t) { return 0; }",
        "class A { A(int x) {} void f(int x) {} }",
        "void g() {}",
    ]
    assert [(outcome.failure, outcome.message) for outcome in run_each(codes, [1])] == [
        ("arguments", "argument 1 of f: the parameter type Tree is not supported"),
        ("arguments", "f is not static, and A cannot be made without arguments"),
        ("arguments", "there is no method named f"),
    ]


def test_the_plainest_overload_that_fits_is_called():
    code = "int f(double x) { return 1; } int f(int x) { return 2; } int f(String... x) { return x.length; }"
    assert [outcome.returned for outcome in run(code, [1.5], [1], ["a", "b", "c"])] == [1, 2, 3]


def test_a_class_that_fails_to_load_says_why():
    [outcome] = run("static int zero;\nstatic int n = 1 / zero;\nstatic int f() { return n; }", [])
    assert (outcome.failure, outcome.message, outcome.line) == (
        "exception",
        "ArithmeticException: / by zero",
        2,
    )


def test_each_run_has_fresh_state():
    for field in ("static int[] n = {0};", "static final int[] n = {0};", "int[] n = {0};"):
        assert [outcome.returned for outcome in run(field + "int f() { return ++n[0]; }", [], [])] == [1, 1]
    assert [outcome.returned for outcome in run("static int n; int f() { return ++n; }", [], [])] == [1, 1]


def test_bare_methods_may_have_imports_and_classes():
    code = """import java.util.regex.*; // class Comment {
class Pair { int a = 1; Pair next; }
@SuppressWarnings({"unused"}) static Pair f() { Pattern.compile("}"); return new Pair(); }"""
    returned = run(code, [])[0].returned
    assert (returned, type(returned)) == ({"a": 1, "next": None}, Instance)


def test_a_full_file():
    code = """/* A licence. */ package org.shop;
import static org.shop.Prices.twice;
class Prices { static int twice(int x) { return 2 * x; } int f(int x) { return -1; } }
public class Till {
    public int f(int x) { return twice(x); }
    public static void main(String[] args) { System.out.println(new org.shop.Till().f(1)); }
}"""
    assert run(code, [4], entry="Till.f")[0].returned == 8
    assert run(code, "", entry=None)[0].stdout == "2\n"


def test_whole_programs_may_exit_and_use_threads():
    code = """import java.util.*;
public class Main { public static void main(String[] args) {
    int status = new Scanner(System.in).nextInt();
    new Thread(() -> {
        System.out.print("before");
        try { if (status >= 0) System.exit(status); } finally { System.out.print(" after"); }
    }).start();
} }"""
    jvm = warm_jvm()
    outcomes = run(code, "0", "-1", "3", "", entry=None)
    assert [(outcome.stdout, outcome.message) for outcome in outcomes] == [
        ("before", ""),
        ("before after", ""),
        ("", "System.exit(3)"),
        ("", "NoSuchElementException"),
    ]
    assert warm_jvm() is jvm


def test_errors_are_at_the_users_place_and_sink_no_other_variant():
    codes = [
        "int f() { return 1 }",
        'int f() {\n\twhile (true) { String s = "😀"; return y; }\n}',
        "int f() { return 7; }",
        "int f() { int x;\n return x; }",
        "int f() {\n  return 1;\n",
        "class A { void f() { while (true) int x = 1; } }",
    ]
    with RUNNER("auto").build([Subject(code, "f") for code in codes]) as build:
        places = [[(error.line, error.column) for error in errors] for errors in build.diagnostics]
        assert places == [[(1, 19)], [(2, 40)], [], [(2, 9)], [(2, 11)], [(1, 39)]]
        assert build.diagnostics[1][0].message == "cannot find symbol; symbol: variable y"
        assert build.run([2], [Test([])], 1)[0][0].returned == 7


def test_runaway_code_is_stopped_in_the_same_jvm():
    jvm = warm_jvm()
    endless = [
        "void f() { for (;;); }",
        "void f() { while (true) try { do {} while (true); } catch (Throwable t) {} }",
        "long f() { return g(90); } long g(int n) { return n < 2 ? n : g(n - 1) + g(n - 2); }",
        "void f() { Runnable r = () -> { while (true) {} }; r.run(); }",
        "static int n; static { while (n >= 0) n &= 1; } void f() {}",
        "void f() throws Exception { Thread.sleep(1000000); }",
    ]
    assert [outcome.failure for outcome in run_each(endless, [], seconds=0.05)] == ["timeout"] * len(endless)
    greedy = [
        "int f() { return 1 + f(); }",
        "static List<long[]> kept = new ArrayList<>(); void f() { for (;;) kept.add(new long[1 << 22]); }",
        'void f() { for (;;) System.out.print("x".repeat(9999)); }',
        "int f() { return 1 / 0; }",
    ]
    assert [(outcome.failure, outcome.message) for outcome in run_each(greedy, [], seconds=10)] == [
        ("exception", "StackOverflowError"),
        ("memory", "OutOfMemoryError: ran out of memory"),
        ("output", "wrote too much"),
        ("exception", "ArithmeticException: / by zero"),
    ]
    assert warm_jvm() is jvm


def test_a_jvm_that_is_stuck_or_dead_is_replaced():
    codes = [
        "long f() { return LongStream.iterate(0, i -> i + 1).sum(); }",
        "void f() { Runtime r = Runtime.getRuntime(); r.halt(9); }",
        "int f() { return 1; }",
    ]
    outcomes = run_each(codes, [], seconds=0.1)
    assert [(o.failure, o.returned) for o in outcomes] == [("timeout", None), ("crash", None), (None, 1)]


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_forks_and_threads_leave_the_warm_jvm_alone():
    jvm, results = warm_jvm(), []
    with RUNNER("auto").build([Subject("int f() { return 5; }", "f")]) as build:

        def call():
            results.append(build.run([0], [Test([])], 1)[0][0].returned)

        if (child := os.fork()) == 0:
            try:
                call()
                machine.close_idle()
            finally:
                os._exit(sum(results))
        assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == 5
        thread = threading.Thread(target=call)
        thread.start()
        thread.join()
        call()
    assert results == [5, 5]
    assert warm_jvm() is jvm


def test_a_damaged_cache_is_rebuilt(tmp_path, monkeypatch):
    monkeypatch.setenv("RULER_CACHE", str(tmp_path))
    builds = []

    def build(box):
        builds.append(box.write("made", "whole").name)
        return ["made"]

    folder = prebuilt("java", "key", build, "auto")
    assert (prebuilt("java", "key", build, "auto"), len(builds)) == (folder, 1)
    (folder / "made").write_text("torn")
    assert (prebuilt("java", "key", build, "auto") / "made").read_text() == "whole"


def test_every_kept_character_knows_its_origin():
    pick = random.Random(1)
    for _ in range(200):
        original = "".join(map(chr, range(0x100, 0x128)))
        copy = Copy(original)
        for _ in range(2):
            offsets = pick.sample(range(0, len(copy.text) - 2, 3), 4)
            copy = copy.edited(Splice(at, at + pick.randrange(3), "+" * pick.randrange(4)) for at in offsets)
        assert all(original[copy.origin(at)] == kept for at, kept in enumerate(copy.text) if kept != "+")


def test_a_warm_machine_serves_only_its_own_sandbox_mode():
    with machine.borrowed(Setup("off")) as unguarded:
        pass
    with machine.borrowed(Setup("auto")) as guarded:
        assert (guarded.box.mode, guarded is unguarded) == ("auto", False)
