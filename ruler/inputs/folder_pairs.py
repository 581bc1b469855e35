"""Pairs the programs of two folders by their paths without endings."""

from __future__ import annotations

import json
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeAlias

from ruler.errors import InputError, Place
from ruler.grouping import grouped
from ruler.inputs.projects import visible_files
from ruler.inputs.records import CaseRecord
from ruler.languages import Language, language_of_file

Stems: TypeAlias = dict[str, list[str]]
"""The paths of the files with each stem."""

_REPLY_ENDINGS = (".md", ".markdown")
_TESTS_ENDINGS = (".json", ".jsonl")


@dataclass(frozen=True, slots=True)
class FolderPairs:
    sources: Stems
    targets: Stems
    tests: Stems

    @classmethod
    def find(
        cls,
        sources: Path,
        targets: Path,
        tests: Path | None = None,
        source_language: Language | None = None,
        target_language: Language | None = None,
    ) -> FolderPairs:
        """Lists the folders' files. With a language, only the files of that language count on its side."""
        found = cls(
            _stems(sources, lambda name: _is_program(name, source_language)),
            _stems(targets, lambda name: _is_program(name, target_language)),
            _stems(tests, lambda name: name.lower().endswith(_TESTS_ENDINGS)) if tests else {},
        )
        if not found.stems():
            cause = f"no program in {sources} has a partner of the same name in {targets}"
            raise InputError(cause, hint="sum.py pairs with sum.cpp, and a/sum.py with a/sum.cpp")
        return found

    def stems(self) -> list[str]:
        return sorted(self.sources.keys() & self.targets.keys())

    def unpaired(self) -> list[str]:
        """The files that have no partner."""
        sides = ((self.sources, self.targets), (self.targets, self.sources), (self.tests, self.sources))
        return [path for own, other in sides for stem in sorted(own.keys() - other) for path in own[stem]]

    def records(self, encoding: str | None = None) -> Iterator[CaseRecord]:
        for stem in self.stems():
            parts = {
                "source": self.sources[stem],
                "target": self.targets[stem],
                "tests": self.tests.get(stem),
            }
            case = {"id": stem} | {part: {"path": paths[0]} for part, paths in parts.items() if paths}
            record = CaseRecord(json.dumps(case), self.sources[stem][0], encoding=encoding)
            if rivals := next((paths for paths in parts.values() if paths and len(paths) > 1), None):
                hint = "choose by language, with --source-language or --target-language"
                fault = InputError(f"it has the same stem as {', '.join(rivals[1:])}", Place(rivals[0]), hint)
                yield replace(record, fault=fault)
            else:
                yield record.with_files(Path())


def _is_program(name: str, wanted: Language | None) -> bool:
    language = language_of_file(name)
    return wanted in (None, language) if language else name.lower().endswith(_REPLY_ENDINGS)


def _stems(folder: Path, wanted: Callable[[str], bool]) -> Stems:
    return grouped(
        (unicodedata.normalize("NFC", path.relative_to(folder).with_suffix("").as_posix()), str(path))
        for path in visible_files(folder)
        if wanted(path.name)
    )
