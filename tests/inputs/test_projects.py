"""Folders, and files that bring others."""

from pathlib import Path

import pytest

from ruler import api, cli, limits
from ruler.errors import InputError, LimitError
from ruler.inputs.projects import read_folder
from ruler.languages import language_of_file
from ruler.results import LeftOut

TWICE = {"py": "def twice(n):\n    return 2 * n\n", "js": "function twice(n) {\n  return 2 * n;\n}\n"}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(text if isinstance(text, bytes) else text.encode())


def paths(side):
    return [each.path for each in side.files]


@pytest.mark.parametrize(
    ("first", "text", "brought"),
    [
        ("a.py", "from pkg.b import g\n", "pkg/b.py"),
        ("pkg/a.py", "from . import b\n", "pkg/b.py"),
        ("a.js", "const { g } = require('./pkg/b');\n", "pkg/b.js"),
        ("a.mjs", "import { g } from './pkg/b.js';\n", "pkg/b.js"),
        ("a.cpp", '#include "pkg/b.hpp"\n', "pkg/b.hpp"),
        ("pkg/A.java", "package pkg;\nclass A { int f() { return B.g(); } }\n", "pkg/B.java"),
    ],
)
def test_a_file_brings_what_it_imports_and_nothing_else(first, text, brought):
    write(
        {
            "pkg/b.py": "def g():\n    return 1\n",
            "pkg/b.js": "function g() { return 1; }\nmodule.exports = { g };\n",
            "pkg/b.hpp": "inline int g() { return 1; }\n",
            "pkg/B.java": "package pkg;\nclass B { static int g() { return 1; } }\n",
            "pkg/Other.java": "package pkg;\nclass Other { }\n",
            "pkg/other.py": TWICE["py"],
            "t.py": TWICE["py"],
            "t.js": TWICE["js"],
            first: text,
        }
    )
    assert paths(api.read_pair(first, "t.js" if first.endswith(".py") else "t.py").case.source) == [
        brought,
        first,
    ]


def test_files_that_import_each_other_are_read_once():
    write({"a.py": "import b\n" + TWICE["py"], "b.py": "import a\n", "t.js": TWICE["js"]})
    assert paths(api.read_pair("a.py", "t.js").case.source) == ["b.py", "a.py"]


def test_a_folder_leaves_out_tests_and_foreign_code_and_says_so(capsys):
    write({"py/a.py": TWICE["py"], "py/b.py": "def one():\n    return 1\n", "py/test_a.py": "assert 0\n"})
    write({"js/a.js": TWICE["js"], "js/b.js": "function one() { return 1; }\n"})
    write({"js/node_modules/x/index.js": TWICE["js"], "js/a.min.js": TWICE["js"]})
    case = api.read_pair("py", "js").case
    assert (paths(case.source), paths(case.target)) == (["py/a.py", "py/b.py"], ["js/a.js", "js/b.js"])
    assert cli.run(["align", "py", "js"]) == 0
    assert "2 files left out" in capsys.readouterr().out


def test_lines_are_those_of_each_file_whatever_its_encoding():
    write({"py/a.py": "# one\n# two\ndef one():\n    return 1\n", "py/b.py": TWICE["py"]})
    write({"js/x.js": ("// é\n" + TWICE["js"]).replace("\n", "\r\n").encode("utf-16")})
    write({"js/y.js": b"\xef\xbb\xbffunction one() { return 1; }"})
    parts = api.align("py", "js").parts
    assert [(p.source_file, p.source_line, p.target_file, p.target_line) for p in parts] == [
        ("py/a.py", 3, "js/y.js", 1),
        ("py/b.py", 1, "js/x.js", 2),
    ]


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"src/notes.txt": "none"}, "there is no code in this folder"),
        ({"src/a.py": TWICE["py"], "src/A.java": "class A { }"}, "holds Java and Python"),
    ],
)
def test_a_folder_without_one_language_is_refused(files, message):
    write(files | {"t.js": TWICE["js"]})
    with pytest.raises(InputError, match=message):
        api.read_pair("src", "t.js")


def test_too_many_files_are_refused():
    write({f"py/m{n}.py": TWICE["py"] for n in range(limits.FILES + 1)} | {"t.js": TWICE["js"]})
    with pytest.raises(LimitError, match="more than 500 files"):
        api.read_pair("py", "t.js")


ONE = {
    ".py": "def one():\n    return 1\n",
    ".js": "function one() { return 1; }\n",
    ".java": "class One { static int one() { return 1; } }\n",
    ".cpp": "int one() { return 1; }\n",
}


@pytest.mark.parametrize(
    ("code", "tests"),
    [
        ("version_spec.py spec/a.py latest.py a_test_kit.py", "test_a.py a_test.py conftest.py tests/a.py"),
        ("VersionSpec.java Testament.java AUDIT.java", "ATest.java URLTests.java TestA.java test/A.java"),
        ("contest.js specimen.js", "a.spec.js a.test.js test-a.js spec/a.js __tests__/a.js"),
        ("version_spec.cpp attest.cpp", "a_test.cpp test_a.cpp a_unittest.cpp ATest.cpp tests/a.cpp"),
    ],
)
def test_each_language_has_its_own_names_for_tests(code, tests):
    write({f"src/{name}": ONE[Path(name).suffix] for name in f"{code} {tests}".split()})
    project = read_folder("src", language_of_file(code.split()[0]), None)
    assert {each.path for each in project.documents} == {f"src/{name}" for name in code.split()}
    assert {each.file for each in project.left_out} == {f"src/{name}" for name in tests.split()}


def test_a_linked_folder_is_said_to_be_left_out():
    write({"py/a.py": TWICE["py"], "shared/b.py": ONE[".py"], "t.js": TWICE["js"]})
    for name, place in {"shared": "../shared", "loop": ".", "node_modules": "../shared"}.items():
        Path("py", name).symlink_to(place)
    cause = "it is a link to a folder, and is not followed"
    assert api.align("py", "t.js").left_out == [LeftOut("py/loop", cause), LeftOut("py/shared", cause)]
    Path("py/a.py").unlink()
    with pytest.raises(InputError, match=f"hint: py/loop: {cause}"):
        api.read_pair("py", "t.js")
