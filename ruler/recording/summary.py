"""What a recording came to, in words."""

from __future__ import annotations

import textwrap

from ruler.messages import counted
from ruler.recording.run import Recording

_WIDTH = 100


def summary(recording: Recording, path: str) -> str:
    total = sum(map(len, recording.tests.values()))
    lines = [f"wrote {counted(total, 'test')} to {path}"]
    for entry, tests in recording.tests.items():
        calls = sum(len(each.get("calls", ())) for each in tests)
        lines.append(f"  {len(tests):>6,}  {entry}" + (f", with {counted(calls, 'call')}" if calls else ""))
    dropped = [(count, "call", reason) for reason, count in recording.dropped.items()]
    dropped += [
        (recording.repeats, "call", "that came before in the same way"),
        (recording.surplus, "test", "past the limit on tests for an entry"),
    ]
    if rows := [f"  {n:>6,}  {noun}{'s' * (n != 1)} {reason}" for n, noun, reason in dropped if n]:
        lines += ["dropped", *rows]
    if recording.never_called:
        names = ", ".join(recording.never_called)
        lines += textwrap.wrap(f"never called from outside: {names}", _WIDTH, subsequent_indent="  ")
    if recording.failure:
        lines.append(f"{recording.failure}; these are the calls that it made")
    return "\n".join(lines)
