"""What all recorders write: for each process a file `events-NUMBER.jsonl`, with a line for each call.

    {"call": "Cache.put", "on": OBJECT, "args": [...], "after": OBJECT, "result": OBJECT, "raised": true}

`call` is the member's label. `on` and `args` are from before the call, and `after` is the receiver or the new
object after it. Only `call` and `args` are always there. Values are in the form of `ruler.values.wire`,
from the same serialiser that the language's harness uses. One that is cut off is too large to record.

A recorder finds its folder in RULER_RECORD. Of each member it writes the first RULER_RECORD_TESTS calls, and
then ever fewer. It follows the objects of those for their next RULER_RECORD_CALLS calls. One snapshot holds
at most RULER_RECORD_VALUES values. If it cannot work, it says why in the file `problem`.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from ruler.values.model import Value
from ruler.values.wire import decode

_VALUES_IN_SNAPSHOT = 2_000


@dataclass(frozen=True, slots=True)
class Quotas:
    tests: int = 50
    """For one entry."""
    calls: int = 50
    """In one test."""


@dataclass(frozen=True, slots=True)
class RecordedCall:
    call: str
    args: Value
    """A list, unless it was lost as a whole."""
    on: Value = None
    after: Value = None
    result: Value = None
    raised: bool = False


def recorder_variables(folder: Path, limits: Quotas) -> dict[str, str]:
    return {
        "RULER_RECORD": str(folder),
        "RULER_RECORD_TESTS": str(limits.tests),
        "RULER_RECORD_CALLS": str(limits.calls),
        "RULER_RECORD_VALUES": str(_VALUES_IN_SNAPSHOT),
    }


def events_by_process(folder: Path) -> Iterator[Iterator[RecordedCall]]:
    paths = sorted(folder.glob("events-*.jsonl"), key=lambda path: (len(path.name), path.name))
    return map(_events, paths)


def problem(folder: Path) -> str:
    path = folder / "problem"
    return path.read_text(encoding="utf-8", errors="replace").strip() if path.exists() else ""


def _events(path: Path) -> Iterator[RecordedCall]:
    with path.open(encoding="utf-8", errors="surrogateescape", newline="\n") as lines:
        for line in lines:
            with suppress(ValueError):  # A process that is killed may leave half a line.
                yield RecordedCall(**decode(line))
