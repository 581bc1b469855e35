"""The small functions that a program defines where its language lacks a call, as Go programs do `abs`."""

from __future__ import annotations

from string import ascii_lowercase
from textwrap import dedent

from ruler.syntax.program import Program, Routine
from ruler.syntax.splices import Splice, indentation

_MOST_STATEMENTS = 6
_MOST_VARIABLES = 6


def helper_named(program: Program, name: str) -> Routine | None:
    """The one function of that name, if it is short and needs nothing else of its program."""
    found = [each for each in program.routines[1:] if each.name == name]
    if len(found) != 1 or found[0].nested or not found[0].parameters:
        return None
    [routine] = found
    used = {each for statement in routine.statements for each in statement.node.names()}
    is_short = len(routine.statements) <= _MOST_STATEMENTS and len(routine.bound) <= _MOST_VARIABLES
    return routine if is_short and used <= {name, *routine.bound} else None


def helper_text(program: Program, routine: Routine) -> str:
    """Without its comments and empty lines, and with letters for its variables, as a pattern has holes."""
    tokens = [each for each in program.tokens_in(routine.span) if each.text in routine.bound]
    letters = dict(zip(dict.fromkeys(x.text for x in tokens if x.text != "_"), ascii_lowercase, strict=False))
    splices = [Splice(each.start, each.end, letters.get(each.text, each.text)) for each in tokens]
    splices += (Splice(*each, "") for each in program.comments)
    text = indentation(program.code, routine.span.start) + program.spliced(routine.span, splices)
    return dedent("\n".join(line.rstrip().expandtabs(4) for line in text.split("\n") if line.strip()))
