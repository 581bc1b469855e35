"""`ruler report`."""

import gzip
import json
from pathlib import Path

import pytest

from ruler import cli
from ruler.results import Divergence, Link, Result, ToReview, Unmatched, Vouched

MARKUP = "</script><img src=x><!--"
LINKS = [Link([2], [2], "rule", ["assign", "add"]), Link([3], [3], "partial", ["assign"])]
RESULTS = [
    Result("fine", "agrees", 2.5, links=LINKS, unmatched=[Unmatched(3, "$x = $n << $x")]),
    Result(
        "wrong", "diverges", 10, links=LINKS[:1], suspects=[7], divergence=Divergence("path", "it goes on")
    ),
    Result(MARKUP, "error", 0.5, error=f"no {MARKUP} here\nhint: none"),
]
LINES = "".join(json.dumps(result.to_json()) + "\n" for result in RESULTS)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def report(content):
    Path("results.jsonl").write_bytes(content if isinstance(content, bytes) else content.encode())
    assert cli.run(["report", "results.jsonl", "-o", "report.html"]) == 0
    return Path("report.html").read_text("utf-8")


def cells(page, selector):
    rows = page.locator(f"{selector} tr").all()
    return [[text.strip() for text in row.locator("th, td").all_text_contents()] for row in rows]


def ids(page):
    return page.locator("#shown td:first-child").all_text_contents()


def test_totals_rules_and_shapes(show):
    page = show(report(gzip.compress(LINES.encode())))
    assert page.inner_text("[data-status=diverges]").split() == ["diverges", "1", "33.3%"]
    assert cells(page, "#reasons") == [["by rule", "2", "66.7%"], ["by a rule in part", "1", "33.3%"]]
    assert cells(page, "#rules") == [["assign", "3", "60.0%"], ["add", "2", "40.0%"]]
    assert cells(page, "#shapes") == [["$x = $n << $x", "1", "100.0%"]]
    assert cells(page, "#shown")[1:] == [
        ["wrong", "diverges", "1", "1", "7", "", "", "10.00", "it goes on"],
        [MARKUP, "error", "0", "0", "", "", "", "0.50", f"no {MARKUP} here"],
    ]


def test_statements_to_review_are_counted(show):
    listed, vouched = ToReview([2], [], "unrun", ""), Vouched([3], "runs", "")
    new = Result("new", "agrees", review=[listed] * 2, vouched=[vouched] * 5, unported=["f"])
    page = show(report(LINES + json.dumps(new.to_json())))
    assert page.inner_text("#to-review") == "2 of 7 statements to review"
    assert cells(page, "#shown")[-1][6:] == ["2", "0.00", "1 public function not ported"]


def test_cases_are_filtered_and_sorted(show):
    page = show(report(LINES))
    page.click("text=Seconds")
    assert ids(page) == [MARKUP, "fine", "wrong"]
    page.click("[data-status=agrees]")
    page.click("[data-status=diverges]")
    assert ids(page) == ["fine", "wrong"]
    page.keyboard.type("/GOES on")
    assert ids(page) == ["wrong"]


def test_a_hundred_thousand_results_show_a_page_at_a_time(show):
    page = show(
        report("".join(f'{{"schema": 1, "id": "c{n}", "status": "agrees"}}\n' for n in range(100_000)))
    )
    page.click("#later")
    assert (page.inner_text("#range"), ids(page)[0]) == ("101\N{EN DASH}200 of 100,000", "c100")
    page.fill("#filter", "c99999")
    assert ids(page) == ["c99999"]


def test_lines_that_are_no_results_are_counted_and_leave_no_trace(capsys):
    odd = [
        "[1]",
        '{"schema": 1, "id": "a", "status": "agrees", "links": [{"reason": "rule"}]}',
        '{"schema": 1, "',
    ]
    page = report(LINES + "\n".join(odd))
    assert "results.jsonl:4: this is no result; 3 lines skipped in all" in capsys.readouterr().err
    assert all(words in page for words in ("3 lines skipped", "3 results", "3 links"))


@pytest.mark.parametrize(
    ("content", "page", "message"),
    [
        ('{"id": "a", "source": {}}\n', "report.html", "there are no results in it"),
        (LINES, "results.jsonl", "the page would replace the results"),
        (LINES, "absent/report.html", "cannot be written"),
    ],
)
def test_a_bad_request_loses_nothing(capsys, content, page, message):
    Path("results.jsonl").write_text(content)
    assert cli.run(["report", "results.jsonl", "-o", page]) == 2
    assert message in capsys.readouterr().err
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [("results.jsonl", content)]
