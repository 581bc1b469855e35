"""A statement that was left out is located in a target that does the job in its own way."""

from dataclasses import replace

import pytest
from pairs import SETTINGS, case_of

from ruler import pipeline

SOURCE = "def f(words):\n    return sum(len(word.translate({97: None})) for word in words)\n"
TARGET = """
function f(words) {
  let total = 0;
  for (const word of words) {
    let kept = 0;
    for (const letter of word) {
      if (letter !== "a") {
        kept++;
      }
    }
    total += kept;
  }
  return total;
}
"""


@pytest.mark.parametrize(("left_out", "line"), [("kept++;", 6), ("total += kept;", 7)])
def test_an_empty_body_or_an_unread_variable_is_the_first_suspect(left_out, line):
    case = case_of(SOURCE, TARGET.replace(left_out, ""), [[["ab", "cd"]]], ("python", "javascript"))
    result = pipeline.repair(case, SETTINGS)
    assert result.suspects[0] == line


def test_the_test_of_a_flag_that_never_changes_is_the_first_suspect():
    target = """
        function f(words) {
          let text = "";
          let first = true;
          for (const word of words) {
            if (!first) text += ",";
            text += word;
          }
          return text;
        }
    """
    source = "def f(words):\n    return ','.join(words)\n"
    case = case_of(source, target, [[["a"]], [["ab", "cd"]]], ("python", "javascript"))
    assert pipeline.locate(case, replace(SETTINGS, effort=0)).suspects[0] == 5
