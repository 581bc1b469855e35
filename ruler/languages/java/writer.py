"""How patches are written in Java."""

from __future__ import annotations

import re
from typing import ClassVar

from ruler.languages.java.names import PACKAGE_OF
from ruler.running.kinds import BOOL, CHAR, FLOAT, INT, LONG, MAPPINGS, STRING, Kind
from ruler.syntax.program import Declaration, Program
from ruler.syntax.splices import Splice
from ruler.syntax.typed_writer import TypedWriter
from ruler.syntax.writer import after_last, new_marks

_PRIMITIVES = {"bool": "boolean", "float": "double", "char": "char", "string": "String"}
_BOXES = {"int": "Integer", "long": "Long", "double": "Double", "boolean": "Boolean", "char": "Character"}
_CONTAINER_NAMES = {"set": "Set", "heap": "PriorityQueue", "queue": "Queue", "stack": "Stack"}


class JavaWriter(TypedWriter):
    SCALARS: ClassVar = (
        dict.fromkeys(["int", "Integer"], INT)
        | dict.fromkeys(["long", "Long"], LONG)
        | dict.fromkeys(["double", "Double", "float", "Float"], FLOAT)
        | dict.fromkeys(["boolean", "Boolean"], BOOL)
        | dict.fromkeys(["char", "Character"], CHAR)
        | dict.fromkeys(["String", "StringBuilder", "StringBuffer"], STRING)
        | {"short": Kind("int", bits=16), "byte": Kind("int", bits=8)}
    )
    CONTAINERS: ClassVar = (
        dict.fromkeys(["List", "ArrayList", "LinkedList", "Vector"], "list")
        | dict.fromkeys(["Set", "HashSet", "TreeSet", "LinkedHashSet"], "set")
        | dict.fromkeys(["Map", "HashMap", "TreeMap", "LinkedHashMap"], "map")
        | dict.fromkeys(["Queue", "Deque", "ArrayDeque"], "queue")
        | {"PriorityQueue": "heap", "Stack": "stack"}
    )
    QUALIFIERS = re.compile(r"\bfinal\b|\bjava\s*\.\s*\w+\s*\.")
    RESULTS: ClassVar = (
        dict.fromkeys(["size", "length", "indexOf", "compareTo", "parseInt", "getAsInt"], INT)
        | dict.fromkeys(["pow", "sqrt", "log", "log10", "exp", "floor", "ceil"], FLOAT)
        | dict.fromkeys(["substring", "toString", "valueOf", "trim"], STRING)
        | dict.fromkeys(["isEmpty", "contains", "containsKey", "equals"], BOOL)
        | dict.fromkeys(["abs", "max", "min", "copyOfRange", "clone", "toUpperCase", "toLowerCase"], 0)
        | dict.fromkeys(["get", "getOrDefault", "peek", "poll", "pop", "charAt"], -1)
    )
    RESERVED = frozenset(
        "boolean byte case char default do double final float int long new short switch this".split()
    )
    SLOWNESS = 10

    def array_of(self, item: Kind | None) -> Kind:
        return Kind("array", item)

    def number_literal(self, mark: str) -> str:
        return f"{mark}L" if mark.lstrip("-").isdigit() and abs(int(mark)) >= 2**31 else mark

    def represent(self, kind: Kind) -> Kind:
        item, key = (self.represent(part) if part else None for part in (kind.item, kind.key))
        bits = (32 if kind.bits <= 32 else 64) if kind.name == "int" else 0
        return Kind("map" if kind.name == "record" else kind.name, item, key, bits)

    def type_name(self, kind: Kind | None) -> str:
        kind = kind or INT
        if kind.scalar is kind:
            return _PRIMITIVES.get(kind.name) or ("int" if kind.bits <= 32 else "long")
        if kind.name == "array":
            return f"{self.type_name(kind.item)}[]"
        parts = [
            self.type_name(part)
            for part in ((kind.key, kind.item) if kind.name in MAPPINGS else (kind.item,))
        ]
        container = "Map" if kind.name in MAPPINGS else _CONTAINER_NAMES.get(kind.name, "List")
        return f"{container}<{', '.join(_BOXES.get(part, part) for part in parts)}>"

    def redeclare(self, program: Program, declaration: Declaration, kind: Kind) -> tuple[str, str]:
        return self.type_name(kind), declaration.name

    def imports(self, original: Program, patched: Program) -> list[Splice]:
        """A bare method has no class, and so no place for imports."""
        code = patched.code
        if not re.search(r"\bclass\s+\w+", code):
            return []
        end = after_last(r"[ \t]*(?:import|package)\b", code) or 0
        packages = {
            word: PACKAGE_OF[word] for word in sorted(new_marks(original, patched)) if word in PACKAGE_OF
        }
        return [
            Splice(end, end, f"import {package}.{word};\n")
            for word, package in packages.items()
            if package != "java.lang" and f"{package}.*" not in code
        ]


WRITER = JavaWriter()
