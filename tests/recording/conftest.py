import json
import re
from dataclasses import dataclass

import pytest

from ruler.cli import run
from ruler.inputs.tests_file import read_tests


@dataclass
class Recorded:
    status: int
    tests: list | None
    output: str
    messages: str

    @property
    def counts(self):
        """Of the calls: all, the kept and the dropped."""
        found = re.search(r"made ([\d,]+) calls?: ([\d,]+) kept, ([\d,]+) dropped", self.messages)
        return tuple(int(each.replace(",", "")) for each in found.groups())

    @property
    def dropped(self):
        rows = re.findall(r"^ +([\d,]+)  calls? (.*)", self.messages, re.MULTILINE)
        return {reason: int(count.replace(",", "")) for count, reason in rows}


@pytest.fixture
def record(tmp_path, monkeypatch, capfd):
    """Writes the files into an empty folder, and runs `ruler record` there."""
    monkeypatch.chdir(tmp_path)

    def recorded(source, *command, files=None, flags=()):
        for name, text in (files or {}).items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)
        status = run(["record", source, "-o", "tests.json", *flags, "--", *command])
        is_written = status in (0, 1) and read_tests("tests.json")
        tests = json.loads((tmp_path / "tests.json").read_text()) if is_written else None
        found = Recorded(status, tests, *capfd.readouterr())
        if is_written:
            total, kept, dropped = found.counts
            assert (total, sum(found.dropped.values())) == (kept + dropped, dropped)
        return found

    return recorded
