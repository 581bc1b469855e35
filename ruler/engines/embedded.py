"""Evaluates a query with clingo's grounder."""

from __future__ import annotations

import re
import sys
from array import array
from pathlib import Path

from ruler import native
from ruler.engines.model import Facts, Query, predicate
from ruler.errors import LimitError

# clingo never frees an atom that it has seen. So that a long batch does not grow, large runs get a
# process of their own, and so do all runs once this process has had its share.
_MOST_VALUES_IN_ONE_RUN = 100_000
_values_left = 2_000_000

_ATOMS_OF_ONE_RELATION = re.compile(rb"((\w+)\(0)[-\d,)]*+(?:\1[-\d,)]*+)*+")


def run(query: Query, facts: Facts, folder: Path) -> dict[str, array[int]]:
    inputs = query.inputs(facts)
    program_path, facts_path = folder / "program.lp", folder / "facts.aspif"
    program_path.write_text(_program(query), encoding="ascii")
    facts_path.write_bytes(b"".join([b"asp 1 0 0\n", *(_aspif(*each) for each in inputs), b"0\n"]))
    atoms = _ground(str(program_path), str(facts_path), sum(len(values) for *_, values in inputs))
    results = {predicate(name): array("i") for name in query.outputs}
    for found in _ATOMS_OF_ONE_RELATION.finditer(atoms):
        values = native.parse_integers(found[0].replace(found[1], b""))
        results[found[2].decode()] += values or array("i", [1])
    return {name: results[predicate(name)] for name in query.outputs}


def _program(query: Query) -> str:
    clauses = [clause for relation in query.relations.values() for clause in relation.clingo]
    shows = [f"#show {predicate(name)}/{1 + query.relations[name].width}." for name in query.outputs]
    return "\n".join([*clauses, "#show.", *shows])


def _aspif(name: str, width: int, values: array[int]) -> bytes:
    """Facts in clingo's ground format, which loads twice as fast as its language."""
    opening = f"{predicate(name)}(0".encode()
    if width:
        atoms = native.format_rows(values, width, opening + b",", b",", b") ").split()
    else:
        atoms = [opening + b")"] if values else []
    # An atom that is given twice would no longer be a fact.
    return b"".join([b"4 %d %b 0\n" % (len(atom), atom) for atom in dict.fromkeys(atoms)])


def _ground(program_path: str, facts_path: str, size: int) -> bytes:
    global _values_left
    if size > min(_MOST_VALUES_IN_ONE_RUN, _values_left):
        return _ground_apart(program_path, facts_path)
    from ruler.engines.grounder import ground

    _values_left -= size
    return ground(program_path, facts_path)[1]


def _ground_apart(program_path: str, facts_path: str) -> bytes:
    from ruler.engines.tools import complaint, run_tool

    finished = run_tool(
        [sys.executable, "-P", Path(__file__).with_name("grounder.py"), program_path, facts_path]
    )
    if finished.returncode:
        raise LimitError(f"clingo stopped: {complaint(finished)}")
    return finished.stdout
