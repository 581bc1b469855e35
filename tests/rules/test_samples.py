import pytest

from ruler.authoring.testing import try_samples
from ruler.settings import RuleFile, Settings

HELPERS = """
expression plus { from `$a + $b` to `$a + $b` }
expression loose { from `$a // $b` to `$a / $b` caveat "rounding" }
statement store { from `$x = $e` to `$T $x = $e;` }
statement branch { from `if $c: ...` to `if ($c) ...` }
"""
MINUS = "expression mine {{ from `$a - $b` to `$a - $b` {} }}"
BUMP = "statement mine {{ from `$x += 1` to `$x++;` {} }}"
SWAP = "statement mine {{ from `$a, $b = $b, $a` to `$T $t = $a; $a = $b; $b = $t;` {} }}"


def failures(text):
    return try_samples([RuleFile("a.rrl", text)], Settings(default_rules=False), boundaries=False).failures


@pytest.mark.parametrize(
    ("rule", "line", "cause"),
    [
        (MINUS, "example `x - y` => `x - y`", None),
        (MINUS, "example `1 + (x - 2)` => `1 + (x - 2)`", None),
        (MINUS, "example `x - y` => `y - x`", "the example is not derived"),
        (MINUS, "example `x - y` => `u - v`", "the example is not derived"),
        (MINUS, "example `x + y` => `x + y`", "the example is derived without this rule"),
        (MINUS, "example `x -` => `x - y`", "this is not a Python expression"),
        (MINUS, "reject `x - y` => `y - x`", None),
        (MINUS, "reject `x - 1` => `x - 1`", "a rejected pair is derived"),
        (MINUS, "reject `x + 1` => `x + 1`", "a rejected pair is derived"),
        (MINUS, "reject `x // 2` => `x / 2`", None),
        (BUMP, "example `n += 1` => `n++;`", None),
        (BUMP, "example `if n: n += 1` => `if (n) { n++; }`", None),
        (BUMP, "example `n += 1` => `n++; n++;`", "the example is not derived"),
        (BUMP, "example `if n: ...` => `if (n) ...`", "the example is derived without this rule"),
        (BUMP, "example `...` => `n++;`", "this is not a Python statement"),
        (BUMP, "example `if n: n += 1; ...` => `if (n) { n++; ... }` with n = 1", "cannot be run"),
        (SWAP, "example `x, y = y, x` => `int z = x; x = y; y = z;`", None),
        (SWAP, "reject `x, y = y, x` => `int z = x; x = y; y = x;`", None),
    ],
)
def test_a_sample(rule, line, cause):
    found = failures(f"translate python -> cpp\n{rule.format(line)}\n{HELPERS}")
    assert [cause in each.cause and each.place.line for each in found] == ([2] if cause else [])


def test_values_are_run_on_both_sides():
    found = failures("""translate python -> cpp
expression rest { from `$a % $b` to `$a % $b`
  example `x % 7` => `x % 7` with x = 10
  example `x % 7` => `x % 7` with x = -3
  example `$x % $y` => `$x % $y` with $x = 3
  reject  `x % 7` => `x & 7` with x = 8
  reject  `x % 7` => `x & 7` with x = 3
}
expression code { from `ord($c)` to `(int) $c` example `ord(c)` => `(int) c` with c = "a" }
statement grow { from `$v.append($x)` to `$v.push_back($x);` to `$v.assign(1, $x);`
  example `v.append(x)` => `v.push_back(x);` with v = [1], x = 2
  example `v.append(x)` => `v.assign(1, x);` with v = [1], x = 2
}
statement half { from `$x = $a / 2` to `$T $x = $a / 2;`
  example `y = x / 2` => `double y = x / 2;` with x = 3
}
statement give { from `return $a` to `return $a;` example `return s` => `return s;` with s = "ab" }
statement say { from `print($a)` to `cout << $a;` example `print(b)` => `cout << b;` with b = true }
""")
    causes = {each.place.line: each.cause for each in found}
    assert list(causes) == [4, 5, 7, 12, 15, 18]
    assert causes[4] == "rule rest: the two sides differ: Python gives 4, C++ gives -3"
    assert "does not run: Python fails" in causes[5]
    assert "the rejected pair agrees" in causes[7]
    assert "Python gives [[1, 2], 2], C++ gives [[2], 2]" in causes[12]
    assert "Python gives [3, 1.5], C++ gives [3, 1" in causes[15]
    assert "prints 'True\\n'" in causes[18]


def test_java_and_javascript_are_run_too():
    [failure] = failures("""translate java -> javascript
expression size { from `$v.size()` from `$v.length` to `$v.length`
  example `v.size()` => `v.length` with v = [1, 2]
  example `v.length` => `v.length` with v = [1, 2]
}
statement give { from `return $a;` to `return $a;` example `return n;` => `return n;` with n = 1 }
statement halve { from `$x /= $y;` to `$x /= $y;`
  example `x /= y;` => `x /= y;` with x = 7, y = 2
}
""")
    assert failure.cause.endswith("Java gives [3, 2], JavaScript gives [3.5, 2]")
