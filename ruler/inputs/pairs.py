"""Makes a case of two programs, settling the language of each."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass, replace

from ruler.cases import Case, Side
from ruler.errors import InputError, LimitError, Place
from ruler.inputs.by_file import by_file
from ruler.inputs.documents import Document
from ruler.inputs.projects import Project, language_of_folder, read_folder, with_imported
from ruler.inputs.quoting import quoted_in
from ruler.languages import Language, all_languages, language_named, language_of_file
from ruler.messages import note
from ruler.results import LeftOut, Result
from ruler.running.contract import Test
from ruler.syntax import grammars
from ruler.syntax.files import files_of
from ruler.syntax.parsing import read_program

_ODD_SPACE = re.compile(r"[\xa0\u2000-\u200b\u202f\u3000\ufeff]")


@dataclass(frozen=True, slots=True)
class Given:
    """One program as the user gave it: a file's bytes, code, or a folder."""

    content: bytes | str | None
    """A file's bytes, or code that was given as text; `None` for a folder."""
    path: str
    language: str | None = None
    entry: str | None = None
    brings_imports: bool = False
    """Whether the files that it imports are read too."""


@dataclass(frozen=True, slots=True)
class SavedPair:
    """A case, and its target as it was saved."""

    case: Case
    target: Project
    left_out: tuple[LeftOut, ...] = ()

    @property
    def saved(self) -> Document:
        """The target, where that is one file."""
        return self.target.documents[-1]

    def changed(self, code: str) -> list[tuple[Document, str]]:
        """The target's files that differ in this version of its code, each with its new text as saved."""
        texts = (code[each.start : each.end] for each in files_of(code))
        pairs = zip(self.target.documents, texts, strict=True)
        return [(saved, saved.restore(text)) for saved, text in pairs if text != saved.code]

    def as_saved(self, result: Result) -> Result:
        """The result with each file's own line numbers, and `repaired` in its own line ends and Markdown."""
        result = replace(result, left_out=list(self.left_out) or None)
        if self.case.source.files[1:] or self.case.target.files[1:]:
            result = by_file(result, self.case)
        if not self.case.target.files[1:]:
            return replace(result, repaired=result.repaired and self.saved.restore(result.repaired))
        if patch := result.patch:
            files = {saved.path: text for saved, text in self.changed(patch.code)}
            result.patch = replace(patch, code="", files=files)
            result.repaired, result.repaired_files = None, files if result.repaired else None
        return result


def make_pair(
    name: str, source: Given, target: Given, tests: tuple[Test, ...] = (), encoding: str | None = None
) -> SavedPair:
    source_side, ours = _read(source, "source", encoding, _stated_language(target))
    target_side, theirs = _read(target, "target", encoding, source_side.language)
    is_saved = isinstance(source.content, bytes) or isinstance(target.content, bytes)
    if is_saved and not (ours.documents[1:] or theirs.documents[1:]):
        _check_languages(source_side, target_side)
        for side in (source_side, target_side):
            _note_prose(side)
    return SavedPair(Case(name, source_side, target_side, tests), theirs, ours.left_out + theirs.left_out)


def read_side(given: Given, encoding: str | None = None) -> tuple[Side, Project]:
    """Reads a source that has no target."""
    return _read(given, "source", encoding, None)


def _stated_language(given: Given) -> Language | None:
    return (
        language_named(given.language, Place(given.path)) if given.language else language_of_file(given.path)
    )


def _read(given: Given, role: str, encoding: str | None, other: Language | None) -> tuple[Side, Project]:
    language = language_named(given.language, Place(given.path)) if given.language else None
    if given.content is None:
        language = language or language_of_folder(given.path, role, other)
        project = read_folder(given.path, language, encoding)
    else:
        language, document = _document(given, given.content, language, role, encoding)
        project = (
            with_imported(document, language, encoding) if given.brings_imports else Project((document,))
        )
    for each in project.documents:
        _refuse_odd_spaces(Side(language, each.code, each.path))
    path = given.path if project.documents[1:] else project.documents[0].path
    return Side(language, project.code(language), path, given.entry), project


def _document(
    given: Given, content: bytes | str, language: Language | None, role: str, encoding: str | None
) -> tuple[Language, Document]:
    if isinstance(content, bytes):
        language = language or language_of_file(given.path)
        document = Document.of_bytes(content, given.path, language, encoding)
    else:
        document = Document.of_text(content, given.path, language)
    if not (language := language or document.block.language):
        hint = f'name it with --{role}-language, or with "language" in a case'
        raise InputError("neither a file ending nor a fence tells its language", Place(given.path), hint)
    return language, document


def _refuse_odd_spaces(side: Side) -> None:
    """Raises for a no-break or other odd space in code, which the parser would take for a letter."""
    if side.code.isascii() or not _ODD_SPACE.search(side.code):
        return
    code = read_program(side.language, side.code, side.path).bare
    is_quoted = quoted_in(_ODD_SPACE.sub(" ", code), side.language)
    for found in _ODD_SPACE.finditer(code):
        if not is_quoted(found.start()):
            cause = f"this is not a plain space, but U+{ord(found[0]):04X} {unicodedata.name(found[0])}"
            raise InputError(cause, Place.at(side.path, side.code, found.start()), "use plain spaces")


def _note_prose(side: Side) -> None:
    if not grammars.parses(side.language.name, side.code):
        program = read_program(side.language, side.code, side.path)
        if program.prose:
            note(f"{side.path}: {program.prose_in_words()}")


def _check_languages(source: Side, target: Side) -> None:
    source_rivals, target_rivals = _better_fits(source), _better_fits(target)
    if target.language in source_rivals and source.language in target_rivals:
        cause = (
            f"the source and the target seem to be swapped: {source.path} reads as {target.language.title}, "
            f"and {target.path} as {source.language.title}"
        )
        raise InputError(cause, hint="check the files' endings and the languages given")
    for side, rivals, role in ((source, source_rivals, "source"), (target, target_rivals, "target")):
        if not rivals:
            continue
        cause = f"this reads as {rivals[0].title}, not as {side.language.title}"
        if not _has_function(side.language, side):
            hint = f"rename the file, or give --{role}-language {rivals[0].name}"
            raise InputError(cause, Place(side.path), hint)
        note(f"{side.path}: {cause}; it is taken as {side.language.title} with syntax errors")


def _better_fits(side: Side) -> list[Language]:
    """The languages in which the code parses, if it does not parse in its own."""

    def parses(language: Language) -> bool:
        return grammars.parses(language.name, side.code)

    if parses(side.language):
        return []
    return [language for language in all_languages() if parses(language) and _has_function(language, side)]


def _has_function(language: Language, side: Side) -> bool:
    try:
        program = read_program(language, side.code, side.path)
    except LimitError:
        return False
    return program.has_main or len(program.routines) > 1
