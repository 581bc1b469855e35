"""A small pair, and a way to run the command on it."""

import json
import subprocess
import sys

PYTHON = """\
def total(n):
    result = 0
    for i in range(n):
        result += i
    return result
"""
CPP = """\
int total(int n) {
    int result = 0;
    for (int i = 0; i < n; i++) {
        result += i;
    }
    return result;
}
"""
WRONG_CPP = CPP.replace("i < n", "i <= n")
ALIGNMENT = [[2, 2], [3, 3], [4, 4], [5, 6]]
TESTS = [{"args": [0]}, {"args": [3]}, {"args": [10]}]

OWN_RULE = """\
translate python -> cpp

statement own-sum {
  from `$a += $b`
  to   `$a += $b;`
}
"""


def case_line(name, target=CPP):
    source, target = {"language": "python", "code": PYTHON}, {"language": "cpp", "code": target}
    return json.dumps({"id": name, "source": source, "target": target, "tests": TESTS}) + "\n"


def ruler_command(*arguments, status=0, **how):
    done = subprocess.run([sys.executable, "-m", "ruler", *map(str, arguments)], capture_output=True, **how)
    assert b"Traceback" not in done.stderr
    assert done.returncode == status, done.stderr.decode()
    return done


def without_seconds(lines):
    return [json.loads(line) | {"seconds": None} for line in lines.splitlines()]
