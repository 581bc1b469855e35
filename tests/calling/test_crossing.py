"""Objects and integers reach both sides as a caller would pass them."""

import pytest
from pairs import examined

from ruler.languages import language_named
from ruler.running.contract import Subject, Test
from ruler.settings import Settings

TAGS = {
    "python": """
        class Tag:
            def __init__(self, name, rank):
                self.name = name
                self.rank = rank
                self.marks = [7]
        def show(tag: Tag):
            return tag.name + str(len(tag.marks))
        """,
    "java": """
        import java.util.*;
        public class Tag {
            final List<Integer> marks = new ArrayList<>(List.of(7));
            final String name;
            public Tag(String name) { this.name = name; }
            public static String show(Tag tag) { return tag.name + tag.marks.size(); }
        }
        """,
    "javascript": """
        class Tag {
          marks = [7];
          constructor(name) { this.name = name; }
        }
        function show(tag) { return tag.name + tag.marks.length; }
        """,
    "cpp": """
        #include <string>
        #include <vector>
        struct Tag {
            std::string name;
            std::vector<int> marks{7};
            Tag(std::string name, int rank) : name(name) {}
        };
        std::string show(const Tag &tag) { return tag.name + std::to_string(tag.marks.size()); }
        """,
}
ODD = 2**53 + 1
LAST = {
    "python": "def last(x: int) -> int:\n    return x % 97\n",
    "java": "class M { static long last(long x) { return x % 97; } }",
    "cpp": "long long last(long long x) { return x % 97; }",
    "javascript": "function last(x) { return x % 97; }",
}


@pytest.mark.parametrize("languages", ["python java", "javascript cpp"])
def test_a_field_that_is_not_given_keeps_its_first_value(languages):
    tests = [{"entry": "show", "args": [{"name": "a"}]}]
    assert examined(languages, *map(TAGS.get, languages.split()), tests).status == "agrees"


@pytest.mark.parametrize(
    ("languages", "status"),
    [
        ("python java", "agrees"),
        ("python cpp", "agrees"),
        ("javascript python", "agrees"),
        ("python javascript", "diverges"),
    ],
)
def test_only_a_target_is_blamed_for_rounding_an_argument(languages, status):
    assert examined(languages, *map(LAST.get, languages.split()), [{"args": [ODD]}]).status == status


def test_a_variant_is_passed_and_shown():
    target = """
        #include <string>
        #include <variant>
        std::variant<int, double, std::string> same(std::variant<int, double, std::string> x) { return x; }
        """
    tests = [{"args": [each]} for each in (3, 2.5, "a")]
    assert examined("python cpp", "def same(x):\n    return x\n", target, tests).status == "agrees"


def test_a_function_that_works_with_bigint_gets_one():
    target = "function last(x) { return Number(BigInt(x) % 97n); }"
    assert examined("python javascript", LAST["python"], target, [{"args": [ODD]}]).status == "agrees"


def test_a_whole_double_is_shown_by_its_exact_digits():
    source = "function size(text) { return parseFloat(text); }"
    target = "def size(text):\n    return int(float(text))\n"
    assert examined("javascript python", source, target, [{"args": ["43645941173178167"]}]).status == "agrees"


@pytest.mark.parametrize("start", ["", "export "])
@pytest.mark.parametrize("failing", ["throw new RangeError('no')", "return JSON.parse('{')"])
def test_a_javascript_exception_has_its_line(start, failing):
    runner = language_named("javascript").runner_for(Settings())
    with runner.build([Subject(f"{start}function f() {{\n\n  {failing};\n}}\n", "f", "a.js")]) as build:
        assert build.run([0], [Test([])], 2)[0][0].line == 3
