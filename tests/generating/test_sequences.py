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
