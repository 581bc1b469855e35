"""Objects and arguments are made the way that each side offers."""

import pytest

from ruler import api
from ruler.alignment.pairs import read_side
from ruler.calling.usage import Usage
from ruler.languages import language_named
from ruler.syntax.parsing import read_program

METER = """
    class Meter:
        def __init__(self):
            self.total = 0

        def add(self, amount: int) -> int:
            self.total += amount
            return self.total
    """
BUILT_METER = """
    public class Meter {
      private int total;
      private Meter(Builder builder) { total = builder.start; }
      public static Builder builder() { return new Builder(); }
      public int add(int amount) { total += amount; return total; }
      public static class Builder {
        private int start = 0;
        public Meter build() { return new Meter(this); }
      }
    }
    """
MADE_METER = """
    public class Meter {
      private int total = 0;
      private Meter() { }
      public static Meter create() { return new Meter(); }
      public int add(int amount) { total += amount; return total; }
    }
    """
GENERIC_METER = """
    template <typename T = long long> class Meter {
      T total = 0;
     public:
      T add(T amount) { total += amount; return total; }
    };
    """


def statuses(result):
    return {each.source: each.status for each in result.parts}


@pytest.mark.parametrize(
    ("name", "target"), [("Meter.java", BUILT_METER), ("Meter.java", MADE_METER), ("m.hpp", GENERIC_METER)]
)
def test_a_class_without_a_plain_constructor_is_checked(write, name, target):
    write({"meter.py": METER, name: target})
    assert statuses(api.locate("meter.py", name))["Meter.add"] == "agrees"
    write({name: target.replace("total += amount", "total -= amount")})
    assert statuses(api.locate("meter.py", name, effort=0))["Meter.add"] == "diverges"


DIGITS = {
    "digits.py": """
        class Digits:
            def __init__(self, number: int):
                self.left = abs(number)

            def take(self) -> int:
                digit = self.left % 10
                self.left //= 10
                return digit

        def pair_sum(digits: Digits) -> int:
            return digits.take() + digits.take()
        """,
    "java/Digits.java": "public interface Digits { int take(); }",
    "java/NumberDigits.java": """
        public class NumberDigits implements Comparable<String>, Digits {
          private int left;
          public NumberDigits(int number) { left = Math.abs(number); }
          public int take() { int digit = left % 10; left /= 10; return digit; }
          public int compareTo(String other) { throw new UnsupportedOperationException(other); }
        }
        """,
    "java/Sums.java": """
        public class Sums {
          public static int pairSum(Digits digits) { return digits.take() + digits.take(); }
        }
        """,
}


@pytest.mark.parametrize("sides", [("digits.py", "java"), ("java", "digits.py")])
def test_a_class_stands_for_an_interface_and_the_class_that_implements_it(write, sides):
    write(DIGITS)
    assert list(statuses(api.locate(*sides)).values()) == ["agrees"] * 3


def test_a_list_goes_to_the_overload_for_lists(write):
    write(
        {
            "Row.java": """
                public class Row {
                  private final int size;
                  public Row(Row other) { size = other.size(); }
                  public Row(int[] cells) { size = cells.length; }
                  public int size() { return size; }
                }
                """,
            "row.hpp": """
                #include <vector>
                class Row {
                  int count;
                 public:
                  explicit Row(const Row *other) : count(other->size()) {}
                  explicit Row(const std::vector<int> &cells) : count(cells.size()) {}
                  int size() const { return count; }
                };
                """,
        }
    )
    assert statuses(api.locate("Row.java", "row.hpp"))["Row.size"] == "agrees"


ROUTE = {
    "route.js": """
        function step(from, to) { return Math.abs(from.x - to.x) + Math.abs(from.y - to.y); }
        function length(stops) {
          let total = 0;
          for (let i = 1; i < stops.length; i++) total += step(stops[i - 1], stops[i]);
          return total;
        }
        module.exports = { length };
        """,
    "route.py": """
        def step(start, end):
            return abs(start["x"] - end["x"]) + abs(start["y"] - end["y"])

        def length(stops):
            total = 0
            for i in range(1, len(stops)):
                total += step(stops[i - 1], stops[i])
            return total
        """,
}


@pytest.mark.parametrize("sides", [("route.js", "route.py"), ("route.py", "route.js")])
def test_records_are_made_for_parameters_that_neither_side_types(write, sides):
    write(ROUTE)
    assert statuses(api.locate(*sides)) == {"step": "agrees", "length": "agrees"}
    write({"route.py": ROUTE["route.py"].replace('- end["y"]', '- end["x"]')})
    assert statuses(api.locate(*sides))["step"] == "diverges"


def test_a_number_is_not_passed_where_javascript_only_puts_up_with_it(write):
    write(
        {
            "a.js": "function isShort(items) { return !(items.length > 2); }",
            "a.py": "def is_short(items):\n    return not len(items) > 2\n",
        }
    )
    assert api.locate("a.js", "a.py").status == "agrees"


@pytest.mark.parametrize(
    ("exporting", "public"),
    [
        ("", {"half", "twice", "both"}),
        ("module.exports = { both };", {"both"}),
        ("exports.other = twice;\nhalf(4);", {"twice"}),
        ("export { half as part };", {"half"}),
        ("export const four = () => { return 4; };", {"four"}),
    ],
)
def test_a_javascript_module_offers_what_it_exports(write, exporting, public):
    functions = """
        function half(n) { return n / 2; }
        const twice = (n) => { return 2 * n; };
        function both(n) { return [n].map(twice).map(half); }
        """
    write({"a.js": functions + exporting, "a.py": "x = 1\n"})
    members = read_side(api.read_pair("a.js", "a.py").case.source).interface.members
    assert {each.name for each in members if each.is_public} == public


TICKETS = {
    "tickets.py": """
        def seat_of(ticket):
            if not ticket.startswith("ROW-") or ticket.count("/") != 1 or not ticket.endswith("!"):
                raise ValueError("no ticket")
            return len(ticket.split("/")[1]) - 1

        def ticket_for(row: int, seat: int):
            return "ROW-" + str(row) + "/" + str(seat) + "!"
        """,
    "tickets.js": """
        function seatOf(ticket) {
          if (!ticket.startsWith("ROW-") || ticket.split("/").length !== 2 || !ticket.endsWith("!")) {
            throw new Error("no ticket");
          }
          return ticket.split("/")[0].length - 1;
        }
        function ticketFor(row, seat) { return "ROW-" + row + "/" + seat + "!"; }
        """,
}


def test_a_parser_gets_the_texts_that_another_function_wrote(write):
    write(TICKETS)
    result = api.locate("tickets.py", "tickets.js")
    assert (statuses(result), result.suspects[0]) == ({"seat_of": "diverges", "ticket_for": "agrees"}, 5)


def test_a_field_called_length_makes_no_record_of_a_text(write):
    source = "class Bar:\n    def __init__(self, length):\n        self.length = length\n\n"
    source += "def bar_for(text):\n    return Bar(len(text.strip()))\n\ndef one():\n    return 1\n"
    target = "class Bar { constructor(length) { this.length = length; } }\nfunction one() { return 1; }\n"
    write(
        {
            "a.py": source,
            "a.js": target + "function barFor(text) { text = text.trim(); return new Bar(text.length); }",
        }
    )
    assert statuses(api.locate("a.py", "a.js"))["bar_for"] == "agrees"


def test_a_static_overload_is_called_where_the_other_side_has_a_function(write):
    source = """
        public class Word {
          private final String text;
          public Word(String text) { this.text = text; }
          public int size() { int count = text.length(); return count; }
          public static int size(String text) { return new Word(text).size(); }
          public static int one() { return 1; }
        }
        """
    write(
        {
            "Word.java": source,
            "a.py": "def size(text):\n    count = len(text)\n    return count\n\ndef one():\n    return 1\n",
        }
    )
    assert statuses(api.locate("Word.java", "a.py"))["Word.size"] == "agrees"


def test_a_package_that_is_not_installed_costs_only_the_parts_that_load_it(write):
    source = "def twice(n: int):\n    return 2 * n\n\ndef half(n: int):\n    return n / 2\n"
    target = "function twice(n) { return 2 * n; }\n"
    write(
        {"a.py": source, "a.js": target + "function half(n) { return require('no-such-package').half(n); }\n"}
    )
    twice, half = api.locate("a.py", "a.js").parts
    assert (twice.status, half.status) == ("agrees", "unchecked") and "no-such-package" in half.cause


@pytest.mark.parametrize("sides", [("a.py", "a.cpp"), ("a.cpp", "a.py")])
@pytest.mark.slow
def test_an_object_stands_for_the_parameters_that_are_named_like_its_fields(write, sides):
    source = "def cell(row, column, width=8):\n    return row * width + column\n"
    target = "struct Place { int row; int column; };\n"
    target += "int cell(const Place &place, int width) { return place.row * width + place.column; }\n"
    write({"a.py": source, "a.cpp": target})
    assert statuses(api.locate(*sides)) == {"cell": "agrees"}
    write({"a.py": source.replace("+ column", "- column")})
    assert api.locate(*sides, effort=0).status == "diverges"


def test_a_function_that_refused_every_call_is_unchecked(write):
    write({name: text.replace("= 1 or", "= -1 or").replace("== 2", "== 0") for name, text in TICKETS.items()})
    refusing, _ = api.locate("tickets.py", "tickets.js").parts
    assert (refusing.status, refusing.cause) == (
        "unchecked",
        "the source fails on every call: ValueError: no ticket",
    )


def test_uses_are_followed_past_a_long_table():
    code = f"TABLE = [{'1, ' * 20_000}]\ndef f(n):\n    return n - TABLE[0]\n"
    program = read_program(language_named("python"), code)
    assert Usage(program).type_of(program.routines[1], 0).name == "int"
