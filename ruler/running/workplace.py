"""What a program finds around it: the files of its project, a working folder, and environment variables."""

from __future__ import annotations

import os
import shutil
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from ruler.running import janitor

_PROJECT_MARKS = (".git", "package.json", "pyproject.toml", "setup.py", "pom.xml", "CMakeLists.txt", "go.mod")
_MOST_FILES = 500


class Furnishings(NamedTuple):
    """The surroundings of one side's programs."""

    readable: tuple[Path, ...] = ()
    """Files and folders that they can read where they are."""
    beside: tuple[Path, ...] = ()
    """Those that the working folder also has, each under its own name."""
    variables: tuple[tuple[str, str], ...] = ()


def furnishings_for(
    paths: Iterable[str], data: Iterable[str], variables: Iterable[tuple[str, str]]
) -> Furnishings:
    """For a side with these paths. The first that exists gives the working folder its contents."""
    found = (Path(os.path.abspath(each)) for each in paths if os.path.exists(each))  # noqa: PTH100, PTH110
    folders = list(dict.fromkeys(each if each.is_dir() else each.parent for each in found))
    given = [*map(Path, data)]
    readable = [each for folder in folders for each in _project_around(folder)]
    beside = [*given, *(each for folder in folders[:1] for each in _entries(folder))]
    return Furnishings(tuple(dict.fromkeys([*readable, *given])), tuple(beside), tuple(variables))


def _is_personal(folder: Path) -> bool:
    """The home folder, the temporary one, and those around them hold much that is no part of a project."""
    return any(each.resolve().is_relative_to(folder.resolve()) for each in (Path.home(), janitor.folder()))


def _project_around(folder: Path) -> list[Path]:
    """The nearest folder that is marked as a project, or else this one."""
    for each in (folder, *folder.parents):
        if _is_personal(each):
            break
        if any(os.path.exists(each / mark) for mark in _PROJECT_MARKS):  # noqa: PTH110 - it never raises
            return [each]
    return _entries(folder) if _is_personal(folder) else [folder]


def _entries(folder: Path) -> list[Path]:
    """Of a personal folder, only the files that are not hidden."""
    try:
        with os.scandir(folder) as listing:
            is_all = not _is_personal(folder)
            names = [x.name for x in listing if is_all or (x.is_file() and not x.name.startswith("."))]
    except OSError:
        return []
    return [folder / name for name in sorted(names)[:_MOST_FILES]]


class Workplace:
    """A working folder that every run finds as new."""

    def __init__(self, folder: Path, beside: Iterable[Path]) -> None:
        self.folder = folder
        self._links = {each.name: each for each in reversed(list(beside))}
        self.tidy()

    def tidy(self) -> None:
        """It is dated 1970, so one look shows whether a run has added or removed anything."""
        folder = self.folder
        if folder.is_symlink():
            folder.unlink()
        if folder.is_dir() and not folder.stat().st_mtime:
            return
        folder.mkdir(exist_ok=True)
        folder.chmod(0o700)
        for each in folder.iterdir():
            if each.is_dir() and not each.is_symlink():
                shutil.rmtree(each, ignore_errors=True)
            else:
                each.unlink(missing_ok=True)
        for name, target in self._links.items():
            if not os.path.lexists(folder / name):
                (folder / name).symlink_to(target)
        os.utime(folder, (0, 0))
