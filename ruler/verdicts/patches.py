"""Puts a mending's edits into the fields of a result."""

from __future__ import annotations

from collections.abc import Iterator

from ruler.calling.surface import Operation
from ruler.locating.wording import caveat_message
from ruler.repairing.edits import Edit, Edits, patched
from ruler.repairing.rounds import Mending
from ruler.repairing.strategy import GUESS
from ruler.results import Caveat, Change, Patch
from ruler.running.contract import UNMADE
from ruler.syntax.program import Program, Span
from ruler.syntax.splices import Splice, apply, origin


def patch_of(mending: Mending, given: Program) -> Patch:
    checks, unseen = (
        mending.last.compared(each) for each in (mending.last.locator.suite.checks, mending.unseen)
    )
    nearby = [
        each in own.repair.passed for own in mending.kept + mending.attempted for each in own.repair.further
    ]
    return Patch(
        changes_of(given, mending.edits),
        bool(mending.faults),
        patched(given.code, mending.edits),
        len(mending.passed.intersection(checks)),
        len(checks),
        len(mending.passed.intersection(unseen)) + sum(nearby),
        len(unseen) + len(nearby),
        any(GUESS in edit.why for edit in mending.edits),
    )


def caveats_after(mending: Mending, given: Program) -> Iterator[tuple[Operation, Caveat]]:
    """For each repair, the smallest input beyond the tests on which it still differs."""
    locator = mending.last.locator
    for own in (*(each for each in mending.kept if not each.repair.is_partial), *mending.attempted):
        failed, version = own.repair.failed, own.found_in.target
        real = (x for x, got in failed.items() if got.failure not in ("skipped", "timeout", *UNMADE))
        beyond = [each for each in real if each not in locator.suite.checks and each not in mending.unseen]
        for check in sorted(beyond, key=lambda each: each.size)[:1]:
            wrong = locator.wrong_call(check, failed[check])
            message = caveat_message("range", wrong)
            changes = changes_of(version, own.repair.edits)
            line = line_as_given(
                given, version, own.earlier, next((x for x in changes if x.rules), changes[0]).lines[0]
            )
            yield wrong.operation, Caveat("range", f"after the patch, {message}", check.test.to_json(), line)


def line_as_given(given: Program, version: Program, edits: Edits, line: int) -> int:
    """Of a line in the `version` that the edits make of the target."""
    splices = [splice for edit in edits for splice in edit.splices]
    return given.line(origin(splices, version.offset(line, 1))) if splices else line


def changes_of(target: Program, edits: Edits) -> list[Change]:
    return [_change_of(target, edit) for edit in sorted(edits, key=lambda edit: min(edit.splices))]


def _change_of(target: Program, edit: Edit) -> Change:
    """Shows the whole lines that the edit touches."""
    code = target.code
    first, last = min(edit.splices).start, max(splice.end for splice in edit.splices)
    start = code.rfind("\n", 0, first) + 1
    end = len(code) if (found := code.find("\n", max(first, last - 1))) < 0 else max(found, last)
    after = apply(
        code[start:end],
        [Splice(splice.start - start, splice.end - start, splice.text) for splice in edit.splices],
    )
    lines = sorted({line for splice in edit.splices for line in target.lines(Span(splice.start, splice.end))})
    return Change(
        lines, code[start:end].rstrip("\n"), after.rstrip("\n"), edit.why, list(edit.rules), edit.strategy
    )
