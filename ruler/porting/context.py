"""A digest of all that a verdict rests on outside the two programs."""

from __future__ import annotations

import hashlib
import os
import re
import shutil
import sys
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path

from ruler import folders
from ruler.caching import digest
from ruler.cases import Case, Side
from ruler.porting import accepted, project
from ruler.running.tools import stamp_of
from ruler.running.workplace import furnishings_for
from ruler.settings import Settings
from ruler.syntax.files import paths_of

_READS_FILES = re.compile(
    r"(?<![a-z])(?:open|fopen|ifstream|fstream|fs|Files?|File(?:Reader|InputStream)|Path|getResource\w*|"
    r"[Rr]ead_?(?:[Ff]ile|[Dd]ir|text|bytes)\w*|listdir|glob|embed|include_str)\b|\.json\b"
)
_SET_UP = re.compile(
    r"package(?:-lock)?\.json|tsconfig.*\.json|go\.(?:mod|sum)|Cargo\.(?:toml|lock)|.*\.lock"
)
"""The names of files that say how a project is built, and with which packages."""
_OF_PACKAGES = frozenset({"node_modules", "site-packages", "venv", "__pycache__"})
_LARGEST_READ = 1_000_000


def context_of(case: Case, settings: Settings, tests: Collection[str]) -> str:
    """RulER itself, the rules and settings, the tools, and the files that either side may read."""
    plain = replace(settings, rule_files=(), threads=1, budget=0)
    rules = (each.text for each in settings.rule_files)
    tools = (shutil.which(x.command) for side in (case.source, case.target) for x in side.language.tools)
    installed = (each for each in sys.path if Path(each).name in ("site-packages", "dist-packages"))
    known = {
        Path(x).resolve()
        for x in (*tests, *(y.path for side in (case.source, case.target) for y in side.files))
    }
    around = (x for side in (case.source, case.target) for x in _around(side) if x.resolve() not in known)
    given = _files_in(map(Path, (*settings.libraries, *settings.data)))
    return digest(
        _own_digest(),
        repr(plain),
        repr([case.source.entry, case.target.entry]),
        *rules,
        sys.version,
        *(_stamp(Path(each)) for each in tools if each),
        *(name for each in installed for name in _listing(Path(each))),
        *map(_fingerprint, [*sorted(set(around)), *given]),
    )


@cache
def _own_digest() -> str:
    """Two installations of one version number may differ."""
    roots = [Path(folders.__file__).parent, folders.shipped("rules"), folders.shipped("datalog")]
    return digest(*(_content(each) for each in _files_in(roots) if each.suffix != ".so"))


def _around(side: Side) -> Iterator[Path]:
    """The files of its project: all of them if its code may read one, and else those that set it up."""
    reads = bool(_READS_FILES.search(side.code))
    for each in _files_in(furnishings_for(paths_of(side.code, side.path), (), ()).readable):
        is_own = each.name in (project.FILE_NAME, accepted.FILE_NAME)
        if not is_own and (reads or _SET_UP.fullmatch(each.name) or each.name == "node_modules"):
            yield each


def _files_in(roots: Iterable[Path]) -> Iterator[Path]:
    """Without hidden folders and the cache. A folder of packages counts as one file."""
    own = folders.cache("")
    for root in roots:
        yield from [root] * root.is_file()
        for around, inner, names in os.walk(root):
            yield from (Path(around, x) for x in sorted(names) if not x.startswith(".ruler-"))
            yield from (Path(around, x) for x in inner if x == "node_modules")
            wanted = (x for x in inner if not x.startswith(".") and x not in _OF_PACKAGES)
            inner[:] = sorted(x for x in wanted if Path(around, x) != own)


def _fingerprint(path: Path) -> str:
    """By content where that is cheap, so that a fresh checkout has the same."""
    with suppress(OSError):
        if path.is_dir():
            return digest(*(_content(each) for each in sorted(path.glob("*/package.json"))))
        if path.is_file() and path.stat().st_size <= _LARGEST_READ:
            return f"{path} {_content(path)}"
    return _stamp(path)


def _content(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def _stamp(path: Path) -> str:
    with suppress(OSError):
        return stamp_of(path)
    return str(path)


def _listing(folder: Path) -> list[str]:
    """The names of installed packages have their versions."""
    return sorted(each.name for each in folder.glob("*-info"))
