"""Adds the `#include` lines and the `std::` that a target lacks, or that a patch needs."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from ruler.languages.cpp import library
from ruler.languages.cpp.library import INCLUDE, USING_STD, WORD, Use
from ruler.languages.cpp.missing import header_meant
from ruler.languages.cpp.names import PROVIDER_OF
from ruler.syntax.files import file_at
from ruler.syntax.fixing import Complaint, Fix, Remedy
from ruler.syntax.parsed import ParsedCode
from ruler.syntax.splices import Splice, inserted

_OUT_OF_SCOPE = re.compile(
    r"not (?:been )?declared|not defined|does not name a|not a member of|incomplete type"
)
_HINT = re.compile(r"'(?:std::)?(\w+)'.*; it is in <(.+)>")
_DIRECTIVE = re.compile(r"\s*#[ \t]*(\w+)((?:.*\\\n)*.*)\n|\s*using\b[^;]*;.*\n")
_GUARD = re.compile(r"\s*#\s*ifndef\s+(\w+)\s*#\s*define\s+\1[ \t]*\n")


def needed_by_patch(original: str, patched: str) -> list[Splice]:
    """Of one file. A snippet is given the usual headers, and so needs nothing."""
    if library.is_snippet(original):
        return []
    before, after = library.uses(original), library.uses(patched)
    new = {each.name for each in after} - {each.name for each in before}
    bare = {each.name for each in before if not each.is_qualified}
    place = include_place(patched)
    lines = "".join(f"#include <{each}>\n" for each in library.missing_headers(patched, new))
    gap = "\n" * (not INCLUDE.search(patched) and not patched.startswith("\n", place))
    prefixes = _prefixes(patched, [each for each in after if each.name not in bare])
    return [inserted(place, lines + gap), *prefixes] if lines else prefixes


def scope_remedies(program: ParsedCode, complaint: Complaint) -> Iterator[Remedy]:
    """For all the names of the file at once, since the compiler reports only some."""
    if complaint.offset is None or not _OUT_OF_SCOPE.search(complaint.message):
        return
    file = file_at(program.code, complaint.offset)
    code = program.code[file.start : file.end]
    used = [each for each in library.uses(program.parsed) if file.start <= each.start < file.end]
    headers = library.missing_headers(code, (each.name for each in used))
    if hint := _HINT.search(complaint.message):
        headers = sorted({*headers, hint[2]} - {*INCLUDE.findall(code)})
    elif (
        not {each.name for each in used} & {*WORD.findall(complaint.message)}
        and "incomplete" not in complaint.message
    ):
        return
    place = file.start + include_place(code)
    includes = [Fix([inserted(place, f"#include <{x}>\n")], f"<{x}> is not included") for x in headers]
    prefixes = _prefixes(code, used)
    if hint and hint[1] not in PROVIDER_OF and program.code.startswith(hint[1], complaint.offset):
        is_bare = not (USING_STD.search(code) or program.code.endswith("::", 0, complaint.offset))
        prefixes += [inserted(complaint.offset, "std::")] * is_bare
    why = "the library's names are in the namespace std"
    if prefixes and "std::" not in code:
        yield [*includes, Fix([inserted(place, "using namespace std;\n")], why)]
    if remedy := [*includes, *([Fix(prefixes, why)] if prefixes else [])]:
        yield remedy


def misspelt_header(program: ParsedCode, complaint: Complaint, name: str) -> Iterator[Fix]:
    if meant := header_meant(name, program.code):
        lines = (each for each in INCLUDE.finditer(program.code) if each[1] == name)
        yield Fix([Splice(*each.span(1), meant) for each in lines], f"the header is called {meant}")


def include_place(code: str) -> int:
    """After the last unconditional `#include` that comes before any code, or else inside a header's guard."""
    plain, depth = library.uncommented(code), 0
    place = offset = guard.end() if (guard := _GUARD.match(plain)) else 0
    while found := _DIRECTIVE.match(plain, offset):
        word, offset = found[1] or "", found.end()
        depth += word.startswith("if") - (word == "endif")
        if not depth and (word == "include" or (word == "pragma" and "once" in found[2])):
            place = offset
    return place


def _prefixes(code: str, used: Sequence[Use]) -> list[Splice]:
    if USING_STD.search(code):
        return []
    in_scope = {
        name for each in re.findall(r"\busing\s+(std\s*::[^;]*)", code) for name in WORD.findall(each)
    }
    return [inserted(each.start, "std::") for each in used if each.needs_std and each.name not in in_scope]
