"""What all recorders write: for each process a file `events-ID.jsonl`, with a line for each call.

    {"number": 7, "call": "Cache.put", "on": OBJECT, "args": [...], "kwargs": MAP, "after": OBJECT,
     "result": OBJECT, "raised": true, "outcome": "KeyError", "reached": [4, 9], "late": true,
     "files": [["a.txt", "its text"]]}

`RecordedCall` explains the keys. Values are in the form of `ruler.values.wire`, from the same serialiser that
the language's harness uses. One that is cut off is too large to record. A tuple is an `array`, and bytes are
an `array` of `byte`s. If a generator reaches something new after its call has ended, the call is given once
more, as `{"again": EVENT}`. The file `events-ID.count` holds the last `number` in 8 bytes, the lowest first,
so that it is right however the process ends.

A recorder finds its folder in RULER_RECORD, and its limits in the variables of `recorder_variables`. If it
cannot work, it says why in the file `problem`. It writes a call, after those held back before it, if that is

- due: one of the first TESTS of its member, and then one of ever fewer; or
- new: no written call had its outcome or reached one of its branches, or only calls that lost more. A call
  loses most if it is late or an argument is lost, and less if only a part of its object is.

Any other call is held back, since a later one may need it for its object's history. Only the last CALLS are
kept. Each member may spend PATIENCE characters on such calls, and earns ALLOWANCE with each call. While it
has none left, a call that is not due is copied only if it proves new, and so is late.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from ruler.values.model import Value
from ruler.values.wire import decode

_AGAIN = '{"again"'


@dataclass(frozen=True, slots=True)
class Quotas:
    tests: int = 50
    """For one entry."""
    calls: int = 50
    """In one test."""


@dataclass(frozen=True, slots=True)
class RecordedCall:
    number: int
    """Among its process's calls from outside, from 1."""
    call: str
    """The member's label."""
    args: Value
    """As before the call. A list, unless it was lost as a whole."""
    kwargs: Value = None
    on: Value = None
    """The receiver before the call."""
    after: Value = None
    """The receiver, or the new object, after it."""
    result: Value = None
    """If it is an object of the source's."""
    raised: bool = False
    outcome: str = ""
    """The kind of its result, or the class of its error."""
    reached: Sequence[int] = ()
    """The numbers of statements and branches."""
    late: bool = False
    """`args` and `on` were copied after the call, which may have changed them."""
    files: Sequence[Sequence[str | None]] = ()
    """Those that it opened by a name that `args` or `on` hold: the name, and the text before, or None."""


def recorder_variables(folder: Path, limits: Quotas) -> dict[str, str]:
    numbers = {
        "TESTS": limits.tests,
        "CALLS": limits.calls,
        "VALUES": 2_000,  # in one snapshot
        "PATIENCE": 2_000_000,
        "ALLOWANCE": 20,
    }
    return {"RULER_RECORD": str(folder)} | {f"RULER_RECORD_{name}": str(n) for name, n in numbers.items()}


@dataclass(frozen=True, slots=True)
class ProcessLog:
    counter: Path

    @property
    def calls(self) -> int:
        """Written or not."""
        return int.from_bytes(self.counter.read_bytes(), "little")

    def events(self) -> Iterator[RecordedCall]:
        """Each call once, with all that it came to reach."""
        later = {each.number: each for each in self._read(is_again=True)}
        for event in self._read(is_again=False):
            yield replace(event, reached=again.reached) if (again := later.pop(event.number, None)) else event
        yield from later.values()

    def _read(self, is_again: bool) -> Iterator[RecordedCall]:
        if not (path := self.counter.with_suffix(".jsonl")).exists():
            return
        with path.open(encoding="utf-8", errors="surrogateescape", newline="\n") as lines:
            for line in (each for each in lines if each.startswith(_AGAIN) == is_again):
                with suppress(ValueError):  # A process that is killed may leave half a line.
                    fields = decode(line)
                    yield RecordedCall(**fields.get("again", fields))


def process_logs(folder: Path) -> list[ProcessLog]:
    paths = sorted(folder.glob("events-*.count"), key=lambda path: (len(path.name), path.name))
    return [ProcessLog(each) for each in paths]


def problem(folder: Path) -> str:
    path = folder / "problem"
    return path.read_text(encoding="utf-8", errors="replace").strip() if path.exists() else ""
