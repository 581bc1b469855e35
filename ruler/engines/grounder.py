"""Runs clingo on a program and its facts.

Also a script, so it imports nothing of the package. It answers each line of two paths with a line of atoms.
"""

import json
import sys

import clingo


def ground(program_path: str, facts_path: str) -> tuple[clingo.Control, bytes]:
    """The shown atoms as text, and the control, which takes a while to free."""
    # A stratified program grounds to facts, so the solver has nothing to simplify or to search.
    control = clingo.Control(["--warn=none", "--single-shot", "--eq=0", "--sat-prepro=no"])
    control.load_aspif([facts_path])
    control.load(program_path)
    control.ground([("base", [])])
    with control.solve(yield_=True) as models:
        return control, str(clingo.Tuple_(next(iter(models)).symbols(shown=True))).encode()


if __name__ == "__main__":
    for request in sys.stdin:
        unfreed, atoms = ground(*json.loads(request))
        sys.stdout.buffer.write(atoms + b"\n")
        sys.stdout.buffer.flush()
        del unfreed
