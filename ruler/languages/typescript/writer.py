"""How patches are written in TypeScript: as in JavaScript, with types for what they define."""

from __future__ import annotations

import re
from functools import cache
from importlib import resources

from ruler.languages.javascript.writer import JavaScriptWriter
from ruler.languages.typescript.type_names import TYPES
from ruler.syntax.grammars import parse, text
from ruler.syntax.parsed import Declaration, ParsedCode, Routine
from ruler.syntax.splices import Splice, apply, inserted
from ruler.syntax.type_names import TypeBuilder
from ruler.syntax.writer import Heading
from ruler.values.types import MAPPINGS, MIXED, SEQUENCES, Type

_SCALARS = {"bool": "boolean", "int": "number", "float": "number", "char": "string", "string": "string"}


class TypeScriptWriter(JavaScriptWriter):
    TYPES = TYPES

    def __init__(self) -> None:
        self._types = _DeclaredTypes(TYPES)

    def declared_kind(self, program: ParsedCode, declaration: Declaration) -> Type | None:
        return (
            self.named_kind(program.uncommented(declaration.annotation)) if declaration.annotation else None
        )

    def result_kind(self, program: ParsedCode, routine: Routine) -> Type | None:
        return self.named_kind(program.uncommented(routine.result_type)) if routine.result_type else None

    def new_type(self, program: ParsedCode, kind: Type | None) -> str:
        return "let"

    def import_lines(self, binding: str, origin: str, is_module: bool) -> list[str]:
        """A project may want the ending of the compiled file."""
        named = binding if binding.startswith("{") else f"* as {binding}"
        origins = dict.fromkeys([origin.removesuffix(".ts"), re.sub(r"(\.[cm]?)ts$", r"\1js", origin)])
        return [f'import {named} from "{each}";' for each in origins]

    def empty_function(self, heading: Heading) -> str:
        parameters = ", ".join(f"{name}: {_written(kind)}" for name, kind in heading.parameters.items())
        result = _written(heading.result) if heading.has_result else "void"
        return f"{'function ' * (not heading.is_method)}{heading.name}({parameters}): {result} {{\n}}"

    def helper(self, program: ParsedCode, function: str) -> Splice:
        """One of JavaScript's gets its heading from `helpers.d.ts`, or else takes `any`."""
        [node, *_] = parse("typescript", function).named_children
        name, listed, body = map(node.child_by_field_name, ("name", "parameters", "body"))
        if listed and body and ":" not in function[: body.start_byte]:
            names = [each.named_children[0] for each in listed.named_children]
            heading = _headings().get((text(function, name), *(text(function, each) for each in names)))
            untyped = [inserted(x.end_byte, ": any" + "[]" * (x.type == "rest_pattern")) for x in names]
            function = f"{heading} {function[body.start_byte :]}" if heading else apply(function, untyped)
        return super().helper(program, function)


class _DeclaredTypes(TypeBuilder):
    def array_of(self, item: Type | None, is_pointer: bool) -> Type:
        return Type("list", item)

    def container(self, empty: Type, arguments: list[Type | None] | None) -> Type | None:
        key, item, *_ = (arguments or []) + [None, None]
        return Type("record", item, key) if empty.name == "record" else super().container(empty, arguments)


@cache
def _headings() -> dict[tuple[str, ...], str]:
    """By the name of each function, and those of its parameters."""
    code = (resources.files(__package__) / "helpers.d.ts").read_text("utf-8")
    found = {}
    for each in parse("typescript", code).named_children:
        for signature in each.named_children:
            name, listed = map(signature.child_by_field_name, ("name", "parameters"))
            names = [name, *(x.named_children[0] for x in (listed.named_children if listed else ()))]
            found[tuple(text(code, x) for x in names)] = text(code, signature).rstrip(";")
    return found


def _written(kind: Type | None) -> str:
    if kind is None or kind.variant == MIXED:
        return "any"
    if kind.name in SEQUENCES:
        return f"{_written(kind.item)}[]"
    if kind.name == "set":
        return f"Set<{_written(kind.item)}>"
    if kind.name in MAPPINGS:
        return (
            f"Map<{_written(kind.key)}, {_written(kind.item)}>"
            if kind.name == "map"
            else "Record<string, any>"
        )
    return _SCALARS.get(kind.name, "any")
