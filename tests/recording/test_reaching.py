"""Each call that reaches something new is kept, and every call is accounted for."""

import sys
from pathlib import Path

import pytest

RARE = Path(__file__).with_name("rare")
COMMANDS = {
    "rare.py": f"'{sys.executable}' rare.py",
    "rare.js": "node rare.js",
    "Rare.java": "javac Rare.java && java Rare",
    "rare.cpp": "g++ -std=c++11 -Wall -Wextra -pedantic -Werror rare.cpp && ./a.out",
}


@pytest.fixture
def python(record):
    def recorded(library, code, *flags):
        command = (sys.executable, "-c", f"from lib import *\n{code}")
        return record("lib.py", *command, files={"lib.py": library}, flags=flags)

    return recorded


def first_arguments(found):
    return [each["args"][0] for each in found.tests if "args" in each]


@pytest.mark.parametrize("name", COMMANDS)
def test_rare_branches_and_outcomes_outlast_the_limits(record, name):
    files = {name: (RARE / name).read_text()}
    found = record(name, "sh", "-c", COMMANDS[name], files=files, flags=("--max-tests", "1"))
    assert found.status == 0, found.messages
    assert sorted(set(first_arguments(found)) - {0}) == [*range(3001, 3011)]
    assert found.counts[0] == 10_101
    [pile] = [each for each in found.tests if "calls" in each]
    assert [each["args"][0] for each in pile["calls"]] == [*range(71)]


def test_the_counts_hold_when_processes_fork_and_are_killed(python):
    code = """
import os
for n in range(1000): same(n % 500)
if not os.fork():
    for n in range(300): same(-1)
    os._exit(0)
os.wait()
same(print)
for n in range(7): same(n)
os.kill(os.getpid(), 9)
"""
    found = python("def same(n): return 0", code)
    assert found.counts[:2] == (1308, 50)


def test_the_source_may_be_named_as_a_module_that_the_recorder_uses(record):
    files = {"ast.py": "def size(tree):\n    return len(tree)\n"}
    found = record("ast.py", sys.executable, "-c", "import ast; ast.size([])", files=files)
    assert found.tests == [{"entry": "size", "args": [[]]}]


def test_a_call_that_cannot_be_written_does_not_stand_for_one_that_can(python):
    library = """
def sign(n, how=None):
    if n < 0:
        return -1
    return 1 if n else 0
"""
    code = "for n in range(1, 3000): sign(n, print if n == 2000 else None)\n"
    code += "sign(-1, print); sign(0, print)\nfor n in range(1, 300): sign(n)\nsign(-2); sign(5)"
    found = python(library, code, "--max-tests", "2")
    assert first_arguments(found) == [1, -2]
    assert "with a function among the arguments (1 reached something that no test does)" in found.messages


def test_a_new_call_among_very_many_large_ones_is_copied_afterwards(python):
    library = "def find(key, table):\n    return 'odd' if key == 4321 else 'even'"
    found = python(library, "for n in range(5000): find(n, ['x' * 30000])", "--max-tests", "1")
    assert first_arguments(found) == [0, 4321]
    assert "1 could be copied only after running" in found.messages


LAZY = {
    "lib.py": """
import asyncio
def each(n):
    yield 0
    if n == 700:
        yield 1
async def wait(n):
    await asyncio.sleep(0)
    return 1 if n == 800 else 2
async def main():
    for generator in [each(n) for n in range(1000)]: list(generator)
    await asyncio.gather(*map(wait, range(1000)))
asyncio.run(main())
""",
    "lib.js": """
function* each(n) { yield; if (n === 700) yield 1; }
async function wait(n) {
  try { await (n - 800 || Promise.reject(n)); } catch { return 1; }
  return 2;
}
async function main() {
  const numbers = [...Array(1000).keys()], generators = numbers.map((n) => each(n));
  for (const generator of generators) generator.next();
  for (const generator of generators) [...generator];
  await Promise.all(numbers.map((n) => wait(n)));
}
main();
""",
}


@pytest.mark.parametrize(("name", "program"), [("lib.py", sys.executable), ("lib.js", "node")])
def test_what_is_reached_after_a_suspension_counts_for_its_call(record, name, program):
    found = record(name, program, name, files={name: LAZY[name]}, flags=("--max-tests", "1"))
    assert sorted(first_arguments(found)) == [0, 0, 700, 800]
    assert found.counts == (2000, 4, 1996)
