"""How Go is read, and what a patch gets so that it compiles."""

import random
import textwrap
import tomllib
from pathlib import Path

import pytest

from ruler.languages import language_named
from ruler.languages.go.support import completed
from ruler.syntax.fixing import Complaint
from ruler.syntax.parsing import read_program, read_snippet

GO = language_named("go")


def tree(code):
    return [repr(each.node) for each in read_snippet(GO, code, "statement").program.statements]


def read(code):
    return read_program(GO, "package p\n" + textwrap.dedent(code))


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("x := 0x10", "var x int = 16"),
        ("var xs []int", "xs := make([]int, 0, n)"),
        ("m := make(map[string]int, n)", "m = map[string]int{}"),
        (
            "switch {\ncase a: f()\ncase b: g()\ndefault: h()\n}",
            "if a { f() } else if b { g() } else { h() }",
        ),
        ("a, b := 1, 2", "a = 1; b = 2"),
        ("n, err := strconv.Atoi(s)", "n, _ := strconv.Atoi(s)"),
        ("if _, ok := m[k]; !ok { f() }", "if !hasKey(m, k) { f() }"),
        ("for i := 0; i < n; i += 1 { f() }", "for i = 0; i < n; i++ { f() }"),
        ('s = fmt.Sprintf("%d of %s", n, t)', 's = fmt.Sprint(n) + " of " + fmt.Sprint(t)'),
        ('return 0, errors.New("no")', 'panic("no")'),
        ("r = regexp.MustCompile(`[0-9]\\z`)", 'r = regexp.MustCompile("\\\\d$")'),
    ],
)
def test_spelling_does_not_matter(one, other):
    assert tree(one) == tree(other)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("for x := range xs { f() }", "for _, x := range xs { f() }"),
        ("a, b = b, a", "a = b; b = a"),
        ("switch {\ncase a: break\n}", "if a { break }"),
        ("q, _ := divide(a, b)", "q := divide(a, b)"),
        ("x = a & b + c", "x = a & (b + c)"),
    ],
)
def test_meaning_does(one, other):
    assert tree(one) != tree(other)


def test_a_type_is_read_as_a_class():
    program = read("""
        type Purse struct{ coins, limit, fees int }
        func NewPurse(limit int) *Purse { return &Purse{limit: limit, coins: 1} }
        func (p *Purse) Add(n int) error {
            if err := p.check(n); err != nil {
                return err
            }
            p.coins += n
            return nil
        }
    """)
    _, made, adding = program.routines
    assert (made.full_name, adding.full_name) == ("new Purse", "Purse.Add")
    assert [repr(each.node) for each in made.body] == [
        "(assign name:this.limit name:limit)",
        "(assign name:coins number:1)",
        "(assign name:fees number:0)",
    ]
    assert [repr(each.node) for each in adding.statements[1:]] == [
        "throw",
        "(augment:+ name:coins name:n)",
        "(return empty)",
    ]


def test_a_line_that_is_no_go_costs_only_its_statement():
    program = read("""
        func f(xs []int) int {
            if 0 in xs {
                return max(x for x in xs
            }
            return 1
        }
    """)
    assert [each.role for each in program.statements] == ["if", "return", "return"]
    assert [each in program.unread for each in program.statements] == [True, True, False]


def completed_body(result, body):
    heading = f"func f(n int, x float64, s string, xs []int) {result} {{\n"
    code = completed(
        f"{heading}{body}\n}}\nfunc pick[T, U any](items []T, get func(T) U) []U {{ return nil }}\n"
    )
    return code.removeprefix(heading).partition("\n}\nfunc pick")[0]


@pytest.mark.parametrize(
    ("result", "given", "wanted"),
    [
        ("float64", "return x * n", "return x * float64(n)"),
        ("float64", "return n * 0.5", "return float64(n) * 0.5"),
        ("int", "return math.Sqrt(n)", "return int(math.Sqrt(float64(n)))"),
        ("bool", 'return s[0] == "-"', "return s[0] == '-'"),
        ("string", "return s[0] + s[1]", "return string(s[0]) + string(s[1])"),
        ("*int", "return n", "return &n"),
        ("int", "return strconv.Atoi(s)", "return must(strconv.Atoi(s))"),
        ("(int, error)", "return n", "return n, nil"),
        ("(string, error)", 'return errors.New("no")', 'return "", errors.New("no")'),
        ("int", 'return errors.New("no")', 'panic(errors.New("no"))'),
        ("[]string", "return []int{}", "return []string{}"),
        ("", "sort.Strings(xs)", "sort.Ints(xs)"),
        ("", "a := n\nb, c := a, 1\nb = 2\nn++", "n++"),
        ("", "for i, v := range xs { n += i }", "for i := range xs { n += i }"),
        ("", "a := 1\na := 2\nn = a", "a := 1\na = 2\nn = a"),
        (
            "[]bool",
            "return pick(s, func(c int) int { return c == 'a' })",
            "return pick([]rune(s), func(c rune) bool { return c == 'a' })",
        ),
    ],
)
def test_a_patch_is_made_to_compile(result, given, wanted):
    assert completed_body(result, given) == wanted


@pytest.mark.parametrize(
    ("result", "body"),
    [
        ("int", "return n / 2.0 + 1e3"),
        ("int", "const big = 1e9\nvar k int = 1e6\nreturn n%big + k"),
        ("(int, error)", "return strconv.Atoi(s)"),
        ("(int, error)", "return other.Parse(s)"),
        ("error", "return nil"),
        ("any", "return n"),
        ("byte", "var b uint8 = s[0]\nreturn b - 'a' + 1<<n"),
        ("[]byte", "return append([]byte{}, s...)"),
        ("int", "v, ok := table[s]\nif ok {\nv, ok := 1.5, n\nx = v + float64(ok)\n}\nreturn v"),
        ("", "switch n := thing.(type) {\ncase string:\ns = n\n}"),
    ],
)
def test_valid_code_is_left_alone(result, body):
    assert completed_body(result, body) == body


@pytest.mark.parametrize(
    ("given", "wanted"),
    [
        ("", '\nimport (\n\t"math"\n\t"strings"\n)\n'),
        ('\nimport "os"\nimport "strings"\n', '\nimport "math"\nimport "strings"\n'),
        ('\nimport (\n\t"math"\n\t"os"\n)\n', '\nimport (\n\t"math"\n\t"strings"\n)\n'),
    ],
)
def test_imports_follow_the_code(given, wanted):
    rest = '\nvar a, b = math.Pi, strings.Fields("a")\n'
    assert completed(f"package p\n{given}{rest}") == f"package p\n{wanted}{rest}"


def test_a_package_that_only_types_name_stays():
    code = 'package p\n\nimport "io"\nimport "sync"\n\ntype T struct{ sync.Mutex }\n\nfunc f(io.Reader) {}\n'
    assert completed(code) == code


def test_a_file_brings_its_package_and_those_of_its_module(tmp_path):
    files = {
        "go.mod": "module example.org/shop\n",
        "cart.go": 'package shop\nimport ("fmt"; "example.org/shop/rates")\nfunc Total() {}\n',
        "tax.go": "package shop\nfunc tax() {}\n",
        "tax_test.go": "package shop\n",
        "older.go": "package shop\nfunc Total() {}\n",
        "tool.go": "//go:build ignore\n\npackage shop\n",
        "rates/rates.go": "package rates\n",
    }
    for name, code in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(code)
    cart = tmp_path / "cart.go"
    assert GO.imports.companions(cart) == [tmp_path / "tax.go"]
    assert GO.imports.imported(files["cart.go"], cart) == [tmp_path / "rates" / "rates.go"]


def test_no_damage_to_a_text_stops_its_reading_or_its_cures():
    pairs = tomllib.loads((Path(__file__).parents[1] / "repairing" / "go_pairs.toml").read_text("utf-8"))
    codes = ["package p\n" + each["target"] for each in pairs.values() if "func " in each["target"]]
    chance, cured = random.Random(0), 0
    for code in codes * 15:
        token = chance.choice(read_program(GO, code).tokens)
        other = chance.choice(["", "", "(", ")", "{", "}", ",", ":=", "func", "range", "x"])
        program = read_program(GO, code[: token.start] + other + code[token.end :])
        statement = next(iter(program.statements), None)
        for message in ("syntax error", "undefined: x", "missing return"):
            cured += len([*GO.writer.cures(program, Complaint(message, statement, token.start))])
        cured += len([*GO.writer.pitfall_fixes(program)])
    assert cured > len(codes)
