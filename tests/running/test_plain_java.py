"""RulER's outcome is that of plain `javac` and `java`, and what a program lacks is named."""

import json
import os
import socket
import subprocess

import pytest

import ruler
from ruler.languages.java import importing, machine
from ruler.languages.java.runner import RUNNER
from ruler.languages.java.toolchain import Setup
from ruler.running import sandbox
from ruler.running.contract import LIBRARY, Subject, Test, lack_in_words
from ruler.syntax.files import joined
from ruler.syntax.splices import apply

VARIABLES = (("RATE", "7"),)
QUICK = ("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC")
JAVAC_ON_EACH = """import java.nio.file.*;
import java.util.*;
class Each { public static void main(String[] folders) throws Exception {
    for (String folder : folders) {
        var line = new ArrayList<>(List.of("-d", folder + "/classes"));
        Files.walk(Path.of(folder)).map(Path::toString).filter(x -> x.endsWith(".java")).forEach(line::add);
        try (var errors = new java.io.PrintWriter(folder + "/errors")) {
            com.sun.tools.javac.Main.compile(line.toArray(String[]::new), errors);
        }
    }
} }"""


def main(expression, head="", members=""):
    return f"""{head}
public class Main {{ {members}
    public static void main(String[] args) throws Exception {{ System.out.println({expression}); }}
}}
"""


def util(package, number):
    return f"package {package};\npublic class Util {{ public static int f() {{ return {number}; }} }}\n"


def text_of(stream):
    return f"new String({stream}.readAllBytes())"


# Each layout's first file has the `main`, and its folder is the working folder.
RUNNING = {
    "names of classes": {
        "shop/Main.java": main(
            'new Late() + " " + Class.forName("shop.Main").getPackageName() + Main[].class.getName()',
            "package shop;",
            "static class Late extends Exception { long big = 1L << 40; double half = 0.5; }",
        )
    },
    "no package": {
        "Main.java": main("Main.class.getName() + new Aid().n"),
        "Aid.java": "class Aid { int n; }\n",
    },
    "one name in two packages": {
        "Main.java": main('Util.f() + " " + b.Util.f()', "import a.Util;"),
        "a/Util.java": util("a", 1),
        "b/Util.java": util("b", 2),
    },
    "another main": {
        "Main.java": main("1"),
        "Aid.java": "class Aid { public static void main(String[] args) { System.out.println(2); } }\n",
    },
    "files beside it": {
        "Main.java": main(
            " + ".join(
                text_of(each)
                for each in (
                    'new java.io.FileInputStream("data/a.txt")',
                    'Main.class.getResourceAsStream("b.txt")',
                    'ClassLoader.getSystemResourceAsStream("data/a.txt")',
                    'Thread.currentThread().getContextClassLoader().getResourceAsStream("b.txt")',
                )
            )
        ),
        "data/a.txt": "a",
        "b.txt": "b",
    },
    "maven": {
        "src/main/java/shop/Main.java": main(
            text_of('Main.class.getResourceAsStream("/top.txt")')
            + ' + java.util.ResourceBundle.getBundle("shop.words").getString("hello")'
            + ' + Main.class.getResource("top.txt") + Main.class.getResource("/near.txt")',
            "package shop;",
        ),
        "src/main/java/shop/near.txt": "near",
        "src/main/resources/top.txt": "top",
        "src/main/resources/shop/words.properties": "hello=hi",
    },
    "variables": {
        "Main.java": main(
            'getenv("RATE") + getenv().get("RATE") + getenv("UNSET") + getenv().containsKey("UNSET")',
            "import static java.lang.System.getenv;",
        )
    },
    "no assertions": {"Main.java": main("f()", members="static int f() { assert false; return 1; }")},
}
REFUSED = {
    "no import": {"Main.java": "public class Main { List<String> names; }\n"},
    "another import": {"Main.java": "import java.util.Map;\nclass Solution { List<String> names; }\n"},
    "no import in a package": {"Main.java": "package shop;\nclass Solution { List<String> names; }\n"},
    "no import in a second file": {"Main.java": main("1"), "Aid.java": "class Aid { List<String> names; }\n"},
    "no import of its own class": {"Main.java": main("Util.f()"), "a/Util.java": util("a", 1)},
    "a misspelt package of the JDK": {"Main.java": main("1", "import java.utl.List;")},
    "a misspelt package of its own": {"Main.java": main("1", "import c.Util;"), "a/Util.java": util("a", 1)},
    "a misspelt outer class": {"Main.java": main("1", members="map.Entry<String, String> pair;")},
    "a misspelt class": {"Main.java": main("system.out.hashCode()")},
}


def written(folder, files):
    """The paths of the code."""
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return code_in(folder, files)


def code_in(folder, files):
    return [folder / name for name in files if name.endswith(".java")]


def subject_of(paths, entry=None):
    files = [(str(each), each.read_text()) for each in reversed(paths)]
    return Subject(joined("//", files) if paths[1:] else files[0][1], entry, str(paths[0]))


@pytest.fixture(scope="module")
def compiled(tmp_path_factory):
    """For each layout, a folder with its `project`, and javac's `classes` and `errors`."""
    top = tmp_path_factory.mktemp("layouts")
    folders = {name: top / str(number) for number, name in enumerate(RUNNING | REFUSED)}
    for name, files in (RUNNING | REFUSED).items():
        written(folders[name] / "project", files)
    [driver] = written(top, {"Each.java": JAVAC_ON_EACH})
    subprocess.run(["java", *QUICK, driver, *folders.values()], check=True)
    return folders


def outcomes(codes, runs=1, runner=None):
    """Of each snippet's `f`."""
    with (runner or RUNNER("auto")).build([Subject(code, "f") for code in codes]) as build:
        assert not any(build.diagnostics)
        return [each for row in build.run(range(len(codes)), [Test([])] * runs, 5) for each in row]


def doing(statements):
    return f"static Object f() throws Exception {{ {statements} }}"


@pytest.mark.parametrize("layout", RUNNING)
def test_a_program_prints_what_it_does_under_java(layout, compiled):
    project, classes = compiled[layout] / "project", compiled[layout] / "classes"
    paths = code_in(project, RUNNING[layout])
    [entry] = classes.rglob("Main.class")
    name = ".".join(entry.relative_to(classes).with_suffix("").parts)
    roots = [classes, *(sorted(project.glob("src/main/*")) or [project])]
    variables = VARIABLES * (layout == "variables")
    plain = subprocess.check_output(
        ["java", *QUICK, "-cp", ":".join(map(str, roots)), name],
        cwd=paths[0].parent,
        env={"PATH": os.environ["PATH"], **dict(variables)},
        text=True,
    )
    runner, subject = RUNNER("auto", variables=variables), subject_of(paths)
    with runner.build([subject]) as build:
        assert build.diagnostics == [[]]
        [[outcome]] = build.run([0], [Test()], 5)
    *steps, traced = runner.trace(subject, Test(), "debugger" if layout == "maven" else "probes")
    assert steps
    assert [(each.message, each.stdout) for each in (outcome, traced)] == [("", plain)] * 2


@pytest.mark.parametrize("layout", REFUSED)
def test_what_javac_refuses_is_the_codes_fault(layout, compiled):
    paths = code_in(compiled[layout] / "project", REFUSED[layout])
    with RUNNER("auto").build([subject_of(paths)]) as build:
        [[error, *_]] = build.diagnostics
    assert not error.is_lack
    assert f"error: {error.message.partition(';')[0]}" in (compiled[layout] / "errors").read_text()


def test_each_call_reaches_the_class_in_its_file(tmp_path):
    paths = written(tmp_path, {"a/Util.java": util("a", 1), "b/Util.java": util("b", 2)})
    steps = [
        {"member": member, "role": role, "file": str(path), "args": [], "shows": True} | on
        for place, path in enumerate(paths)
        for member, role, on in [
            ("Util.<constructor>", "new", {}),
            ("Util.f", "method", {"on": {"earlier": 3 * place}}),
            ("Util.f", "function", {}),
        ]
    ]
    with RUNNER("auto").build([subject_of(paths, LIBRARY)]) as build:
        [[outcome]] = build.run([0], [Test(script={"script": steps, "objects": []})], 5)
    assert [each.returned for each in outcome.calls] == [{}, 1, 1, {}, 2, 2]


def test_snippets_and_sources_get_the_usual_imports():
    method = "Object f() { return List.of(); }"
    codes = [method, *(f"{head} {{ {method} }}" for head in ("public class Solution", "class LRUCache"))]
    sources = [f"public class A {{ {method} }}", "import java.awt.*; class A { List names; }"]
    subjects = [Subject(code, "f", is_source=code in sources) for code in codes + sources]
    with RUNNER("auto").build(subjects) as build:
        assert build.diagnostics == [[]] * len(subjects)


# What one test leaves


def test_no_setting_reaches_the_next_test_in_the_same_jvm():
    logger = 'java.util.logging.Logger.getLogger("")'
    settings = {
        "Locale.getDefault()": "Locale.setDefault(Locale.GERMANY)",
        'String.format("%.1f", 0.5)': "Locale.setDefault(Locale.Category.FORMAT, Locale.GERMANY)",
        "TimeZone.getDefault().getID()": 'TimeZone.setDefault(TimeZone.getTimeZone("Asia/Tokyo"))',
        'System.getProperty("mode")': 'System.setProperty("mode", "fast")',
        'System.getProperty("os.name")': "System.setProperties(new Properties())",
        "System.err == null": "System.setErr(null)",
        "System.out == null || System.in == null": "System.setOut(null); System.setIn(null)",
        "Thread.getDefaultUncaughtExceptionHandler() == null": (
            "Thread.setDefaultUncaughtExceptionHandler((thread, thrown) -> {})"
        ),
        f"{logger}.getLevel()": f"{logger}.setLevel(java.util.logging.Level.OFF)",
    }
    with machine.borrowed(Setup("auto")) as borrowed:
        jvm = borrowed.process()
    assert_each_run_is_the_first(settings)
    assert not jvm.closed


def test_nor_does_what_takes_a_new_folder_or_jvm_to_undo():
    assert_each_run_is_the_first(
        {
            'new File("made").exists()': 'new File("made").createNewFile()',
            'java.security.Security.getProperty("mode")': 'java.security.Security.setProperty("mode", "x")',
            "java.net.CookieHandler.getDefault() == null": (
                "java.net.CookieHandler.setDefault(new java.net.CookieManager())"
            ),
            "Thread.activeCount()": "new Timer()",
        }
    )


def assert_each_run_is_the_first(settings):
    codes = [
        doing(f'String was = "" + ({read}); {write}; return List.of(was, "" + ({read}));')
        for read, write in settings.items()
    ]
    results = [each.returned for each in outcomes(codes, runs=2)]
    assert results[::2] == results[1::2]
    assert [before for before, after in results if before == after] == []


# What a program lacks


def test_what_is_missing_around_a_program_is_named():
    rate, rates = ("variable", "RATE"), ("file", "rates.txt")
    lacking = {
        doing('return Integer.parseInt(System.getenv("RATE"));'): rate,
        doing('return System.getenv().get("RATE").length();'): rate,
        doing('if (System.getenv("RATE") == null) throw new Exception("set RATE"); return 1;'): rate,
        doing('System.getenv("RATE"); System.err.println("no RATE"); System.exit(2); return 1;'): rate,
        "static class A { static int n = B.n; }"
        + 'static class B { static int n = System.getenv("RATE").length(); }'
        + doing("return A.n + B.n;"): rate,
        doing('return new FileReader("rates.txt");'): rates,
        doing('return java.nio.file.Files.readString(java.nio.file.Path.of("rates.txt"));'): rates,
        'static { try { new FileReader("rates.txt"); } catch (IOException e) { throw new Error(e); } }'
        + doing("return 1;"): rates,
        doing('class A {} return new Scanner(A.class.getResourceAsStream("/rates.txt"));'): rates,
        doing('return ResourceBundle.getBundle("a.words");'): ("file", "a/words.properties"),
        doing('return Class.forName("org.acme.Driver");'): ("package", "org.acme"),
    }
    assert [(each.failure, each.message) for each in outcomes(list(lacking))] == [
        ("surroundings", lack_in_words(*each)) for each in lacking.values()
    ]


def test_a_programs_own_failure_is_no_lack():
    failing = [
        'System.getenv("DEBUG"); return 1 / 0;',
        'System.getenv().getOrDefault("DEBUG", ""); String none = null; return none.length();',
        'return new FileWriter("unmade/out.txt");',
        'return Class.forName("java.util.Lisst");',
    ]
    assert [each.failure for each in outcomes([*map(doing, failing)])] == ["exception"] * len(failing)


@pytest.mark.skipif(not sandbox.status("auto").isolated, reason="needs bubblewrap")
def test_what_the_sandbox_withholds_is_named(tmp_path):
    path = str(tmp_path / "out.txt")
    with socket.create_server(("127.0.0.1", 0)) as server:
        connecting = f'return new java.net.Socket("127.0.0.1", {server.getsockname()[1]});'
        found = outcomes([doing(f"return new FileWriter({json.dumps(path)});"), doing(connecting)])
    assert [each.message for each in found] == [lack_in_words("writing", path), lack_in_words("network", "")]


def test_given_data_is_a_file_and_a_resource(tmp_path):
    written(tmp_path, {"rates.txt": "7"})
    streams = ['new FileInputStream("rates.txt")', 'ClassLoader.getSystemResourceAsStream("rates.txt")']
    runner = RUNNER("auto", data=(str(tmp_path / "rates.txt"),))
    found = outcomes([doing(f"return {text_of(each)};") for each in streams], runner=runner)
    assert [each.returned for each in found] == ["7", "7"]


def test_a_package_that_is_not_on_the_class_path_is_a_lack():
    codes = [
        main("1", "import org.acme.Json;"),
        main("1", "import static org.acme.Json.*;"),
        main("org.acme.Json.N"),
    ]
    with RUNNER("auto").build([Subject(code, None) for code in codes]) as build:
        lacks = [[each.message for each in errors if each.is_lack] for errors in build.diagnostics]
    assert lacks == [[lack_in_words("package", "org.acme")]] * len(codes)


# Imports in patches


@pytest.mark.parametrize(
    ("original", "patched", "added"),
    [
        ("public class A { }", "public class A { List x; }", ["java.util.List"]),
        ("import java.util.*;\nclass A { }", "import java.util.*;\nclass A { List x; }", []),
        ("class Solution { Map x; }", "class Solution { Map x; List y; }", []),
        (
            "class Solution { Map x; }",
            "class Solution { Map x; Pattern y; }",
            ["java.util.*", "java.util.regex.Pattern"],
        ),
        ("class Solution { Map x; }", "import java.time.Year;\nclass Solution { Map x; }", ["java.util.*"]),
        ("void f() { }", "void f() { List x; Pattern y; }", ["java.util.regex.Pattern"]),
    ],
)
def test_a_patch_brings_its_imports_and_costs_a_snippet_none(original, patched, added):
    splices = importing.for_patch(original, patched)
    assert "".join(each.text for each in splices) == "".join(f"import {each};\n" for each in added)
    with RUNNER("auto").build([Subject(apply(patched, splices), "f")]) as build:
        assert build.diagnostics == [[]]


def test_the_cure_imports_all_that_a_file_lacks(tmp_path):
    source, target = tmp_path / "count.py", tmp_path / "shop" / "Count.java"
    source.write_text("def count(words: list[str]) -> int:\n    return len(set(words)) + 1\n")
    code = """package shop;
public class Count {
    public static int count(List<String> words) {
        return new HashSet<>(words).size() + 1;
    }
}
"""
    written(tmp_path, {"shop/Count.java": code})
    result = ruler.repair(source, target)
    assert result.status == "repaired"
    assert result.patch.code.startswith(
        "package shop;\nimport java.util.HashSet;\nimport java.util.List;\npublic"
    )


def test_a_repair_imports_what_it_brings(tmp_path):
    source = tmp_path / "order.py"
    source.write_text("def order(xs: list[int]) -> list[int]:\n    xs.sort()\n    return xs\n")
    code = """public class Order {
    static int[] order(int[] xs) {
        xs.clone();
        return xs;
    }
}
"""
    [target] = written(tmp_path, {"Order.java": code})
    patched = ruler.repair(source, target).patch.code
    assert patched == "import java.util.Arrays;\n" + code.replace("xs.clone()", "Arrays.sort(xs)")
