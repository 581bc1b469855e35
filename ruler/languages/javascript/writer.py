"""How patches are written in JavaScript."""

from __future__ import annotations

from collections.abc import Iterator
from typing import ClassVar

from ruler.languages.javascript.scoping import scope_fixes
from ruler.running.kinds import BIG, BOOL, CHAR, FLOAT, INT, NATURAL, SEQUENCES, STRING, Kind
from ruler.syntax.program import Program
from ruler.syntax.tree import Node
from ruler.syntax.writer import Fix, Writer

_KEYWORDS = """
arguments case catch const debugger default delete do enum export extends function instanceof let new null
super switch this throw typeof var void
"""
_LIST = Kind("list")
_RECORD = Kind("record")
_CONTAINERS = {"Map": Kind("map"), "Set": Kind("set"), "Array": _LIST} | dict.fromkeys(
    ["Object", "Proxy", "fromEntries"], _RECORD
)
_LOGICAL = {"binary:||", "binary:&&"}


class JavaScriptWriter(Writer):
    RESULTS: ClassVar = (
        dict.fromkeys(["length", "size"], NATURAL)
        | dict.fromkeys(["floor", "ceil", "round", "trunc", "parseInt", "charCodeAt"], INT)
        | dict.fromkeys(["indexOf", "lastIndexOf", "findIndex"], INT)
        | dict.fromkeys(["/", "parseFloat", "sqrt", "log", "log2", "log10", "exp", "PI", "E"], FLOAT)
        | dict.fromkeys(["String", "toString", "join", "substring", "trim", "repeat", "replace"], STRING)
        | dict.fromkeys(["true", "false", "has", "includes", "some", "every", "test", "startsWith"], BOOL)
        | dict.fromkeys(["from", "map", "flat", "keys", "values", "entries"], _LIST)
        | dict.fromkeys(
            ["slice", "concat", "filter", "sort", "reverse", "fill", "abs", "max", "min", "pow"], 0
        )
        | dict.fromkeys(["pop", "shift", "at", "get", "find"], -1)
        | {"BigInt": BIG, "charAt": CHAR, "fromCharCode": CHAR, "split": Kind("list", STRING)}
        | {name: kind for name, kind in _CONTAINERS.items() if kind is not _RECORD}
        | dict.fromkeys(["Proxy", "fromEntries"], _RECORD)
    )
    RESERVED = frozenset(_KEYWORDS.split())
    EDITIONS: ClassVar = {
        2021: "replaceAll",
        2022: "at hasOwn structuredClone",
        2023: "findLast toReversed toSorted",
    }
    INFERRED = "var"
    LITERALS: ClassVar = {"map": "record"}
    SLOWNESS = 4

    def misleads(self, label: str, parent: Node) -> bool:
        """`??` beside `||` or `&&` is a syntax error."""
        labels = {label, parent.label}
        return ("binary:??" in labels and bool(labels & _LOGICAL)) or super().misleads(label, parent)

    def kind_in_use(self, program: Program, value: Node) -> Kind | None:
        """Tells apart the containers that could stand for one another."""
        if value.kind != "call":
            return {"dictionary": _RECORD, "list": _LIST}.get(value.kind)
        callee, arguments = value.children
        name = (callee.children[1] if callee.kind == "field" else callee).mark
        if name == "reduce" and len(operands := arguments.items()) == 2:
            return self.kind_in_use(program, operands[1])
        return _CONTAINERS.get(name)

    def represent(self, kind: Kind) -> Kind:
        name = "list" if kind.name in (*SEQUENCES, "heap") else "record" if kind.name == "map" else kind.name
        return Kind(name, kind.item and self.represent(kind.item), kind.key, kind.bits)

    def type_name(self, kind: Kind | None) -> str:
        return "var"

    def new_type(self, program: Program, kind: Kind | None) -> str:
        used = {token.text for token in program.tokens}
        return "let" if used & {"let", "const"} and "var" not in used else "var"

    def declarers(self, program: Program, kind: Kind | None, written: str, counts: bool) -> list[str]:
        """`var` is the last resort, as only it outlives its block."""
        fits = written and not (counts and written == "const")
        return list(dict.fromkeys([written if fits else self.new_type(program, kind), "var"]))

    def pitfall_fixes(self, program: Program) -> Iterator[Fix]:
        yield from super().pitfall_fixes(program)
        yield from scope_fixes(program)


WRITER = JavaScriptWriter()
