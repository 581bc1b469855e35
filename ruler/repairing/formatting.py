"""Keeps a file that is in its language's standard layout so."""

from __future__ import annotations

from difflib import SequenceMatcher
from itertools import accumulate

from ruler.repairing.edits import Edit, Edits, as_needed_by, compose, patched
from ruler.running.runner import Runner
from ruler.syntax.files import files_of
from ruler.syntax.splices import Splice, shifted


def formatted(code: str, edits: Edits, runner: Runner) -> Edits:
    """The edits, with the changes that the formatter makes to them."""
    result, splices = patched(code, edits), list[Splice]()
    for old, new in zip(files_of(code), files_of(result), strict=True):
        before, after = code[old.start : old.end].rstrip(), result[new.start : new.end].rstrip()
        if before != after and (runner.formatted(before) or "").rstrip() == before:
            splices += shifted(_by_lines(after, (runner.formatted(after) or after).rstrip()), new.start)
    layout = as_needed_by(edits, [Edit((each,), "") for each in splices])
    return tuple(
        each if each.why else Edit(each.splices, "the file keeps its standard layout", (), each.strategy)
        for each in compose(code, edits, layout)
    )


def _by_lines(old: str, new: str) -> list[Splice]:
    olds, news = old.splitlines(keepends=True), new.splitlines(keepends=True)
    starts = [0, *accumulate(map(len, olds))]
    return [
        Splice(starts[first], starts[last], "".join(news[new_first:new_last]))
        for change, first, last, new_first, new_last in SequenceMatcher(None, olds, news, False).get_opcodes()
        if change != "equal"
    ]
