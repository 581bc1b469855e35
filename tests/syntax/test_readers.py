import pytest

from ruler import limits
from ruler.errors import InputError, LimitError
from ruler.languages import language_named
from ruler.syntax.literals import number_mark, quote, unescape
from ruler.syntax.parsing import Unparsed, read_program, read_snippet


def read(language, code):
    return read_program(language_named(language), code)


def tree(language, code, form="statement"):
    return [repr(each.node) for each in read_snippet(language_named(language), code, form).program.statements]


@pytest.mark.parametrize(
    ("language", "one", "other"),
    [
        ("python", "x = (a + (b))  # sum", "x = a + b"),
        ("python", "y = math.sqrt(x)", "y = sqrt(x)"),
        ("python", "ok = a < b < c", "ok = a < b and b < c"),
        ("python", "ok = a not in b", "ok = not (a in b)"),
        ("python", "s = f'a{b}'", "s = 'a' + str(b)"),
        ("python", "a, b = 1, 2", "a = 1; b = 2"),
        ("python", "if a: x()\nelif b: y()", "if a: x()\nelse:\n  if b: y()"),
        ("cpp", "x = not a and b or c xor d;", "x = !a && b || c ^ d;"),
        ("cpp", "x = std::max<long>(a, /* b */ b);", "x = max(a, b);"),
        ("cpp", "if (a) { { x = 0x10; } }", "if ((a)) x = 16LL;"),
        ("cpp", "x = static_cast<int>(y) + int(z);", "x = (int) y + (int) z;"),
        ("cpp", "for (size_t i = 0; i < n; i += 1) ++x;", "for (i = 0; i < n; ++i) x++;"),
        ("cpp", "int a = 1, b;", "int a = 1; int b;"),
        ("cpp", "x = sizeof(a) - 1;", "x = (sizeof(a)) - 1;"),
        ("java", "int a[] = new int[] {1};", "int[] a = {1};"),
        ("java", "this.total = 1_000L;", "total = 1000;"),
        ("javascript", "const f = new Array(n);", "f = Array(n);"),
        ("javascript", "g(function (a) { return a; });", "g(a => a);"),
    ],
)
def test_spelling_does_not_matter(language, one, other):
    assert tree(language, one) == tree(language, other)


@pytest.mark.parametrize(
    ("language", "one", "other"),
    [
        ("python", "x = max(a, b)", "x = min(a, b)"),
        ("python", "a, b = b, a", "a = b; b = a"),
        ("cpp", "x = (a + b) * c;", "x = a + b * c;"),
        ("cpp", "x = i++;", "x = ++i;"),
        ("cpp", "x = 2;", "x = 2.0;"),
        ("javascript", "for (x in xs) f();", "for (x of xs) f();"),
    ],
)
def test_meaning_does(language, one, other):
    assert tree(language, one) != tree(language, other)


@pytest.mark.parametrize(
    ("language", "code"),
    [
        ("python", "def f(a):\n    max = a\n    return max\ndef g(a):\n    return max(a)\n"),
        ("cpp", "int f(int a) { int max = a; return max; }\nint g(int a) { return max(a, 1); }"),
    ],
)
def test_a_local_named_like_a_predefined_name_is_a_name(language, code):
    returns = [each for each in read(language, code).statements if each.role == "return"]
    kinds = [next(node.kind for node in each.node.walk() if node.mark == "max") for each in returns]
    assert kinds == ["name", "mark"]


def test_a_constructor_call_is_not_a_prototype():
    program = read("cpp", "int g(int);\nint f(int n) { vector<int> v(n); vector<int> w(n * 2, v[0]); }")
    assert [(each.node.label, each.declares) for each in program.statements] == [
        ("declare:()", ("v",)),
        ("declare:()", ("w",)),
    ]


def test_statements_have_the_users_offsets_whatever_the_characters():
    program = read("python", "def größe(é):\n    ñ = '日本'\n    if é: return ñ\n")
    assert [program.text(each.head) for each in program.statements] == ["ñ = '日本'", "if é:", "return ñ"]
    assert program.routines[1].name == "größe"


def test_main_and_globals_are_one_routine():
    program = read("cpp", "int limit = 3;\nint f() { return limit; }\nint main() { cout << f(); }")
    assert [len(routine.statements) for routine in program.routines] == [2, 1]
    assert program.has_main


def test_python_2_is_named():
    with pytest.raises(InputError, match=r"<code>:2:3: this is Python 2"):
        read("python", "def f():\n  print 'x'\n")


@pytest.mark.parametrize("language", ["python", "cpp", "java", "javascript"])
def test_deep_nesting_is_refused_and_long_lists_are_not(language):
    deep = "(" * 5_000 + "1" + ")" * 5_000
    with pytest.raises(LimitError, match=f"{limits.NESTING_DEPTH} levels"):
        read_snippet(language_named(language), deep, "expression")
    long = read_snippet(language_named(language), f"f({', '.join(['1'] * 20_000)})", "expression")
    assert len(long.node.children[1].items()) == 20_000


@pytest.mark.parametrize("language", ["cpp", "java", "javascript"])
@pytest.mark.parametrize(("opening", "closing"), [("if (n) {", "}"), ("while (n) ", ""), ("{", "}")])
def test_a_block_is_one_level(language, opening, closing):
    def nested(levels):
        return read(language, opening * levels + "n++;" + closing * levels)

    assert nested(limits.NESTING_DEPTH).statements[-1].role == "simple"
    with pytest.raises(LimitError, match=f"blocks nest more than {limits.NESTING_DEPTH} levels"):
        nested(limits.NESTING_DEPTH + 1)


def test_a_pair_of_brackets_is_one_level_and_a_chain_is_none():
    most = limits.NESTING_DEPTH
    assert len(read("javascript", f"n = {'(1 + ' * most}1{')' * most} + {'n + ' * most}1;").statements) == 1
    assert len(read("javascript", "if (n) n++; else " * (most + 1) + "n--;").statements) == 3 * (most + 1) + 1
    with pytest.raises(LimitError, match=f"brackets nest more than {most} levels"):
        read("javascript", f"n = {'(1 + ' * (most + 1)}1{')' * (most + 1)};")
    with pytest.raises(LimitError, match="syntax tree is more than 2,000 nodes deep"):
        read("javascript", f"n = {'n + ' * limits.TREE_DEPTH}1;")


def test_a_snippet_that_does_not_parse_tells_where():
    assert read_snippet(language_named("cpp"), "x = 1; y = ) 2;", "statement") == Unparsed(11)


@pytest.mark.parametrize(
    ("text", "mark"),
    [
        ("0", "0"),
        ("017", "15"),
        ("0b11", "3"),
        ("1'000ull", "1000"),
        ("1e+3", "1000.0"),
        ("2.f", "2.0"),
        ("0xff", "255"),
    ],
)
def test_numbers_are_spelled_one_way(text, mark):
    assert number_mark(text) == mark


def test_quoting_round_trips():
    for value in ("", 'a"b\\', "\n\t\x01", "é'"):
        assert unescape(quote(value)[1:-1]) == value


@pytest.mark.parametrize("tail", ["  // why", "/* why */", " "])
def test_an_include_may_have_blanks_or_a_comment_after_it(tail):
    assert not read_program(language_named("cpp"), f"#include <set>{tail}\nint f() {{ return 1; }}").faults


def test_prose_that_would_nest_too_deep_as_code_is_passed_over():
    code = "Here is the program " + "a.==" * 1000 + "\n\nclass A { int f() { return 1; } }\n"
    program = read_program(language_named("java"), code)
    assert program.prose and not program.faults and [each.role for each in program.statements] == ["return"]
