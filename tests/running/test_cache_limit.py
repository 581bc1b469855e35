import os
import random
import subprocess
import sys
import time
from pathlib import Path

import pytest

from ruler import cache_limit, caching, folders
from ruler.errors import InputError
from ruler.running.prebuilt import prebuilt

KILOBYTE, DAY = 1024, 24 * 3600
BUILDER = """
import sys
from ruler.running.prebuilt import prebuilt

def build(box):
    box.write("file", "x" * 100 * 1024)
    return ["file"]

for line in sys.stdin:
    print(prebuilt("tool", line.strip(), build, "off"), flush=True)
"""


@pytest.fixture(autouse=True)
def root(tmp_path, monkeypatch):
    monkeypatch.setenv("RULER_CACHE", str(tmp_path / "cache"))
    monkeypatch.delenv(cache_limit.VARIABLE, raising=False)
    return tmp_path / "cache"


@pytest.fixture
def sweep(monkeypatch):
    def run(limit):
        monkeypatch.setenv(cache_limit.VARIABLE, limit)
        cache_limit.note_growth(folders.cache("tool") / "new", is_large=True)
        monkeypatch.delenv(cache_limit.VARIABLE)

    return run


def builder():
    """Another RulER, which uses a folder of 100 kB for each line that it is given."""
    command = [sys.executable, "-c", BUILDER]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


def built(*keys):
    with builder() as process:
        return [*map(Path, process.communicate("\n".join(keys))[0].split())]


def stored(name, within="verdicts"):
    caching.store(path := folders.cache(within) / caching.digest(name), b"x" * 100 * KILOBYTE)
    return path


def age(days, *paths):
    for each in paths:
        os.utime(each, (time.time() - days * DAY,) * 2)


def test_what_was_used_least_recently_goes_first(sweep):
    old, revived = built("old", "revived")
    files = [stored(name) for name in ("old", "revived", "new")]
    age(3, old.with_suffix(".used"), files[0])
    age(4, revived.with_suffix(".used"), files[1])
    assert built("revived") == [revived]
    assert caching.restored(files[1])
    sweep("350K")
    assert [each.exists() for each in (old, revived, *files)] == [False, True, False, True, True]
    assert not [*old.parent.glob(f"{old.name}*")]


def test_what_is_a_month_old_goes_within_the_limit_too(sweep):
    old, recent = stored("old", "mining/kind/0a1b2c3d/ff"), stored("recent")
    age(31, old)
    age(29, recent)
    sweep("1G")
    assert [*folders.cache("mining/kind").iterdir()] == []
    assert recent.exists()


def test_a_folder_stays_while_another_process_uses_it(sweep):
    with builder() as process:
        print("busy", file=process.stdin, flush=True)
        folder = Path(process.stdout.readline().strip())
        sweep("1K")
        assert (folder / "file").exists()
        process.kill()
    sweep("1K")
    assert not folder.exists()


def test_a_folder_of_an_earlier_release_is_given_a_day(sweep):
    [folder] = built("earlier")
    folder.with_suffix(".used").unlink()
    sweep("1K")
    assert folder.exists()
    age(2, folder.with_suffix(".lock"), *folder.iterdir())
    sweep("1K")
    assert not folder.exists()


def test_what_a_kill_left_behind_is_removed(sweep):
    [folder], file = built("killed"), stored("whole")
    rest, unfinished = (
        folder.rename(folder.with_suffix(".partial")),
        file.with_name(f"{cache_limit.UNFINISHED}1"),
    )
    unfinished.write_text("half")
    age(1, unfinished, folder.with_suffix(".used"))
    sweep("150K")
    assert [each.exists() for each in (rest, unfinished, file)] == [False, False, True]


def test_nothing_that_ruler_did_not_make_is_removed(root, tmp_path, sweep):
    [folder], file = built("linked"), stored("own")
    like_own = ("verdicts/" + "a" * 32, "tool/" + "b" * 20 + "/file", "replies/" + "c" * 32 + ".json")
    theirs = [*(root / x for x in ("notes.txt", "tool/main.c", *like_own)), tmp_path / "outside" / file.name]
    for each in theirs:
        each.parent.mkdir(exist_ok=True)
        each.write_bytes(file.read_bytes() if each.name == file.name else b"mine")
    for link in (folder / "link", file.with_name("link")):
        link.symlink_to(tmp_path / "outside")
    age(99, *theirs)
    sweep("0K")
    assert not (folder.exists() or file.exists())
    assert all(each.exists() for each in theirs)


def test_small_files_lead_to_a_sweep_only_now_and_then(root, monkeypatch):
    monkeypatch.setenv(cache_limit.VARIABLE, "150K")
    first, _ = stored("first"), stored("second")
    assert first.exists()
    age(1, first, root / ".ruler-cache")
    assert stored("third").exists()
    assert not first.exists()


def test_processes_that_sweep_each_other_keep_what_they_use(monkeypatch):
    monkeypatch.setenv(cache_limit.VARIABLE, "1K")
    draw = random.Random(0)
    for _ in range(2):
        with builder() as one, builder() as other:
            for process in (one, other):
                print(*(draw.randrange(12) for _ in range(12)), sep="\n", file=process.stdin, flush=True)
            used = [Path(process.stdout.readline().strip()) for process in (one, other) for _ in range(12)]
            assert {(each / "file").stat().st_size for each in used} == {100 * KILOBYTE}


def test_a_folder_that_was_removed_is_built_again(sweep):
    [folder] = built("gone")
    sweep("1K")
    assert prebuilt("tool", "gone", lambda box: [box.write("again", "").name], "off") == folder
    assert (folder / "again").exists()


@pytest.mark.parametrize("given", ["lots", "500", "-1G", "1e9M"])
def test_a_wrong_limit_is_an_error(root, monkeypatch, given):
    monkeypatch.setenv(cache_limit.VARIABLE, given)
    with pytest.raises(InputError, match=f"RULER_CACHE_LIMIT is '{given}', which is not a size"):
        caching.restored(root / "anything")
