"""What holds for every language, tried on Python sources."""

import sys
from pathlib import Path

import pytest

LIBRARY = """
def echo(*values):
    return values

class Node:
    def __init__(self, value):
        self.value, self.next = value, None

class Tally:
    def __init__(self):
        self.seen = []
    def add(self, item):
        self.seen.append(1)
    def __len__(self):
        return len(self.seen)

class Scale:
    factor = 1
    def times(self, n):
        return self.factor * n
"""


@pytest.fixture
def script(record):
    def recorded(code, *flags):
        command = (sys.executable, "-c", f"from lib import *\n{code}")
        return record("lib.py", *command, files={"lib.py": LIBRARY}, flags=flags)

    return recorded


def methods(test):
    return [each["method"] for each in test["calls"]]


def test_containers_are_spelt_as_json(script):
    found = script("echo(b'\\x00\\xff', (1, 'é'), {3, 1, 2}, {'1': None})")
    spelt = [{"$bytes": "00ff"}, {"$tuple": [1, "é"]}, {"$set": [1, 2, 3]}, {"1": None}]
    assert found.tests == [{"entry": "echo", "args": spelt}]


def test_objects_that_a_test_linked_go_field_by_field(script):
    found = script("a, b = Node(1), Node(2); a.next, b.next = b, a; echo(a, b)")
    ring = {"value": 1, "next": {"value": 2, "next": {"$ref": "#/0"}}}
    assert found.tests[-1] == {"entry": "echo", "args": [ring, {"$ref": "#/0/next"}]}


def test_an_object_that_two_arguments_share_stays_one(script):
    found = script("a = Node(1); b = Node(a); echo(a, b); echo(b, a)")
    made = {"$made": {"entry": "Node", "new": [1], "calls": []}}
    assert found.tests[-1] == {"entry": "echo", "args": [made, {"value": {"$ref": "#/0"}, "next": None}]}
    assert "1  call with a part of another argument" in found.messages


def test_a_pointer_leads_into_a_map(script):
    found = script("a = Node(1); a.value = 2; echo({7: a}, a)")
    held = {"$map": [[7, {"value": 2, "next": None}]]}
    assert found.tests[-1]["args"] == [held, {"$ref": "#/0/$map/0/1"}]


def test_the_usual_nodes_go_field_by_field(script):
    found = script("class ListNode: pass\nn = ListNode(); n.val, n.next = 1, None; echo(n)")
    assert found.tests == [{"entry": "echo", "args": [{"val": 1, "next": None}]}]


@pytest.mark.parametrize(
    ("value", "reason"),
    [
        ("[0] * 2001", "too large"),
        ("'x' * 41000", "too large"),
        ("2 ** 20000", "too large"),
        ("(lambda ring: ring.append(ring) or ring)([])", "too large"),
        ("[float('inf')]", "with NaN or an infinity"),
        ("__import__('decimal').Decimal('sNaN')", "with NaN or an infinity"),
        ("__import__('fractions').Fraction(1, 3)", "with an object of class Fraction"),
        ("__import__('collections').UserDict()", "with an object of class UserDict"),
        ("{(1, Node(1)): 2}", "with a dictionary whose keys are objects"),
        ("{frozenset([1]): 2}", "with a dictionary whose keys are objects"),
        ("{'$date': 'soon'}", "with a dictionary with a key that tests reserve"),
        ("{'$map': []}", "with a dictionary with a key that tests reserve"),
    ],
)
def test_what_no_test_can_hold_is_dropped(script, value, reason):
    found = script(f"echo('x' * 30000); echo({value})")
    assert [each["args"] for each in found.tests if each["entry"] == "echo"] == [["x" * 30000]]
    assert f"1  call {reason}" in found.messages


def test_after_a_dropped_call_only_a_new_one_starts_from_the_fields(script):
    found = script("t = Tally(); t.add(1); t.add(print); t.add(2); len(t)")
    assert found.tests == [
        {"entry": "Tally", "new": [], "calls": [{"method": "add", "args": [1]}]},
        {"entry": "Tally", "on": {"seen": [1, 1, 1]}, "calls": [{"method": "__len__", "args": []}]},
    ]
    assert "1  call on an object after a call that was dropped" in found.messages


def test_an_object_changed_from_outside(script):
    found = script("s = Scale(); s.times(2); s.factor = 3; s.times(4); t = Tally(); t.seen += [5]; len(t)")
    assert found.tests == [
        {"entry": "Scale", "new": [], "calls": [{"method": "times", "args": [2]}]},
        {"entry": "Scale", "on": {"factor": 3}, "calls": [{"method": "times", "args": [4]}]},
        {"entry": "Tally", "new": [], "calls": []},
        {"entry": "Tally", "on": {"seen": [5]}, "calls": [{"method": "__len__", "args": []}]},
    ]
    assert "4 calls: 4 kept, 0 dropped" in found.messages


def test_limits_keep_tests_from_all_along_the_run(script):
    code = "t = Tally()\nfor n in range(20000): echo(n); t.add(n)"
    found = script(code, "--max-tests", "8", "--max-calls", "3")
    numbers = [each["args"][0] for each in found.tests if each["entry"] == "echo"]
    assert len(numbers) == 8
    assert numbers[0] == 0
    assert numbers[-1] > 100
    assert [methods(each) for each in found.tests if each["entry"] == "Tally"] == [["add"] * 3]


def test_the_chosen_tests_reach_each_method(script):
    found = script("for n in range(9): t = Tally(); t.add(n)\nlen(Tally())", "--max-tests", "2")
    assert sorted(map(methods, found.tests)) == [["__len__"], ["add"]]


def test_tests_in_the_source_file_are_callers(record):
    source = """
import unittest
def square(n):
    return n * n
def _expect(n):
    assert square(n) == n * n
def test_small():
    _expect(2)
class SquareTest(unittest.TestCase):
    def test_all(self):
        test_small()
        self.assertEqual([square(n) for n in [3]], [9])
if __name__ == "__main__":
    unittest.main()
"""
    found = record("lib.py", sys.executable, "lib.py", files={"lib.py": source})
    assert found.tests == [{"entry": "square", "args": [n]} for n in (2, 3)]
    assert "never called" not in found.messages


def test_a_package_and_the_users_own_sitecustomize(record, monkeypatch):
    files = {
        "pack/__init__.py": "from .outer import outer\n",
        "pack/outer.py": "from .inner import inner\ndef outer(n):\n    return inner(n)\n",
        "pack/inner.py": "def inner(n):\n    return n\n",
        "own/sitecustomize.py": "print('customized')\n",
    }
    monkeypatch.setenv("PYTHONPATH", "own")
    found = record(
        "pack", sys.executable, "-c", "import pack; pack.outer(1); pack.inner.inner(2)", files=files
    )
    assert found.tests == [{"entry": "outer", "args": [1]}, {"entry": "inner", "args": [2]}]
    assert found.output == "customized\n"


def test_a_command_that_fails_keeps_its_calls(script):
    found = script("import os; echo(1); os._exit(7)")
    assert (found.status, found.tests) == (1, [{"entry": "echo", "args": [1]}])
    assert "failed with status 7" in found.messages


def test_nothing_recorded_overwrites_nothing(script):
    Path("tests.json").write_text("mine")
    found = script("pass")
    assert found.status == 2
    assert "lib.py: no call was recorded\nhint: " in found.messages
    assert Path("tests.json").read_text() == "mine"


@pytest.mark.parametrize(
    ("source", "code", "flags", "message"),
    [
        ("lib.py", LIBRARY, (), "no-such-program: cannot be run"),
        ("lib.py", LIBRARY, ("-o", "lib.py"), "lib.py: this is a file of the source"),
        ("lib.py", LIBRARY, ("-o", "gone/tests.json"), "cannot be written"),
        ("lib.py", "print(1)\n", (), "lib.py: it has no public function"),
        ("lib.py", "def f(:\n", (), "syntax error"),
        ("other.py", LIBRARY, (), "other.py: "),
    ],
)
def test_bad_input_is_named(record, source, code, flags, message):
    found = record(source, "no-such-program", files={"lib.py": code}, flags=flags)
    assert found.status == 2
    assert message in found.messages
