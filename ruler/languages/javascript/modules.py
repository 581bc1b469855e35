"""Rewrites `import` and `export` so that a module runs as a script, with every statement where it was."""

from __future__ import annotations

import re

import tree_sitter

from ruler.syntax.grammars import parse

_MODULE_WORDS = re.compile(r"\b(?:import|export)\b")


def as_script(code: str) -> tuple[str, str]:
    """Declarations that stand for the imports, and the code with all module syntax blanked."""
    if code.startswith("#!"):
        code = "//" + code[2:]
    if not _MODULE_WORDS.search(code):
        return "", code
    imports = []
    for statement in parse("javascript", code).children:
        start, end = statement.start_byte, statement.end_byte
        if statement.type == "import_statement":
            imports += _requires(statement, code)
        elif statement.type != "export_statement":
            continue
        elif declaration := statement.child_by_field_name("declaration"):
            end = declaration.start_byte
        elif value := statement.child_by_field_name("value"):
            # Exactly as long as "export default ".
            code = code[:start] + "module.exports=".ljust(value.start_byte - start) + code[value.start_byte :]
            continue
        code = code[:start] + re.sub(".", " ", code[start:end]) + code[end:]
    return "".join(imports), code


def _requires(statement: tree_sitter.Node, code: str) -> list[str]:
    def text(node: tree_sitter.Node) -> str:
        return " ".join(code[node.start_byte : node.end_byte].split())

    source = statement.child_by_field_name("source")
    clauses = [child for child in statement.named_children if child.type == "import_clause"]
    if not (source and clauses):
        return []
    bindings = (
        re.sub(r"^\* ?as ", "", text(part)).replace(" as ", ": ") for part in clauses[0].named_children
    )
    return [f"const {binding} = require({text(source)});" for binding in bindings]
