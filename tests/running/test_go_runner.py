"""What is peculiar to running Go. test_conformance.py has what every language must do."""

import pytest

from ruler.languages import language_named
from ruler.languages.go.constraints import is_built
from ruler.languages.go.interface import GoInterfaceReader
from ruler.running.contract import LEAVING, LIBRARY, Subject, Test
from ruler.syntax.files import joined
from ruler.values.comparing import compare, same
from ruler.values.model import Unordered

SHAPES = """package shapes

import (
	"container/list"
	"context"
	"errors"
	"math/big"
	"os"
	"strings"
	"sync"
)

type Color int

const (
	ColorRed Color = iota
	ColorBlue
)

func (c Color) Next() Color { return (c + 1) % 2 }

type Shape interface{ Area() int }
type named struct{ name string }

func (n *named) Name() string { return n.name }

type Square struct {
	sync.Mutex
	named
	side int
}

func NewSquare(side int) (*Square, error) {
	if side < 0 {
		return nil, errors.New("negative")
	}
	return &Square{named: named{"square"}, side: side}, nil
}
func (s *Square) Area() int { return s.side * s.side }
func Twice(s Shape) int     { return 2 * s.Area() }

type Options struct{ Size int }
type Stack[T any] struct{ items []T }

func (s *Stack[T]) Push(x T) { s.items = append(s.items, x) }

func Largest[S ~[]E, E int | string](xs S) (most E) {
	for _, x := range xs {
		if x > most {
			most = x
		}
	}
	return
}
func Sum(_ context.Context, xs ...int) (sum, count int) {
	for _, x := range xs {
		sum += x
	}
	return sum, len(xs)
}
func Find(m map[string]int, key string) (int, bool) { x, ok := m[key]; return x, ok }
func Letters(s string) map[rune]bool {
	seen := map[rune]bool{}
	for _, r := range s {
		seen[r] = true
	}
	return seen
}
func Nothing() ([]int, map[int]int, *Square) { return nil, nil, nil }
func Square2(n *big.Int) *big.Int            { return n.Mul(n, n) }
func Queue(l *list.List) *list.List          { l.PushBack(1); return l }
func At(xs []int, i int) int                 { return xs[i] }
func Repeat(n int) string                    { return strings.Repeat("a", n) }
func Read() ([]byte, error)                  { return os.ReadFile("absent.txt") }
func Wait()                                  { <-make(chan int) }
func Open(options ...Options)                {}
func hidden()                                {}
"""
INTERFACE = GoInterfaceReader(SHAPES).read()


@pytest.fixture(scope="module")
def runner():
    found = language_named("go").runner("auto")
    yield found
    found.close()


@pytest.fixture(scope="module")
def shapes(runner):
    members = tuple(each.key for each in INTERFACE.members)
    with runner.build([Subject(SHAPES, LIBRARY, members=members)]) as build:
        assert build.diagnostics == [[]]
        yield lambda *calls: build.run([0], [Test(script={"script": [*calls], "objects": []})], 10)[0][0]


def call(member, *args, **more):
    return {"member": member, "role": "function", "args": list(args), "shows": True} | more


def returned(runner, subject, *args):
    with runner.build([subject]) as build:
        assert build.diagnostics == [[]]
        return build.run([0], [Test(list(args))], 10)[0][0].returned


def test_the_interface_follows_the_habits_of_go():
    members = {each.key: each for each in INTERFACE.members}
    assert (members["Square.<constructor>"].role, members["Color.Blue"].role) == ("new", "constant")
    assert [each.name for each in INTERFACE.fields_of("Square")] == ["name", "side"]
    assert "Shape" in INTERFACE.lineage("Square")
    assert [key for key, each in members.items() if not each.is_public] == ["hidden"]
    assert [(each.name, each.is_variadic) for each in members["Sum"].parameters] == [("xs", True)]
    assert (members["Open"].arities, members["Open"].parameters[0].type) == (range(2), "Options")
    assert [each.name for each in INTERFACE.result_of(members["Color.Next"]).alternatives] == [
        "object",
        "int",
    ]
    assert (members["Read"].result, members["Wait"].is_void) == ("[]byte", True)


def test_an_object_serves_as_its_interface_and_as_what_it_embeds(shapes):
    first = {"earlier": 0}
    made = call("Square.<constructor>", 3)
    outcome = shapes(made, call("Twice", first), call("named.Name", on=first))
    assert [each.returned for each in outcome.calls] == [{"name": "square", "side": 3}, 18, "square"]


def test_a_constant_is_shown_by_its_name(shapes):
    outcome = shapes(call("Color.Red"), call("Color.Next", on={"earlier": 0}))
    assert (outcome.calls[1].returned, outcome.calls[1].returned.value) == ("Blue", 1)


def test_generic_code_gets_the_types_that_the_arguments_fit(shapes):
    first = {"earlier": 0}
    calls = call("Stack.<constructor>"), call("Stack.Push", "a", on=first, state=first)
    outcome = shapes(*calls, call("Largest", [1, 3]), call("Largest", ["b", "a"]), call("Largest", [0.5]))
    assert outcome.calls[1].state == {"items": ["a"]}
    assert [each.failure or each.returned for each in outcome.calls[2:]] == [3, "b", "arguments"]


def test_results_are_shown_as_other_languages_have_them(shapes):
    calls = call("Sum", 1, 2), call("Sum", [4]), call("Nothing"), call("Square2", 2**70), call("Queue", [0])
    expected = [[3, 2], [4, 1], [[], {}, None], 2**140, [0, 1]]
    assert [each.returned for each in shapes(*calls).calls] == expected


def test_a_value_with_ok_is_an_optional_or_a_pair(shapes):
    found, absent = shapes(*(call("Find", {"dict": [["a", 0]]}, key) for key in "ab")).calls
    assert [same(each, found.returned) for each in (0, [0, True], None, 1)] == [True, True, False, False]
    assert [same(each, absent.returned) for each in (None, [0, False], 0)] == [True, True, False]


def test_a_map_of_runes_to_truths_is_a_set_or_a_map_of_letters_or_numbers(shapes):
    seen = shapes(call("Letters", "aéa")).calls[0].returned
    for each in Unordered("éa"), Unordered([97, 233]), {"a": True, "é": True}, {97: True, 233: True}:
        assert same(each, seen)
        assert same(seen, each)
    assert all(compare(each, seen).differs for each in (Unordered("a"), {"a": True, "b": True}))


def test_a_refusal_is_told_from_an_accident_and_from_a_lack(shapes):
    outcome = shapes(call("Square.<constructor>", -1), call("At", [], 0), call("Repeat", -1), call("Read"))
    refused, overrun, of_library, lacking = outcome.calls
    assert refused.message == "error: negative"
    assert overrun.message == "runtime error: index out of range [0] with length 0"
    assert SHAPES.splitlines()[overrun.line - 1].startswith("func At")
    assert of_library.message.startswith("runtime error: strings: negative")
    assert (lacking.failure, "absent.txt" in lacking.message) == ("surroundings", True)


def test_a_deadlock_ends_at_once(shapes):
    assert "all goroutines are asleep" in shapes(call("Wait")).message


def test_a_variant_is_not_spoilt_by_how_another_starts_or_by_its_errors(runner):
    codes = [
        "func init() { panic(1) }\nfunc f() int { return 0 }",
        "var x = 1\nfunc init() { x++ }\nfunc f() int { return x }",
        'package main\nimport "time"\nfunc f() int {\n\ts := "é" + time.Now(); return strings.Count()\n}',
        'package main\nimport "example.com/absent"\nfunc f() int { return absent.X }',
        "func f() int { list := struct{ Size int }{3}; return max(list.Size, 1) }",
    ]
    with runner.build([Subject(each, "f") for each in codes]) as build:
        rows = build.run([0, 1, 4], [Test([])], 10)
    assert [each.message or each.returned for [each] in rows] == ["panic: 1", 2, 3]
    errors = {each.message.partition(":")[0]: each for each in build.diagnostics[2]}
    assert (errors["undefined"].line, errors["undefined"].column) == (4, 32)
    assert "tim_" not in str(errors)
    assert [each.is_lack for each in build.diagnostics[3]] == [True]


def test_a_module_has_its_own_packages_its_vendored_ones_and_its_embedded_files(runner, tmp_path):
    files = {
        "go.mod": "module example.com/shop\n\ngo 1.19\n\nrequire example.com/tax v1.0.0\n",
        "vendor/modules.txt": "# example.com/tax v1.0.0\n## explicit\nexample.com/tax\n",
        "vendor/example.com/tax/tax.go": "package tax\n\nconst Rate = 20\n",
        "rates/unit.txt": "abc",
        "rates/rates.go": 'package rates\n\nimport _ "embed"\n\n//go:embed unit.txt\nvar Unit string\n',
        "rates/rates_windows.go": 'package rates\n\nvar Unit = ""\n',
        "net.go": 'package shop\n\nimport "example.com/tax"\n\nvar rate = tax.Rate\n',
        "shop.go": 'package shop\n\nimport "example.com/shop/rates"\n\n'
        "func F(n int) int {\n\treturn n*rate + len(rates.Unit)\n}\n",
    }
    for name, code in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(code)
    own = [(str(tmp_path / x), code) for x, code in files.items() if x.endswith(".go") and "vendor" not in x]
    subject = Subject(joined("//", own), "F", str(tmp_path))
    assert returned(runner, subject, 2) == 43
    first, *_ = runner.trace(subject, Test([2]))
    assert (subject.code[first.offset :][:8], first.changed) == ("return n", {"rate": 20, "n": 2})


@pytest.mark.parametrize(
    ("line", "holds"),
    [("ignore", False), ("!windows", True), ("gc || a && b", True), ("(gc || a) && !go1.18", False)],
)
def test_a_build_constraint_is_heeded(line, holds):
    assert is_built("a.go", f"// Licence.\n\n//go:build {line}\n\npackage a\n") == holds


def test_closures_labels_and_receivers_are_traced(runner):
    code = """
type Walk struct{ count int }
func (w *Walk) f(xs []int) (sum int) {
	var visit func(int)
	visit = func(k int) { sum += k }
	sort.Slice(xs, func(i, j int) bool { return xs[i] < xs[j] })
	defer func() { recover() }()
outer:
	for _, x := range xs {
		if y := x * 2; y > 9 {
			break outer
		} else if y > 0 {
			w.count++
		}
		switch z := any(x).(type) {
		case int:
			visit(z)
		}
	}
	panic("recovered")
}"""
    *steps, outcome = runner.trace(Subject(code, "f"), Test([[5, 1]]))
    path = [(x.depth, "<" if x.offset == LEAVING else code[x.offset :].split()[0]) for x in steps]
    assert path == [
        *[(1, "var"), (1, "sort.Slice(xs,"), (-1, "return"), (1, "defer"), (1, "for"), (1, "if"), (1, "if")],
        *[(1, "w.count++"), (1, "switch"), (1, "visit(z)"), (2, "sum"), (2, "<"), (1, "if"), (1, "break")],
        *[(1, 'panic("recovered")'), (-1, "recover()"), (1, "<")],
    ]
    assert (steps[0].changed, steps[2].changed) == ({"count": 0, "xs": [5, 1], "sum": 0}, {"i": 1, "j": 0})
    assert (steps[6].changed, steps[8].changed, outcome.returned) == ({"y": 2}, {"count": 1}, 1)


def test_a_trace_tells_how_far_buffers_have_read_and_printed(runner):
    code = """func main() {
	in, out := bufio.NewReader(os.Stdin), bufio.NewWriter(os.Stdout)
	defer out.Flush()
	line, _ := in.ReadString('\\n')
	fmt.Fprint(out, line[1:])
}"""
    *steps, outcome = runner.trace(Subject(code, None), Test(stdin="abc\ndef\n"))
    assert [(each.read, each.printed) for each in steps[-2:]] == [(4, 0), (4, 3)]
    assert outcome.stdout == "bc\n"


def test_a_library_is_another_module(tmp_path):
    (tmp_path / "go.mod").write_text("module example.com/rates\n\ngo 1.19\n")
    (tmp_path / "rates.go").write_text("package rates\n\nconst Rate = 7\n")
    code = 'package main\nimport "example.com/rates"\nfunc f() int { return rates.Rate }'
    assert returned(language_named("go").runner("auto", (str(tmp_path),)), Subject(code, "f")) == 7
