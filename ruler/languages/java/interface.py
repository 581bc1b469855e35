"""What a Java program offers: all that is not private."""

from __future__ import annotations

from dataclasses import replace

from ruler.languages.java.type_names import TYPES, as_function
from ruler.syntax.interface import Class, Interface
from ruler.syntax.interface_reader import InterfaceReader
from ruler.syntax.outline import OutlineEntry
from ruler.syntax.parsed import ParsedCode


def read_interface(program: ParsedCode) -> Interface:
    reader = _Reader(TYPES, program.parsed)
    interface = reader.read()
    implemented = {base for each, _ in reader.classes for base in each.bases}
    respellings = dict[str, str]()
    for own, found in reader.classes:
        if found["name"] not in implemented and not own.bases and (signature := _only_signature(found)):
            respellings |= as_function(found["name"], own.variables, signature)
    interface.types = replace(TYPES, respellings={**respellings, **TYPES.respellings})
    return interface


def _only_signature(found: OutlineEntry) -> list[str]:
    """Of an interface that a lambda can implement: the types of its method's parameters and result."""
    abstract = [each for each in found.inner if each.kind == "function" and each.has("ignored")]
    if found.node.type != "interface_declaration" or len(abstract) != 1:
        return []
    return [each["type"] + each["suffix"] for each in (*abstract[0].of_kind("parameter"), abstract[0])]


class _Reader(InterfaceReader):
    def complete(self, found: OutlineEntry, owner: Class | None) -> None:
        if owner and found.node.type == "class_declaration":  # An inner class needs an object of the outer.
            found.mark("abstract", not found.has("static"))
        elif owner and found.node.type == "constructor_declaration":
            found.mark("ignored", owner.is_abstract)
