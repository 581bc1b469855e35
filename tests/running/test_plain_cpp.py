"""A C++ target fares in RulER as it does when plain g++ builds it and a shell runs it."""

import os
import subprocess
from pathlib import Path

import pytest

import ruler
from ruler.inputs.projects import read_folder
from ruler.languages.cpp import LANGUAGE
from ruler.languages.cpp.plain import PlainJudge
from ruler.languages.cpp.runner import RUNNER
from ruler.running.contract import LIBRARY, Subject, Test, lack_in_words
from ruler.syntax.files import own_line

VARIABLES = {"RATE": "7"}
PRINTS_F = '#include <cstdio>\nint f();\nint main() { printf("%d", f()); }\n'
PRINTS_BOTH = '#include <cstdio>\nint f(), g();\nint main() { printf("%d %d", f(), g()); }\n'

# What each prints, or the file and the line of its first error; and its files.
PROGRAMS = {
    "missing include": (("a.cpp", 2), {"a.cpp": "#include <cstdio>\nint main() { return floor(0.5); }\n"}),
    "missing std": (("a.cpp", 2), {"a.cpp": "#include <utility>\nint main() { pair<int, int> p; }\n"}),
    "transitive include": ("2", {"a.cpp": '#include <cstdlib>\nint f() { return atoi("2") + size_t(); }\n'}),
    "the C library's abs": ("4", {"a.cpp": "#include <cstdlib>\nint f() { return 2 * abs(-2.5); }\n"}),
    "only permissive": (("a.cpp", 1), {"a.cpp": "int f() { int *p = 1L; return 0; }\n"}),
    "misspelt header": (("a.cpp", 1), {"a.cpp": "#include <cmaths>\nint f() { return 1; }\n"}),
    "names of one file": (
        "111 222",
        {
            name: f"static int k = {n};\nstatic int h() {{ return {n}0; }}\n"
            f"namespace {{ struct S {{ int v = {n}00; }}; }}\nint {name[0]}() {{ return k + h() + S().v; }}\n"
            for n, name in enumerate(["f.cpp", "g.cpp"], 1)
        },
    ),
    "macros and aliases of one file": (
        "9 4",
        {
            "f.cpp": "#define N 1\nusing T = long;\nint f() { return N + sizeof(T); }\n",
            "g.cpp": "using T = int;\nint g() { int N = 0; return N + sizeof(T); }\n",
        },
    ),
    "another file's macro": (
        ("g.cpp", 1),
        {"f.cpp": "#define N 1\nint f() { return N; }\n", "g.cpp": "int g() { return N; }\n"},
    ),
    "another file's function": (
        ("g.cpp", 1),
        {"f.cpp": "int f() { return 1; }\n", "g.cpp": "int g() { return f(); }\n"},
    ),
    "a header read twice in two ways": (
        "11 22",
        {
            "include/n.h": "#pragma once\nstatic int n() { return N; }\n",
            "include/m.h": '#ifndef M\n#define M\n#include "n.h"\n'
            "static int m() { return 10 * N; }\n#endif\n",
            "f.cpp": '#define N 1\n#include "include/m.h"\n#include "include/n.h"\n'
            "int f() { return m() + n(); }\n",
            "g.cpp": '#define N 2\n#include "include/m.h"\nint g() { return m() + n(); }\n',
        },
    ),
    "a header that leans on its user": (
        "3",
        {
            "p.h": "inline std::pair<int, int> p() { return {3, 4}; }\n",
            "a.cpp": '#include <utility>\n#include "p.h"\nint f() { return p().first; }\n',
        },
    ),
    "an error after a skipped include": (
        ("a.cpp", 4),
        {"p.h": "\n\n\nint p();\n", "a.cpp": '#if 0\n#include "p.h"\n#endif\nint f() { return p(); }\n'},
    ),
    "data, a variable, and a file of its own": (
        "127",
        {
            "data/n.txt": "12",
            "a.cpp": "#include <cstdio>\n#include <cstdlib>\nint f() {\n"
            '  int n = 0;\n  if (fopen("left", "r")) return 0;\n  fclose(fopen("left", "w"));\n'
            '  fscanf(fopen("data/n.txt", "r"), "%d", &n);\n  return 10 * n + atoi(getenv("RATE"));\n}\n',
        },
    ),
}


def write(folder: Path, files: dict[str, str]) -> None:
    for name, code in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(code)


def program_in(folder: Path, name: str) -> Subject:
    files = PROGRAMS[name][1]
    has_main = "main" in "".join(files.values())
    write(folder, files if has_main else files | {"main.cpp": PRINTS_BOTH if "g.cpp" in files else PRINTS_F})
    code = read_folder(str(folder), LANGUAGE, None).code(LANGUAGE)
    return Subject(code, None, str(folder), given=code)


def plain_outcome(folder: Path) -> str | tuple[str, int]:
    command = ["g++", *sorted(each.name for each in folder.glob("*.cpp"))]
    built = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    if built.returncode:
        file, line, _ = next(each for each in built.stderr.splitlines() if "error:" in each).split(":", 2)
        return file, int(line)
    return subprocess.check_output("./a.out", cwd=folder, env=os.environ | VARIABLES, text=True)


@pytest.mark.parametrize("name", PROGRAMS)
def test_the_outcome_is_that_of_plain_gpp(tmp_path, name):
    subject = program_in(tmp_path, name)
    with RUNNER("auto", variables=tuple(VARIABLES.items())).build([subject]) as build:
        if errors := build.diagnostics[0]:
            path, line = own_line(subject.code, errors[0].line, "a.cpp")
            ours = [(Path(path).name, line)] * 2
            assert not errors[0].is_lack
        else:
            ours = [each.stdout for each in build.run([0], [Test()] * 2, 2)[0]]
    assert ours == [plain_outcome(tmp_path)] * 2 == [PROGRAMS[name][0]] * 2


@pytest.mark.parametrize("tracer", ["probes", "debugger"])
def test_a_traced_program_has_the_same_surroundings(tmp_path, tracer):
    subject = program_in(tmp_path, "data, a variable, and a file of its own")
    *steps, outcome = RUNNER("auto", variables=tuple(VARIABLES.items())).trace(subject, Test(), tracer)
    assert steps and outcome.stdout == "127"


def test_versions_of_a_project_share_its_units(tmp_path):
    given = program_in(tmp_path, "a header read twice in two ways")
    patched = Subject(given.code.replace("10 *", "20 *"), None, given.path, given=given.code)
    with RUNNER("auto").build([given, patched]) as build:
        assert [row[0].stdout for row in build.run([0, 1], [Test()], 2)] == ["11 22", "21 42"]


def test_a_call_reaches_the_function_of_its_file(tmp_path):
    write(tmp_path, {f"{n}.cpp": f"int f() {{ return {n}; }}\nint main() {{}}\n" for n in (1, 2)})
    code = read_folder(str(tmp_path), LANGUAGE, None).code(LANGUAGE)
    calls = [{"member": "f", "file": f"{tmp_path}/{n}.cpp", "args": [], "shows": True} for n in (2, 1)]
    with RUNNER("auto").build([Subject(code, LIBRARY, members=("f",))]) as build:
        [[outcome]] = build.run([0], [Test(script={"script": calls, "objects": []})], 2)
    assert [each.returned for each in outcome.calls] == [2, 1]


def test_a_using_directive_may_be_confined_to_a_namespace():
    code = "#include <utility>\nnamespace a { using namespace std;\n"
    code += "int f(pair<int, int> p) { return p.second; } }\n"
    with RUNNER("auto").build([Subject(code, "f", given=code)]) as build:
        assert build.run([0], [Test([[1, 2]])], 2)[0][0].returned == 2


def test_candidates_follow_the_verdict_on_their_like(monkeypatch):
    given = "#include <cstdio>\nint f(int a) {\n  return floor(a) + 0;\n}\n"
    cured = "#include <cmath>\n" + given
    codes = [each.replace("+ 0", f"+ {n}") for each in (given, cured) for n in range(3)]
    compiled, compiling = [], PlainJudge._compiling
    monkeypatch.setattr(PlainJudge, "_compiling", lambda *both: compiled.append(both[1]) or compiling(*both))
    with RUNNER("auto").build([Subject(code, "f", given=given) for code in codes]) as build:
        assert [[error.line for error in errors] for errors in build.diagnostics] == [[3]] * 3 + [[]] * 3
    snippet = given.partition("\n")[2]
    with RUNNER("auto").build([Subject(snippet.replace("0", "1"), "f", given=snippet)]) as build:
        assert not build.diagnostics[0]
    assert compiled == [given, cured]


def test_a_patch_is_accepted_only_on_the_compilers_own_verdict():
    given = "int f(int a) { return a; }\n"
    patches = [Subject(given.replace("a;", each), "f", given=given) for each in ("-a;", "ilogb(a);")]
    runner = RUNNER("auto")
    with runner.build(patches) as build:
        assert not any(build.diagnostics)
    assert [*map(runner.accepts, patches)] == [True, False]


# The body of `int f()`, and what it lacks.
LACKS = {
    'return atoi(getenv("RATE"));': ("variable", "RATE"),
    'return stoi(getenv("RATE"));': ("variable", "RATE"),
    'ifstream in("n.txt"); string line; getline(in, line); return stoi(line);': ("file", "n.txt"),
    'return fgetc(fopen("n.txt", "r"));': ("file", "n.txt"),
    'getenv("VERBOSE"); return vector<int>().at(0);': None,
}


@pytest.mark.parametrize("checked", [False, True])
def test_a_failure_from_the_surroundings_names_what_is_lacking(checked):
    with RUNNER("auto").build([Subject(f"int f() {{ {body} }}", "f") for body in LACKS], checked) as build:
        outcomes = [row[0] for row in build.run(range(len(LACKS)), [Test([])], 2)]
    found = [each.message if each.failure == "surroundings" else each.failure for each in outcomes]
    assert found == [lack_in_words(*each) if each else "exception" for each in LACKS.values()]


@pytest.mark.parametrize(("header", "lacking"), [("nowhere/x.hpp", "nowhere/x.hpp"), ("vendor.h", "vendor")])
def test_a_library_that_is_not_there_is_no_fault(tmp_path, header, lacking):
    write(tmp_path, {"vendor.h": "int vendor(int);\n"})
    source = ruler.Code("def f(a: int) -> int:\n    return a\n", "python")
    target = ruler.Code(f"#include <{header}>\nint f(int a) {{ return vendor(a); }}\n", "cpp")
    with pytest.raises(ruler.InputError, match=f"it needs the package .*{lacking}"):
        ruler.repair(source, target, libraries=[tmp_path])


# A target for `a % b`, and what its repair must hold.
REPAIRS = {
    "#include <cstdio>\nint f(int a, int b) {\n  return a - b * floor(1.0 * a / b);\n}\n": "#include <cmath>",
    "#include <utility>\nint f(int a, int b) {\n  pair<int, int> p(a, b);\n"
    "  return p.first % b + (p.first % b && (a < 0) != (b < 0) ? b : 0);\n}\n": "std",
    "#include <cmaths>\nint f(int a, int b) {\n  return a - b * floor(1.0 * a / b);\n}\n": "<cmath>",
    "int f(int a, int b) {\n  return a % b;\n}\n": "int f",
}


@pytest.mark.parametrize("target", REPAIRS)
def test_plain_gpp_accepts_a_repair(target):
    source = ruler.Code("def f(a: int, b: int) -> int:\n    return a % b\n", "python")
    tests = [{"args": each} for each in ([7, 3], [-7, 3], [7, -3], [6, 3])]
    result = ruler.repair(source, ruler.Code(target, "cpp"), tests)
    assert result.status == "repaired" and REPAIRS[target] in result.repaired
    subprocess.run(["g++", "-fsyntax-only", "-xc++", "-"], input=result.repaired, text=True, check=True)
