"""A fault inside a comprehension or an anonymous function is blamed and mended on its own line."""

import tomllib
from pathlib import Path

import pytest
from pairs import examined

from ruler import pipeline
from ruler.languages import language_named
from ruler.running.contract import BARE_VISITS, Step, Subject, Test
from ruler.syntax.parsing import read_program
from ruler.tracing.events import INNER, Events
from ruler.tracing.inner import inner_statements

PAIRS = tomllib.loads(Path(__file__).with_name("callbacks.toml").read_text())
FAULTS = [(name, *fault) for name, pair in PAIRS.items() for fault in pair["faults"]]


def with_fault(name, right, wrong, **options):
    """The result, and the line of the fault."""
    pair = PAIRS[name]
    line = pair["target"].partition(right)[0].count("\n") + 1
    target, tests = pair["target"].replace(right, wrong), [{"args": each} for each in pair["tests"]]
    return examined(pair["languages"], pair["source"], target, tests, **options), line


@pytest.mark.parametrize(("name", "right", "wrong"), FAULTS)
def test_the_inner_line_is_the_first_suspect_without_trying_edits(name, right, wrong):
    result, line = with_fault(name, right, wrong, effort=0)
    assert result.suspects[0] == line


def test_a_value_inside_a_callback_is_compared_with_its_namesake():
    result, line = with_fault(
        "for_each_against_a_loop", "Math.floor(price / parts)", "price / parts", effort=0
    )
    found = result.divergence
    assert (found.variable, found.source_value, found.target_value) == ("share", 1, 1.5)
    assert (found.source_line, found.target_line) == (6, line)


@pytest.mark.parametrize("name", ["for_each_against_a_loop", "comprehension_against_a_loop"])
def test_the_inner_line_is_mended(name):
    result, _ = with_fault(name, *PAIRS[name]["faults"][0], job=pipeline.repair)
    assert result.repaired == PAIRS[name]["target"]


COUNTING = {
    "python": """def f(n):
    return len([-1 for k in range(n) if k > 900] + [-2 for k in range(n) if k < 0])""",
    "javascript": """function f(n) {
        return [...Array(n).keys()].map((k) => { if (k > 900) return -1; if (k < 0) return -2; }).length }""",
    "java": """class A { static int f(int n) { return java.util.stream.IntStream.range(0, n)
        .map(k -> { if (k > 900) return -1; if (k < 0) return -2; return 0; }).sum(); } }""",
    "cpp": """int f(int n) { vector<int> v(n); iota(v.begin(), v.end(), 0); return count_if(
        v.begin(), v.end(), [](auto k) { if (k > 900) return -1; if (k < 0) return -2; return 0; }); }""",
}


@pytest.mark.parametrize("name", COUNTING)
def test_inner_steps_are_bounded_and_tell_what_ran(name):
    language, code = language_named(name), COUNTING[name]
    program, runner, subject = read_program(language, code), language.runner("auto"), Subject(code, "f")
    steps = list(runner.trace(subject, Test([1000])))
    [visits] = runner.first_visits(subject, [Test([1000], window=BARE_VISITS)])
    inner = [each for each in steps if isinstance(each, Step) and each.depth == INNER]
    assert [each.changed for each in inner if each.offset == inner[0].offset] == [
        {"k": k} for k in range(100)
    ]
    events = Events(program, steps)
    assert {each.statement for each in events} == set(program.statements)
    for ran in (set(events.inner), {events.statement_at(each.offset) for each in visits}):
        [never] = set(inner_statements(program).host_of) - ran
        assert "-2" in program.text(never.head)


def test_a_java_lambda_without_a_result_still_leaves_a_trace():
    code = """class A {
      interface Job { void run(int k); }
      static void twice(Job job) { job.run(1); job.run(2); }
      static int f(int n) { var seen = new java.util.HashSet<>(); twice(k -> seen.add(k)); return n; }
    }"""
    *steps, outcome = language_named("java").runner("auto").trace(Subject(code, "f"), Test([3]), "probes")
    assert outcome.returned == 3
    assert code.index("return n") in [each.offset for each in steps]


def test_a_crash_before_any_callback_runs_is_blamed_on_the_statement():
    target = """
        function f(values) {
          return flatten(values.map((value) => {
            return value * 2;
          }));
        }
    """
    source = "def f(values):\n    return [value * 2 for value in values]\n"
    assert examined("python javascript", source, target, [{"args": [[1]]}], effort=0).suspects[0] == 2


def test_a_comparator_in_an_anonymous_class_is_turned_round():
    name = "anonymous_class_against_a_key"
    result, _ = with_fault(name, "return a - b;", "return b - a;", job=pipeline.repair)
    assert result.repaired == PAIRS[name]["target"]


def test_an_inner_line_that_no_test_runs_is_listed():
    pair = PAIRS["for_each_against_a_loop"]
    result = examined(pair["languages"], pair["source"], pair["target"], [{"args": [[2, 6], 3]}], effort=0)
    assert result.tests.unreached == [7]
