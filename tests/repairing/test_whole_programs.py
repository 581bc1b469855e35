"""Whole programs as models write them: prose, reads, overflow, and what does not compile or crashes."""

import textwrap

import pytest
from pairs import SETTINGS, case_of

from ruler import pipeline


def java(body, members="", imports="import java.util.*;\n"):
    return f"{imports}public class Tally {{\n{members}    public static void main(String[] args) {{\n{textwrap.indent(body, ' ' * 8)}    }}\n}}\n"


SCANNER = "Scanner in = new Scanner(System.in);\n"
LOOP = "int n = in.nextInt();\nlong total = 0;\nfor (int i = 0; i < n; i++) {\n    total += in.nextInt();\n}\nSystem.out.println(total);\n"
SUM = {
    "python": "n = int(input())\ntotal = 0\nfor x in input().split():\n    total += int(x)\nprint(total)\n",
    "java": java(SCANNER + LOOP),
    "cpp": "#include <iostream>\nusing namespace std;\nint main() {\n    int n, x;\n    cin >> n;\n    long long total = 0;\n"
    "    while (cin >> x) {\n        total += x;\n    }\n    cout << total << endl;\n    return 0;\n}\n",
    "javascript": "const words = require('fs').readFileSync(0, 'utf8').trim().split(/\\s+/);\nlet total = 0;\n"
    "for (const x of words.slice(1)) {\n  total += Number(x);\n}\nconsole.log(total);\n",
}
SUMS = ["3\n1 2 4\n", "1\n5\n", "2\n7 9\n"]


def repaired(source, target, tests, languages):
    result = pipeline.repair(case_of(source, target, tests, languages), SETTINGS)
    assert result.status == "repaired", result.divergence
    assert result.patch.probes_passed == result.patch.probes_run > 0
    return result, {edit.strategy for edit in result.patch.edits}


@pytest.mark.parametrize(("source", "target"), [(one, other) for one in SUM for other in SUM if one != other])
def test_every_direction(source, target):
    wrong = SUM[target].replace("total = 0", "total = 1")
    result, _ = repaired(SUM[source], wrong, SUMS, (source, target))
    assert result.repaired == SUM[target]
    assert "total = 1" in wrong.split("\n")[result.suspects[0] - 1]


def test_a_script_aligns_with_the_method_that_main_hands_on_to():
    target = java(
        "solve();\n", f"    static void solve() {{\n{textwrap.indent(SCANNER + LOOP, ' ' * 8)}    }}\n"
    )
    result = pipeline.align(case_of(SUM["python"], target, (), ("python", "java")), SETTINGS)
    assert {(2, 6), (5, 10)} <= set(map(tuple, result.alignment))


# Prose

BEFORE = "Sure! Here is the translation:\n\n### Code\n"
AFTER = "\n### Notes\n1. **Input**: it reads `n`, and then the numbers.\n\nHope this helps.\n"


@pytest.mark.parametrize("target", SUM)
def test_prose_is_the_first_suspect_and_its_removal_the_patch(target):
    source = "java" if target == "python" else "python"
    result, strategies = repaired(SUM[source], BEFORE + SUM[target] + AFTER, SUMS, (source, target))
    assert (result.repaired.strip(), result.suspects[0], strategies) == (SUM[target].strip(), 1, {"prose"})


def test_a_fault_under_the_prose_keeps_its_line_number():
    wrong = BEFORE + SUM["python"].replace("total = 0", "total = 1")
    result, strategies = repaired(BEFORE + SUM["java"], wrong, SUMS, ("java", "python"))
    assert (result.suspects[:2], result.divergence.target_line) == ([1, 5], 5)
    assert (result.repaired, strategies) == (SUM["python"], {"prose", "retranslate"})


def test_code_that_does_not_parse_is_no_prose():
    wrong = SUM["java"].replace("in.nextInt();\n        long", "in.nextInt()\n        long")
    assert repaired(SUM["python"], wrong, SUMS, ("python", "java"))[1] == {"pitfall"}


# Reading

PAIR = java(SCANNER + "int a = in.nextInt();\nint b = in.nextInt();\nSystem.out.println(a - b);\n")
NAMED = "n = int(input())\nname = input()\nprint(name, n)\n"
READS = {
    "two numbers on a line": (
        PAIR,
        "a = int(input())\nb = int(input())\nprint(a - b)\n",
        ["5 3\n", "1 9\n"],
        1,
        "a, b = map(int, input().split())",
    ),
    "numbers in a loop": (
        SUM["java"],
        "n = int(input())\ntotal = 0\nfor i in range(n):\n    total += int(input())\nprint(total)\n",
        SUMS,
        4,
        "total += int(next(tokens))",
    ),
    "the rest of a line": (
        NAMED,
        java(
            SCANNER
            + 'int n = in.nextInt();\nString name = in.nextLine();\nSystem.out.println(name + " " + n);\n'
        ),
        ["3\nold ash\n", "4\nelm\n"],
        6,
        "in.nextLine();\n        String name",
    ),
    "the rest of a line in C++": (
        NAMED,
        '#include <iostream>\n#include <string>\nint main() {\n    int n;\n    std::string name;\n    std::cin >> n;\n    std::getline(std::cin, name);\n    std::cout << name << " " << n;\n}\n',
        ["3\nold ash\n", "4\nelm\n"],
        7,
        "std::cin >> std::ws",
    ),
    "lines for words in JavaScript": (
        PAIR,
        "const words = require('fs').readFileSync(0, 'utf8').split('\\n');\nconsole.log(words[0] - words[1]);\n",
        ["5 3\n", "1 9\n"],
        1,
        r".trim().split(/\s+/)",
    ),
}


def language_of(code):
    return next(
        name
        for sign, name in (("class ", "java"), ("#include", "cpp"), ("require", "javascript"), ("", "python"))
        if sign in code
    )


@pytest.mark.parametrize("name", READS)
def test_a_wrong_read_is_found_and_changed(name):
    source, target, tests, line, text = READS[name]
    result, strategies = repaired(source, target, tests, (language_of(source), language_of(target)))
    assert (result.suspects[0], strategies) == (line, {"reread"})
    assert text in result.repaired


def test_the_read_that_took_too_much_is_blamed_and_not_the_one_that_crashed():
    target = "a = int(input().split()[0])\nscale = 1\nb = int(input().split()[0])\nprint(a - b)\n"
    result = pipeline.locate(case_of(PAIR, target, ["5 3\n"], ("java", "python")), SETTINGS)
    found = result.divergence
    assert (result.suspects[0], found.kind, found.source_value, found.target_value) == (
        1,
        "input",
        "5",
        "5 3",
    )


def test_the_statement_that_printed_the_first_wrong_word_is_blamed():
    source = "n = int(input())\nprint(n)\nprint('%d!' % n)\nprint(n)\n"
    target = java(
        SCANNER
        + 'int n = in.nextInt();\nSystem.out.println(n);\nSystem.out.println(n + "?");\nSystem.out.println(n);\n'
    )
    assert (
        pipeline.locate(case_of(source, target, ["5\n"], ("python", "java")), SETTINGS).divergence.target_line
        == 7
    )


# Overflow

PRODUCT = "a, b = map(int, input().split())\nc = a * b\nprint(c + 1)\n"
PRODUCTS = {
    "java": java(
        SCANNER + "int a = in.nextInt();\nint b = in.nextInt();\nint c = a * b;\nSystem.out.println(c + 1);\n"
    ),
    "cpp": "#include <iostream>\nint main() {\n    long long a, b;\n    std::cin >> a >> b;\n    long long c = a * b;\n    std::cout << c + 1;\n}\n",
    "javascript": "const [a, b] = require('fs').readFileSync(0, 'utf8').split(' ').map(Number);\nconst c = a * b;\nconsole.log(c + 1);\n",
}


@pytest.mark.parametrize(
    ("target", "large", "text"),
    [
        ("java", "2000000000 3", "long c = (long) a * b;"),
        ("java", "5000000000 3", "long a = in.nextLong();"),
        ("java", f"{10**25} 3", "BigInteger c = a.multiply("),
        ("cpp", f"{10**15} {10**15}", "__int128 c = (__int128) a * b;"),
        ("javascript", f"{10**15} {10**15}", "const c = BigInt(a) * BigInt(b);"),
    ],
)
def test_overflow_is_repaired_along_the_data_flow(target, large, text):
    result, strategies = repaired(PRODUCT, PRODUCTS[target], ["2 3\n", f"{large}\n"], ("python", target))
    assert text in result.repaired
    assert strategies == {"widen"}


def test_wrapping_that_a_java_source_relies_on_is_kept():
    result, strategies = repaired(PRODUCTS["java"], PRODUCT, ["2 3\n", "2000000000 3\n"], ("java", "python"))
    assert ("c = to_int32(a * b)" in result.repaired, strategies) == (True, {"wrap"})


# Error messages

DEPTH = "import sys\nsys.setrecursionlimit(10**6)\ndef down(n):\n    return 1 + down(n - 1) if n else 0\nprint(down(int(input())))\n"
JAVA_DEPTH = java(
    SCANNER + "System.out.println(down(in.nextInt()));\n",
    "    static int down(int n) {\n        return n > 0 ? 1 + down(n - 1) : 0;\n    }\n",
)
CURES = {
    "a missing import": (SUM["python"], java(SCANNER + LOOP, imports=""), SUMS, "import java.util.Scanner;"),
    "a lossy conversion": (
        SUM["python"],
        java(SCANNER + LOOP.replace("in.nextInt();\nlong", "Math.floor(in.nextInt());\nlong")),
        SUMS,
        "(int) Math.floor(",
    ),
    "a name declared twice": (SUM["python"], java(SCANNER + "int i = 0;\n" + LOOP), SUMS, "for (i = 0;"),
    "a name out of scope": (
        SUM["python"],
        java(SCANNER + "if (true) {\n    int n = in.nextInt();\n}\n" + LOOP.partition("\n")[2]),
        SUMS,
        "int n = 0;",
    ),
    "a captured variable": (
        SUM["python"],
        java(
            SCANNER
            + LOOP.replace(
                "System.out.println(total);", "Runnable show = () -> System.out.println(total);\nshow.run();"
            )
        ),
        SUMS,
        "final long totalNow = total;",
    ),
    "Java's stack": (DEPTH, JAVA_DEPTH, ["3\n", "100000\n"], "new Thread(null, task"),
    "Python's stack": (
        JAVA_DEPTH,
        DEPTH.partition("6)\n")[2],
        ["3\n", "5000\n"],
        "import sys\nsys.setrecursionlimit",
    ),
    "a missing module": (
        SUM["java"],
        SUM["python"].replace("input()", "sys.stdin.readline()"),
        SUMS,
        "import sys\n",
    ),
    "a keyword": (SUM["java"], SUM["python"].replace("total", "lambda"), SUMS, "print(lambda_)"),
    "a hidden function": (
        SUM["java"],
        "input()\nsum = 0\nsum += sum(map(int, input().split()))\nprint(sum)\n",
        SUMS,
        "sum_ += sum(",
    ),
}


@pytest.mark.parametrize("name", CURES)
def test_the_error_message_shows_the_cure(name):
    source, target, tests, text = CURES[name]
    result, strategies = repaired(source, target, tests, (language_of(source), language_of(target)))
    assert text in result.repaired
    assert strategies == {"cure"}


def test_java_starts_at_the_main_that_takes_arguments():
    target = java(SCANNER + LOOP, "    static int main() {\n        return 0;\n    }\n")
    assert (
        pipeline.locate(case_of(SUM["python"], target, SUMS, ("python", "java")), SETTINGS).status == "agrees"
    )


# Long runs


@pytest.mark.parametrize(
    ("language", "target"),
    [
        (
            "javascript",
            "let t = 0;\nfor (let i = 0; i < 150000; i++) {\n  t += i % 7;\n  t -= i > 140000 ? 1 : 0;\n}\nconsole.log(t);\n",
        ),
        (
            "java",
            java(
                "int t = 0;\nfor (int i = 0; i < 150000; i++) {\n    t += i % 7;\n    t -= i > 140000 ? 1 : 0;\n}\nSystem.out.println(t);\n"
            ),
        ),
        (
            "cpp",
            "#include <iostream>\nint main() {\n  int t = 0;\n  for (int i = 0; i < 150000; i++) {\n    t += i % 7;\n    t -= i > 140000 ? 1 : 0;\n  }\n  std::cout << t;\n}\n",
        ),
    ],
)
def test_a_divergence_past_the_longest_trace_is_found_by_checkpoints(language, target):
    source = "t = 0\nfor i in range(150000):\n    t += i % 7\n    t -= 1 if i >= 140000 else 0\nprint(t)\n"
    found = pipeline.locate(case_of(source, target, [""], ("python", language)), SETTINGS).divergence
    assert (found.kind, found.variable, found.target_value - found.source_value) == ("value", "t", 1)
    assert found.source_line == 4
