"""Fixes for what Python says when a program fails."""

from __future__ import annotations

import re
from collections.abc import Iterator

from ruler.languages.python.names import IMPORT_LINE
from ruler.languages.python.usual_imports import end_of_imports, lacking_imports
from ruler.syntax.files import files_of
from ruler.syntax.fixing import (
    Complaint,
    Cure,
    Fix,
    deletion,
    handler_of,
    import_place,
    line_before,
    unused_name,
)
from ruler.syntax.parsed import CONSTRUCTOR, ParsedCode
from ruler.syntax.splices import Splice, indentation, inserted

_CAUGHT = re.compile(r"except\s+([\w.]+|\([\w.,\s]*[\w]\))")
_FOR_WITHOUT_IN = re.compile(r"[ \t]*(for)\b(?!.*\bin\b)(.*):")


def _deeper_recursion(program: ParsedCode, _complaint: Complaint, _word: str) -> Iterator[Fix]:
    limit = inserted(import_place(program, IMPORT_LINE), "sys.setrecursionlimit(1_000_000)\n")
    yield Fix([limit], "the recursion is deeper than Python allows unasked")


def _undefined(program: ParsedCode, complaint: Complaint, name: str) -> Iterator[Fix]:
    user = complaint.statement
    for file in files_of(program.code):
        code = program.bare[file.start : file.end]
        if name in (lines := lacking_imports(code)):
            text = "".join(f"{line}\n" for line in lines.values())
            yield Fix([inserted(file.start + end_of_imports(code), text)], f"{name} is not imported")
    routine, top_level = program.routine_named(name), program.routines[0]
    if routine and not indentation(program.code, routine.span.start):
        earlier = (each for each in top_level.body if not indentation(program.code, each.span.start))
        if (start := next((each.span.start for each in earlier), routine.span.start)) < routine.span.start:
            moved = inserted(start, program.text(routine.span) + "\n\n")
            yield Fix([moved, deletion(program, routine.span)], f"{name} is called before it is defined")
    for statement in program.statements if not routine else ():
        if statement.node.kind == "assign" and name in statement.node.children[0].names():
            owner = statement.routine.body_span
            if owner and owner.start <= statement.span.start < owner.end and statement is not user:
                yield Fix([line_before(program, owner.start, f"global {name}")], f"others use {name} too")
                return


def _hidden_functions(program: ParsedCode, complaint: Complaint, _: str) -> Iterator[Fix]:
    """A variable has the name of a function that the program also calls."""
    nodes = [node for statement in program.statements for node in statement.nodes]
    callees = {node.children[0] for node in nodes if node.kind == "call"}
    failed = complaint.statement.nodes if complaint.statement else []
    for name in dict.fromkeys(node.mark for node in failed if node in callees and node.kind == "name"):
        uses = {node.start for node in nodes if node.label == f"name:{name}" and node not in callees}
        uses.update(
            each.declarator.start for r in program.routines for each in r.parameters if each.name == name
        )
        new = unused_name(program, f"{name}_")
        splices = [
            Splice(at, at + len(name), new) for at in sorted(uses) if program.code.startswith(name, at)
        ]
        yield Fix(splices, f"the variable {name} hides the function")


def _unset_field(program: ParsedCode, complaint: Complaint, name: str) -> Iterator[Fix]:
    """Other languages give a field a first value unasked."""
    user = complaint.statement
    if not user or not user.routine.outer or f"self.{name}" not in program.text(user.head):
        return
    earlier = [
        each for each in program.routines if each.name == CONSTRUCTOR and each.span < user.routine.span
    ]
    for value in ("None", "0", "[]", "False"):
        splice = (
            line_before(program, earlier[-1].body[0].span.start, f"self.{name} = {value}")
            if earlier and earlier[-1].body
            else line_before(program, user.routine.span.start, f"{name} = {value}")
        )
        yield Fix([splice], f"{name} is read before it has a value")


def _uncaught(program: ParsedCode, complaint: Complaint, error: str) -> Iterator[Fix]:
    handler = handler_of(complaint.statement)
    if handler and (caught := _CAUGHT.match(program.code, *handler.head)):
        classes = f"({caught[1].strip('()')}, {error})"
        yield Fix([Splice(*caught.span(1), classes)], f"the handler lets a {error} through")


def _conditional_loop(program: ParsedCode, complaint: Complaint, _: str) -> Iterator[Fix]:
    """Go writes `for` where Python has `while`."""
    start = program.code.rfind("\n", 0, complaint.offset or 0) + 1
    if loop := _FOR_WITHOUT_IN.match(program.bare, start):
        text = "while" if loop[2].strip() else "while True"
        yield Fix([Splice(*loop.span(1), text)], "a loop with a condition is a `while`")


CURES: dict[str, Cure] = {
    r"SyntaxError": _conditional_loop,
    r"NameError: name '(\w+)' is not defined": _undefined,
    r"RecursionError": _deeper_recursion,
    r"object is not callable": _hidden_functions,
    r"AttributeError: '\w+' object has no attribute '(\w+)'": _unset_field,
    r"^((?:Index|Key|Overflow|Type|Value|ZeroDivision)Error)": _uncaught,
}
