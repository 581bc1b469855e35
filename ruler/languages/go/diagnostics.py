"""Reads the compiler's errors, and tells a fault of the code from a lack of this machine."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from ruler.languages.go.toolchain import Archives, Module, toolchain
from ruler.languages.go.unit import HOOKS, USER_FILE, Package
from ruler.running.contract import Diagnostic, Subject, lack_in_words

_ERROR = re.compile(r"^(\S+\.go):(\d+)(?::(\d+))?: (.*(?:\n\t.*)*)", re.MULTILINE)
_PLACE = re.compile(rf"\S*{re.escape(USER_FILE)}:(\d+)(:\d+)?")
_NOT_IMPORTED = re.compile(r'could not import "?([^\s"]+)')
_NEWER_PACKAGES = ("cmp", "iter", "log/slog", "maps", "math/rand/v2", "slices", "unique")
_NEWER_CODE = re.compile(
    r"undefined: (min|max|clear|[a-z]\w*\.[A-Z]\w*)$|cannot range over|implement comparable"
)


def diagnostics_of(
    subject: Subject,
    packages: Sequence[Package],
    said: Mapping[str, str],
    archives: Archives,
    module: Module | None,
) -> list[Diagnostic]:
    """`said` has the compiler's output for each package that failed. Its importers add nothing."""
    found, lines = list[Diagnostic](), subject.code.rstrip().split("\n")
    for each in packages:
        if each.key not in said or any(own and own.key in said for own in each.imports.values()):
            continue
        errors = _ERROR.findall(said[each.key])
        own = [error for error in errors if error[0].endswith(USER_FILE)]
        for _, line, column, message in own:
            before = lines[min(int(line), len(lines)) - 1].encode(errors="replace")[: int(column or 1) - 1]
            place = min(int(line), len(lines)), len(before.decode(errors="ignore")) + 1
            found.append(Diagnostic(*place, *_reworded(message, archives, module)))
        if not own:
            found.append(
                Diagnostic(0, 0, errors[0][3] if errors else f"the compiler failed: {said[each.key][:300]}")
            )
    if not (found or subject.entry or any(each.has_main for each in packages)):
        return [Diagnostic(0, 0, "function main is undeclared in the main package")]
    return found


def _reworded(message: str, archives: Archives, module: Module | None) -> tuple[str, bool]:
    """And whether it is a lack."""
    edition = toolchain().edition
    too_old = f"it needs a later Go than 1.{edition}"
    if missing := _NOT_IMPORTED.match(message):
        path = missing[1]
        if path in _NEWER_PACKAGES:
            return f"{too_old}, for the package {path}", True
        if path == "C":
            return "it needs cgo, which RulER does not run", True
        if path in archives.errors:
            return f"go cannot build the package {path}: {archives.errors[path]}", True
        if "." in path.partition("/")[0]:
            return lack_in_words("package", path), True
        return f"package {path} is not in std", False
    for name in HOOKS:
        message = re.sub(rf"\b{name[:-1]}_\.", f"{name}.", message)
    message = _PLACE.sub(r"line \1", " ".join(message.split()))
    if module and module.edition > edition and _NEWER_CODE.search(message):
        return f"{too_old}, as its go.mod says ({message})", True
    return message, False
