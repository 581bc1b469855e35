"""Evaluates a query with clingo's grounder."""

from __future__ import annotations

import re
from array import array
from pathlib import Path

from ruler import native
from ruler.engines.model import Facts, Query, predicate

_VALUES_PER_PROCESS = 100_000
"""clingo never frees an atom, and keeps about 150 bytes a value. So a process takes only this many."""
_values_left = _VALUES_PER_PROCESS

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
    if size > _values_left:
        from ruler.engines.grounder_process import ground_apart

        return ground_apart(program_path, facts_path, size, _VALUES_PER_PROCESS)
    from ruler.engines.grounder import ground

    _values_left -= size
    return ground(program_path, facts_path)[1]
