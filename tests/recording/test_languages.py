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


KEYED = {
    "python": (
        "lib.py",
        """import enum
class Level(enum.IntEnum):
    LOW = 1
    HIGH = 2
def take(value): pass
if __name__ == "__main__":
    for key in (7, True, (1, "a"), Level.HIGH, "7"): take({key: 0})
""",
        f"'{sys.executable}' lib.py",
    ),
    "javascript": (
        "lib.js",
        """class Level { static LOW = new Level(); static HIGH = new Level(); }
function take(value) {}
for (const key of [7, true, [1, "a"], Level.HIGH, "7"]) take(new Map([[key, 0]]));
""",
        "node lib.js",
    ),
    "java": (
        "Lib.java",
        """import java.util.*;
public class Lib {
    public enum Level { LOW, HIGH }
    public static void take(Object value) {}
    public static void main(String[] words) {
        for (Object key : List.of(7, true, List.of(1, "a"), Level.HIGH, "7")) take(Map.of(key, 0));
    }
}""",
        "javac Lib.java && java Lib",
    ),
    "cpp": (
        "lib.cpp",
        """#include <map>
#include <string>
enum class Level { LOW, HIGH };
template <class Key> void take(std::map<Key, int> value) {}
int main() {
    take<int>({{7, 0}}), take<bool>({{true, 0}}), take<std::pair<int, std::string>>({{{1, "a"}, 0}});
    take<Level>({{Level::HIGH, 0}}), take<std::string>({{"7", 0}});
}""",
        "g++ -std=c++14 -pedantic-errors lib.cpp && ./a.out",
    ),
}


@pytest.mark.parametrize("language", KEYED)
def test_keys_that_are_not_text_are_kept(record, language):
    name, code, command = KEYED[language]
    found = record(name, "sh", "-c", command, files={name: code})
    assert found.status == 0, found.messages
    keys = (7, True, [1, "a"], {"$result": {"entry": "Level.HIGH", "args": []}})
    maps = [*({"$map": [[key, 0]]} for key in keys), {"7": 0}]
    assert json.dumps([each["args"][0] for each in found.tests]) == json.dumps(maps)


def test_an_es_module_under_the_test_runner(record):
    files = {
        "lib.mjs": "export function twice(n) { return n + n }\nexport const FOUR = twice(2)\n",
        "lib.test.mjs": "import test from 'node:test'; import { twice } from './lib.mjs';\n"
        "test('twice', () => { twice(2n ** 70n); twice(NaN); twice(new Uint8Array([1, 255])) })\n",
    }
    found = record("lib.mjs", "node", "--test", files=files)
    assert [each["args"] for each in found.tests] == [[2**70], [[1, 255]]]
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
