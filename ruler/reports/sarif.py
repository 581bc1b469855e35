"""A result as SARIF 2.1.0, which code review tools show beside the code."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias
from urllib.parse import quote

from ruler import __version__
from ruler.cases import Case, Side
from ruler.inputs.decoding import MARK
from ruler.inputs.lines import changes, ending, split_lines
from ruler.reports.json import jsonable
from ruler.results import Caveat, Divergence, Patch, Result
from ruler.settings import Settings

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
}
_LONGEST_TEST = 400


def render(case: Case, result: Result, settings: Settings) -> str:
    rules = [
        {
            "id": kind,
            "shortDescription": {"text": text},
            "fullDescription": {"text": f"{text}. RulER found this by running both programs."},
            "help": {"text": "Run both on the test in the message. `ruler repair` searches for a patch."},
        }
        for kind, text in (_KINDS | _CAVEATS).items()
    ]
    invocation: Json = {"executionSuccessful": result.error is None}
    if result.error is not None:
        invocation["toolExecutionNotifications"] = [{"level": "error", "message": _message(result.error)}]
    findings = [_finding(case, result, result.divergence)] if result.divergence else []
    run = {
        "tool": {"driver": {"name": "RulER", "version": __version__, "rules": rules}},
        # Code scanning keeps one analysis for each category, which ends at the last slash.
        "automationDetails": {"id": f"ruler/{_artifact(case.target)['uri']}/"},
        "invocations": [invocation],
        "columnKind": "unicodeCodePoints",
        "results": findings + [_caveat(case, each) for each in result.caveats or ()],
    }
    return json.dumps({"$schema": _SCHEMA, "version": "2.1.0", "runs": [run]}, indent=2) + "\n"


def _result(case: Case, kind: str, level: str, text: str, test: Json | None, line: int) -> Json:
    shown = f" Test: {json.dumps(jsonable(test))[:_LONGEST_TEST]}" if test else ""
    essence = f"{kind} {_text_of(case.target, line).strip()}".encode(errors="replace")
    return {
        "ruleId": kind,
        "ruleIndex": [*_KINDS, *_CAVEATS].index(kind),
        "level": level,
        "message": _message(f"This differs from {case.source.path}: {text}.{shown}"),
        "locations": [_location(case.target, line)],
        "partialFingerprints": {"primaryLocationLineHash": hashlib.sha256(essence).hexdigest()[:16] + ":1"},
    }


def _caveat(case: Case, caveat: Caveat) -> Json:
    return _result(case, caveat.kind, "warning", caveat.message, caveat.test, caveat.target_line or 1)


def _text_of(side: Side, line: int) -> str:
    return "".join(side.code.split("\n")[line - 1 : line])


def _finding(case: Case, result: Result, found: Divergence) -> Json:
    """One for the pair, at the likeliest suspect."""
    first, *others = result.suspects or [found.target_line or 1]
    related = [(case.source, found.source_line, "The source at the first divergence")]
    related += [(case.target, found.target_line, "The first divergence")]
    related += [(case.target, line, f"Suspect {rank}") for rank, line in enumerate(others, 2)]
    finding = _result(case, found.kind, "error", found.message, found.test, first) | {
        "relatedLocations": [
            {"id": nth, **_location(side, line, text)}
            for nth, (side, line, text) in enumerate(related)
            if line
        ],
    }
    if found.steps:
        finding["codeFlows"] = [{"threadFlows": list(_flows(case, found))}]
    if result.patch and result.repaired is not None:
        # `repaired` is in the form that the target was saved in, with its line ends and any Markdown.
        saved = result.target_as_saved() or case.target.code
        finding["fixes"] = [_fix(case.target, result.patch, saved, result.repaired)]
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


def _fix(target: Side, patch: Patch, before: str, after: str) -> Json:
    old, new = (split_lines(text.lstrip(MARK)) for text in (before, after))
    replacements = [
        {"deletedRegion": _region(old, gone), "insertedContent": {"text": "".join(new[nth] for nth in come)}}
        for gone, come in changes(old, new)
    ]
    reasons = (edit.why + f" (rules: {', '.join(edit.rules)})" * bool(edit.rules) for edit in patch.edits)
    return {
        "description": _message("; ".join(dict.fromkeys(reasons))),
        "artifactChanges": [{"artifactLocation": _artifact(target), "replacements": replacements}],
    }


def _region(lines: Sequence[str], indices: range) -> Json:
    """Whole lines with their ends. There is no line after a last one that has no end."""
    region = {}
    for edge, index in (("start", indices.start), ("end", indices.stop)):
        is_open = index == len(lines) and not ending(lines[-1])
        region[f"{edge}Line"], region[f"{edge}Column"] = (
            (index, len(lines[-1]) + 1) if is_open else (index + 1, 1)
        )
    return region


def _location(side: Side, line: int, text: str = "") -> Json:
    region = {
        "startLine": line,
        "startColumn": 1,
        "endLine": line,
        "endColumn": len(_text_of(side, line)) + 1,
    }
    location = {"physicalLocation": {"artifactLocation": _artifact(side), "region": region}}
    return location | {"message": _message(text)} if text else location


def _artifact(side: Side) -> Json:
    """Relative to the current folder where the file is in it, as review tools expect."""
    path = Path(side.path).absolute()
    if not path.is_relative_to(Path.cwd()) or ".." in path.parts:
        return {"uri": path.resolve().as_uri()}
    return {"uri": quote(path.relative_to(Path.cwd()).as_posix(), errors="surrogateescape")}


def _message(text: str) -> Json:
    """Single braces would be placeholders."""
    return {"text": text.replace("{", "{{").replace("}", "}}")}
