"""The target's entry is not called what the case says."""

from __future__ import annotations

from collections.abc import Iterator

from ruler.repairing.edits import Edit
from ruler.repairing.strategy import Candidate, Site, Situation, Strategy
from ruler.syntax.program import Program, Routine, Variable
from ruler.syntax.splices import Splice


def _propose(situation: Situation) -> Iterator[Candidate]:
    entry, wanted = situation.entry, situation.entry_name
    if entry and wanted and entry.name != wanted:
        starts = _mentions(situation.target, entry)
        splices = tuple(Splice(start, start + len(entry.name), wanted) for start in sorted(starts))
        yield Candidate((Edit(splices, f"the function must be called {wanted}"),), Site(is_wrong=True))


def _mentions(program: Program, entry: Routine) -> set[int]:
    """Its definition, prototypes, calls and exports, but no variable of the same name."""
    starts = {token.start for token in program.tokens if token.text == entry.name}
    for statement in program.statements:
        is_entry = Variable.seen_from(statement.routine, entry.name).routine is entry.outer
        for node in statement.nodes:
            if node.kind == "name" and node.mark == entry.name:
                (starts.add if is_entry else starts.discard)(node.end - len(entry.name))
    declarations = (each for routine in program.routines[1:] for each in routine.declarations)
    return starts - {token.start for each in declarations for token in program.tokens_in(each.declarator)}


STRATEGY = Strategy("renamed the function", _propose)
