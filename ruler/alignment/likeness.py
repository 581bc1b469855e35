"""How far apart two linked statements are in what a slip changes: operators, numbers, variables and keys."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator

from ruler.alignment.model import Alignment, StatementLink
from ruler.syntax.literals import loose_spelling, number_value
from ruler.syntax.program import Routine, Statement, Variable
from ruler.syntax.tree import Node

_MIRRORED = {">": "<", ">=": "<="}
_NEGATED = {"==": "!=", "<": "<=", "<=": "<", "!=": "==", "&&": "||", "||": "&&"}
"""The negation of each operator, with the operands of an ordering swapped."""


def gap(alignment: Alignment, link: StatementLink) -> int:
    """How far apart a link's sides are: 0 if they say the same in other words, and 1 or 2 for a slip."""
    return distance(*_signs_of_link(alignment, link))


def is_slip(alignment: Alignment, link: StatementLink) -> bool:
    """Whether one sign stands for another of its class, or one side has a `+ 1` or a minus more."""
    ours, theirs = _signs_of_link(alignment, link)
    lost, gained = (sorted((one - other).elements()) for one, other in ((ours, theirs), (theirs, ours)))
    if len(lost) == len(gained) == 1:
        return _class_of(lost[0]) == _class_of(gained[0])
    return sorted([*lost, *gained]) in (["+", "1"], ["-", "1"], ["-"]) and not (lost and gained)


def _signs_of_link(alignment: Alignment, link: StatementLink) -> tuple[Counter[str], Counter[str]]:
    return signs(alignment, link.sources, True), signs(alignment, link.targets, False)


def _class_of(sign: str) -> str:
    return "number" if sign.lstrip("-")[:1].isdigit() else "word" if sign[:1].isalpha() else "operator"


def distance(ours: Counter[str], theirs: Counter[str]) -> int:
    return (ours - theirs).total() + (theirs - ours).total()


def signs(alignment: Alignment, statements: Iterable[Statement], is_source: bool) -> Counter[str]:
    found: Counter[str] = Counter()
    for each in statements:
        found += signs_of(alignment, each.node, each.routine, is_source)
    return found


def signs_of(alignment: Alignment, node: Node, routine: Routine, is_source: bool) -> Counter[str]:
    """A node's signs. Variables go by the source's names, and count, as keys do, only with a partner."""
    programs = alignment.pair.source, alignment.pair.target
    reader = programs[not is_source].language.reader

    def name(leaf: Node) -> str:
        variable = Variable.seen_from(routine, leaf.mark)
        twins = alignment.counterparts.get(variable, ())
        return loose_spelling((variable if is_source else twins[0]).name) if twins else ""

    def leading(part: Node) -> str:
        return next((name(each) for each in part.walk() if each.kind == "name" and name(each)), "")

    def walk(part: Node, is_negated: bool = False) -> Iterator[str]:
        part = reader.as_counting_loop(part) if part.kind == "foreach" else part
        mark, children = reader.OPERATORS.get(part.mark, part.mark), list(part.children)
        if part.kind == "unary" and mark == "!":
            yield from walk(children[0], not is_negated)
            return
        if part.kind == "binary" and mark in _MIRRORED:
            mark, children = _MIRRORED[mark], children[::-1]
        if part.kind == "binary" and is_negated and mark in _NEGATED:
            mark, children = _NEGATED[mark], children[::-1] if mark[0] == "<" else children
        if part.kind in ("binary", "augment"):
            yield mark + (leading(children[0]) if mark in ("<", "<=") else "")
        elif part.kind in ("postfix", "unary") and mark in ("++", "--"):
            yield from (mark[0], "1")
        elif part.kind == "unary" and mark in ("-", "~"):
            yield mark
        elif part.kind == "number":
            yield f"{number_value(mark):g}" if abs(number_value(mark) or 0) < 1e300 else mark
        elif part.kind in ("break", "continue") or (
            part.kind in ("mark", "member") and mark.lower() in reader.TELLING
        ):
            yield mark.lower() or part.kind
        elif part.kind == "name" and name(part):
            yield name(part)
        elif part.kind in ("member", "string") and all(part.mark in each.keys for each in programs):
            yield part.mark
        if part.kind == "augment" or (part.kind == "postfix" and children):
            yield from walk(children[0])
        for child in children:
            yield from walk(child, is_negated and mark in ("&&", "||"))

    return Counter(walk(node))


def place_for(
    alignment: Alignment, source: Statement
) -> tuple[Statement | None, Statement | None, Statement | None] | None:
    """For a statement that the target lacks: the header around its place, and its neighbours there."""
    link_of = alignment.link_of
    linked = [each for each in source.siblings if each in link_of]
    after = next((link_of[each].targets[0] for each in reversed(linked) if each.index < source.index), None)
    before = next((link_of[each].targets[0] for each in linked if each.index > source.index), None)
    if beside := after or before:
        return beside.parent, after, before
    if source.parent and source.parent not in link_of:
        return None
    parent = link_of[source.parent].targets[0] if source.parent else None
    return parent, None, next(iter(parent.body if parent else alignment.partners[source.routine].body), None)
