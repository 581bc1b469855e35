"""How patches are written in JavaScript."""

from __future__ import annotations

from typing import ClassVar

from ruler.running.kinds import FLOAT, INT, Kind
from ruler.syntax.program import Program
from ruler.syntax.tree import Node
from ruler.syntax.writer import Writer

_CONSTRUCTED = {"mark:Map": "map", "mark:Set": "set", "mark:Array": "list"}


class JavaScriptWriter(Writer):
    RESULTS: ClassVar = {
        "length": INT,
        "size": INT,
        "floor": INT,
        "/": FLOAT,
        "slice": 0,
        "pop": -1,
        "shift": -1,
    }
    RESERVED = frozenset(
        "case catch const default delete do function let new switch this typeof var void".split()
    )
    SLOWNESS = 4

    def kind_in_use(self, program: Program, value: Node) -> Kind | None:
        if value.kind == "call" and value.children[0].label in _CONSTRUCTED:
            return Kind(_CONSTRUCTED[value.children[0].label])
        return {"dictionary": Kind("record"), "list": Kind("list")}.get(value.kind)

    def represent(self, kind: Kind) -> Kind:
        name = {"map": "record", "array": "list", "stack": "list", "queue": "list"}.get(kind.name, kind.name)
        return Kind(name, kind.item and self.represent(kind.item), kind.key, kind.bits)

    def type_name(self, kind: Kind | None) -> str:
        return "var"


WRITER = JavaScriptWriter()
