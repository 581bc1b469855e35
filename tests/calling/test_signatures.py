"""Arguments that are left out, overloads, overrides, and the tests that an entry leaves."""

import pytest
from pairs import examined

from ruler.errors import InputError

LABEL = 'def label(amount: int, unit="EUR", sign=None):\n    return (sign or "") + str(amount) + unit\n'
LABEL_JAVA = """
    public class Price {
        public static String label(int amount, String unit, String sign) {
            return (sign == null ? "" : sign) + amount + unit;
        }
    }
    """
SHAPES = {
    "python": """
        class Shape:
            def __init__(self, size: int):
                self.size = size
            def area(self) -> int:
                return self.size
        class Square(Shape):
            def side(self) -> int:
                return self.size
            OVERRIDE
        """,
    "java": """
        class Shape {
            int size;
            public Shape(int size) { this.size = size; }
            public int area() { return size; }
        }
        class Square extends Shape {
            public Square(int size) { super(size); }
            public int side() { return size; }
            OVERRIDE
        }
        """,
    "cpp": """
        struct Shape {
            int size;
            Shape(int size) : size(size) {}
            int area() { return size; }
        };
        struct Square : Shape {
            Square(int size) : Shape(size) {}
            int side() { return size; }
            OVERRIDE
        };
        """,
}
OVERRIDES = {
    "python": "def area(self) -> int: return self.size * self.size",
    "java": "public int area() { return size * size; }",
    "cpp": "int area() { return size * size; }",
}
FIND = "def first(xs: list[int]):\n    return xs[0]\ndef count(xs: list[int]):\n    return len(xs)\n"
FIND_JS = "function first(xs) { return xs[1]; }\nfunction count(xs) { return xs.length; }\n"


def test_the_target_gets_the_defaults_that_the_source_sees():
    assert examined("python java", LABEL, LABEL_JAVA, [{"args": [5]}]).status == "agrees"
    assert examined("python java", LABEL, LABEL_JAVA).status == "agrees"
    wrong = LABEL_JAVA.replace('? ""', '? "+"')
    assert len(examined("python java", LABEL, wrong).divergence.test["args"]) < 3


def test_undefined_is_passed_as_null():
    source = "function label(amount, unit, sign) { return (sign ? sign : '-') + amount + unit; }"
    assert examined("javascript java", source, LABEL_JAVA, [{"args": [5, "m"]}]).status == "diverges"


def test_an_optional_argument_without_a_type_is_passed():
    source = "def size(x: int, signed=False):\n    return x if signed else abs(x)\n"
    target = "function size(x, signed = false) { return signed ? -x : Math.abs(x); }"
    assert examined("python javascript", source, target).divergence.test["args"][1] is True


@pytest.mark.parametrize("entry", [None, "area"])
@pytest.mark.parametrize("wrong", ["a * a", "a * b"])
@pytest.mark.parametrize("languages", ["java python", "python java"])
def test_every_overload_is_called(languages, wrong, entry):
    texts = {
        "java": "public class M {\n  public static int area(int a) { return a * a; }\n"
        "  public static int area(int a, int b) { return a * b; }\n}\n",
        "python": "def area(a, b=None):\n    if b is None:\n        return a * a\n    return a * b\n",
    }
    source, target = map(texts.get, languages.split())
    assert examined(languages, source, target.replace(wrong, "a + 1"), entry=entry).status == "diverges"


@pytest.mark.parametrize("languages", ["python java", "java python", "python cpp"])
@pytest.mark.parametrize("has", [(True, False), (False, True), (True, True)])
def test_an_override_on_one_side_is_a_difference(languages, has):
    sides = zip(languages.split(), has, strict=True)
    texts = (SHAPES[name].replace("OVERRIDE", OVERRIDES[name] * is_there) for name, is_there in sides)
    assert examined(languages, *texts).status == ("agrees" if all(has) else "diverges")


def test_a_private_function_is_no_rival_for_the_entry():
    source = "def _spare(x):\n    print(x)\ndef double(n):\n    total = n\n    total += n\n    return total\n"
    target = "const twice = (x) => 2 * x;"
    assert examined("python javascript", source, target, [{"args": [2]}]).status == "agrees"


def test_an_entry_narrows_the_tests():
    tests = [{"entry": name, "args": [[1, 2]]} for name in ("first", "count")]
    assert examined("python javascript", FIND, FIND_JS, tests, "count").status == "agrees"
    assert examined("python javascript", FIND, FIND_JS, tests, "first").status == "diverges"
    with pytest.raises(InputError, match="none of the tests calls count"):
        examined("python javascript", FIND, FIND_JS, tests[:1], "count")
