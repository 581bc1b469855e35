"""What a recording came to, in words."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator

from ruler.messages import counted
from ruler.recording.accounting import Account
from ruler.recording.run import Recording

_WIDTH = 100


def summary(recording: Recording, path: str) -> str:
    total = sum(map(len, recording.tests.values()))
    lines = [f"wrote {counted(total, 'test')} to {path}"]
    lines += (f"  {len(tests):>6,}  {entry}" for entry, tests in recording.tests.items())
    lines += _account_lines(recording.account)
    if recording.never_called:
        names = ", ".join(recording.never_called)
        lines += textwrap.wrap(f"never called from outside: {names}", _WIDTH, subsequent_indent="  ")
    if recording.failure:
        lines.append(f"{recording.failure}; these are the calls that it made")
    return "\n".join(lines)


def _account_lines(account: Account) -> Iterator[str]:
    kept, dropped = account.kept, account.calls - account.kept
    yield f"the command made {counted(account.calls, 'call')}: {kept:,} kept, {dropped:,} dropped"
    for reason, calls in account.dropped.items():
        missed = account.missed[reason]
        warning = f" ({missed:,} reached something that no test does)" if missed else ""
        yield f"  {calls:>6,}  call{'s' * (calls != 1)} {reason}{warning}"
    if account.late:
        yield f"of the kept calls, {account.late:,} could be copied only after running, and may have changed"
