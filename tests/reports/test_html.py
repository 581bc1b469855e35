"""The page of one result, in a real browser."""

from dataclasses import replace

import pytest
from sample_pairs import CPP, PYTHON, WRONG_CPP

import ruler
from ruler import Code
from ruler.reports import html
from ruler.reports.highlighting import contrasted
from ruler.results import Change, Divergence, Moment, Patch, Result, SetAside, Tried

MARKUP = "</script></template><img src=x onerror=alert(1)><!--"


def aligned(python=PYTHON, cpp=WRONG_CPP):
    return ruler.align(Code(python, "python"), Code(cpp, "cpp"))


@pytest.fixture(scope="module")
def result():
    return aligned()


def rendered(result, **fields):
    plain = Result(result.id, result.status, links=result.links)
    return html.render(result.pair.case, replace(plain, **fields), result.settings)


def selected(page):
    return page.eval_on_selector_all(".line[aria-selected]", "lines => lines.map(line => line.id)")


def colour(page, selector, part):
    return page.eval_on_selector(selector, f"element => getComputedStyle(element).{part}")


def test_a_click_selects_the_partner_and_opens_the_derivation(show, result):
    page = show(result.render("html"))
    assert selected(page) == ["source-3", "target-3"], "what is not by rule comes first"
    assert "expected" in page.inner_text("#why .failure")
    page.click("#target-6")
    assert selected(page) == ["source-5", "target-6"]
    assert "concept, rules/core/control.rrl" in page.inner_text("#why .use")
    page.click("#ribbons path")
    assert selected(page) == ["source-2", "target-2"]


def test_the_keyboard_reaches_every_statement(show, result):
    page = show(result.render("html"))
    page.focus("#target")
    for key, lines in [("ArrowDown", "44"), ("j", "56"), ("j", "56"), ("p", "33"), ("k", "22"), ("n", "33")]:
        page.keyboard.press(key)
        assert selected(page) == [f"source-{lines[0]}", f"target-{lines[1]}"]
    assert page.get_attribute("#target", "aria-activedescendant") == "target-3"
    page.keyboard.press("Escape")
    assert selected(page) == []


def test_links_are_coloured_by_reason_in_light_and_dark(show, result):
    page = show(result.render("html"))
    assert page.locator("#ribbons path").count() == len(result.links)
    assert colour(page, "path.rule", "fill") != colour(page, "path:not(.rule)", "fill")
    light = colour(page, "body", "backgroundColor")
    page.emulate_media(color_scheme="dark")
    assert colour(page, "body", "backgroundColor") != light
    page.click("#theme")
    assert colour(page, "body", "backgroundColor") == light


def test_findings_show_values_steps_and_the_rules_of_a_patch(show, result):
    steps = [Moment(4, 4, {"result": 1}, {"result": [2, "<uninitialised>"]})]
    found = Divergence("value", "they differ", {"args": [3]}, "result", 3, 6, 4, 4, steps)
    edit = Change([3], WRONG_CPP.split("\n")[2], CPP.split("\n")[2], "it goes too far", ["count-up"])
    patch = Patch([edit], True, CPP, 2, 3, 0, 0)
    page = show(rendered(result, status="unrepaired", divergence=found, suspects=[4, 3], patch=patch))
    assert "3 in the source, 6 in the target" in page.inner_text("#divergence")
    assert page.locator(".steps .value").all_inner_texts() == ["result 1", "result [2, ?]"]
    assert "partial, not a repair" in page.inner_text("#patch h2")
    assert "count-up rules/core/" in page.inner_text("#patch .use")
    assert selected(page) == ["source-4", "target-4"]
    page.click("#suspects li:last-child .jump")
    assert selected(page) == ["source-3", "target-3"]


def test_markup_in_code_and_values_stays_text(show):
    result = aligned(
        f"def f(s):\n    return s + '{MARKUP}'\n", f'string f(string s) {{ return "{MARKUP}!"; }}'
    )
    found = Divergence("crash", MARKUP, {"stdin": MARKUP}, MARKUP, MARKUP, "\ud800\u202e", 2, 1)
    patch = Patch([Change([1], MARKUP, "", MARKUP, [MARKUP])], True, MARKUP, 0, 1, 0, 0)
    tried = Tried(1, 0, 1, [SetAside({"args": [MARKUP]}, MARKUP)])
    page = show(rendered(result, divergence=found, patch=patch, tests=tried))
    for part in ("#source-2", "#target-1", "#why", "#divergence", "#patch", "#set-aside"):
        assert MARKUP in page.text_content(part)
    assert "\\ud800\\u202e" in page.text_content("#divergence")
    assert (page.locator("img").count(), page.locator("script").count()) == (0, 1)
    assert show(rendered(result, status="error", error=MARKUP)).inner_text("pre") == MARKUP


def test_at_two_thousand_lines_partners_are_level_and_the_derivation_in_view(show):
    python = "".join(PYTHON.replace("total", f"total{nth}") + "\n" * 15 for nth in range(100))
    cpp = "".join(CPP.replace("total", f"total{nth}") + "\n" * (12 + nth % 3) for nth in range(100))
    result = aligned(python, cpp)
    page, last = show(result.render("html")), result.links[-1]
    source, target = f"#source-{last.source[0]}", f"#target-{last.target[0]}"
    page.click(source)
    assert selected(page) == [source[1:], target[1:]]
    line, partner, ribbon = (page.locator(each).bounding_box() for each in (source, target, "path >> nth=-1"))
    assert line["y"] == partner["y"] < ribbon["y"] < line["y"] + line["height"] / 2
    for width in (1400, 700):
        page.set_viewport_size({"width": width, "height": 800})
        page.click("#source-1002")
        assert 0 <= page.locator("#why h2").bounding_box()["y"] < 700


def test_results_in_a_notebook_keep_to_themselves(show, result):
    page = show(f'<meta charset="utf-8"><p class="card">a cell</p>{result._repr_html_() * 2}')
    first, second = page.frames[1:]
    first.click("#source-2")
    assert (selected(first), selected(second)) == (["source-2", "target-2"], ["source-3", "target-3"])
    assert colour(page, ".card", "borderRadius") == "0px"


def test_only_what_an_edit_changes_is_marked(result):
    [before], [after] = contrasted("    f(a <= b);", "    f(a < b);", result.pair.case.target.language)
    assert before.striptags() == "f(a <= b);"
    assert [line.count("changed") for line in (before, after)] == [2, 1]
