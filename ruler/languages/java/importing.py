"""The imports that a file lacks, for patches and cures."""

from __future__ import annotations

import re
from collections.abc import Iterable

from ruler.languages.java.names import HOME_OF
from ruler.languages.java.reader import JavaReader
from ruler.languages.java.snippets import TYPE_HEAD, USUAL_IMPORTS, end_of_imports, is_bare, is_snippet
from ruler.syntax.brackets import masked
from ruler.syntax.files import file_at
from ruler.syntax.splices import Splice, inserted

_TYPE_NAME = re.compile(r"(?<![\w$.])[A-Z]\w*")
_REST_OF_LINE = re.compile(r"[^\S\n]*\n")


def for_patch(original: str, patched: str) -> list[Splice]:
    """For one file. A snippet stays one if it can; with its first import, it gets all that it leant on."""
    before, after = (masked(each, JavaReader.QUOTED) for each in (original, patched))
    missing = _unimported(after)
    new = missing - _unimported(before)
    unusual = {each for each in new if HOME_OF[each] not in USUAL_IMPORTS}
    if is_bare(after):
        return _lines(after, map(_in_full, unusual))
    if is_snippet(after, is_alone=False) and not unusual:
        return []
    if not is_snippet(before, is_alone=True) or (not new and is_snippet(after, is_alone=True)):
        return _lines(after, map(_in_full, new))
    # By package, since a class in a file beside this one may have one of the names.
    opened = {HOME_OF[each] for each in missing - new}.intersection(USUAL_IMPORTS)
    named = (_in_full(each) for each in new if HOME_OF[each] not in opened)
    return _lines(after, [*named, *(f"{each}.*" for each in opened)])


def for_error(code: str, offset: int, name: str) -> list[list[Splice]]:
    """Ways to import a name into the file at `offset`: with all else that this lacks, and alone."""
    file, whole = file_at(code, offset), masked(code, JavaReader.QUOTED)
    plain = whole[file.start : file.end]
    if name in (own := _own_types(whole)):
        return [_lines(plain, [each], file.start) for each in own[name]]
    if name not in HOME_OF:
        return []
    missing = _unimported(plain) - own.keys()
    if is_snippet(plain, is_alone=not file.start):
        missing = {each for each in missing if HOME_OF[each] not in USUAL_IMPORTS}
    choices = [missing, {name}] if missing - {name} else [{name}]
    return [_lines(plain, map(_in_full, each), file.start) for each in choices]


def _own_types(plain: str) -> dict[str, list[str]]:
    """The types of a side, each with the full names under which it may be imported."""
    found: dict[str, list[str]] = {}
    package = ""
    for each in re.finditer(rf"\bpackage\s+([\w$.]+)|{TYPE_HEAD.pattern}", plain):
        if each[1]:
            package = each[1]
        else:
            found.setdefault(each[2], []).extend([f"{package}.{each[2]}"] * bool(package))
    return found


def _unimported(plain: str) -> set[str]:
    """The JDK's names that a file uses, and neither defines nor imports."""
    imports = set(re.findall(r"\bimport\s+(?:static\s+)?([\w$.*]+)", plain))
    taken = {*TYPE_HEAD.findall(plain), *(each.rpartition(".")[2] for each in imports)}
    used = HOME_OF.keys() & _TYPE_NAME.findall(plain)
    return {each for each in used - taken if f"{HOME_OF[each]}.*" not in imports}


def _in_full(name: str) -> str:
    return f"{HOME_OF[name]}.{name}"


def _lines(plain: str, names: Iterable[str], start: int = 0) -> list[Splice]:
    """On lines of their own after the last import, unless code follows that on its line."""
    text, end = "".join(f"import {each};\n" for each in sorted(names)), end_of_imports(plain)
    rest = _REST_OF_LINE.match(plain, end) if end else None
    return [inserted(start + (rest.end() if rest else end), text)] if text else []
