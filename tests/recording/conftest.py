import json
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
        return Recorded(status, tests, *capfd.readouterr())

    return recorded
