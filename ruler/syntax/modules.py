"""Tells apart the functions and classes that several files of one program define under one name."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from pathlib import PurePath

from ruler.syntax.files import file_at, files_of
from ruler.syntax.literals import loose_spelling
from ruler.syntax.parsed import ParsedCode, Routine

_FOLDER_FILES = ("__init__", "index")
"""These stand for their folder."""


def qualify(program: ParsedCode) -> None:
    """Gives a `module` to each such function, and to every method of such a class."""
    paths = [each.path for each in files_of(program.code)]
    outermost = [each for each in program.routines[1:] if paths[1:] and (each.owner or not each.nested)]
    path_of = {each: file_at(program.code, each.span.start).path for each in outermost}
    homes: defaultdict[tuple[str, str], set[str]] = defaultdict(set)
    for each in outermost:
        homes[each.owner, each.name].add(path_of[each])
    rivals: defaultdict[str, set[str]] = defaultdict(set)
    for (owner, name), own in homes.items():
        rivals[owner or name] |= own if len(own) > 1 else set()
    for each in outermost:
        if path_of[each] in (own := rivals[each.owner or each.name]):
            each.module = _module_name(path_of[each], own, each.owner)


def _module_name(path: str, rivals: set[str], owner: str) -> str:
    """The shortest end of its path that no rival shares. A file named after its class adds nothing."""
    own, *others = (_parts(each, owner) for each in (path, *(rivals - {path})))
    ends = (own[-n:] for n in range(1, len(own) + 1) if all(own[-n:] != each[-n:] for each in others))
    return ".".join(next(ends, (PurePath(path).name,)))


def _parts(path: str, owner: str = "") -> tuple[str, ...]:
    *folders, name = PurePath(path).parts or ("",)
    stem = PurePath(name).stem
    return (*folders, *[stem] * (stem not in (*_FOLDER_FILES, owner) or not folders))


def homes_of(source: ParsedCode, target: ParsedCode) -> dict[Routine, str]:
    """For each routine whose name either program has in several files: a word for its file and its twin."""
    programs = source, target
    names = {loose_spelling(x.owner or x.name) for program in programs for x in program.routines if x.module}
    if not names:
        return {}
    ours, theirs = ([each.path for each in files_of(x.code, x.path)] for x in programs)
    twins = _twin_files(ours, theirs)
    found = {}
    for program, home_of in zip(programs, ({each: each for each in twins.values()}, twins), strict=True):
        for each in program.routines[1:]:
            path, owner = program.file_at(each.span.start).path, loose_spelling(each.owner)
            is_free = owner in ("", loose_spelling(PurePath(path).stem))  # Java's need a class.
            if path in home_of and (owner in names or (is_free and loose_spelling(each.name) in names)):
                found[each] = f"{home_of[path]}:{owner * (owner in names)}"
    return found


def _twin_files(ours: Sequence[str], theirs: Sequence[str]) -> dict[str, str]:
    """For a target's file, the source's, if each shares more of its path with the other than with any."""
    words = {each: {*map(loose_spelling, _parts(each))} for each in (*ours, *theirs)}

    def nearest(path: str, others: Sequence[str]) -> str | None:
        def likeness(other: str) -> tuple[int, int]:
            return len(words[path] & words[other]), -len(words[other])

        best, *rest = sorted(others, key=likeness, reverse=True)
        return best if likeness(best)[0] and (not rest or likeness(rest[0]) < likeness(best)) else None

    return {each: twin for each in theirs if (twin := nearest(each, ours)) and nearest(twin, theirs) == each}
