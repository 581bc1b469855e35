import gzip
import json
import os
import pty
import resource
import shutil
import signal
import subprocess
import sys
from contextlib import closing, suppress
from pathlib import Path

import pytest
from batch_work import FatalWork, wait_until
from sample_pairs import ALIGNMENT, CPP, PYTHON, WRONG_CPP, case_line, ruler_command, without_seconds

import ruler
from ruler import cli
from ruler.batch.ordered import Schedule
from ruler.batch.results_file import ResultsFile
from ruler.batch.run import run_batch
from ruler.batch.work import Work
from ruler.inputs.cases_file import read_records
from ruler.settings import Settings

CASES = "".join([case_line("a"), "{torn\n", case_line("c", WRONG_CPP), case_line("d", " "), case_line("e")])
TIMETABLE = Path(__file__).parents[2] / "examples" / "timetable"
ALIGN = ["batch", "align", "cases.jsonl", "-o", "results.jsonl"]


@pytest.fixture(scope="module")
def reference(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reference")
    (folder / "cases.jsonl").write_text(CASES)
    done = ruler_command(*ALIGN, cwd=folder)
    assert done.stdout == b""
    assert b"5 cases: 3 aligned, 2 error" in done.stderr
    return (folder / "results.jsonl").read_bytes()


@pytest.fixture
def results(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "cases.jsonl").write_text(CASES)
    return tmp_path / "results.jsonl"


def test_each_case_has_its_record_in_order(reference):
    records = without_seconds(reference)
    assert [record["id"] for record in records] == ["a", "2", "c", "d", "e"]
    assert all(link in records[0]["alignment"] for link in ALIGNMENT)
    assert records[1]["error"].startswith("cases.jsonl:2:2: not valid JSON")


@pytest.mark.parametrize(
    "flags",
    [
        "-j 1 --chunk-size 1 --engine embedded",
        pytest.param(
            "-j 2 --chunk-size 2 --engine souffle",
            marks=pytest.mark.skipif(not shutil.which("souffle"), reason="Soufflé is not installed"),
        ),
    ],
)
def test_results_do_not_depend_on_how_they_are_made(results, reference, flags):
    assert cli.run([*ALIGN, *flags.split()]) == 0
    assert without_seconds(results.read_bytes()) == without_seconds(reference)


def test_locate_and_repair_run_case_by_case(results):
    saved = WRONG_CPP.replace("\n", "\r\n")
    results.with_name("cases.jsonl").write_text(case_line("a", saved) + case_line("b") + "{}")
    for task, status in (("locate", "diverges"), ("repair", "repaired")):
        assert cli.run(["batch", task, *ALIGN[2:], "--overwrite", "-j", "1"]) == 0
        written = without_seconds(results.read_bytes())
        assert [record["status"] for record in written] == [status, "agrees", "error"]
    assert written[0]["repaired"] == saved.replace("<=", "<")


def test_a_pipe_may_feed_it_and_take_its_results(reference):
    done = ruler_command("batch", "align", "-", input=gzip.compress(case_line("a").encode("utf-16")))
    assert without_seconds(done.stdout) == without_seconds(reference)[:1]


def test_a_case_that_kills_its_worker_costs_only_its_record(results):
    results.with_name("cases.jsonl").write_text("".join(map(case_line, ["a", "fatal", "c"])))
    run_batch(
        FatalWork("align", Settings()), read_records("cases.jsonl"), str(results), Schedule(1, chunk_size=3)
    )
    written = without_seconds(results.read_bytes())
    assert [record["status"] for record in written] == ["aligned", "error", "aligned"]
    assert written[1]["id"] == "fatal" and "worker died" in written[1]["error"]
    assert (
        run_batch(
            Work("align", Settings()), read_records("cases.jsonl"), str(results), Schedule(), "resume"
        ).kept
        == 3
    )


@pytest.mark.parametrize(("whole", "torn"), [(0, 4), (2, 0), (2, -1), (5, 0)])
def test_resuming_finishes_with_one_record_a_case(results, reference, whole, torn):
    lines = [*reference.splitlines(keepends=True), b""]
    results.write_bytes(b"".join(lines[:whole]) + lines[whole][:torn])
    assert cli.run([*ALIGN, "--resume"]) == 0
    assert results.read_bytes().startswith(b"".join(lines[:whole]))
    assert without_seconds(results.read_bytes()) == without_seconds(reference)


def test_resuming_after_the_file_could_grow_no_more(results):
    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000))

    results.with_name("cases.jsonl").write_text("".join(f'{{"id": {number}}}\n' for number in range(50)))
    assert b"finish with --resume" in ruler_command(*ALIGN, status=3, preexec_fn=limit_files).stderr
    assert cli.run([*ALIGN, "--resume"]) == 0
    assert [record["id"] for record in without_seconds(results.read_bytes())] == list(map(str, range(50)))


@pytest.mark.parametrize(("blow", "status"), [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_resuming_after_a_signal(results, blow, status):
    cases = "".join(case_line(str(number)) for number in range(6)).encode()
    command = [
        sys.executable,
        "-m",
        "ruler",
        "batch",
        "align",
        "-",
        "-o",
        results,
        "-j",
        "1",
        "--chunk-size",
        "2",
    ]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stderr=subprocess.PIPE, preexec_fn=allow_ctrl_c
    ) as batch:
        batch.stdin.write(cases[:-1])
        batch.stdin.flush()
        wait_until(lambda: results.exists() and results.stat().st_size)
        batch.send_signal(blow)
        assert batch.wait() == status
        assert b"Traceback" not in batch.stderr.read()
    ruler_command("batch", "align", "-", "-o", results, "--resume", input=cases)
    assert [record["id"] for record in without_seconds(results.read_bytes())] == list("012345")


def allow_ctrl_c():
    signal.signal(signal.SIGINT, signal.SIG_DFL)


@pytest.mark.parametrize(
    ("cases", "arguments", "message"),
    [
        (CASES, ALIGN, "the file exists"),
        (
            CASES.replace("<=", ">"),
            [*ALIGN, "--resume"],
            "results.jsonl:3: the record of 'c' belongs to other",
        ),
        (case_line("a"), [*ALIGN, "--resume"], "results.jsonl:2: the record of '2' belongs to other"),
        (CASES, ["batch", "repair", *ALIGN[2:], "--resume"], "to another command"),
        ("", [*ALIGN, "--overwrite"], "no cases"),
        (CASES, ["batch", "align", "results.jsonl", *ALIGN[3:], "--overwrite"], "would overwrite the cases"),
    ],
)
def test_a_refusal_leaves_the_results_alone(results, reference, capsys, cases, arguments, message):
    results.write_bytes(reference)
    results.with_name("cases.jsonl").write_text(cases)
    assert cli.run(arguments) == 2
    assert message in capsys.readouterr().err
    assert results.read_bytes() == reference


def test_another_file_is_not_taken_for_torn_results(results, reference):
    results.write_text("my notes")
    assert cli.run([*ALIGN, "--resume"]) == 2
    assert results.read_text() == "my notes"
    assert cli.run([*ALIGN, "--overwrite"]) == 0
    assert without_seconds(results.read_bytes()) == without_seconds(reference)


def test_two_batches_cannot_share_a_file(results, capsys):
    with closing(ResultsFile(str(results), "new")):
        assert cli.run([*ALIGN, "--resume"]) == 2
    assert "another batch" in capsys.readouterr().err


def test_a_missing_engine_stops_the_batch_and_spoils_no_record(results, monkeypatch):
    monkeypatch.setenv("PATH", str(results.parent))
    assert cli.run([*ALIGN, "--engine", "souffle"]) == 3
    assert results.read_bytes() == b""


def test_a_full_scratch_disk_stops_the_batch_and_spoils_no_record(results, reference):
    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (900, 900))

    ruler_command(*ALIGN, "--engine", "embedded", status=3, preexec_fn=limit_files)
    assert cli.run([*ALIGN, "--resume"]) == 0
    assert without_seconds(results.read_bytes()) == without_seconds(reference)


def test_two_folders_are_paired_and_the_rest_is_listed(results, capsys):
    for name, code in {"py/a.py": PYTHON, "py/b.py": PYTHON, "cpp/a.CC": CPP}.items():
        (results.parent / name).parent.mkdir(exist_ok=True)
        (results.parent / name).write_text(code)
    assert cli.run(["batch", "align", "py", "cpp", *ALIGN[3:]]) == 0
    assert json.loads(results.read_text())["status"] == "aligned"
    assert "py/b.py: it has no partner" in capsys.readouterr().err


def test_a_side_may_be_a_folder(results):
    for name, code in {"py/a.py": PYTHON, "cpp/a.cpp": CPP, "empty/notes.txt": ""}.items():
        (results.parent / name).parent.mkdir()
        (results.parent / name).write_text(code)
    sides = [(TIMETABLE / "python", TIMETABLE / "java"), ("py", "cpp/a.cpp"), ("py", "empty")]
    cases = [{"source": {"path": str(one)}, "target": {"path": str(other)}} for one, other in sides]
    (results.parent / "cases.jsonl").write_text("\n".join(map(json.dumps, cases)))
    assert cli.run(ALIGN) == 0
    assert cli.run([*ALIGN, "--resume"]) == 0
    project, single, empty = map(json.loads, results.read_text().splitlines())
    assert project["links"] == ruler.align(*sides[0]).to_json()["links"]
    assert len({each["target_file"] for each in project["links"]}) == 2
    assert single["alignment"] == ALIGNMENT
    assert empty["error"] == "empty: there is no code in this folder"


def test_a_terminal_gets_a_progress_bar(results):
    near, far = pty.openpty()
    shown = b""
    with subprocess.Popen(
        [sys.executable, "-m", "ruler", *ALIGN], stderr=far, env=os.environ | {"TERM": "xterm"}
    ):
        os.close(far)
        with suppress(OSError):
            while data := os.read(near, 4096):
                shown += data
    os.close(near)
    assert all(part in shown for part in (b"5/5", b"/s", b"left", b"5 cases"))
