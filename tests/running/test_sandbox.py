"""Each guard, tried on files and a loopback server that the test sets up."""

import os
import signal
import socket
import subprocess
import sys
import time
import uuid
from contextlib import suppress
from pathlib import Path

import pytest

from ruler.errors import MissingToolError
from ruler.running import sandbox
from ruler.running.sandbox import MEGABYTE, Limits, Sandbox
from ruler.running.tools import Tool, require_tool

isolated = pytest.mark.skipif(not sandbox.status("auto").isolated, reason=sandbox.status("auto").reason)
PYTHON = [Path(sys.executable).resolve(), "-S", "-c"]


@pytest.fixture(params=["auto", "off"])
def box(request):
    """Limits and cleaning up hold with and without bubblewrap."""
    with Sandbox(request.param) as box:
        yield box


def shell(box, script, **limits):
    return box.run(["sh", "-c", script], Limits(**limits))


def is_running(token):
    for command in Path("/proc").glob("[0-9]*/cmdline"):
        with suppress(OSError):
            if token.encode() in command.read_bytes():
                return True
    return False


def eventually(condition):
    deadline = time.monotonic() + 30
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.02)
    return condition()


def test_a_run_gives_its_streams_and_status(box):
    finished = box.run(["sh", "-c", "cat; echo é >&2; exit 4"], stdin="x" * MEGABYTE)
    assert (finished.status, len(finished.stdout), finished.stderr) == (4, MEGABYTE, "é\n")
    assert shell(box, "kill -SEGV $$").signal == signal.SIGSEGV


def test_a_process_can_be_talked_to(box):
    with box.start(["cat"]) as process:
        for word in ("one", "two"):
            process.send(word + "\n")
            assert process.read_line() == word
        assert process.finish().ok


def test_the_environment_holds_no_secret(box, monkeypatch):
    monkeypatch.setenv("MADE_UP_KEY", "hush")
    shown = box.run(["env"], env={"GIVEN": "yes"}).stdout
    assert "hush" not in shown
    assert {"GIVEN=yes", f"HOME={box.folder}"} <= set(shown.splitlines())


@pytest.mark.parametrize(
    ("script", "limits", "exceeded"),
    [
        ("while :; do :; done", {"cpu_seconds": 1}, "timeout"),
        ("sleep 60", {"wall_seconds": 0.2}, "timeout"),
        ("yes", {"output_bytes": 1000}, "output"),
        ("exec yes > big", {"file_bytes": 4096}, "output"),
        ("for i in $(seq 12); do sleep 60 & done; wait", {"processes": 8}, "processes"),
    ],
)
def test_limits(box, script, limits, exceeded):
    assert shell(box, script, **limits).exceeded == exceeded


def test_memory_limits(box):
    hog = [*PYTHON, "import time; held = b'x' * (100 << 20); time.sleep(60)"]
    assert box.run(hog, Limits(memory_bytes=50 * MEGABYTE)).exceeded == "memory"
    assert "MemoryError" in box.run(hog, Limits(address_space_bytes=80 * MEGABYTE)).stderr


def test_a_wait_can_be_limited_by_cpu_time(box):
    with box.start(
        ["sh", "-c", "while :; do :; done"], Limits(cpu_seconds=None, wall_seconds=1e6)
    ) as process:
        assert process.read_line(cpu_seconds=0.05) is None
        assert process.finish().exceeded == "timeout"


def test_closing_leaves_no_process_or_file(box):
    token = uuid.uuid4().hex
    process = box.start(["sh", "-c", f"setsid sh -c 'echo up; sleep 60; : {token}' & wait"])
    assert process.read_line() == "up"
    assert is_running(token)
    box.close()
    assert eventually(lambda: not is_running(token))
    assert not box.folder.exists()


@pytest.mark.parametrize("mode", ["auto", "off"])
@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_nothing_outlives_an_interrupted_caller(tmp_path, mode, ending):
    token = uuid.uuid4().hex
    caller = f"""
import signal, time
from ruler.running import sandbox
signal.signal(signal.SIGINT, signal.default_int_handler)
process = sandbox.Sandbox({mode!r}).start(["sh", "-c", "echo up; sleep 60; : {token}"])
print(process.read_line(), flush=True)
for _ in range(600):  # Python 3.14 can miss a signal that comes just before a sleep, until that ends.
    time.sleep(0.1)
"""
    env = {**os.environ, "TMPDIR": str(tmp_path)}
    with subprocess.Popen([sys.executable, "-c", caller], stdout=subprocess.PIPE, env=env) as child:
        assert child.stdout.readline() == b"up\n"
        assert any(tmp_path.iterdir())
        child.send_signal(ending)
    assert eventually(lambda: not is_running(token) and not any(tmp_path.iterdir()))


def test_writing_does_not_follow_a_programs_link(box, tmp_path):
    (victim := tmp_path / "victim").write_text("kept")
    assert box.run(["ln", "-s", victim, "next.txt"]).ok
    box.write("next.txt", "new")
    assert victim.read_text() == "kept"


@isolated
def test_a_server_outside_is_out_of_reach():
    with socket.create_server(("127.0.0.1", 0)) as server, Sandbox("auto") as box:
        connect = [*PYTHON, f"import socket; socket.create_connection({server.getsockname()})"]
        assert subprocess.run(connect).returncode == 0
        assert "ConnectionRefusedError" in box.run(connect).stderr


@isolated
def test_the_home_folder_is_hidden(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    (secret := tmp_path / "secret").write_text("hush")
    (tool := tmp_path / "bin" / "tool").parent.mkdir()
    tool.write_text(f"#!/bin/sh\necho ran; cat '{secret}'")
    tool.chmod(0o755)
    with Sandbox("auto") as box:
        assert box.run([tool]).stdout == "ran\n"


@isolated
def test_only_scratch_is_writable(tmp_path):
    (shared := tmp_path / "shared").write_text("kept")
    with Sandbox("auto", readable=[tmp_path]) as box, Sandbox("auto") as other:
        assert box.run(["cat", shared]).stdout == "kept"
        assert box.run(["touch", "mine"]).ok
        for path in (shared, tmp_path / "new", other.folder / "new"):
            assert not box.run(["touch", path]).ok


def test_without_bubblewrap_auto_warns_once_and_require_refuses(tmp_path):
    caller = """
from ruler.running import sandbox
with sandbox.Sandbox("auto") as box:
    print(box.run(["/bin/echo", "a"]).ok, box.run(["/bin/echo", "b"]).ok, sandbox.status("auto").isolated)
sandbox.Sandbox("require")
"""
    env = {**os.environ, "PATH": str(tmp_path)}
    done = subprocess.run([sys.executable, "-c", caller], env=env, capture_output=True, text=True)
    assert done.stdout == "True True False\n"
    assert done.stderr.count("programs can reach the network") == 1
    assert "MissingToolError: a sandbox is required, but bubblewrap is not installed" in done.stderr


def test_a_missing_tool_says_how_to_install_it():
    with pytest.raises(MissingToolError, match="get-it"):
        require_tool(Tool("no-such-tool", "does nothing", "get-it"))
