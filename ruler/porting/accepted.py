"""Reads and writes `ruler.accepted.toml`."""

from __future__ import annotations

import fcntl
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import Any, get_args

from ruler.errors import InputError
from ruler.inputs.tests_file import parse_tests
from ruler.inputs.writing import write_atomically
from ruler.porting.toml_file import Keys, TomlFile
from ruler.results import Accepted, AcceptedKind

FILE_NAME = "ruler.accepted.toml"
FORMAT = 1

_HEADING = "What is known of the ports and accepted, with the reasons. `ruler accept` writes this file."


@dataclass(frozen=True)
class Entry:
    """What someone has accepted. docs/porting.md says what each field does."""

    port: str
    id: str
    kind: AcceptedKind
    part: str
    why: str = ""
    statement: str = ""
    cause: str = ""
    test: str = ""
    source: str = ""
    target: str = ""
    shows: tuple[str, ...] = ()
    code: str = ""

    def shown(self) -> Accepted:
        return Accepted(self.id, self.kind, self.part, self.why)


_KEYS = [each.name for each in fields(Entry)][2:]


def read_entries(root: Path) -> list[Entry]:
    return _entries(TomlFile.read(root / FILE_NAME)) if (root / FILE_NAME).exists() else []


def update_entries(root: Path, change: Callable[[list[Entry]], Iterable[Entry]]) -> None:
    """Other processes wait meanwhile. An entry that stays as it is keeps its text, with any comments."""
    import tomlkit

    with locked(root):
        file = TomlFile.read(root / FILE_NAME) if (root / FILE_NAME).exists() else None
        old = _entries(file) if file else []
        new = {(each.port, each.id): each for each in change(old)}.values()
        if {*new} == {*old}:
            return
        document: Any = tomlkit.parse(file.text if file else f"# {_HEADING}\nformat = {FORMAT}\n")
        written = document.pop("ports", {})
        texts = [tomlkit.dumps(document)]
        for each in sorted(new, key=lambda x: (x.port, x.part, x.kind, x.id)):
            header = ".".join(tomlkit.key(key).as_string() for key in ("ports", each.port, each.id))
            kept = written[each.port][each.id] if each in old else None
            body = kept.as_string() if isinstance(kept, tomlkit.items.Table) else _body(each)
            texts.append(f"[{header}]\n{body}")
        write_atomically(root / FILE_NAME, "\n\n".join(each.strip() for each in texts) + "\n")


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """The lock is on the folder itself, and ends with the process."""
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        with suppress(OSError):  # Some network file systems have none.
            fcntl.flock(descriptor, fcntl.LOCK_EX)
        yield
    finally:
        os.close(descriptor)


def _body(entry: Entry) -> str:
    import tomlkit

    table = tomlkit.document()
    for key, value in asdict(entry).items():
        if isinstance(value, tuple) and value:
            table[key] = tomlkit.item([*value]).multiline(len(value) > 1)
        elif key in _KEYS and value:
            text = value.encode(errors="backslashreplace").decode()
            table[key] = tomlkit.string(text, literal='"' in text and "'" not in text and text.isprintable())
    return tomlkit.dumps(table)


def _entries(file: TomlFile) -> list[Entry]:
    if (version := file.require(("format",), int)) != FORMAT:
        cause = f"this is format {version}, and this RulER reads format {FORMAT}"
        raise file.error(("format",), cause, "use a newer RulER")
    file.table((), ["format", "ports"])
    ports = file.table(("ports",))
    return [_entry(file, ("ports", port, id)) for port in ports for id in file.table(("ports", port))]


def _entry(file: TomlFile, keys: Keys) -> Entry:
    found = {key: file.get((*keys, key), list if key == "shows" else str) for key in file.table(keys, _KEYS)}
    found |= {key: file.require((*keys, key), str) for key in ("kind", "part", "why")}
    if found["kind"] not in get_args(AcceptedKind):
        raise file.error((*keys, "kind"), f"the kind must be one of {', '.join(get_args(AcceptedKind))}")
    try:
        if found.get("test"):
            parse_tests(found["test"], file.path)
    except InputError as error:
        raise file.error((*keys, "test"), error.cause) from None
    found["shows"] = tuple(found.get("shows", ()))
    return Entry(keys[1], keys[2], **found)
