"""What a link takes for granted about its place among the other statements, which rules do not see."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from ruler.alignment.model import Alignment, Premise, StatementLink
from ruler.syntax.flow import possible_writes, principal_writes, target_of
from ruler.syntax.literals import loose_spelling
from ruler.syntax.program import Statement, Variable

_LEAVING = ("return", "jump")


def premises(alignment: Alignment, link: StatementLink) -> Iterator[Premise]:
    if _is_under_another_header(alignment, link):
        yield Premise("it runs when its source does, though it stands under another header", False)
    if not link.in_order and _passed_a_dependency(alignment, link):
        yield Premise("its order does not matter, though it has moved past code that it depends on", False)
    if loop := _range_against_counter(alignment, link):
        yield from _counted(loop)
    yield from _steps_a_counter(alignment, link)
    yield from _renamed(alignment, link)


def _is_under_another_header(alignment: Alignment, link: StatementLink) -> bool:
    link_of = alignment.any_link_of
    ours, theirs = _header_of(link.sources[0]), _header_of(link.targets[0])
    return not (
        ours is theirs
        or _stand_for_each_other(link_of, ours, theirs)
        or _stand_for_each_other(link_of, link.sources[0].parent, link.targets[0].parent)
    )


def _stand_for_each_other(
    link_of: dict[Statement, StatementLink], ours: Statement | None, theirs: Statement | None
) -> bool:
    if ours is None or theirs is None or (ours.role == "else") != (theirs.role == "else"):
        return False
    ours, theirs = _test_of(ours), _test_of(theirs)
    return ours in link_of and link_of[ours] is link_of.get(theirs)


def _test_of(header: Statement) -> Statement:
    """The `if` of an `else`, and any other header itself."""
    return header.siblings[max(header.siblings.index(header) - 1, 0)] if header.role == "else" else header


def _header_of(statement: Statement) -> Statement | None:
    """The nearest one that decides whether it runs. An `else` after a branch that leaves decides nothing."""
    for header in statement.ancestors():
        if header.role == "block" and header.node.kind in ("try", "with"):
            continue
        if header.role != "else" or not any(map(_leaves, _test_of(header).body[-1:])):
            return header
    return None


def _leaves(statement: Statement) -> bool:
    return statement.role in _LEAVING or statement.node.kind == "throw"


def _passed_a_dependency(alignment: Alignment, link: StatementLink) -> bool:
    source, target, link_of = link.sources[0], link.targets[0], alignment.link_of
    moved = [each for top in link.targets for each in top.walk()]
    names, writes = _names(moved), _writes(moved)
    acts = any(_leaves(each) or each.node.kind == "call" for each in moved)
    for other in target.routine.statements:
        passed = link_of.get(other)
        if not passed or passed is link or other in moved or other.needs_no_partner:
            continue
        if (other.index < target.index) != (passed.sources[0].index < source.index) and (
            writes & _names([other])
            or names & _writes([other])
            or (acts and _leaves(other))
            or _leaves(target)
        ):
            return True
    return False


def _names(statements: Iterable[Statement]) -> set[str]:
    return {node.mark for each in statements for node in each.nodes if node.kind == "name"}


def _writes(statements: Iterable[Statement]) -> set[str]:
    return {name for each in statements for name in possible_writes(each.node)}


def _assigned(statements: Iterable[Statement]) -> set[str]:
    """The variables that they give a new value as a whole."""
    targets = (target_of(each.node) for each in statements)
    return {each.mark for each in targets if each and each.kind == "name"}


def _range_against_counter(alignment: Alignment, link: StatementLink) -> Statement | None:
    """The loop over a range, if the other side counts."""
    source, target, pair = link.sources[0], link.targets[0], alignment.pair
    for program, loop, other in ((pair.source, source, target), (pair.target, target, source)):
        if (loop.node.kind, other.node.kind) == ("foreach", "for") and loop.node.children[0].kind == "name":
            return loop if program.language.reader.as_counting_loop(loop.node).kind == "for" else None
    return None


def _steps_a_counter(alignment: Alignment, link: StatementLink) -> Iterator[Premise]:
    assigned = _assigned(link.sources) | _assigned(link.targets)
    for header in link.sources[0].ancestors() if assigned else ():
        around = alignment.link_of.get(header) if header.role == "loop" else None
        loop = _range_against_counter(alignment, around) if around else None
        if loop and (name := loop.node.children[0].mark) in assigned:
            yield _stepped(name)


def _stepped(name: str) -> Premise:
    return Premise(
        f"changing `{name}` in the body is harmless, though only one loop goes on from there", False
    )


def _counted(loop: Statement) -> Iterator[Premise]:
    """A loop over a range fixes its values at the start, where a counter is tested and stepped as it goes."""
    variable, values = loop.node.children
    name, body = variable.mark, list(loop.walk())[1:]
    assigned = _assigned(body)
    if name in assigned:
        yield _stepped(name)
    for bound in values.names():
        if bound in assigned and bound != name:
            yield Premise(f"changing `{bound}` in the body is harmless, though only one loop sees it", False)
    if _is_read_after(loop, name, (body or [loop])[-1].index):
        yield Premise(f"it does not matter that `{name}` ends one step further on one side", False)


def _is_read_after(loop: Statement, name: str, last: int) -> bool:
    for statement in loop.routine.statements:
        if statement.index > last and name in _names([statement]):
            node = statement.node
            is_bound = any(x.kind in ("comprehension", "lambda") for x in statement.nodes)
            is_set = node.kind in ("assign", "foreach") and name not in node.children[1].names()
            return not (is_bound or (is_set and name in principal_writes(node)))
    return False


def _renamed(alignment: Alignment, link: StatementLink) -> Iterator[Premise]:
    """A variable with several partners lets a wrong one pass for the right one."""
    counterparts, source = alignment.counterparts, link.sources[0]
    ours, theirs = _variables(link.sources), _variables(link.targets)
    for one in ours:
        twins = counterparts.get(one, ())
        for other in (each for each in twins if each in theirs):
            has_rivals = len(twins) > 1 or len(counterparts[other]) > 1
            if has_rivals and not _is_plainly_meant(alignment, source, one, other):
                yield Premise(f"`{other.name}` stands for `{one.name}` here, though not everywhere", False)


def _is_plainly_meant(alignment: Alignment, source: Statement, one: Variable, other: Variable) -> bool:
    """A loop's variable means that of the loop's partner, and any other means its namesake."""
    for loop in (source, *source.ancestors()):
        if loop.role == "loop" and one.name in principal_writes(loop.node) and loop in alignment.link_of:
            return any(other.name in principal_writes(x.node) for x in alignment.link_of[loop].targets)
    return loose_spelling(one.name) == loose_spelling(other.name)


def _variables(statements: Iterable[Statement]) -> dict[Variable, None]:
    return {
        Variable.seen_from(each.routine, node.mark): None
        for each in statements
        for node in each.nodes
        if node.kind == "name"
    }
