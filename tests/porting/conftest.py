import json
import subprocess
from pathlib import Path

import pytest

from ruler import cli, folders


@pytest.fixture(autouse=True)
def verdicts(tmp_path_factory, monkeypatch):
    """Verdicts go to a folder of the test's own. What is prebuilt stays shared."""
    own, usual = tmp_path_factory.mktemp("verdicts"), folders.cache
    monkeypatch.setattr(folders, "cache", lambda name: own if name == "verdicts" else usual(name))
    return own


@pytest.fixture(autouse=True)
def few_inputs(monkeypatch):
    """These tests are about what becomes of verdicts, and their faults are easy to show."""
    for name, value in (
        ("generating.generator._CALLS", 16),
        ("generating.generator._SEQUENCES", (4, 8)),
        ("generating.generator._FOCUSED", 2),
        ("checking.exploring._ROUNDS", 1),
        ("checking.exploring._STEERED", 12),
        ("checking.suite._EXTREMES", 2),
    ):
        monkeypatch.setattr(f"ruler.{name}", value)


@pytest.fixture
def ruler(capfd):
    """Runs a command, and gives its status with all that it printed."""

    def run(*words):
        status = cli.run(words)
        return status, "".join(capfd.readouterr())

    return run


@pytest.fixture
def check(capfd):
    """Gives the JSON of the only port, having seen that the exit status goes with it."""

    def run(*words):
        status = cli.run(["check", "--format", "json", *words])
        [found] = map(json.loads, capfd.readouterr().out.splitlines())
        assert status == (0 if found.get("passes") else 2 if "error" in found else 1)
        return found | {"statuses": {each["source"]: each.get("status") for each in found.get("parts", ())}}

    return run


@pytest.fixture
def port(write):
    """Saves a Python source and its JavaScript, with settings that may go on."""

    def save(source, target, settings="", ending="js"):
        toml = f'[ports.shop]\nsource = "shop.py"\ntarget = "shop.{ending}"\n{settings}\n'
        write({"shop.py": source, f"shop.{ending}": target, "ruler.toml": toml, ".git/HEAD": ""})

    return save


@pytest.fixture
def edit():
    def replace(path, old, new):
        text = Path(path).read_text()
        assert old in text
        Path(path).write_text(text.replace(old, new, 1))

    return replace


@pytest.fixture
def commit():
    def run():
        author = ["-c", "user.name=RulER", "-c", "user.email=ruler@example.com"]
        for words in (["init", "-q"], ["add", "."], [*author, "commit", "-qm", "Save"]):
            subprocess.run(["git", *words], check=True)

    return run
