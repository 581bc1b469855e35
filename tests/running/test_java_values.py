"""The everyday values that Java takes, gives and traces."""

from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal

import pytest

from ruler.languages.java.runner import RUNNER
from ruler.running.contract import Subject, Test
from ruler.values.model import Unknown

IMPORTS = "".join(
    f"import java.{each}.*;"
    for each in "time nio nio.file util.regex util.concurrent util.concurrent.atomic".split()
)
MORNING = datetime(2024, 1, 6, 10, tzinfo=UTC)

GIVEN = {
    "LocalDate.of(2024, 1, 6)": date(2024, 1, 6),
    "LocalDateTime.of(2024, 1, 6, 10, 0)": MORNING,
    "LocalDateTime.of(2024, 1, 6, 10, 0, 0, 250_000_001)": MORNING + timedelta(seconds=0.25),
    'ZonedDateTime.parse("2024-01-06T11:00+01:00[Europe/Paris]")': MORNING,
    'OffsetDateTime.parse("2024-01-06T05:00-05:00")': MORNING,
    "new Date(1_704_535_200_000L)": MORNING,
    "new java.sql.Date(1_704_535_200_000L)": MORNING,
    "new GregorianCalendar(2024, Calendar.JANUARY, 6, 10, 0)": MORNING,
    "LocalTime.of(10, 30)": time(10, 30),
    "Duration.ofMillis(-90_500)": timedelta(seconds=-90.5),
    "Period.ofWeeks(2)": timedelta(14),
    "Period.ofMonths(1)": Unknown.OPAQUE,
    "LocalDate.of(0, 1, 1)": Unknown.OPAQUE,
    "Instant.MAX": Unknown.OPAQUE,
    "Duration.ofSeconds(Long.MIN_VALUE)": Unknown.OPAQUE,
    'new BigDecimal("1.10")': Decimal("1.10"),
    'new BigDecimal("1e400")': Decimal("1e400"),
    "ByteBuffer.wrap(new byte[] {1, 2, 3}, 1, 2)": [2, 3],
    "new AtomicReference<>(new AtomicBoolean(true))": True,
    'Path.of("a", "b.txt")': "a/b.txt",
    'Pattern.compile("a").matcher("a")': Unknown.OPAQUE,
}


def run_each(codes, *tests):
    """For each code, the outcome of its `f` on each test."""
    with RUNNER("auto").build([Subject(IMPORTS + code, "f") for code in codes]) as build:
        assert not any(build.diagnostics)
        return build.run(range(len(codes)), [Test(each) for each in tests], 10)


@pytest.fixture(scope="module")
def given():
    cases = "".join(f"case {n}: return {each};\n" for n, each in enumerate(GIVEN))
    code = f"Object f(int n) throws Exception {{ switch (n) {{ {cases} }} return null; }}"
    [outcomes] = run_each([code], *([n] for n in range(len(GIVEN))))
    return dict(zip(GIVEN, outcomes, strict=True))


@pytest.mark.parametrize("expression", GIVEN)
def test_a_result_is_shown(given, expression):
    outcome, expected = given[expression], GIVEN[expression]
    assert (outcome.message, repr(outcome.returned)) == ("", repr(expected))


@pytest.mark.parametrize("tracer", ["probes", "debugger"])
def test_a_trace_shows_dates_and_decimals_and_changes_nothing(tracer):
    code = """static int f() {
        var price = new BigDecimal("1.10");
        Matcher found = Pattern.compile("a").matcher("a");
        Calendar day = new GregorianCalendar(2024, Calendar.JANUARY, 31);
        day.set(Calendar.MONTH, Calendar.FEBRUARY);
        day.set(Calendar.DATE, 1);
        return found.find() ? day.get(Calendar.MONTH) : -1;
    }"""
    *steps, outcome = RUNNER("auto").trace(Subject(IMPORTS + code, "f"), Test([]), tracer)
    shown = {name: value for step in steps for name, value in step.changed.items()}
    february = datetime(2024, 2, 1, tzinfo=UTC)
    assert shown == {"price": Decimal("1.10"), "found": Unknown.OPAQUE, "day": february}
    assert outcome.returned == 1
