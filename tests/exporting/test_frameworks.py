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


def exported_for(source, target, tests):
    """To locate each difference would take ten times as long, and only its input is needed."""
    result = ruler.align(source, target)
    result.differences = [
        Difference(name, [], Divergence("result", ODD_TEXT, x)) for name, x in tests.items()
    ]
    return ruler.export_tests(result)


def check_both_ports(passing, source, target, text, tests):
    save(target, text, is_right=False)
    exported = exported_for(source, target, tests)
    assert not exported.unwritten
    [file] = exported.files
    assert file.ids == [*tests]
    assert passing(file) == set()
    save(target, text, is_right=True)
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
    file = check_both_ports(passing, f"source/{source}", target, text, tests)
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
def test_a_whole_program_gets_its_standard_input(write, passing, target):
    source = "halve.js" if target == "halve.py" else "halve.py"
    save(f"source/{source}", PROGRAMS[source], is_right=True)
    tests = {"odd0": {"stdin": "3\n"}, "negative0": {"stdin": "-2\n"}}
    check_both_ports(passing, f"source/{source}", f"the port/{target}", PROGRAMS[target], tests)
