import itertools
import os
import signal
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest
from batch_work import is_gone, lost, obey, wait_until

from ruler.batch import local
from ruler.batch.ordered import Schedule, map_chunks, ordered_map
from ruler.errors import InputError, MissingToolError


@pytest.mark.parametrize(("jobs", "chunk_size"), [(1, 1), (2, 7), (3, 1000)])
def test_outputs_keep_the_order(jobs, chunk_size):
    assert list(ordered_map(abs, range(0, -500, -1), lost, Schedule(jobs, None, chunk_size))) == list(
        range(500)
    )


@pytest.mark.parametrize(
    ("order", "cause"),
    [("spin", "passed the time limit;"), ("die", "worker died (signal 9"), ("raise", "KeyError: 'slip'")],
)
def test_a_bad_item_costs_only_itself(order, cause):
    outputs = list(
        ordered_map(obey, [0, 1, order, 3, 4, 5], lost, Schedule(2, chunk_size=4, cpu_seconds=0.2))
    )
    assert cause in outputs.pop(2)
    assert outputs == [0, 1, 3, 4, 5]


def test_an_item_that_only_waits_is_stopped_too(monkeypatch):
    monkeypatch.setattr(local, "wall_seconds", lambda job: 0.5)
    [output] = ordered_map(obey, ["sleep"], lost, Schedule(1))
    assert "time limit while waiting" in output


def test_a_worker_killed_by_chance_costs_nothing(tmp_path):
    items = [0, f"die-once {tmp_path}/died", 2]
    assert list(ordered_map(obey, items, lost, Schedule(1))) == items
    assert (tmp_path / "died").exists()


def test_a_slow_item_does_not_hold_up_the_other_worker(tmp_path):
    items = [f"await {tmp_path}/last", *range(200), f"touch {tmp_path}/last"]
    assert list(ordered_map(obey, items, lost, Schedule(2))) == items


def test_input_is_read_only_a_bounded_way_ahead():
    numbers = itertools.count()
    outputs = ordered_map(obey, itertools.chain(["spin"], numbers), lost, Schedule(2, cpu_seconds=0.5))
    with closing(outputs):
        assert next(outputs).startswith("lost")
    assert next(numbers) < 600


def test_heavy_items_make_smaller_chunks():
    sizes = map_chunks(sorted, [3, 2, 9, 1, 0], lost, Schedule(1, chunk_size=5), weigh=lambda item: item)
    assert list(sizes) == [2, 3, 9, 0, 1]


def test_the_last_chunks_get_smaller():
    chunks_sorted = map_chunks(sorted, range(19, -1, -1), lost, Schedule(2, chunk_size=4))
    assert list(chunks_sorted) == [16, 17, 18, 19, 12, 13, 14, 15, 9, 10, 11, 6, 7, 8, 4, 5, 3, 2, 1, 0]


def test_an_error_of_the_run_comes_after_the_outputs_before_it():
    def cut_short():
        yield from range(5)
        raise InputError("cut short")

    for items, kind in ((cut_short(), InputError), ([0, 1, 2, 3, 4, "refuse", 6], MissingToolError)):
        outputs = []
        with pytest.raises(kind):
            for output in ordered_map(obey, items, lost, Schedule(2, chunk_size=3)):
                outputs.append(output)
        assert outputs == [0, 1, 2, 3, 4]


def test_workers_import_nothing_from_the_current_folder(tmp_path, monkeypatch):
    (tmp_path / "pickle.py").write_text("raise SystemExit(5)")
    monkeypatch.chdir(tmp_path)
    assert list(ordered_map(abs, [-1], lost, Schedule(1))) == [1]


@pytest.mark.parametrize("blow", [signal.SIGKILL, signal.SIGINT])
def test_workers_and_their_sandboxes_go_with_the_parent(tmp_path, blow):
    report = tmp_path / "report"
    program = (
        "import signal, sys; from batch_work import *; from ruler.batch.ordered import *;"
        "signal.signal(signal.SIGINT, signal.default_int_handler);"
        "list(ordered_map(obey, sys.argv[1:], lost, Schedule(1)))"
    )
    command, env = (
        [sys.executable, "-c", program, f"sandbox {report}"],
        {"PYTHONPATH": os.pathsep.join(sys.path)},
    )
    with subprocess.Popen(command, env=os.environ | env, stderr=subprocess.DEVNULL) as parent:
        wait_until(lambda: report.exists() and report.read_text())
        worker, folder = report.read_text().split(" ", 1)
        children = Path(f"/proc/{worker}/task/{worker}/children").read_text().split()
        assert children and Path(folder).exists()
        parent.send_signal(blow)
    wait_until(lambda: all(map(is_gone, [worker, *children])) and not Path(folder).parent.exists())
