"""The marked AST, which all languages share.

A node's label fixes the number of its children. Lists are chains of `item` nodes closed by `end`,
so that a list hole in a rule is an ordinary hole.

| kind | mark | children |
|---|---|---|
| name, external | its spelling: the program's own, or one it calls but never defines | |
| mark, type, member | a predefined name, a type's name, a name after a dot | |
| number, string | the value | |
| unary, postfix, binary, augment | the operator | operands |
| assign | | target, value |
| declare | `=`, `()` or nothing | type, declarator, initialiser |
| call, field, index | | callee and list, object and member, object and key |
| conditional | | condition, then, otherwise |
| lambda | | list of names, result |
| if, while, do, return, yield | | the expression |
| for, foreach | | start, condition and update; target and collection |
| other | the grammar's name for it, with its tokens | list of parts |
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

_LABEL_KINDS = {"external": "name", "type": "mark"}


class Node:
    """A node of a marked AST.

    `start` and `end` leave out parentheses around it; they are equal if it has no text of its own.
    """

    __slots__ = ("children", "end", "kind", "label", "mark", "start", "wrapped")

    def __init__(self, kind: str, mark: str, children: Sequence[Node], start: int, end: int) -> None:
        self.kind = kind
        self.mark = mark
        self.label = f"{_LABEL_KINDS.get(kind, kind)}:{mark}"
        self.children = children
        self.start = start
        self.end = end
        self.wrapped = False

    def become(self, kind: str) -> None:
        """Changes a leaf's kind, once its scope is known."""
        self.kind = kind
        self.label = f"{_LABEL_KINDS.get(kind, kind)}:{self.mark}"

    def walk(self) -> Iterator[Node]:
        """This node and all below it, in the order of reading."""
        waiting = [self]
        while waiting:
            node = waiting.pop()
            yield node
            waiting.extend(reversed(node.children))

    def post_order(self) -> list[Node]:
        """This node and all below it, each after its children."""
        found, waiting = [], [self]
        while waiting:
            found.append(node := waiting.pop())
            waiting += node.children
        found.reverse()
        return found

    def items(self) -> list[Node]:
        """The members of a list, with a list hole at its end if it has one."""
        found, link = [], self
        while link.kind == "item":
            head, link = link.children
            found.append(head)
        return found if link.kind == "end" else [*found, link]

    def names(self) -> list[str]:
        """The program's own names in this node, each once."""
        return list(dict.fromkeys(node.mark for node in self.walk() if node.kind == "name"))

    def __repr__(self) -> str:
        if self.kind in ("item", "end"):
            return f"[{' '.join(map(repr, self.items()))}]"
        head = f"{self.kind}:{self.mark}" if self.mark else self.kind
        return f"({head} {' '.join(map(repr, self.children))})" if self.children else head


def callee_name(call: Node) -> str:
    """The last name of what is called: `f` for both `f(x)` and `a.b.f(x)`."""
    callee = call.children[0]
    return (callee.children[1] if callee.kind == "field" else callee).mark


def is_list_hole(node: Node) -> bool:
    return node.kind == "hole" and node.mark.startswith("$$")


def chain(members: Sequence[Node], position: int) -> Node:
    """A list of `members`. An empty one stands at `position`."""
    end = members[-1].end if members else position
    if members and is_list_hole(members[-1]):
        link, members = members[-1], members[:-1]
    else:
        link = Node("end", "", (), end, end)
    for member in reversed(members):
        link = Node("item", "", (member, link), member.start, end)
    return link


def nothing(position: int) -> Node:
    """An optional part that is left out."""
    return Node("empty", "", (), position, position)
