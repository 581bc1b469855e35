"""How patches are written in Java."""

from __future__ import annotations

import re
from textwrap import indent
from typing import ClassVar

from ruler.languages.java import cures, importing, input_fixes, pitfalls
from ruler.languages.java.members import first_method
from ruler.languages.java.names import IMPORT_LINE
from ruler.languages.java.type_names import TYPES
from ruler.languages.java.widths import WIDTHS
from ruler.syntax.literals import quote
from ruler.syntax.parsed import Declaration, ParsedCode
from ruler.syntax.regexes import escaped
from ruler.syntax.splices import Splice, indentation, inserted
from ruler.syntax.tree import Node
from ruler.syntax.typed_writer import TypedWriter
from ruler.syntax.writer import Heading
from ruler.values.types import BIG, BOOL, CHAR, FLOAT, INT, LONG, NATURAL, STRING, Type

_SEARCHED_COPY = re.compile(r"new ArrayList<>\((Arrays\.asList\([^()]*\))\)\.contains")
_BOXES = {"int": "Integer", "long": "Long", "double": "Double", "boolean": "Boolean", "char": "Character"}
_PRIMITIVES = ("boolean", "byte", "char", "short", "int", "long", "float", "double")


class JavaWriter(TypedWriter):
    TYPES = TYPES
    ACCIDENTS = r"NullPointerException: Cannot|ClassCastException: class|StackOverflowError|NoClassDefFound"
    OVERRUNS = r"Exception: (Index -?\d+ out of bounds|String index out of range|/ by zero)"
    NEGATIVE_SIZES = r"NegativeArraySize|Illegal (initial )?[Cc]apacity: -|count is negative|List length = -"
    CHOICE = "ruler.Hooks.$choice"
    HELD_AS: ClassVar = {"record": "map"}
    INTEGERS: ClassVar = {32: "int", 64: "long"}
    SPELLINGS: ClassVar = (
        {"bool": "boolean", "float": "double", "char": "char", "string": "String", "array": "{0}[]"}
        | {"big": "BigInteger", "builder": "StringBuilder", "heap": "PriorityQueue<{arguments}>"}
        | {name: name.title() + "<{arguments}>" for name in ("list", "map", "set", "queue", "stack")}
    )
    RESULTS: ClassVar = (
        dict.fromkeys(["indexOf", "compareTo", "parseInt", "getAsInt", "intValue", "Integer.valueOf"], INT)
        | dict.fromkeys(["Integer.MAX_VALUE", "Integer.MIN_VALUE", "getNumericValue", "nextInt"], INT)
        | {"nextLong": LONG, "nextDouble": FLOAT, "parseDouble": FLOAT, "nextBigInteger": BIG}
        | dict.fromkeys(["nextLine", "readLine", "nextToken"], STRING)
        | dict.fromkeys(["parseLong", "longValue", "Math.round", "Long.MAX_VALUE", "Long.MIN_VALUE"], LONG)
        | dict.fromkeys(["size", "length", "bitCount"], NATURAL)
        | dict.fromkeys(["BigInteger.valueOf", "ZERO", "ONE", "TWO", "TEN", "multiply", "mod", "modPow"], BIG)
        | dict.fromkeys(["subtract", "divide", "negate"], BIG)
        | {"toCharArray": Type("array", CHAR), "split": Type("array", STRING), "keySet": Type("set")}
        | dict.fromkeys(["asList", "List.of", "toList"], Type("list"))
        | dict.fromkeys(
            ["Math.pow", "Math.sqrt", "log", "log10", "exp", "Math.floor", "Math.ceil", "PI"], FLOAT
        )
        | dict.fromkeys(["substring", "toString", "String.valueOf", "trim", "repeat", "join"], STRING)
        | dict.fromkeys(["format", "toPlainString", "replaceAll", "replaceFirst", "group"], STRING)
        | dict.fromkeys(["matches", "find", "lookingAt"], BOOL)
        | dict.fromkeys(["isEmpty", "contains", "containsKey", "equals", "true", "false"], BOOL)
        | dict.fromkeys(["abs", "Math.max", "Math.min", "floorMod", "floorDiv", "copyOfRange", "subList"], 0)
        | dict.fromkeys(["append", "reverse", "clone", "toUpperCase", "toLowerCase"], 0)
        | dict.fromkeys(["get", "getOrDefault", "peek", "poll", "pop", "charAt"], -1)
    )
    RESERVED = frozenset(
        "boolean byte case char default do double final float int long new short switch this".split()
    )
    EDITIONS: ClassVar = {2017: "of", 2018: "isBlank repeat strip var", 2020: "switch_rule"}
    THIS = "this."
    INFERRED = "var"
    IMPORT = IMPORT_LINE
    LITERALS: ClassVar = {"list": "array"}
    SLOWNESS = 10
    WIDTHS = WIDTHS
    SIMPLIFIED = frozenset({"quote"})
    PITFALLS = (pitfalls.fixes,)
    CURES = cures.CURES
    REREADINGS = (input_fixes.rereadings,)

    def admits_null(self, written: str, declared: Type | None) -> bool:
        return written.rpartition(" ")[2] not in _PRIMITIVES

    def number_literal(self, mark: str) -> str:
        return f"{mark}L" if mark.lstrip("-").isdigit() and abs(int(mark)) >= 2**31 else mark

    def simplified(self, program: ParsedCode, node: Node) -> str | None:
        """`Pattern.quote(".")` is `"\\\\."`, and a list that is only searched needs no copy."""
        if node.kind == "field" and (copied := _SEARCHED_COPY.fullmatch(program.text(node))):
            return f"{copied[1]}.contains"
        is_quoting = node.kind == "call" and program.text(node.children[0]).endswith("Pattern.quote")
        texts = (
            [each.mark for each in node.children[1].items() if each.kind == "string"] if is_quoting else []
        )
        return quote(escaped(texts[0])) if texts else None

    def has_import(self, program: ParsedCode, line: str, helpers: str) -> bool:
        return any(each in program.parsed for each in (line, line.rpartition(".")[0] + ".*;"))

    def declarers(self, program: ParsedCode, kind: Type | None, written: str, counts: bool) -> list[str]:
        known = [self.type_name(kind)] if kind and kind.scalar else []
        inferred = [self.INFERRED] * any(token.text == self.INFERRED for token in program.tokens)
        return list(dict.fromkeys([*filter(None, [written]), *inferred, *known, self.INFERRED]))

    def type_argument(self, type_name: str) -> str:
        return _BOXES.get(type_name, type_name)

    def helper(self, program: ParsedCode, function: str) -> Splice:
        start, end = first_method(program)
        return inserted(end, "\n\n" + indent(function, indentation(program.code, start)))

    def is_static(self, heading: Heading) -> bool:
        return not heading.is_method or super().is_static(heading)

    def redeclare(self, program: ParsedCode, declaration: Declaration, kind: Type) -> tuple[str, str]:
        return self.type_name(kind), declaration.name

    def imports(self, original: ParsedCode, patched: ParsedCode) -> list[Splice]:
        return importing.for_patch(original.code, patched.code)


WRITER = JavaWriter()
