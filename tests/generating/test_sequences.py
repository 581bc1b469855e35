"""Later calls of a generated sequence build on what earlier ones have stored."""

import pytest
from pairs import examined

STOCK = (
    """
    class Stock:
        def __init__(self):
            self._held = {}
        def put(self, name, count):
            self._held[name] = count
        def ensure(self, name, count):
            if name not in self._held or self._held[name] < count:
                raise ValueError("short")
    """,
    """
    class Stock {
      constructor() { this._held = new Map(); }
      put(name, count) { this._held.set(name, count); }
      ensure(name, count) {
        if (!this._held.has(name)) {
          throw new Error("short");
        }
      }
    }
    """,
)
GLOSSARY = (
    """
    class Glossary:
        def __init__(self):
            self._terms = []
        def learn(self, term):
            self._terms.append(term)
        def first_in(self, text):
            for word in text.split(";"):
                if word and word in self._terms:
                    return word
            return ""
    """,
    """
    class Glossary {
      constructor() { this._terms = []; }
      learn(term) { this._terms.push(term); }
      first_in(text) {
        for (const word of text.split(";").reverse()) {
          if (word && this._terms.includes(word)) {
            return word;
          }
        }
        return "";
      }
    }
    """,
)
TANK = """
    class Tank:
        def __init__(self, level: int):
            self._level = level
        def pour(self, into: "Tank"):
            into._level += max(self._level, 1)
        def level(self):
            return self._level
    """
TANK_PORT = """
    class Tank {
      constructor(level) { this._level = level; }
      pour(into) {
        into._level += Math.max(this._level, 1);
      }
      level() { return this._level; }
    }
    """


@pytest.mark.parametrize(
    ("source", "target", "line"),
    [
        pytest.param(*STOCK, 5, id="a refusal of what is stored"),
        pytest.param(*GLOSSARY, 5, id="a text of stored words"),
        pytest.param(TANK, TANK_PORT.replace("max", "min"), 4, id="an object that was passed"),
    ],
)
def test_the_sequence_is_found(source, target, line):
    result = examined("python javascript", source, target, effort=0)
    assert result.status == "diverges"
    assert line in result.suspects[:2]


def test_an_object_that_is_passed_raises_no_alarm():
    result = examined("python javascript", TANK, TANK_PORT, effort=0)
    assert {each.status for each in result.parts} == {"agrees"}


METER = """
    class Meter:
        def __init__(self):
            self._units, self._tickets = 0, 0
        def feed(self, units: int):
            if self._units + units >= 7340:
                self._tickets += 1
        def tickets(self):
            return self._tickets
    """
METER_PORT = """
    class Meter {
      constructor() { this._units = 0; this._tickets = 0; }
      feed(units) {
        if (this._units + units > 7340) {
          this._tickets += 1;
        }
      }
      tickets() { return this._tickets; }
    }
    """


def test_a_field_that_a_steered_call_leaves_otherwise_is_read_next():
    result = examined("python javascript", METER, METER_PORT)
    assert (result.status, result.suspects[0]) == ("diverges", 4)
    assert [each["method"] for each in result.divergence.test["calls"]] == ["feed", "tickets"]


def test_the_arguments_of_a_constructor_are_steered_for_a_method_that_takes_none():
    source = """
        class Parcel:
            def __init__(self, grams: int):
                self._grams = grams
            def band(self):
                if self._grams * 3 > 61803:
                    return "freight"
                return "post"
        """
    target = """
        class Parcel {
          constructor(grams) { this._grams = grams; }
          band() {
            if (this._grams * 3 >= 61803) {
              return "freight";
            }
            return "post";
          }
        }
        """
    result = examined("python javascript", source, target)
    assert (result.status, result.divergence.test["new"]) == ("diverges", [20601])


GRID = """
    class Grid:
        def __init__(self):
            self._cells = [[0] * 4 for _ in range(4)]
            self._turn = 1
        def mark(self, row: int, column: int):
            if 0 <= row < 4 and 0 <= column < 4 and not self._cells[row][column]:
                self._cells[row][column] = self._turn
                self._turn = -self._turn
        def is_crossed(self):
            cells = self._cells
            if abs(cells[0][3] + cells[1][2] + cells[2][1] + cells[3][0]) > 3:
                return True
            return False
    """
GRID_PORT = """
    class Grid {
      constructor() { this._cells = [0, 1, 2, 3].map(() => [0, 0, 0, 0]); this._turn = 1; }
      mark(row, column) {
        if (0 <= row && row < 4 && 0 <= column && column < 4 && !this._cells[row][column]) {
          this._cells[row][column] = this._turn;
          this._turn = -this._turn;
        }
      }
      is_crossed() {
        const cells = this._cells;
        if (Math.abs(cells[0][3] + cells[1][2] + cells[2][1] + cells[3][0]) > 3) {
          return false;
        }
        return false;
      }
    }
    """


def test_a_board_is_filled_until_a_line_is_on_it():
    result = examined("python javascript", GRID, GRID_PORT)
    assert (result.status, result.suspects[:1]) == ("diverges", [12])


def test_steering_keeps_the_arguments_of_a_constructor_within_the_types_of_the_target():
    source = """
        class Bits:
            def __init__(self, bits: list[int]):
                self._bits = list(bits)
            def total(self):
                count = 0
                for bit in self._bits:
                    if bit > 1:
                        return -1
                    count += bit
                return count
        """
    target = """
        #include <vector>
        class Bits {
            std::vector<bool> bits;
        public:
            Bits(const std::vector<bool>& bits) : bits(bits) {}
            int total() const {
                int count = 0;
                for (bool bit : bits) {
                    count += bit;
                }
                return count;
            }
        };
        """
    assert examined("python cpp", source, target).status == "agrees"
