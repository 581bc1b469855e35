"""`ruler mine SOURCE TARGET`, on the shop example."""

import shutil
from pathlib import Path

import pytest

import ruler
from ruler import cli

LIBRARIES = ["lib/python", "lib/javascript"]
FLAGS = ["-j", "1", "-o", "ours.rrl", *(word for each in LIBRARIES for word in ("--library", each))]
SALE = ("python/sale.py", "javascript/sale.js")


@pytest.fixture(autouse=True)
def shop(tmp_path, monkeypatch):
    shutil.copytree(Path(__file__).parents[2] / "examples" / "shop", tmp_path / "shop")
    monkeypatch.chdir(tmp_path / "shop")


def fixed_sale():
    Path("fixed.js").write_text(Path(SALE[1]).read_text().replace("percent(", "percentRounded("))
    return "fixed.js"


def test_rules_from_one_module_repair_a_call_in_the_next():
    assert ruler.repair(*SALE, libraries=LIBRARIES, effort=60).status == "unrepaired"
    assert cli.run(["mine", "python/tax.py", "javascript/tax.js", *FLAGS]) == 0
    assert "# As at python/tax.py:5.\n" in Path("ours.rrl").read_text()
    result = ruler.repair(*SALE, libraries=LIBRARIES, rules="ours.rrl")
    assert result.repaired == Path(fixed_sale()).read_text() and not result.patch.guessed


def test_a_fix_gives_the_rule_and_the_look_alike():
    assert cli.run(["mine", SALE[0], fixed_sale(), "--wrong", SALE[1], *FLAGS]) == 0
    text = Path("ours.rrl").read_text()
    assert "  to   `cashkit.percentRounded($b, $a)`" in text and "clamp" not in text
    assert '  also `cashkit.percent($b, $a)` caveat "for $a = ' in text
    assert ruler.repair(*SALE, libraries=LIBRARIES, rules="ours.rrl").status == "repaired"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (SALE, "the two programs differ"),
        (["python/tax.py", "javascript/tax.js", "--wrong", "javascript/tax.js"], "has the same statements"),
        (["python/tax.py", "--wrong", "javascript/tax.js"], "--wrong needs a SOURCE and a TARGET"),
        (["python/tax.py", "absent.js"], "absent.js"),
    ],
)
def test_nothing_is_learnt_from_what_is_no_finished_port(arguments, words, capfd):
    assert cli.run(["mine", *arguments, *FLAGS]) == 2
    assert words in capfd.readouterr().err and not Path("ours.rrl").exists()


def test_a_part_that_differs_is_left_out_and_named(capfd):
    Path("tax.js").write_text(Path("javascript/tax.js").read_text().replace("clamp(5, 40", "clamp(6, 40"))
    assert cli.run(["mine", "python/tax.py", "tax.js", *FLAGS]) == 0
    assert "nothing is learnt from what differs: fee" in capfd.readouterr().err
    assert "percentRounded" in Path("ours.rrl").read_text() and "clamp" not in Path("ours.rrl").read_text()


def test_a_field_that_only_the_port_keeps_is_learnt_for_any_object():
    Path("bag.py").write_text(
        "class Bag:\n    def __init__(self):\n        self.items = []\n"
        "    def put(self, item: int):\n        self.items.append(item)\n"
        "    def size(self):\n        bag = self\n        return len(bag.items)\n"
    )
    Path("bag.js").write_text(
        "class Bag {\nconstructor() { this.items = []; this.used = 0; }\n"
        "put(item) { this.items.push(item); this.used++; }\nsize() { const bag = this; return bag.used; }\n}"
    )
    assert cli.run(["mine", "bag.py", "bag.js", "-o", "ours.rrl", "-j", "1"]) == 0
    assert "  from `len($a.items)`\n  to   `$a.used`\n" in Path("ours.rrl").read_text()


def test_a_helper_that_stands_for_a_negated_test_is_learnt():
    Path("a.py").write_text(
        "def first(n: int):\n    found = n if n > 3 else None\n    if found is not None:\n        return 1\n"
        "    return 0\n\ndef twice(n: int):\n    return 2 * n\n"
    )
    Path("a.js").write_text(
        "function isNil(x) { return x === null; }\nfunction twice(n) { return 2 * n; }\n"
        "function first(n) {\nconst found = n > 3 ? n : null;\nif (!isNil(found)) return 1;\nreturn 0;\n}\n"
    )
    assert cli.run(["mine", "a.py", "a.js", "-o", "ours.rrl", "-j", "1"]) == 0
    assert "  from `$a is not None`\n  to   `!isNil($a)`" in Path("ours.rrl").read_text()
