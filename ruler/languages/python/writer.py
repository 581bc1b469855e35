"""How patches are written in Python."""

from __future__ import annotations

import re
from typing import ClassVar

from ruler.languages.python import cures, harness, input_fixes, pitfalls
from ruler.languages.python.names import IMPORT_LINE
from ruler.languages.python.type_names import TYPES
from ruler.languages.python.usual_imports import end_of_imports, lacking_imports
from ruler.syntax.fixing import Complaint, Fix
from ruler.syntax.interpolation import Interpolation
from ruler.syntax.parsed import ParsedCode
from ruler.syntax.splices import Splice, inserted
from ruler.syntax.tree import Node
from ruler.syntax.writer import Heading, Writer, precedences, unqualified
from ruler.values.types import BOOL, CHAR, FLOAT, INT, NATURAL, SEQUENCES, STRING, Type

_COMPARISONS = "< <= > >= == != binary:in binary:is"
_IMPORTING = ("dotted_name", "aliased_import")
_LIST = Type("list")
_WRAPPER = "def to_int{bits}(value):\n    return (value + 2**{sign}) % 2**{bits} - 2**{sign}"


class PythonWriter(Writer):
    TYPES = TYPES
    HELD_AS: ClassVar = dict.fromkeys([*SEQUENCES, "heap"], "list") | {"record": "map"}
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
        | dict.fromkeys(["swapcase", "title", "capitalize", "zfill", "sub", "dumps", "strftime"], STRING)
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
    ACCIDENTS = r"^(NameError|UnboundLocalError|RecursionError)|has no attribute|'NoneType'|is not callable"
    OVERRUNS = r"^IndexError: \w+ (assignment )?index out of range|^ZeroDivisionError: .*by zero"
    CHOICE = harness.CHOICE
    CONDITIONAL = "({then}) if {condition} else {otherwise}"
    INTERPOLATION = Interpolation(
        re.compile(r"""[fF](?P<quote>"{3}|'{3}|["'])(?P<inside>.*)(?P=quote)""", re.DOTALL),
        "str",
        "{%s}",
        {"{": "{{", "}": "}}"},
        {'"': "'", "'": '"'},
        "\\",
    )
    PITFALLS = (pitfalls.omission_fixes,)
    CURES = cures.CURES
    REREADINGS = (input_fixes.rereadings,)

    def misleads(self, label: str, parent: Node) -> bool:
        """Two comparisons in a row would chain."""
        chained = self.precedence(label) == self.precedence(parent.label) == self.precedence("binary:<")
        return chained or super().misleads(label, parent)

    def simplified(self, program: ParsedCode, node: Node) -> str | None:
        """`{x:.{2}f}` is `{x:.2f}`."""
        text = program.text(node)
        plain = re.sub(r":\.\{(\d+)\}f\}", r":.\1f}", text) if text.startswith('f"') else text
        return plain if plain != text else None

    def has_import(self, program: ParsedCode, line: str, helpers: str) -> bool:
        """Or whether it has no need to, as it only uses those names after their module's."""

        def is_lacking(name: str) -> bool:
            uses = {each.parent for each in unqualified(program, ".") if each.text == name}
            return (bool(uses) or name in helpers) and uses.isdisjoint(_IMPORTING)

        return not any(map(is_lacking, line.partition("import ")[2].split(", ")))

    def empty_function(self, heading: Heading) -> str:
        parameters = ", ".join([*["self"] * heading.is_method, *heading.parameters])
        return f"def {heading.name}({parameters}):\n    pass"

    def has_syntax_error(self, program: ParsedCode, complaint: Complaint) -> bool:
        return "SyntaxError" in complaint.message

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
        lacked, end = lacking_imports(original.bare), end_of_imports(patched.bare)
        new = (line for name, line in lacking_imports(patched.bare).items() if name not in lacked)
        return [inserted(end, f"{line}\n") for line in new]
