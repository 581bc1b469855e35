"""Fixes for faults of scope, which no rule can see: a marked AST reads `let x = e` as `x = e`."""

from __future__ import annotations

from collections.abc import Iterator

from ruler.syntax.fixing import Fix
from ruler.syntax.flow import target_of
from ruler.syntax.parsed import Declaration, ParsedCode, Routine, Statement
from ruler.syntax.splices import Splice, indentation, inserted
from ruler.syntax.tree import Node
from ruler.syntax.writer import Writer

_BLOCK_SCOPED = ("let", "const")


def scope_fixes(program: ParsedCode, _: Writer) -> Iterator[Fix]:
    for routine in program.routines:
        for find in (_implicit_globals, _reassigned_constants, _out_of_reach, _shadows, _shared_counters):
            yield from find(program, routine)
        yield from _captured_counters(program, routine)


def _implicit_globals(program: ParsedCode, routine: Routine) -> Iterator[Fix]:
    """A name that is assigned but never declared is global, so recursive calls share it."""
    declared = {each.name for scope in routine.scopes() for each in scope.declarations}
    assigned = {name for statement in routine.statements for name in _assigned(statement.node)}
    names = assigned - declared if routine.outer else set()
    splices = []
    for statement in routine.statements:
        node, start = statement.node, statement.span.start
        if node.kind == "assign" and not statement.pieces and program.text(node.children[0]) in names:
            names.remove(node.children[0].mark)
            splices.append(inserted(start, "var "))
    if names:
        start = routine.body[0].span.start
        splices.insert(
            0, inserted(start, f"var {', '.join(sorted(names))};\n{indentation(program.code, start)}")
        )
    if splices:
        yield Fix(splices, "without a declaration, all calls share one variable")


def _captured_counters(program: ParsedCode, routine: Routine) -> Iterator[Fix]:
    """All the closures made in a loop share a `var`."""
    for declaration in _declared_with(program, routine, "var"):
        owner = declaration.statement
        loop = (
            next((each for each in (owner, *owner.ancestors()) if each.role == "loop"), None)
            if owner
            else None
        )
        closures = (
            node for each in (loop.walk() if loop else ()) for node in each.nodes if node.kind == "lambda"
        )
        if any(declaration.name in each.names() for each in closures):
            yield Fix([Splice(*declaration.type, "let")], f"every closure sees the last {declaration.name}")


def _reassigned_constants(program: ParsedCode, routine: Routine) -> Iterator[Fix]:
    for declaration in _declared_with(program, routine, "const"):
        writers = (each for each in _users(program, routine, declaration.name) if _reaches(declaration, each))
        if any(
            declaration.name in _assigned(each.node)
            and (declaration.name not in each.declares or _counts(each))
            for each in writers
        ):
            yield Fix([Splice(*declaration.type, "let")], f"{declaration.name} is assigned again")


def _out_of_reach(program: ParsedCode, routine: Routine) -> Iterator[Fix]:
    """`let` and `const` hold from their statement to the end of their block; `var` in the whole function."""
    scoped = _declared_with(program, routine, *_BLOCK_SCOPED)
    for name in dict.fromkeys(each.name for each in scoped):
        own = [each for each in routine.declarations if each.name == name]
        if any(not any(_reaches(each, user) for each in own) for user in _users(program, routine, name)):
            splices = {Splice(*each.type, "var") for each in scoped if each.name == name}
            yield Fix(sorted(splices), f"{name} is used where its declaration does not reach")


def _shadows(program: ParsedCode, routine: Routine) -> Iterator[Fix]:
    """A second declaration makes a new variable where the first was to be assigned."""
    for declaration in _declared_with(program, routine, "var", *_BLOCK_SCOPED):
        statement = declaration.statement
        if statement is None or len(statement.declares) > 1 or statement.pieces:
            continue
        hides = program.text(declaration.type) in _BLOCK_SCOPED
        if statement.node.kind != "declare" and any(
            other is not declaration
            and (other not in routine.declarations or (hides and _reaches(other, statement)))
            for other in routine.declarations_of(declaration.name)
        ):
            keyword = Splice(declaration.type.start, declaration.declarator.start, "")
            yield Fix([keyword], f"this declaration hides another {declaration.name}")


def _shared_counters(program: ParsedCode, routine: Routine) -> Iterator[Fix]:
    """With `var`, an inner loop moves the counter of an outer one that has the same name."""
    for declaration in _declared_with(program, routine, "var"):
        loop = declaration.statement
        if loop and _counts(loop) and any(declaration.name in outer.declares for outer in loop.ancestors()):
            yield Fix([Splice(*declaration.type, "let")], f"two nested loops share one {declaration.name}")


def _declared_with(program: ParsedCode, routine: Routine, *keywords: str) -> list[Declaration]:
    return [each for each in routine.declarations if program.text(each.type) in keywords]


def _counts(statement: Statement) -> bool:
    return statement.node.kind == "for"


def _assigned(node: Node) -> Iterator[str]:
    """The variables that it gives a new value, rather than changing a part of them."""
    for part in node.walk():
        if part.kind != "declare" and (target := target_of(part)):
            targets = target.children[0].items() if target.kind == "list" else [target]
            yield from (each.mark for each in targets if each.kind == "name")


def _users(program: ParsedCode, routine: Routine, name: str) -> Iterator[Statement]:
    """The statements of a routine, and of those inside it, that mean its variable by this name."""
    for inner in program.routines:
        owners = (scope for scope in inner.scopes() if any(each.name == name for each in scope.declarations))
        if next(owners, None) is routine:
            yield from (each for each in inner.statements if name in each.node.names())


def _reaches(declaration: Declaration, user: Statement) -> bool:
    """Whether a `let` in the declaration's place holds, and has run, at the statement."""
    owner = declaration.statement
    if owner is None:
        return True
    block = owner if owner.role == "loop" else owner.parent
    inside = block is None or block.span.start <= user.head.start < block.span.end
    return inside and (user.routine is not owner.routine or owner.head.start <= user.head.start)
