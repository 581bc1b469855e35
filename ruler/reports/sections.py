"""Cuts two programs into sections: each function with its partner, and then all other code."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from ruler.alignment.parts import name_of, start_of
from ruler.cases import Case, Side
from ruler.reports.places import short_name
from ruler.results import Link, Part, Result
from ruler.syntax.parsing import read_program
from ruler.syntax.program import Routine
from ruler.syntax.splices import blanked

_LICENCE = re.compile(r"licen[cs]e|copyright", re.IGNORECASE)


@dataclass(frozen=True, slots=True, eq=False)
class LineGroup:
    """Lines of both programs that are shown side by side."""

    kind: Literal["whole", "part", "unpaired", "outside", "licence"]
    source: list[int]
    target: list[int]
    names: tuple[str, str] = ("", "")
    part: Part | None = None

    def holds(self, link: Link) -> bool:
        return link.source[0] in self.source and link.target[0] in self.target


def is_by_part(case: Case, result: Result) -> bool:
    return bool((result.parts or [])[1:] or case.source.files[1:] or case.target.files[1:])


def sections(case: Case, result: Result) -> list[LineGroup]:
    """The sections to show. Every line with code is in one at least; two single functions make one."""
    if not is_by_part(case, result):
        return [LineGroup("whole", _all_lines(case.source), _all_lines(case.target))]
    parts = result.parts or []
    source = _Cutter(case.source, {(each.source, each.source_line) for each in parts})
    target = _Cutter(case.target, {(each.target, each.target_line) for each in parts})
    found = [
        LineGroup(
            "part",
            source.function(each.source, each.source_line),
            target.function(each.target, each.target_line),
            (each.source, each.target),
            each,
        )
        for each in parts
    ]
    alone = [LineGroup("unpaired", lines, [], (name, "")) for name, lines in source.unpaired()]
    alone += (LineGroup("unpaired", [], lines, ("", name)) for name, lines in target.unpaired())
    found += _unhosted(alone, found, result.links or [])
    licences = source.licences(), target.licences()
    found += _outside(case, result.links or [], source.rest(), target.rest())
    return [*found, LineGroup("licence", *licences)] if any(licences) else found


def _unhosted(
    alone: Sequence[LineGroup], parts: Sequence[LineGroup], links: Sequence[Link]
) -> list[LineGroup]:
    """Moves each unpaired helper that has links to a part into that part's section, and gives the rest."""
    ours = {line: each for each in (*parts, *alone) for line in each.source}
    theirs = {line: each for each in (*parts, *alone) for line in each.target}
    hosted = set()
    for ends in dict.fromkeys((ours.get(each.source[0]), theirs.get(each.target[0])) for each in links):
        for host, helper in (ends, ends[::-1]):
            if host and helper and (host.kind, helper.kind) == ("part", "unpaired"):
                host.source[:] = sorted({*host.source, *helper.source})
                host.target[:] = sorted({*host.target, *helper.target})
                hosted.add(helper)
    return [each for each in alone if each not in hosted]


def _all_lines(side: Side) -> list[int]:
    return list(range(1, side.code.removesuffix("\n").count("\n") + 2))


def _outside(case: Case, links: Sequence[Link], ours: list[int], theirs: list[int]) -> Iterator[LineGroup]:
    """The code outside functions: a section for each source file, with the target's files linked to it."""
    votes = Counter(
        (case.target.own(each.target[0])[0], case.source.own(each.source[0])[0]) for each in links
    )
    homes = {path: home for (path, home), _ in reversed(votes.most_common())}
    linked = {line: case.source.own(each.source[0])[0] for each in links for line in each.target}
    groups: defaultdict[str, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
    for line in ours:
        groups[case.source.own(line)[0]][0].append(line)
    for line in theirs:
        path = case.target.own(line)[0]
        groups[linked.get(line) or homes.get(path, path)][1].append(line)
    for source, target in groups.values():
        yield LineGroup("outside", source, target, (_files(case.source, source), _files(case.target, target)))


def _files(side: Side, lines: Sequence[int]) -> str:
    return ", ".join(short_name(side, path) for path in dict.fromkeys(side.own(each)[0] for each in lines))


class _Cutter:
    """Hands out the lines of one side, and remembers which are left."""

    def __init__(self, side: Side, paired: set[tuple[str, int]]) -> None:
        self._side = side
        self._program = program = read_program(side.language, side.code, side.path)
        keys = {each: (name_of(each), program.line(start_of(each))) for each in program.routines}
        self._paired = {key: routine for routine, key in keys.items() if key in paired}
        self._alone = [each for each in program.routines[1:] if keys[each] not in paired and not each.nested]
        self._inner: defaultdict[Routine, set[int]] = defaultdict(set)
        for routine in [*self._paired.values(), *self._alone]:
            for outer in list(routine.scopes())[1:]:
                self._inner[outer].update(program.lines(routine.span))
        texts, bare = side.code.split("\n"), blanked(side.code, program.comments).split("\n")
        self._left = {number for number, text in enumerate(texts, 1) if text.strip()}
        self._left -= {each.lines_before for each in side.files}
        self._comments = {number for number in self._left if not bare[number - 1].strip()}

    def function(self, name: str, line: int) -> list[int]:
        routine = self._paired.get((name, line))
        return self._take(self._lines_of(routine) if routine else [line])

    def unpaired(self) -> list[tuple[str, list[int]]]:
        return [(each.full_name, self._take(self._lines_of(each))) for each in self._alone]

    def licences(self) -> list[int]:
        """The lines of the comments that open a file, where those name a licence or a copyright."""
        comment = re.escape(self._side.language.comment)
        opening = re.compile(rf'(?:\s*+(?:{comment}[^\n]*|/\*.*?\*/|""".*?""")[ \t]*\n)+', re.DOTALL)
        code, lines = self._side.code, set[int]()
        for file in self._side.files:
            if (found := opening.match(code, file.start, file.end)) and _LICENCE.search(found[0]):
                lines.update(range(file.lines_before + 1, self._program.line(found.end())))
        stated = {line for each in self._program.statements for line in self._program.lines(each.head)}
        return self._take(lines & self._left - stated)

    def rest(self) -> list[int]:
        return self._take(self._left)

    def _take(self, lines: Iterable[int]) -> list[int]:
        taken = sorted(lines)
        self._left.difference_update(taken)
        return taken

    def _lines_of(self, routine: Routine) -> set[int]:
        """A function's lines, with the comment above it and without inner functions that are shown apart."""
        spans = [routine.span] if routine.outer else [each.span for each in routine.body]
        lines = {line for span in spans for line in self._program.lines(span)} - self._inner[routine]
        lines.update(line for each in routine.statements for line in self._program.lines(each.head))
        above = min(lines, default=0) - 1
        while above in self._comments and above in self._left:
            lines.add(above)
            above -= 1
        return lines
