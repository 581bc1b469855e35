"""Whether a result passes. It is judged as JSON, so that a batch's stored records are judged alike."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ruler.errors import RulerError
from ruler.messages import counted
from ruler.reports.omissions import listed

_EXIT_STATUSES = {"diverges": 1, "unrepaired": 1, "error": RulerError.exit_status}


def exit_status(record: Mapping[str, Any], strict: bool) -> int:
    if "passes" in record:
        return int(not record["passes"])
    return _EXIT_STATUSES.get(record["status"]) or int(bool(shortfalls(record, strict)))


def shortfalls(record: Mapping[str, Any], strict: bool) -> list[str]:
    """What `--strict` holds against a result, besides its differences."""
    if not strict or record["status"] in ("aligned", "error"):
        return []
    unchecked = [
        each["source"]
        for each in record.get("parts") or ()
        if each.get("status") == "unchecked" and each.get("public", True)
    ]
    kinds = [each["kind"] for each in record.get("caveats") or ()]
    return [
        f"{counted(len(names), noun)} {state} ({listed([*dict.fromkeys(names)])})"
        for names, noun, state in (
            (unchecked, "public part", "unchecked"),
            (record.get("unported"), "public function", "not ported"),
            (kinds, "caveat", "left"),
        )
        if names
    ]


def why_it_fails(record: Mapping[str, Any], strict: bool) -> str:
    """The shortfalls as a sentence. Empty if there are none."""
    reasons = "; ".join(shortfalls(record, strict))
    return reasons and f"Fails --strict: {reasons}."
