"""Makes a case of two programs, settling the language of each."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass, replace

from ruler.cases import Case, Side
from ruler.errors import InputError, LimitError, Place
from ruler.inputs.documents import Document
from ruler.inputs.quoting import quoted_in
from ruler.languages import Language, all_languages, language_named, language_of_file
from ruler.messages import note
from ruler.results import Result
from ruler.running.contract import Test
from ruler.syntax import grammars
from ruler.syntax.parsing import read_program

_ODD_SPACE = re.compile(r"[\xa0\u2000-\u200b\u202f\u3000\ufeff]")


@dataclass(frozen=True, slots=True)
class Given:
    """One program as the user gave it: a file's bytes, or code."""

    content: bytes | str
    path: str
    language: str | None = None
    entry: str | None = None


@dataclass(frozen=True, slots=True)
class Pair:
    """A case, and its target as it was saved."""

    case: Case
    saved: Document

    def as_saved(self, result: Result) -> Result:
        """The result with its `repaired` in the target's own line ends and Markdown."""
        if result.repaired is None:
            return result
        return replace(result, repaired=self.saved.restore(result.repaired))


def make_pair(
    name: str, source: Given, target: Given, tests: tuple[Test, ...] = (), encoding: str | None = None
) -> Pair:
    source_side, _ = _read(source, "source", encoding)
    target_side, saved = _read(target, "target", encoding)
    if isinstance(source.content, bytes) or isinstance(target.content, bytes):
        _check_languages(source_side, target_side)
        for side in (source_side, target_side):
            _note_prose(side)
    return Pair(Case(name, source_side, target_side, tests), saved)


def _read(given: Given, role: str, encoding: str | None) -> tuple[Side, Document]:
    place = Place(given.path)
    language = language_named(given.language, place) if given.language else None
    if isinstance(given.content, bytes):
        language = language or language_of_file(given.path)
        document = Document.of_bytes(given.content, given.path, language, encoding)
    else:
        document = Document.of_text(given.content, given.path, language)
    if not (language := language or document.block.language):
        hint = f'name it with --{role}-language, or with "language" in a case'
        raise InputError("neither a file ending nor a fence tells its language", place, hint)
    side = Side(language, document.code, given.path, given.entry)
    _refuse_odd_spaces(side)
    return side, document


def _refuse_odd_spaces(side: Side) -> None:
    """Code copied from a web page has them, and the parser would take them for letters."""
    if side.code.isascii() or not _ODD_SPACE.search(side.code):
        return
    code = read_program(side.language, side.code, side.path).bare
    is_quoted = quoted_in(_ODD_SPACE.sub(" ", code), side.language)
    for found in _ODD_SPACE.finditer(code):
        if not is_quoted(found.start()):
            cause = f"this is not a plain space, but U+{ord(found[0]):04X} {unicodedata.name(found[0])}"
            raise InputError(cause, Place.at(side.path, side.code, found.start()), "use plain spaces")


def _note_prose(side: Side) -> None:
    if grammars.parse(side.language.name, side.code).has_error:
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
    """Where the code does not parse in its own language, those in which it does."""

    def parses(language: Language) -> bool:
        return not grammars.parse(language.name, side.code).has_error

    if parses(side.language):
        return []
    return [language for language in all_languages() if parses(language) and _has_function(language, side)]


def _has_function(language: Language, side: Side) -> bool:
    try:
        program = read_program(language, side.code, side.path)
    except LimitError:
        return False
    return program.has_main or len(program.routines) > 1
