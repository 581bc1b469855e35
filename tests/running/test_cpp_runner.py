"""Building and calling C++, with the real compiler."""

import math
import subprocess

import pytest

from ruler.languages.cpp import prebuilding, toolchain
from ruler.languages.cpp.compiler import Mode
from ruler.languages.cpp.runner import RUNNER
from ruler.running.contract import Subject, Test
from ruler.values.model import Char, Unordered

# code, arguments, what it returns
CALLS = {
    "wide": ("__int128 f(long long a) { return (__int128) a * a * -1; }", [2**62], -(2**124)),
    "unsigned": ("unsigned long long f(unsigned a) { return a - 1ULL; }", [0], 2**64 - 1),
    "long double": ("long double f(float a, double b) { return a * b; }", [0.5, math.inf], math.inf),
    "text": ('string f(const string &s, char c) { return s + c + "\\"\\n"; }', ["é😀", "x"], 'é😀x"\n'),
    "c string": ("const char *f(char *s) { return s + strlen(s) - 2; }", ["abc"], "bc"),
    "spare cell": ("int f(int a[], int n) { return a[n]; }", [[5, 6], 2], 0),
    "rows": ("int f(int a[][3], int **b) { return a[1][0] + b[1][1]; }", [[[1], [2]], [[], [3, 4]]], 6),
    "private rows": ("class S { static int f(int a[][3]) { return a[1][0]; } };", [[[1], [2]]], 2),
    "default": ("int f(int a, int b = 2); int f(int a, int b) { return a * b; }", [4], 8),
    "namespace": ("namespace shop { int f(int a) { return -a; } }", [4], -4),
    "strings": ("string f(string words[]) { return words[1]; }", [["a", "b"]], "b"),
    "nested": ("auto f(map<string, vector<int>> m) { return m; }", [{"a": [1]}], {"a": [1]}),
    "tuple": ("auto f(pair<int, list<bool>> p) { return tuple(p.second, 1); }", [[1, [True]]], [[True], 1]),
    "narrowing": ("int f(int a, int b) { return a + b; }", [2**32 + 1, 2.9], 3),
    "stack pattern": ("int f() { int a[2]; return a[1]; }", [], -0x01010102),
    "below the stack": ("int f(int n) { int a[n]; return a[-99]; }", [1], -0x01010102),
    "heap pattern": ("int f() { return (new int[9])[5]; }", [], 0x5A5A5A5A),
    "deep": ("int f(int n) { return n ? 1 + f(n - 1) : 0; }", [500_000], 500_000),
    "macro": ("#include <math.h>\n#define int long long\nint f() { return sizeof(int); }", [], 8),
    "after a macro": ("int f() { return sizeof(int); }", [], 4),
    "static method": ("struct Solution { static int f(int a) { return -a; } };", [4], -4),
    "overloads": ("int f(int a, int b = 1) { return b; } int f(string s) { return 7; }", ["no"], 7),
    "template": ("template <class T> T f(vector<T> a) { return a[1]; }", [[1, 2]], 2),
    "special function": ("int f(int n) { return lround(hermite(n, 2.0)); }", [2], 14),
    "wide string": ('int f() { return (L"ab"s + L"c").size() + u"d"s.size(); }', [], 4),
    "own max": ("int max(int, int, int) { return 0; } int f() { return max(1, 2); }", [], 2),
}
# code, arguments, the failure, part of its message
FAILURES = {
    "wild": ("int f() { return *(int *) 8; }", [], "crash", "Segmentation"),
    "throw": ("int f() { return vector<int>().at(1); }", [], "exception", "std::out_of_range"),
    "assert": ("void f() { assert(1 > 2); }", [], "crash", "1 > 2"),
    "count": ("int f(int a) { return a; }", [1, 2], "arguments", "takes 1 argument, but the test has 2"),
    "fraction": ("template <class T> T f(T a) { return a; }", [0.5], "arguments", "only on whole numbers"),
    "misfit": ("void f(vector<int>) {}", [[[1]]], "arguments", "does not fit std::vector<int>"),
    "no object": ("struct S { S(int) {} void f() {} };", [], "arguments", "no default constructor"),
    "unsupported": ("struct Tree {}; void f(Tree *) {}", [[1]], "arguments", "does not fit Tree*"),
}
OTHERS = {
    "procedure": 'void f(int a[], vector<int> &v, vector<int> w) { a[0]++; v = w; w = {}; printf("hi"); }',
    "kinds": "pair<char, set<int>> f(set<int> s) { return {'a', s}; }",
}
CODES = {name: row[0] for name, row in (CALLS | FAILURES).items()} | OTHERS


@pytest.fixture(scope="module")
def run():
    with RUNNER("auto").build([Subject(code, "f") for code in CODES.values()]) as build:
        assert not any(build.diagnostics)

        def run(name, *tests, seconds=2):
            return build.run([list(CODES).index(name)], [Test(args) for args in tests], seconds)[0]

        yield run


@pytest.fixture
def compiles(monkeypatch):
    """The name of each program that is compiled."""
    names, compile_program = [], toolchain.compile_program

    def counting(box, source, program, mode):
        names.append(program)
        return compile_program(box, source, program, mode)

    monkeypatch.setattr(toolchain, "compile_program", counting)
    return names


@pytest.mark.parametrize("name", CALLS)
def test_calls(run, name):
    _, args, returned = CALLS[name]
    [outcome] = run(name, args)
    assert (outcome.failure, outcome.returned) == (None, returned)


@pytest.mark.parametrize("name", FAILURES)
def test_failures(run, name):
    _, args, failure, message = FAILURES[name]
    [outcome] = run(name, args, seconds=0.2)
    assert outcome.failure == failure
    assert message in outcome.message


def test_a_procedure_changes_what_it_does_not_copy(run):
    [outcome] = run("procedure", [[1, 2], [], [3]])
    assert (outcome.returned, outcome.args, outcome.stdout) == (None, [[2, 2], [3], [3]], "hi")


def test_values_keep_their_kind(run):
    assert list(map(type, run("kinds", [[2, 1]])[0].returned)) == [Char, Unordered]


def test_errors_cost_the_other_variants_one_more_compile(compiles):
    bad_template = "int f() {{\n  list<int> l;\n  sort(l.begin(), l.end());\n  return {};\n}}"
    codes = [
        'int f() {\n  puts("é"); return missing;\n}',
        "int f() {\n  if (1) {\n  return 1;\n}",
        bad_template.format(1),
        bad_template.format(2),
        "int g() { return 1; }",
        "int f() { return 1; }",
        "long f() { return 2; }",
    ]
    with RUNNER("auto").build([Subject(code, "f") for code in codes]) as build:
        assert [errors[0].line for errors in build.diagnostics[:5]] == [2, 1, 3, 3, 0]
        assert build.diagnostics[0][0].column == 21
        assert build.diagnostics[4][0].message == "'f' is not defined"
        assert [row[0].returned for row in build.run([5, 6], [Test([])], 1)] == [1, 2]
    assert len(compiles) == 2


def test_an_error_in_a_template_is_not_blamed_on_a_variant_that_declares_otherwise():
    code = """#include <queue>
#include <vector>
struct Job { bool operator<(const Job&) const { return false; } };
int size_of(std::vector<int>& jobs);
int f() {
    std::priority_queue<Job> jobs;
    jobs.push(Job());
    return jobs.size();
}
"""
    faulty = code.replace("<Job>", "<Job, std::vector<Job>, std::greater<Job>>")
    with RUNNER("auto").build([Subject(faulty, "f"), Subject(code, "f")]) as build:
        assert [bool(each) for each in build.diagnostics] == [True, False]


def test_a_variant_that_does_not_link_or_start_spoils_no_other():
    codes = ["\nint g();\nint f() { return g(); }", "int x = *(int *) 8; int f() { return x; }"]
    with RUNNER("auto").build([Subject(code, "f") for code in [*codes, "int f() { return 3; }"]]) as build:
        assert [(error.line, error.column) for error in build.diagnostics[0]] == [(2, 5)]
        [crashed], [fine] = build.run([1, 2], [Test([])], 1)
        assert (crashed.failure, fine.returned) == ("crash", 3)


def test_whole_programs():
    codes = [
        "int main() { ios::sync_with_stdio(false); int a, b; cin >> a >> b; cout << a + b; }",
        'int main(int, char **) { int a; scanf("%d", &a); printf("%d", a); return a - 2; }',
    ]
    with RUNNER("auto").build([Subject(code, None) for code in codes]) as build:
        sums, echoes = build.run([0, 1], [Test(stdin="2 3"), Test(stdin="5\n6\n")], 1)
    assert [outcome.stdout for outcome in sums] == ["5", "11"]
    assert [(outcome.stdout, outcome.message) for outcome in echoes] == [("2", ""), ("", "exit status 3")]


@pytest.mark.parametrize(
    ("code", "entry"),
    [
        ("#include <cstdio>\nint count = 4;\nint f(int a) { return count + a; }", "f"),
        ("int gcd(int a) { return a + gcd(8, 4L); }", "gcd"),
        ("int round(int a) { mt19937 chance(1); return a + 4; }", "round"),
    ],
)
def test_names_that_the_library_has_too(code, entry):
    with RUNNER("auto").build([Subject(code, entry)]) as build:
        assert build.run([0], [Test([1])], 1)[0][0].returned == 5


def test_a_checked_build_crashes_on_what_passes_by_luck():
    codes = [
        "int f(int a[]) { return a[2]; }",
        "int f(vector<int> a) { a.reserve(9); return a[2]; }",
        "int f(int a[]) { int t[2][2] = {}; return t[0][a[1]]; }",
        "int f(int a[]) { if (!a[0]) return 1; }",
        "int f(int a[]) { int *leaked = new int[2]; return a[1]; }",
    ]
    for checked, failures in [(False, [None] * 5), (True, ["crash"] * 4 + [None])]:
        with RUNNER("auto").build([Subject(code, "f") for code in codes], checked) as build:
            assert [row[0].failure for row in build.run(range(5), [Test([[1, 2]])], 1)] == failures


STATEFUL = [
    "int calls; int f() { return ++calls; }",
    "int f() { static int calls; return ++calls; }",
    "thread_local int calls; int f() { return ++calls; }",
    "vector<int> calls(1); int f() { return ++calls[0]; }",
    "int *const calls = new int(); int f() { return ++*calls; }",
    "template <class> struct S { static inline vector<int> n{0}; }; int f() { return ++S<int>::n[0]; }",
    "int calls[1 << 20]; int f() { return ++calls[999999]; }",
    "int f() { static vector<int> calls(1); return ++calls[0]; }",
    "int f() { return rand(); }",
    "int f() { return cout.precision(2); }",
    'int f() { printf("a"); cout << 11 << hex; return 0; }',
    "int f() { return cin.get() + cin.eof(); }",
]


@pytest.mark.parametrize("checked", [False, True])
def test_no_state_passes_from_one_run_to_the_next(checked):
    with RUNNER("auto").build([Subject(code, "f") for code in STATEFUL], checked) as build:
        table = build.run(range(len(STATEFUL)), [Test([])] * 3, 1)
    for code, [first, *later] in zip(STATEFUL, table, strict=True):
        assert not first.failure, code
        assert [(each.returned, each.stdout) for each in later] == [(first.returned, first.stdout)] * 2, code


def test_a_call_that_spoils_the_heap_still_gives_its_result():
    code = "int f() { int *cells = new int[4]; for (int i = -2; i < 40; i++) cells[i] = -1; return 7; }"
    with RUNNER("auto").build([Subject(code, "f")]) as build:
        assert build.run([0], [Test([])], 1)[0][0].returned == 7


def test_addresses_are_the_same_on_every_run():
    if subprocess.run(["setarch", "-R", "true"], capture_output=True).returncode:
        pytest.skip("this system does not let a process fix its addresses")
    code = "vector<long> f() { int local; return {(long) &local, (long) new int, (long) &f}; }"
    seen = []
    for _ in range(2):
        with RUNNER("auto").build([Subject(code, "f")]) as build:
            seen.append(build.run([0], [Test([])], 1)[0][0].returned)
    assert seen[0] == seen[1] and len(seen[0]) == 3


def test_a_module_has_the_c_library_that_a_program_has():
    """The oldest `realpath` takes no null buffer. The C library has a function called `syslog`."""
    code = 'int syslog[3] = {1, 2}; int f() { return (realpath("/", nullptr) != nullptr) + syslog[1]++; }'
    with RUNNER("auto").build([Subject(code, "f")]) as build:
        assert build.run([0], [Test([])], 1)[0][0].returned == 3


def test_a_damaged_cache_is_rebuilt(tmp_path, monkeypatch):
    def build_note(box, _mode):
        return [box.write("note", "whole").name]

    monkeypatch.setenv("RULER_CACHE", str(tmp_path))
    note = prebuilding._prebuilt(build_note, (), Mode("auto")) / "note"
    note.write_text("torn")
    assert (prebuilding._prebuilt(build_note, (), Mode("auto")) / "note").read_text() == "whole"
