"""The hook and the workflow that users copy."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

ROOT = Path(__file__).parents[2]
HOOKS, WORKFLOW = ROOT / ".pre-commit-hooks.yaml", ROOT / "examples" / "ci" / "ruler.yml"


def test_actionlint_accepts_the_workflow():
    folders = os.pathsep.join([str(Path(sys.prefix, "tools", "bin")), os.environ["PATH"]])
    if not (actionlint := shutil.which("actionlint", path=folders)):
        pytest.skip("actionlint is not installed; scripts/setup --dev gets it where micromamba is on PATH")
    done = subprocess.run([actionlint, WORKFLOW], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.parametrize(
    ("command", "path"),
    [("validate-manifest", HOOKS), ("validate-config", WORKFLOW.with_name("pre-commit-config.yaml"))],
)
def test_pre_commit_accepts_the_hook(tmp_path, monkeypatch, command, path):
    monkeypatch.setenv("PRE_COMMIT_HOME", str(tmp_path))
    done = subprocess.run([sys.executable, "-m", "pre_commit", command, path], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_the_hook_and_the_workflow_run_commands_that_work(write, tmp_path, monkeypatch):
    write(
        {
            "twice.py": "def twice(n: int):\n    return n * 2\n",
            "twice.js": "function twice(n) {\n  return n * 3;\n}\n",
            "ruler.toml": '[ports.twice]\nsource = "twice.py"\ntarget = "twice.js"\neffort = 0\n',
        }
    )
    monkeypatch.setenv("GITHUB_STEP_SUMMARY", str(tmp_path / "summary.md"))
    monkeypatch.setenv("RUNNER_TEMP", str(tmp_path))
    commands = re.findall(r"(?:run|entry): ruler (.*)", WORKFLOW.read_text() + HOOKS.read_text())
    ruler = shlex.join([sys.executable, "-m", "ruler"])
    assert [subprocess.run(f"{ruler} {each}", shell=True).returncode for each in commands] == [1, 1, 1]
    assert "twice" in (tmp_path / "summary.md").read_text()
    assert ElementTree.parse(tmp_path / "ruler.xml").find(".//failure") is not None
