"""The steps of docs/porting.md, on examples/parking."""

import shlex
import shutil
from pathlib import Path

ROOT = Path(__file__).parents[2]
STUB = '        throw new UnsupportedOperationException("not ported yet");\n'
FEE = """\
        if (minutes <= 15) {
            return 0;
        }
        int hours = (minutes + 59) / 60;
        return Math.min(hours * 250, 1800);
"""


def test_a_port_from_half_done_to_following_its_source(tmp_path, monkeypatch, ruler, check, edit, commit):
    monkeypatch.chdir(shutil.copytree(ROOT / "examples/parking", tmp_path / "parking"))
    manual, java = (ROOT / "docs/porting.md").read_text(), "java/Parking.java"
    status, said = ruler("init", "python", "java")
    assert status == 0 and "first_free => Parking.firstFree" in said and "Pending: fee, fee_of_stay" in said

    found = check()
    [difference] = found["differences"]
    assert not found["passes"] and found["progress"]["ready"] == ["fee"]
    assert found["statuses"] == {
        "minutes_parked": "agrees",
        "first_free": "diverges",
        "fee": "pending",
        "fee_of_stay": "pending",
    }
    assert difference["outcomes"] == {"source": {"returned": -1}, "target": {"returned": None}}
    assert "+        return -1;" in difference["patch"]["diff"] and difference["id"] in manual
    assert ruler(*shlex.split(difference["replay"])[1:])[0] == 1

    assert ruler("accept", difference["id"], "--why", "Java callers expect null")[0] == 0
    assert not check()["passes"]
    assert ruler("accept", "--all", "--why", "not ported yet")[0] == 0
    status, said = ruler("check")
    assert status == 0 and said.splitlines()[-1] in manual

    edit(java, STUB, FEE)
    found = check()
    assert found["passes"] and found["statuses"]["fee"] == "agrees" and found["progress"]["reused"] == 2
    assert [each["part"] for each in found["lapsed"]] == ["fee"] and found["progress"]["ready"] == [
        "fee_of_stay"
    ]
    assert ruler("accept", "--prune")[1].startswith("Dropped") and not check()["lapsed"]

    right = Path(java).read_text()
    edit(java, "int space = 0", "int space = 1")
    found = check()
    assert [each["suspects"][0] for each in found["differences"]] == [11] and not found["lapsed"]
    assert check("--fix")["passes"] and Path(java).read_text() == right

    commit()
    edit("python/parking.py", "hours * 250", "hours * 275")
    monkeypatch.chdir("java")
    found = check("--since", "HEAD")
    [change] = found["source_changes"]
    assert not found["passes"] and not change["followed"]
    assert (change["source"], change["target_file"], change["target"]) == ([24], "Parking.java", [24])
    found = check("--since", "HEAD", "--fix")
    assert found["passes"] and found["source_changes"][0]["followed"]
    assert Path("Parking.java").read_text() == right.replace("250", "275")
