"""The names under which a file gives out what it defines."""

from __future__ import annotations

from collections.abc import Iterator

from ruler.languages.javascript.definitions import assigned, path_of
from ruler.syntax.grammars import descendants, parse, text
from ruler.syntax.reader import Raw

WHOLE = "default"
"""The name of what a file exports as a whole."""


def exports_of(grammar: str, code: str) -> tuple[bool, dict[str, str]]:
    """Whether it is an ES module; and by each name of its own, the exported one. A nameless export has ""."""
    root = parse(grammar, code)
    statements = [
        each for each in root.named_children if each.type in ("export_statement", "import_statement")
    ]
    if statements:
        return True, dict(pair for each in statements for pair in _of_module(code, each))
    assignments = (each for each in descendants(root, ()) if each.type == "assignment_expression")
    return False, dict(pair for each in assignments for pair in _of_script(code, each))


def _name(code: str, value: Raw) -> str:
    return text(code, value if value.type == "identifier" else value.child_by_field_name("name"))


def _of_module(code: str, statement: Raw) -> Iterator[tuple[str, str]]:
    if statement.type != "export_statement":
        return
    value = statement.child_by_field_name("declaration") or statement.child_by_field_name("value")
    if value and any(each.type == "default" for each in statement.children):
        yield _name(code, value), WHOLE
    elif value:
        declared = [each for each in value.named_children if each.type == "variable_declarator"] or [value]
        yield from ((_name(code, each),) * 2 for each in declared)
    for each in descendants(statement, ()) if not value else ():
        if each.type == "export_specifier":
            yield _name(code, each), text(code, each.child_by_field_name("alias")) or _name(code, each)


def _of_script(code: str, assignment: Raw) -> Iterator[tuple[str, str]]:
    path, value = (
        [text(code, x) for x in path_of(assignment.child_by_field_name("left"))],
        assigned(assignment),
    )
    if path[-2:-1] == ["exports"]:
        yield from ((own, path[-1]) for own in (path[-1], _name(code, value)) if own)
    elif path == ["module", "exports"] and value.type != "object":
        yield _name(code, value), WHOLE
    elif path == ["module", "exports"]:
        for each in value.named_children:
            key = text(code, each.child_by_field_name("key") or each.child_by_field_name("name") or each)
            yield _name(code, each.child_by_field_name("value") or each) or key, key
