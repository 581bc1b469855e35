"""How patches are written in JavaScript."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import ClassVar

from ruler.languages.javascript.cures import import_fixes
from ruler.languages.javascript.notations import as_literal
from ruler.languages.javascript.pitfalls import scope_fixes
from ruler.languages.javascript.type_names import TYPES
from ruler.languages.javascript.widths import WIDTHS
from ruler.syntax.fixing import Complaint, Fix, Remedy, calls
from ruler.syntax.interpolation import Interpolation
from ruler.syntax.parsed import ParsedCode
from ruler.syntax.splices import Splice, inserted
from ruler.syntax.tree import Node, callee_name
from ruler.syntax.writer import Heading, Writer
from ruler.values.types import BIG, BOOL, CHAR, FLOAT, INT, NATURAL, SEQUENCES, STRING, Type

_KEYWORDS = """
arguments case catch const debugger default delete do enum export extends function instanceof let new null
super switch this throw typeof var void
"""
_LIST = Type("list")
_RECORD = Type("record")
_CONTAINERS = {"Map": Type("map"), "Set": Type("set"), "Array": _LIST} | dict.fromkeys(
    ["Object", "Proxy", "fromEntries"], _RECORD
)
_LOGICAL = {"binary:||", "binary:&&"}


class JavaScriptWriter(Writer):
    TYPES = TYPES
    ACCIDENTS = (
        r"^ReferenceError|^TypeError: (Cannot (read|set) propert"
        r"|.* is not (a function|a constructor|iterable))|Maximum call stack"
    )
    NEGATIVE_SIZES = r"^RangeError: Invalid (array length|count value|typed array length)"
    CHOICE = "Math.$choice"
    HELD_AS: ClassVar = dict.fromkeys([*SEQUENCES, "heap"], "list") | {"map": "record"}
    RESULTS: ClassVar = (
        dict.fromkeys(["length", "size"], NATURAL)
        | dict.fromkeys(["floor", "ceil", "round", "trunc", "parseInt", "charCodeAt"], INT)
        | dict.fromkeys(["indexOf", "lastIndexOf", "findIndex"], INT)
        | dict.fromkeys(["/", "parseFloat", "sqrt", "log", "log2", "log10", "exp", "PI", "E"], FLOAT)
        | dict.fromkeys(["String", "toString", "join", "substring", "trim", "repeat", "replace"], STRING)
        | dict.fromkeys(["toFixed", "toISOString", "stringify", "encodeURIComponent", "replaceAll"], STRING)
        | dict.fromkeys(["true", "false", "has", "includes", "some", "every", "test", "startsWith"], BOOL)
        | dict.fromkeys(["from", "map", "flat", "keys", "values", "entries"], _LIST)
        | dict.fromkeys(
            ["slice", "concat", "filter", "sort", "reverse", "fill", "abs", "max", "min", "pow"], 0
        )
        | dict.fromkeys(["pop", "shift", "at", "get", "find"], -1)
        | {"BigInt": BIG, "charAt": CHAR, "fromCharCode": CHAR, "split": Type("list", STRING)}
        | {name: kind for name, kind in _CONTAINERS.items() if kind is not _RECORD}
        | dict.fromkeys(["Proxy", "fromEntries"], _RECORD)
    )
    RESERVED = frozenset(_KEYWORDS.split())
    EDITIONS: ClassVar = {
        2021: "replaceAll",
        2022: "at hasOwn structuredClone",
        2023: "findLast toReversed toSorted",
    }
    IMPORT = r"""(?:import\s|['"]use strict)"""
    INFERRED = "var"
    LITERALS: ClassVar = {"map": "record"}
    FIELDS_ARE_KEYS = True
    NO_VALUE = "undefined"
    EXACT_BITS = 54
    SLOWNESS = 4
    WIDTHS = WIDTHS
    INTERPOLATION = Interpolation(
        re.compile("(?P<quote>`)(?P<inside>.*)`", re.DOTALL), "String", "${%s}", {"${": "\\${"}, {}
    )
    SIMPLIFIED = frozenset({"RegExp"})
    PITFALLS = (scope_fixes,)

    def misleads(self, label: str, parent: Node) -> bool:
        """`??` beside `||` or `&&` is a syntax error."""
        labels = {label, parent.label}
        return ("binary:??" in labels and bool(labels & _LOGICAL)) or super().misleads(label, parent)

    def simplified(self, program: ParsedCode, node: Node) -> str | None:
        if node.kind == "pair" and node.children[0].kind == "string" and program.code[node.start] == "[":
            key, rest = node.children[0], program.code[node.children[0].end + 1 : node.end]
            return (key.mark if key.mark.isidentifier() else program.text(key)) + rest
        return as_literal(program, node)

    def empty_function(self, heading: Heading) -> str:
        return (
            f"{'function ' * (not heading.is_method)}{heading.name}({', '.join(heading.parameters)}) {{\n}}"
        )

    def kind_in_use(self, program: ParsedCode, value: Node) -> Type | None:
        """Tells apart the containers that could stand for one another."""
        if value.kind != "call":
            return {"dictionary": _RECORD, "list": _LIST}.get(value.kind)
        name = callee_name(value)
        if name == "reduce" and len(operands := value.children[1].items()) == 2:
            return self.kind_in_use(program, operands[1])
        return _CONTAINERS.get(name)

    def is_import(self, line: str) -> bool:
        return super().is_import(line) or bool(re.match(r"(?:const|let|var)\s[^=]+=\s*require\(", line))

    def type_name(self, kind: Type | None) -> str:
        return "var"

    def new_type(self, program: ParsedCode, kind: Type | None) -> str:
        used = {token.text for token in program.tokens}
        return "let" if used & {"let", "const"} and "var" not in used else "var"

    def declarers(self, program: ParsedCode, kind: Type | None, written: str, counts: bool) -> list[str]:
        """`var` is the last resort, as only it outlives its block."""
        fits = written and not (counts and written == "const")
        return list(dict.fromkeys([written if fits else self.new_type(program, kind), "var"]))

    def wrapped(self, program: ParsedCode, node: Node, text: str, kind: Type) -> str | None:
        if "BigInt" in program.parsed:
            return f"BigInt.as{'Uint' if kind.unsigned else 'Int'}N({kind.bits}, {text})"
        if kind.bits > 32:
            return None
        for product in (
            each for each in node.walk() if each.label == "binary:*"
        ):  # It may lose its low digits.
            left, right = (program.text(each) for each in product.children)
            written = text if product is node else program.text(product)
            text = text.replace(written, f"Math.imul({left}, {right})") if written else text
        spare = 32 - kind.bits
        if kind.unsigned:
            return f"({text}) & 0x{kind.bounds[1]:X}" if spare else f"({text}) >>> 0"
        if spare:
            return f"({text}) << {spare} >> {spare}"
        return text if node.label == "binary:*" else f"({text}) | 0"

    def cures(self, program: ParsedCode, complaint: Complaint) -> Iterator[Remedy]:
        yield from super().cures(program, complaint)
        yield from ([each] for each in import_fixes(program, complaint.message, self.import_lines))

    def import_lines(self, binding: str, origin: str, is_module: bool) -> list[str]:
        if is_module:
            return [f'import {binding} from "{origin}";']
        return [f'const {binding} = require("{origin}");']

    def rereadings(self, program: ParsedCode, stdin: str) -> Iterator[Remedy]:
        splits = [node for _, node in calls(program, "split") if node.children[0].kind == "field"]
        for node in splits:
            dot = node.children[0].children[1].start - 1
            yield [Fix([Splice(dot, node.end, r".trim().split(/\s+/)")], "the source reads word by word")]
            yield [Fix([inserted(dot, ".trim()")], "the last line's end gives an empty part")]
