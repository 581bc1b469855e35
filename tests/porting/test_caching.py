import random
import subprocess
import sys
import time
from pathlib import Path

import pytest

from ruler.porting import refreshing

SOURCE = """
LIMIT = 40

def _clamp(n: int) -> int:
    if n > LIMIT:
        return LIMIT
    return n

def score(n: int) -> int:
    return _clamp(n) * 3

def bonus(n: int) -> int:
    return score(n) + _clamp(n + 5)

def sign(n: int) -> int:
    if n < 0:
        return -1
    return 1

class Tally:
    def __init__(self):
        self.items = []

    def add(self, n: int):
        self.items.append(n)

    def count(self) -> int:
        return len(self.items)
"""
TARGET = """
const LIMIT = 40;
function _clamp(n) {
  if (n > LIMIT) {
    return LIMIT;
  }
  return n;
}
function score(n) {
  return _clamp(n) * 3;
}
function bonus(n) {
  return score(n) + _clamp(n + 5);
}
function sign(n) {
  if (n < 0) {
    return -1;
  }
  return 1;
}
class Tally {
  constructor() {
    this.items = [];
  }
  add(n) {
    this.items.push(n);
  }
  count() {
    return this.items.length;
  }
}
"""
EDITS = [
    ("shop.js", "LIMIT = 40", "LIMIT = 41"),
    ("shop.js", "return LIMIT;", "return LIMIT + 1;"),
    ("shop.js", "* 3", "* 4"),
    ("shop.js", "n + 5", "n - 5"),
    ("shop.js", "n < 0", "n <= 0"),
    ("shop.js", "push(n);", "push(n, n);"),
    ("shop.js", "  return 1;", "  return 1 +;"),
    ("shop.js", "function bonus(", "// Moved.\n\nfunction bonus("),
    ("shop.js", "  return score(n)", "  throw new Error('todo'); return score(n)"),
    ("shop.py", "* 3", "* 4"),
    ("shop.py", "def sign(", "# Moved.\n\ndef sign("),
    ("shop.py", "return -1", "return -2"),
]


@pytest.fixture
def runs(monkeypatch):
    """The operations of each examination."""
    found, examine = [], refreshing.examine

    def noting(job, settings, scope, *rest):
        found.append(set(scope.wanted))
        return examine(job, settings, scope, *rest)

    monkeypatch.setattr(refreshing, "examine", noting)
    return found


def essence(found):
    differences = [
        (x["id"], x["part"], x["suspects"][0], x["divergence"]["source_line"]) for x in found["differences"]
    ]
    listed = sorted(each["target"] for each in (*found["review"], *found["vouched"]))
    return found["statuses"], differences, listed, found["passes"]


def test_cached_and_fresh_runs_agree_under_random_edits(port, check):
    port(SOURCE, TARGET, "effort = 0")
    pick, made, reused = random.Random(1), [], 0
    check()
    for _ in range(6):
        is_undoing = made and pick.random() < 0.3
        made = made[1:] if is_undoing else [*made, pick.choice([x for x in EDITS if x not in made] or made)]
        texts = {"shop.py": SOURCE, "shop.js": TARGET}
        for path, old, new in made:
            texts[path] = texts[path].replace(old, new)
        port(*texts.values(), "effort = 0")
        cached = check()
        reused += cached["progress"]["reused"]
        assert essence(cached) == essence(check("--no-cache")), made
    assert reused


def test_only_what_an_edit_can_reach_is_run(port, check, edit, runs):
    port(SOURCE, TARGET, "effort = 0")
    first = check()
    assert check() | {"seconds": 0, "progress": 0} == first | {"seconds": 0, "progress": 0} and len(runs) == 1
    for old, new, ran in (
        ("function sign(", "// The sign.\nfunction sign(", []),
        ("n < 0", "0 > n", [{"sign"}]),
        ("* 3", "* 3 + 0", [{"score", "bonus"}]),
        ("push(n)", "push(n + 0)", [{"Tally", "Tally.add", "Tally.count"}]),
    ):
        runs.clear()
        edit("shop.js", old, new)
        assert check()["passes"] and runs == ran


@pytest.mark.parametrize(
    ("code", "old", "new"),
    [
        (
            "def g(n):\n    return n\ndef f(n: int):\n    return globals()['g' + ''](n)",
            "return n",
            "return 0",
        ),
        (
            "def g(n):\n    return n\nT = {1: g}\ndef f(n: int):\n    return T.get(1, id).__call__(n)",
            "return n",
            "return 0",
        ),
        ("def g(h):\n    return h\n@g\ndef f(n: int):\n    return n", "return h", "return abs"),
        (
            "class _B:\n    def __int__(self):\n        return 0\ndef f(n: int):\n    return n + int(_B())",
            "return 0",
            "return 1",
        ),
        (
            "K = []\ndef g():\n    K.append(0)\ng()\ndef f(n: int):\n    return n + K[0]",
            "append(0)",
            "append(1)",
        ),
    ],
)
def test_code_that_runs_without_being_named_is_a_dependency(write, check, edit, code, old, new):
    toml = '[ports.p]\nsource = "p.js"\ntarget = "p.py"\neffort = 0'
    write({"p.js": "function f(n) { return n; }", "p.py": code, "ruler.toml": toml})
    assert check()["passes"]
    edit("p.py", old, new)
    assert not check()["passes"]


def test_tests_data_and_rules_count_too(port, check, write, runs):
    source = "def rate(n: int) -> int:\n    return n * int(open('rate.txt').read()) + (n == hash(17) * 13)\n"
    port(source, "function rate(n) { return n * 2; }", 'effort = 0\ntests = "t.json"\nrules = "r.rrl"')
    write({"rate.txt": "2", "t.json": '{"args": [1]}', "r.rrl": "# None yet."})
    assert check()["passes"]
    write({"r.rrl": "# Still none."})
    assert check()["passes"] and len(runs) == 2
    write({"rate.txt": "3"})
    assert not check()["passes"]
    write({"rate.txt": "2", "t.json": '{"args": [221]}'})
    assert not check()["passes"]
    write({"t.json": '{"args": [1]}'})
    assert check()["differences"][0]["divergence"]["test"]["args"] == [221], "an input that failed is kept"


def test_a_spoilt_cache_only_costs_time(port, check, verdicts):
    port("def f(n: int):\n    return n + 1\n", "function f(n) { return n + 2; }", "effort = 0")
    first = essence(check())
    for spoil in (lambda data: data[: len(data) // 2], lambda data: data.replace(b"diverges", b"agrees  ")):
        for each in verdicts.iterdir():
            each.write_bytes(spoil(each.read_bytes()))
        found = check()
        assert essence(found) == first and not found["progress"]["reused"]


def started(*words):
    command = [sys.executable, "-m", "ruler", *words]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)


def test_runs_at_once_and_a_killed_one_leave_the_right_verdict(port):
    port("def f(n: int):\n    return n + 1\n", "function f(n) { return n + 2; }", "effort = 0")
    with (
        started("check") as one,
        started("check") as other,
        started("accept", "--all", "--why", "x") as killed,
    ):
        time.sleep(0.3)
        killed.kill()
        said = [each.communicate()[0].splitlines()[-1] for each in (one, other)]
    if not Path("ruler.accepted.toml").exists():
        assert said[0] == said[1] and "1 difference" in said[0]
    with started("check") as last:
        assert ("shop passes" in last.communicate()[0]) == Path("ruler.accepted.toml").exists()


def test_watching_checks_on_each_save(port, edit):
    port("def f(n: int):\n    return n + 1\n", "function f(n) { return n + 2; }", "effort = 0")
    with started("check", "--watch") as watching:
        try:
            verdicts = (line for line in watching.stdout if "parts ported" in line or "part ported" in line)
            assert "shop fails" in next(verdicts)
            edit("shop.js", "n + 2", "n + 1")
            assert "shop passes" in next(verdicts)
        finally:
            watching.kill()
