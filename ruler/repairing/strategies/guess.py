"""Single small changes to the target that no rule derives: the last resort where the programs are unlike.

No reason stands behind one, so the search asks more of it than of a patch from the rules.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from ruler.locating.omissions import resultless_ends
from ruler.repairing.edits import Edit
from ruler.repairing.strategy import GUESS, Candidate, Site, Situation, Strategy, ranked
from ruler.repairing.templates import Line
from ruler.syntax.fixing import deletion
from ruler.syntax.flow import principal_writes
from ruler.syntax.program import Program, Span, Statement
from ruler.syntax.splices import Splice
from ruler.syntax.tree import Node, callee_name
from ruler.tracing.inner import inner_statements

Kind = Callable[[Program, Statement, Node], Iterator[Splice]]

_COMPARISONS = ("<", "<=", ">", ">=")
_OPERATORS = (
    _COMPARISONS,
    ("==", "!="),
    ("===", "!=="),
    ("&&", "||"),
    ("||", "??"),
    ("and", "or"),
    ("+", "-", "*"),
    ("/", "//", "%", "*"),
    ("<<", ">>"),
    ("&", "|", "^"),
    ("^", "**"),
    ("++", "--"),
)
_RETURNED = 3
"""Variables that are tried as a missing result."""
_NEUTRAL_LEFT = (("+", "0"), ("*", "1"))
_NEUTRAL_RIGHT = (*_NEUTRAL_LEFT, ("-", "0"), ("/", "1"))
_OPPOSITES = (
    ("min", "max"),
    ("floor", "ceil"),
    ("true", "false"),
    ("upper", "lower"),
    ("any", "all"),
    ("some", "every"),
    ("break", "continue"),
)


def _propose(situation: Situation) -> Iterator[Candidate]:
    doubted = [each for each in situation.focus or situation.statements if each not in situation.cleared]
    within = inner_statements(situation.target).within
    inner = [each for host in doubted for each in within.get(host, ())]
    swaps = (Edit((each,), GUESS) for each in guessed_splices(situation.target, inner, [_operands_swapped]))
    bodies = (Edit(each, GUESS) for each in restorations(situation, doubted))
    return ranked(dict.fromkeys([*swaps, *bodies, *guesses(situation.target, [*doubted, *inner])]), Site())


def guesses(program: Program, statements: Sequence[Statement]) -> list[Edit]:
    return [Edit((each,), GUESS) for each in dict.fromkeys(guessed_splices(program, statements))]


def restorations(situation: Situation, statements: Sequence[Statement]) -> Iterator[tuple[Splice, ...]]:
    """Statements that the target itself shows to be missing, at or after these."""
    yield from _bodies_of_twins(situation, statements)
    for last in (each for each in resultless_ends(situation.target) if each in statements):
        own = (x for each in reversed(last.routine.statements) for x in principal_writes(each.node))
        for name in [*dict.fromkeys(each for each in own if each in last.routine.bound)][:_RETURNED]:
            line = Line(f"return {name}{situation.target.language.writer.TERMINATOR}", role="return")
            yield tuple(situation.layout.insert(last.routine, None, last, [line]))


def _bodies_of_twins(situation: Situation, statements: Sequence[Statement]) -> Iterator[tuple[Splice, ...]]:
    """An empty block gets the statements that the same header has elsewhere in the target."""
    target = situation.target
    for empty in (x for x in statements if x.role in ("if", "loop") and x.body_span and not x.body):
        for twin in (x for x in target.statements if target.text(x.head) == target.text(empty.head)):
            if twin.body and not any(each.body_span for each in twin.body):
                lines = [Line(each.alone or target.text(each.span)) for each in twin.body]
                yield tuple(situation.layout.insert(empty.routine, empty, None, lines))


def guessed_splices(
    program: Program, statements: Sequence[Statement], kinds: Sequence[Kind] = ()
) -> Iterator[Splice]:
    """Kind by kind, the kinds with the fewest members first; within one, in the statements' order."""
    return (
        _without_neutral_term(program, statement, splice)
        for kind in kinds or _KINDS
        for statement in statements
        for node in statement.node.walk()
        if node.start < node.end
        for splice in kind(program, statement, node)
        if not _in_comment(program, splice.start, splice.end)
    )


def _without_neutral_term(program: Program, statement: Statement, splice: Splice) -> Splice:
    """One that would leave `x * 1` or `x + 0` leaves `x`."""
    for node in (x for x in statement.nodes if x.kind == "binary" and x.start <= splice.start < x.end):
        left, right = node.children[0], node.children[-1]
        mark = splice.text if left.end <= splice.start < splice.end <= right.start else node.mark
        for term, kept, neutral in ((right, left, _NEUTRAL_RIGHT), (left, right, _NEUTRAL_LEFT)):
            is_edited = (term.start, term.end) == splice[:2]
            text = splice.text if is_edited else program.text(term)
            if (is_edited or mark != node.mark) and (mark, text) in neutral and kept.start < kept.end:
                return _only(program, statement, node, kept)
    return splice


def _only(program: Program, statement: Statement, node: Node, kept: Node) -> Splice:
    """An operand that becomes a whole condition needs no parentheses of its own."""
    text = program.text(kept)
    is_whole = statement.role == "if" and node in statement.node.children and "\n" not in text
    return Splice(node.start, node.end, f"({text})" if kept.wrapped and not is_whole else text)


def _in_comment(program: Program, start: int, end: int) -> bool:
    """Even in part."""
    return any(start < comment.end and comment.start < end for comment in program.comments)


def _operators(program: Program, _: Statement, node: Node) -> Iterator[Splice]:
    if node.kind not in ("binary", "augment", "assign", "unary", "postfix"):
        return
    first, last = node.children[0], node.children[-1]
    between = {"unary": (node.start, first.start), "postfix": (last.end, node.end)}
    tokens = program.tokens_in(Span(*between.get(node.kind, (first.end, last.start))))
    found = next((each for each in tokens if each.text not in "()"), None)
    if not found:
        return
    if node.kind == "assign":
        others = ["+="] if found.text == "=" else []
    elif node.kind == "augment":
        others = ["=", *(f"{other}=" for other in _alike(program, found.text.removesuffix("=")))]
    else:
        others = _alike(program, found.text) if node.kind == "binary" or found.text in ("++", "--") else []
    yield from (Splice(found.start, found.end, other) for other in others)


def operators_of_values(program: Program, statement: Statement, node: Node) -> Iterator[Splice]:
    return _operators(program, statement, node) if node.kind == "binary" else iter(())


def _alike(program: Program, operator: str) -> list[str]:
    """Not every language has `//` and `??`."""
    lacking = {"//"} - {x.removeprefix("binary:") for x in program.language.writer.PRECEDENCE}
    lacking |= {"??"} - program.language.reader.CONNECTIVES
    others = (other for group in _OPERATORS if operator in group for other in group if other != operator)
    return [other for other in dict.fromkeys(others) if other not in lacking]


def _opposites(program: Program, _: Statement, node: Node) -> Iterator[Splice]:
    """Also inside a longer name, and in its case: `MAX_VALUE`, `toUpperCase`."""
    if node.kind not in ("mark", "member", "break", "continue"):
        return
    for pair in _OPPOSITES:
        for one, other in (pair, pair[::-1]):
            for case in (str.lower, str.upper, str.title):
                if (start := program.code.find(case(one), node.start, node.end)) >= 0:
                    yield Splice(start, start + len(one), case(other))


def _operands_dropped(program: Program, statement: Statement, node: Node) -> Iterator[Splice]:
    """One side of an `and` or an `or`, or a `+ 1` or a `- 1`."""
    if node.kind != "binary" or any(child.start == child.end for child in node.children):
        return
    is_step = node.mark in ("+", "-") and node.children[1].label == "number:1"
    if is_step or node.label in program.language.writer.TESTING:
        yield from (_only(program, statement, node, kept) for kept in node.children[: 1 if is_step else 2])


def _operands_swapped(program: Program, statement: Statement, node: Node) -> Iterator[Splice]:
    """Turns a comparator's result round."""
    operands = list(node.children) if node.label == "binary:-" else []
    if node.kind == "call" and "compare" in callee_name(node).lower():
        operands = [*node.children[0].children[:1], *node.children[1].items()][-2:]
    if statement.role == "return" and len(operands) == 2 and operands[0].kind == operands[1].kind:
        one, other = operands
        between = program.code[one.end : other.start]
        yield Splice(one.start, other.end, program.text(other) + between + program.text(one))


def _statement_dropped(program: Program, statement: Statement, node: Node) -> Iterator[Splice]:
    if node is statement.node and statement.role in ("simple", "jump") and not statement.declares:
        yield from [deletion(program, statement.span)] * (
            len(statement.siblings) > 1 and not statement.pieces
        )


def _numbers_off_by_one(program: Program, _: Statement, node: Node) -> Iterator[Splice]:
    if node.kind == "number" and (text := program.text(node).replace(" ", "")).lstrip("-").isdigit():
        yield from (Splice(node.start, node.end, str(int(text) + step)) for step in (1, -1))


def _off_by_one(program: Program, statement: Statement, node: Node) -> Iterator[Splice]:
    """A whole number, an index or a loop's limit."""
    yield from _numbers_off_by_one(program, statement, node)
    limits: Sequence[Node] = ()
    if node.kind == "index" or (statement.role == "loop" and node.mark in _COMPARISONS):
        limits = node.children[1:]
    elif statement.role == "loop" and node.kind == "call":
        limits = node.children[1].items()
    for limit in limits:
        is_sum = limit.label in ("binary:+", "binary:-") and limit.children[1].kind != "number"
        if is_sum or limit.kind in ("name", "call", "field", "index") or limit.mark in ("*", "/", "//"):
            yield from (Splice(limit.end, limit.end, step) for step in (" + 1", " - 1"))


def other_variables(program: Program, statement: Statement, node: Node) -> Iterator[Splice]:
    """A parameter, or a variable that has been mentioned by then. Never one that gives `x - x` or `x < x`."""
    if node.kind != "name" or node.mark in statement.declares or program.routine_named(node.mark):
        return
    routine = statement.routine
    earlier = (
        name for each in routine.statements if each.index <= statement.index for name in each.node.names()
    )
    beside = {
        child.mark
        for each in statement.nodes
        if each.kind == "binary" and each.mark not in ("+", "*") and node in each.children
        for child in each.children
    }
    for name in dict.fromkeys([*(each.name for each in routine.parameters), *earlier]):
        if name != node.mark and name not in beside and not program.routine_named(name):
            yield Splice(node.start, node.end, name)


_KINDS = (_opposites, _operands_dropped, _operators, _statement_dropped, _off_by_one, other_variables)
SLIPS = (_opposites, _operands_dropped, operators_of_values, _numbers_off_by_one)
"""The kinds that make sense without a partner to go by."""

STRATEGY = Strategy("guessed", _propose, "guess")
