"""The object that a call was made on, as each harness shows it afterwards."""

import pytest
from pairs import SETTINGS, case_of

from ruler import pipeline
from ruler.calling.entries import select
from ruler.checking.oracle import Oracle
from ruler.running.contract import Call, Test

SOURCE = """
    class Bag:
        def __init__(self, total: int):
            self.total = total
            self.__seen = []
        def add(self, x: int) -> None:
            self.total += x
            self.__seen.append(x)
    """
TARGETS = {
    "python": SOURCE.replace("total", "amount"),
    "java": """
        import java.util.*;
        public class Bag {
            private int total;
            private final List<Integer> seen = new ArrayList<>();
            public Bag(int total) { this.total = total; }
            public void add(int x) { total += x; seen.add(x); }
        }
        """,
    "javascript": """
        class Bag {
          #total; #seen = [];
          constructor(total) { this.#total = total; }
          add(x) { this.#total += x; this.#seen.push(x); }
        }
        """,
    "cpp": """
        #include <vector>
        class Bag {
            int total;
            std::vector<int> seen;
        public:
            Bag(int total) : total(total) {}
            void add(int x) { total += x; seen.push_back(x); }
        };
        """,
}
TEST = Test([1], entry="Bag", calls=(Call("add", [2]),) * 7)


def outcome(language, code):
    source, of = (TARGETS["java"], "java") if language == "python" else (SOURCE, "python")
    case = case_of(source, code, (), (of, language))
    alignment, _ = pipeline.align_case(case, SETTINGS)
    with (
        Oracle(select(case, alignment), SETTINGS) as oracle,
        oracle.target.build([case.target.code]) as build,
    ):
        return build.run([0], [TEST], 2)[0][0]


@pytest.mark.parametrize("language", TARGETS)
def test_the_first_calls_show_their_object(language):
    states = [each.state for each in outcome(language, TARGETS[language]).calls]
    shown = [each and {name.strip("_"): value for name, value in each.items()} for each in states]
    assert shown == [*({"total": 1 + 2 * n, "seen": [2] * n} for n in range(6)), None, None]


def test_a_wild_pointer_that_is_never_followed_fails_nothing():
    got = outcome("cpp", TARGETS["cpp"].replace("int total;", "int total; Bag *last = (Bag *)64;"))
    assert not got.failure
