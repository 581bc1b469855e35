"""Fixes for what javac says of a program, or the JVM when it fails."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from ruler.languages.java import importing
from ruler.languages.java.members import first_method, start_of_main, static_field
from ruler.languages.java.notations import JavaNotations
from ruler.syntax.fixing import Complaint, Cure, Fix, deletion, handler_of, line_before, unused_name
from ruler.syntax.parsed import Declaration, ParsedCode, Span
from ruler.syntax.splices import Splice, indentation, inserted, replaced
from ruler.syntax.tree import Node

_ZEROS = dict.fromkeys(["int", "long", "short", "byte", "char", "double", "float"], "0") | {
    "boolean": "false"
}


# Names


def _import(program: ParsedCode, complaint: Complaint, name: str) -> Iterator[Fix]:
    for splices in importing.for_error(program.code, complaint.offset or 0, name):
        yield Fix(splices, f"{name} is not imported")


def _out_of_scope(program: ParsedCode, complaint: Complaint, name: str) -> Iterator[Fix]:
    """In Python and JavaScript, a variable outlives its block, and a global is seen by every function."""
    user = complaint.statement
    for declaration in reversed([each for each in program.declarations if each.name == name]):
        owner, written = declaration.statement, _type_of(program, declaration)
        if (
            not user
            or not owner
            or owner.node.kind == "foreach"
            or (plain := _undeclared(program, declaration)) is None
        ):
            continue
        if owner.routine is not user.routine:
            yield Fix([static_field(program, f"{written} {name}"), plain], f"other methods use {name} too")
        elif owner.index < user.index:
            around = {None, *user.ancestors()}
            block = next(each for each in (owner, *owner.ancestors()) if each.parent in around)
            while block.role == "else":
                block = block.siblings[block.siblings.index(block) - 1]
            early = line_before(
                program, block.span.start, f"{written} {name} = {_ZEROS.get(written, 'null')};"
            )
            yield Fix([early, plain], f"{name} is used after its block")


def _type_of(program: ParsedCode, declaration: Declaration) -> str:
    return program.text(declaration.type) + "[]" * program.text(declaration.declarator).count("[")


def _undeclared(program: ParsedCode, declaration: Declaration) -> Splice | None:
    """Leaves an assignment of the declaration."""
    statement = declaration.statement
    if not statement or statement.pieces:
        return None
    if statement.node.label == "declare:":
        return deletion(program, statement.span)
    start = declaration.type.start if statement.role == "loop" else statement.span.start
    return Splice(start, declaration.declarator.end, declaration.name)


def _declared_twice(program: ParsedCode, complaint: Complaint, name: str) -> Iterator[Fix]:
    if not (statement := complaint.statement) or complaint.offset is None:
        return
    for declaration in statement.routine.declarations:
        if declaration.declarator.start == complaint.offset and (plain := _undeclared(program, declaration)):
            yield Fix([plain], f"{name} is declared already")
    closures = [node for node in _around(complaint) if node.kind == "lambda"]
    block = statement if statement.role == "loop" else statement.parent
    end = (
        closures[0].end
        if closures
        else (block.span if block else statement.routine.body_span or statement.span).end
    )
    yield Fix(
        _renaming(program, Span(complaint.offset, end), name, "2"), f"another variable is called {name}"
    )


def _renaming(program: ParsedCode, span: Span, name: str, suffix: str) -> list[Splice]:
    new = unused_name(program, name + suffix)
    return [Splice(each.start, each.end, new) for each in program.tokens_in(span) if each.text == name]


def _captured(program: ParsedCode, complaint: Complaint, _: str) -> Iterator[Fix]:
    statement, offset = complaint.statement, complaint.offset
    around = [node for node in _around(complaint) if node.kind in ("lambda", "new")]
    if not statement or offset is None or not around:
        return
    name = program.tokens_in(Span(offset, offset + 1))[0].text
    uses = _renaming(program, Span(around[-1].start, around[-1].end), name, "Now")
    for declaration in statement.routine.declarations:
        if declaration.name == name and uses:
            copy = f"final {_type_of(program, declaration)} {uses[0].text} = {name};"
            yield Fix(
                [line_before(program, statement.span.start, copy), *uses],
                f"a lambda cannot see {name} change",
            )
            return


def _unset(program: ParsedCode, complaint: Complaint, name: str) -> Iterator[Fix]:
    for each in complaint.statement.routine.declarations if complaint.statement else ():
        if each.name == name and each.statement and each.statement.node.label == "declare:":
            zero = _ZEROS.get(_type_of(program, each), "null")
            yield Fix([inserted(each.declarator.end, f" = {zero}")], f"{name} needs a first value")


def _not_static(program: ParsedCode, _: Complaint, name: str) -> Iterator[Fix]:
    starts = [each.result_type.start for each in program.routines if each.name == name and each.result_type]
    starts += [each.type.start for each in program.routines[0].declarations if each.name == name][:1]
    if name == "this":
        starts = [
            each.start
            for each in program.tokens
            if each.text == "class" and indentation(program.code, each.start)
        ]
    yield from (Fix([inserted(start, "static ")], "a static method uses it") for start in starts)


# Types


def _around(complaint: Complaint) -> list[Node]:
    """The expressions that hold the place of the error, the innermost first."""
    nodes = complaint.statement.nodes if complaint.statement and complaint.offset is not None else []
    return [
        node for node in nodes if node.start <= (complaint.offset or 0) < node.end and node.kind != "item"
    ]


def _converted(template: str, why: str) -> Cure:
    """At the place of the error, at an operand of the operator there, or around it."""

    def cure(program: ParsedCode, complaint: Complaint, word: str) -> Iterator[Fix]:
        found = [
            node
            for node in _around(complaint)
            if complaint.statement and node is not complaint.statement.node
        ]
        for node in [*found[:3], *(found[0].children if found and found[0].kind == "binary" else ())]:
            text = program.text(node)
            operand = f"({text})" if node.kind in ("binary", "conditional") and "?" not in template else text
            yield Fix([replaced(node, template.format(operand, word))], why)

    return cure


def _long_literal(program: ParsedCode, complaint: Complaint, _: str) -> Iterator[Fix]:
    for node in _around(complaint)[:1]:
        yield Fix([inserted(node.end, "L")], "the number is no int")


# Control


def _throws(program: ParsedCode, _: Complaint, name: str) -> Iterator[Fix]:
    """One fix for each method, as an exception passes through all that call it."""
    splices = []
    for body in (each.body_span for each in program.routines if each.body_span):
        last = program.tokens_in(Span(0, body.start))[-1]
        splices += [inserted(last.end, f" throws {name}")] * (last.text == ")")
    yield from (Fix([each], f"{name} is not caught") for each in splices)
    yield Fix(splices, f"{name} is not caught")


def _unreachable(program: ParsedCode, complaint: Complaint, _: str) -> Iterator[Fix]:
    if complaint.statement:
        yield Fix([deletion(program, complaint.statement.span)], "nothing reaches it")


def _deeper_stack(program: ParsedCode, _complaint: Complaint, _word: str) -> Iterator[Fix]:
    if not program.has_main:
        return
    start, body = start_of_main(program), first_method(program, beside_main=True)
    [renaming, *_] = _renaming(program, Span(start, body.start), "main", "Thread")
    indent = indentation(program.code, start)
    lines = [
        "public static void main(String[] args) throws Exception {",
        f"    FutureTask<Void> task = new FutureTask<>(() -> {{ {renaming.text}(args); return null; }});",
        '    new Thread(null, task, "main", 1 << 28).start();',
        "    task.get();",
        "}\n",
    ]
    launcher = inserted(start, "".join(f"{line}\n{indent}" for line in lines))
    yield Fix([launcher, renaming], "the recursion is deeper than the main thread's stack")


def _without_backtracking(program: ParsedCode, _complaint: Complaint, _word: str) -> Iterator[Fix]:
    """Java's matcher recurses for each round of a group with branches, unless it never goes back into it."""
    for notated in program.notated.values():
        if (regex := notated.regex) and "|" in regex.body:
            texts = [each.text if not each.in_set else "" for each in regex.pieces]
            for end in range(2, len(texts) + 1):
                if texts[end - 2] == ")" and texts[end - 1] in ("*", "+"):
                    before = "".join(each.text for each in regex.pieces[:end])
                    new = replace(regex, body=f"{before}+{regex.body[len(before) :]}")
                    yield Fix(
                        JavaNotations().edited(program, notated, new), "each round of this group takes stack"
                    )


def _uncaught(program: ParsedCode, complaint: Complaint, error: str) -> Iterator[Fix]:
    if handler := handler_of(complaint.statement):
        last_class = program.tokens_in(handler.head)[-3]
        yield Fix([inserted(last_class.end, f" | {error}")], f"the handler lets a {error} through")


CURES: dict[str, Cure] = {
    r"cannot find symbol; symbol: (?:class|variable) (\w+)": _import,
    r"package ([A-Z]\w*) does not exist": _import,
    r"cannot find symbol; symbol: variable (\w+)": _out_of_scope,
    r"variable (\w+) is already defined": _declared_twice,
    r"must be final or effectively final": _captured,
    r"variable (\w+) might not have been initialized": _unset,
    r"non-static (?:method|variable) (\w+)": _not_static,
    r"possible lossy conversion from \w+ to (\w+)": _converted(
        "({1}) {0}", "the conversion must be asked for"
    ),
    r"type: boolean|boolean cannot be converted to": _converted(
        "({0} ? 1 : 0)", "a truth value is no number"
    ),
    r"(?:int|long) cannot be converted to boolean": _converted("{0} != 0", "a number is no truth value"),
    r"integer number too large": _long_literal,
    r"unreported exception (?:[\w.]+\.)?(\w+)": _throws,
    r"unreachable statement": _unreachable,
    r"StackOverflowError": _deeper_stack,
    r"(StackOverflow)Error": _without_backtracking,
    r"^(?:[a-z]+\.)*(\w+Exception)\b": _uncaught,
}
