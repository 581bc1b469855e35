"""Lists the source's statements that have changed since a commit, each with its partner in the target."""

from __future__ import annotations

import os
import subprocess
from collections.abc import Iterator, Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

from ruler import pipeline
from ruler.alignment.lines import lines_of
from ruler.alignment.model import Alignment
from ruler.alignment.parts import name_of
from ruler.cases import Case, Side
from ruler.errors import InputError, Place
from ruler.inputs.documents import Document
from ruler.inputs.projects import Project
from ruler.languages import language_of_file
from ruler.porting.pieces import keys_of
from ruler.results import SourceChange
from ruler.running.tools import Tool, require_tool
from ruler.settings import Settings
from ruler.syntax.parsing import read_program
from ruler.syntax.program import Routine, Span, Statement

_GIT = Tool("git", "reads the source as it was at a commit", "apt-get install git")
_MOST_PAIRS = 2_500
"""A larger run of changed statements is paired in its order."""


class _Item(NamedTuple):
    """A statement or a signature of one version of the source."""

    words: tuple[object, ...]
    """The same for two that differ only in layout and comments."""
    text: str
    part: str
    lines: list[int]
    target: list[int]
    is_derived: bool


def source_at(source: Side, given: str, revision: str, encoding: str | None) -> Side | None:
    """`given` is its file or folder. None if it had no code then."""
    folder = given if Path(given).is_dir() else str(Path(given).parent)
    if _git(folder, "rev-parse", "--git-dir") is None:
        raise InputError("--since needs the source to be in a git repository", Place(source.path))
    if not (
        found := _git(
            folder, "rev-parse", "--verify", "--quiet", "--end-of-options", f"{revision}^{{commit}}"
        )
    ):
        raise InputError(f"its repository has no commit {revision!r}", Place(source.path))
    commit, paths = found.decode().strip(), [each.path for each in source.files]
    if folder == given:
        gone = _git(
            folder,
            "diff",
            "-z",
            "--name-only",
            "--relative",
            "--no-renames",
            "--diff-filter=D",
            commit,
            "--",
            ".",
        )
        names = (Path(os.fsdecode(each)) for each in (gone or b"").split(b"\0") if each)
        own = (
            x
            for x in names
            if language_of_file(x) is source.language and not source.language.imports.is_test(x)
        )
        paths += (str(folder / each) for each in own)
    contents = (
        (x, _git(folder, "cat-file", "blob", f"{commit}:./{os.path.relpath(x, folder)}")) for x in paths
    )
    documents = [
        Document.of_bytes(data, x, source.language, encoding) for x, data in contents if data and data.strip()
    ]
    if not documents:
        return None
    path = source.path if documents[1:] else documents[0].path
    return replace(source, code=Project(tuple(documents)).code(source.language), path=path, entry=None)


def _git(folder: str, *arguments: str) -> bytes | None:
    done = subprocess.run([require_tool(_GIT), "-C", folder, *arguments], capture_output=True, check=False)
    return None if done.returncode else done.stdout


def changes_since(old: Side | None, case: Case, now: Alignment, settings: Settings) -> list[SourceChange]:
    """The target may still follow the `old` source, so it is aligned with both."""
    before: dict[str, list[_Item]] = {}
    if old and read_program(old.language, old.code, old.path).statements:
        earlier = replace(case, source=old, target=replace(case.target, entry=None))
        before = _items(pipeline.align_case(earlier, settings)[0])
    after, found = _items(now), []
    taken = {line for own in before.values() for each in own for line in each.target}
    derived = {line for own in after.values() for each in own if each.is_derived for line in each.target}
    for key in {**after, **before}:
        for was, item in _changed(before.get(key, []), after.get(key, [])):
            own = item or was
            assert own
            if item and item.is_derived:
                lines = item.target
            elif was:
                lines = [each for each in was.target if each not in derived] or (item.target if item else [])
            else:
                lines = [each for each in own.target if each not in taken]
            side = case.source if item or not old else old
            found.append(
                SourceChange(
                    "changed" if was and item else "added" if item else "removed",
                    own.part,
                    was.text if was else "",
                    item.text if item else "",
                    side.own(own.lines[0])[0],
                    [side.own(each)[1] for each in own.lines if item],
                    case.target.own(lines[0])[0] if lines else None,
                    [case.target.own(each)[1] for each in lines],
                    item.is_derived if item else not lines,
                )
            )
    return found


def _changed(old: Sequence[_Item], new: Sequence[_Item]) -> Iterator[tuple[_Item | None, _Item | None]]:
    matcher = SequenceMatcher(None, [x.words for x in old], [x.words for x in new], autojunk=False)
    for tag, start, end, new_start, new_end in matcher.get_opcodes():
        if tag != "equal":
            yield from _paired(old[start:end], new[new_start:new_end])


def _paired(old: Sequence[_Item], new: Sequence[_Item]) -> Iterator[tuple[_Item | None, _Item | None]]:
    """The two that are most alike are one statement, and so on either side of them."""
    if not (old and new) or len(old) * len(new) > _MOST_PAIRS:
        yield from zip_longest(old, new)
        return
    places = ((one, other) for one in range(len(old)) for other in range(len(new)))
    one, other = max(places, key=lambda x: SequenceMatcher(None, old[x[0]].words, new[x[1]].words).ratio())
    yield from _paired(old[:one], new[:other])
    yield old[one], new[other]
    yield from _paired(old[one + 1 :], new[other + 1 :])


def _items(alignment: Alignment) -> dict[str, list[_Item]]:
    """By the key of their routine."""
    return {
        key: [
            *_signature(alignment, routine),
            *(_item(alignment, x) for x in routine.statements if x.role != "else"),
        ]
        for routine, key in keys_of(alignment.pair.source).items()
    }


def _signature(alignment: Alignment, routine: Routine) -> Iterator[_Item]:
    source, target, partner = alignment.pair.source, alignment.pair.target, alignment.partners.get(routine)
    if routine.outer and routine.body_span:
        head = Span(routine.span.start, routine.body_span.start)
        words, lines = (
            [x.text for x in source.tokens_in(head)],
            [target.line(x.span.start) for x in [partner] if x],
        )
        text = " ".join(source.uncommented(head).split())
        yield _Item((*words,), text, name_of(routine), [source.line(head.start)], lines, False)


def _item(alignment: Alignment, statement: Statement) -> _Item:
    source, link = alignment.pair.source, alignment.any_link_of.get(statement)
    return _Item(
        (len([*statement.ancestors()]), *(each.text for each in source.tokens_in(statement.head))),
        " ".join(source.uncommented(statement.head).split()),
        name_of(statement.routine),
        lines_of(source, [statement]),
        lines_of(alignment.pair.target, link.targets) if link else [],
        bool(link and link.reason == "rule"),
    )
