"""A port of several files in every format, and its repair on disk."""

import json
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import pytest
from reports.ports import CAUSE, FILES, aligned, checked, write_port

import ruler
from ruler import api, cli, progress
from ruler.errors import InputError, LimitError
from ruler.reports import saving

MENDED = {
    name.removeprefix("js/"): text.replace("- step", "+ step").replace("x * 3", "x * 2").encode()
    for name, text in FILES.items()
    if name.startswith("js/")
}


@pytest.fixture(scope="module")
def alignment(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("port"))
        return aligned()


@pytest.fixture
def port(alignment, tmp_path, monkeypatch):
    """The alignment, with a fresh copy of its files in the current folder."""
    monkeypatch.chdir(tmp_path)
    write_port()
    return alignment


def contents(folder):
    return {
        str(each.relative_to(folder)): each.read_bytes() for each in Path(folder).rglob("*") if each.is_file()
    }


def row_with(text, words):
    return " ".join(next(line for line in text.split("\n") if words in line).split())


def test_an_alignment_shows_each_function_beside_its_partner_in_its_own_lines(port):
    text = port.render()
    assert row_with(text, "return x * 2").startswith("4 return x * 2 ~ 11 return x * 3;")
    assert row_with(text, "LIMIT = 100").startswith("1 LIMIT = 100 = 3 const LIMIT = 100;")
    assert "lonely, only in the source" in text
    assert "1 source function unpaired; 1 file left out" in text
    assert "ruler-file" not in text and "Copyright" not in text


def test_a_location_shows_the_overview_and_only_the_parts_that_differ(port):
    text = checked(port, "diverges").render()
    assert row_with(text, "maths.js:10") == "diverges double maths.py:3 double maths.js:10 1 of 1"
    assert text.count("First divergence") == 2 and "Math.min" not in text
    assert "1.  js/lib/maths.js:11  return x * 3;" in text
    assert "; 1 part unchecked;" in text and f"Unchecked ({CAUSE}): clip" in text
    assert text.endswith(" Parts: 3 checked (2 diverge, 1 agrees), 1 unchecked, 1 unpaired.\n")
    assert "... 28 calls ..." in text and ".add(39)" in text
    assert ".next.items[1]: 2 in the source, 3 in the target" in text


def test_a_port_of_which_nothing_could_be_checked_says_why(port, monkeypatch, capfd):
    failed = replace(checked(port, "diverges").joined, status="error", error="no part could be checked")
    monkeypatch.setattr(api, "locate", lambda *_, **__: api.PairResult.of(failed, port.pair, port.settings))
    assert cli.run(["locate", "py", "js"]) == 2
    assert f"Unchecked ({CAUSE}): clip" in capfd.readouterr().out
    assert "1 part unchecked" in api.locate("py", "js").render("html")


def test_the_page_folds_all_but_what_differs_and_reaches_every_line(port, show):
    page = show(checked(port, "diverges").render("html"))
    assert page.locator(".section[open] > summary > .title b").all_inner_texts() == ["Counter.add", "double"]
    assert "1 part unchecked" in page.inner_text("header") and "1 file left out" in page.inner_text("header")
    assert page.locator("#section-2 .divergence dd .jump").all_inner_texts() == ["maths.py:4", "maths.js:11"]
    page.click("#section-2 .divergence dd .jump")
    one, other = (each.bounding_box() for each in page.locator(".line[aria-selected]").all())
    assert one["y"] == other["y"]
    assert "line 11 of js/lib/maths.js" in page.inner_text("#why")
    page.click("#overview .jump >> text=clip")
    assert page.inner_text(".section[open] .cause") == CAUSE
    page.click("text=Fold all >> nth=-1")
    page.keyboard.press("j")
    assert page.locator(".section[open] .line[aria-selected]").count() == 2
    shown = {each.strip() for each in page.locator(".line code").all_text_contents()}
    read = [text for name, text in FILES.items() if "test_" not in name and "notes" not in name]
    assert shown - {""} == {line.strip() for text in read for line in text.split("\n")} - {""}
    assert "Copyright" in page.text_content(".section:last-of-type")
    assert "ruler-file" not in page.content()


def test_sarif_has_a_result_for_each_part_that_differs_and_one_fix(port):
    [run] = json.loads(checked(port, "repaired").render("sarif"))["runs"]
    places = [each["locations"][0]["physicalLocation"] for each in run["results"]]
    assert [(each["artifactLocation"]["uri"], each["region"]["startLine"]) for each in places] == [
        ("js/counter.js", 3),
        ("js/lib/maths.js", 11),
    ]
    [fix] = [fix for each in run["results"] for fix in each.get("fixes", [])]
    inserted = [each["replacements"][0]["insertedContent"]["text"] for each in fix["artifactChanges"]]
    assert inserted == ["    this.count = this.count + step;\n", "  return x * 2;\r\n"]
    assert CAUSE in run["invocations"][0]["toolExecutionNotifications"][0]["message"]["text"]


@pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")
def test_the_command_prints_one_diff_that_git_applies(port, monkeypatch, capfdbinary):
    monkeypatch.setattr(api, "repair", lambda *_, **__: checked(port, "repaired"))
    assert cli.run(["repair", "py", "js"]) == 0
    diff, said = capfdbinary.readouterr()
    subprocess.run(["git", "apply"], input=diff, check=True, capture_output=True)
    assert contents("js") == MENDED
    assert b"Edit at js/lib/maths.js:11" in said


def test_a_partial_patch_names_each_file(port):
    text = checked(port, "unrepaired").render()
    assert "+++ b/js/counter.js\n@@ -1,6" in text and "+++ b/js/lib/maths.js\n@@ -8,6" in text
    assert "ruler-file" not in text


@pytest.mark.parametrize(
    ("flags", "folder"), [("--in-place", "js"), ("-o out", "out"), ("-o js/out", "js/out")]
)
def test_the_repair_is_written_with_all_else_as_it_was(port, monkeypatch, flags, folder):
    monkeypatch.setattr(api, "repair", lambda *_, **__: checked(port, "repaired"))
    untouched = Path("js/notes.txt").stat().st_ino
    assert cli.run(["repair", "py", "js", *flags.split()]) == 0
    assert contents(folder) == MENDED
    assert Path("js/notes.txt").stat().st_ino == untouched
    assert (Path("js/lib/maths.js").read_bytes() == MENDED["lib/maths.js"]) == (folder == "js")


@pytest.mark.parametrize(
    ("path", "cause"),
    [("py", "overwrite the source"), ("py/maths.py", "needs a folder"), ("no/such", "cannot be written")],
)
def test_a_bad_destination_is_refused_before_the_search(port, monkeypatch, capsys, path, cause):
    monkeypatch.delattr(api, "repair")
    assert cli.run(["repair", "py", "js", "-o", path]) == 2
    assert cause in capsys.readouterr().err


def test_a_link_to_the_source_is_not_written_through(port):
    Path("out").mkdir()
    Path("out/counter.js").symlink_to("../py/counter.py")
    with pytest.raises(InputError, match="overwrite the source"):
        checked(port, "repaired").save("out")


@pytest.mark.parametrize("folder", ["js", "out"])
def test_a_failed_write_puts_the_other_files_back(port, monkeypatch, folder):
    before, write, written = contents("."), saving.write_atomically, []

    def fail_second(path, data):
        written.append(path)
        if len(written) == 2:
            raise LimitError("the disk is full")
        write(path, data)

    monkeypatch.setattr(saving, "write_atomically", fail_second)
    with pytest.raises(LimitError):
        checked(port, "repaired").save(folder)
    assert contents(".") == before and not Path("out").exists()


def test_nothing_is_written_if_a_file_changed_meanwhile(port):
    Path("js/lib/maths.js").write_text("// new\n")
    before = contents(".")
    with pytest.raises(InputError, match="changed during the search"):
        checked(port, "repaired").save("js")
    assert contents(".") == before


def test_a_file_that_brings_others_is_saved_alone_only_if_they_are_unchanged(port):
    Path("js/main.js").write_text('const { double } = require("./lib/maths.js");\nconsole.log(double(4));\n')
    found = ruler.align("py/maths.py", "js/main.js")

    def repaired(before, after):
        code = found.pair.case.target.code.replace(before, after)
        patch = ruler.results.Patch([], False, code, 1, 1, 0, 0)
        joined = replace(found.joined, status="repaired", patch=patch, repaired=code)
        return api.PairResult.of(joined, found.pair, found.settings)

    repaired("(4)", "(5)").save("mended.js")
    assert "double(5)" in Path("mended.js").read_text()
    with pytest.raises(InputError, match=r"changes js/lib/maths\.js"):
        repaired("x * 3", "x * 2").save("mended.js")
    repaired("x * 3", "x * 2").save("out")
    assert contents("out") == {
        "main.js": Path("js/main.js").read_bytes(),
        "lib/maths.js": MENDED["lib/maths.js"],
    }


def test_a_stored_result_is_reported_with_its_files(port, capfd):
    Path("results.jsonl").write_text(checked(port, "repaired").render("json"))
    assert cli.run(["report", "results.jsonl"]) == 0
    assert '"js/counter.js:3",2,' in (page := capfd.readouterr().out)
    assert "1 part unchecked; 1 file left out; they differ" in page


def test_explain_takes_and_gives_each_files_own_lines(port, capfd):
    assert cli.run(["explain", "py", "js", "--line", "maths.py:4", "--why-not", "lib/maths.js:11"]) == 0
    text = capfd.readouterr().out
    assert text.startswith("py/maths.py:4  return x * 2\nAligned with target line 11 of js/lib/maths.js")
    assert "Fails at js/lib/maths.js:11:" in text
    assert cli.run(["explain", "py", "js", "--line", "py/maths.py:4", "--format", "json"]) == 0
    found = json.loads(capfd.readouterr().out)
    link = found["statements"][0]["link"]
    assert (found["file"], found["line"]) == ("py/maths.py", 4)
    assert (link["target_file"], link["target"]) == ("js/lib/maths.js", [11])
    assert link["derivation"]["target"] == {
        "text": "return x * 3;",
        "line": 11,
        "column": 3,
        "file": "js/lib/maths.js",
    }


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("4", "there are 2 files, so line 4 needs the name of one"),
        ("other.py:4", "other.py is not among the files"),
        ("counter.py:12", "py/counter.py: it has only 9 lines"),
        ("maths.py:2", "py/maths.py:2: this line has no statement to align\nhint: try line 1 or 4"),
        ("maths.py:x", "not a valid integer"),
    ],
)
def test_explain_refuses_a_line_that_it_cannot_place(port, capsys, line, message):
    assert cli.run(["explain", "py", "js", "--line", line]) == 2
    assert message in capsys.readouterr().err


def test_progress_is_drawn_only_when_turned_on_at_a_terminal(capsys, monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    with progress.shown():
        progress.report(1, 3, "piped")
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    with progress.shown():
        progress.report(2, 3, "Cache.\x1bget")
    progress.report(3, 3, "off")
    assert capsys.readouterr().err == "\r\x1b[K2 of 3  Cache.get\r\x1b[K"
