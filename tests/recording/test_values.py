"""Keyword arguments, files, dates and the other everyday values."""

import json
import sys

import pytest

FILES = {
    "lib.py": """
def copy(source, target, label):
    with open(source) as read, open(target, "w") as written:
        written.write(read.read())
class Diary:
    def __init__(self, path):
        self.path = path
    def add(self, line):
        with open(self.path, "a") as file:
            file.write(line)
copy("in.txt", "out.txt", "lib.py")
diary = Diary("out.txt")
diary.add("b")
diary.add("c")
""",
    "lib.js": """
const fs = require("fs");
function copy(source, target, label) { fs.writeFileSync(target, fs.readFileSync(source)); }
class Diary {
  constructor(path) { this.path = path; }
  add(line) { fs.appendFileSync(this.path, line); }
}
copy("in.txt", "out.txt", "lib.js");
const diary = new Diary("out.txt");
diary.add("b");
diary.add("c");
""",
}


@pytest.mark.parametrize(("name", "program"), [("lib.py", sys.executable), ("lib.js", "node")])
def test_a_file_that_a_call_opens_goes_with_its_text(record, name, program):
    found = record(name, program, name, files={name: FILES[name], "in.txt": "a\n"})
    calls = [{"method": "add", "args": [line]} for line in "bc"]
    assert found.tests == [
        {"entry": "copy", "args": [{"$file": "a\n"}, {"$file": None}, name]},
        {"entry": "Diary", "new": [{"$file": "a\n"}], "calls": calls},
    ]


def test_keywords_keep_their_names_where_they_have_no_place(record):
    library = """
def pad(text, width=4, fill=" ", *, left=False, **more): pass
class Box:
    def __init__(self, *, size): pass
    def put(self, item=0, count=1): pass
pad(width=2, text="a")
pad("a", fill="0")
pad("a", left=True, text_colour=[1])
Box(size=3).put(count=2)
"""
    found = record("lib.py", sys.executable, "lib.py", files={"lib.py": library})
    put = {"method": "put", "args": [], "kwargs": {"count": 2}}
    assert found.tests == [
        {"entry": "pad", "args": ["a", 2]},
        {"entry": "pad", "args": ["a"], "kwargs": {"fill": "0"}},
        {"entry": "pad", "args": ["a"], "kwargs": {"left": True, "text_colour": [1]}},
        {"entry": "Box", "new": [], "kwargs": {"size": 3}, "calls": [put]},
    ]


KEYS = (7, True, [1, "a"], {"$result": {"entry": "Level.HIGH", "args": []}})
IN_ALL = [{"$time": "2024-01-06T10:00:00Z"}, {"$set": [1, 2]}]
DATE, CLOCK, DURATION = {"$date": "2024-01-06"}, {"$clock": "10:30:00"}, {"$duration": 90.5}
DECIMAL, COMPLEX, BYTES = {"$decimal": "1.10"}, {"$complex": [1.5, -2.0]}, {"$bytes": "00ff"}
EVERYDAY = {
    "lib.py": (
        """import enum
from datetime import *
from decimal import Decimal
class Level(enum.IntEnum):
    LOW = 1
    HIGH = 2
def take(value): pass
for key in (7, True, (1, "a"), Level.HIGH, "7"): take({key: 0})
take(datetime(2024, 1, 6, 11, tzinfo=timezone(timedelta(hours=1)))), take({2, 1})
take([date(2024, 1, 6), time(10, 30), timedelta(seconds=90.5), Decimal("1.10"), 1.5 - 2j, b"\\0\\xff", b""])
""",
        f"'{sys.executable}' lib.py",
        [DATE, CLOCK, DURATION, DECIMAL, COMPLEX, BYTES, {"$bytes": ""}],
    ),
    "lib.js": (
        """class Level { static LOW = new Level(); static HIGH = new Level(); }
function take(value) {}
for (const key of [7, true, [1, "a"], Level.HIGH, "7"]) take(new Map([[key, 0]]));
take(new Date("2024-01-06T10:00Z")), take(new Set([2, 1])), take([Buffer.from([0, 255])]);
""",
        "node lib.js",
        [BYTES],
    ),
    "Lib.java": (
        """import java.time.*;
import java.util.*;
public class Lib {
    public enum Level { LOW, HIGH }
    public static void take(Object value) {}
    public static void main(String[] words) {
        for (Object key : List.of(7, true, List.of(1, "a"), Level.HIGH, "7")) take(Map.of(key, 0));
        take(LocalDateTime.of(2024, 1, 6, 10, 0));
        take(Set.of(2, 1));
        take(List.of(LocalDate.of(2024, 1, 6), LocalTime.of(10, 30), Duration.ofMillis(90_500),
            new java.math.BigDecimal("1.10"), new byte[] {0, -1}, new PriorityQueue<>(List.of(2, 1))));
    }
}""",
        "javac Lib.java && java Lib",
        [DATE, CLOCK, DURATION, DECIMAL, BYTES, [1, 2]],
    ),
    "lib.cpp": (
        """#include <chrono>
#include <complex>
#include <map>
#include <queue>
#include <set>
#include <string>
#include <tuple>
using namespace std;
enum class Level { LOW, HIGH };
template <class T> void take(T value) {}
template <class Key> static void keyed(Key key) { take(map<Key, int>{{key, 0}}); }
int main() {
    keyed(7), keyed(true), keyed(make_pair(1, string("a"))), keyed(Level::HIGH), keyed(string("7"));
    take(chrono::system_clock::from_time_t(1704535200)), take(set<int>{2, 1});
    priority_queue<int> heap;
    heap.push(1), heap.push(2);
    take(make_tuple(chrono::milliseconds(90500), complex<double>(1.5, -2), heap));
}""",
        "g++ -std=c++14 -pedantic-errors lib.cpp && ./a.out",
        [DURATION, COMPLEX, [2, 1]],
    ),
}


@pytest.mark.parametrize("name", EVERYDAY)
def test_everyday_values_are_spelt_as_tests_have_them(record, name):
    code, command, its_own = EVERYDAY[name]
    found = record(name, "sh", "-c", command, files={name: code})
    assert found.status == 0, found.messages
    by_text = {"$map": [["7", 0]]} if name == "lib.js" else {"7": 0}
    spelt = [*({"$map": [[key, 0]]} for key in KEYS), by_text, *IN_ALL, its_own]
    assert json.dumps([each["args"][0] for each in found.tests]) == json.dumps(spelt)


def test_a_field_that_no_test_can_hold_is_left_to_the_constructor(record):
    library = """
import re
class Finder:
    def __init__(self, name):
        self.name, self.words, self.pattern = name, [], re.compile("a+")
    def count(self):
        return sum(bool(self.pattern.match(each)) for each in self.words)
finder = Finder("x")
finder.words = ["aa"]
finder.count()
finder.count, finder.words = print, []
Finder.count(finder)
"""
    found = record("lib.py", sys.executable, "lib.py", files={"lib.py": library})
    assert [each.get("on") for each in found.tests] == [None, {"name": "x", "words": ["aa"]}]
    assert found.dropped == {
        "on an object that was changed other than by its methods, and holds a function": 1
    }
