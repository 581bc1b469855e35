"""Applies the patches that leave a port better, and no worse anywhere."""

from __future__ import annotations

from dataclasses import replace

from ruler.porting.checking import Checker
from ruler.porting.judging import Judging
from ruler.porting.record import Cause
from ruler.repairing.edits import patched
from ruler.results import Difference

_STEPS = 3
"""One fault may hide another, so the patches for what a patch brings to light go with it."""


def fixed(checker: Checker) -> tuple[Judging, list[Difference]]:
    """The best version of the port, and the differences that it has lost. It writes no file."""
    best, mended, tried = checker.judge(checker.pair.case, share=1), list[Difference](), set[str]()
    while cause := next((x for x in best.failing if x.edits and x.difference.id not in tried), None):
        tried.add(cause.difference.id)
        if found := _followed_up(checker, best, cause):
            best, mended = found[0], [*mended, *found[1]]
    return best, mended


def _followed_up(checker: Checker, before: Judging, cause: Cause) -> tuple[Judging, list[Difference]] | None:
    """Each version is checked as a saved one would be, on inputs that are generated for it."""
    known, version, mended = (
        {each.difference.id for each in before.failing} - {cause.difference.id},
        before,
        [],
    )
    for _ in range(_STEPS):
        case = version.job.case
        mended.append(version.difference_of(cause))
        target = replace(case.target, code=patched(case.target.code, cause.edits))
        version = checker.judge(replace(case, target=target), share=1)
        if not (new := [each for each in version.failing if each.difference.id not in known]):
            return (version, mended) if _is_no_worse(before, version) else None
        if cause.difference.divergence.kind == "compile" and version.record.compiles:
            return version, mended  # What now shows was there before.
        if not (cause := new[0]).edits:
            break
    return None


def _is_no_worse(before: Judging, after: Judging) -> bool:
    """What was accepted on purpose is still there, and what passed still does."""
    deliberate = {id for id, each in before.applied.items() if each.kind == "difference"}
    passed = (key for key, each in before.parts.items() if each.status in ("agrees", "accepted"))
    return deliberate <= after.applied.keys() and all(
        key in after.parts and after.parts[key].status in ("agrees", "accepted") for key in passed
    )
