"""Writes a port's first settings."""

from __future__ import annotations

import os
import shlex
from collections.abc import Iterator
from pathlib import Path

import tomlkit

from ruler import api
from ruler.alignment.parts import name_of, paired
from ruler.cases import Side
from ruler.errors import InputError, Place
from ruler.inputs.decoding import read_text
from ruler.inputs.projects import code_files
from ruler.inputs.writing import check_writable, write_atomically
from ruler.languages import language_of_file
from ruler.messages import counted
from ruler.porting.job import Job
from ruler.porting.project import FILE_NAME, Port, read_project, settings_file
from ruler.porting.toml_file import TomlFile
from ruler.reports.omissions import listed

_HEADING = "# `ruler check` checks each port that is named here. Paths start at this file's folder.\n"
_PORT = """
[ports.{name}]
source = {source}
target = {target}
{tests}
{options}# Any flag of `ruler locate` can stand here too, such as: strict = true

# [ports.{name}.parts.{part}]
# target = "otherName"          # its partner, where RulER does not find it
# requires = "n > 0"            # a precondition, in the source's language
# skip = "not wanted"           # why it needs no port
"""
_UNTELLING = frozenset({"src", "lib", "source", "main", ""})


def start(source: str, target: str, name: str | None, tests: list[str], options: dict[str, str]) -> list[str]:
    """Adds a port to the settings in the working folder, and says what it has found, line by line."""
    path = settings_file(Path.cwd()) or Path(FILE_NAME)
    known = read_project(path).ports if path.exists() else ()
    if path.name != FILE_NAME:
        raise InputError("the settings are in [tool.ruler] here", Place(path.name), "add the port there")
    check_writable(FILE_NAME)
    chosen: api.Options = {key.replace("-", "_"): each for key, each in options.items()}  # type: ignore[assignment]
    side = api.read_pair(source, target, **chosen).case.source
    name = name or _name_for(side)
    if any(each.name == name for each in known):
        raise InputError(f"it has a port {name!r} already", Place(FILE_NAME), "give --name another")
    parts: dict[str, dict[str, str]] = {"target": {}, "requires": {}, "skip": {}}
    port = Port(name, source, target, tuple(tests), chosen, parts, TomlFile(FILE_NAME, "", {}), ())
    job, recorded = Job(port, port.read().case, api.settings_from(**chosen)), f"{name}.tests.json"
    text = _PORT.format(
        name=tomlkit.key(name).as_string(),
        source=_value(os.path.relpath(source)),
        target=_value(os.path.relpath(target)),
        tests=f"tests = {_value([*map(os.path.relpath, tests)])}"
        if tests
        else f"# tests = {_value([recorded])}",
        options="".join(f"{key} = {_value(each)}\n" for key, each in options.items()),
        part=_value(
            next(
                (x.full_name for x in job.alignment.pair.source.routines[1:] if not x.is_constructor), "name"
            )
        ),
    )
    write_atomically(FILE_NAME, (read_text(path) if known else _HEADING) + text)
    done = f"{'Added' if known else 'Wrote'} the port {name} {'to' if known else 'into'} {FILE_NAME}."
    return [done, *_pairing(job), *([] if tests else _advice(side, recorded)), "Next, run `ruler check`."]


def _value(value: str | list[str]) -> str:
    return tomlkit.item(value).as_string()


def _name_for(source: Side) -> str:
    """That of the source, or of the nearest folder around it that says what it is."""
    path = Path(source.path).resolve()
    names = [path.name if path.is_dir() else path.stem, *(each.name for each in path.parents)]
    untelling = {*_UNTELLING, source.language.name, *source.language.aliases}
    return next((each for each in names if each.lower() not in untelling), "port")


def _pairing(job: Job) -> Iterator[str]:
    alignment, case = job.alignment, job.case
    own = [each for each in paired(alignment) if each not in job.pending]
    ours, theirs = case.source.language.title, case.target.language.title
    yield f"Paired {counted(len(own), 'function')} of {ours} with {theirs}:"
    for each in own:
        doubt = " (by its body; check this)" * (alignment.grounds[each] == "body")
        yield f"  {name_of(each)} => {name_of(alignment.partners[each])}{doubt}"
    if job.pending:
        yield f"Pending: {listed([each.full_name for each in job.pending], None)}"


def _advice(source: Side, recorded: str) -> Iterator[str]:
    language = source.language
    own = (each for each in code_files(".") if language_of_file(each) is language)
    if not (suite := [str(each) for each in own if language.imports.is_test(each)]):
        yield f"Found no {language.title} tests to record, so all inputs will be generated."
        return
    yield f"The source's own suite could be recorded ({listed(suite, 3)}):"
    recording = shlex.join(["ruler", "record", source.path, "-o", recorded])
    yield f"  {recording} -- {language.imports.TEST_COMMAND}"
    yield f"Then name that file under `tests` in {FILE_NAME}."
