"""Several files of one side may define one name."""

import json
import sys
from pathlib import Path

import pytest

from ruler import api
from ruler.cli import main

PYTHON = """
    class Money:
        def __init__(self, cents: int):
            self.cents = cents

        def plus(self, other: "Money") -> "Money":
            return Money(self.cents + other.cents + {fee})

        def show(self) -> str:
            return "{sign}" + str(self.cents)

    def fee(n: int) -> int:
        return n + {fee}
"""
JAVASCRIPT = """
    export class Money {{
      constructor(cents) {{ this.cents = cents; }}
      plus(other) {{ return new Money(this.cents + other.cents + {fee}); }}
      show() {{ return "{sign}" + String(this.cents); }}
    }}
    export function fee(n) {{ return n + {fee}; }}
"""
EUR, USD = {"sign": "E", "fee": 1}, {"sign": "$", "fee": 2}


def sides(eur=EUR, usd=USD, names=("eur.js", "usd.js")):
    return {
        "py/eur.py": PYTHON.format(**EUR),
        "py/usd.py": PYTHON.format(**USD),
        f"js/{names[0]}": JAVASCRIPT.format(**eur),
        f"js/{names[1]}": JAVASCRIPT.format(**usd),
    }


@pytest.mark.parametrize("names", [("eur.js", "usd.js"), ("z/eur/index.js", "a/usd/index.js")])
def test_they_pair_by_their_paths(write, names):
    write(sides(names=names))
    parts = api.locate("py", "js").parts
    assert {"usd.fee", "eur.Money.plus", "new usd.Money"} < {each.source for each in parts}
    assert [(each.target, each.status) for each in parts] == [(each.source, "agrees") for each in parts]


@pytest.mark.slow
def test_a_fault_is_found_and_mended_in_its_own_file(write):
    write(sides(usd=USD | {"sign": "E"}))
    result = api.repair("py", "js")
    assert [each.source for each in result.parts if each.status != "agrees"] == ["usd.Money.show"]
    assert (result.status, [saved.path for saved, _ in result.changed()]) == ("repaired", ["js/usd.js"])


def test_one_that_has_no_port_takes_no_other_partner(write):
    files = sides()
    del files["js/eur.js"]
    write(files)
    result = api.locate("py", "js")
    assert {(each.source_file, each.status) for each in result.parts} == {("py/usd.py", "agrees")}


def test_a_test_names_one_by_its_module(write):
    write(sides(usd=USD | {"fee": 3}))
    statuses = [
        api.locate("py", "js", [{"entry": x, "args": [1]}]).status for x in ("eur.fee", "usd.fee", "fee")
    ]
    assert statuses == ["agrees", "diverges", "agrees"]


def test_recorded_tests_name_their_module(write):
    write(sides())
    write({"py/suite_test.py": "import eur, usd; eur.fee(1); usd.fee(2); usd.Money(3).show()"})
    with pytest.raises(SystemExit, match="0"):
        main(["record", "py", "-o", "t.json", "--", sys.executable, "py/suite_test.py"])
    tests = json.loads(Path("t.json").read_text())
    assert {each["entry"] for each in tests} == {"eur.fee", "usd.fee", "usd.Money"}
