"""The everyday values that Java takes, gives and traces."""

import random
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal

import pytest

from ruler.languages.java.runner import RUNNER
from ruler.running.contract import LIBRARY, Subject, Test
from ruler.values.everyday import Called, File, Pattern
from ruler.values.model import Unknown

IMPORTS = "".join(
    f"import java.{each}.*;"
    for each in "time nio nio.file util.regex util.concurrent util.concurrent.atomic".split()
)
MORNING = datetime(2024, 1, 6, 10, tzinfo=UTC)
NOW = datetime(2024, 3, 15, 12, tzinfo=UTC)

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
    'Pattern.compile("a.", Pattern.DOTALL | Pattern.CASE_INSENSITIVE)': Pattern("(?is)a."),
    'Pattern.compile("(?i)a")': Pattern("(?i)a"),
    # Drained and awaited
    "IntStream.range(0, 200)": [*range(200)],
    "Stream.iterate(0, n1 -> n1 + 1)": [*range(200), Unknown.OPAQUE],
    'Stream.of(List.of(1).iterator(), new StringTokenizer("a b"))': [[1], ["a", "b"]],
    "(Iterable<Integer>) () -> List.of(1, 2).iterator()": [1, 2],
    "CompletableFuture.supplyAsync(() -> LongStream.of(7))": [7],
    # The clock
    "System.currentTimeMillis()": 1_710_504_000_000,
    "LocalDate.now()": NOW.date(),
    'LocalDate.now(ZoneId.of("Pacific/Kiritimati"))': date(2024, 3, 16),
    "LocalDate.now(Clock.fixed(Instant.EPOCH, ZoneOffset.UTC))": date(1970, 1, 1),
    "List.of(Instant.now(), LocalDateTime.now(), ZonedDateTime.now(Clock.systemUTC()))": [NOW] * 3,
    "List.of(new Date(), Calendar.getInstance(), new GregorianCalendar())": [NOW] * 3,
    "Stream.<Supplier<?>>of(Date::new, Instant::now).map(Supplier::get)": [NOW] * 2,
    '"" + new Date() + Year.now() + new Date(0) {}.getTime()': "Fri Mar 15 12:00:00 UTC 202420240",
    "LongStream.generate(System::currentTimeMillis).anyMatch(x -> x > 1_710_504_000_500L)": True,
}

DAY, INSTANT = {"date": "2024-01-06"}, {"time": "2024-01-06T10:00:00Z"}
ODD = {"function": {"takes": 1, "gives": [False, True]}}
WORDS = {"function": {"takes": 1, "gives": ["even", "odd"]}}
ORDER = {"function": {"takes": 2, "compares": True}}
NOTES = {"file": ["notes.txt", "é\n"]}
CLASSES = """
record Line(String item, int unitPrice) {}
record Box<T>(T held) {}
static class Complex { double im, re; Complex(int unrelated) {} }
enum Level { LOW, VERY_HIGH }
private interface Namer<T, R> { R name(T x); default String twice(T x) { return "" + name(x) + name(x); } }
"""
MISFIT = object()

# A method's parameters, what it returns, the values that it is passed, and its result.
TAKEN = [
    ("LocalDate x", "x.getDayOfYear()", [DAY], 6),
    ("LocalDate x", "x", [{"time": "2024-01-06T00:00:00Z"}], date(2024, 1, 6)),
    ("LocalDate x", "x", [INSTANT], MISFIT),
    (
        "LocalDateTime x, OffsetDateTime y",
        'x + " " + y',
        [DAY, INSTANT],
        "2024-01-06T00:00 2024-01-06T10:00Z",
    ),
    ("Instant x, Date y, Calendar z", "List.of(x, y, z)", [INSTANT] * 3, [MORNING] * 3),
    ("LocalTime x", "x.getMinute()", [{"clock": "10:30:00"}], 30),
    ("Duration x, Period y", '"" + x + y', [{"duration": -0.25}, {"duration": 86400.0}], "PT-0.25SP1D"),
    ("Period x", "x", [{"duration": 60}], MISFIT),
    ("BigDecimal x, double y", 'x + " " + y', [{"decimal": "1.10"}] * 2, "1.10 1.1"),
    ("byte[] x, List<Integer> y", 'x[1] + " " + y', [{"bytes": "00ff"}] * 2, "-1 [0, 255]"),
    ("OptionalInt x, OptionalDouble y", "x.orElse(7) + y.orElse(7)", [None, 1], 8.0),
    (
        "Number x, Object y",
        "x.getClass().getSimpleName() + (y instanceof Set)",
        [1, {"set": []}],
        "Integertrue",
    ),
    ("Map.Entry<String, Long> x", "x.getValue() + 1", [{"tuple": ["a", 1]}], 2),
    ("Line x", "x.toString()", [{"dict": [["unit_price", 2], ["item", "a"]]}], "Line[item=a, unitPrice=2]"),
    ("Line x", "x", [{"dict": [["colour", 2], ["item", "a"], ["unitPrice", 2]]}], MISFIT),
    ("Box<Long> x", "x.held() + 1", [[1]], 2),
    ("Complex x", "x.re - x.im", [{"complex": [5.0, 2.0]}], 3.0),
    ("EnumSet<Level> x, DayOfWeek y", '"" + x + y', [["very_high"], "monday"], "[VERY_HIGH]MONDAY"),
    ("Level x", "x", ["middling"], MISFIT),
    ("ConcurrentMap<String, Stack<Long>> x", 'x.get("a").pop()', [{"dict": [["a", [1, 2]]]}], 2),
    ("Iterator<Long> x, IntStream y", "x.next() + y.sum()", [[1], [2, 3]], 6),
    ("Future<String> x", "x.get()", ["a"], "a"),
    ("int x, String... y", "y.length", [1], 0),
    ("String... x", "x", ["ab"], ["ab"]),
    ("String... x", "x", [["a", "b"]], ["a", "b"]),
    ("int[]... x", "x", [[1, 2]], [[1, 2]]),
    ("Predicate<String> x", 'List.of(x.test("a"), x.negate().test("a"))', [ODD], [True, False]),
    ("UnaryOperator<String> x", 'x.andThen(String::length).apply("b")', [WORDS], 4),
    ("Namer<int[], String> x", "x.twice(new int[] {1, -2})", [WORDS], "oddodd"),
    ("Function<Long, Long> x", "x.apply(1L) + 1", [{"function": {"takes": 1, "gives": [1]}}], 2),
    ("Comparator<Integer> x", "Stream.of(2, 1001, -3).sorted(x.reversed())", [ORDER], [-3, 2, 1001]),
    ("IntSupplier x", "x.getAsInt()", [WORDS], MISFIT),
    ("String x", "x", [ODD], MISFIT),
    ("Path x", "Files.readString(x)", [NOTES], "é\n"),
    ("File x", "x.exists()", [{"file": ["notes.txt", None]}], False),
]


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


def run_scripts(code, *scripts):
    """The outcomes of each script's calls, which are given as a name and the arguments."""
    tests = [
        Test(
            script={
                "script": [
                    {"member": name, "role": "function", "args": args, "shows": True} for name, *args in calls
                ],
                "objects": [],
            }
        )
        for calls in scripts
    ]
    with RUNNER("auto").build([Subject(IMPORTS + code, LIBRARY)]) as build:
        assert not any(build.diagnostics)
        return [each.calls for each in build.run([0], tests, 10)[0]]


@pytest.fixture(scope="module")
def taken():
    code = "".join(
        f"static Object f{n}({parameters}) throws Exception {{ return {result}; }}\n"
        for n, (parameters, result, *_) in enumerate(TAKEN)
    )
    return run_scripts(CLASSES + code, [(f"f{n}", *each[2]) for n, each in enumerate(TAKEN)])[0]


@pytest.mark.parametrize("row", range(len(TAKEN)), ids=[each[0] for each in TAKEN])
def test_a_value_takes_the_parameters_type(taken, row):
    outcome, expected = taken[row], TAKEN[row][-1]
    if expected is MISFIT:
        assert (outcome.failure, "does not fit" in outcome.message) == ("arguments", True)
    else:
        assert (outcome.message, outcome.returned) == ("", expected)


def test_arguments_show_afterwards_as_they_were_passed():
    code = """static void f(String name, Iterator<Long> items, BiConsumer<List<Long>, String> each,
            int... rest) throws IOException {
        List<Long> seen = new ArrayList<>();
        items.forEachRemaining(item -> { seen.add(item); each.accept(seen, name); });
        Files.writeString(Path.of(name), "x", StandardOpenOption.APPEND);
    }
    static void g(List<Path> paths) throws IOException { Files.delete(paths.get(0)); }"""
    each = {"function": {"takes": 1, "gives": [None]}}
    [[first, second]] = run_scripts(code, [("f", NOTES, [1, 2], each, 3, 4), ("g", [NOTES])])
    assert first.args == [File("é\nx"), [1, 2], Called([[[1]], [[1, 2]]]), 3, 4]
    assert second.args == [[File(None)]]


def test_a_function_weighs_its_arguments():
    pick = random.Random(1)
    cases = [
        (pick.randint(-(2**63), 2**63 - 1), pick.uniform(-5e3, 5e3), "".join(pick.choices("aé😀", k=n % 4)))
        for n in range(30)
    ]
    code = """static int f(ToIntFunction<Object> weigh, long n, double x, String text) {
        return weigh.applyAsInt(List.of(n, x, text, true, BigDecimal.valueOf(x), Map.of(1, 1), Double.NaN));
    }"""
    weigh = {"function": {"takes": 1, "gives": [*range(97)]}}
    [outcomes] = run_scripts(code, [("f", weigh, *each) for each in cases])
    weights = [abs(n) % 1000 + 2 * (abs(int(x)) % 1000) + sum(map(ord, text)) + 1 for n, x, text in cases]
    assert [each.returned for each in outcomes] == [each % 97 for each in weights]


def test_a_file_that_is_missing_on_purpose_is_no_lack_of_the_surroundings():
    code = "static Object f(String name, String end) throws Exception { return new FileReader(name + end); }"
    missing = {"file": ["notes.txt", None]}
    [outcomes] = run_scripts(code, [("f", missing, ""), ("f", missing, ".old")])
    assert [each.failure for each in outcomes] == ["exception", "surroundings"]


def test_a_tests_file_replaces_the_link_to_a_users_file(tmp_path):
    code = IMPORTS + "String f(Path x) throws Exception { return Files.readString(x); }"
    (tmp_path / "A.java").write_text(code)
    (tmp_path / "notes.txt").write_text("mine")
    call = {"member": "f", "role": "function", "args": [NOTES], "shows": True}
    with RUNNER("off").build([Subject(code, LIBRARY, str(tmp_path / "A.java"))]) as build:
        [[outcome]] = build.run([0], [Test(script={"script": [call], "objects": []})], 10)
    assert (outcome.calls[0].returned, (tmp_path / "notes.txt").read_text()) == ("é\n", "mine")


def test_a_failure_in_a_future_or_a_stream_is_the_calls():
    code = """static int refuse(int n) { throw new IllegalStateException("no " + n); }
    static Object f() { return CompletableFuture.supplyAsync(() -> refuse(1)).thenApply(n -> n); }
    static Object g() { return IntStream.of(2).map(n -> refuse(n)); }"""
    [outcomes] = run_scripts(code, [("f",), ("g",)])
    assert [(each.message, each.line) for each in outcomes] == [
        (f"IllegalStateException: no {n}", 1) for n in (1, 2)
    ]


def test_the_overload_that_suits_a_value_is_called():
    suited = {
        "int": 1,
        "long": 2**40,
        "double": 2.0,
        "BigDecimal": {"decimal": "2"},
        "String": "a",
        "char": {"char": "a"},
        "String[]": ["a"],
        "List<Long>": [1],
        "Set<Long>": {"set": [1]},
        "LocalDate": DAY,
        "Instant": INSTANT,
        "Predicate<Long>": ODD,
        "Function<Long, String>": WORDS,
        "Comparator<Long>": ORDER,
        "Object": True,
    }
    code = "".join(f'static String f({kind} x) {{ return "{kind}"; }}' for kind in suited)
    [outcomes] = run_scripts(code, [("f", each) for each in suited.values()])
    assert [each.returned for each in outcomes] == [*suited]


def test_an_object_that_is_an_iterator_can_be_made_and_called():
    code = """class Count implements Iterator<Integer> {
        int n;
        public boolean hasNext() { return true; }
        public Integer next() { return ++n; }
    }"""
    made = {"member": "Count.<constructor>", "role": "new", "args": [], "shows": False}
    asked = {"member": "Count.next", "role": "method", "on": {"earlier": 0}, "args": [], "shows": True}
    with RUNNER("auto").build([Subject(code, LIBRARY)]) as build:
        [[outcome]] = build.run([0], [Test(script={"script": [made, asked, asked], "objects": []})], 10)
    assert [each.returned for each in outcome.calls] == [None, 1, 2]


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


def test_a_call_that_spreads_passes_a_list_as_one_of_the_variadic_arguments():
    whole = {"member": "f", "role": "function", "args": [[]], "shows": True}
    test = Test(script={"script": [whole, whole | {"spreads": True}], "objects": []})
    with RUNNER("auto").build(
        [Subject("static int f(int[]... rows) { return rows.length; }", LIBRARY)]
    ) as build:
        [[outcome]] = build.run([0], [test], 10)
    assert [(each.returned, each.args) for each in outcome.calls] == [(0, [[]]), (1, [[]])]
