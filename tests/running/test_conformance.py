"""What every language's runner must do. A language adds its sample programs as `conformance/<name>.toml`.

`conformance/python.toml` says what each sample does.
"""

import random
import tomllib
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from math import inf
from pathlib import Path

import pytest

from ruler import limits
from ruler.languages import all_languages
from ruler.running.contract import CALLING, LEAVING, LIBRARY, Subject, Test, Window
from ruler.values.comparing import EXACT, compare, same
from ruler.values.everyday import Called, File
from ruler.values.model import USUAL_NODES, Instance, Unknown, Unordered
from ruler.values.wire import encode

TEXTS = ["".join(random.Random(n).choices('a,:"\\/\0\n\t{]é \U0001f600', k=n)) for n in range(40)]
VALUES = {
    "integer": [0, -1, 2**53 - 1],
    "fraction": [0.1, -2.5e300, inf, -inf],
    "truth": [True, False],
    "text": TEXTS,
    "optional": [None, 4],
    "table": [[], [[]], [[1, 2], [], [3]]],
    "set": [Unordered([]), Unordered([1, 2])],
    "map_by_text": [{}, {"a": 1, "é": 2}],
    "map_by_number": [{-1: "a", 2: "b"}],
    "map_by_list": [{(1, 2): 3, (): 0}],
}
EVERYDAY = {
    "echo_date": [date(2024, 2, 29), date(1969, 12, 31)],
    "echo_instant": [datetime(2024, 1, 6, 10, 0, 1, 250_000, UTC), datetime(1901, 1, 1, 23, tzinfo=UTC)],
    "echo_clock": [time(0), time(23, 59, 1)],
    "echo_duration": [timedelta(seconds=90.5), timedelta(days=-2)],
    "echo_decimal": [Decimal("1.10"), Decimal("-0.005")],
    "echo_complex": [1.5 - 2j, 3j],
    "echo_bytes": [b"\0\x7f\xff", b"a"],
}
EVERYDAY_MEMBERS = (*EVERYDAY, "applied", "ordered", "appended", "awaited", "naturals", "now")
MEMBERS = ("Account.<constructor>", "Account.add", "Account.total", "Point.<constructor>", "shift", "second")
SECONDS = 10


class Samples:
    """One language's samples, all in one build."""

    def __init__(self, language):
        self.language, self.runner = language, language.runner("auto")
        self.data = {}
        for each in reversed(language.lineage):
            self.data |= tomllib.loads(
                (Path(__file__).parent / "conformance" / f"{each.name}.toml").read_text()
            )
        codes = self.data["echoes"] | self.data["functions"]
        codes |= {name: each["code"] for name, each in self.data["failures"].items()}
        self.subjects = {name: Subject(code, "f") for name, code in codes.items()}
        self.subjects["whole"] = Subject(self.data["whole"], None)
        self.subjects["library"] = Subject(self.data["library"], LIBRARY, "sample", members=MEMBERS)
        self.subjects["everyday"] = Subject(
            self.data["everyday"], LIBRARY, "sample", members=EVERYDAY_MEMBERS
        )
        self.traced = Subject(self.data["traced"], "f")
        self.build = self.runner.build(list(self.subjects.values()))
        self.diagnostics = dict(zip(self.subjects, self.build.diagnostics, strict=True))

    def run(self, name, *tests, seconds=SECONDS, patience=None):
        tests = [each if isinstance(each, Test) else Test(each) for each in tests]
        return self.build.run([list(self.subjects).index(name)], tests, seconds, patience)[0]

    def path(self, steps):
        """Each step as its depth and the comment on its line."""
        code = self.traced.code
        lines = ("<" if each.offset == LEAVING else code[each.offset :].partition("\n")[0] for each in steps)
        return " ".join(f"{step.depth}{line.split()[-1]}" for step, line in zip(steps, lines, strict=True))


@pytest.fixture(scope="module", params=all_languages(), ids=lambda language: language.name)
def samples(request):
    found = Samples(request.param)
    with found.build:
        yield found
    found.runner.close()


@pytest.fixture(params=["probes", "debugger"])
def tracer(request):
    """A language without a debugger takes probes for both."""
    return request.param


def call(member, *args, on=None, role=None):
    role = role or ("function" if on is None else "method")
    step = {"member": member, "role": role, "file": "sample", "args": list(args), "shows": role != "new"}
    return step if on is None else step | {"on": {"earlier": on}}


def script(*calls, objects=()):
    return Test(script={"script": list(calls), "objects": [[of, "sample", each] for of, each in objects]})


# Calls


@pytest.mark.parametrize("kind", VALUES)
def test_values_go_there_and_back(samples, kind):
    outcomes = samples.run(kind, *([each] for each in VALUES[kind]))
    assert [(each.message, each.returned) for each in outcomes] == [("", each) for each in VALUES[kind]]
    passed = VALUES[kind]
    if kind in samples.data.get("keys_become_text", ()):
        passed = [{str(key): item for key, item in each.items()} for each in passed]
    assert [each.args for each in outcomes] == [[each] for each in passed]
    assert all(isinstance(one.returned, type(sent)) for one, sent in zip(outcomes, VALUES[kind], strict=True))


def everyday(samples, *calls):
    """How each call ended."""
    [outcome] = samples.run("everyday", script(*calls))
    assert len(outcome.calls) == len(calls), outcome.message
    return outcome.calls


@pytest.mark.parametrize("member", EVERYDAY)
def test_everyday_values_go_there_and_back(samples, member):
    first, second = (list(each) if isinstance(each, bytes) else each for each in EVERYDAY[member])
    one, other = everyday(samples, *(call(member, encode(each)) for each in EVERYDAY[member]))
    assert same([first, second], [one.returned, other.returned], EXACT), (one, other)
    assert same([first], one.args, EXACT)
    assert compare(first, other.returned).differs


def test_a_function_gives_by_weight_and_shows_its_calls(samples):
    [outcome] = everyday(samples, call("applied", {"function": {"takes": 1, "gives": [5, 6, 7]}}, "a", "é😀"))
    weights = 97, 0xE9 + 0x1F600
    assert outcome.returned == [5 + each % 3 for each in weights]
    assert outcome.args[0] == Called([["a"], ["é😀"]])


def test_a_function_compares_by_weight(samples):
    function = {"function": {"takes": 2, "compares": True}}
    outcomes = everyday(samples, *(call("ordered", function, *each) for each in [(1, -2), (1002, 2), (3, 2)]))
    assert [each.returned for each in outcomes] == [-1, 0, 1]


def test_a_file_shows_its_text_afterwards(samples):
    files = ["input1.txt", "é\n"], ["input2.txt", None]
    outcomes = everyday(samples, *(call("appended", {"file": each}) for each in files))
    assert [each.args for each in outcomes] == [[File("é\n!")], [File("!")]]


def test_a_promise_is_awaited(samples):
    kept, broken = everyday(samples, call("awaited", 1), call("awaited", -1))
    assert (kept.returned, broken.failure) == (2, "exception")
    assert broken.message.endswith("negative")


def test_an_iterator_is_drained_to_a_limit(samples):
    assert everyday(samples, call("naturals"))[0].returned == [*range(200), Unknown.OPAQUE]


def test_the_clock_stands(samples):
    outcomes = everyday(samples, call("now"), call("now"))
    assert [each.returned for each in outcomes] == [datetime(2024, 3, 15, 12, tzinfo=UTC)] * 2


def test_a_procedure_shows_its_arguments_and_output(samples):
    [outcome] = samples.run("procedure", [[1, 5]])
    assert (outcome.failure, outcome.returned, outcome.args, outcome.stdout) == (None, None, [[2, 5]], "é2\n")


@pytest.mark.parametrize("name", ["method", "private", "noisy", "driven"])
def test_a_function_is_found_and_called_alone(samples, name):
    [outcome] = samples.run(name, [4])
    assert (outcome.message, outcome.returned, outcome.stdout) == ("", 5, "")


def test_recursion_may_be_deep(samples):
    assert samples.run("deep", [50_000])[0].returned == 50_000


def test_each_run_has_fresh_state(samples):
    assert [each.returned for each in samples.run("counter", [], [], [])] == [1, 1, 1]


def test_a_wrong_number_of_arguments_is_a_misfit(samples):
    assert [each.failure for each in samples.run("integer", [], [1, 2], [1])] == [
        "arguments",
        "arguments",
        None,
    ]


def test_an_error_has_its_place_and_spoils_no_other_variant(samples):
    assert [name for name, errors in samples.diagnostics.items() if errors] == ["broken"]
    first = samples.diagnostics["broken"][0]
    assert [first.line, first.column] == samples.data["broken_at"]


# Failures


@pytest.mark.parametrize("name", ["refusal", "recursion", "exit", "flood", "greed"])
def test_a_failure_is_told_and_the_next_run_works(samples, name):
    expected = samples.data["failures"][name]
    failed, later = samples.run(name, [1], [0], seconds=60)
    assert (failed.failure, failed.line) == (expected["failure"], expected.get("line", 0))
    assert expected["message"] in failed.message
    assert (later.failure, later.returned) == (None, 0)


def test_runs_that_are_out_of_time_use_up_the_patience(samples):
    outcomes = samples.run("loop", [0], [1], [0], [1], [0], seconds=0.1, patience=2)
    assert [each.failure for each in outcomes] == [None, "timeout", None, "timeout", "skipped"]


# Whole programs


def test_a_whole_program_reads_and_prints(samples):
    outcomes = samples.run("whole", Test(stdin="1 2\n"), Test(stdin="-1 0\n"), Test(stdin="30 4"))
    assert [(bool(each.failure), each.stdout) for each in outcomes] == [
        (False, "3\n"),
        (True, ""),
        (False, "34\n"),
    ]


# Scripts


def test_an_object_keeps_its_state_through_a_script_and_past_a_refusal(samples):
    adds = [call("Account.add", each, on=0) for each in (2, -1, 3)]
    test = script(call("Account.<constructor>", 10, role="new"), *adds, call("Account.total", on=0))
    for outcome in samples.run("library", test, test):
        assert [each.failure for each in outcome.calls] == [None, None, "exception", None, None]
        assert [(each.returned, each.args) for each in outcome.calls[-2:]] == [(None, [3]), (15, [])]
        assert outcome.calls[0].returned is None


def test_a_script_passes_listed_objects_and_earlier_results(samples):
    calls = call("shift", {"object": 0}), call("shift", {"earlier": 0})
    [outcome] = samples.run("library", script(*calls, objects=[("Point", [["x", 1], ["y", 5]])]))
    assert [(each.returned, each.args) for each in outcome.calls] == [
        ({"x": 2, "y": 5}, [{"x": 1, "y": 5}]),
        ({"x": 3, "y": 5}, [{"x": 2, "y": 5}]),
    ]
    assert {(type(each.returned), each.returned.of) for each in outcome.calls} == {(Instance, "Point")}


def test_a_usual_node_needs_no_definition(samples):
    value, link = USUAL_NODES["ListNode"]
    nodes = [("ListNode", [[value, 7], [link, {"object": 1}]]), ("ListNode", [[value, 8], [link, None]])]
    [outcome] = samples.run("library", script(call("second", {"object": 0}), objects=nodes))
    assert [(each.returned, each.args) for each in outcome.calls] == [([8, 9], [[7, 8]])]


def test_a_call_that_cannot_be_made_is_a_misfit_and_the_script_goes_on(samples):
    made = call("Account.<constructor>", 1, role="new")
    test = script(call("absent"), call("Account.total", on=0), made, call("Account.total", on=2))
    [outcome] = samples.run("library", test)
    assert [each.failure for each in outcome.calls] == ["arguments", "arguments", None, None]


# Traces


def test_steps_are_statements_with_what_changed(samples, tracer):
    *steps, outcome = samples.runner.trace(samples.traced, Test([2]), tracer)
    assert samples.path(steps) == "1check 1start 1loop 1add 2double 2< 1add 2double 2< 1end 1<"
    changes = [dict(steps[n].changed) for n in (0, 2, 3, 4, 6, 9)]
    assert changes == [{"n": 2}, {"total": 0}, {"i": 0}, {"k": 0}, {"i": 1}, {"total": 2}]
    assert outcome.returned == 2


def test_a_frame_that_fails_gives_no_last_step(samples, tracer):
    *steps, outcome = samples.runner.trace(samples.traced, Test([-1]), tracer)
    assert (samples.path(steps), outcome.failure) == ("1check 1refuse", "exception")


def test_a_long_trace_ends_in_a_timeout(samples, tracer, monkeypatch):
    monkeypatch.setattr(limits, "TRACE_STEPS", 50)
    *steps, outcome = samples.runner.trace(samples.traced, Test([10**9]), tracer)
    assert (len(steps), outcome.failure) == (50, "timeout")


def test_a_window_narrows_a_trace(samples):
    [first] = samples.runner.first_visits(samples.traced, [Test([3])])
    assert samples.path(first) == "1check 1start 1loop 1add 2double 1end"
    *steps, outcome = samples.runner.trace(samples.traced, Test([3], window=Window(first[3].offset, 3)))
    assert (samples.path(steps), outcome.returned) == ("1add 2double 2< 1end 1<", 6)


def test_probes_announce_each_call_of_a_script(samples):
    subject = Subject(samples.traced.code, LIBRARY, "sample", members=("f",))
    *steps, outcome = samples.runner.trace(subject, script(call("f", 0), call("f", -1)), "probes")
    assert [(n, each.depth) for n, each in enumerate(steps) if each.offset == CALLING] == [(0, 0), (6, 1)]
    assert [each.failure for each in outcome.calls] == [None, "exception"]


def test_code_that_does_not_compile_has_only_an_outcome(samples):
    [outcome] = samples.runner.trace(samples.subjects["broken"], Test([]), "probes")
    message = f"does not compile: {samples.diagnostics['broken'][0].message}"
    assert (outcome.failure, outcome.message) == ("crash", message)
