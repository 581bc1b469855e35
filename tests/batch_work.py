"""Work for the batch tests. Workers import it, so it cannot live in a test module."""

import os
import signal
import time
from pathlib import Path

from ruler.batch.work import Work
from ruler.errors import MissingToolError
from ruler.running.sandbox import Sandbox


def obey(order):
    """Does what the item says, and gives it back."""
    verb, _, path = str(order).partition(" ")
    if verb == "spin":
        sum(range(1 << 60))
    elif verb == "sleep":
        time.sleep(600)
    elif verb == "die" or (verb == "die-once" and not Path(path).exists()):
        if path:
            Path(path).touch()
        os.kill(os.getpid(), signal.SIGKILL)
    elif verb == "raise":
        raise KeyError("slip")
    elif verb == "refuse":
        raise MissingToolError("no compiler")
    elif verb == "touch":
        Path(path).touch()
    elif verb == "await":
        wait_until(Path(path).exists)
    elif verb == "sandbox":
        with Sandbox("auto") as box, box.start(["sleep", "600"]):
            Path(path).write_text(f"{os.getpid()} {box.folder}")
            time.sleep(600)
    return order


def report_and_await(folder, item):
    """Item 10 tells which process drives its worker, and holds on until it is let go."""
    if item == 10 and not (folder / "go").exists():
        (folder / "driver").write_text(f"{os.getppid()} {os.getpid()}")
        wait_until((folder / "go").exists)
    return item


class FatalWork(Work):
    """Real work, but the case called `fatal` kills its worker."""

    def __call__(self, records):
        if any(record.id() == "fatal" for record in records):
            os.kill(os.getpid(), signal.SIGKILL)
        return super().__call__(records)


def lost(item, cause):
    return f"lost: {cause}"


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)


def is_gone(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] == "Z"
    except OSError:
        return True
