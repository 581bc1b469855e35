"""Writes a repaired target: over itself, to a file, or into a folder."""

from __future__ import annotations

import os
import shutil
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path

from ruler.errors import InputError, Place, RulerError
from ruler.inputs.decoding import read_bytes
from ruler.inputs.pairs import SavedPair
from ruler.inputs.writing import check_writable, is_same_file, unwritable, write_atomically
from ruler.languages import language_of_file
from ruler.reports.diff import Changed

_NOT_COPIED = frozenset({".git", ".hg", ".svn", ".venv", "venv", "node_modules", "__pycache__"})


def check_destination(pair: SavedPair, path: str, kept: Sequence[str] = ()) -> None:
    """Refuses what can be known to fail before there is a repair. `kept` are files to leave alone."""
    if _is_in_place(pair, path):
        if not pair.target.documents[1:]:
            check_writable(pair.saved.path)
        return
    if not _takes_folder(pair, path):
        _refuse_overwriting(pair, [Path(path)], kept)
        check_writable(path)
        return
    if is_same_file(path, pair.case.source.path):
        raise InputError("the repaired target would overwrite the source", Place(path))
    if Path(path).exists() and not Path(path).is_dir():
        raise InputError("this is a file, and the target needs a folder", Place(path))
    if not Path(path).exists():
        check_writable(path)
    _refuse_overwriting(pair, list(_copies(pair, path).values()), kept)


def save(pair: SavedPair, changed: Changed, path: str) -> None:
    """Writes the repaired target to `path`. Over the target itself, only the changed files are written."""
    check_destination(pair, path)
    contents = {Path(saved.path): saved.encode(text) for saved, text in changed}
    if _is_in_place(pair, path):
        _refuse_overwriting(pair, list(contents))
        for saved, _ in changed:
            if read_bytes(saved.path) != saved.data:
                raise InputError("it changed during the search, and is left as it is", Place(saved.path))
        _write_all([(each, each, data) for each, data in contents.items()])
        return
    read = {Path(each.path): each.encode(each.text) for each in pair.target.documents} | contents
    if _takes_folder(pair, path):
        _write_all([(origin, copy, read.get(origin)) for origin, copy in _copies(pair, path).items()])
    elif others := contents.keys() - {Path(pair.case.target.path)}:
        raise InputError(f"the repair changes {min(others)}", Place(path), "name a folder to write to")
    else:
        write_atomically(path, read[Path(pair.case.target.path)])


def _is_in_place(pair: SavedPair, path: str) -> bool:
    """Whether the path is the target, or a folder in which its copy would fall on the target."""
    if pair.saved.data is None:
        return False
    is_home = _takes_folder(pair, path) and is_same_file(path, _root(pair))
    return is_home or is_same_file(path, pair.target.folder or pair.case.target.path)


def _takes_folder(pair: SavedPair, path: str) -> bool:
    """Whether `path` is to be a folder. A file that imports others may go alone to a file of code."""
    if pair.target.folder is not None:
        return True
    return bool(pair.target.documents[1:]) and (Path(path).is_dir() or not language_of_file(path))


def _root(pair: SavedPair) -> Path:
    """The nearest folder that holds all of the target."""
    folders = [Path(each.path).parent for each in pair.target.documents]
    folders += [Path(pair.target.folder)] if pair.target.folder else []
    return Path(os.path.commonpath(map(os.path.abspath, folders)))


def _copies(pair: SavedPair, folder: str) -> dict[Path, Path]:
    """Each file of the target, with its place in the folder."""
    files = [*(Path(each.path) for each in pair.target.documents), *_files_in(pair.target.folder, folder)]
    root = _root(pair)
    origins = {Path(folder, os.path.relpath(each, root)): each for each in reversed(files)}
    return {origin: copy for copy, origin in origins.items()}


def _files_in(folder: str | None, destination: str) -> Iterator[Path]:
    for around, folders, names in os.walk(folder) if folder else ():
        folders[:] = [
            each
            for each in folders
            if each not in _NOT_COPIED and not is_same_file(Path(around, each), destination)
        ]
        yield from (
            Path(around, each) for each in names if each not in _NOT_COPIED and Path(around, each).is_file()
        )


def _refuse_overwriting(pair: SavedPair, paths: Sequence[Path], kept: Sequence[str] = ()) -> None:
    roles = {os.path.realpath(each): each for each in kept}
    roles |= {os.path.realpath(each.path): "the source" for each in pair.case.source.files}
    for path in paths:
        if role := roles.get(os.path.realpath(path)):
            raise InputError(f"the repaired target would overwrite {role}", Place(str(path)))


def _write_all(files: Sequence[tuple[Path, Path, bytes | None]]) -> None:
    """Writes all the files or none. Each is its origin, its path, and its content (`None` to copy)."""
    for _, path, _ in files:
        if path.exists():
            check_writable(path)
    with ExitStack() as undo:
        for origin, path, data in files:
            try:
                _write(origin, path, read_bytes(origin, most=None) if data is None else data, undo)
            except OSError as error:
                raise unwritable(path, error) from None
        undo.pop_all()


def _write(origin: Path, path: Path, data: bytes, undo: ExitStack) -> None:
    for folder in reversed([each for each in path.parents if not each.exists()]):
        folder.mkdir()
        undo.callback(shutil.rmtree, folder, ignore_errors=True)
    before = read_bytes(path, most=None) if path.is_file() else None
    if before != data:
        write_atomically(path, data)
        undo.callback(_put_back, path, before)
    if before is None and path.is_file():
        with suppress(OSError):
            shutil.copymode(origin, path)


def _put_back(path: Path, before: bytes | None) -> None:
    with suppress(OSError, RulerError):
        if before is not None:
            write_atomically(path, before)
        elif path.is_file():
            path.unlink()
