"""What running and tracing need to know of the declarations in a concrete C++ tree."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from tree_sitter import Node

from ruler.syntax.grammars import text

CLASSES = frozenset({"class_specifier", "struct_specifier"})
_NAMES = frozenset(
    {"identifier", "field_identifier", "qualified_identifier", "operator_name", "destructor_name"}
)
_WRAPPING = ("reference_declarator", "parenthesized_declarator", "variadic_declarator")
GROUPS = frozenset(
    {
        "declaration",
        "declaration_list",
        "field_declaration",
        "field_declaration_list",
        "linkage_specification",
        "preproc_elif",
        "preproc_else",
        "preproc_if",
        "preproc_ifdef",
        "template_declaration",
        "ERROR",
    }
)


@dataclass(frozen=True, slots=True)
class FunctionDefinition:
    """A definition outside any other function."""

    path: tuple[str, ...]
    """The namespaces and classes around it, then its name."""
    node: Node
    parameters: Node


def layers(declarator: Node | None) -> list[Node]:
    """A declarator and those inside it, down to the name: `*a[3]` gives a pointer, an array and `a`."""
    found = []
    while declarator:
        found.append(declarator)
        inner = declarator.child_by_field_name("declarator")
        if not inner and declarator.type in _WRAPPING:
            inner = next(reversed(declarator.named_children), None)
        declarator = inner
    return found


def declared_name(code: str, declarator: Node | None) -> str:
    """Empty where the declarator names nothing."""
    chain = layers(declarator)
    return "".join(text(code, chain[-1]).split()) if chain and chain[-1].type in _NAMES else ""


def parameter_list(declarator: Node | None) -> Node | None:
    lists = (layer.child_by_field_name("parameters") for layer in reversed(layers(declarator)))
    return next(filter(None, lists), None)


def written_parameters(code: str, declarator: Node | None) -> list[Node]:
    """Those of a function, without comments and without a `void` that stands for none."""
    listed = parameter_list(declarator)
    written = listed.named_children if listed else []
    return [each for each in written if each.type != "comment" and text(code, each) != "void"]


def written_type(code: str, declaration: Node, declarator: Node | None) -> str:
    """The type of what is declared, or of a function's result, with a pointer for each array."""
    is_const = any(text(code, each) == "const" for each in declaration.named_children)
    spelt = "const " * is_const + text(code, declaration.child_by_field_name("type"))
    for layer in layers(declarator):
        if "reference" in layer.type:
            spelt += text(code, layer.children[0])
        elif "pointer" in layer.type or "array" in layer.type:
            spelt += "*"
    return " ".join(spelt.split())


def functions(code: str, node: Node, around: tuple[str, ...] = ()) -> Iterator[FunctionDefinition]:
    for child in node.named_children:
        if child.type == "function_definition":
            declarator = child.child_by_field_name("declarator")
            if (name := declared_name(code, declarator)) and (parameters := parameter_list(declarator)):
                yield FunctionDefinition((*around, *name.split("::")), child, parameters)
        elif child.type in CLASSES or child.type == "namespace_definition":
            name = text(code, child.child_by_field_name("name"))
            yield from functions(code, child, (*around, name) if name else around)
        elif child.type in GROUPS:
            yield from functions(code, child, around)


def enclosing_namespaces(code: str, node: Node) -> list[str]:
    """Their names, innermost first. That of an anonymous one is empty."""
    names, around = [], node.parent
    while around:
        if around.type == "namespace_definition":
            names.append(text(code, around.child_by_field_name("name")))
        around = around.parent
    return names


def is_internal(code: str, declaration: Node) -> bool:
    """Whether only its own translation unit can name it."""
    is_member = declaration.parent is not None and declaration.parent.type == "field_declaration_list"
    is_static = any(text(code, each) == "static" for each in declaration.named_children)
    return (is_static and not is_member) or "" in enclosing_namespaces(code, declaration)


def returns_value(code: str, definition: Node) -> bool:
    """Whether a function is declared to give a result."""
    declarator = definition.child_by_field_name("declarator")
    is_pointer = declarator is not None and declarator.type == "pointer_declarator"
    return is_pointer or text(code, definition.child_by_field_name("type")) not in ("", "void", "auto")
