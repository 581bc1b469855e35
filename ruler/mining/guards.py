"""Forms of rule that are never learnt, whatever the examples and a run show."""

from __future__ import annotations

from collections.abc import Callable

from ruler.mining.drafts import LITERALS, Draft
from ruler.mining.example_terms import BINDERS
from ruler.rules.patterns import RUN
from ruler.syntax.flow import target_of
from ruler.syntax.literals import number_value
from ruler.syntax.tree import Node
from ruler.values.types import BOOL

_LARGEST_PATTERN = 40
_MOST_CONSTANTS = 4
_LONGEST_STRING = 4
_CONSTRUCT_NUMBERS = frozenset({-2, -1, 0, 0.5, 1, 2, 10})
"""Any other number that only one side has belongs to a program's own problem."""


def objection(draft: Draft) -> str | None:
    """A project's own function may do anything, and take any constant."""
    objections = _TO_ANY_RULE if draft.own_names else _TO_ANY_RULE | _OBJECTIONS
    return next((reason for reason, applies in objections.items() if applies(draft)), None)


def _changes_a_constant(draft: Draft) -> bool:
    """A constant becomes something else, or two patterns of one shape differ in a constant."""
    if draft.source.kind in LITERALS or draft.target.kind in LITERALS:
        return True
    ours, theirs = (list(tree.walk()) for tree in (draft.source, draft.target))
    return [node.kind for node in ours] == [node.kind for node in theirs] and any(
        one.kind in LITERALS and one.mark != other.mark for one, other in zip(ours, theirs, strict=True)
    )


def _loses_a_value(draft: Draft) -> bool:
    """A hole on one side alone must be a type, or a helper variable that the pattern itself introduces."""
    ours, theirs = (_holes(tree) for tree in (draft.source, draft.target))
    helpers = _helpers(draft.source) | _helpers(draft.target)
    return any(not hole[1].isupper() and hole not in helpers for hole in ours ^ theirs)


def _frees_a_variable(draft: Draft) -> bool:
    """The items of a comprehension may use its variable, which the other side does not have."""
    for ours, theirs in ((draft.source, draft.target), (draft.target, draft.source)):
        for node in (each for each in ours.walk() if each.kind == "comprehension"):
            if node.children[0].kind == "hole" and not _holes(node.children[1]) <= _holes(theirs):
                return node.children[0].mark != node.children[1].mark
    return False


def _holes(tree: Node) -> set[str]:
    return {node.mark for node in tree.walk() if node.kind == "hole"}


def _helpers(tree: Node) -> set[str]:
    """The variables of lambdas and comprehensions, and the counters and temporaries of a run."""
    found: set[str] = set()
    for node in tree.walk():
        if node.kind in BINDERS:
            found |= _holes(node.children[BINDERS[node.kind]])
        elif tree.kind == RUN and node.kind in ("declare", "assign", "foreach"):
            name = target_of(node)
            uses = sum(each.label == name.label for each in tree.walk()) if name else 0
            found.update([name.mark] if name and name.kind == "hole" and uses > 1 else [])
    return found


def _drops_a_function(draft: Draft) -> bool:
    """One side passes a predefined function, and the other passes nothing: `defaultdict(list)` and `{}`."""
    ours, theirs = (
        [item for node in tree.walk() if node.kind == "item" for item in node.children[:1]]
        for tree in (draft.source, draft.target)
    )
    lone = not ((ours and theirs) or _holes(draft.source))
    return lone and any(item.kind == "mark" for item in (*ours, *theirs))


def _narrows_a_type(draft: Draft) -> bool:
    if not draft.source.kind == draft.target.kind == "type":
        return False
    example = draft.subtrees.example
    ours = example.source.program.language.writer.named_kind(draft.source.mark)
    theirs = example.target.program.language.writer.named_kind(draft.target.mark)
    return bool(ours and theirs and not theirs.holds(ours))


def _changes_the_kind(draft: Draft) -> bool:
    """As `m.get(k)` passes for `k in m` while no value is 0, and an empty list for an empty set."""
    example, ours, theirs = draft.subtrees
    kinds = {each.name for each in (example.source.type_of(ours), example.target.type_of(theirs)) if each}
    return draft.level == "expression" and len(kinds) > 1 and not kinds.isdisjoint((BOOL.name, "set"))


def _copies_data(draft: Draft) -> bool:
    for nodes in (draft.source.post_order(), draft.target.post_order()):
        constants = [node for node in nodes if node.kind in LITERALS]
        if len(constants) > _MOST_CONSTANTS or any(map(_is_data, constants)):
            return True
    return False


def _is_data(constant: Node) -> bool:
    if constant.kind == "string":
        return len(constant.mark) > _LONGEST_STRING
    return number_value(constant.mark) not in _CONSTRUCT_NUMBERS


def _reads_on_one_side(draft: Draft) -> bool:
    """`data[0]` is `in.nextInt()` only at one place of one program, which read its `data` before."""
    example = draft.subtrees.example
    ours, theirs = (
        any(x.kind != "string" and x.mark in side.program.language.reader.READS for x in root.walk())
        for side, root in ((example.source, draft.source), (example.target, draft.target))
    )
    return ours != theirs


def _is_large(draft: Draft) -> bool:
    return any(len(root.post_order()) > _LARGEST_PATTERN for root in (draft.source, draft.target))


_TO_ANY_RULE: dict[str, Callable[[Draft], bool]] = {
    "it drops or invents a value": _loses_a_value,
    "it takes an expression out of its scope": _frees_a_variable,
    "it is too large": _is_large,
    "one side is a variable": lambda draft: "name" in (draft.source.kind, draft.target.kind),
}
_OBJECTIONS: dict[str, Callable[[Draft], bool]] = {
    "it changes a constant": _changes_a_constant,
    "only one side reads input": _reads_on_one_side,
    "it drops a function": _drops_a_function,
    "it narrows a type": _narrows_a_type,
    "it takes a value for a truth, or a list for a set": _changes_the_kind,
    "it copies a program's data": _copies_data,
}
