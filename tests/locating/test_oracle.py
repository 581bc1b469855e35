"""A limit of time must not decide between two runs of one candidate."""

import pytest

from ruler.checking.oracle import Oracle
from ruler.languages import language_named
from ruler.running.contract import Subject, Test
from ruler.syntax.parsing import read_program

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
    source = read_program(language_named("javascript"), "function same(n) { return n; }")
    target = read_program(language_named("python"), BUSY % error)
    with Oracle(source, "same", target, "auto") as oracle:
        checks, _ = oracle.given([Test([1]), Test([2]), Test([3])])
        with oracle.target_runner.build([Subject(target.code, "same")]) as build:
            assert [each.failure for each in oracle.quick_outcomes(build, 0, checks, 0.05)] == failures
