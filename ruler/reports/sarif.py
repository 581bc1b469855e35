"""A result as SARIF 2.1.0, which code review tools show beside the code."""

from __future__ import annotations

import hashlib
import json
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias
from urllib.parse import quote

from ruler.cases import Case, Side
from ruler.inputs.decoding import MARK
from ruler.inputs.lines import changes, ending, split_lines
from ruler.reports.diff import Changed, changed_in
from ruler.reports.findings import ReportedFault, findings_of
from ruler.reports.json import jsonable
from ruler.reports.omissions import omissions
from ruler.reports.passing import why_it_fails
from ruler.reports.places import text_at
from ruler.reports.review import DOUBTS, pinning_limit, statement_at
from ruler.reports.values import MOST_CALLS, calls_of
from ruler.results import Caveat, Divergence, Part, Patch, Result, ToReview
from ruler.settings import Settings
from ruler.version import __version__

Json: TypeAlias = dict[str, Any]

_SCHEMA = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
_KINDS: dict[str, str] = {
    "value": "A variable gets another value than in the source",
    "path": "The translation takes another path than the source",
    "result": "The translation gives another result than the source",
    "uninitialised": "The translation reads memory that has no value yet",
    "bounds": "The translation goes out of bounds",
    "crash": "The translation fails where the source does not",
    "timeout": "The translation does not finish where the source does",
    "compile": "The translation does not compile",
    "input": "The translation takes another part of the input than the source",
    "raises": "The translation goes on where the source refuses its input",
}
_CAVEATS = {
    "unchecked": "The translation goes on where the source fails by accident",
    "range": "The translation differs on an unusual input",
    "precision": "The translation's floats differ, but within the tolerance",
    "message": "Both programs refuse an input, but with other messages",
    "effect": "Only one of the programs changes an argument of a function that returns a value",
    "standin": "The translation gives a stand-in for a value that its type cannot hold",
    "domain": "The translation differs on an input on which the source works only by accident",
}
_DOUBTS = {f"review-{why}": text for why, text in DOUBTS.items()}
_RULE_IDS = [*_KINDS, *_CAVEATS, *_DOUBTS]
_LONGEST_TEST = 400


def render(case: Case, result: Result, settings: Settings, repair: Changed = ()) -> str:
    """The log. With `repair`, its fix is for the files as saved, with their line ends and any Markdown."""
    invocation: Json = {"executionSuccessful": result.error is None}
    notes = [("error", result.error)] if result.error is not None else []
    notes += (("warning", text) for each in omissions(case, result, None) for text in each.sentences)
    notes += [("note", text)] if (text := pinning_limit(result)) else []
    notes += [("error", text)] if (text := why_it_fails(result.to_json(), settings.strict)) else []
    if notes:
        invocation["toolExecutionNotifications"] = [
            {"level": level, "message": _message(text)} for level, text in notes
        ]
    findings = [_finding(case, each) for each in _once_each(findings_of(result))]
    if findings and result.patch and result.status == "repaired":
        # The edits were verified together, so they are offered together, and once.
        findings[0]["fixes"] = [_fix(result.patch, repair or changed_in(case.target, result.patch.code))]
    run = {
        "tool": {"driver": {"name": "RulER", "version": __version__, "rules": list(_rules())}},
        # Code scanning keeps one analysis for each category, which ends at the last slash.
        "automationDetails": {"id": f"ruler/{_artifact(case.target.path)['uri'].rstrip('/')}/"},
        "invocations": [invocation],
        "columnKind": "unicodeCodePoints",
        "results": [
            *findings,
            *(_caveat(case, each) for each in result.caveats or ()),
            *_notes(case, result.review or ()),
        ],
    }
    return json.dumps({"$schema": _SCHEMA, "version": "2.1.0", "runs": [run]}, indent=2) + "\n"


def _rules() -> Iterator[Json]:
    ran = "RulER found this by running both programs."
    rerun = "Run both on the test in the message. `ruler repair` searches for a patch."
    doubted = "Neither RulER's rules nor its runs speak for it."
    read = "Read it against the source, or give `ruler locate` a test that would show a fault in it."
    for kinds, grounds, advice in ((_KINDS | _CAVEATS, ran, rerun), (_DOUBTS, doubted, read)):
        for kind, text in kinds.items():
            yield {
                "id": kind,
                "shortDescription": {"text": text},
                "fullDescription": {"text": f"{text}. {grounds}"},
                "help": {"text": advice},
            }


def _once_each(found: Sequence[ReportedFault]) -> list[ReportedFault]:
    """A difference that several parts have is given for the first of them."""
    return [x for nth, x in enumerate(found) if not (x.id and any(map(x.repeats, found[:nth])))]


def _result(
    case: Case, kind: str, level: str, text: str, test: Json | None, line: int, part: Part | None = None
) -> Json:
    calls = "".join(calls_of(test or {}, MOST_CALLS))
    shown = f" Test: {calls or json.dumps(jsonable(test))[:_LONGEST_TEST]}" if test else ""
    essence, location = f"{kind} {text_at(case.target, line).strip()}", _location(case.target, line)
    subject = f"This differs from {case.source.path}"
    if part:
        essence += f" {part.target}"
        location["logicalLocations"] = [{"fullyQualifiedName": part.target, "kind": "function"}]
        subject = f"{part.target} differs from {part.source} in {part.source_file}"
    return {
        "ruleId": kind,
        "ruleIndex": _RULE_IDS.index(kind),
        "level": level,
        "message": _message(f"{subject}: {text}.{shown}"),
        "locations": [location],
        "partialFingerprints": {"rulerSuspectHash/v1": _digest(essence)},
    }


def _digest(essence: str) -> str:
    return hashlib.sha256(essence.encode(errors="replace")).hexdigest()[:16]


def _notes(case: Case, review: Sequence[ToReview]) -> Iterator[Json]:
    """A fingerprint counts the entries before it with the same text, so that no two share one."""
    seen = Counter[str]()
    for each in review:
        kind, location = f"review-{each.why}", _location(case.target, each.target[0])
        last = _location(case.target, each.target[-1])["physicalLocation"]["region"]
        location["physicalLocation"]["region"] |= {edge: last[edge] for edge in ("endLine", "endColumn")}
        essence = f"{kind} {statement_at(case.target, each.target)}"
        seen[essence] += 1
        yield {
            "ruleId": kind,
            "ruleIndex": _RULE_IDS.index(kind),
            "level": "note",
            "message": _message(f"To review against {case.source.path}: {each.message.removesuffix('.')}."),
            "locations": [location],
            "relatedLocations": [
                {"id": 0, **_location(case.source, line, "In the source")} for line in each.source[:1]
            ],
            "partialFingerprints": {"rulerReviewHash/v1": _digest(f"{essence} {seen[essence]}")},
        }


def _caveat(case: Case, caveat: Caveat) -> Json:
    line = caveat.target_line or _first_line(case.target)
    return _result(case, caveat.kind, "warning", caveat.message, caveat.test, line)


def _first_line(side: Side) -> int:
    return side.files[0].lines_before + 1


def _finding(case: Case, difference: ReportedFault) -> Json:
    """The SARIF result for a difference, placed at its likeliest suspect."""
    found, part = difference.divergence, difference.part
    start = part.target_line if part else _first_line(case.target)
    first, *others = difference.suspects or [found.target_line or start]
    related = [(case.source, found.source_line, "The source at the first divergence")]
    related += [(case.target, found.target_line, "The first divergence")]
    related += [(case.target, line, f"Suspect {rank}") for rank, line in enumerate(others, 2)]
    finding: Json = _result(case, found.kind, "error", found.message, found.test, first, part) | {
        "relatedLocations": [
            {"id": nth, **_location(side, line, text)}
            for nth, (side, line, text) in enumerate(related)
            if line
        ],
    }
    if difference.id:
        finding["partialFingerprints"]["rulerDifferenceId/v1"] = difference.id
    if found.steps:
        finding["codeFlows"] = [{"threadFlows": list(_flows(case, found))}]
    return finding


def _flows(case: Case, found: Divergence) -> Iterator[Json]:
    for role, side, steps in (
        ("target", case.target, [(step.target_line, step.target_values) for step in found.steps]),
        ("source", case.source, [(step.source_line, step.source_values) for step in found.steps]),
    ):
        locations = [{"location": _location(side, line, _values(values))} for line, values in steps]
        yield {"id": role, "locations": locations}


def _values(values: Mapping[str, Any]) -> str:
    return ", ".join(f"{name} = {json.dumps(jsonable(value))}" for name, value in values.items())


def _fix(patch: Patch, changed: Changed) -> Json:
    reasons = (edit.why + f" (rules: {', '.join(edit.rules)})" * bool(edit.rules) for edit in patch.edits)
    return {
        "description": _message("; ".join(dict.fromkeys(reasons))),
        "artifactChanges": [
            {"artifactLocation": _artifact(saved.path), "replacements": _replacements(saved.text, text)}
            for saved, text in changed
        ],
    }


def _replacements(before: str, after: str) -> list[Json]:
    old, new = (split_lines(text.lstrip(MARK)) for text in (before, after))
    return [
        {"deletedRegion": _region(old, gone), "insertedContent": {"text": "".join(new[nth] for nth in come)}}
        for gone, come in changes(old, new)
    ]


def _region(lines: Sequence[str], indices: range) -> Json:
    """The region of whole lines with their ends. No line follows a last one that has no end."""
    region = {}
    for edge, index in (("start", indices.start), ("end", indices.stop)):
        is_open = index == len(lines) and not ending(lines[-1])
        region[f"{edge}Line"], region[f"{edge}Column"] = (
            (index, len(lines[-1]) + 1) if is_open else (index + 1, 1)
        )
    return region


def _location(side: Side, line: int, text: str = "") -> Json:
    path, own = side.own(line)
    region = {
        "startLine": own,
        "startColumn": 1,
        "endLine": own,
        "endColumn": len(text_at(side, line)) + 1,
    }
    location = {"physicalLocation": {"artifactLocation": _artifact(path), "region": region}}
    return location | {"message": _message(text)} if text else location


def _artifact(file: str) -> Json:
    """A file's URI: relative if it lies in the current folder, as review tools expect."""
    path = Path(file).absolute()
    if not path.is_relative_to(Path.cwd()) or ".." in path.parts:
        return {"uri": path.resolve().as_uri()}
    return {"uri": quote(path.relative_to(Path.cwd()).as_posix(), errors="surrogateescape")}


def _message(text: str) -> Json:
    """A SARIF message. Its braces are doubled, since single ones would be placeholders.

    Some viewers show escapes as they are, so brackets are escaped only where they could make a link.
    """
    if "](" in text:
        text = re.sub(r"[][\\]", r"\\\g<0>", text)
    return {"text": text.replace("{", "{{").replace("}", "}}")}
