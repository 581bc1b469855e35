"""Repair across files."""

import shutil
import subprocess
from pathlib import Path

import pytest

from ruler import api, cli, pipeline
from ruler.errors import InputError
from ruler.repairing.edits import Edit
from ruler.repairing.verifier import Verifier
from ruler.settings import Settings
from ruler.syntax.splices import Splice

EXAMPLE = Path(__file__).parents[2] / "examples" / "timetable"


def test_two_faults_in_two_files_give_one_diff_that_git_applies(write, capsysbinary):
    shutil.copytree(EXAMPLE, ".", dirs_exist_ok=True)
    write({"java/Spare.java": "class Spare { }"})
    clock = Path("java/Clock.java")
    clock.write_bytes(clock.read_bytes().replace(b"\n", b"\r\n"))
    before = {each.name: each.read_bytes() for each in Path("java").iterdir()}
    assert cli.run(["repair", "python", "java"]) == 0
    diff, reasons = capsysbinary.readouterr()
    subprocess.run(["git", "apply"], input=diff, check=True, capture_output=True)
    assert {each.name: each.read_bytes() for each in Path("java").iterdir()} == before | {
        "Clock.java": before["Clock.java"].replace(
            b"minutes % MINUTES_PER_DAY", b"Math.floorMod(minutes, MINUTES_PER_DAY)"
        ),
        "Timetable.java": before["Timetable.java"].replace(b"< limit", b"<= limit"),
    }
    assert b"2 repaired, 2 agree" in reasons
    assert b"Timetable.java:14: it does not translate source line 14" in reasons


def test_a_fault_that_stays_makes_the_patch_partial(write):
    write(
        {
            "a.py": """
                import zlib

                def twice(n: int):
                    return 2 * n

                def digest(text: str):
                    return zlib.crc32(text.encode())
                """,
            "a.js": "function twice(n) { return 3 * n; }\nfunction digest(text) { return 0; }\n",
        }
    )
    result = api.repair("a.py", "a.js", effort=200)
    assert [each.status for each in result.parts] == ["repaired", "unrepaired"]
    assert (result.status, result.patch.partial, result.repaired) == ("unrepaired", True, None)


@pytest.mark.parametrize("body", ["", "const n = items.length;"])
def test_a_function_that_lost_its_return_is_blamed_and_not_its_callers(write, body):
    source = "def _count(items):\n    return len(items)\n\ndef mean(items: list[int]):\n"
    source += "    return sum(items) / max(_count(items), 1)\n\ndef twice(x: int):\n    return 2 * x\n"
    target = f"function count(items) {{ {body}\n}}\nfunction mean(items) {{\n"
    target += "  return items.reduce((a, b) => a + b, 0) / Math.max(1, count(items));\n}\n"
    write({"a.py": source, "b.js": target + "function twice(x) { return 2 * x; }\n"})
    assert api.locate("a.py", "b.js", effort=0).suspects[0] == 1
    assert "return items.length;" in api.repair("a.py", "b.js").repaired


def test_an_edit_that_would_join_two_files_is_refused(write):
    write(
        {
            "a.py": "def one():\n    return 1\n",
            "js/a.js": "function one() { return 1; }\n",
            "js/b.js": "f();\n",
        }
    )
    case, settings = api.read_pair("a.py", "js").case, Settings()
    alignment, table = pipeline.align_case(case, settings)
    verifier = Verifier(alignment, None, table)
    code = case.target.code
    with pytest.raises(InputError, match="from one file into another"):
        verifier.attempt((Edit((Splice(code.index("return"), code.index("f();"), "}"),), "joined"),))
