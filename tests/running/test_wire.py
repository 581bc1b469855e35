import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ruler import limits
from ruler.running import wire
from ruler.running.contract import Outcome, Step, Test
from ruler.running.harness import HarnessBuild, stream_trace
from ruler.running.sandbox import Sandbox
from ruler.values.model import Array, Char, Record, Unknown, Unordered
from ruler.values.wire import decode, encode

KEYS = st.integers() | st.sampled_from(["set", "char", "é"]) | st.tuples(st.integers(), st.booleans())
VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.sampled_from(["a\n", Char("c"), *Unknown]),
    lambda inner: st.one_of(
        *(st.lists(inner, max_size=3).map(kind) for kind in (list, Array, Unordered)),
        *(st.dictionaries(KEYS, inner, max_size=3).map(kind) for kind in (dict, Record)),
    ),
    max_leaves=8,
)


def with_types(value):
    if isinstance(value, dict):
        return type(value), [(key, with_types(item)) for key, item in value.items()]
    return type(value), [with_types(item) for item in value] if isinstance(value, list) else repr(value)


@settings(derandomize=True, database=None, deadline=None)
@given(VALUES)
def test_values_keep_their_classes_in_strict_json(value):
    assert with_types(decode(json.dumps(encode(value), allow_nan=False))) == with_types(value)


def test_an_integer_of_any_size_passes():
    assert decode(wire.line(encode(-(10**5000)))) + 10**5000 == 0


def test_steps_and_outcomes():
    assert wire.read_event('[7, 1, [["set", {"set": [1]}]]]') == Step(7, 1, {"set": [1]})
    assert wire.read_event('{"failure": "crash"}') == Outcome(failure="crash")


@pytest.mark.parametrize("text", ["hello", "3", "[1]", '{"dict": 3}', '{"unknown": "x"}', "[" * 100_000])
def test_other_lines_are_refused(text):
    with pytest.raises(ValueError):
        wire.read_event(text)


def test_a_harness_is_replaced_when_it_dies_or_babbles():
    script = """read setting; while read request; do case $request in
        *'"test":0'*) kill -SEGV $$;; *'"test":1'*) echo babble;; *) echo '{"returned": 5}';; esac; done"""
    box = Sandbox("auto")
    with HarnessBuild(box, lambda: box.start(["sh", "-c", script]), [[]]) as build:
        [outcomes] = build.run([0], [Test([])] * 3, 1)
    assert [outcome.failure for outcome in outcomes] == ["crash", "crash", None]
    assert outcomes[2].returned == 5


def test_an_endless_trace_is_cut_off(monkeypatch):
    monkeypatch.setattr(limits, "TRACE_STEPS", 50)
    with Sandbox("auto") as box:
        *steps, outcome = stream_trace(box.start(["yes", "[0,1,[]]"]))
    assert (len(steps), outcome.failure) == (50, "timeout")
