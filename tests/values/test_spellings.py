"""How the everyday values are read from tests, compared and shown."""

import json
import random
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal

import pytest

from ruler.errors import InputError
from ruler.inputs.tests_file import parse_tests
from ruler.reports.values import calls_of
from ruler.values import everyday, wire
from ruler.values.comparing import compare, to_json
from ruler.values.everyday import File, Pattern
from ruler.values.model import Instance, Record, Unknown, Unordered

DAY, MIDNIGHT = date(2024, 1, 6), datetime(2024, 1, 6, tzinfo=UTC)
DRAINED = [*range(200), Unknown.OPAQUE]
COMPARISONS = {
    "same": [
        (DAY, MIDNIGHT),
        (DAY, "2024-01-06"),
        ({DAY: 1}, {MIDNIGHT: 1}),
        (Unordered([DAY, date.min]), [date.min, MIDNIGHT]),
        (MIDNIGHT + timedelta(microseconds=400), MIDNIGHT),
        (time(10, 30), "10:30"),
        (timedelta(seconds=90.5), 90_500),
        (Decimal("1.10"), Decimal("1.1")),
        (Decimal("0.3"), 0.1 + 0.2),
        (Decimal(1) / 3, Decimal("0.3333333333333333")),
        (1 - 2j, [1, -2.0]),
        (1 - 2j, Record({"im": -2, "re": 1})),
        (1 - 2j, Instance("Complex", [("real", 1.0), ("imag", -2.0)])),
        (DRAINED, DRAINED),
        (DRAINED, [*range(300)]),
        (Pattern("(?P<n>a/b)"), Pattern("(?<n>a\\/b)")),
    ],
    "different": [
        (DAY, MIDNIGHT + timedelta(seconds=1)),
        (DAY, "2024-01-07"),
        (DAY, None),
        (timedelta(seconds=90), 91),
        (Decimal("100.01"), 100.02),
        (Decimal(10**20), 10**20 + 1),
        (Decimal(1), float("nan")),
        (1 - 2j, Record({"im": 1, "re": -2})),
        (DRAINED, [*range(200)]),
        (DRAINED, [1, *DRAINED[1:]]),
        (File(""), File(None)),
    ],
    "cannot compare": [
        (DAY, 19_728),
        (DAY, "6 January"),
        (DAY, Unknown.OPAQUE),
        (Pattern("a+"), Pattern("aa*")),
        ({"size": 1, "hook": Unknown.OPAQUE}, Record({"size": 1})),
    ],
}


@pytest.mark.parametrize(("finds", "pair"), [(key, x) for key, own in COMPARISONS.items() for x in own])
def test_values_compare_alike_from_either_side(finds, pair):
    assert [compare(*pair).finds, compare(*pair[::-1]).finds] == [finds, finds]


@pytest.mark.parametrize("seed", range(5))
def test_a_result_is_spelt_so_that_a_test_can_pass_it(seed):
    pick = random.Random(seed)
    span = timedelta(milliseconds=pick.randint(-(10**12), 10**12))
    at = MIDNIGHT + span
    values = [at, at.date(), at.time(), span, Decimal(pick.randint(-999, 999)) / 100, complex(seed, -0.5)]
    shown = to_json(wire.decode(json.dumps(wire.encode(values))))
    [test] = parse_tests(json.dumps([{"args": shown}]), "t.json")
    assert everyday.meant(test.args) == values


@pytest.mark.parametrize(
    "value",
    [
        {"$date": "2024-02-30"},
        {"$time": 5},
        {"$time": "0001-01-01T00:00:00+01:00"},
        {"$clock": "25:00"},
        {"$duration": 1e300},
        {"$duration": True},
        {"$decimal": "NaN"},
        {"$complex": [1, "2"]},
        {"$bytes": "f"},
        {"$set": "ab"},
        {"$file": ["a"]},
        {"$function": {"takes": 1, "gives": []}},
        {"$function": {"takes": 1, "compares": True}},
    ],
    ids=str,
)
@pytest.mark.parametrize(
    "form", ['"args": [[%s]]', '"new": [], "calls": [{"method": "m", "kwargs": {"k": %s}}]']
)
def test_a_malformed_spelling_is_an_error(value, form):
    with pytest.raises(InputError) as raised:
        parse_tests("[{%s}]" % (form % json.dumps(value)), "t.json")
    assert f'test 1 has a "{next(iter(value))}" that is not like' in str(raised.value)


def test_keywords_must_be_an_object():
    with pytest.raises(InputError, match='as "kwargs", not an object'):
        parse_tests('[{"args": [], "kwargs": [1]}]', "t.json")


def test_a_report_shows_keywords():
    test = {
        "entry": "Box",
        "new": [1],
        "kwargs": {"lid": True},
        "calls": [{"method": "put", "kwargs": {"n": 2}}],
    }
    assert calls_of(test) == ["new Box(1, lid=true)", ".put(n=2)"]
