"""The everyday values that C++ takes, gives and traces."""

from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal

import pytest

from ruler.languages.cpp.interface import read_definitions
from ruler.languages.cpp.runner import RUNNER
from ruler.running.contract import LIBRARY, Subject, Test
from ruler.values.everyday import Called, File
from ruler.values.model import Unknown
from ruler.values.wire import encode

CODE = """
using namespace std::chrono;
using Cell = variant<monostate, bool, int, double, string, vector<int>>;
struct Circle { int radius; };
struct Square { int side_length; };
struct Item { string name; Item(string name) : name(name) {} };
struct Options { function<int(int)> scale; optional<Circle> shape; };
struct Json : variant<nullptr_t, double, vector<Json>> { using variant::variant; };
typedef int (*Step)(int);

sys_days later(year_month_day day, days more) { return sys_days(day) + more; }
year_month_day next_month(year_month_day day) { return day + months(1); }
auto before(system_clock::time_point at, milliseconds span) { return at - span; }
hh_mm_ss<seconds> reading(minutes span) { return hh_mm_ss<seconds>(span); }
duration<double> half(hh_mm_ss<seconds> at) { return at.to_duration() / 2.0; }
tm tomorrow(tm at) { return at.tm_mday++, at; }
int day_of_week(const tm &at) { return at.tm_wday; }
auto beyond() { return tuple(sys_seconds::max(), seconds::max(), steady_clock::now()); }
auto present() { time_t at = time(nullptr); return tuple(system_clock::now(), *localtime(&at)); }
bool passes() { auto start = steady_clock::now(); while (steady_clock::now() == start); return true; }
auto seeded() {
  srand(time(nullptr));
  return pair(rand(), unsigned(system_clock::now().time_since_epoch().count()));
}
complex<double> squared(complex<double> z) { return z * z; }
vector<byte> octets(vector<byte> all) { return all; }
size_t length(const string &text) { return text.size(); }
pair<size_t, u16string> wide(wstring points, u16string units) { return {points.size(), units}; }
int sum(initializer_list<int> all, span<const int> more) { return *all.begin() + more.back(); }
shared_ptr<int> owned(unique_ptr<int> held) { return held ? make_shared<int>(*held + 1) : nullptr; }

pair<int, Cell> held(Cell cell) { return {cell.index(), cell}; }
Json nested(Json tree) { return tree; }
int shape(variant<Circle, Square> one) { return one.index(); }
string named(map<int, Item> items, optional<Item> more) { return items.at(1).name + more->name; }
any echo(any value) { return value; }
double price(map<string, any> line) {
  return any_cast<double>(line["price"]) * any_cast<const vector<string> &>(line["tags"]).size();
}
any boxed() { return Circle{any_cast<Circle>(any(Circle{2})).radius}; }

string kind(bool) { return "bool"; }
string kind(char) { return "char"; }
string kind(int) { return "int"; }
string kind(long long) { return "long"; }
string kind(float) { return "float"; }
string kind(double) { return "double"; }
string kind(const string &) { return "string"; }
string kind(vector<int>) { return "ints"; }
string kind(vector<double>) { return "doubles"; }
string kind(set<int>) { return "set"; }
string kind(Circle) { return "circle"; }
string kind(Square one) { return "square " + to_string(one.side_length); }
string kind(vector<Item> items, int) { return "int " + items[0].name; }
string kind(vector<Item> items, double) { return "double " + items[0].name; }

string closest(any) { return "any"; }
string closest(optional<long>) { return "optional"; }
string closest(variant<int, string>) { return "variant"; }
string closest(long) { return "long"; }

int counted(vector<string> all, const function<bool(const string &)> &test) {
  return count_if(all.begin(), all.end(), test);
}
vector<int> ordered(vector<int> all, function<bool(int, int)> less) {
  return sort(all.begin(), all.end(), less), all;
}
int pointed(int (*first)(int), Step second, int n = 1) { return first(n) * 10 + second(n); }
int scaled(Options options) { return options.scale(options.shape->radius); }
template <class F> int applied(F f, double x) { return f(x, x); }
template <class... A> int added(A... all) { return (all + ...); }
template <size_t N> double mean(const array<double, N> &all) { return (all[0] + all[N - 1]) / N; }
template <class T> int sized(const T &all) { return all.size(); }
int doubled(auto n) { return 2 * n; }

future<int> awaited(int n) { return async([n] { return n ? n : throw domain_error("none"); }); }
auto squares(int n) { return views::iota(0, n) | views::transform([](int k) { return k * k; }); }
string first_word(const string &path) {
  ifstream file(path);
  string word;
  return file >> word ? word : throw runtime_error("unreadable");
}
filesystem::path appended(filesystem::path path) { return ofstream(path, ios::app) << "more", path; }
"""
DAY, MORNING = date(2024, 1, 6), datetime(2024, 1, 6, 10, tzinfo=UTC)
NOW = datetime(2024, 3, 15, 12, tzinfo=UTC)
OBJECTS = [["Square", "", [["side_length", 4]]], ["Item", "", [["name", "a name too long to be inline"]]]]


class Wire(dict):
    """A value that is already in the wire's form."""


SQUARE, ITEM = Wire(object=0), Wire(object=1)


def giving(*results, takes=1):
    return Wire(function={"takes": takes, "gives": list(results)})


# the function, its arguments, what it returns
RESULTS = [
    ("later", [DAY, timedelta(60)], date(2024, 3, 6)),
    ("next_month", [DAY], date(2024, 2, 6)),
    ("next_month", [date(2024, 1, 31)], "2024-02-31"),
    ("before", [MORNING, timedelta(seconds=0.25)], MORNING - timedelta(seconds=0.25)),
    ("before", [date(1970, 1, 1), timedelta(seconds=0.5)], datetime(1969, 12, 31, 23, 59, 59, 500_000, UTC)),
    ("reading", [timedelta(minutes=90)], time(1, 30)),
    ("half", [time(0, 1, 1)], timedelta(seconds=30.5)),
    ("tomorrow", [MORNING], MORNING + timedelta(1)),
    ("tomorrow", [date(2024, 1, 31)], "2024-01-32T00:00:00.000000Z"),
    ("day_of_week", [DAY], 6),
    ("beyond", [], [Unknown.OPAQUE] * 3),
    ("present", [], [NOW, NOW]),
    ("passes", [], True),
    ("squared", [1 + 2j], -3 + 4j),
    ("squared", [Decimal("1.5")], 2.25 + 0j),
    ("octets", [b"\0\xff"], [0, 255]),
    ("length", [b"\0\xff"], 2),
    ("wide", ["é😀", "é😀"], [2, "é😀"]),
    ("sum", [[1, 2], [3, 4]], 5),
    ("owned", [1], 2),
    ("owned", [None], None),
    *(("held", [each], [n, each]) for n, each in enumerate([None, True, 1, 2.0, "1", [1]])),
    ("nested", [[None, [1.5]]], [None, [1.5]]),
    ("shape", [SQUARE], 1),
    ("shape", [{"sideLength": 1}], 1),
    ("named", [Wire(dict=[[1, ITEM]]), Wire(object=2)], "a name too long to be inline!"),
    *(("echo", [each], each) for each in (None, True, "a", 0.5, {"a": [0.5, "b", {"c": None}]})),
    ("price", [{"price": 3, "tags": ["a", "b"]}], 6.0),
    ("boxed", [], {"radius": 2}),
    *(
        ("kind", [each], name)
        for name, each in {"bool": True, "int": 1, "long": 2**40, "double": 1.25, "string": "a"}.items()
    ),
    *(("closest", [each], name) for each, name in [(1, "long"), ("a", "variant"), (0.5, "any")]),
    ("kind", [2.0], "double"),
    ("kind", [Wire(char="a")], "char"),
    ("kind", [[1, 2]], "ints"),
    ("kind", [[1, 2.5]], "doubles"),
    ("kind", [Wire(set=[1])], "set"),
    ("kind", [SQUARE], "square 4"),
    ("kind", [[ITEM], 0.5], "double a name too long to be inline"),
    ("ordered", [[3, -2, 1001], Wire(function={"takes": 2, "compares": True})], [1001, -2, 3]),
    ("pointed", [giving(1, 2), giving(3, 4)], 24),
    ("scaled", [Wire(dict=[["scale", giving(5, 6)], ["shape", encode({"radius": 3})]])], 6),
    ("applied", [giving(7, 8, 9, takes=2), 2.5], 8),
    ("added", [1, 2, 3], 6),
    ("mean", [[1.5, 2.5]], 2.0),
    ("doubled", [4], 8),
    ("awaited", [3], 3),
    ("squares", [3], [0, 1, 4]),
    ("squares", [10**4], [*(k * k for k in range(200)), Unknown.OPAQUE]),
    ("first_word", [Wire(file=["input1.txt", "é b"])], "é"),
]
# the function, its arguments, the failure, part of its message
FAILURES = [
    ("reading", [timedelta(seconds=90)], "arguments", "is a duration, which does not fit"),
    ("next_month", [MORNING], "arguments", "is a date or time, which does not fit"),
    ("held", [[0.5]], "arguments", "does not fit"),
    ("shape", [{"width": 1}], "arguments", "is a map, which does not fit"),
    ("price", [{"price": "3"}], "arguments", "std::any"),
    ("pointed", [giving(0.5), giving(1)], "arguments", "is a function, which does not fit"),
    ("mean", [[]], "arguments", "short arrays"),
    ("sized", [[1]], "arguments", "cannot be called"),
    ("awaited", [0], "exception", "domain_error: none"),
    ("first_word", [Wire(file=["input1.txt", None])], "exception", "unreadable"),
]


@pytest.fixture(scope="module")
def call():
    names = tuple(
        dict.fromkeys(each.key for each in read_definitions(CODE).interface.members if not each.path)
    )
    with RUNNER("auto").build([Subject(CODE, LIBRARY, members=names)]) as build:
        assert not any(build.diagnostics)

        def call(name, *args, seed=0):
            step = {"member": name, "role": "function", "args": [*map(encoded, args)], "shows": True}
            script = {"script": [step], "objects": [*OBJECTS, ["Item", "", [["name", "!"]]]]}
            [[outcome]] = build.run([0], [Test(script=script, seed=seed)], 5)
            return outcome.calls[0] if outcome.calls else outcome

        yield call


def encoded(value):
    if isinstance(value, list):
        return [*map(encoded, value)]
    return value if isinstance(value, Wire) else encode(value)


@pytest.mark.parametrize(("name", "args", "returned"), RESULTS)
def test_a_value_is_taken_and_given(call, name, args, returned):
    outcome = call(name, *args)
    assert (outcome.message, repr(outcome.returned)) == ("", repr(returned))


@pytest.mark.parametrize(("name", "args", "failure", "message"), FAILURES)
def test_no_value_is_bent_to_fit(call, name, args, failure, message):
    outcome = call(name, *args)
    assert outcome.failure == failure
    assert message in outcome.message


def test_a_function_shows_the_calls_that_it_took(call):
    outcome = call("counted", ["é", "ab", "b"], giving(False, True))
    assert (outcome.returned, outcome.args[1]) == (2, Called([["é"], ["ab"], ["b"]]))


def test_a_file_shows_its_text_and_is_gone_in_the_next_run(call):
    outcomes = [call("appended", Wire(file=["input1.txt", text])) for text in ("a\n", None)]
    assert [(x.returned, x.args) for x in outcomes] == [
        ("input1.txt", [File(x)]) for x in ("a\nmore", "more")
    ]


def test_random_numbers_that_the_clock_seeds_vary_with_the_seed(call):
    first, again, other = (call("seeded", seed=seed).returned for seed in (0, 0, 1))
    assert first == again
    assert all(one != two for one, two in zip(first, other, strict=True))


@pytest.mark.parametrize("tracer", ["probes", "debugger"])
def test_a_trace_shows_them(tracer):
    code = """int f() {
        variant<monostate, int, string> cell = "a", empty;
        chrono::minutes span(90);
        auto at = chrono::system_clock::now();
        tm day = {.tm_mday = 37, .tm_mon = 11, .tm_year = 123};
        complex<double> z(1, 2);
        smatch found;
        function<int()> one = [] { return 1; };
        return 1;
    }"""
    *steps, outcome = RUNNER("auto").trace(Subject(code, "f"), Test([]), tracer)
    shown = {name: value for step in steps for name, value in step.changed.items()}
    assert shown.pop("one", Unknown.OPAQUE) is shown.pop("found") is Unknown.OPAQUE
    day = datetime(2024, 1, 6, tzinfo=UTC)
    assert shown == {
        "cell": "a",
        "empty": None,
        "span": timedelta(minutes=90),
        "at": NOW,
        "day": day,
        "z": 1 + 2j,
    }
    assert outcome.returned == 1


def test_tasks_give_their_steps_one_after_the_other():
    code = """int count_to(int n) {
        int count = 0;
        while (count < n) count++;
        return count;
    }
    int f(int n) {
        auto first = async(launch::async, count_to, n), second = async(launch::async, count_to, n);
        thread([] {}).join();
        return first.get() + second.get();
    }"""
    *steps, outcome = RUNNER("auto").trace(Subject(code, "f"), Test([500]), "probes")
    assert [each.changed["count"] for each in steps if "count" in each.changed] == [*range(501)] * 2
    assert outcome.returned == 1000


@pytest.mark.parametrize(
    ("parameter", "expected"),
    [
        ("const std::chrono::system_clock::time_point &x", "time"),
        ("std::chrono::duration<double, std::milli> x", "duration"),
        ("const std::filesystem::path &x", "path"),
        ("std::initializer_list<std::byte> x", "list(int)"),
        ("std::variant<std::monostate, std::string> x", "string"),
        ("const std::function<bool(const std::string &name, int)> &x", "function(string, int, bool)"),
        ("std::vector<std::function<void(void)>> x", "list(function())"),
        ("double (*x)(const char *)", "function(string, float)"),
        ("Json x", "int"),
        ("Step x", "function(int, int)"),
        ("F &&x", "function(any, any, any)"),
        ("std::array<double, N> x", "tuple(float, float, float)"),
        ("A... x", "list(any)"),
    ],
)
def test_the_interface_knows_their_types(parameter, expected):
    def spelt(kind):
        is_function = kind.name == "function"
        inner = [*kind.parts, *filter(None, [kind.item])] if is_function else kind.inner
        return f"{kind.name}({', '.join(map(spelt, inner))})" if inner or is_function else kind.name

    body = "x(1, 2);" * parameter.startswith("F")
    code = f"""typedef int (*Step)(int);
        struct Json : std::variant<int, std::vector<Json>> {{ using variant::variant; }};
        template <class F, size_t N, class... A> void f({parameter}) {{ {body} }}"""
    interface = read_definitions(code).interface
    [[slot]] = (each.parameters for each in interface.members)
    assert (slot.name, spelt(interface.type_of(slot))) == ("x", expected)
