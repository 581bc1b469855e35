"""The types that each language's type names stand for."""

import pytest

from ruler.languages import language_named
from ruler.syntax.interface import Slot
from ruler.syntax.parsing import read_program
from ruler.values.types import BIG, BUILDER, CHAR, FLOAT, HUGE, INT, LONG, STRING, Type

PROGRAMS = {
    "cpp": """
        struct Point { int x; };
        enum class Suit { HEARTS, SPADES };
        typedef long long ll;
        using Row = vector<ll>;
        using Loop = vector<Loop>;
        template <class T> T same(T x) { return x; }
        """,
    "java": "class Point<T> { enum Suit { HEARTS, SPADES } }",
    "javascript": "class Point {}",
    "python": "class Point: pass\nclass Suit(Enum):\n    HEARTS = 1\n    SPADES = 2\n"
    "Row = list[int]\nT = TypeVar('T')\n",
}


def shown(found):
    if not found:
        return "-"
    inner = f"<{', '.join(map(shown, found.inner))}>" if found.inner else ""
    return f"{'u' * found.unsigned}{found.name}{found.bits or ''}{inner}{'?' * found.is_optional}"


def passed(language, written):
    return read_program(language_named(language), PROGRAMS[language]).interface.type_of(Slot("x", written))


@pytest.mark.parametrize(
    ("language", "written", "for_patches", "for_callers"),
    [
        ("cpp", "unsigned  long long", "uint64", "uint64"),
        ("cpp", "const std :: vector < std::string > &", "list<string>", "list<string>"),
        ("cpp", "unordered_map<char, set<int>>", "map<char, set<int32>>", "map<char, set<int32>>"),
        ("cpp", "priority_queue<int, vector<int>, greater<int>>", "heap<int32>", "list<int32>"),
        ("cpp", "vector<pair<int, bool>>", "list<->", "list<tuple<int32, bool>>"),
        ("cpp", "array<bool, 2>", "list<bool>", "tuple<bool, bool>"),
        ("cpp", "const char*", "array<char>", "string"),
        ("cpp", "double**", "array<array<float>>", "list<list<float>>"),
        ("cpp", "struct Point *", "array<->", "object?"),
        ("cpp", "std::optional<int>", "-", "int32?"),
        ("cpp", "map<int, int>::iterator", "-", "foreign"),
        ("cpp", "int (*)(int)", "-", "function<int32>"),
        ("cpp", "stack", "-", "list<->"),
        ("cpp", "Row", "-", "list<int64>"),
        ("cpp", "Loop", "-", "list<->"),
        ("cpp", "T", "-", "any"),
        ("cpp", "std::istream&", "-", "input"),
        ("cpp", ">) 1", "-", "foreign"),
        ("java", "int [ ] [ ]", "array<array<int32>>", "list<list<int32>>"),
        ("java", "java.util.Map<String, long[]>", "map<string, array<int64>>", "map<string, list<int64>>"),
        ("java", "Deque<? extends Integer>", "queue<int32>", "list<int32>"),
        ("java", "ArrayList<>", "list<->", "list<->"),
        ("java", "List<?>", "list<->", "list<any>"),
        ("java", "byte...", "array<int8>", "list<uint8>"),
        ("java", "Iterator<Point<T>>", "-", "list<object>"),
        ("java", "Optional<@Named String>", "-", "string?"),
        ("java", "Thread", "-", "foreign"),
        ("python", "typing.Dict[str, 'list[int]']", "map<string, list<int32>>", "map<string, list<int32>>"),
        ("python", "list", "list<->", "list<->"),
        ("python", "tuple[int, str]", "list<->", "tuple<int32, string>"),
        ("python", "Tuple[int, ...]", "list<->", "list<int32>"),
        ("python", "Optional[float]", "float?", "float?"),
        ("python", "None | Point", "-", "object?"),
        ("python", "Union[int, str, None]", "-", "int32?"),
        ("python", "Annotated[bytes, 3]", "-", "list<uint8>"),
        ("python", "Iterable[Row]", "-", "list<list<int32>>"),
        ("python", "T", "-", "any"),
        ("python", "Callable[[int], int]", "-", "function<int32>"),
        ("python", "None", "-", "-"),
        ("javascript", "!Array.<!shapes.Point>", "-", "list<object>"),
        ("javascript", "Map<string, boolean[][]>", "-", "map<string, list<list<bool>>>"),
        ("javascript", "(string|null)[]", "array<->", "list<string?>"),
        ("javascript", "?number=", "-", "int54?"),
        ("javascript", "function(string): string", "-", "foreign"),
        ("javascript", "*", "-", "-"),
    ],
)
def test_a_name_has_one_type_for_patches_and_one_for_callers(language, written, for_patches, for_callers):
    assert shown(language_named(language).writer.named_kind(written)) == for_patches
    assert shown(passed(language, written)) == for_callers


@pytest.mark.parametrize("written", ["int | str | float", "Union[int, Union[str, float]]"])
def test_a_union_keeps_its_alternatives(written):
    assert passed("python", written).alternatives == (INT, STRING, FLOAT)


@pytest.mark.parametrize("language", ["cpp", "java", "python"])
def test_an_enumeration_names_its_constants(language):
    assert passed(language, "Suit").constants == ("HEARTS", "SPADES")


def test_a_foreign_type_is_named_as_written():
    assert passed("cpp", "std::shared_lock<Gate>").of == "std::shared_lock<Gate>"


def test_a_comment_may_nest_a_type_without_end():
    assert passed("javascript", "Array<" * 5000 + "number" + ">" * 5000).name == "list"


@pytest.mark.parametrize(
    ("kind", "cpp", "java"),
    [
        (None, "int", "int"),
        (HUGE, "__int128", "long"),
        (BIG, "__int128", "BigInteger"),
        (BUILDER, "string", "StringBuilder"),
        (Type("array", FLOAT), "vector<double>", "double[]"),
        (Type("heap", LONG), "priority_queue<long long>", "PriorityQueue<Long>"),
        (Type("record", Type("list"), CHAR), "map<char, vector<int>>", "Map<Character, List<Integer>>"),
    ],
)
def test_a_type_is_spelt_for_a_declaration(kind, cpp, java):
    assert [language_named(each).writer.type_name(kind) for each in ("cpp", "java")] == [cpp, java]
