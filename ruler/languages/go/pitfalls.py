"""Faults that are peculiar to Go, and that its compiler lets pass."""

from __future__ import annotations

from collections.abc import Iterator

from ruler.languages.go.checking import checked
from ruler.languages.go.support import as_assignment
from ruler.syntax.fixing import Fix, calls, line_before, unused_name
from ruler.syntax.flow import target_of
from ruler.syntax.parsed import ParsedCode, Statement
from ruler.syntax.splices import Splice, indentation, inserted, replaced
from ruler.syntax.tree import Node


def fixes(program: ParsedCode, _: object) -> Iterator[Fix]:
    yield from unshadowed(program)
    yield from _unshared(program)
    for loop in (each for each in program.statements if each.node.kind == "foreach"):
        yield from _ranges(program, loop)


def unshadowed(program: ParsedCode, only: str = "") -> Iterator[Fix]:
    """`:=` in an inner block makes a new variable."""
    file = checked(program.parsed)
    for name in file.names.values():
        statement, spelling = name.raw.parent.parent, file.text(name.raw)
        if (
            name.hides
            and statement.type == "short_var_declaration"
            and only in ("", spelling)
            and spelling != "_"
        ):
            fresh = [file.names.get(each.start_byte) for each in name.raw.parent.named_children]
            lines = [f"var {file.text(x.raw)} {x.term}" for x in fresh if x and not x.hides and x.term.name]
            before = [line_before(program, statement.start_byte, each) for each in lines]
            yield Fix(
                [*before, as_assignment(statement)], f"`:=` makes a second {spelling}, which hides the first"
            )


def _unshared(program: ParsedCode) -> Iterator[Fix]:
    """A slice that is kept shares its array with the one that it was made from."""
    file = checked(program.parsed)

    def copying(node: Node, why: str) -> Iterator[Fix]:
        if (term := file.terms.get((node.start, node.end))) and term.name == "[]":
            yield Fix([replaced(node, f"append({term}{{}}, {program.text(node)}...)")], why)

    for statement, call in calls(program, "append"):
        first, *added = call.children[1].items() or [call]
        if repr(target_of(statement.node)) != repr(first) or first.kind == "slice":
            yield from copying(first, f"`append` may write into the array of {program.text(first)}")
        for each in (x for x in added if x.kind in ("name", "slice")):
            yield from copying(each, f"{program.text(each)} changes after it is added")


def _ranges(program: ParsedCode, loop: Statement) -> Iterator[Fix]:
    target, collection = loop.node.children
    term, name = (
        checked(program.parsed).terms.get((collection.start, collection.end)),
        program.text(collection),
    )
    if term and term.is_list and loop.node.mark == "keys":
        yield Fix([inserted(target.start, "_, ")], "a lone variable of `range` takes the indices")
    elif term and term.name == "string" and loop.node.mark:
        yield Fix([replaced(collection, f"[]rune({name})")], "`range` counts a string's bytes")
    elif term and term.name == "map" and loop.body and collection.kind == "name":
        yield from _in_order_of_adding(program, loop, str(term.parts[0]))


def _in_order_of_adding(program: ParsedCode, loop: Statement, key_type: str) -> Iterator[Fix]:
    """A map gives its keys in no order, so a slice beside it keeps them."""
    (target, collection), code, routine = loop.node.children, program.code, loop.routine
    name, order = collection.mark, unused_name(program, f"{collection.mark}Order")
    made = [x.statement for x in routine.declarations if x.name == name and x.statement]
    if not made:
        return
    splices: list[Splice] = [line_before(program, made[0].span.start, f"var {order} []{key_type}")]
    for statement in routine.statements:
        cell = target_of(statement.node)
        if cell and cell.kind == "index" and cell.children[0].label == collection.label:
            key, outer = program.text(cell.children[1]), indentation(code, statement.span.start)
            inner = outer + indentation(code, routine.body[0].span.start)
            noting = f"if _, ok := {name}[{key}]; !ok {{\n{inner}{order} = append({order}, {key})\n{outer}}}"
            splices.append(line_before(program, statement.span.start, noting))
    taken = [program.text(each) for each in (target.children[0].items() if target.children else [target])]
    key = taken[0] if loop.node.mark else unused_name(program, "key")
    splices.append(Splice(*loop.head, f"for _, {key} := range {order}"))
    if loop.node.mark != "keys":
        splices.append(line_before(program, loop.body[0].span.start, f"{taken[-1]} := {name}[{key}]"))
    yield Fix(splices, f"{name} does not keep its keys in the order in which they were added")
