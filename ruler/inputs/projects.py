"""Finds the files of one side: those in a folder, or a file with those that it imports."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from ruler import limits
from ruler.errors import InputError, LimitError, Place
from ruler.inputs.decoding import FilePath, read_bytes, too_large, unreadable
from ruler.inputs.documents import Document
from ruler.languages import Language, language_of_file
from ruler.results import LeftOut
from ruler.syntax.files import HEADING, joined

_FOREIGN_FOLDERS = frozenset({"node_modules", "__pycache__", "site-packages", "venv"})
_BUILT_FOLDERS = frozenset({"build", "dist", "target", "out"})
"""Build output. It is skipped only right under the given folder, since a package may have such a name."""
_LINKED = "it is a link to a folder, and is not followed"
_MINIFIED_LINE = 200
"""Characters in an average line."""
_MAJORITY = 0.8


@dataclass(frozen=True, slots=True)
class Project:
    """One side as it was saved. Each file comes after those that it imports, as far as can be."""

    documents: tuple[Document, ...]
    left_out: tuple[LeftOut, ...] = ()
    folder: str | None = None
    """The folder that was given, if the side is one."""

    def code(self, language: Language) -> str:
        if len(self.documents) == 1:
            return self.documents[0].code
        for each in self.documents:
            if found := HEADING.search(each.code):
                place = Place.at(each.path, each.code, found.start())
                raise InputError("RulER keeps this comment for itself", place, "reword it")
        return joined(language.comment, ((each.path, each.code) for each in self.documents))


def with_imported(first: Document, language: Language, encoding: str | None) -> Project:
    files = _Files(language, encoding, first.path)
    files.add(Path(first.path), first)
    return Project(tuple(files.ordered), tuple(files.left_out))


def read_folder(folder: str, language: Language, encoding: str | None) -> Project:
    """A folder's code, without tests and minified copies, unless another file imports them."""
    files, skipped = _Files(language, encoding, folder), {}
    for path in code_files(folder):
        if path.is_dir():
            skipped[path] = _LINKED
        elif language_of_file(path) is not language:
            continue
        elif _is_aside(path, folder, language):
            skipped[path] = "it is no part of the library"
        elif _is_minified(path):
            skipped[path] = "it is minified"
        else:
            files.add(path)
    left_out = [LeftOut(str(path), cause) for path, cause in skipped.items() if not files.has(path)]
    if not files.ordered:
        hint = "; ".join(f"{each.file}: {each.cause}" for each in [*files.left_out, *left_out][:3])
        raise InputError(f"there is no {language.title} code in this folder", Place(folder), hint)
    return Project(tuple(files.ordered), (*files.left_out, *left_out), folder)


def language_of_folder(folder: str, role: str, other: Language | None) -> Language:
    """The language of nearly all its files. The `other` side's counts only if it is the only one."""
    paths = code_files(folder)
    links = [each for each in paths if each.is_dir()]
    found = {each: language for each in paths if each not in links and (language := language_of_file(each))}
    own = [language for each, language in found.items() if not _is_aside(each, folder, language)]
    counts = Counter(own or found.values())
    if other and len(counts) > 1:
        del counts[other]
    if not counts:
        hint = f"{links[0]}: {_LINKED}" if links else ""
        raise InputError("there is no code in this folder", Place(folder), hint)
    [(language, most)] = counts.most_common(1)
    if most < _MAJORITY * counts.total():
        titles = " and ".join(sorted(each.title for each in counts))
        raise InputError(f"this folder holds {titles}", Place(folder), f"choose with --{role}-language")
    return language


def visible_files(folder: FilePath, is_wanted: Callable[[Path], bool] = lambda _: True) -> Iterator[Path]:
    """The files that are not hidden, in order, in the folder and in those below it that are wanted.

    A link to a folder is listed like a file, and not followed.
    """

    def refuse(error: OSError) -> None:
        raise unreadable(error.filename, error)

    for around, folders, names in os.walk(folder, onerror=refuse):
        folders[:] = sorted(x for x in folders if not x.startswith(".") and is_wanted(Path(around, x)))
        names += (each for each in folders if Path(around, each).is_symlink())
        yield from (Path(around, each) for each in sorted(names) if not each.startswith("."))


def code_files(folder: str) -> list[Path]:
    """Its files, without those of packages and of builds."""
    built = {Path(folder, each) for each in _BUILT_FOLDERS}
    files = visible_files(folder, lambda path: path.name not in _FOREIGN_FOLDERS and path not in built)
    if len(found := list(islice(files, limits.FOLDER_ENTRIES + 1))) > limits.FOLDER_ENTRIES:
        raise LimitError(f"the folder holds more than {limits.FOLDER_ENTRIES:,} files", Place(folder))
    return found


def _is_aside(path: Path, folder: str, language: Language) -> bool:
    """Whether it only tests the library, declares its types, or sets it up."""
    return path.name in language.imports.NO_CODE or language.imports.is_test(path.relative_to(folder))


def _is_minified(path: Path) -> bool:
    try:
        with path.open("rb") if path.is_file() else open(os.devnull, "rb") as file:  # noqa: PTH123
            start = file.read(100 * _MINIFIED_LINE)
    except OSError:
        return False
    return ".min." in path.name or (
        len(start) > 10 * _MINIFIED_LINE and (len(start) > _MINIFIED_LINE * (start.count(b"\n") + 1))
    )


class _Files:
    """Reads each file once, and after it has read what that imports."""

    def __init__(self, language: Language, encoding: str | None, label: str) -> None:
        self._language, self._encoding, self._label = language, encoding, label
        self._seen: set[Path] = set()
        self._bytes = 0
        self.ordered: list[Document] = []
        self.left_out: list[LeftOut] = []

    def has(self, path: Path) -> bool:
        return path.resolve() in self._seen

    def add(self, path: Path, document: Document | None = None) -> None:
        imports, waiting = self._language.imports, [path]
        open_files: list[tuple[Document | None, Iterator[Path]]] = [(None, iter(waiting))]
        while open_files:
            if (found := next(open_files[-1][1], None)) is None:
                if done := open_files.pop()[0]:
                    self.ordered.append(done)
                    waiting += (each for each in imports.companions(Path(done.path)) if each.is_file())
            elif not self.has(found) and (read := self._read(found, document if found is path else None)):
                brought = (Path(os.path.normpath(each)) for each in imports.imported(read.code, found))
                open_files.append((read, (each for each in brought if os.path.isfile(each))))  # noqa: PTH113

    def _read(self, path: Path, known: Document | None) -> Document | None:
        self._seen.add(path.resolve())
        if len(self._seen) > limits.FILES:
            raise LimitError(f"there are more than {limits.FILES:,} files of code", Place(self._label))
        try:
            data = b"" if known else read_bytes(path)
            if (size := self._bytes + len(data)) > limits.PROJECT_BYTES:
                raise too_large("the project", limits.PROJECT_BYTES, Place(self._label))
            self._bytes = size
            if known or not data.strip():
                return known or Document.of_nothing(str(path), data)
            return Document.of_bytes(data, str(path), self._language, self._encoding)
        except InputError as error:
            self.left_out.append(LeftOut(str(path), error.cause))
            return None
