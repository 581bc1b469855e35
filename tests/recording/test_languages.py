"""The same library and suite in each language, recorded with the real tools."""

import json
import sys
from pathlib import Path

import pytest

SUITES = Path(__file__).with_name("suites")
COMMANDS = {
    "python": ("shop.py", sys.executable, "check.py"),
    "javascript": ("shop.js", "node", "check.js"),
    "java": ("Shop.java", "sh", "-c", "javac -d out *.java && java -cp out store.Check"),
    "cpp": (
        "shop.hpp",
        "sh",
        "-c",
        "g++ -std=c++11 -Wall -Wextra -pedantic -Werror -pthread *.cpp && ./a.out",
    ),
}


def call(method, *args):
    return {"method": method, "args": list(args)}


def expected(prefix):
    other = {"entry": "Stack", "new": [[8]], "calls": [call("push", 9)]}
    later = [call("pop"), call("push", 3), call("absorb", {"$made": other}), call("size")]
    made = {"entry": "Stack.of", "args": [5]}
    return [
        *({"entry": f"{prefix}gcd", "args": args} for args in ([12, 18], [9, 6], [8, 4])),
        {"entry": f"{prefix}drain", "args": [[1, 2]]},
        {"entry": f"{prefix}rank", "args": [{"$result": {"entry": "Level.HIGH", "args": []}}]},
        {"entry": "Point", "new": [1, 2], "calls": []},
        {"entry": f"{prefix}norm", "args": [{"x": 4, "y": 2}]},
        {"entry": "Stack", "new": [[7]], "calls": [call("pop"), call("pop")]},
        {"entry": "Stack", "new": [[7]], "calls": later},
        other,
        made,
        {"entry": "Stack", "on": {"$result": made}, "calls": [call("push", 6)]},
    ]


@pytest.mark.parametrize("language", COMMANDS)
def test_a_suite_becomes_tests(record, language):
    files = {path.name: path.read_text() for path in (SUITES / language).glob("*.*")}
    found = record(*COMMANDS[language], files=files)
    assert found.status == 0, found.messages
    prefix = "Shop." if language == "java" else ""
    assert sorted(map(json.dumps, found.tests)) == sorted(map(json.dumps, expected(prefix)))
    assert "1  call with a function among the arguments" in found.messages
    assert f"{prefix}unused" in found.messages.partition("never called")[2]
    assert {name: Path(name).read_text() for name in files} == files


def test_an_es_module_under_the_test_runner(record):
    files = {
        "lib.mjs": "export function twice(n) { return n + n }\nexport const FOUR = twice(2)\n",
        "lib.test.mjs": "import test from 'node:test'; import { twice } from './lib.mjs';\n"
        "test('twice', () => { twice(2n ** 70n); twice(NaN); twice(new Uint8Array([1, 255])) })\n",
    }
    found = record("lib.mjs", "node", "--test", files=files)
    assert [each["args"] for each in found.tests] == [[2**70], [{"$bytes": "01ff"}]]
    assert "NaN" in found.messages


def test_es_modules_beside_commonjs_are_recorded_without_a_warning(record):
    files = {
        "lib/twice.mjs": "export function twice(n) { return n + n }\n",
        "lib/half.cjs": "function half(n) { return n / 2 }\nmodule.exports = { half }\n",
        "helper.cjs": "exports.four = Object.keys(require.cache).length && 4\n",
        "run.mjs": "import { twice } from './lib/twice.mjs'; import { half } from './lib/half.cjs';\n"
        "import { four } from './helper.cjs'; twice(1); half(four)\n",
    }
    found = record("lib", "node", "--throw-deprecation", "run.mjs", files=files)
    assert {each["entry"]: each["args"] for each in found.tests} == {"twice": [1], "half": [4]}
    assert (found.status, "Warning" in found.messages) == (0, False)


def test_a_plain_script_however_it_is_evaluated(record):
    script = """
const fs = require("fs"), vm = require("vm"), code = fs.readFileSync("lib.js", "utf8");
fs.writeFileSync("saved.txt", code);
vm.runInNewContext(code + "twice(1)");
new vm.Script(code + "twice(2)").runInContext(vm.createContext({}));
eval(fs.readFileSync("lib.js", "utf8") + "twice(3)");
"""
    library = "function twice(n) {\n  return n + n;\n}\n"
    found = record("lib.js", "node", "run.js", files={"lib.js": library, "run.js": script})
    assert [each["args"] for each in found.tests] == [[1], [2], [3]]
    assert Path("saved.txt").read_text() == library


def test_a_class_without_a_name_of_its_own(record):
    library = """
exports.Pair = function (left) { this.left = left; };
exports.Pair.prototype.first = function () { return this.left; };
"""
    found = record(
        "lib.js", "node", "-e", "new (require('./lib').Pair)(1).first()", files={"lib.js": library}
    )
    assert found.tests == [{"entry": "Pair", "new": [1], "calls": [call("first")]}]


def test_cpp_templates_comparisons_and_dangling_pointers(record):
    program = """
#include <compare>
#include <memory>
struct Size { Size(int n) : n(n) {} auto operator<=>(const Size &) const = default; int n; };
struct Link { int value; Link *next; };
int head(Link *link) { return link->value; }
template <class T> struct Box {
    explicit Box(T first) : item(first) { if (first < 0) throw 1; }
    T &operator[](int) { return item; }
    static std::unique_ptr<Box> make(T first) { return std::make_unique<Box>(first); }
    T item;
};
static void check() {
    Link last{2, nullptr}, first{1, &last}, broken{1, reinterpret_cast<Link *>(64)};
    head(&first);
    head(&broken);
}
int main() {
    check();
    try { Box<int> refused(-1); } catch (int) {}
    (*Box<double>::make(0.5))[0];
    auto [n] = Size(3);
    return Size(n) < Size(3);
}
"""
    found = record("box.cpp", "sh", "-c", "g++ -std=c++20 box.cpp && ./a.out", files={"box.cpp": program})
    assert found.status == 0, found.messages
    made = {"entry": "Box.make", "args": [0.5]}
    assert found.tests == [
        {"entry": "head", "args": [{"value": 1, "next": {"value": 2, "next": None}}]},
        {"entry": "Box", "new": [-1], "calls": []},
        {"entry": "Box", "on": {"$result": made}, "calls": [call("operator[]", 0)]},
        made,
        {"entry": "Size", "new": [3], "calls": []},
    ]
    assert "a dangling pointer" in found.messages
