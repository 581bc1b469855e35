"""Over layouts and forms of import, RulER finds what plain Python finds."""

import subprocess
import sys
from pathlib import Path

import pytest

from ruler import api
from ruler.errors import InputError

SOURCE = "function f(n) {\n  return n + 1;\n}\n"
TESTS = [{"args": [3]}, {"args": [3]}]
F = "\n\ndef f(n):\n    return n + ONE\n"

# The first file has `f`.
LAYOUTS = {
    "a missing module": {"t.py": "def f(n):\n    return math.floor(n + 1)\n"},
    "a missing member": {
        "t.py": '"""Adds."""\nfrom os import (\n    sep,\n)\ndef f(n):\n    return n + gcd(1, 1)\n'
    },
    "a missing type": {"t.py": "def f(n: Optional[int]) -> Any:\n    return n + 1\n"},
    "a missing import beside a driver": {"t.py": "ONE = 1\nX = math.pi" + F + "print(f(1))\n"},
    "another file's import": {"t.py": "import u\nONE = math.floor(1)" + F, "u.py": "import math\n"},
    "__file__": {
        "t.py": "from pathlib import Path\nONE = int(Path(__file__).with_name('one.txt').read_text())" + F,
        "one.txt": "1",
    },
    "the working folder": {"t.py": "ONE = int(open('one.txt').read())" + F, "one.txt": "1"},
    "__name__": {"t.py": "ONE = len(__name__)" + F},
    "a main guard": {"t.py": "ONE = 1" + F + "if __name__ == '__main__':\n    absent()\n"},
    "a relative import": {"p/t.py": "from .u import ONE" + F, "p/u.py": "ONE = 1", "p/__init__.py": ""},
    "a package's own code": {"p/t.py": "from p import ONE" + F, "p/__init__.py": "ONE = 1"},
    "a name that is not there": {"t.py": "from u import ONE" + F, "u.py": "TWO = 2"},
    "a computed import": {
        "t.py": "import importlib\nONE = importlib.import_module('u').ONE" + F,
        "u.py": "ONE = 1",
    },
    "a resource": {
        "p/t.py": "from importlib.resources import files\nfrom . import u\n"
        "ONE = int((files(__package__) / 'one.txt').read_text())" + F,
        "p/u.py": "",
        "p/__init__.py": "",
        "p/one.txt": "1",
    },
    "a lone module of a package": {"p/t.py": "ONE = len(__package__)" + F, "p/__init__.py": ""},
    "an optional package": {"t.py": "try:\n    import absent\nexcept ImportError:\n    ONE = 1" + F},
    "a default for a variable": {"t.py": "import os\nONE = int(os.environ.get('ONE', 1))" + F},
    "a variable hides no fault": {"t.py": "import os\nDEBUG = os.getenv('DEBUG')\nONE = 1 // 0" + F},
    "a file of its own": {
        "t.py": "open('own', 'x').close()\nimport os\nONE = int(os.path.exists('own'))" + F
    },
}


def plain_result(path):
    script = f"from {path.removesuffix('.py').replace('/', '.')} import f; print(f(3))"
    done = subprocess.run([sys.executable, "-Bc", script], capture_output=True, text=True, check=False)
    return done.stdout.rpartition("\n")[0].rpartition("\n")[2]


@pytest.mark.parametrize("files", LAYOUTS.values(), ids=LAYOUTS)
def test_the_verdict_is_that_of_python(write, files):
    write({"s.js": SOURCE, **files})
    target = next(iter(files))
    status = api.locate("s.js", target, TESTS, entry="f", effort=0).status
    assert status == ("agrees" if plain_result(target) == "4" else "diverges")


@pytest.mark.parametrize("name", [each for each in LAYOUTS if each.startswith(("a missing", "another"))])
def test_the_cure_adds_the_import(write, name):
    write({"s.js": SOURCE, **LAYOUTS[name]})
    result = api.repair("s.js", "t.py", TESTS, entry="f")
    [(saved, text)] = result.changed()
    assert set(LAYOUTS[name]["t.py"].splitlines()) < set(text.splitlines())
    Path(saved.path).write_text(text)
    assert (result.status, plain_result("t.py")) == ("repaired", "4")


@pytest.mark.parametrize(
    ("line", "hint"),
    [
        ("import os\nONE = int(os.environ['ONE'])", "--env ONE"),
        ("import os\nONE = int(os.getenv('ONE'))", "--env ONE"),
        ("ONE = int(open('one.txt').read())", "--data"),
        ("from one import ONE", "--library"),
    ],
)
@pytest.mark.parametrize("sides", [("s.js", "t.py"), ("t.py", "s.js")])
def test_what_is_lacking_is_named_and_can_be_passed(write, tmp_path_factory, line, hint, sides):
    write({"s.js": SOURCE, "t.py": line + F})
    with pytest.raises(InputError, match=f"cannot run here.*{hint}"):
        api.repair(*sides)
    elsewhere = tmp_path_factory.mktemp("elsewhere")
    (elsewhere / "one.txt").write_text("1")
    (elsewhere / "one.py").write_text("ONE = 1")
    given = {"env": {"ONE": "1"}, "data": [elsewhere / "one.txt"], "libraries": [elsewhere]}
    assert api.locate(*sides, TESTS, **given).status == "agrees"


def test_a_lack_in_one_branch_leaves_only_its_part_unchecked(write):
    source = SOURCE + "function g(n) {\n  return n > 2 ? 1 : 0;\n}\n"
    target = "import os\nONE = 1" + F + "def g(n):\n    return int(os.environ['G']) if n > 2 else 0\n"
    write({"s.js": source, "t.py": target})
    result = api.repair("s.js", "t.py")
    assert [each.status for each in result.parts] == ["agrees", "unchecked"]
    assert "--env G" in result.parts[1].cause and not result.patch
