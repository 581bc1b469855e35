"""How patches are written in Python."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import ClassVar

from ruler.languages.python.names import IMPORT_LINE, MODULES, imported_modules
from ruler.syntax.fixing import Complaint, Fix, Remedy, reserved_name_fixes
from ruler.syntax.parsed import Declaration, ParsedCode
from ruler.syntax.splices import Splice
from ruler.syntax.tree import Node
from ruler.syntax.writer import Writer, new_marks, precedences
from ruler.values.types import BOOL, CHAR, FLOAT, INT, NATURAL, OCTET, SEQUENCES, STRING, Type

_COMPARISONS = "< <= > >= == != binary:in binary:is"
_HINTS = {"int": INT, "float": FLOAT, "bool": BOOL, "str": STRING} | dict.fromkeys(
    ["bytes", "bytearray"], Type("list", OCTET)
)
_LIST = Type("list")
_WRAPPER = "def to_int{bits}(value):\n    return (value + 2**{sign}) % 2**{bits} - 2**{sign}"


class PythonWriter(Writer):
    PRECEDENCE: ClassVar = precedences(
        "assign augment lambda tuple",
        "conditional",
        "binary:or",
        "binary:and",
        "unary:not",
        _COMPARISONS,
        "|",
        "^",
        "&",
        "<< >>",
        "+ -",
        "* / // % @",
        "unary",
        "**",
    )
    TESTING = frozenset({"unary:not", "binary:and", "binary:or"})
    RESULTS: ClassVar = (
        dict.fromkeys(["int", "find", "floor", "ceil", "trunc", "lcm"], INT)
        | dict.fromkeys(["len", "ord", "count", "index", "gcd", "isqrt", "bit_count"], NATURAL)
        | dict.fromkeys(["float", "sqrt", "log", "log2", "log10", "exp", "/", "pi", "e"], FLOAT)
        | dict.fromkeys(
            ["str", "join", "bin", "hex", "strip", "rstrip", "lstrip", "replace", "format"], STRING
        )
        | dict.fromkeys(
            ["all", "any", "bool", "isdigit", "isalpha", "isupper", "islower", "startswith"], BOOL
        )
        | dict.fromkeys(["sorted", "list", "map", "filter", "reversed", "deque"], _LIST)
        | dict.fromkeys(["keys", "values", "accumulate", "divmod"], _LIST)
        | dict.fromkeys(["dict", "Counter", "defaultdict"], Type("map"))
        | dict.fromkeys(["abs", "copy", "lower", "upper", "pow"], 0)
        | dict.fromkeys(["pop", "popleft", "get", "heappop", "sum", "max", "min"], -1)
        | dict.fromkeys(
            ["bisect", "bisect_left", "bisect_right", "comb", "factorial", "rfind", "bit_length"], INT
        )
        | dict.fromkeys(["isalnum", "isspace", "endswith", "isinstance", "issubset"], BOOL)
        | dict.fromkeys(["swapcase", "title", "capitalize", "zfill"], STRING)
        | dict.fromkeys(["union", "intersection", "difference", "deepcopy"], 0)
        | {"range": Type("list", NATURAL), "tuple": _LIST}
        | dict.fromkeys(["zip", "enumerate", "items", "pairwise", "most_common"], Type("list", _LIST))
        | dict.fromkeys(["combinations", "permutations", "product"], Type("list", _LIST))
        | {"chr": CHAR, "set": Type("set"), "split": Type("list", STRING), "True": BOOL, "False": BOOL}
    )
    RESERVED = frozenset(
        "and as def del elif except from global in is lambda not or pass raise with yield".split()
    )
    IMPORT = IMPORT_LINE
    TERMINATOR = ""
    DEFINITION_GAP = "\n\n"
    BRACES = False
    ELSE = "else:"
    ELSE_IF = "el"
    EMPTY_BODY = "pass"
    SLOWNESS = 30

    def misleads(self, label: str, parent: Node) -> bool:
        """Two comparisons in a row would chain."""
        chained = self.precedence(label) == self.precedence(parent.label) == self.precedence("binary:<")
        return chained or super().misleads(label, parent)

    def declared_kind(self, program: ParsedCode, declaration: Declaration) -> Type | None:
        """From a parameter's type hint."""
        return _hinted(program.uncommented(declaration.type))

    def represent(self, kind: Type) -> Type:
        name = "list" if kind.name in (*SEQUENCES, "heap") else "map" if kind.name == "record" else kind.name
        return Type(name, kind.item and self.represent(kind.item), kind.key, kind.bits)

    def pitfall_fixes(self, program: ParsedCode) -> Iterator[Fix]:
        from ruler.languages.python.pitfalls import omission_fixes

        return omission_fixes(program)

    def cures(self, program: ParsedCode, complaint: Complaint) -> Iterator[Remedy]:
        from ruler.languages.python import cures

        yield from (
            reserved_name_fixes(program, self.RESERVED, self.PRECEDENCE)
            if "SyntaxError" in complaint.message
            else ()
        )
        yield from cures.cures(program, complaint)

    def rereadings(self, program: ParsedCode, stdin: str) -> Iterator[Remedy]:
        from ruler.languages.python import input_fixes

        return input_fixes.rereadings(program, stdin)

    def wrapped(self, program: ParsedCode, node: Node, text: str, kind: Type) -> str:
        return f"({text}) & 0x{kind.bounds[1]:X}" if kind.unsigned else f"to_int{kind.bits}({text})"

    def support(self, program: ParsedCode) -> list[Fix]:
        """The helpers that `wrapped` calls."""
        return [
            Fix([self.helper(program, _WRAPPER.format(bits=bits, sign=bits - 1))], f"it wraps at {bits} bits")
            for bits in (8, 16, 32, 64)
            if f"to_int{bits}(" in program.parsed and not program.routine_named(f"to_int{bits}")
        ]

    def imports(self, original: ParsedCode, patched: ParsedCode) -> list[Splice]:
        bound = {name for routine in patched.routines for name in routine.bound}
        end = self.import_place(patched)
        bound.update(imported_modules(patched))
        modules = sorted(new_marks(original, patched) & {*MODULES, "sys", "re", "operator"} - bound)
        return [Splice(end, end, f"import {module}\n") for module in modules]


def _hinted(hint: str) -> Type | None:
    found = re.fullmatch(r"\s*(?:typing\.)?(\w+)\s*(?:\[(.*)\])?\s*", hint)
    if not found:
        return None
    outer, inner = found[1].lower(), found[2] or ""
    if outer in ("list", "sequence", "tuple", "set"):
        return Type("set" if outer == "set" else "list", _hinted(inner))
    if outer == "dict":
        key, _, value = inner.partition(",")
        return Type("map", _hinted(value), _hinted(key))
    return _hinted(found[2] or "") if found[1] == "Optional" else _HINTS.get(found[1])


WRITER = PythonWriter()
