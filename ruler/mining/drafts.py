"""A rule in the making: which parts of an example may become holes, and what those are called."""

from __future__ import annotations

import zlib
from array import array
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import chain, count

from ruler import native
from ruler.mining.example_terms import ExampleTerms, SubtreePair, Terms
from ruler.mining.examples import ExampleSide
from ruler.mining.helpers import helper_named, helper_text
from ruler.rules.generalising import Generaliser
from ruler.rules.model import Level
from ruler.rules.patterns import RUN
from ruler.syntax.program import Program
from ruler.syntax.tree import Node

LITERALS = ("number", "string")
TYPES = ("type", "template", "array-type")

_NEVER_HOLES = (RUN, "item", "end", "empty", "keyword", "pair", "spread", "sequence", "array", "pointer")
"""They cannot be written as an expression on their own."""
_NAME_PLACES = {("call", 0), ("field", 1), ("declare", 1), ("array", 0), ("pointer", 0), ("template", 0)}
"""Where a hole may stand for one of the program's own names, and for nothing else."""
_HOLE_NAMES = {
    "value": "abcdeghmnpqrsuvw",
    "counter": "ijk",
    "function": "f",
    "type": "TUV",
    "list": ["$items"],
}


def tree_hash(*trees: Node) -> int:
    nodes = [node for tree in trees for node in tree.post_order()] + [Node("rule", "", trees, 0, 0)]
    labels = array("i", [zlib.crc32(ascii(node.label).encode()) >> 1 for node in nodes])
    return native.hash_forest(labels, labels, array("i", [len(node.children) for node in nodes]))[1][-1]


def rewritten(node: Node, change: Callable[[Node], tuple[str, str] | None]) -> Node:
    """A copy of a tree, with a leaf in place of each node for which `change` gives a kind and a mark."""
    if leaf := change(node):
        return Node(*leaf, (), node.start, node.end)
    return Node(
        node.kind, node.mark, [rewritten(each, change) for each in node.children], node.start, node.end
    )


def size_of(*patterns: Node) -> tuple[int, int]:
    """The smaller rule is the more general."""
    nodes = [node for each in patterns for node in each.walk()]
    return sum(node.kind != "hole" for node in nodes), -len({n.mark for n in nodes if n.kind == "hole"})


@dataclass(frozen=True, eq=False)
class Draft:
    """A rule as two trees. A hole keeps the span of the text that it replaces."""

    subtrees: SubtreePair
    source: Node
    target: Node
    fillings: dict[str, tuple[Node, Node]]
    """What each hole on both sides replaced."""

    @cached_property
    def key(self) -> int:
        return tree_hash(self.source, self.target)

    @cached_property
    def size(self) -> tuple[int, int]:
        return size_of(self.source, self.target)

    @cached_property
    def source_size(self) -> int:
        return sum(node.kind != "hole" for node in self.source.walk())

    @property
    def level(self) -> Level:
        if self.subtrees.source is self.subtrees.example.source.tree:
            return "statement"
        is_token = self.source.kind in TYPES or not (self.source.children or self.target.children)
        return "token" if is_token else "expression"

    @cached_property
    def own_names(self) -> set[str]:
        """Those of a project, or of its libraries, that it spells out."""
        example = self.subtrees.example
        sides = ((example.source, self.source), (example.target, self.target)) if example.is_project else ()
        return {name for side, root in sides for name in _own_names(side, root)}

    @cached_property
    def helpers(self) -> list[list[str]]:
        """For each side, the definitions of the functions that it calls, if it is from a corpus."""
        example = self.subtrees.example
        sides = (example.source.program, self.source), (example.target.program, self.target)
        return [[] if example.is_project else _helpers(*each) for each in sides]

    @property
    def stands_alone(self) -> bool:
        """It calls no function that its programs define."""
        sides = self.subtrees.example.source, self.subtrees.example.target
        return not any(each.program.routine_named(name) for each in sides for name in self.own_names)

    @property
    def constants(self) -> set[int]:
        """Its whole numbers, and the codes of its characters."""
        nodes = [node for root in (self.source, self.target) for node in root.walk()]
        numbers = {int(x.mark) for x in nodes if x.kind == "number" and x.mark.isdecimal()}
        return numbers | {ord(x.mark) for x in nodes if x.kind == "string" and len(x.mark) == 1}

    @property
    def is_slip(self) -> bool:
        """The two differ only in operators, constants or the order of their holes."""
        ours, theirs = list(self.source.walk()), list(self.target.walk())
        if len(ours) != len(theirs) or repr(self.source) == repr(self.target):
            return False
        return all(
            one.label == other.label or one.kind == other.kind in ("binary", "augment", "hole", *LITERALS)
            for one, other in zip(ours, theirs, strict=True)
        )

    @property
    def name_holes(self) -> list[str]:
        nodes = chain(self.source.walk(), self.target.walk())
        placed = {
            child.mark
            for node in nodes
            for place, child in enumerate(node.children)
            if child.kind == "hole" and (node.kind, place) in _NAME_PLACES
        }
        return sorted(placed)


def _helpers(program: Program, root: Node) -> list[str]:
    names = dict.fromkeys(node.mark for node in root.walk() if node.kind == "external")
    return [helper_text(program, routine) for name in names if (routine := helper_named(program, name))]


def heads_of(tree: Node) -> list[Node]:
    """The tree of each statement of a run; of anything else, itself."""
    return [node.children[0] for node in tree.walk() if node.kind == RUN] or [tree]


def _own_names(side: ExampleSide, root: Node) -> Iterator[str]:
    for node in root.walk():
        if node.kind == "external":
            yield node.mark
        elif node.kind == "field" and node.children[1].mark in side.program.routines[0].bound:
            kind = side.type_of(node.children[0])
            yield from [node.children[1].mark] * (not kind or kind.name == "record")


def pinned(draft: Draft) -> Draft:
    """A rule about a project's own names cannot be run, so it keeps those that its example has.

    Only what is passed to one of the project's functions stays open.
    """
    example = draft.subtrees.example
    outer = {
        x: each
        for x, each in draft.fillings.items()
        if example.source.is_outer(each[0]) and example.target.is_outer(each[1])
    }
    roots = draft.source, draft.target
    calls = (
        x
        for root in roots
        for x in root.walk()
        if x.kind == "call" and any(y.kind == "external" for y in x.children[0].walk())
    )
    passed = {item.mark for call in calls for item in call.children[1].items()}
    if not (fixed := outer.keys() - passed) or not (draft.own_names or fixed & {*draft.name_holes}):
        return draft

    def spelt(side: int, node: Node) -> tuple[str, str] | None:
        if node.kind != "hole" or node.mark not in fixed:
            return None
        name = outer[node.mark][side]
        return "member" if name.label.startswith("member:") else "external", name.mark

    source, target = (rewritten(root, partial(spelt, side)) for side, root in enumerate(roots))
    fillings = {hole: each for hole, each in draft.fillings.items() if hole not in fixed}
    return Draft(draft.subtrees, source, target, fillings)


def wrapping(subtrees: SubtreePair, side: int, inner: Node) -> Draft | None:
    """One side is only a hole, which the other has in place of `inner`, in a call or a field of its own."""
    roots = [subtrees.source, subtrees.target]
    opened = inner, roots[1 - side]
    roots = [rewritten(each, lambda node: ("hole", "$a") if node in opened else None) for each in roots]
    draft = Draft(subtrees, roots[0], roots[1], {})
    is_plain = all(each.kind not in ("binary", "unary", *LITERALS) for each in roots[side].walk())
    is_wrapper = is_plain and draft.own_names and not roots[side].names()
    return draft if is_wrapper and draft.level == "expression" else None


class Drafter:
    """Replaces the largest parts that translate, or by a `guess` do, all but those that are `kept`."""

    def __init__(
        self,
        subtrees: SubtreePair,
        example_terms: ExampleTerms,
        translates: Collection[Terms],
        kept: Collection[int] = (),
        guess: Terms | None = None,
    ) -> None:
        self._subtrees, self._translates, self._kept, self._guess = subtrees, translates, kept, guess
        self._roots = (subtrees.source, subtrees.target)
        self._terms = (
            example_terms.term_of(subtrees.example.source),
            example_terms.term_of(subtrees.example.target),
        )
        self._generaliser = Generaliser(self._roots, self._terms, self._may_be_hole)
        self._holes: dict[tuple[int, bool], str] = {}
        self._fillings: dict[str, tuple[Node, Node]] = {}
        self._has_types = [any(node.kind in TYPES for node in root.walk()) for root in self._roots]
        self._type_decides = _constructs(subtrees.source) != _constructs(subtrees.target)

    def draft(self) -> Draft:
        self._pair_lists()
        self._pair_parts()
        self._pair_constants()
        source, target = (self._generaliser.pattern(side, self._hole, self._is_free) for side in (0, 1))
        draft = Draft(self._subtrees, source, target, self._fillings)
        return pinned(draft) if self._subtrees.example.is_project else draft

    def _pair(self, one: Node, others: Sequence[Node]) -> None:
        if self._terms[0][one] not in self._kept:
            self._generaliser.pair(
                one, others, lambda *terms: terms in self._translates or terms == self._guess
            )

    def _pair_lists(self) -> None:
        """Only a list literal and a call of the program's own function take any number of items."""
        if all(
            root.kind == "list" or (root.kind == "call" and root.children[0].kind == "name")
            for root in self._roots
        ):
            ours, theirs = (root.children[-1] for root in self._roots)
            if ours.kind == "item":
                self._pair(ours, [theirs])

    def _pair_parts(self) -> None:
        for part in self._generaliser.open_parts(0):
            if part.kind not in LITERALS:
                self._pair(
                    part, [each for each in self._generaliser.open_parts(1) if each.kind not in LITERALS]
                )

    def _pair_constants(self) -> None:
        """One that stands more often on one side is part of the construct, as in `range(1, n + 1)`."""
        ours, theirs = (
            [part for part in self._generaliser.open_parts(side) if part.kind in LITERALS] for side in (0, 1)
        )
        counts = Counter(self._terms[0][part] for part in ours) + Counter(
            self._terms[1][part] for part in theirs
        )
        for part in ours:
            self._pair(
                part,
                [each for each in theirs if counts[self._terms[1][each]] == counts[self._terms[0][part]]],
            )

    def _may_be_hole(self, parent: Node, place: int) -> bool:
        child = parent.children[place]
        if child.start == child.end or child.kind in _NEVER_HOLES or parent.kind == RUN:
            return False
        if (parent.kind, place) == ("declare", 0):
            return not self._type_decides
        if (parent.kind, place) == ("for", 0):  # Its text leaves out the counter's type.
            return False
        return child.kind == "name" or ((parent.kind, place) not in _NAME_PLACES and child.kind != "member")

    def _is_free(self, side: int, parent: Node, place: int) -> bool:
        """A name, or a type that the other language does not write."""
        if parent.children[place].kind == "name":
            return True
        if self._has_types[1 - side] or not self._may_be_hole(parent, place):
            return False
        return (parent.kind, place) == ("declare", 0) or (parent.kind, parent.children[place].kind) == (
            "item",
            "type",
        )

    def _hole(self, side: int, parent: Node, place: int) -> str:
        """Equal parts share one, but for the key type of a map, which need not be that of its values."""
        node = parent.children[place]
        term = self._terms[side][node]
        is_key = node.kind in TYPES and parent.kind == parent.children[-1].kind == "item"
        if (term, is_key) not in self._holes:
            letters = _HOLE_NAMES[self._role(node, parent, place)]
            names = chain(letters, (f"{letters[0]}{number}" for number in count(2)))
            hole = next(f"${name}" for name in names if f"${name}" not in self._holes.values())
            self._holes[term, is_key] = hole
            if not side and (other := self._generaliser.partners.get(term)):
                self._holes[self._terms[1][other], is_key] = hole
                self._fillings[hole] = (node, other)
        return self._holes[term, is_key]

    def _role(self, node: Node, parent: Node, place: int) -> str:
        if node.kind in TYPES or node.kind == "item":
            return "list" if node.kind == "item" else "type"
        if (parent.kind, place) == ("call", 0):
            return "function"
        loops = [each for root in self._roots for each in root.walk() if each.kind == "for"]
        counters = {name for loop in loops for name in loop.children[2].names()[:1]}
        return "counter" if node.kind == "name" and node.mark in counters else "value"


def _constructs(root: Node) -> bool:
    """Whether it declares a variable whose first value only its type tells, as in `string s;`."""
    return any(
        node.kind == "declare" and node.mark != "=" and node.children[1].kind != "array"
        for node in root.walk()
    )
