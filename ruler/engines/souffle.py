"""Evaluates a query with Soufflé: interpreted, or compiled once and cached."""

from __future__ import annotations

import shutil
from array import array
from pathlib import Path
from tempfile import TemporaryDirectory

from ruler import native
from ruler.engines.model import Facts, Query, Relation
from ruler.engines.tools import Finished, complaint, run_tool
from ruler.errors import InputError, LimitError, MissingToolError, RulerError
from ruler.running.tools import stamp_of

PROGRAM_FILE = "program.dl"

_HINT = "see https://souffle-lang.github.io/install, or use --engine embedded"
# These passes only lengthen the start: the subset has no records, inlining or subsumption.
_SKIPPED_PASSES = (
    "FoldAnonymousRecords,InlineRelationsTransformer,MinimiseProgramTransformer,"
    "ResolveAnonymousRecordAliases,SubsumptionQualifierTransformer"
)
_FLAGS = ("--no-preprocessor", "--wno=all", f"--disable-transformers={_SKIPPED_PASSES}")
_FLAGS_WITHOUT_CHECKS = (
    *_FLAGS[:-1],
    f"{_FLAGS[-1]},ExecutionPlanChecker,GroundedTermsChecker,SemanticChecker",
)
_EXECUTABLE = "program"
_NULLARY_ROW = b"()\n"
_PROBE = Query([], {"probe": Relation(1, [".decl probe(x: number)", "probe(7)."])}, ["probe"])

_passed_checks: set[int] = set()
"""The hashes of the programs that Soufflé has run for this process. Checking takes a quarter of its start."""


def find() -> str:
    path = shutil.which("souffle")
    if not path:
        raise MissingToolError("souffle is not on PATH", hint=_HINT)
    return str(Path(path).resolve())  # It looks for its compiling script beside itself.


def interpret(query: Query, facts: Facts, folder: Path, threads: int) -> dict[str, array[int]]:
    program = _program(query)
    (folder / PROGRAM_FILE).write_text(program, encoding="utf-8")
    flags = _FLAGS_WITHOUT_CHECKS if hash(program) in _passed_checks else _FLAGS
    results = _run([find(), *flags, PROGRAM_FILE], query, facts, folder, threads)
    _passed_checks.add(hash(program))
    return results


def run_compiled(query: Query, facts: Facts, folder: Path, threads: int) -> dict[str, array[int]]:
    return _run([_compiled(_program(query))], query, facts, folder, threads)


def write_facts(query: Query, facts: Facts, folder: Path) -> None:
    for name, width, values in query.inputs(facts):
        rows = native.format_rows(values, width, b"", b"\t", b"\n") if width else _NULLARY_ROW * bool(values)
        (folder / f"{name}.facts").write_bytes(rows)


def _program(query: Query) -> str:
    lines = [*query.types, *(line for relation in query.relations.values() for line in relation.souffle)]
    lines += [f".input {name}" for name, relation in query.relations.items() if relation.is_input]
    return "\n".join([*lines, *(f".output {name}" for name in query.outputs), ""])


def _run(command: list[str], query: Query, facts: Facts, folder: Path, threads: int) -> dict[str, array[int]]:
    write_facts(query, facts, folder)
    finished = run_tool([*command, f"--jobs={max(threads, 1)}"], folder)
    paths = {name: folder / f"{name}.csv" for name in query.outputs}
    if finished.returncode or not all(path.exists() for path in paths.values()):
        raise _failure(finished)
    texts = {name: path.read_bytes() for name, path in paths.items()}
    return {
        name: native.parse_integers(b"1" if text == _NULLARY_ROW else text) for name, text in texts.items()
    }


def _failure(finished: Finished) -> RulerError:
    """Blames Soufflé itself if it cannot run the simplest program either."""
    with TemporaryDirectory(prefix="ruler-") as scratch:
        Path(scratch, PROGRAM_FILE).write_text(_program(_PROBE), encoding="utf-8")
        probed = run_tool([find(), *_FLAGS, PROGRAM_FILE], Path(scratch))
        if probed.returncode or not Path(scratch, "probe.csv").exists():
            return MissingToolError(f"{find()} does not work: {complaint(probed)}", hint=_HINT)
    if finished.returncode < 0:
        return LimitError(f"Soufflé stopped: {complaint(finished)}")
    return InputError(f"Soufflé failed on the Datalog program: {complaint(finished)}")


def _compiled(program: str) -> str:
    """The program's executable, from the cache."""
    from ruler.running.prebuilt import prebuilt

    key = f"{stamp_of(find())} {_FLAGS} {program}"
    # It is no user's program, so the box only lends its folder.
    return str(prebuilt("souffle", key, lambda box: _build(program, box.folder), "off") / _EXECUTABLE)


def _build(program: str, folder: Path) -> list[str]:
    (folder / PROGRAM_FILE).write_text(program, encoding="utf-8")
    checked = run_tool([find(), *_FLAGS, "--show=transformed-ast", PROGRAM_FILE], folder)
    if checked.returncode:
        raise _failure(checked)
    # Code generated for one job has no parallel loops, whatever it is run with.
    built = run_tool([find(), *_FLAGS, "--jobs=auto", f"--dl-program={_EXECUTABLE}", PROGRAM_FILE], folder)
    if built.returncode or not (folder / _EXECUTABLE).exists():
        cause = f"Soufflé cannot compile programs here: {complaint(built)}"
        raise MissingToolError(cause, hint="it needs its headers and a C++ compiler; or use --engine souffle")
    return [_EXECUTABLE]
