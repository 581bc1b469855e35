"""TypeScript as projects have it: several files, a `tsconfig.json`, and a compiler of their own."""

import shutil
from pathlib import Path

import pytest

import ruler
from ruler.errors import InputError, MissingToolError
from ruler.inputs.projects import language_of_folder
from ruler.languages import language_named
from ruler.rules.base import concepts_among, load_rules, shipped_files
from ruler.running.contract import Subject, Test
from ruler.syntax.parsing import read_program
from ruler.syntax.splices import apply

TYPESCRIPT = language_named("typescript")
needs_tsc = pytest.mark.skipif(not shutil.which("tsc"), reason="tsc is not installed")

SHOP = {
    "shop.py": """
        from enum import Enum

        class Size(Enum):
            SMALL = "s"
            LARGE = "l"

        def size_of(count: int) -> Size:
            return Size.LARGE if count > 3 else Size.SMALL

        def price(size: Size) -> int:
            return 5 if size == Size.LARGE else 2

        class Till:
            def __init__(self, rate: int):
                self.rate = rate
                self.total = 0

            def add(self, count: int) -> int:
                self.total += (price(size_of(count)) * self.rate) // 2
                return self.total
    """,
    "port/tsconfig.base.json": '{"compilerOptions": {"strict": true, "paths": {"@/*": ["./src/*"]},},}',
    "port/tsconfig.json": '// the port\n{"extends": "./tsconfig.base"}',
    "port/src/sizes/index.ts": """
        export type Count = number;
        export enum Size {
          Small,
          Large,
        }
        export const sizeOf = (count: Count): Size => (count > 3 ? Size.Large : Size.Small);
    """,
    "port/src/prices.ts": """
        import { Size } from "./sizes";
        export { Count } from "./sizes/index.js";

        export namespace prices {
          export function price(size: Size): number {
            return size === Size.Large ? 5 : 2;
          }
        }
    """,
    "port/src/till.ts": """
        import { Count, prices } from "@/prices";
        import { sizeOf } from "./sizes";

        export class Till {
          private total: number;

          constructor(private readonly rate: number) {
            this.total = 0;
          }

          add(count: Count): number {
            this.total += (prices.price(sizeOf(count)) * this.rate) / 2;
            return this.total;
          }
        }
    """,
}


def outcome(code, *args, path="a.ts"):
    with TYPESCRIPT.runner("auto").build([Subject(code, "f", path)]) as build:
        return build.diagnostics[0] or build.run([0], [Test([*args])], 10)[0][0]


def only_on_path(monkeypatch, *commands):
    Path("bin").mkdir()
    for each in filter(None, map(shutil.which, commands)):
        Path("bin", Path(each).name).symlink_to(each)
    monkeypatch.setenv("PATH", str(Path("bin").absolute()))


def test_a_file_brings_its_imports_and_is_repaired_at_its_own_line(write):
    write(SHOP)
    result = ruler.repair(Path("shop.py"), Path("port/src/till.ts"))
    assert result.status == "repaired"
    assert {each.source: each.status for each in result.parts} == {
        "size_of": "agrees",
        "price": "agrees",
        "new Till": "agrees",
        "Till.add": "repaired",
    }
    diff = result.diff().decode()
    assert "+    this.total += Math.floor(prices.price(sizeOf(count)) * this.rate / 2);" in diff.replace(
        "((", "("
    ).replace("rate)", "rate")


def test_a_failure_has_its_line_in_the_typed_text():
    code = "interface A {\n  a: 1;\n}\n\nenum B { C, D }\n"
    code += "export function f(a: A) {\n  return [\n    a.b.c,\n  ];\n}\n"
    assert outcome(code, {"a": 1}).line == 8


def test_a_parameter_that_declares_a_field_gives_a_step():
    code = "class A { constructor(public x: number) {} }\nconst f = (n: number) => new A(n).x;\n"
    *steps, last = TYPESCRIPT.runner("auto").trace(Subject(code, "f"), Test([3]))
    assert (last.returned, code.index("public") in [each.offset for each in steps]) == (3, True)


def test_a_module_may_await_at_its_top_level():
    code = "const one: number = await Promise.resolve(1);\nexport const f = (n: number) => n + one;\n"
    assert outcome(code, 4).returned == 5


@pytest.mark.parametrize(("target", "kept"), [("es2020", 1), ("es2022", None)])
def test_tsconfig_says_what_a_field_without_a_value_does(write, target, kept):
    code = "class A { x = 1 }\nclass B extends A { x!: number }\nexport const f = () => new B().x;\n"
    write({"a.ts": code, "tsconfig.json": f'{{"compilerOptions": {{"target": "{target}"}}}}'})
    assert outcome(code).returned == kept


@pytest.mark.parametrize("text", ["{", "[]", '{"compilerOptions": {"paths": {"a": 1}}}'])
def test_a_damaged_tsconfig_is_named(write, text):
    write({"a.ts": "export const f = () => 1;", "tsconfig.json": text})
    with pytest.raises(InputError, match=r"tsconfig\.json"):
        outcome("export const f = () => 1;")


def test_declarations_of_types_do_not_make_a_folder_typescript(write):
    write({"lib/index.js": "exports.f = () => 1;", "lib/index.d.ts": "export function f(): 1;"})
    assert language_of_folder("lib", "source", None).name == "javascript"


def test_without_esbuild_there_is_advice(write, monkeypatch):
    only_on_path(monkeypatch, "node", "bwrap")
    with pytest.raises(MissingToolError, match="esbuild was not found"):
        outcome("const f = () => 1;")


@needs_tsc
def test_a_project_with_its_own_typescript_needs_no_esbuild(write, monkeypatch):
    code = "enum E { A = 4 }\n\nexport function f<const T>(a: T[]) {\n  return a.length + E.A;\n}\n"
    write({"a.ts": code, "package.json": "{}"})
    Path("node_modules").mkdir()
    Path("node_modules/typescript").symlink_to(Path(shutil.which("tsc")).resolve().parents[1])
    only_on_path(monkeypatch, "node", "bwrap")
    subjects = [Subject(each, "f", "a.ts") for each in (code, code.replace("+", "+ *"))]
    with TYPESCRIPT.runner("auto").build(subjects) as build:
        fine, failed = build.run([0], [Test([[1]]), Test([None])], 10)[0]
        assert (fine.returned, failed.line, [x.line for x in build.diagnostics[1]]) == (5, 4, [4])


@needs_tsc
def test_a_patch_gets_the_types_that_it_needs_and_old_errors_stay():
    given = (
        "export function f(xs: number[], m: Map<string, number>): number {\n  const old: string = 1;\n%s\n}\n"
    )
    patched = """
      const seen = {};
      seen[xs[0]] = xs.pop() + (xs[0] > 1);
      xs = xs.filter((x: string) => x);
      if (!xs.length) return null;
      return Math.abs(m.get("a"));
    """
    amended = """
      const seen: Record<string, any> = {};
      seen[xs[0]] = (xs.pop()! as any) + (xs[0] > 1);
      xs = xs.filter((x) => x);
      if (!xs.length) return null;
      return Math.abs(m.get("a")!);
    """
    found = TYPESCRIPT.runner("auto").amended(Subject(given % patched, "f", given=given % "return 0;"))
    assert found == (given % amended).replace("): number", "): number | null")


@needs_tsc
def test_a_patch_keeps_to_the_library_that_tsconfig_names(write):
    write(
        {
            "a.ts": "export function f(xs: number[]): number {\n  return xs[-1];\n}\n",
            "tsconfig.json": '{"compilerOptions": {"target": "es2020"}}',
        }
    )
    code = Path("a.ts").read_text()
    assert (
        TYPESCRIPT.runner("auto").amended(Subject(code.replace("[-1]", ".at(-1)"), "f", "a.ts", given=code))
        is None
    )


@needs_tsc
def test_a_repair_is_typed(write):
    source = "def f(xs: list[int]) -> int:\n    return xs.pop()\n"
    write({"a.py": source, "a.ts": "export function f(xs: number[]): number {\n  return xs.length;\n}\n"})
    result = ruler.repair(Path("a.py"), Path("a.ts"), [{"args": [[4, 7]]}, {"args": [[3]]}])
    assert "return xs.pop()!;" in result.repaired


@needs_tsc
def test_each_helper_of_javascript_is_typed_for_a_patch():
    concepts, given = concepts_among(load_rules(shipped_files())), "export {};\n"
    spellings = (each for name in concepts.parts for each in concepts.spellings(name, TYPESCRIPT))
    helpers = {code for each in spellings for code in each.spelling.helpers}
    program = read_program(TYPESCRIPT, given)
    code = apply(given, [TYPESCRIPT.writer.helper(program, each) for each in sorted(helpers)])
    assert "function gcd(a: number, b: number): number {" in code
    assert TYPESCRIPT.runner("auto").amended(Subject(code, "f", given=given)) == code


def test_a_helper_of_the_user_s_takes_any():
    program = read_program(TYPESCRIPT, "f();\n")
    helper = TYPESCRIPT.writer.helper(program, "function gcd(x, y = 1, ...z) {\n  return x;\n}")
    assert helper.text.startswith("function gcd(x: any, y: any = 1, ...z: any[]) {")
