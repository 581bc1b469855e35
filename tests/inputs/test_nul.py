"""A NUL in a literal is text. Anywhere else it is a sign of a binary file."""

import pytest

import ruler

SOURCE = (
    "class A {\n    static int f(int n) {\n        char none = '\0';\n        return n + none;\n    }\n}\n"
)
TARGET = ruler.Code("def f(n):\n    return n\n", "python")


def test_a_java_character_literal_may_hold_one(tmp_path):
    (tmp_path / "A.java").write_text(SOURCE)
    assert ruler.locate(tmp_path / "A.java", TARGET, [{"args": [3]}]).status == "agrees"


def test_one_outside_a_literal_is_refused():
    with pytest.raises(ruler.InputError, match="binary"):
        ruler.align(ruler.Code(SOURCE.replace("'\0'", "\0"), "java"), TARGET)
