import random
import shutil
import subprocess
from pathlib import Path

import pytest

from ruler.inputs.documents import Document
from ruler.languages import language_named
from ruler.reports.diff import diff_folder, files_diff, unified_diff

CODE = "int f(int n) {\n  // é\n  int a = n;\n  return a / 3;\n}\n"
TOOLS = [
    pytest.param(
        line.split(), marks=pytest.mark.skipif(not shutil.which(line.split()[0]), reason="not installed")
    )
    for line in ("patch -p1 --batch --fuzz=0", "git apply")
]


def assert_applies(tool, path, expected):
    document = Document.of_bytes(path.read_bytes(), str(path), language_named("cpp"), "cp1252")
    changed = [(document, document.restore(document.code.replace("/ 3", "/ 2")))]
    diff = files_diff(changed)
    subprocess.run(tool, input=diff, cwd=diff_folder(changed), check=True, capture_output=True)
    assert path.read_bytes() == expected


@pytest.mark.parametrize("tool", TOOLS)
@pytest.mark.parametrize("codec", ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-be", "utf-32"])
@pytest.mark.parametrize(
    "text",
    [CODE, CODE.rstrip(), CODE.replace("\n", "\r\n"), CODE.replace("\n", "\r"), CODE.replace(";\n", ";\r\n")],
    ids=["lf", "unended", "crlf", "cr", "mixed"],
)
def test_any_saved_form_is_patched_byte_for_byte(tmp_path, tool, codec, text):
    (tmp_path / "a.cpp").write_bytes(text.encode(codec))
    assert_applies(tool, tmp_path / "a.cpp", text.replace("/ 3", "/ 2").encode(codec))


@pytest.mark.parametrize("tool", TOOLS)
@pytest.mark.parametrize("name", ["my dir/é b.cpp", 'a"b\\\t.cpp', "../out.cpp", "./a.cpp", "{}/in/a.cpp"])
def test_any_path_is_patched(tmp_path, monkeypatch, tool, name):
    (tmp_path / "in/my dir").mkdir(parents=True)
    monkeypatch.chdir(tmp_path / "in")
    (path := Path(name.format(tmp_path))).write_text(CODE, "utf-8")
    assert_applies(tool, path, CODE.replace("/ 3", "/ 2").encode())


@pytest.mark.parametrize("tool", TOOLS)
@pytest.mark.parametrize("name", ["a.cpp", "lib/a.cpp", "src/a.cpp"])
def test_it_applies_from_a_subfolder_of_a_repository(tmp_path, monkeypatch, tool, name):
    subprocess.run(["git", "init", "--quiet", tmp_path], check=True)
    (tmp_path / "src" / name).parent.mkdir(parents=True)
    monkeypatch.chdir(tmp_path / "src")
    Path(name).write_text(CODE, "utf-8")
    assert_applies(tool, Path(name), CODE.replace("/ 3", "/ 2").encode())


@pytest.mark.parametrize("tool", TOOLS)
def test_random_edits_apply(tmp_path, tool):
    chance = random.Random(2)
    for _ in range(40):
        old = chance.choices([b"a\n", b"}\n", b"\n", b"-- b\n", b"c\r\n"], k=chance.randrange(1, 40))
        new = [b"x\n" * chance.randrange(3) if chance.random() < 0.1 else line for line in old]
        before, after = b"".join(old) + chance.choice([b"", b"end"]), b"".join(new) + b"last"
        (tmp_path / "a").write_bytes(before)
        subprocess.run(
            tool, input=unified_diff(before, after, "a"), cwd=tmp_path, check=True, capture_output=True
        )
        assert (tmp_path / "a").read_bytes() == after


def test_no_change_is_no_diff():
    assert unified_diff(b"a\n", b"a\n", "a") == b""
