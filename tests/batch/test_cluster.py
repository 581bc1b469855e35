"""A real cluster on loopback: a scheduler and two worker processes."""

import json
import os
import signal
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path

import pytest
from batch_work import is_gone, lost, obey, report_and_await, wait_until
from sample_pairs import CPP, OWN_RULE, PYTHON, ruler_command, without_seconds

from ruler.batch import cluster as cluster_module
from ruler.batch.ordered import Schedule, ordered_map
from ruler.errors import MissingToolError

pytest.importorskip("distributed", reason="the extra `cluster` is not installed")

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """The scheduler's address and the workers. The tests leave at least one of those alive."""
    folder = tmp_path_factory.mktemp("cluster")
    card = folder / "scheduler.json"
    env = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "TMPDIR": str(folder)}
    with ExitStack() as stack:

        def start(role, *flags):
            command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *LOOPBACK, *flags]
            process = stack.enter_context(
                subprocess.Popen(command, cwd=folder, env=env, stderr=subprocess.DEVNULL)
            )
            stack.callback(process.kill)
            return process

        start("scheduler", "--port", "0", "--scheduler-file", card)
        wait_until(lambda: card.exists() and card.read_text().endswith("}"))
        address = json.loads(card.read_text())["address"]
        yield address, [start("worker", address, "--nthreads", "1", "--no-nanny") for _ in range(2)]


def test_a_bad_item_costs_only_itself(cluster):
    schedule = Schedule(scheduler=cluster[0], chunk_size=3, cpu_seconds=0.2)
    outputs = list(ordered_map(obey, [0, "spin", 2, "die", 4], lost, schedule))
    assert outputs[::2] == [0, 2, 4]
    assert "time limit" in outputs[1] and "worker died" in outputs[3]


def test_killing_a_worker_midway_loses_nothing(cluster, tmp_path):
    address, workers = cluster
    driver = tmp_path / "driver"
    outputs = ordered_map(partial(report_and_await, tmp_path), range(60), lost, Schedule(scheduler=address))
    with ThreadPoolExecutor() as background, closing(outputs):
        everything = background.submit(list, outputs)
        wait_until(lambda: driver.exists() and driver.read_text())
        victim, its_process = map(int, driver.read_text().split())
        assert victim in [worker.pid for worker in workers]
        os.kill(victim, signal.SIGKILL)
        wait_until(lambda: is_gone(its_process))
        (tmp_path / "go").touch()
        assert everything.result() == list(range(60))


def test_files_and_rules_travel_from_the_client(cluster, tmp_path):
    for name, text in {"a.py": PYTHON, "a.cpp": CPP, "own.rrl": OWN_RULE}.items():
        (tmp_path / name).write_text(text)
    (tmp_path / "cases.jsonl").write_text('{"source": {"path": "a.py"}, "target": {"path": "a.cpp"}}\n' * 5)
    arguments = [
        "batch",
        "align",
        "cases.jsonl",
        "--rules",
        "own.rrl",
        "--no-default-rules",
        "--chunk-size",
        "2",
    ]
    there = ruler_command(*arguments, "--scheduler", cluster[0], cwd=tmp_path)
    assert b"own-sum" in there.stdout
    assert without_seconds(there.stdout) == without_seconds(ruler_command(*arguments, cwd=tmp_path).stdout)


def test_folders_travel_from_the_client(cluster, write):
    """The paths are relative, and so lead nowhere on a worker."""
    write(
        {
            "py/shop/__init__.py": "",
            "py/shop/tax.py": "def tax(n):\n    return n // 5\n",
            "py/shop/sale.py": "from .tax import tax\n\ndef gross(n):\n    return n + tax(n)\n",
            "js/lib/tax.js": "exports.tax = function tax(n) {\n  return Math.floor(n / 5);\n};\n",
            "js/sale.js": 'const { tax } = require("./lib/tax");\n'
            "function gross(n) {\n  return n - tax(n);\n}\n",
            "cases.jsonl": '{"source": {"path": "py"}, "target": {"path": "js"}, "tests": '
            '[{"entry": "tax", "args": [10]}, {"entry": "gross", "args": [10]}]}',
        }
    )
    done = ruler_command(
        "batch", "locate", "cases.jsonl", "--effort", "0", "--scheduler", cluster[0], cwd="."
    )
    record = json.loads(done.stdout)
    assert {x["source"]: x["status"] for x in record["parts"]} == {"tax": "agrees", "gross": "diverges"}
    assert (record["suspect_files"][0], record["suspects"][0]) == ("js/sale.js", 3)


def test_an_address_without_a_scheduler_is_an_error(monkeypatch):
    monkeypatch.setattr(cluster_module, "_CONNECT_SECONDS", 0.3)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        schedule = Schedule(scheduler=f"tcp://127.0.0.1:{deaf.getsockname()[1]}")
        with pytest.raises(MissingToolError, match="cannot be used"):
            list(ordered_map(abs, [1], lost, schedule))


def test_every_recipe_keeps_the_plain_http_port_to_its_machine():
    page = (Path(__file__).parents[2] / "docs" / "batch.md").read_text().replace("\\\n", "")
    commands = [line for line in page.splitlines() if line.startswith("    dask ")]
    assert commands and all("--dashboard-address 127.0.0.1:0" in each for each in commands)
