"""An exported test fails on the wrong port, and passes on the mended one.

Each program here is both: it spells a fault and its cure as «wrong|right».
"""

import re
from pathlib import Path

import pytest

import ruler
from ruler.results import Difference, Divergence

SHOP = Path(__file__).parent / "shop"
ODD_TEXT = 'a "\\u000a\\" */ \n\t\0 é \U0001f600 \u2028 {0} ${x} ??/ \\'
SHOP_INPUTS = {
    "wrap": [-1],
    "third": [2.0],
    "shout": [ODD_TEXT],
    "grid": [[[1, 2], [], [3]]],
    "odd": [{"$set": [1, 2, 3, 2**40 + 1]}],
    "doubled": [{"a": 1, "b c": 2}],
    "moved": [{"x": 1, "y": 2}, 3],
    "raised": ["LOW"],
    "next_day": [{"$date": "2024-02-28"}],
    "find": [["a", "b"], "c"],
    "root": [-1],
    "first": [[]],
    "bump": [[1, 2]],
    "greet": ["you"],
    "kept": [[1, 2, 3], {"$function": {"takes": 1, "gives": [True, False]}}],
    "visit": [[1, 2], {"$function": {"takes": 1, "gives": [None]}}],
    "stamp": [{"$file": "old\n"}],
    "halvings": [0],
    "square": [100_000],
}
CART_CALLS = {
    "total": [("add", 3), ("add", 99), ("add", 4), ("total",)],
    "clear": [("add", 3), ("clear",)],
}


def save(path, text, is_right):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text(re.sub(r"«([^|]*)\|([^»]*)»", r"\2" if is_right else r"\1", text))


def check_both_ports(passing, source, target, files, tests, folder=None):
    """To locate each difference would take ten times as long, and only its input is needed."""
    for path, text in files.items():
        save(path, text, is_right=False)
    result = ruler.align(source, target)
    result.differences = [
        Difference(name, [], Divergence("result", ODD_TEXT, x)) for name, x in tests.items()
    ]
    exported = ruler.export_tests(result, folder)
    assert not exported.unwritten
    [file] = exported.files
    assert file.ids == [*tests]
    assert passing(file) == set()
    for path, text in files.items():
        save(path, text, is_right=True)
    assert passing(file) == {*tests}
    return file


@pytest.mark.parametrize(
    ("source", "target", "place", "line"),
    [
        ("Shop.java", "shop.py", "test_shop_differences.py", "assert wrap(-1) == 1439"),
        ("shop.py", "shop.js", "shop.differences.test.mjs", "assert.equal(wrap(-1), 1439);"),
        ("shop.py", "shop.ts", "shop.differences.test.ts", "assert.equal(wrap(-1), 1439);"),
        (
            "shop.py",
            "src/main/java/shop/Shop.java",
            "src/test/java/shop/ShopDifferencesTest.java",
            "assertEquals(1439, Shop.wrap(-1));",
        ),
        ("shop.py", "shop.cpp", "shop_differences_test.cpp", "expect::equal(wrap(-1), 1439);"),
        ("shop.py", "shop.go", "shop_differences_test.go", "check.equal(1439, Wrap(-1))"),
    ],
)
def test_every_kind_of_call_and_value(write, passing, source, target, place, line):
    save(f"source/{source}", (SHOP / f"{source}.txt").read_text(), is_right=True)
    spelt = {"next_day": "nextDay"} if source.endswith(".java") else {}
    tests = {f"{name}0": {"entry": spelt.get(name, name), "args": x} for name, x in SHOP_INPUTS.items()}
    for name, calls in CART_CALLS.items():
        made = [{"method": method, "args": args} for method, *args in calls]
        tests[f"{name}0"] = {"entry": "Cart", "new": [10], "calls": made}
    text = (SHOP / f"{Path(target).name}.txt").read_text()
    file = check_both_ports(passing, f"source/{source}", target, {target: text}, tests)
    assert file.path == place
    assert line in file.text


PROGRAMS = {
    "halve.py": """
n = int(input())
if n < «-9|0»:
    raise ValueError("negative")
print("half", n «//|/» 2)
""",
    "halve.js": """
const n = Number(require("fs").readFileSync(0, "utf8"));
if (n < «-9|0») throw new Error("negative");
console.log("half", «n >> 1|n / 2»);
""",
    "halve.ts": """
import { readFileSync } from "node:fs";
const n: number = Number(readFileSync(0, "utf8"));
if (n < «-9|0») throw new Error("negative");
console.log("half", «n >> 1|n / 2»);
""",
    "Halve.java": """
public class Halve {
    public static void main(String[] args) {
        int n = new java.util.Scanner(System.in).nextInt();
        if (n < «-9|0») throw new IllegalArgumentException("negative");
        System.out.printf("half %.3f%n", (double) (n / «2|2.0»));
    }
}
""",
    "halve.go": """
package main
import "fmt"
func main() {
    var n int
    fmt.Scan(&n)
    if n < «-9|0» { panic("negative") }
    fmt.Printf("half %f", «float64(n / 2)|float64(n) / 2»)
}
""",
    "halve.cpp": """
#include <cstdio>
int main() {
    int n;
    scanf("%d", &n);
    if (n < «-9|0») return 1;
    printf("half %f\\n", double(n / «2|2.0»));
}
""",
}


@pytest.mark.parametrize("target", PROGRAMS)
@pytest.mark.slow
def test_a_whole_program_gets_its_standard_input(write, passing, target):
    source = "halve.js" if target == "halve.py" else "halve.py"
    save(f"source/{source}", PROGRAMS[source], is_right=True)
    tests = {"odd0": {"stdin": "3\n"}, "negative0": {"stdin": "-2\n"}}
    path = f"the port/{target}"
    check_both_ports(passing, f"source/{source}", path, {path: PROGRAMS[target]}, tests)


NODES = """
class ListNode:
    def __init__(self, val=0, next=None):
        self.val = val
        self.next = next
"""
FRACTION = """
class Fraction:
    def __init__(self, top: int, bottom: int):
        self.top = top * 2
        self.bottom = bottom
"""
LIBRARY = """
def rest(head: ListNode) -> ListNode:
    return head«|.next»

def flipped(fraction: Fraction) -> tuple[int, int]:
    return fraction.bottom, fraction.top« + 1|»

def label(text: str, *, times: int = 1) -> str:
    return text * «1|times»

def max(*numbers: int) -> int:
    return sorted(numbers)[«0|-1»]

def evens(n: int):
    yield from range(«1|0», n, 2)

def cells(n: int) -> dict[tuple[int, int], bool]:
    return {(n, «1|0»): True}
"""
PROJECTS = {
    "kit/tools.py": {
        "kit/__init__.py": "",
        "kit/parts.py": NODES + FRACTION,
        "kit/tools.py": "from .parts import Fraction, ListNode\n" + LIBRARY,
    },
    "tools.js": {
        "package.json": '{"type": "module"}',
        "parts.js": """
export class ListNode {
  constructor(val = 0, next = null) { this.val = val; this.next = next; }
}
export default class Fraction {
  constructor(top, bottom) { this.top = top * 2; this.bottom = bottom; }
}
""",
        "tools.js": """
import Fraction, { ListNode } from "./parts.js";
export const rest = (head) => { return head«|.next»; };
export function flipped(fraction) { return [fraction.bottom, fraction.top« + 1|»]; }
export function label(text, times = 1) { return text.repeat(«1|times»); }
function max(...numbers) { return Math.«min|max»(...numbers); }
export function* evens(n) { for (let i = «1|0»; i < n; i += 2) yield i; }
export function cells(n) { return new Map([[[n, «1|0»], true]]); }
export { max as greatest };
""",
    },
    "kit/Tools.java": {
        "kit/parts/ListNode.java": """package kit.parts;
public class ListNode {
    public int val;
    public ListNode next;
    public ListNode(int val) { this.val = val; }
}
""",
        "kit/parts/Fraction.java": """package kit.parts;
public class Fraction {
    private int top, bottom;
    public Fraction(int top, int bottom) { this.top = top * 2; this.bottom = bottom; }
    public int top() { return top; }
    public int bottom() { return bottom; }
}
""",
        "kit/Date.java": "package kit;\nclass Date {}\n",
        "kit/Tools.java": """package kit;
import java.util.*;
import java.util.stream.*;
import kit.parts.*;
public class Tools {
    record Pair(int first, int second) {}
    public static ListNode rest(ListNode head) { return head«|.next»; }
    static Pair flipped(Fraction fraction) { return new Pair(fraction.bottom(), fraction.top()« + 1|»); }
    static String label(String text) { return label(text, 1); }
    static String label(String text, long times) { return text.repeat(«1|(int) times»); }
    static int max(int... numbers) { return IntStream.of(numbers).«min|max»().getAsInt(); }
    static IntStream evens(int n) { return IntStream.range(0, n).filter(i -> i % 2 == «1|0»); }
    static Map<List<Integer>, Boolean> cells(int n) { return Map.of(List.of(n, «1|0»), true); }
}
""",
    },
    "src/tools.cpp": {
        "include/tools.hpp": """#pragma once
#include <initializer_list>
#include <map>
#include <string>
#include <vector>
struct ListNode {
    int val;
    ListNode *next;
    ListNode(int val) : val(val), next(nullptr) {}
};
class Fraction {
    int top, bottom;
public:
    Fraction(int top, int bottom) : top(top * 2), bottom(bottom) {}
    int above() const { return top; }
    int below() const { return bottom; }
};
ListNode *rest(ListNode *head);
std::pair<int, int> flipped(const Fraction &fraction);
std::string label(bool text, int times);
std::string label(const std::string &text, int times);
int max(std::vector<int> numbers);
std::vector<int> evens(int n);
std::map<std::pair<int, int>, bool> cells(int n);
""",
        "src/tools.cpp": """#include "tools.hpp"
#include <algorithm>
ListNode *rest(ListNode *head) { return head«|->next»; }
std::pair<int, int> flipped(const Fraction &fraction) { return {fraction.below(), fraction.above()« + 1|»}; }
std::string label(bool text, int times) { return "?"; }
std::string label(const std::string &text, int times) { return times > «9|1» ? text + text : text; }
int max(std::vector<int> numbers) { return *std::«min|max»_element(numbers.begin(), numbers.end()); }
std::vector<int> evens(int n) {
    std::vector<int> found;
    for (int i = «1|0»; i < n; i += 2) found.push_back(i);
    return found;
}
std::map<std::pair<int, int>, bool> cells(int n) { return {{{n, «1|0»}, true}}; }
""",
    },
}


@pytest.mark.parametrize("subject", PROJECTS)
@pytest.mark.slow
def test_a_project_is_called_across_its_files(write, passing, subject):
    for name, text in PROJECTS["kit/Tools.java" if subject.endswith(".py") else "kit/tools.py"].items():
        save(f"source/{name}", text, is_right=True)
    is_java = subject.endswith(".py")
    tests = {
        "rest0": {"entry": "rest", "args": [[1, 2, 3]]},
        "flipped0": {"entry": "flipped", "args": [{"top": 1, "bottom": 3}]},
        "label0": {"entry": "label", "args": ["a"], "kwargs": {"times": 2}},
        "max0": {"entry": "max", "args": [[1, 2]] if is_java else [1, 2]},
        "evens0": {"entry": "evens", "args": [4]},
        "cells0": {"entry": "cells", "args": [4]},
    }
    files = {f"port/{name}": text for name, text in PROJECTS[subject].items()}
    check_both_ports(passing, "source", "port", files, tests, "tests")
