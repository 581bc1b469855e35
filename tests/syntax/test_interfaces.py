"""What the programs of each language offer to their callers."""

import subprocess
import sys
from pathlib import Path
from textwrap import dedent

import pytest

from ruler.languages import language_named
from ruler.syntax.files import joined
from ruler.syntax.parsing import read_program


def interface(language, code):
    return read_program(language_named(language), dedent(code)).interface


def slots(listed):
    return ", ".join(f"{each.type} {each.name}{'=' * each.is_optional}".strip() for each in listed)


def members(language, code):
    """A minus marks one that is not public."""
    return {
        f"{'-' * (not each.is_public)}{each.role} {each.key.removesuffix('.<constructor>')}"
        f"({slots(each.parameters)})"
        for each in interface(language, code).members
    }


SHOPS = {
    "cpp": """
        const int LIMIT = -3;
        class Shop : public std::vector<int>, Base {
            int stock[4], *next;
            int count() { static int calls = 0; struct Local {}; return calls; }
        public:
            static const int LOW = 1, HIGH = 2;
            static const Shop EMPTY;
            Shop(const std::string& name, int size = 1);
            Shop(const Shop& other);
            Shop(Shop&& other) = delete;
            ~Shop() {}
            static Shop* open(void);
            friend int peek(Shop& shop);
            template <class T> void add(T item) { auto f = [](int hidden) {}; }
        };
        """,
    "java": """
        class Shop extends lib.Vector<Integer> implements Base {
            static final int LIMIT = -3, LOW = 1, HIGH = 2;
            static final Shop EMPTY = new Shop() { void hidden() {} };
            private int stock[], next;
            Shop(final String name, int... size) {}
            private int count() { class Local {} final int CALLS = 0; return 0; }
            static Shop open() { return null; }
            <T> void add(T item) { run((int hidden) -> {}); }
            @Test void opens() {}
        }
        """,
    "python": """
        LIMIT = -3
        class Shop(lib.Vector[int], Base, metaclass=Meta):
            LOW = 1
            HIGH: ClassVar[int] = 2
            def __init__(self, name: str, /, size=1, *rest, flag=False):
                self.stock: list[int] = []
                if size:
                    self.next = name
            def _count(self):
                CALLS = 0
                class Local: pass
            @classmethod
            def open(cls): pass
            def add(self, item, *, last): return lambda hidden=1: 0
            @name.setter
            def name(self, value): pass
            async def later(self): pass
        Shop.EMPTY = Shop("")
        """,
    "javascript": """
        const LIMIT = -3;
        class Shop extends lib.Base {
            static LOW = 1;
            static HIGH = 2;
            static EMPTY = new Shop("");
            /** @param {string} name */
            constructor(name, size = 1) { this.stock = []; this.next = null; }
            _count() { const CALLS = 0; function local() {} }
            static open() {}
            add(item, ...rest) { return item.map((hidden) => 0); }
            set name(value) {}
            async later() {}
        }
        """,
}


@pytest.mark.parametrize(
    ("language", "own", "fields", "bases"),
    [
        (
            "cpp",
            "new Shop(const std::string& name, int size=); -new Shop(const Shop& other); "
            "-method Shop.count(); method Shop.add(T item)",
            "int* stock, int* next",
            ("vector", "Base"),
        ),
        (
            "java",
            "new Shop(String name, int... size); -method Shop.count(); method Shop.add(T item); "
            "-method Shop.opens()",
            "int[] stock, int next",
            ("Vector", "Base"),
        ),
        (
            "python",
            "new Shop(str name, size=, rest=, flag=); -method Shop._count(); method Shop.add(item, last); "
            "method Shop.later()",
            "list[int] stock, str next",
            ("Vector", "Base"),
        ),
        (
            "javascript",
            "new Shop(string name, size=); -method Shop._count(); method Shop.add(item, rest=); "
            "-method Shop.name(value); method Shop.later()",
            "stock, next",
            ("Base",),
        ),
    ],
)
def test_a_class_offers_its_members_and_nothing_local(language, own, fields, bases):
    found = interface(language, SHOPS[language])
    common = {"function Shop.open()", "constant Shop.EMPTY()"}
    assert members(language, SHOPS[language]) == {*own.split("; "), *common}
    assert slots(found.fields_of("Shop")) == fields
    assert {name: each.bases for name, each in found.classes.items()} == {"Shop": bases}
    assert found.numbers == {"LIMIT": -3, "LOW": 1, "HIGH": 2}


@pytest.mark.parametrize(
    ("language", "code", "expected"),
    [
        ("cpp", "int f(int a = 1); int f(int b) { return b; } int main() {}", "function f(int a=)"),
        ("cpp", "static int f() {} namespace { int g() {} }", "-function f(); -function g()"),
        ("cpp", "namespace n { int f(int) {} } int A::g() {}", "function f(int)"),
        ("cpp", "template <class T> T f(T a); template <class T> T f(T b) {}", "function f(T b)"),
        ("cpp", "struct P { int x; private: void f(); };", "new P(int x); -method P.f()"),
        ("cpp", "struct P { int x; private: int y; };", "new P()"),
        ("cpp", "typedef struct P { int x; } P;", "new P(int x)"),
        ("cpp", "template <> struct hash<P> { int f(P p) {} }; struct { int g() {} } x;", ""),
        ("cpp", "struct S { virtual int f() = 0; int g(); };", "method S.g()"),
        ("cpp", "struct A { enum E { X }; };", "new A(); constant A.E.X()"),
        ("java", "static int f(int a [ ]) { return 0; }", "function f(int[ ] a)"),
        ("java", "record P(int x) { private P {} }", "new P(int x)"),
        ("java", "abstract class S { S() {} abstract int f(); }", ""),
        ("java", "interface S { int f(); default void g() {} }", "method S.g()"),
        ("java", "class A { class Inner {} static class B {} }", "new A(); new A.B()"),
        ("java", "enum E { X(1); E(int n) {} }", "constant E.X()"),
        ("python", "@dataclass(frozen=True)\nclass P:\n x: int\n y: str = ''\n", "new P(int x, str y=)"),
        ("python", "class P(NamedTuple):\n x: int\n", "new P(int x)"),
        ("python", "class A:\n def __len__(self): pass\nclass B(A): pass\n", "new A(); method A.__len__()"),
        ("python", "class S(ABC):\n @abstractmethod\n def f(self): pass\n", ""),
        ("python", "class E(enum.Enum):\n X = 1\n", "constant E.X()"),
        ("python", "if x:\n def f(): pass\ndef g(*a: int, b): pass\n", "function g(int a=, b)"),
        ("javascript", "function P(x) {}\nP.prototype.f = function () {};", "new P(x); method P.f()"),
        ("javascript", "const o = { f(a) {}, g: b => { } };", "function o.f(a); function o.g(b)"),
        ("javascript", "(function () { function f([a, b]) {} })();", "function f([a, b])"),
        ("javascript", "function f(a, b, c) { if (b === undefined) {} }", "function f(a, b=, c=)"),
    ],
)
def test_members(language, code, expected):
    assert members(language, code) == set(filter(None, expected.split("; ")))


@pytest.mark.parametrize(
    ("language", "code"),
    [
        ("cpp", "void f() {} void* g() {}"),
        ("java", "class A { void f() {} int g() {} }"),
        ("python", "def f() -> None: pass\ndef g(): pass\n"),
        ("javascript", "/** @returns {void} */ function f() {}\nfunction g() {}"),
    ],
)
def test_only_a_declaration_makes_a_function_void(language, code):
    assert [each.name for each in interface(language, code).members if each.is_void] == ["f"]


def test_cpp_enumerators_count_on_from_a_given_value():
    assert interface("cpp", "enum E { a, b = 5, c };").numbers == {"a": 0, "b": 5, "c": 6}


@pytest.mark.parametrize(
    ("language", "code"),
    [
        ("cpp", "template <class K, int N, class V = int> struct A {};"),
        ("java", "class A<K extends Comparable<K>, N> {}"),
        ("python", "class A[K: Hashable, N]: pass\n"),
    ],
)
def test_a_class_has_its_type_parameters(language, code):
    assert interface(language, code).classes["A"].variables == ("K", "N")


def test_a_syntax_error_spoils_only_its_own_file():
    code = joined("#", [("a.py", "x = (1,\n"), ("b.py", "def g(n):\n    return n\n")])
    assert members("python", code) == {"function g(n)"}


def test_aligning_compiles_no_query():
    script = (
        "from ruler import api; from ruler.syntax import queries\n"
        "api.align('examples/receipt/Receipt.java', 'examples/receipt/receipt.cpp')\n"
        "print(queries._compiled.cache_info().currsize)"
    )
    root = Path(__file__).parents[2]
    assert subprocess.check_output([sys.executable, "-c", script], cwd=root, text=True) == "0\n"
