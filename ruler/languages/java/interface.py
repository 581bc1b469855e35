"""What a Java program offers: all that is not private."""

from __future__ import annotations

from ruler.languages.java.type_names import TYPES
from ruler.syntax.interface import Class, Interface
from ruler.syntax.interface_reader import InterfaceReader
from ruler.syntax.outline import OutlineEntry
from ruler.syntax.parsed import ParsedCode


def read_interface(program: ParsedCode) -> Interface:
    return _Reader(TYPES, program.parsed).read()


class _Reader(InterfaceReader):
    def complete(self, found: OutlineEntry, owner: Class | None) -> None:
        if owner and found.node.type == "class_declaration":  # An inner class needs an object of the outer.
            found.mark("abstract", not found.has("static"))
        elif owner and found.node.type == "constructor_declaration":
            found.mark("ignored", owner.is_abstract)
