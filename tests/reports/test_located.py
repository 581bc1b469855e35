"""What `locate` itself finds, in each format."""

import json

import pytest

import ruler
from ruler import Code

SOURCE = Code(
    """\
def double(x):
    return x * 2

def half(x):
    return x / 2

def code(x):
    if x * x == 15241578750190521:
        return x - 1
    return x

def lonely(words):
    print(words)
""",
    "python",
)
TARGET = Code(
    """\
function double(x) {
  return x * 3;
}
function half(x) {
  return x / 4;
}
function code(x) {
  if (x * x === 15241578750190521) {
    return x + 7;
  }
  return x;
}
module.exports = { double, half, code };
""",
    "javascript",
)


@pytest.fixture(scope="module")
def result():
    return ruler.locate(SOURCE, TARGET)


def test_json(result):
    found = json.loads(result.render("json"))
    assert [each["suspects"][0] for each in found["differences"]] == [2, 5]
    assert {each["target"][0]: each["why"] for each in found["review"]}[9] == "unrun"
    assert found["unported"] == ["lonely"]


def test_text(result):
    text = result.render()
    assert [f"Difference {each.id} (" in text for each in result.differences] == [True, True]
    assert ":9  unrun  return x + 7;" in text
    assert text.endswith("Parts: 3 checked (2 diverge, 1 agrees), 0 unchecked, 1 unpaired.\n")


def test_sarif(result):
    results = json.loads(result.render("sarif"))["runs"][0]["results"]
    ids = [x["partialFingerprints"]["rulerDifferenceId/v1"] for x in results if x["level"] == "error"]
    assert ids == [each.id for each in result.differences]
    assert [x["ruleId"] for x in results if x["level"] == "note"] == [
        f"review-{x.why}" for x in result.review
    ]


def test_html(result, show):
    page = show(result.render("html"))
    assert page.locator(".divergence").count() == len(result.differences)
    for each in result.review:
        page.keyboard.press("r")
        assert page.get_attribute(f"#target-{each.target[0]}", "aria-selected") == "true"
        assert page.inner_text("#why .note .badge") == each.why


def test_explain():
    [found] = ruler.explain(SOURCE, TARGET, target_line=9, run=True).review
    assert (found.listed, found.why) == (True, "unrun")
