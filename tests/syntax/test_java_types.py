"""What a caller passes for Java's everyday types."""

import pytest

from ruler.languages import language_named
from ruler.syntax.interface import Slot
from ruler.syntax.parsing import read_program

PROGRAM = """
class Shop {
    interface Promotion { double apply(Shop order); default int twice() { return 2; } }
    interface Namer<R, T> { List<R> name(T x, int[] more); }
    interface Listener { void hear(String... words); }
    interface Shape { double area(); }
    interface Pair { int left(); int right(); }
    class Square implements Shape { public double area() { return 1; } }
    class Calendar {}
}
"""


def shown(found):
    if not found:
        return "-"
    if found.name == "function":
        return f"({', '.join(map(shown, found.parts))}) {found.variant or shown(found.item)}"
    inner = f"<{', '.join(map(shown, found.inner))}>" if found.inner else ""
    return f"{found.name}{inner}{'?' * found.is_optional}"


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("java.time.LocalDate", "date"),
        ("Map<LocalTime, Duration>", "map<clock, duration>"),
        ("Date[]", "list<time>"),
        ("Calendar", "object"),
        ("CompletableFuture<Optional<BigDecimal>>", "decimal?"),
        ("Stream<Map.Entry<File, OptionalInt>>", "list<tuple<path, int?>>"),
        ("DoubleStream", "list<float>"),
        ("Runnable", "() void"),
        ("Callable<Void>", "() void"),
        ("Supplier<String>", "() string"),
        ("Function<? super String, ? extends Long>", "(string) int"),
        ("BiPredicate<String, Long>", "(string, int) bool"),
        ("ToDoubleBiFunction<String, Long>", "(string, int) float"),
        ("LongToDoubleFunction", "(int) float"),
        ("IntFunction<String>", "(int) string"),
        ("Comparator<String>", "(string, string) compares"),
        ("java.util.function.UnaryOperator<Map<String, Long>>", "(map<string, int>) map<string, int>"),
        ("List<BinaryOperator<String>>", "list<(string, string) string>"),
        ("Shop.Promotion", "(object) float"),
        ("Namer<String, Map<Long, Long>>", "(map<int, int>, list<int>) list<string>"),
        ("Listener", "(list<string>) void"),
        ("Shape", "object"),
        ("Pair", "object"),
    ],
)
def test_a_type_is_read(written, expected):
    interface = read_program(language_named("java"), PROGRAM).interface
    assert shown(interface.type_of(Slot("x", written))) == expected
