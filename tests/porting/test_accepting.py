import subprocess
import sys
from pathlib import Path

import pytest

import ruler as api
from ruler.porting.accepted import Entry, read_entries, update_entries

SOURCE = """
def find(xs: list[int], x: int) -> int:
    for i in range(len(xs)):
        if xs[i] == x:
            return i * 2
    return -1

def lookup(xs: list[int]) -> int:
    return find(xs, 3)

def last(n: int) -> int:
    return abs(n) % 10
"""
TARGET = """
function find(xs, x) {
  for (let i = 0; i < xs.length; i++) {
    if (xs[i] === x) {
      return i * 2;
    }
  }
  return null;
}
function lookup(xs) {
  return find(xs, 3);
}
function last(n) {
  if (n === 123456.5) { console.count(); }
  return Math.abs(n) % 10;
}
"""
FILE = Path("ruler.accepted.toml")


@pytest.fixture
def accepted(port, check, ruler):
    port(SOURCE, TARGET, "effort = 100")
    [found] = check()["differences"]
    assert ruler("accept", found["id"], "--why", "null is usual")[0] == 0
    return found["id"]


def test_an_entry_covers_its_callers_moved_lines_and_other_seeds(accepted, check, edit):
    assert check()["statuses"] == {"find": "accepted", "lookup": "accepted", "last": "agrees"}
    edit("shop.js", "  for (let", "  // From the left.\n\n  for (let")
    assert check()["passes"] and check("--seed", "3", "--no-cache")["passes"]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("i * 2", "i + 2"),
        ("return null", "return undefined === x ? 0 : xs.length ? 0 : null"),
        ("return null", "return -2"),
        ("find(xs, 3)", "find(xs, 4)"),
    ],
)
def test_a_new_fault_beside_it_fails(accepted, check, edit, old, new):
    edit("shop.js", old, new)
    assert check("--effort", "0")["differences"]


def test_an_entry_does_not_cover_a_second_cause_that_was_there_all_along(port, check, ruler):
    source = "def f(n: int) -> int:\n    if n > 50:\n        return n + 1\n    return n * 3\n"
    port(source, "function f(n) {\n  if (n > 50) {\n    return n + 2;\n  }\n  return n * 4;\n}", "effort = 0")
    first, second = check()["differences"]
    ruler("accept", first["id"], "--why", "meant")
    assert [each["id"] for each in check("--seed", "1")["differences"]] == [second["id"]]


def test_one_that_no_longer_applies_is_reported_and_pruned(accepted, check, ruler, edit):
    edit("shop.js", "return null", "return -1 +")
    assert ruler("accept", "--prune")[0] == 0 and read_entries(Path()), "nothing is known of a broken target"
    edit("shop.js", "return -1 +", "return -1")
    found = check()
    assert found["passes"] and [each["id"] for each in found["lapsed"]] == [accepted]
    assert ruler("accept", "--prune")[0] == 0 and read_entries(Path()) == []


def test_a_read_statement_returns_when_it_changes(accepted, check, edit):
    def listed():
        return [each["id"] for each in check()["review"] if each["target"] == [13]]

    api.accept(listed(), why="read")
    assert not listed()
    edit("shop.js", "console.count()", "console.time()")
    assert listed()


def test_bad_requests_change_nothing(accepted, ruler):
    before = FILE.read_text()
    assert ruler("accept", "0123456789", "--why", "x")[0] == ruler("accept", accepted)[0] == 2
    assert FILE.read_text() == before
    for old, new, said in (
        ("format = 1", "format = 2", ":2:1: this is format 2"),
        ("why =", "wy =", "did you mean 'why'?"),
        ("kind =", "<<<<<<< HEAD\nkind =", ":5:1: this is not valid TOML"),
        ('"args"', '"arg"', "has neither"),
    ):
        FILE.write_text(spoilt := before.replace(old, new))
        status, printed = ruler("accept", "--prune")
        assert status == 2 and said in printed and FILE.read_text() == spoilt


@pytest.mark.parametrize("why", ['say "no"', 'it\'s "so"\n[ports.x]\nformat = 2', "\\ é \x1b \x7f"])
def test_the_file_is_sorted_and_keeps_texts_and_comments(tmp_path, why):
    first, second = (Entry("a.b", id, "pending", part, why) for id, part in (("2", "f"), ("1", "g")))
    update_entries(tmp_path, lambda _: [second])
    (tmp_path / FILE).write_text((tmp_path / FILE).read_text() + "# Ask again in May.\n")
    update_entries(tmp_path, lambda old: [*old, first])
    assert read_entries(tmp_path) == [first, second] and "in May" in (tmp_path / FILE).read_text()


def test_writers_at_once_lose_no_entry(tmp_path):
    program = (
        "import sys, pathlib; from ruler.porting.accepted import *\n"
        "for n in range(20):\n"
        "    new = Entry('p', f'{sys.argv[1]}{n}', 'pending', 'f', 'why')\n"
        "    update_entries(pathlib.Path(), lambda old: [*old, new])"
    )
    writers = [subprocess.Popen([sys.executable, "-c", program, name], cwd=tmp_path) for name in "ab"]
    assert [each.wait() for each in writers] == [0, 0] and len(read_entries(tmp_path)) == 40


def test_the_first_format_opens_whole():
    found = read_entries(Path(__file__).parent / "format-1")
    assert [each.kind for each in found] == ["pending", "difference", "review", "unchecked"]
    assert found[1].shows == ("first_free: gives none for number",) and found[1].target == "null"
