"""Rewrites `import` and `export` so that a module runs as a script, with every statement where it was."""

from __future__ import annotations

import re
from collections.abc import Iterator

import tree_sitter

from ruler.syntax.grammars import parse

_MODULE_WORDS = re.compile(r"\b(?:import|export)\b")


def as_script(code: str) -> tuple[str, str, str]:
    """Statements that stand for the imports; the code with module syntax blanked; those for the exports."""
    if code.startswith("#!"):
        code = "//" + code[2:]
    if not _MODULE_WORDS.search(code):
        return "", code, ""
    imports, exports = list[str](), list[str]()
    for statement in parse("javascript", code).children:
        start, end = statement.start_byte, statement.end_byte
        if statement.type == "import_statement":
            imports += _requires(statement, code)
        elif statement.type != "export_statement":
            continue
        elif value := statement.child_by_field_name("value"):
            # Exactly as long as "export default ".
            code = code[:start] + "module.exports=".ljust(value.start_byte - start) + code[value.start_byte :]
            continue
        else:
            exports += _exports(statement, code)
            if declaration := statement.child_by_field_name("declaration"):
                end = declaration.start_byte
        code = code[:start] + re.sub(".", " ", code[start:end]) + code[end:]
    return "".join(imports), code, "".join(f"\n;Object.assign(module.exports, {each});" for each in exports)


def _text(node: tree_sitter.Node, code: str) -> str:
    return " ".join(code[node.start_byte : node.end_byte].split())


def _requires(statement: tree_sitter.Node, code: str) -> Iterator[str]:
    if not (source := statement.child_by_field_name("source")):
        return
    module = f"require({_text(source, code)})"
    parts = [
        part
        for child in statement.named_children
        if child.type == "import_clause"
        for part in child.named_children
    ]
    for part in parts:
        binding = re.sub(r"^\* ?as ", "", _text(part, code)).replace(" as ", ": ")
        yield f"const {binding} = {f'{module}.default ?? ' * (part.type == 'identifier')}{module};"
    if not parts and _text(source, code)[1] == ".":
        yield f"{module};"


def _exports(statement: tree_sitter.Node, code: str) -> Iterator[str]:
    """Expressions for objects that hold them."""
    source, declaration = map(statement.child_by_field_name, ("source", "declaration"))
    module = f"require({_text(source, code)})" if source else ""
    clauses = [child for child in statement.named_children if child.type == "export_clause"]
    for specifier in (
        each for clause in clauses for each in clause.named_children if each.type == "export_specifier"
    ):
        name, *_, alias = _text(specifier, code).split() * 2
        yield f"{{ {alias}: {f'{module}.' * bool(module)}{name} }}"
    if module and not clauses:
        yield module
    for part in [declaration, *declaration.named_children] if declaration else ():
        if (named := part.child_by_field_name("name")) and named.type == "identifier":
            is_default = any(child.type == "default" for child in statement.children)
            yield f"{{ {'default: ' * is_default}{_text(named, code)} }}"
