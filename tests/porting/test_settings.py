import os
from pathlib import Path

import pytest

from ruler.porting.project import find_project

SOURCE = "def double(n: int) -> int:\n    return n * 2\n"
TARGET = "function double(n) {\n  return n * 2;\n}\n"


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ("tolerence = 0.1", ["ruler.toml:4:1: unknown key 'tolerence'", "did you mean 'tolerance'?"]),
        ('tests = [\n  "a",\n]\nstrict = "yes"', ["ruler.toml:7:1: strict must be true or false"]),
        ("seed = true", ["ruler.toml:4:1: seed must be a whole number"]),
        ('engine = "fast"', ["ruler.toml:4:1: unknown engine 'fast'"]),
        ('source-language = "cobol"', ["ruler.toml:4:1: unknown language 'cobol'"]),
        ("strict = tru", ["ruler.toml:4:10: this is not valid TOML"]),
        ('[ports.shop.parts.double]\nrequire = "n"', ["ruler.toml:5:1:", "did you mean 'requires'?"]),
        ('[ports.shop.parts.Cart.total]\nskip = "no"', ["ruler.toml:4:", "needs quotes"]),
        ('[ports.shop.parts.duble]\nskip = "no"', ["ruler.toml:4:", "did you mean 'double'?"]),
        ('[ports.shop.parts.double]\ntarget = "twice"', ["ruler.toml:5:1: shop.js has no function 'twice'"]),
        ('[ports.shop.parts.double]\nrequires = "n >"', ["ruler.toml:5:1: this is no expression of Python"]),
        ('[ports.other]\nsource = "shop.py"', ["ruler.toml:4:", "ports.other needs a value for target"]),
        ('[port.other]\nsource = "shop.py"', ["ruler.toml:4:2: unknown key 'port'", "'ports'"]),
        ('tests = "gone.json"', ["gone.json"]),
    ],
)
def test_a_wrong_setting_is_named_with_its_line(port, ruler, settings, said):
    port(SOURCE, TARGET, settings)
    status, printed = ruler("check")
    assert status == 2 and all(each in printed for each in said), printed


def test_paths_start_at_the_file_and_flags_override_it(write, monkeypatch):
    table = '[tool.ruler.ports.shop]\nsource = "a.py"\ntarget = "b/a.js"\nlibrary = "lib"\n'
    write({"pyproject.toml": f"{table}default_rules = false", "b/c/pyproject.toml": "[project]\n"})
    monkeypatch.chdir("b/c")
    [found] = find_project().ports
    assert (found.source, found.target) == ("../../a.py", "../a.js")
    assert found.options == {"generate": True, "libraries": ["../../lib"], "default_rules": False}
    assert found.overridden({"default_rules": True, "tests": "t.json"}).options["default_rules"]


def test_a_flag_turns_off_what_the_file_turns_on(port, check):
    port(
        "def third(x: float):\n    return x / 3\n",
        "function third(x) { return x * 0.33333; }",
        "strict = true",
    )
    assert not check("--effort", "0")["passes"] and check("--no-strict", "--effort", "0")["passes"]


def test_settings_are_not_sought_above_a_repository(write, ruler, monkeypatch):
    write({"ruler.toml": "", "inner/.git/HEAD": ""})
    monkeypatch.chdir("inner")
    status, said = ruler("check")
    assert status == 2 and "ruler init" in said


def test_init_adds_a_port_and_offers_to_record_the_suite(write, ruler):
    odd = 'it\'s "odd".js'
    write({"lib/shop.py": SOURCE, "lib/test_shop.py": "import shop", odd: TARGET})
    status, said = ruler("init", "lib/shop.py", odd)
    assert status == 0 and "ruler record lib/shop.py -o shop.tests.json -- python -m pytest" in said
    before = Path("ruler.toml").read_text()
    assert ruler("init", "lib/shop.py", odd)[0] == 2 and Path("ruler.toml").read_text() == before
    assert ruler("init", "lib", odd, "--name", "a.b")[0] == 0
    assert [(x.name, x.target) for x in find_project().ports] == [("shop", odd), ("a.b", odd)]
    assert ruler("check", "shpo")[1].endswith("did you mean 'shop'?\n")


def test_one_broken_port_leaves_the_others_checked(port, ruler):
    port(SOURCE, TARGET, '[ports.gone]\nsource = "gone.py"\ntarget = "shop.js"')
    status, said = ruler("check")
    assert status == 2 and "shop passes" in said and "ruler.toml:5:1: there is no file or folder" in said
    assert ruler("check", "shop", "-o", "ruler.toml")[0] == 2 and os.path.getsize("ruler.toml")  # noqa: PTH202
