"""Toolchains as people have them: behind links and shims, outside the system's folders, or broken."""

import json
import os
import shutil
import subprocess
import sys
from itertools import permutations
from pathlib import Path

import pytest

from ruler import cli
from ruler.errors import MissingToolError
from ruler.languages import all_languages, language_named
from ruler.languages.cpp import compiler
from ruler.languages.javascript.tools import NODE
from ruler.running import sandbox
from ruler.running.contract import Subject, Test
from ruler.running.tools import require_tool
from ruler.running.workplace import furnishings_for

isolated = pytest.mark.skipif(not sandbox.status("auto").isolated, reason=sandbox.status("auto").reason)


@pytest.fixture
def first_on_path(tmp_path, monkeypatch):
    (folder := tmp_path / "manager" / "bin").mkdir(parents=True)
    monkeypatch.setenv("PATH", f"{folder}:{os.environ['PATH']}")
    return folder


def script(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{text}\n")
    path.chmod(0o755)


def prints_42(name, checked=False):
    language = language_named(name)
    with language.runner("auto").build([Subject(language.samples.PRINTS_42, None)], checked) as build:
        return not build.diagnostics[0] and build.run([0], [Test()], 10)[0][0].stdout.strip() == "42"


def test_a_tool_behind_links_finds_its_own_files(tmp_path, first_on_path):
    home = tmp_path / "versions" / "1.2"
    script(home / "bin" / "tool", 'cat "$(dirname "$0")/../lib/answer"')
    (home / "lib").mkdir()
    (home / "lib" / "answer").write_text("42")
    (tmp_path / "current").symlink_to(home)
    (first_on_path / "tool").symlink_to(tmp_path / "current" / "bin" / "tool")
    with sandbox.Sandbox("auto") as box:
        assert box.run(["tool"]).stdout == "42"


def test_a_linked_jdk_runs(first_on_path):
    (first_on_path / "java").symlink_to(shutil.which("java"))
    with sandbox.Sandbox("auto") as box:
        assert box.run(["java", "-version"]).ok


def test_a_shim_that_needs_the_home_folder_is_passed_by(tmp_path, first_on_path):
    node = Path(shutil.which("node")).resolve()
    (tmp_path / "version").write_text(str(node))
    script(first_on_path / "node", f'exec "$(cat {tmp_path}/version)" "$@"')
    assert Path(require_tool(NODE)) == node
    assert prints_42("javascript")


def test_a_linker_outside_the_system_folders(first_on_path):
    script(first_on_path / "ld.mold", f'exec {shutil.which("ld.bfd")} "$@"')
    assert prints_42("cpp")


def test_a_linker_that_does_not_work_with_the_compiler_is_passed_by(first_on_path):
    for name in ("ld.mold", "ld.lld", "ld.gold"):
        script(first_on_path / name, "echo 'unknown option' >&2; exit 1")
    assert prints_42("cpp")


def test_a_broken_linker_is_not_blamed_on_the_code(tmp_path, first_on_path, capsys):
    script(linker := tmp_path / "manager" / "linker", f'exec {shutil.which("ld.bfd")} "$@"')
    script(first_on_path / "ld.mold", f'exec {linker} "$@"')
    assert prints_42("cpp")
    script(linker, "echo 'mold: out of order' >&2; exit 1")
    with pytest.raises(MissingToolError, match=r"(?s)cannot build any program.*out of order"):
        prints_42("cpp")
    cli.run(["doctor", "--format", "json"])
    trials = json.loads(capsys.readouterr().out)["languages"]
    assert ("out of order" in trials["cpp"], trials["python"]) == (True, "builds and runs a program")


def test_programs_that_cannot_be_loaded_are_not_said_to_crash(first_on_path):
    script(first_on_path / "ld.mold", f'exec {shutil.which("ld.bfd")} "$@" --dynamic-linker=/nowhere')
    with pytest.raises(MissingToolError, match="cannot build any program"):
        prints_42("cpp")


def test_a_missing_sanitizer_is_named(first_on_path):
    refusing = 'case "$*" in *asan*) echo "cannot find -lasan" >&2; exit 1;; esac'
    script(first_on_path / "ld.mold", f'{refusing}; exec {shutil.which("ld.bfd")} "$@"')
    assert prints_42("cpp")
    with pytest.raises(MissingToolError, match="libasan"):
        prints_42("cpp", checked=True)


@pytest.mark.slow
def test_a_gxx_without_plugins(tmp_path, first_on_path, monkeypatch):
    refusing = 'case "$*" in *-fplugin*) echo "plugin support is disabled" >&2; exit 1;; esac'
    script(first_on_path / "g++", f'{refusing}; exec {shutil.which("g++")} "$@"')
    monkeypatch.setenv("RULER_CACHE", str(tmp_path / "cache"))
    assert prints_42("cpp")
    assert [each.read_text().count("#include") for each in tmp_path.glob("cache/**/all.hpp")] == [1]


@pytest.mark.parametrize(("version", "is_told"), [("12", False), ("13.2.0", True), ("15", True)])
def test_a_newer_gxx_is_told_not_to_trap_or_assert(tmp_path, version, is_told):
    script(tmp_path / "g++", f"echo {version}")
    assert ("-fno-unreachable-traps" in compiler._unchecked(str(tmp_path / "g++"))) == is_told


def test_apparmor_is_named_where_it_stops_bubblewrap(tmp_path, first_on_path, monkeypatch):
    script(first_on_path / "bwrap", "echo 'bwrap: setting up uid map: Permission denied' >&2; exit 1")
    (tmp_path / "restricted").write_text("1\n")
    monkeypatch.setattr(sandbox, "_APPARMOR", tmp_path / "restricted")
    monkeypatch.setattr(sandbox, "_system_view", sandbox._system_view.__wrapped__)
    status = sandbox._bubblewrap_status.__wrapped__()
    assert not status.isolated
    assert "AppArmor" in status.reason and "userns" in status.reason


@pytest.fixture
def wrap_bubblewrap(first_on_path, monkeypatch):
    """Has some lines of shell run before each start of bubblewrap."""
    real = shutil.which("bwrap")
    monkeypatch.setattr(sandbox, "_system_view", sandbox._system_view.__wrapped__)
    return lambda lines: script(first_on_path / "bwrap", f'{lines}\nexec {real} "$@"')


@isolated
def test_nothing_is_placed_under_what_is_already_bound(tmp_path, wrap_bubblewrap):
    """Bubblewrap 0.8 refuses that, and later releases let it pass."""
    wrap_bubblewrap(f"printf '%s\\n' \"$@\" > {tmp_path}/arguments")
    project = tmp_path / "project"
    script(project / "src" / "main.py", "")
    (project / ".git").mkdir()
    (project / "java").symlink_to(shutil.which("java"))
    around = furnishings_for([project / "src" / "main.py"], [project / "src", "/etc/hosts"], ())
    with sandbox.Sandbox("auto", furnishings=around) as box:
        box.allow("java", "javac", "g++", "node")
        assert box.run([project / "java", "-version"]).ok
    words = (tmp_path / "arguments").read_text().splitlines()
    placed = [Path(words[n + 2]) for n, word in enumerate(words) if word.startswith(("--ro-bind", "--sym"))]
    assert project in placed
    assert [(one, other) for one, other in permutations(placed, 2) if one.is_relative_to(other)] == []


@isolated
def test_data_that_a_project_links_to_is_readable_if_it_is_named(tmp_path):
    (project := tmp_path / "project").mkdir()
    for name in ("named", "other"):
        (tmp_path / name).write_text(name)
        (tmp_path / f"latest-{name}").symlink_to(name)
        (project / name).symlink_to(tmp_path / f"latest-{name}")
    with sandbox.Sandbox("auto", furnishings=furnishings_for([project], [project / "named"], ())) as box:
        assert box.run(["cat", project / "named", project / "other"]).stdout == "named"


@isolated
def test_a_failure_of_bubblewrap_is_not_blamed_on_the_tool(wrap_bubblewrap):
    wrap_bubblewrap('case "$*" in *--chdir*) echo "bwrap: File exists" >&2; exit 1;; esac')
    # In a new process, which has no JVM left from another test.
    said = subprocess.check_output([sys.executable, "-m", "ruler", "doctor", "--format", "json"])
    causes = {name: trial.partition(" hint")[0] for name, trial in json.loads(said)["languages"].items()}
    expected = "bubblewrap cannot set up the sandbox (bwrap: File exists)"
    assert causes == {each.name: expected for each in all_languages()}


def test_a_program_that_fails_in_the_words_of_bubblewrap_only_fails():
    with sandbox.Sandbox("auto") as box:
        assert box.run(["sh", "-c", "echo 'bwrap: no' >&2; exit 1"]).status == 1


def test_programs_run_without_waitid(monkeypatch):
    monkeypatch.delattr(os, "waitid")
    with sandbox.Sandbox("auto") as box:
        assert box.run(["sh", "-c", "exit 3"]).status == 3
