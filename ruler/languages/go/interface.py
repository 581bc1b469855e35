"""What a Go program offers. In a library that exports anything, that is what it exports."""

from __future__ import annotations

import re
from dataclasses import replace
from os.path import commonprefix

from tree_sitter import Node

from ruler.languages.go.constructors import constructed
from ruler.languages.go.type_names import TYPES
from ruler.syntax.grammars import text
from ruler.syntax.interface import Class, Interface, Member
from ruler.syntax.interface_reader import InterfaceReader, simple_name
from ruler.syntax.outline import OutlineEntry
from ruler.syntax.parsed import ParsedCode
from ruler.syntax.type_names import LIST, TUPLE, UNION
from ruler.values.model import USUAL_NODES

_TWOFOLD = {
    r"map\[(\w+)\]bool\b": r"Either[\g<0>, set[\1]]",
    r"\[\]byte\b": r"Either[\g<0>, string]",
    r"\bbyte\b": "Either[uint8, rune]",
}
"""The types that serve as two of another language's."""
_TYPES = replace(
    TYPES,
    stand_ins={**TYPES.stand_ins, "Results": TUPLE, "Either": UNION, "list.List": LIST},
    respellings={**TYPES.respellings, **_TWOFOLD},
)
_DISCRETE = re.compile(r"string|byte|rune|u?int\d*")
_OPTIONS = re.compile(r"(?i)(options|opts|config|settings)$")
_LAST_WORD = re.compile(r"[A-Z][a-z]*$")


def read_interface(program: ParsedCode) -> Interface:
    return GoInterfaceReader(program.parsed).read()


def results_of(code: str, listed: Node | None) -> list[str]:
    """The type of each, also where they share one. It serves for parameters too."""
    if not listed or listed.type != "parameter_list":
        return [text(code, listed)] * bool(listed)
    return [
        text(code, each.child_by_field_name("type"))
        for each in listed.named_children
        for _ in each.children_by_field_name("name") or [each] * (each.type != "comment")
    ]


class GoInterfaceReader(InterfaceReader):
    def __init__(self, code: str) -> None:
        super().__init__(_TYPES, code)

    def outermost(self, file: OutlineEntry) -> list[OutlineEntry]:
        types, functions = file.of_kind("class"), file.of_kind("function")
        clauses = (text(self.code, x) for x in file.node.named_children if x.type == "package_clause")
        is_library = any(each.split()[-1] != "main" for each in clauses)
        hides = is_library and any(each["name"][:1].isupper() for each in functions)
        makers, methods = constructed(file.node, self.code), dict[str, set[str]]()
        for each in functions:
            self._complete_function(each, makers.get(each.start, ""))
            each.mark("private", hides and not each["name"][:1].isupper())
            methods.setdefault(each["owner"], set()).add(each["name"])
        changing = {x["owner"] for x in functions if x.has("constructor") or x["receiver"].startswith("*")}
        for each in types:
            members = [x for x in file.of_kind("variable") if self._type_of_constant(x) == each["name"]]
            self._complete_type(each, members, each["name"] in changing)
            met = (
                x
                for x in types
                if x.has("method") and {*x.parts["method"]} <= methods.get(each["name"], set())
            )
            each.parts.setdefault("base", []).extend(x["name"] for x in met)
        return sorted(file.inner, key=lambda each: each.kind != "class")

    def complete(self, found: OutlineEntry, owner: Class | None) -> None:
        """The methods of a type that is no class cannot be called."""
        found.mark("ignored", found.has("owner") and not owner)

    def _add(self, member: Member, found: OutlineEntry) -> None:
        if found.kind == "class":  # A literal may leave out any field.
            member = replace(
                member, parameters=tuple(x._replace(is_optional=True) for x in member.parameters)
            )
        super()._add(replace(member, is_void=not member.result), found)

    def _complete_function(self, found: OutlineEntry, made: str) -> None:
        """Its result is without an `error`, and `value, ok` is an optional."""
        found.mark("constructor", made)
        found.mark("ignored", not found.has("receiver") and found["name"] in ("main", "init", "_"))
        if owner := made or simple_name(found["receiver"].lstrip("* ")):
            found["owner"] = owner
        found.inner = [each for each in found.inner if each["type"] != "context.Context"]
        for each in found.of_kind("parameter")[-1:]:  # `options ...Options` stands in for a default.
            if each.has("suffix") and _OPTIONS.search(each["type"]):
                del each.parts["suffix"]
                each.mark("optional")
        results = results_of(self.code, found.node.child_by_field_name("result"))
        match results[:-1] if results[-1:] == ["error"] else results:
            case [only]:
                found["type"] = only
            case [value, "bool"]:
                found["type"] = f"*{value.lstrip('*')}"
            case [_, *_] as several:
                found["type"] = f"Results[{', '.join(several)}]"

    def _complete_type(self, found: OutlineEntry, members: list[OutlineEntry], is_changed: bool) -> None:
        """One that is no struct is a class if it has constants, or methods that may change it."""
        kind = found.node.child_by_field_name("type")
        found.inner = [
            x for x in found.inner if x["name"] != "_" and not x["type"].lstrip("*").startswith("sync.")
        ]
        if kind and kind.type == "struct_type":
            found.mark("record")
            for each in found.inner if found["name"] in USUAL_NODES else ():
                each["name"] = each["name"][:1].lower() + each["name"][1:]
        elif found.has("method"):
            found.mark("abstract")
        elif members[1:] and _DISCRETE.fullmatch(found["value"]):
            found.mark("enumeration")
            self._complete_constants(found["name"], members)
            table, either = self.interface.types, f"Either[{found['name']}, {found['value']}]"
            respellings = {**table.respellings, rf"\b{re.escape(found['name'])}\b": either}
            self.interface.types = replace(table, respellings=respellings)  # It takes plain values too.
        elif not is_changed:
            found.kind = "variable"
            found.mark("alias")

    def _complete_constants(self, owner: str, members: list[OutlineEntry]) -> None:
        """`ColorRed` and `ColorBlue` are `Red` and `Blue`, as other languages have them."""
        shared = commonprefix([each["name"] for each in members])  # noqa: RUF071 - they are no paths
        if not all(each["name"][len(shared) :][:1].isupper() for each in members):
            shared = _LAST_WORD.sub("", shared)
        is_prefix = shared[-1:] == "_" or (shared[1:] and shared[-1:].islower())
        is_counted = [each["value"] for each in members if each["value"]] == ["iota"]
        for number, each in enumerate(members):
            each["owner"], each["type"] = owner, owner
            each["name"] = each["name"].removeprefix(shared if is_prefix else "")
            each.mark("static")
            self.interface.numbers |= {each["name"]: number} if is_counted else {}

    def _type_of_constant(self, found: OutlineEntry) -> str:
        """One without a value repeats the one before it."""
        spec = found.node.parent if found.has("constant") and found["name"] != "_" else None
        while spec and not spec.child_by_field_name("value"):
            spec = spec.prev_named_sibling
        return text(self.code, spec and spec.child_by_field_name("type"))
