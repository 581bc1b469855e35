"""Adds a function's prototype, and keeps it in step with a definition whose types a patch has changed."""

from __future__ import annotations

from collections.abc import Iterator

from tree_sitter import Node

from ruler.languages.cpp.declarations import declared_name, functions, layers, parameter_list
from ruler.languages.cpp.names import IMPORT_LINE
from ruler.syntax.files import file_at
from ruler.syntax.fixing import Complaint, Fix, after_last
from ruler.syntax.grammars import parse, text
from ruler.syntax.parsed import ParsedCode
from ruler.syntax.splices import Splice, inserted


def missing_prototype(program: ParsedCode, complaint: Complaint, name: str) -> Iterator[Fix]:
    if (routine := program.routine_named(name)) and routine.body_span:
        prototype = program.code[routine.span.start : routine.body_span.start].rstrip()
        file = file_at(program.code, complaint.offset or 0)
        top = file.start + (after_last(IMPORT_LINE, program.code[file.start : file.end]) or 0)
        yield Fix([inserted(top, f"{prototype};\n")], f"{name} is called before it is declared")


def prototype_fixes(program: ParsedCode) -> Iterator[Fix]:
    code, root = program.code, parse("cpp", program.parsed)
    for prototype in (each for each in root.named_children if each.type == "declaration"):
        declarator = prototype.child_by_field_name("declarator")
        name, parameters = declared_name(code, declarator), parameter_list(declarator)
        defined = [each for each in functions(code, root) if each.path == (name,)] if parameters else []
        if parameters and len(defined) == 1 and defined[0].parameters.child_count == parameters.child_count:
            ours = [prototype, *parameters.named_children]
            theirs = [defined[0].node, *defined[0].parameters.named_children]
            if splices := [
                each for pair in zip(ours, theirs, strict=False) for each in _retyped(code, *pair)
            ]:
                yield Fix(splices, f"the prototype of {name} follows its definition")


def _retyped(code: str, old: Node, new: Node) -> Iterator[Splice]:
    """Of a function's result, or of one parameter."""
    is_parameter = old.type != "declaration"
    if is_parameter and _wrappers(old) != _wrappers(new):
        yield Splice(old.start_byte, _declarator_end(old), code[new.start_byte : _declarator_end(new)])
    elif written := old.child_by_field_name("type"):
        wanted = text(code, new.child_by_field_name("type"))
        if "".join(wanted.split()) != "".join(text(code, written).split()):
            yield Splice(written.start_byte, written.end_byte, wanted)


def _wrappers(parameter: Node) -> list[str]:
    """Its references, pointers and arrays, whether or not it has a name."""
    found = layers(parameter.child_by_field_name("declarator"))
    return [each.type.removeprefix("abstract_") for each in found if each.type.endswith("_declarator")]


def _declarator_end(parameter: Node) -> int:
    """Before any default value."""
    return (parameter.child_by_field_name("declarator") or parameter).end_byte
