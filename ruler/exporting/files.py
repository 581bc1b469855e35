"""Makes one file of tests for each file of the target that has differences."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import count, takewhile
from pathlib import Path
from textwrap import wrap

from ruler import pipeline
from ruler.calling.entries import select, select_parts
from ruler.calling.surface import TARGET, Surface
from ruler.cases import Case
from ruler.checking.oracle import Oracle
from ruler.errors import InputError, Place
from ruler.exporting.arguments import words_of
from ruler.exporting.checks import TestWriter
from ruler.exporting.replaying import Replay, Replayer
from ruler.grouping import first_of_each, grouped
from ruler.inputs.decoding import FilePath
from ruler.inputs.writing import unwritable, write_atomically
from ruler.results import Difference, Result
from ruler.running.contract import Test
from ruler.settings import Settings
from ruler.syntax.exporting import Exporter, UnwritableError

_WIDTH = 100
_READS_THE_CLOCK = "it may read the clock, which stood at 2024-03-15T12:00:00Z for the source"


@dataclass(frozen=True, slots=True)
class TestFile:
    __test__ = False

    path: str
    text: str
    ids: list[str]
    """Of the differences that it tests."""
    command: str
    """What runs it, from its folder."""


@dataclass(frozen=True, slots=True)
class Exported:
    """What became of each difference. The maps are by its id."""

    files: list[TestFile] = field(default_factory=list)
    earlier: dict[str, str] = field(default_factory=dict)
    """The file that already has its test."""
    unwritten: dict[str, str] = field(default_factory=dict)
    """Why it has no test."""
    cautions: dict[str, str] = field(default_factory=dict)
    """Why its test may need an edit before it passes."""

    def save(self) -> None:
        for each in self.files:
            try:
                Path(each.path).parent.mkdir(parents=True, exist_ok=True)
            except OSError as error:
                raise unwritable(each.path, error) from None
            write_atomically(each.path, each.text)


@dataclass(frozen=True, slots=True)
class _Found:
    difference: Difference
    part: str
    replay: Replay


def export(
    case: Case,
    settings: Settings,
    result: Result,
    folder: FilePath | None,
    overwrite: bool,
) -> Exported:
    """Nothing is saved."""
    language, exported = case.target.language, Exported()
    if not (kind := language.exporter):
        raise InputError(f"tests cannot be exported to {language.title}", Place(case.target.path))
    if not Path(case.target.files[0].path).is_file():
        raise InputError("a test can only call a target that is saved in a file", Place(case.target.path))
    if not result.differences:
        return exported
    parts = {x.id: part.target for part in result.parts or () for x in part.differences or ()}
    differences = [
        (parts.get(each.id, ""), each) for each in first_of_each(result.differences, lambda x: x.id)
    ]
    alignment, _ = pipeline.align_case(case, settings)
    selection = select_parts(case, alignment, ()) if result.progress else select(case, alignment)
    with Oracle(selection, settings) as oracle, Replayer(oracle) as replayer:
        found = [*_replayed(replayer, differences, exported)]
    surface = oracle.surface
    for subject, own in grouped((_subject(surface, each.replay), each) for each in found).items():
        place = partial(_place, kind, Path(subject), _folder(kind, case, Path(subject), folder))
        taken = [] if overwrite else [*takewhile(os.path.lexists, map(place, count(1)))]
        for path in filter(Path.is_file, taken):
            text = path.read_text(errors="replace")
            exported.earlier.update({x.difference.id: str(path) for x in own if x.difference.id in text})
        exporter = kind(surface.programs[TARGET], surface.interfaces[TARGET], subject, place(len(taken) + 1))
        new = [each for each in own if each.difference.id not in exported.earlier]
        _add_file(exported, surface, settings, exporter, new)
    return exported


def _replayed(
    replayer: Replayer, differences: Iterable[tuple[str, Difference]], exported: Exported
) -> Iterator[_Found]:
    for part, each in differences:
        try:
            if each.divergence.kind == "compile" or not each.divergence.test:
                raise UnwritableError(f"no input shows it: {each.divergence.message}")
            again = replayer.replay(Test.of_json(each.divergence.test))
            yield _Found(each, part or again.script.made[-1].operation.overloads[TARGET][0].entry, again)
        except UnwritableError as error:
            exported.unwritten[each.id] = str(error)


def _subject(surface: Surface, again: Replay) -> str:
    """The file of the last call, or the one that a whole program starts in."""
    program, steps = surface.programs[TARGET], again.script.steps
    return str(steps[-1]["file"]) if steps else program.file_at(len(program.code)).path


def _folder(kind: type[Exporter], case: Case, subject: Path, chosen: FilePath | None) -> Path:
    """Below a chosen folder, files lie as the target's do."""
    if not chosen:
        return kind.usual_folder(subject)
    root = os.path.commonpath([Path(each.path).resolve().parent for each in case.target.files])
    return Path(chosen) / subject.resolve().parent.relative_to(root)


def _place(kind: type[Exporter], subject: Path, folder: Path, number: int) -> Path:
    stem = re.sub(r"\W+", "_", subject.stem).strip("_") or "program"
    return folder / kind.file_name(stem, str(number) * (number > 1))


def _add_file(
    exported: Exported, surface: Surface, settings: Settings, exporter: Exporter, found: Sequence[_Found]
) -> None:
    language, tests, remarks = surface.programs[TARGET].language, {}, []
    for each in found:
        name, divergence = each.difference.id, each.difference.divergence
        try:
            body = TestWriter(surface, exporter, each.replay).body((divergence.test or {}).get("stdin", ""))
        except UnwritableError as error:
            exported.unwritten[name] = str(error)
            remarks.append(f"A difference in {each.part or 'the program'} has no test here: {error}.")
            continue
        comments = [f"When this was written, {divergence.message}."]
        if _reads_the_clock(surface, exporter, each.replay):
            exported.cautions[name] = _READS_THE_CLOCK
            comments.append(f"Note that {_READS_THE_CLOCK}.")
        exporter.needs_checks |= each.replay.is_checked or divergence.kind == "bounds"
        words = [*(words_of(each.part) or ["program"]), name]
        tests[name] = exporter.test(words, _comment(language.comment, comments), body)
    if not tests:
        return
    tolerance = min(each.replay.tolerance for each in found)
    exporter.define("ACCIDENTS", f"{language.writer.ACCIDENTS}|{language.writer.OVERRUNS}")
    for name, value in zip(("RELATIVE", "PRINTED_RELATIVE", "ABSOLUTE"), tolerance, strict=True):
        exporter.define(name, float(value))
    source = exporter.path_to(surface.programs[0].path)
    comments = [f"Inputs on which {Path(exporter.subject).name} once differed from {source}, its source."]
    comments[0] += " Each test expects what the source does."
    around = [*(name for name, _ in settings.variables), *map(exporter.path_to, settings.data)]
    if needs := [*around, *map(exporter.path_to, settings.libraries)]:
        comments.append(f"The source ran with these variables, files and libraries: {', '.join(needs)}.")
    heading = _comment(language.comment, [*comments, *remarks])
    heading += f"{language.comment} Run with: {_as_comment(exporter.command())}\n"
    text = exporter.file(heading, [*tests.values()])
    exported.files.append(TestFile(str(exporter.place), text, [*tests], exporter.command()))


def _reads_the_clock(surface: Surface, exporter: Exporter, again: Replay) -> bool:
    program, called = surface.programs[TARGET], [each.operation for each in again.script.made]
    reach = surface.reach(TARGET, (routine for each in called for routine in each.routines[TARGET]))
    return any(re.search(exporter.CLOCK, program.text(each.head)) for each in reach.statements)


def _comment(sign: str, paragraphs: Iterable[str]) -> str:
    return "".join(f"{sign} {line}\n" for each in paragraphs for line in wrap(_as_comment(each), _WIDTH))


def _as_comment(text: str) -> str:
    """In ASCII, and without what a compiler obeys there: an escape, a continuation, an encoding."""
    plain = re.sub(r"[^ -~]", lambda found: f"<U+{ord(found[0]):04X}>", " ".join(text.split()))
    return (
        re.sub(r"\\(?=u|\s|$)", "<U+005C>", plain)
        .replace("coding:", "coding :")
        .replace("coding=", "coding =")
    )
