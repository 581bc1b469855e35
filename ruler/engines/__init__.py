"""Runs one Datalog text on Soufflé or on the embedded engine, with the same results.

docs/datalog-subset.md says which programs are accepted.
"""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory, gettempdir

from ruler.engines import embedded, souffle
from ruler.engines.constants import expanded
from ruler.engines.model import Facts, Query, Translation
from ruler.engines.translations import translation_of
from ruler.inputs.writing import unwritable
from ruler.settings import Engine

__all__ = ["dump", "evaluate"]


def evaluate(
    program: str, facts: Facts, outputs: Sequence[str], engine: Engine, threads: int = 1
) -> dict[str, list[tuple[int, ...]]]:
    """The sorted rows of each output. An input relation that `facts` leaves out is empty."""
    translation = _checked(program, facts, outputs)
    query = Query(translation.types, translation.needed_for(outputs), sorted(set(outputs)))
    if engine in ("auto", "embedded"):  # The embedded one is the faster at every size.
        values = embedded.run(translation, query, facts)
    else:
        values = _run_souffle(query, facts, engine, threads)
    return {name: _rows(values[name], query.relations[name].width) for name in outputs}


def dump(program: str, facts: Facts, outputs: Sequence[str], folder: Path | str) -> None:
    """Writes the program and its facts, so that `souffle program.dl` in that folder gives the outputs."""
    translation, folder = _checked(program, facts, outputs), Path(folder)
    added = [
        f".output {name}" for name in dict.fromkeys(outputs) if not translation.relations[name].is_output
    ]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        (folder / souffle.PROGRAM_FILE).write_text(
            "\n".join([expanded(program), *added, ""]), encoding="utf-8"
        )
        souffle.write_facts(Query(translation.types, translation.relations, list(outputs)), facts, folder)
    except OSError as error:
        raise unwritable(error.filename or folder, error) from None


def _checked(program: str, facts: Facts, outputs: Sequence[str]) -> Translation:
    translation = translation_of(program)
    for name in outputs:
        if name not in translation.relations:
            raise ValueError(f"the output {name!r} is not declared")
    for name, values in facts.items():
        relation = translation.relations.get(name)
        if not (relation and relation.is_input):
            raise ValueError(f"there are facts for {name!r}, which is no input")
        if relation.width and len(values) % relation.width:
            raise ValueError(f"the facts for {name!r} do not fill rows of {relation.width}")
    return translation


def _run_souffle(query: Query, facts: Facts, engine: Engine, threads: int) -> dict[str, array[int]]:
    run = souffle.run_compiled if engine == "souffle-compiled" else souffle.interpret
    try:
        with TemporaryDirectory(prefix="ruler-") as scratch:
            return run(query, facts, Path(scratch), threads)
    except OSError as error:
        raise unwritable(error.filename or gettempdir(), error) from None


def _rows(values: array[int], width: int) -> list[tuple[int, ...]]:
    if not width:
        return [()] if values else []
    return sorted(zip(*[iter(values)] * width, strict=True))
