"""Cures for what Go's compiler says. Its wording changed in Go 1.20, so the patterns allow for both."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from ruler.languages.go.checking import checked
from ruler.languages.go.conversions import zero_of
from ruler.languages.go.pitfalls import unshadowed
from ruler.languages.go.support import support
from ruler.syntax.brackets import open_braces, signs
from ruler.syntax.fixing import Complaint, Cure, Fix
from ruler.syntax.literals import loose_spelling
from ruler.syntax.parsed import ParsedCode
from ruler.syntax.splices import Splice, indentation, inserted
from ruler.syntax.splitting import plain_text


def _supported(program: ParsedCode, *_: object) -> Iterator[Fix]:
    """The first of them brings the others, as any patch does."""
    yield from support(program)[:1]


def _unused(program: ParsedCode, complaint: Complaint, name: str) -> Iterator[Fix]:
    """It may have been meant to outlive its block."""
    yield from unshadowed(program, name)
    yield from _undefined(program, complaint, name) if name in checked(program.parsed).undefined else ()


def _undefined(program: ParsedCode, complaint: Complaint, name: str) -> Iterator[Fix]:
    """It is spelt otherwise, was never declared, or was declared in a block that has ended."""
    if not (statement := complaint.statement):
        return
    routine, uses = statement.routine, [x for x in program.tokens if x.text == name]
    for other in sorted({x for each in routine.scopes() for x in each.bound} - {name}):
        if loose_spelling(other) == loose_spelling(name):
            yield Fix([Splice(each.start, each.end, other) for each in uses], f"{name} is called {other}")
    setters = [x for x in routine.statements if x.node.kind == "assign" and x.node.children[0].mark == name]
    if not (setters and routine.body):
        return
    first, file = setters[0], checked(program.parsed)
    target, value = first.node.children
    if first is statement and not first.declares:
        yield Fix([inserted(program.code.index("=", target.end), ":")], f"{name} is not declared")
    term, start = file.terms.get((value.start, value.end)), routine.body[0].span.start
    if term and term.is_plain:
        declared = [x.node.children[0].end for x in setters if x.declares == (name,)]
        colons = [Splice(at := program.code.find(":=", each), at + 1, "") for each in declared]
        line = inserted(start, f"var {name} {term.settled}\n{indentation(program.code, start)}")
        yield Fix([line, *(each for each in colons if each.start > 0)], f"{name} is used outside its block")


def _missing_return(program: ParsedCode, complaint: Complaint, _: str) -> Iterator[Fix]:
    at = complaint.offset or 0
    for routine in (each for each in program.routines[1:] if each.span.end - 1 == at and each.body):
        for name in (x for x in checked(program.parsed).names.values() if x.term.name == "func"):
            if name.raw.parent.start_byte == routine.span.start:
                values = ", ".join(map(zero_of, name.term.parts[-1].values))
                line = f"\n{indentation(program.code, routine.body[0].span.start)}return {values}"
                yield Fix(
                    [inserted(len(program.code[:at].rstrip()), line)], "the function must end with a return"
                )


def _braces(program: ParsedCode) -> Iterator[Fix]:
    """The first block whose closing brace is indented less than its header has lost its own."""
    code, plain = program.bare, plain_text(program.bare, program.quoted)
    for sign in signs(plain, "{}") if open_braces(code, program.quoted) else ():
        inner = indentation(code, sign.around[-1]) if sign.text == "}" and sign.around else ""
        if len(inner) > len(indentation(code, sign.offset + 1)):
            outer = (each for each in program.statements if sign.around[-1] < each.span.start < sign.offset)
            after = [x.span.start for x in outer if len(indentation(code, x.span.start)) <= len(inner)]
            end = len(code[: min(after, default=sign.offset)].rstrip())
            yield Fix([inserted(end, f"\n{inner}}}")], "a block is not closed")
            return


def _other_habits(program: ParsedCode) -> Iterator[Fix]:
    """What the languages with braces allow, and Go does not."""
    for one, other in pairwise(program.tokens):
        is_apart = "\n" in program.code[one.end : other.start]
        if is_apart and ((one.text, other.text) == ("}", "else") or (other.text == "{" and one.text != "{")):
            yield Fix([Splice(one.end, other.start, " ")], f"`{other.text}` must not begin a line")
        elif one.text == "while":
            yield Fix([Splice(one.start, one.end, "for")], "Go's only loop is `for`")
    for each in program.spots:
        clauses = program.code[each.start : each.end].count(";")
        if clauses == 1 and program.code.endswith("for ", 0, each.start):
            yield Fix([inserted(each.start, "; ")], "a `for` has one clause or three")


def _syntax(program: ParsedCode, complaint: Complaint, _: str) -> Iterator[Fix]:
    yield from (*_braces(program), *_other_habits(program))


CURES: dict[str, Cure] = {
    r"(\w+) declared (?:but|and) not used": _unused,
    r"declared and not used: (\w+)": _unused,
    r"^(?!panic:|error:|runtime error:|fatal error:)": _supported,
    r"undefined: (\w+)$": _undefined,
    r"missing return": _missing_return,
    r"syntax error": _syntax,
}
