"""Runs exported tests in the real frameworks, with nothing of RulER."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

JARS = Path("/usr/share/java")
JUNIT = ("junit-jupiter-*", "junit-platform-*", "opentest4j*", "apiguardian*", "picocli", "univocity*")


def _run(command, folder):
    environment = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
    environment |= {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "PYTHONDONTWRITEBYTECODE": "1"}
    is_line = isinstance(command, str)
    done = subprocess.run(
        command, shell=is_line, cwd=folder, env=environment, capture_output=True, text=True, errors="replace"
    )
    return done.stdout + done.stderr


def _reported(report, output):
    assert report.exists(), output
    cases = [*ElementTree.parse(report).iter("testcase")]
    report.unlink()
    return {
        x.get("name"): not any(y.tag in ("failure", "error", "skipped") for y in x) for x in cases
    }, output


def _pytest(path, command):
    output = _run([sys.executable, "-m", *command.split(), "--junit-xml=report.xml"], path.parent)
    return _reported(path.parent / "report.xml", output)


def _node(path, command):
    output = _run(command.replace("--test", "--test --test-reporter=tap"), path.parent)
    return {name: not failed for failed, name in re.findall(r"^(not )?ok \d+ - (.*)", output, re.M)}, output


def _tsx(path, command):
    if not shutil.which("tsx"):
        pytest.skip("tsx is not installed")
    return _node(path, command.removeprefix("npx "))


def _junit(path, _):
    if not (JARS / "junit-platform-console.jar").exists():
        pytest.skip("JUnit 5 is not installed; Debian's package is junit5")
    jars = ":".join(sorted({str(x.resolve()) for name in JUNIT for x in JARS.glob(f"{name}.jar")}))
    files = [*Path().rglob("*.java")]
    quick = ("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC")
    output = _run(["javac", *(f"-J{x}" for x in quick), "-cp", jars, "-d", "classes", *files], Path.cwd())
    assert "error" not in output, output
    launcher = ["java", *quick, "-cp", f"{jars}:classes", "org.junit.platform.console.ConsoleLauncher"]
    output = _run([*launcher, "--scan-classpath=classes", "--reports-dir=."], Path.cwd())
    return _reported(Path("TEST-junit-jupiter.xml"), output)


def _go(path, command):
    assert not _run(["gofmt", "-d", path.name], path.parent)
    output = _run(command.replace("go test", "go test -v"), path.parent)
    return {
        name: word == "PASS" for word, name in re.findall(r"^--- (PASS|FAIL): (\w+)", output, re.M)
    }, output


def _program(path, command):
    output = _run(command, path.parent)
    return {name: word == "ok" for word, name in re.findall(r"^(ok|FAILED) +(\w+)$", output, re.M)}, output


@pytest.fixture
def passing():
    """Gives the ids of those of a file's tests that pass, once it has seen that all of them ran."""

    def run(file):
        path = Path(file.path).absolute()
        framework = {
            ".py": _pytest,
            ".mjs": _node,
            ".java": _junit,
            ".cpp": _program,
            ".ts": _tsx,
            ".go": _go,
        }[path.suffix]
        verdicts, output = framework(path, file.command)
        print(file.text, output)
        by_id = {each: passed for each in file.ids for name, passed in verdicts.items() if each in name}
        assert by_id.keys() == {*file.ids}
        return {each for each, passed in by_id.items() if passed}

    return run
