from math import inf

import pytest

from ruler.languages.javascript.runner import RUNNER
from ruler.running.contract import Subject, Test
from ruler.values.model import Record, Unordered


def run_each(codes, test, seconds=10):
    entry = None if test.args is None else "f"
    with RUNNER("auto").build([Subject(code, entry) for code in codes]) as build:
        assert not any(build.diagnostics)
        return [outcome for [outcome] in build.run(range(len(codes)), [test], seconds)]


def test_shapes_of_code():
    codes = [
        "function f(n) { return n + 1 } // the end",
        "#!/usr/bin/env node\n'use strict';\nconst f = (n, more = 1) => n + more",
        "function f(n) { undeclared = 1; return n + undeclared }",
        "class A { one = 1; f(n) { return n + this.one } }",
        "class A { constructor() { throw 1 } static f(n) { return n + 1 } }",
        "f = function (n) { return n + 1 }",
        "/** @param {number} [step] */ function f(n, step) { return n + (step ? step : 1) }",
        "module.exports = { f: (n) => n + 1 }",
        "import * as fs from 'fs';\nexport function f(n) { return n + 1 }\nexport { f as g };",
        "export default (n) => n + 1",
        "function f(n) { return n + 1 }\nconsole.log(f(1)); process.exit(0)",
        "function f(n) { return n + 1 }\nf(JSON.parse(require('fs').readFileSync(0)))",
        "function f(n, step) { if (step === undefined) step = 1; return n + step }",
    ]
    outcomes = run_each(codes, Test([4]))
    assert [(each.message, each.returned, each.stdout) for each in outcomes] == [("", 5, "")] * len(codes)


def test_a_procedure_shows_its_arguments_and_joined_output():
    code = "function f(a, d) { a.sort(); console.log(a, a instanceof Array, d.k, 'é') }"
    [outcome] = run_each([code], Test([[2, 1], {"k": inf}]))
    assert (outcome.args, outcome.stdout) == ([[1, 2], {"k": inf}], "1,2 true Infinity é\n")


def test_values():
    code = "const f = () => [new Set([3]), new Map([[1, -(2n ** 70n)]]), {x: 1}, [, undefined], 0.5]"
    [outcome] = run_each([code], Test([]))
    assert outcome.returned == [[3], {1: -(2**70)}, {"x": 1}, [None, None], 0.5]
    assert [type(item) for item in outcome.returned] == [Unordered, dict, Record, list, float]


def test_whole_programs():
    reader = "const rl = require('readline').createInterface({input: process.stdin}); let s = 0;"
    codes = [
        "const [a, b] = require('fs').readFileSync('/dev/stdin', 'utf8').split('\\n'); console.log(+a + +b)",
        "import { readFileSync as read } from 'node:fs'; console.log('%d', read(0).length - 1)",
        "let t = ''; process.stdin.on('data', d => t += d).on('end', () => console.log(t.length - 1))",
        reader + "rl.on('line', l => s += +l).on('close', () => { console.log(s); process.exit() })",
        "import { createInterface } from 'readline'; let s = 0;"
        "for await (const l of createInterface(process.stdin)) s += +l; process.stdout.write(s + '\\n')",
        reader + "const ask = () => new Promise(r => rl.question('', r));"
        "(async () => console.log(+await ask() + +await ask()))()",
    ]
    outcomes = run_each(codes, Test(stdin="1\n2\n"))
    assert [(each.message, each.stdout) for each in outcomes] == [("", "3\n")] * len(codes)


def test_a_failure_at_the_top_level_is_an_exception():
    [outcome] = run_each(["function f() {}\nmissing()"], Test([]))
    assert (outcome.failure, outcome.message) == ("exception", "ReferenceError: missing is not defined")


def test_a_rejected_promise_is_a_failure():
    [outcome] = run_each(["(async () => { await 0; missing() })()"], Test())
    assert "ReferenceError" in outcome.message


@pytest.mark.parametrize("place", ["seen", "Math.seen", "Array.prototype.seen", "escape"])
def test_each_run_is_fresh(place):
    code = f"function f() {{ const was = typeof {place}; {place} = 1; return was }}"
    first, second = run_each([code, code], Test([]))
    assert first.returned == second.returned != "number"
