"""TypeScript reads as the JavaScript in it, and its types say what a caller may pass."""

from dataclasses import replace

import pytest
from pairs import SETTINGS, case_of

from ruler import pipeline
from ruler.languages import language_named
from ruler.rules.base import concepts_among, load_rules, shipped_files
from ruler.rules.patterns import Pattern, read_pattern
from ruler.settings import RuleFile
from ruler.syntax.parsing import read_program

JAVASCRIPT, TYPESCRIPT = map(language_named, ("javascript", "typescript"))


def trees(language, code):
    program = read_program(language, code)
    assert not program.faults
    return [
        (x.full_name, [p.name for p in x.parameters], [repr(s.node) for s in x.statements])
        for x in program.routines
    ]


@pytest.mark.parametrize(
    ("typed", "plain"),
    [
        (
            "function f<T>(this: A, a: T, b?: 1, c = 2, ...d: T[]): T { return a; }",
            "function f(a, b, c, ...d) { return a; }",
        ),
        ("const f = (a: number): number => (a as any).b! * <number>c;", "const f = (a) => a.b * c;"),
        ("let a: number[] = [1] satisfies B, b!: C;", "let a = [1], b;"),
        ("m = new Map<string, 1>(g<2>(x));", "m = new Map(g(x));"),
        ("interface A { f(): 1 }\ntype B = 1;\ndeclare const c: 1;\nfunction d(): 1;\nx = 1;", "x = 1;"),
        ("namespace n { export function f() { return n.f(); } }", "function f() { return f(); }"),
        (
            "abstract class A<T> implements B { z: T; abstract g(): 1;"
            "constructor(private x: T, y: T) { h(y); } }",
            "class A { constructor(x, y) { this.x = x; h(y); } }",
        ),
        ("enum E { A = 1, B }\nx = E.B;", "class E { static A = 1; }\nx = E.B;"),
        ("export = function f() { return 1; };", "module.exports = function f() { return 1; };"),
        ('interface A<in out T> {}\nexport type * from "./a";\nx = 1;', "x = 1;"),
    ],
)
def test_types_change_no_tree(typed, plain):
    assert trees(TYPESCRIPT, typed) == trees(JAVASCRIPT, plain)


def test_each_spelling_of_javascript_reads_alike_in_typescript():
    concepts = concepts_among(load_rules(shipped_files()))
    spellings = [each for name in concepts.parts for each in concepts.spellings(name, JAVASCRIPT)]
    assert len(spellings) > 1000
    for each in spellings:
        typed = read_pattern(TYPESCRIPT, each.spelling.code.text, each.part.level)
        assert isinstance(typed, Pattern), each.spelling.code.text
        assert [x.label for x in typed.nodes] == [x.label for x in each.pattern.nodes], (
            each.spelling.code.text
        )


@pytest.mark.parametrize(("spelt", "fits"), [("javascript", "both"), ("typescript", "typescript")])
@pytest.mark.parametrize("target", ["javascript", "typescript"])
def test_a_rule_for_javascript_serves_typescript_and_not_the_reverse(spelt, fits, target):
    rules = RuleFile(
        "a.rrl",
        f"translate python -> {spelt}\n\nexpression frob {{\n  from `frob($a)`\n  to `$a.twiddle()`\n}}\n",
    )
    case = case_of(
        "def f(a):\n    return frob(a)\n", "function f(a) { return a.twiddle(); }", (), ("python", target)
    )
    [link] = pipeline.align(case, replace(SETTINGS, rule_files=(rules,))).links
    assert (link.reason == "rule") == (fits in ("both", target))


DEFINITIONS = """
interface Named { name: string; nick?: string }
interface Person extends Named { tags: readonly string[] }
interface Shape { area(): number }
type Mode = "fast" | "slow";
type Box<T> = { item: T; next: Box<T> | null };
enum Color { Red, Green = 5, Blue }
class Square implements Shape { constructor(public side: number) {} area() { return 1; } }
"""


def described(kind):
    if kind is None:
        return "?"
    named = zip(kind.fields, map(described, kind.parts), strict=False)
    inner = [f"{name}: {each}" for name, each in named] or [*map(described, kind.inner)]
    own = (
        (kind.of or kind.name)
        + f"({', '.join(inner)})" * bool(inner)
        + f"[{' '.join(kind.constants)}]" * bool(kind.constants)
    )
    absent = ["undefined" if kind.is_omissible else "null"] * kind.is_optional
    return " or ".join([own, *map(described, kind.alternatives[1:]), *absent])


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("number[][]", "list(list(int))"),
        ("ReadonlyArray<string | null>", "list(string or null)"),
        ("[a: string, b: boolean]", "tuple(string, bool)"),
        ("Map<string, Set<bigint>>", "map(string, set(int))"),
        ("{ [key: string]: number }", "map(string, int)"),
        ("Record<string, Date>", "map(string, time)"),
        ("string | number", "string or int"),
        ("Mode", "string[fast slow]"),
        ("1 | -1", "int[1 -1]"),
        ('{ kind: "a"; size?: number }', "record(kind: string[a], size: int or undefined)"),
        ("Readonly<Person>", "record(name: string, nick: string or undefined, tags: list(string))"),
        ("Box<string>", "record(item: any, next: ?)"),
        ("Color", "Color[Red Green Blue]"),
        ("Shape", "Shape"),
        ("(a: string, b: string) => number", "function(string, string)"),
        ("keyof Person", "any"),
        ("Mode | undefined", "string[fast slow] or undefined"),
        ("undefined | null | Mode", "string[fast slow] or null"),
    ],
)
def test_a_parameter_has_its_declared_type(written, meant):
    interface = TYPESCRIPT.read_interface(
        read_program(TYPESCRIPT, f"{DEFINITIONS}function f(x: {written}) {{}}")
    )
    [[parameter]] = (each.parameters for each in interface.members if each.name == "f")
    assert described(interface.type_of(parameter)) == meant


def test_what_a_file_offers():
    code = f"""{DEFINITIONS}
    export class Pile<T> {{
      static LIMIT = 3;
      private items: T[] = [];
      constructor(readonly label: string, size?: number) {{}}
      push(this: Pile<T>, ...items: T[]): void {{}}
      private grow(by = 2): number {{ return by; }}
      public static empty(): Pile<string> {{ return new Pile(""); }}
    }}
    export function pick(a: string): string;
    export function pick(a: string, done?: (result: string) => void): string {{ return hidden<1>(a); }}
    function hidden<T>(a: string) {{ return a; }}
    """
    interface = TYPESCRIPT.read_interface(read_program(TYPESCRIPT, code))
    offered = {
        x.key: (x.role, [(each.name, each.is_optional) for each in x.parameters])
        for x in interface.members
        if x.is_public and x.owner in ("", "Pile")
    }
    assert offered == {
        "Pile.<constructor>": ("new", [("label", False), ("size", True)]),
        "Pile.push": ("method", [("items", True)]),
        "Pile.empty": ("function", []),
        "pick": ("function", [("a", False), ("done", True)]),
    }
    assert [each[:2] for each in interface.fields_of("Pile")] == [("items", "Array<T>"), ("label", "string")]
    assert interface.numbers == {"Red": 0, "Green": 5, "Blue": 6, "LIMIT": 3}
    assert interface.lineage("Square") == ["Square", "Shape"]
