"""Reads what a language's `queries/probes.scm` says of each node. These are the captures:

@step         A statement that gives a step: see `ruler.running.contract.Step`.
@return       A step that ends its frame.
@label        A labelled statement. The step goes before the label, which must stay next to its loop.
@body         A statement that is the body of another, and so needs braces to take a probe. It is a scope.
@loop         A loop's @body, which also takes the guard.

@definition   A function or a class. The code inside gives no steps until a @frame opens.
@frame        The block of a function that has a name, or the root of a script. It is a scope.
@prologue     A statement that has to stay the first of its block.
@silent       Nothing in it gives a step or opens a frame, but for the next two.
@inner        The block of a function. Unless it opens a frame, its steps are inner ones. It is a scope.
@result       An expression that is the whole body of a function. It gives an inner step, and is a scope.

@scope        The variables that are declared in it end with it.
@declaration  Declares variables that are visible from its end on.
@hoisted      Declares variables that are visible in the whole function, or the whole file.
@parameter    Declares variables for the next scope beside it, such as the body after a header.
@binding      A part of one of those three, or of another @binding, that is a name or leads to one.
@doubtful     Its variables may be unassigned or out of scope, which only the compiler can tell.

`@not.step` takes `@step` from a node, and so for the others. Comments count for nothing.
A pattern can give one node three captures at most: tree-sitter drops any more without a word.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from tree_sitter import Node

from ruler.syntax.grammars import tree_of
from ruler.syntax.queries import matches

FOR_GUARDS = ("frame", "not.frame", "loop", "not.loop", "prologue")
"""All that a copy needs that has guards and no probes."""


class Captures:
    """A program, and the nodes that its language's query captured."""

    def __init__(self, language: str, code: str, only: tuple[str, ...] = ()) -> None:
        self.code = code
        self.root, self.masks, _ = tree_of(language, code)
        self._nodes: defaultdict[str, dict[int, Node]] = defaultdict(dict)
        for match in matches(language, "probes", self.root, only):
            for name, nodes in match.items():
                for node in nodes:
                    self.add(node, name)

    def add(self, node: Node, name: str) -> None:
        self._nodes[name][node.id] = node

    def has(self, node: Node, name: str) -> bool:
        return node.id in self._nodes[name] and node.id not in self._nodes[f"not.{name}"]

    def in_order(self, names: Iterable[str]) -> list[tuple[Node, set[str]]]:
        """The nodes with any of these captures, and which they have. A node comes before those inside it."""
        found: dict[int, tuple[Node, set[str]]] = {}
        for name in names:
            for key, node in self._nodes[name].items():
                if self.has(node, name) and not is_comment(node):
                    found.setdefault(key, (node, set()))[1].add(name)
        return sorted(found.values(), key=lambda each: (each[0].start_byte, -each[0].descendant_count))

    def text(self, node: Node | None) -> str:
        return self.code[node.start_byte : node.end_byte] if node else ""


def is_comment(node: Node) -> bool:
    return node.type.endswith("comment")
