import pytest

from ruler.languages.python.runner import RUNNER
from ruler.running.contract import Subject, Test
from ruler.values.model import Instance, Unordered


def run(code, *args, entry="f", stdin=None, seconds=10, is_source=False):
    with RUNNER("auto").build(
        [Subject(code, entry if stdin is None else None, is_source=is_source)]
    ) as build:
        assert build.diagnostics == [[]]
        return build.run([0], [Test(list(args)) if stdin is None else Test(stdin=stdin)], seconds)[0][0]


@pytest.mark.parametrize(
    "code",
    [
        "def f(n): return n + 1",
        "class Solution:\n def f(self, n: List[int]): return n + 1",
        "class A:\n def __init__(self): self.one = 1\n def f(self, n): return n + self.one",
        "class A:\n def __init__(self, needed): pass\n @staticmethod\n def f(n): return n + 1",
        "class A:\n def f(n): return n + 1",
        "def f(n): return n + 1\nif __name__ == '__main__':\n print(f(int(input())))",
        "def f(n): return n + ONE\nk = int(input())\nprint('hi', f(k))\nprint('bye')\nONE = 1",
        "seen = []\ndef f(n):\n seen.append(1)\n return n + len(seen)\ndef main(): f(0)\nmain()",
        "def f(n): return n + 1\nassert f(1) == 3",
        "seen = []\ndef f(n):\n seen.append(1)\n return n + len(seen)\nf(0)",
        "T = {}\ndef f(n): return T.get(n, 1)\nfor i in range(5): T[i] = i + f(i)",
        "T = []\ndef fill():\n T.append(1)\n print('filled')\nfill()\ndef f(n): return n + len(T)",
        "@lru_cache(None)\ndef f(n): return math.floor(sqrt(25)) * len(deque([sys.maxsize]))",
        "def gcd(n): return n + 1\ndef f(n): return gcd(n)",
    ],
)
def test_shapes_of_code(code):
    outcome = run(code, 4, is_source=True)
    assert (outcome.failure, outcome.returned, outcome.stdout) == (None, 5, "")


def test_values():
    code = "class P:\n def __init__(self): self.x = 1\ndef f(): return {3}, {(1, 2): 7**9999}, P(), range(2)"
    returned = run(code).returned
    assert returned == [[3], {(1, 2): 7**9999}, {"x": 1}, [0, 1]]
    assert [type(item) for item in returned] == [Unordered, dict, Instance, list]


@pytest.mark.parametrize(
    "code",
    [
        "print(sum(map(int, input().split())))",
        "print(sum(map(int, open(0).read().split())))\nexit()",
        "import sys, threading\n"
        "threading.Thread(target=lambda: print(len(sys.stdin.buffer.read()) - 1)).start()",
    ],
)
def test_whole_programs(code):
    assert run(code, stdin="1 2\n").stdout == "3\n"


@pytest.mark.parametrize(
    ("code", "failure", "words"),
    [
        ("def f(a, b): pass", "arguments", "missing 1 required"),
        ("def f(a): return a + ''", "exception", "TypeError"),
        ("import absent\ndef f(a): pass", "surroundings", "the package absent"),
        ("def f(a): return math.sqrt(a)", "exception", "NameError"),
        ("def g(a): pass", "arguments", "there is no f"),
        ("x = 1 // 0\ndef f(a): pass", "exception", "ZeroDivisionError"),
    ],
)
def test_failures(code, failure, words):
    outcome = run(code, 1)
    assert outcome.failure == failure
    assert words in outcome.message


def test_a_failure_at_the_top_level_has_its_line():
    outcome = run("def f(a): pass\nx = 1 // 0", 1)
    assert (outcome.failure, outcome.line) == ("exception", 2)


def test_a_source_that_lacks_a_package_cannot_be_called():
    with RUNNER("auto").build([Subject("import absent\ndef f(): pass", "f", is_source=True)]) as build:
        [[outcome]] = build.run([0], [Test([])], 10)
    assert outcome.failure == "surroundings"
    assert "--library" in outcome.message


def test_running_out_of_memory_uses_up_the_patience():
    with RUNNER("auto").build([Subject("def f(a): return len([0] * 10**a)", "f")]) as build:
        [outcomes] = build.run([0], [Test([1]), Test([10]), Test([2])], 10, patience=1)
    assert [each.failure for each in outcomes] == [None, "memory", "skipped"]


STATEFUL = [
    "seen = []\ndef f(a):\n seen.append(1)\n return len(seen)",
    "def f(a, seen=[]):\n seen.append(1)\n return len(seen)",
    "def f(a):\n a.append(1)\n print(a, end='')\n return a",
    "import math\ndef f(a):\n math.pi += 1\n return math.pi",
    "def f(a):\n setattr(math, 'e', math.e + 1)\n return math.e",
    "def f(a):\n math.__dict__['e'] += 1\n return math.e",
    "import sys as s\ndef f(a):\n n = s.getrecursionlimit()\n s.setrecursionlimit(n - 1)\n return n",
    "from sys import path\ndef f(a):\n path.append('')\n return len(path)",
    "def f(a):\n decimal.getcontext().prec += 1\n return decimal.getcontext().prec",
    "import os\ndef f(a):\n return os.umask(0o77)",
    "def f(a):\n __builtins__['n'] = __builtins__.get('n', 0) + 1\n return __builtins__['n']",
]


def test_no_state_passes_from_one_run_to_the_next():
    with RUNNER("auto").build([Subject(code, "f", is_source=True) for code in STATEFUL]) as build:
        table = build.run([*range(len(STATEFUL))] * 2, [Test([[0]])] * 2, 10)
    for code, row, again in zip(STATEFUL, table, table[len(STATEFUL) :], strict=False):
        seen = [(each.failure, each.returned, each.args, each.stdout) for each in row + again]
        assert seen == [(None, *seen[0][1:])] * 4, code
