"""How patches are written in C++."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import ClassVar

from ruler.languages.cpp import containers, includes, input_fixes, library, prototypes
from ruler.languages.cpp.missing import NO_HEADER
from ruler.languages.cpp.names import IMPORT_LINE
from ruler.languages.cpp.type_names import TYPES
from ruler.languages.cpp.widths import WIDTHS
from ruler.syntax.fixing import Complaint, Fix, Remedy
from ruler.syntax.parsed import Declaration, ParsedCode, Routine
from ruler.syntax.splices import Splice, inserted
from ruler.syntax.tree import Node, callee_name
from ruler.syntax.typed_writer import TypedWriter
from ruler.values.types import BOOL, FLOAT, INT, NATURAL, STRING, Type

_ARITHMETIC = ("char", "int", "long", "long long", "size_t", "__int128", "float", "double")
"""In the order in which mixed operands are converted."""
_CALL_TYPES = {"size": "size_t", "length": "size_t"} | dict.fromkeys(
    ["pow", "sqrt", "floor", "ceil", "log"], "double"
)
_MARK_TYPES = {"INT_MAX": "int", "INT_MIN": "int", "LLONG_MAX": "long long", "LLONG_MIN": "long long"}


class CppWriter(TypedWriter):
    TYPES = TYPES
    ACCIDENTS = r"^(Segmentation fault|Bus error|Illegal instruction|AddressSanitizer|runtime error)"
    OVERRUNS = r"^Floating point exception"
    NEGATIVE_SIZES = r"^std::(length_error|bad_array_new_length)"
    CHOICE = library.CHOICE
    HELD_AS: ClassVar = {"record": "map", "array": "list"}
    INTEGERS: ClassVar = {32: "int", 64: "long long", 128: "__int128"}
    SPELLINGS: ClassVar = (
        {name: name for name in ("bool", "char", "string")}
        | {"float": "double", "list": "vector<{0}>", "heap": "priority_queue<{0}>"}
        | {name: name + "<{arguments}>" for name in ("map", "set", "queue", "stack")}
    )
    RESULTS: ClassVar = (
        dict.fromkeys(["size", "length", "strlen", "count", "__builtin_popcount"], NATURAL)
        | dict.fromkeys(["stoi", "stol", "stoll", "INT_MAX", "INT_MIN"], INT)
        | dict.fromkeys(
            ["pow", "sqrt", "log", "log2", "log10", "exp", "floor", "ceil", "round", "fabs"], FLOAT
        )
        | dict.fromkeys(["substr", "to_string", "string"], STRING)
        | dict.fromkeys(["abs", "max", "min", "toupper", "tolower"], 0)
        | dict.fromkeys(["back", "front", "top", "at"], -1)
        | dict.fromkeys(["empty", "contains", "true", "false"], BOOL)
    )
    THIS = "this->"
    RESERVED = frozenset(
        "auto bool case char const default delete do double float int long new operator short signed switch "
        "template this union unsigned void".split()
    )
    EDITIONS: ClassVar = {
        2017: "clamp gcd lcm optional reduce string_view structured_binding_declarator transform_reduce",
        2020: "<=> bit_width contains ends_with erase_if popcount ranges span ssize starts_with views",
    }
    IMPORT = IMPORT_LINE
    WIDTHS = WIDTHS
    PITFALLS = (containers.container_fixes,)
    CURES: ClassVar = {
        r"'(\w+)' was not declared": prototypes.missing_prototype,
        NO_HEADER: includes.misspelt_header,
    }
    REREADINGS = (input_fixes.rereadings,)

    def admits_null(self, written: str, declared: Type | None) -> bool:
        return not declared or declared.is_optional or declared.name in ("any", "foreign") or "*" in written

    def redeclare(self, program: ParsedCode, declaration: Declaration, kind: Type) -> tuple[str, str]:
        old, written = self.declared_kind(program, declaration), program.text(declaration.type)
        declarator = program.text(declaration.declarator)
        if old and old.name == "array" and kind.name != "array":
            return self.type_name(kind) + ("" if declaration.statement else "&"), declaration.name
        if old and old.scalar and old.scalar is not old and old.holding(INT) == kind.holding(INT):
            scalar = (
                r"(?:(?:unsigned|long|short)\s+)*\b(?:int|long|short|float|double|bool|size_t)\b(?=[\s>]*$)"
            )
            return re.sub(scalar, self.type_name(kind.scalar), written), declarator
        prefix = (
            "std::"
            if written.startswith("std::") and kind.name not in ("int", "float", "bool", "char")
            else ""
        )
        return prefix + self.type_name(kind), declarator

    def support(self, program: ParsedCode) -> list[Fix]:
        return [
            *(Fix([each], "its operands now differ in type") for each in self._named_types(program)),
            *prototypes.prototype_fixes(program),
        ]

    def _named_types(self, program: ParsedCode) -> list[Splice]:
        """`max` and `min` take two operands of one type, so mixed ones need it named."""
        splices = []
        for statement in program.statements:
            for node in statement.node.walk():
                if node.kind == "call" and (callee := node.children[0]).label in ("mark:max", "mark:min"):
                    types = {
                        self._type_of(program, statement.routine, each) for each in node.children[1].items()
                    }
                    if len(types) == 2 and types <= set(_ARITHMETIC) and "<" not in program.text(callee):
                        wider = max(types, key=_ARITHMETIC.index)
                        splices.append(inserted(callee.end, f"<{wider.replace('size_t', 'long long')}>"))
        return splices

    def _type_of(self, program: ParsedCode, routine: Routine, node: Node) -> str:
        """The arithmetic type of an expression, or nothing where that is not plain to see."""
        operands = [] if node.kind == "call" else list(node.children)
        if node.kind == "name":
            written = [program.text(each.type) for each in routine.declarations_of(node.mark)]
            return re.sub(r".*[<,]\s*|[\s>]*$|(?<=long) int", "", written[0]) if written else ""
        if node.kind == "number":
            return (
                "double"
                if not node.mark.lstrip("-").isdigit()
                else "long long"
                if "L" in program.text(node).upper()
                else "int"
            )
        if node.kind == "call":
            (callee, arguments), name = node.children, callee_name(node)
            if named := re.search(
                r"<\s*([\w ]+?)\s*>", program.text(callee) if name in ("max", "min") else ""
            ):
                return named[1]
            if name not in ("max", "min", "abs"):
                called = program.routine_named(name) if callee.kind == "name" else None
                return (
                    program.text(called.result_type)
                    if called and called.result_type
                    else _CALL_TYPES.get(name, "")
                )
            operands = arguments.items()
        elif node.kind in ("index", "cast"):
            return (
                node.children[0].mark
                if node.kind == "cast"
                else self._type_of(program, routine, node.children[0])
            )
        elif node.kind == "conditional":
            operands = operands[1:]
        elif node.kind not in ("binary", "unary") or node.mark not in "+-*/%&|^":
            return _MARK_TYPES.get(node.mark, "")
        types = [self._type_of(program, routine, each) for each in operands]
        promoted = [*types, "int"] if node.kind == "binary" else types
        return max(promoted, key=_ARITHMETIC.index) if types and set(types) <= set(_ARITHMETIC) else ""

    def imports(self, original: ParsedCode, patched: ParsedCode) -> list[Splice]:
        return includes.needed_by_patch(original.code, patched.code)

    def cures(self, program: ParsedCode, complaint: Complaint) -> Iterator[Remedy]:
        yield from includes.scope_remedies(program, complaint)
        yield from super().cures(program, complaint)


WRITER = CppWriter()
