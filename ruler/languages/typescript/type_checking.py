"""Finds the type errors that a patch adds, and mends those that an annotation or an assertion can."""

from __future__ import annotations

import os
import re
from collections import Counter
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from ruler.languages.javascript.runner import place_of
from ruler.languages.typescript.amendments import amendment
from ruler.languages.typescript.compiler import Compiler, TscError
from ruler.languages.typescript.project import Project
from ruler.running.contract import Subject
from ruler.running.sandbox import Sandbox
from ruler.syntax.files import files_of
from ruler.syntax.grammars import parse
from ruler.syntax.splices import apply

_ROUNDS = 3
_WITHOUT_PROJECT: dict[str, Any] = {
    "strict": True,
    "target": "esnext",
    "module": "esnext",
    "esModuleInterop": True,
}
_WITHOUT_PROJECT |= {"lib": ["esnext"], "types": []}
_UNDECLARED_HOST = (2580, 2584, 2591)
"""A name of node's or a browser's, whose declarations are not installed or not read."""
_OF_OUTPUT = re.compile(r"composite|incremental|.*[dD]eclaration.*|out.*|rootDirs?|tsBuildInfoFile|typeRoots")
"""The options that name folders or files which a check does without."""
_COPY = "copy"
_ENDINGS = (".ts", ".mts", ".cts", ".js", ".mjs", ".cjs")


class TypeChecker:
    """For the patched versions of one subject. Errors that it had as given do not count."""

    def __init__(self, subject: Subject, project: Project, tsc: Compiler, box: Callable[[], Sandbox]) -> None:
        self._subject, self._project, self._tsc, self._box = subject, project, tsc, box
        self._errors = cache(self._check)

    def amended(self, code: str) -> str | None:
        for _ in range(_ROUNDS):
            if not (added := self._added(code)):
                return code
            root = parse("typescript", code)
            added.sort(key=lambda each: -each[1].length)  # Of those at one place, the innermost is mended.
            found = {start: amendment(code, root, start, error) for start, error in added}
            if not all(found.values()):
                return None
            code = apply(code, sorted({splice for each in found.values() for splice in each}))
        return None if self._added(code) else code

    def _added(self, code: str) -> list[tuple[int, TscError]]:
        """A syntax error hid the others in the text as given, so then only those on new lines count."""
        given = self._subject.given
        errors = self._errors(code)
        before = self._errors(given) if errors else []
        old_lines = set(given.split("\n"))

        def is_on_old_line(found: tuple[int, TscError]) -> bool:
            start = code.rfind("\n", 0, found[0]) + 1
            return code[start:].partition("\n")[0] in old_lines

        if any(each.is_syntax for _, each in before):
            return [each for each in errors if not is_on_old_line(each)]
        left, added = Counter((x.code, x.message) for _, x in before), []
        for start, error in sorted(errors, key=is_on_old_line, reverse=True):
            left[error.code, error.message] -= 1
            added += [(start, error)] * (left[error.code, error.message] < 0)
        return added

    def _check(self, code: str) -> list[tuple[int, TscError]]:
        """Each with its offset. A copy of the files stands in a copy of the folders around them."""
        files = {place_of(x.path): x for x in files_of(code, self._subject.path)}
        with self._box() as box:
            root = box.folder / _COPY
            copies = {
                box.write(f"{_COPY}{place}{'.ts' * (place.suffix not in _ENDINGS)}", code[x.start : x.end]): x
                for place, x in files.items()
            }
            around = {each for place in files if os.path.isfile(place) for each in place.parents}  # noqa: PTH113
            for each in (folder / name for folder in around for name in ("node_modules", "package.json")):
                if each.exists() and not (link := Path(f"{root}{each}")).exists():
                    link.symlink_to(each)
            settings = {"compilerOptions": self._options(root), "files": [*map(str, copies)]}
            errors = [*self._tsc.errors(box, f"{_COPY}{self._project.folder or ''}", settings)]
        found = []
        for error in errors:
            if (file := copies.get(error.path)) and error.code not in _UNDECLARED_HOST:
                lines = code[file.start : file.end].split("\n")[: error.line - 1]
                found.append((file.start + sum(map(len, lines)) + len(lines) + error.column - 1, error))
        return found

    def _options(self, root: Path) -> dict[str, Any]:
        given = self._project.options if self._project.folder else _WITHOUT_PROJECT
        options = {name: each for name, each in given.items() if not _OF_OUTPUT.fullmatch(name)}
        if "baseUrl" in options:
            options["baseUrl"] = f"{root}{options['baseUrl']}"
        if "paths" in options:
            options["paths"] = {name: [f"{root}{x}" for x in each] for name, each in options["paths"].items()}
        return options | {"noEmit": True, "skipLibCheck": True, "allowJs": True}
