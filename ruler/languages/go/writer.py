"""How patches are written in Go."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import ClassVar

from ruler.languages.go import cures, pitfalls
from ruler.languages.go.checking import checked
from ruler.languages.go.library import SIGNATURES
from ruler.languages.go.support import support
from ruler.languages.go.terms import UNKNOWN
from ruler.languages.go.type_names import TYPES
from ruler.syntax.fixing import Complaint, Fix
from ruler.syntax.literals import quote
from ruler.syntax.parsed import Declaration, ParsedCode, Routine, Span
from ruler.syntax.splices import Splice, inserted, replaced
from ruler.syntax.tree import Node
from ruler.syntax.type_names import TypeBuilder
from ruler.syntax.typed_writer import TypedWriter
from ruler.syntax.writer import Heading, precedences
from ruler.values.types import BOOL, CHAR, NATURAL, STRING, Type

_KEYWORDS = "case chan const default defer fallthrough func go goto interface map package range select struct"
_RESULTS = {
    name: kind
    for build in [TypeBuilder(TYPES).build]
    for name, term in SIGNATURES.items()
    if (kind := build(str(term.parts[-1] if term.parts else term.settled)))
}


class GoWriter(TypedWriter):
    TYPES = TYPES
    ACCIDENTS = (
        r"^runtime error: (invalid memory|assignment to entry in nil|interface conversion)|^fatal error"
    )
    OVERRUNS = r"^runtime error: (index out of range|slice bounds out of range|integer divide by zero)"
    NEGATIVE_SIZES = r"makeslice: (len|cap) out of range|negative Repeat count"
    CONDITIONAL = ""
    CHOICE = "_ruler.Choice"
    PRECEDENCE = precedences(
        "assign augment", "||", "&&", "== != < <= > >=", "+ - | ^", "* / % << >> & &^", "unary"
    )
    HELD_AS: ClassVar = dict.fromkeys(("array", "heap", "queue", "stack", "tuple"), "list") | {
        "record": "map"
    }
    INTEGERS: ClassVar = {64: "int"}
    SPELLINGS: ClassVar = {
        "bool": "bool",
        "float": "float64",
        "char": "rune",
        "string": "string",
        "builder": "strings.Builder",
    } | {"list": "[]{0}", "map": "map[{0}]{1}", "set": "map[{0}]bool"}
    RESULTS: ClassVar = (
        {name.rpartition(".")[2]: kind for name, kind in _RESULTS.items() if name.count(".") > 1}
        | _RESULTS
        | dict.fromkeys(["len", "utf8.RuneCountInString", "strings.Count"], NATURAL)
        | dict.fromkeys(["true", "false", "hasKey"], BOOL)
        | dict.fromkeys(["append", "abs", "min", "max", "must"], 0)
        | {"Sprint": STRING}
    )
    RESERVED = frozenset([*_KEYWORDS.split(), "switch", "type", "var", "len", "string"])
    EDITIONS: ClassVar = {2022: "type_parameter_list", 2023: "slices maps cmp clear"}
    IMPORT = r"(?:package|import)\b"
    NO_VALUE = "nil"
    TERMINATOR = ""
    EMPTY_BODY = "{}"
    JOINS_ELSE = True
    SIMPLIFIED = frozenset({"float64"})
    PITFALLS = (pitfalls.fixes,)
    CURES = cures.CURES

    def admits_null(self, written: str, declared: Type | None) -> bool:
        return not (declared and declared.is_scalar) or declared.is_optional

    def has_syntax_error(self, program: ParsedCode, complaint: Complaint) -> bool:
        return "syntax error" in complaint.message

    def needs_parentheses(self, label: str, parent: Node, position: int) -> bool:
        return parent.kind != "cast" and super().needs_parentheses(label, parent, position)

    def string_literals(self, value: str) -> list[tuple[str, str]]:
        """Only a string will do everywhere, since one of one letter is made a rune where that is wanted."""
        return [(quote(value).replace("\\0", "\\x00") if "\0" in value else quote(value), "string")]

    def simplified(self, program: ParsedCode, node: Node) -> str | None:
        """A constant needs no conversion, and `float64(2)` is `2.0`."""
        if node.kind != "cast" or (node.children[0].mark, node.children[1].kind) != ("float64", "number"):
            return None
        return program.text(node.children[1]) + ".0" * node.children[1].mark.lstrip("-").isdigit()

    # Types

    def represent(self, kind: Type) -> Type:
        """A container's letters are strings, as those of a longer run may be words."""
        held = super().represent(kind)
        item, key = (STRING if each == CHAR else each for each in (held.item, held.key))
        return replace(held, item=item, key=key)

    def named_kind(self, type_name: str) -> Type | None:
        """A map of truth values serves as a set."""
        kind = super().named_kind(type_name)
        return Type("set", kind.key) if kind and kind.name == "map" and kind.item == BOOL else kind

    def declared_kind(self, program: ParsedCode, declaration: Declaration) -> Type | None:
        if declaration.type.start < declaration.type.end:
            return self.named_kind(program.uncommented(declaration.type))
        name = checked(program.parsed).names.get(declaration.declarator.start)
        return self.named_kind(str(name.term.settled)) if name else None

    def declaration(self, type_name: str, name: str) -> str:
        return f"var {name} {type_name}"

    def declaring(self, type_name: str, name: str, assignment: str) -> str:
        value = assignment.removeprefix(f"{name} = ")
        is_misread = value == "nil" or (value.lstrip("-").isdigit() and type_name != "int")
        return f"var {name} {type_name} = {value}" if is_misread else f"{name} := {value}"

    def retype(self, program: ParsedCode, kinds: Mapping[Declaration | Routine, Type]) -> list[Fix]:
        fixes = []
        for owner, kind in kinds.items():
            name, splices = self.type_name(kind), list[Splice]()
            if isinstance(owner, Routine):
                is_single = owner.result_type and "," not in program.text(owner.result_type)
                splices += [Splice(*owner.result_type, name)] if owner.result_type and is_single else []
            else:
                splices += self._retyped(program, owner, name)
            if splices := [each for each in splices if each.text != program.code[each.start : each.end]]:
                fixes.append(Fix(splices, f"{owner.name} needs the type {name}"))
        return list({fix.splices[0][:2]: fix for fix in fixes}.values())

    def _retyped(self, program: ParsedCode, declaration: Declaration, name: str) -> list[Splice]:
        """Its value is then converted, as that of any patch is."""
        if declaration.type.start < declaration.type.end:
            return [Splice(*declaration.type, name)]
        statement = declaration.statement
        if not statement or statement.role != "simple" or statement.pieces or statement.declares[1:]:
            return []
        value, known = (
            statement.node.children[-1],
            checked(program.parsed).names.get(declaration.declarator.start),
        )
        if not known or str(known.term) == name:
            return []
        if value.kind in ("list", "dictionary") and not value.children[0].items():
            return [replaced(value, f"{name}{{}}")]
        return [Splice(statement.head.start, value.start, f"var {declaration.name} {name} = ")] * (
            not value.wrapped
        )

    # Whole programs

    def support(self, program: ParsedCode) -> list[Fix]:
        return support(program)

    def switched(self, program: ParsedCode, span: Span) -> tuple[str, str, str] | None:
        term = checked(program.parsed).terms.get(span, UNKNOWN)
        is_known = term.is_plain and (term == term.settled or term.settled.name in ("bool", "string", "int"))
        return (
            (f"(func() {term.settled} {{", "if {condition} {{ return {then} }}", "return {} }}())")
            if is_known
            else None
        )

    def empty_function(self, heading: Heading) -> str:
        def name(kind: Type | None) -> str:
            return self.type_name(kind and self.represent(STRING if kind == CHAR else kind))

        parameters = ", ".join(f"{each} {name(kind)}" for each, kind in heading.parameters.items())
        receiver = heading.beside[len("func ") : heading.beside.find(")") + 2] * heading.is_method
        result = f"{name(heading.result)} " * heading.has_result
        return f"func {receiver}{heading.name}({parameters}) {result}{{\n}}"

    def helper(self, program: ParsedCode, function: str) -> Splice:
        """At the end of the file, and indented as that is."""
        unit = next((x for x in program.code.split("\n") if x[:1].isspace() and x.strip()), "\t")
        text = function.replace("    ", unit[: len(unit) - len(unit.lstrip())])
        return inserted(len(program.code.rstrip()), f"\n\n{text}")


WRITER = GoWriter()
