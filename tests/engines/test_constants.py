"""The names that the Datalog gives to numbers."""

import shutil
import subprocess
from typing import get_args

import pytest

from ruler import engines
from ruler.alignment.facts import datalog_program
from ruler.engines.constants import constants_of
from ruler.explaining.model import Objection
from ruler.results import Reason
from ruler.rules import conditions, table
from ruler.syntax.program import Role

WHOLE = datalog_program("generalising", "audit", "authoring")


def test_a_name_stands_for_its_number_outside_comments():
    program = (
        "#define ONE 1  // ONE\n#define DOWN -1\n.decl a(x: number)\na(ONE). a(2 - DOWN). a(DOWN). // ONE"
    )
    assert engines.evaluate(program, {}, ["a"], "embedded") == {"a": [(-1,), (1,), (3,)]}


def test_python_and_the_datalog_number_alike():
    expected = {f"SORT_{each.name}": each for each in table.Sort}
    expected |= {f"ROLE_{name.upper()}": number for number, name in enumerate(get_args(Role)[:-1])}
    expected |= {name.upper(): number for number, name in enumerate(get_args(Objection))}
    expected |= dict(zip(("REFUTED", "CAVEAT", "UNCHECKED", "SURE"), table.Grade, strict=True))
    reasons = {"BY_RULE": "rule", "IN_PART": "partial", "BY_NEIGHBOURS": "neighbours"}
    expected |= {name: get_args(Reason).index(reason) for name, reason in reasons.items()}
    expected |= {"SOURCE": conditions.SOURCE, "TARGET": conditions.TARGET}
    expected |= {"SOURCE_HOLE": table.ANY_LABEL, "SOURCE_UNKNOWN": table.OTHER_LABEL}
    expected["QUALITY_BOOL"] = conditions.QUALITIES.index("bool")
    assert constants_of(WHOLE).items() >= expected.items()


@pytest.mark.skipif(not shutil.which("souffle"), reason="Soufflé is not on PATH")
def test_souffle_reads_the_files_as_they_are(tmp_path):
    (tmp_path / "whole.dl").write_text(WHOLE)
    command = ["souffle", "--preprocessor=g++ -x c -E", "--show=initial-ram", "--wno=all", "whole.dl"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
