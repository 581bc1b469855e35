"""The globals, fields and captured variables that a C++ function can name."""

from __future__ import annotations

import re

from tree_sitter import Node

from ruler.instrumenting.captures import Captures
from ruler.instrumenting.variables import DeclaredName, Variables
from ruler.languages.cpp.declarations import declared_name, layers, parameter_list
from ruler.syntax.grammars import text

COMPILE_TIME = frozenset({"constexpr", "consteval"})
_FUNCTION_TYPE = re.compile(r"(std\s*::\s*)?function\s*<")
_WORD = re.compile(r"\w+")


def specifiers(code: str, declaration: Node) -> set[str]:
    """The words before the first declarator, such as `static`."""
    declarator = declaration.child_by_field_name("declarator")
    return set(_WORD.findall(code[declaration.start_byte : (declarator or declaration).start_byte]))


def fields(code: str, body: Node, static: bool, with_functions: bool = False) -> Variables:
    """The data of a class. A static field counts only if it is defined here, or it may have no address."""
    found: Variables = {}
    for member in body.named_children:
        words = specifiers(code, member)
        wanted = "static" in words and words & {"constexpr", "inline"} if static else "static" not in words
        is_function = _FUNCTION_TYPE.match(text(code, member.child_by_field_name("type")))
        if member.type == "field_declaration" and wanted and (with_functions or not is_function):
            for declarator in member.children_by_field_name("declarator"):
                if (name := declared_name(code, declarator)).isidentifier() and not parameter_list(
                    declarator
                ):
                    found[name] = DeclaredName(name, (member, *layers(declarator)))
    return found


def inherited(captures: Captures, definition: Node, around: Variables) -> Variables:
    """The variables from outside a function, a class or a lambda that its code can name."""
    code = captures.code
    around = {name: each for name, each in around.items() if not _is_prototype(code, each, around)}
    if definition.type == "lambda_expression":
        return _captured(code, definition, around)
    found = {name: each for name, each in around.items() if each.is_global}
    owner = _class_body(captures, definition) if definition.type == "function_definition" else None
    return found | _visible_fields(code, owner, definition) if owner else found


def _is_prototype(code: str, variable: DeclaredName, known: Variables) -> bool:
    """A global `vector<int> v(n)` differs from a prototype only in that `n` is no type."""
    listed = parameter_list(variable.path[1]) if variable.is_global else None
    return listed is not None and not any(word in known for word in _WORD.findall(text(code, listed))[:1])


def _class_body(captures: Captures, method: Node) -> Node | None:
    """That of the class that the method's name gives, or else of the innermost one around it."""
    *owners, _ = declared_name(captures.code, method.child_by_field_name("declarator")).split("::")
    for node, _names in reversed(captures.in_order(["class"])):
        is_owner = captures.text(node.child_by_field_name("name")) in owners[-1:]
        if node.start_byte < method.start_byte and (is_owner or method.end_byte <= node.end_byte):
            return node.child_by_field_name("body")
    return None


def _visible_fields(code: str, body: Node, method: Node) -> Variables:
    """The fields of the class with this body that a method, defined in it or not, can name."""

    def name_of(member: Node) -> str:
        return declared_name(code, member.child_by_field_name("declarator")).rpartition("::")[2]

    declarations = [method, *(member for member in body.named_children if name_of(member) == name_of(method))]
    if method.parent and method.parent.type == "friend_declaration":
        return {}
    if any("static" in specifiers(code, declaration) for declaration in declarations):
        return fields(code, body, static=True)
    return fields(code, body, static=True) | fields(code, body, static=False)


def _captured(code: str, function: Node, around: Variables) -> Variables:
    """The globals, and what the lambda captures."""
    clause = text(code, function.child_by_field_name("captures"))
    by_default = re.match(r"\[\s*[&=]\s*[],]", clause)
    used = set(_WORD.findall(text(code, function)))
    listed = set(_WORD.findall(re.sub(r"=[^],]*", "", clause)))

    def is_captured(variable: DeclaredName) -> bool:
        is_field = variable.path[0].type == "field_declaration"
        return variable.name in (used if by_default or (is_field and "this" in listed) else listed)

    return {name: each for name, each in around.items() if each.is_global or is_captured(each)}
