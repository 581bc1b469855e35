"""Which variables a statement writes and reads, as far as its syntax tells."""

from __future__ import annotations

from ruler.syntax.tree import Node

_STEPS = ("postfix:++", "postfix:--", "unary:++", "unary:--")
_WRAPPERS = ("index", "field", "slice", "array", "pointer", "call")


def roots(target: Node) -> list[str]:
    """The variables that assigning to `target` changes: `a` for `a[i].x`, both for `(a, b)`."""
    while target.kind in _WRAPPERS or target.label in ("unary:*", "unary:&", "binary:+"):
        target = target.children[0]
    if target.kind in ("tuple", "list"):
        return [name for item in target.children[0].items() for name in roots(item)]
    return [target.mark] if target.kind == "name" else []


def target_of(node: Node) -> Node | None:
    """What an assignment, a declaration, a step or a loop over a collection assigns to."""
    if node.kind in ("assign", "augment", "foreach") or node.label in _STEPS:
        return node.children[0]
    return node.children[1] if node.kind == "declare" else None


def principal_writes(node: Node) -> list[str]:
    """The variables that a statement is there to change. For a call: its receiver or first argument."""
    if (target := target_of(node)) is not None:
        chained = (
            principal_writes(node.children[1]) if node.kind == node.children[-1].kind == "assign" else []
        )
        return roots(target) + chained
    if node.kind == "for":
        return principal_writes(node.children[0]) or principal_writes(node.children[2])
    if node.kind == "sequence":
        return [name for step in node.children[0].items() for name in principal_writes(step)]
    if node.kind == "call":
        callee, arguments = node.children
        receivers = roots(callee) if callee.kind == "field" else []
        return receivers or (roots(arguments.children[0]) if arguments.kind == "item" else [])
    return []


def possible_writes(node: Node) -> set[str]:
    """The variables that a node, or any call or assignment inside it, may change."""
    found: set[str] = set()
    for part in node.walk():
        if (target := target_of(part)) is not None:
            found.update(roots(target))
        elif part.kind == "call":
            for operand in (part.children[0], *part.children[1].items()):
                found.update(roots(operand))
    return found


def independent_assignments(node: Node) -> list[tuple[Node, Node]]:
    """The parts of `a, b = x, y`, if doing them one after another gives the same."""
    if node.kind != "assign" or any(side.kind != "tuple" for side in node.children):
        return []
    targets, values = (side.children[0].items() for side in node.children)
    if len(targets) != len(values) or any(part.kind in ("spread", "other") for part in targets + values):
        return []
    written: set[str] = set()
    for target, value in zip(targets, values, strict=True):
        if written.intersection(value.names()):
            return []
        written.update(target.names()[:1])
    return list(zip(targets, values, strict=True))
