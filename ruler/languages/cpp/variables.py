"""Which variables a statement can see, read from the concrete tree."""

from __future__ import annotations

import itertools
import re
from dataclasses import dataclass
from typing import Literal, TypeAlias

from tree_sitter import Node

from ruler.languages.cpp.declarations import declared_name, layers, parameter_list, text

Origin: TypeAlias = Literal["global", "field", "local"]

COMPILE_TIME = frozenset({"constexpr", "consteval"})
_FUNCTION_TYPE = re.compile(r"(std\s*::\s*)?function\s*<")
_WORD = re.compile(r"\w+")


@dataclass(frozen=True, slots=True)
class Variable:
    origin: Origin
    dimensions: int = 0
    """Of a built-in array. A parameter has none, being a pointer."""


Scope: TypeAlias = dict[str, Variable]


def specifiers(code: str, declaration: Node) -> set[str]:
    """The words before the first declarator, such as `static`."""
    declarator = declaration.child_by_field_name("declarator")
    return set(_WORD.findall(code[declaration.start_byte : (declarator or declaration).start_byte]))


def globals_of(scope: Scope) -> Scope:
    return {name: variable for name, variable in scope.items() if variable.origin == "global"}


def declared_locals(code: str, declaration: Node) -> Scope:
    """What reads as a prototype here, such as `vector<int> v(n)`, is far more often a variable."""
    return _declared(code, declaration, declaration.children_by_field_name("declarator"), "local")


def declared_globals(code: str, declaration: Node, known: Scope) -> Scope:
    def is_variable(declarator: Node) -> bool:
        """`vector<int> v(n)` differs from a prototype only in that `n` is no type."""
        listed = parameter_list(declarator)
        return not listed or any(word in known for word in _WORD.findall(text(code, listed))[:1])

    if "extern" in specifiers(code, declaration):
        return {}
    declarators = list(filter(is_variable, declaration.children_by_field_name("declarator")))
    return _declared(code, declaration, declarators, "global")


def declared_in_header(code: str, statement: Node) -> Scope:
    """The variables that a loop, `if` or `switch` declares for its body."""
    found = declared_locals(code, statement) if statement.type == "for_range_loop" else {}
    pending = [statement.child_by_field_name(field) for field in ("initializer", "condition")]
    for node in pending:
        if node and node.type == "declaration":
            found |= declared_locals(code, node)
        elif node and node.type in ("condition_clause", "init_statement"):
            pending += node.named_children
    return found


def parameters(code: str, listed: Node | None) -> Scope:
    found: Scope = {}
    for parameter in listed.named_children if listed else ():
        if parameter.type != "variadic_parameter_declaration":
            found |= dict.fromkeys(declared_locals(code, parameter), Variable("local"))
    return found


def fields(code: str, body: Node, static: bool) -> Scope:
    """A static field counts only where its declaration also defines it, for else it may have no address."""
    found: Scope = {}
    for member in body.named_children:
        words = specifiers(code, member)
        wanted = "static" in words and words & {"constexpr", "inline"} if static else "static" not in words
        if member.type == "field_declaration" and wanted:
            declarators = [d for d in member.children_by_field_name("declarator") if not parameter_list(d)]
            found |= _declared(code, member, declarators, "field")
    return found


def visible_fields(code: str, body: Node, method: Node) -> Scope:
    """The fields of the class with this body that a method, defined in it or not, can name."""

    def name_of(member: Node) -> str:
        return declared_name(code, member.child_by_field_name("declarator")).rpartition("::")[2]

    declarations = [method, *(member for member in body.named_children if name_of(member) == name_of(method))]
    if method.parent and method.parent.type == "friend_declaration":
        return {}
    if any("static" in specifiers(code, declaration) for declaration in declarations):
        return fields(code, body, static=True)
    return fields(code, body, static=True) | fields(code, body, static=False)


def named_lambda(node: Node) -> Node | None:
    """The lambda that a declarator or an assignment gives a name."""
    field = {"init_declarator": "value", "assignment_expression": "right"}.get(node.type)
    value = node.child_by_field_name(field) if field else None
    return value if value and value.type == "lambda_expression" else None


def inside_lambda(code: str, function: Node, outer: Scope) -> Scope:
    """The globals, what the lambda captures, and its parameters."""
    captures = text(code, function.child_by_field_name("captures"))
    by_default = re.match(r"\[\s*[&=]\s*[],]", captures)
    used = set(_WORD.findall(text(code, function)))
    listed = set(_WORD.findall(re.sub(r"=[^],]*", "", captures)))
    captured = {
        "global": set(outer),
        "field": used if by_default or "this" in listed else set(),
        "local": used if by_default else listed,
    }
    visible = {name: variable for name, variable in outer.items() if name in captured[variable.origin]}
    return visible | parameters(code, parameter_list(function.child_by_field_name("declarator")))


def _declared(code: str, declaration: Node, declarators: list[Node], origin: Origin) -> Scope:
    """Functions are left out, as are names that the parser may have misread."""
    found: Scope = {}
    if _FUNCTION_TYPE.match(text(code, declaration.child_by_field_name("type"))):
        return found
    for declarator in declarators:
        *outer, innermost = layers(declarator)
        if innermost.type == "structured_binding_declarator":
            found |= {text(code, name): Variable(origin) for name in innermost.named_children}
        elif (name := declared_name(code, innermost)).isidentifier() and not named_lambda(declarator):
            arrays = itertools.takewhile(lambda layer: layer.type == "array_declarator", reversed(outer))
            found[name] = Variable(origin, len(list(arrays)))
    return found
