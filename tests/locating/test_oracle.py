"""What a call is judged by, and that a limit of time does not decide between two runs of one candidate."""

import pytest
from pairs import SETTINGS, case_of

from ruler import pipeline
from ruler.calling.entries import select
from ruler.checking.oracle import Oracle
from ruler.running.contract import Call, Test

BUSY = """
import time
def same(n):
    end = time.process_time() + (0.1 if n == 2 else 0)
    while time.process_time() < end:
        pass
    return n + %d * (n == 1)
"""


@pytest.mark.parametrize(("error", "failures"), [(0, [None, None, None]), (1, [None, "timeout", "skipped"])])
def test_only_a_candidate_that_was_right_so_far_gets_a_longer_try(error, failures):
    languages = "javascript", "python"
    case = case_of("function same(n) { return n; }", BUSY % error, [[1], [2], [3]], languages)
    with Oracle(select(case, pipeline.align_case(case, SETTINGS)[0]), SETTINGS) as oracle:
        checks = oracle.accepted(case.tests)
        with oracle.target.build([case.target.code]) as build:
            assert [each.failure for each in oracle.quick_outcomes(build, 0, checks, 0.05)] == failures


@pytest.mark.parametrize(
    ("ending", "statement", "status"),
    [
        ("return 1", "console.log('noise'); return 1;", "agrees"),
        ("return 1", "xs.push(2); console.log('a b'); return 1;", "diverges"),
        ("return 1", "xs.push(1); console.log('a b'); return 2;", "diverges"),
        ("pass", "xs.push(1); console.log(' a\\nb'); return 7;", "agrees"),
        ("pass", "xs.push(2); console.log('a b');", "diverges"),
        ("pass", "xs.push(1); console.log('ab');", "diverges"),
    ],
)
def test_a_function_is_judged_by_its_result_and_a_procedure_by_its_effects(ending, statement, status):
    source = f"def f(xs):\n    xs.append(1)\n    print('a b')\n    {ending}\n"
    case = case_of(source, f"function f(xs) {{ {statement} }}", [[[]]], ("python", "javascript"))
    assert pipeline.locate(case, SETTINGS).status == status


def test_the_calls_after_a_constructor_that_both_refuse_are_no_difference():
    source = """
        class A:
            def __init__(self, n):
                if n < 0:
                    raise ValueError("no")
            def one(self):
                return 1
    """
    target = 'class A { constructor(n) { if (n < 0) throw new Error("no"); } one() { return 1; } }'
    case = case_of(source, target, (), ("python", "javascript"))
    with Oracle(select(case, pipeline.align_case(case, SETTINGS)[0]), SETTINGS) as oracle:
        [check] = oracle.checks_of([Test([-1], entry="A", calls=(Call("one", []),))])
        with oracle.target.build([case.target.code]) as build:
            assert check.expected.failure == "exception"
            assert not oracle.failures(build, [check])
