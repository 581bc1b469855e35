"""The results of `check` as JUnit's XML, for a CI server: a suite for each port, and a case for each part."""

from __future__ import annotations

import re
from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from ruler.cases import Case
from ruler.messages import printable
from ruler.reports import standing
from ruler.results import Difference, Part, Result

_COUNTS = {"failures": "failure", "errors": "error", "skipped": "skipped"}
_NOT_XML = re.compile("[\ufffe\uffff]")


def render(ports: Sequence[tuple[Case, Result]], errors: Sequence[Result]) -> str:
    root = Element("testsuites", name="RulER")
    for case, result in ports:
        suite = _add(root, "testsuite", name=result.id, time=str(result.seconds))
        for part in (each for each in result.parts or () if each.status):
            _part(suite, case, result.id, part)
        if not result.passes and suite.find(".//failure") is None:
            _add(
                _add(suite, "testcase", classname=result.id, name="--strict"),
                "failure",
                message=standing.verdict(result),
            )
    for each in errors:
        test = _add(_add(root, "testsuite", name=each.id), "testcase", classname=each.id, name=each.id)
        _add(test, "error", message=each.error or "")
    for whole in (root, *root):
        whole.set("tests", str(len(whole.findall(".//testcase"))))
        whole.attrib |= {
            name: str(len(whole.findall(f".//testcase[{tag}]"))) for name, tag in _COUNTS.items()
        }
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, "unicode")}\n'


def _part(suite: Element, case: Case, port: str, part: Part) -> None:
    path, line = case.target.own(part.target_line) if part.target else case.source.own(part.source_line)
    test = _add(suite, "testcase", classname=port, name=part.source, file=path, line=str(line))
    if found := part.differences:
        details = "\n\n".join(_in_words(case, each) for each in found)
        _add(test, "failure", details, type="difference", message=found[0].divergence.message)
    elif part.status in ("pending", "unchecked"):
        _add(test, "failure", f"id: {part.id}", type=part.status, message=part.cause or "")
    elif part.status in ("accepted", "skipped"):
        _add(test, "skipped", message=f"{part.status}: {part.cause}")


def _in_words(case: Case, found: Difference) -> str:
    facts = [
        ("id", found.id),
        ("what", found.divergence.message),
        *standing.facts_of(case, found),
        ("replay", found.replay),
    ]
    return "\n".join(
        [*(f"{label}: {said}" for label, said in facts), *([found.patch.diff] if found.patch else [])]
    )


def _add(parent: Element, tag: str, text: str = "", **attributes: str) -> Element:
    element = SubElement(parent, tag, {name: _allowed(each) for name, each in attributes.items()})
    element.text = _allowed(text) or None
    return element


def _allowed(text: str) -> str:
    return _NOT_XML.sub("\ufffd", printable(text))
