"""The hook and the workflow that users copy."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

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
