"""The rules of one direction, compiled to the facts of datalog/matching.dl and synthesis.dl."""

from __future__ import annotations

import pickle
from array import array
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any, TypeAlias

from ruler import native
from ruler.languages import Language
from ruler.rules.alternatives import Alternative
from ruler.rules.conditions import ORDINARY, QUALITIES, SOURCE, TARGET
from ruler.rules.patterns import RUN, Path, Pattern, hole_paths
from ruler.syntax.tree import Node

Rows: TypeAlias = dict[str, list[tuple[int, ...]]]

ANY_LABEL = 2
"""Plus the side: the skeleton of a bare hole. Labels are even in the source, and odd in the target."""
OTHER_LABEL = 4
"""Plus the side: every label that no rule mentions."""


class Sort(IntEnum):
    """The sorts of datalog/programs.dl."""

    NAME = 1
    NUMBER = 2
    STRING = 3
    TYPE = 4
    NEGATIVE = 5
    MARK = 6
    ITEM = 7


class Grade(IntEnum):
    """The grades of datalog/guards.dl."""

    WRONG = 0
    """No rule derives it, or none that the known kinds allow."""
    CAVEAT = 1
    """Every derivation has a caveat, or a mined rule."""
    UNCHECKED = 2
    """The grade of a proof that rests on a `when` that could not be checked."""
    SURE = 3


_SORTS = {sort.name.lower(): (sort,) for sort in Sort} | {"literal": (Sort.NUMBER, Sort.STRING)}


def _shape(kind: str, *holes: str) -> Node:
    return Node(kind, "", [Node("hole", hole, (), 0, 0) for hole in holes], 0, 0)


_BUILT_IN = (_shape("item", "$first", "$$rest"), _shape("end"), _shape("empty"), _shape("else"))


@dataclass(slots=True)
class Needs:
    """For each alternative, the features that a program must have for it to match."""

    features: array[int] = field(default_factory=lambda: array("Q"))
    starts: array[int] = field(default_factory=lambda: array("i", [0]))

    def add(self, features: Iterable[int]) -> None:
        self.features.extend(features)
        self.starts.append(len(self.features))

    def met_by(self, present: array[int]) -> array[int]:
        return native.select(self.features, self.starts, present)


class _Packed:
    """Rows that are unpacked when first read. A pair needs few, so a cached table loads at once."""

    def __init__(self, groups: Iterable[Rows] = ()) -> None:
        self._groups: list[Rows | bytes] = [pickle.dumps(each) for each in groups]

    def __getitem__(self, number: int) -> Rows:
        if isinstance(group := self._groups[number], bytes):
            group = self._groups[number] = pickle.loads(group)
        assert not isinstance(group, bytes)
        return group


@dataclass(slots=True)
class RuleTable:
    """An alternative's number is its place in `alternatives`, the order in which patches try them."""

    source: Language
    target: Language
    alternatives: list[Alternative] = field(default_factory=list)
    holes: list[tuple[str, ...]] = field(default_factory=list)
    """For each alternative, the holes that both sides have, as the Datalog numbers them."""
    labels: tuple[dict[str, int], dict[str, int]] = field(default_factory=lambda: ({}, {}))
    both_sides: Needs = field(default_factory=Needs)
    source_side: Needs = field(default_factory=Needs)
    spanning: set[int] = field(default_factory=set)
    """The alternatives that match runs of statements."""
    shadowed: set[int] = field(default_factory=set)
    """The alternatives that add nothing, since an earlier one derives the same for all kinds."""
    conversions: list[int] = field(default_factory=list)
    conditions: list[tuple[str, ...]] = field(default_factory=lambda: [()])
    """The qualities that each condition wants, by its number."""
    alternative_rows: _Packed = field(default_factory=_Packed)
    pattern_rows: _Packed = field(default_factory=_Packed)

    def parting_values(self, rule: str, caveat: str) -> list[dict[str, Any]]:
        """What all the alternatives of a rule give for a caveat: see `Alternative.parting_values`."""
        own = (each for each in self.alternatives if each.rule == rule and each.partings)
        return list({repr(values): values for each in own for values in each.parting_values(caveat)}.values())

    def facts(self, chosen: Iterable[int]) -> dict[str, array[int]]:
        """The facts of the chosen alternatives, and of the built-in ones."""
        numbers = sorted({*range(len(_BUILT_IN)), *self.conversions, *chosen})
        groups = [self.alternative_rows[number] for number in numbers]
        patterns = {pattern for rows in groups for pattern in rows["alternative"][0][1:3]}
        merged: defaultdict[str, dict[tuple[int, ...], None]] = defaultdict(dict)
        for rows in groups + [self.pattern_rows[pattern] for pattern in sorted(patterns)]:
            for relation, tuples in rows.items():
                merged[relation].update(dict.fromkeys(tuples))
        return {
            relation: array("i", [value for row in rows for value in row])
            for relation, rows in merged.items()
        }


def _displaces(earlier: Alternative, later: Alternative) -> bool:
    """Whether an alternative makes a later one with the same patterns needless.

    One applied backwards stays if only it can be written into a patch.
    """
    if later.mined:
        return not earlier.mined or earlier.provisos == later.provisos
    if not later.reversed:
        return False
    reaches = earlier.level != "statement" or later.level == "statement"
    return reaches and (earlier.writable or not (earlier.reversed and later.writable))


def _shadows(
    earlier: Alternative, holes: Sequence[str], later: Alternative, same_holes: Sequence[str]
) -> bool:
    """Whether, of two that match alike, the earlier has the better grade wherever the later has any."""
    if not earlier.concept or later.mined:
        return later.mined and not earlier.mined
    renamed = dict(zip(holes, same_holes, strict=True))
    stricter = [(each.side, *each.conditions[0]) for each in later.provisos if not each.caveat]
    return later.concept and all(
        not caveat
        and any(
            (side, renamed.get(hole)) == other[:2] and set(other[2]) <= set(choices) for other in stricter
        )
        for side, conditions, caveat in earlier.provisos
        if ORDINARY not in conditions
        for hole, choices in conditions or [("", ())]
    )


class _Compiler:
    """Numbers labels, skeletons, paths and patterns, so that equal ones are shared."""

    def __init__(self, source: Language, target: Language) -> None:
        self.table = RuleTable(source, target)
        self._alternative_rows: list[Rows] = []
        self._pattern_rows: list[Rows] = []
        self._compiled: dict[object, tuple[int, dict[str, list[Path]], int]] = {}
        self._skeletons: dict[object, int] = {}
        self._paths: dict[Path, int] = {(): 0}
        self._patterns: dict[object, int] = {}
        self._features: list[array[int]] = []
        self._seen: defaultdict[object, list[Alternative]] = defaultdict(list)
        self._shared: dict[Alternative, tuple[str, ...]] = {}
        self._ranks: list[tuple[bool, bool, int, int]] = []

    def add(
        self, alternative: Alternative, trees: tuple[Node, Node], patterns: Sequence[Pattern] = ()
    ) -> None:
        (before, after), places, sizes = zip(
            *(self._side(side, trees[side], alternative) for side in (SOURCE, TARGET)), strict=True
        )
        shared = tuple(hole for hole in places[SOURCE] if hole in places[TARGET])
        ways = [tuple(self._path(found[hole][0]) for found in places) for hole in shared]
        alike = self._seen[before, after, *ways]
        if any(_displaces(earlier, alternative) for earlier in alike):
            return
        general = [
            self._side(side, trees[side], alternative._replace(sorts=()))[0] for side in (SOURCE, TARGET)
        ]
        is_shadowed = any(
            _shadows(earlier, self._shared[earlier], alternative, shared)
            for earlier in self._seen[*general, *ways]
        )
        self._shared[alternative] = shared
        alike.append(alternative)
        table, number = self.table, len(self.table.alternatives)
        rows: Rows = {
            "alternative": [(number, before, after, len(shared))],
            "hole": [(number, place, *way) for place, way in enumerate(ways)],
        }
        if max(spans := [len(each.statements) for each in patterns], default=0) > 1:
            rows["spans"] = [(number, *spans)]
            table.spanning.add(number)
            if alternative.concept and spans[SOURCE] == spans[TARGET]:
                rows["divisible"] = [(number,)]
        if patterns:
            rows |= self._guards(number, alternative, shared, patterns)
        if alternative.level == "statement":
            rows["for_statements"] = [(number,)]
        self._ranks.append((alternative.mined, bool(alternative.caveat), -sum(sizes), number))
        table.alternatives.append(alternative)
        table.holes.append(shared)
        self._alternative_rows.append(rows)
        table.source_side.add(self._features[before])
        table.both_sides.add(self._features[before] + self._features[after])
        table.shadowed.update([number] * is_shadowed)

    def finish(self) -> RuleTable:
        for rank, (*_, number) in enumerate(sorted(self._ranks)):
            self._alternative_rows[number]["rank"] = [(number, rank)]
        self.table.alternative_rows = _Packed(self._alternative_rows)
        self.table.pattern_rows = _Packed(self._pattern_rows)
        return self.table

    def _guards(
        self, number: int, alternative: Alternative, shared: Sequence[str], patterns: Sequence[Pattern]
    ) -> Rows:
        """The facts of datalog/guards.dl. A mined rule has one proviso more: that it is right."""
        rows: Rows = defaultdict(list)
        for place, proviso in enumerate(alternative.provisos):
            grade = Grade.SURE if proviso.is_rare else Grade.CAVEAT if proviso.caveat else Grade.UNCHECKED
            rows["proviso"].append((number, place, int(grade)))
            side, conditions = proviso.side, [each for each in proviso.conditions if each != ORDINARY]
            for hole, choices in conditions if all(hole in shared for hole, _ in conditions) else ():
                if choices not in self.table.conditions:
                    self.table.conditions.append(choices)
                condition = self.table.conditions.index(choices)
                rows["requires"].append((number, place, shared.index(hole), side, condition))
                rows["wants"] += [(condition, QUALITIES.index(each)) for each in choices]
        if alternative.mined:
            rows["mined"].append((number,))
            rows["proviso"].append((number, len(alternative.provisos), int(Grade.CAVEAT)))
        tested = patterns[TARGET].tested_holes()
        rows["tests"] = [(number, place) for place, hole in enumerate(shared) if hole in tested]
        if alternative.writable and len(shared) == 1 and patterns[SOURCE].is_bare:
            rows["conversion"].append((number,))
            self.table.conversions.append(number)
        dropped = patterns[SOURCE].holes(len(patterns[SOURCE].statements) > 1).keys() - set(shared)
        drops = dropped and dropped - patterns[SOURCE].fresh_holes() - patterns[SOURCE].type_holes()
        if alternative.approximate or (not alternative.writable and (drops or alternative.caveat)):
            rows["loose"].append((number,))
        return {relation: found for relation, found in rows.items() if found}

    def _side(
        self, side: int, tree: Node, alternative: Alternative
    ) -> tuple[int, dict[str, list[Path]], int]:
        """A pattern's number, its holes and its size. A concept's spelling comes in many alternatives."""
        if (key := (side, tree, alternative.sorts)) not in self._compiled:
            places, size = hole_paths(tree), sum(node.kind != "hole" for node in tree.walk())
            self._compiled[key] = self._pattern(side, tree, places, alternative), places, size
        return self._compiled[key]

    def _pattern(self, side: int, tree: Node, places: dict[str, list[Path]], alternative: Alternative) -> int:
        refinements: Rows = {"refine": [], "watches": []}
        skeleton = self._skeleton(side, tree, refinements)
        twins = [
            (self._path(found[0]), self._path(other)) for found in places.values() for other in found[1:]
        ]
        allowed = [
            (self._path(places[hole][0]), int(sort))
            for hole, choices in alternative.sorts
            if hole in places and not {"any", "tested"} & set(choices)
            for choice in choices
            for sort in _SORTS[choice]
        ]
        leading = {
            path[:length] for found in places.values() for path in found for length in range(1, len(path) + 1)
        }
        steps = sorted((self._path(path[:-1]), path[-1], self._path(path)) for path in leading)
        key = (skeleton, tuple(twins), tuple(allowed))
        if key not in self._patterns:
            number = self._patterns[key] = len(self._patterns)
            parts: Mapping[str, Sequence[tuple[int, ...]]] = {
                "pattern": [(skeleton,)],
                "twins": twins,
                "allows": allowed,
                "walk": steps,
            }
            rows: Rows = {name: [(number, *row) for row in found] for name, found in parts.items() if found}
            self._pattern_rows.append(rows | refinements)
            self._features.append(self._features_of(side, tree))
        else:  # The same skeleton may have further holes in place of bodies.
            known = self._pattern_rows[self._patterns[key]].setdefault("walk", [])
            known += [row for step in steps if (row := (self._patterns[key], *step)) not in known]
        return self._patterns[key]

    def _skeleton(self, side: int, node: Node, refinements: Rows) -> int:
        if node.kind == "hole":
            return ANY_LABEL + side
        skeleton = label = self.table.labels[side][node.label] = self._number(side, node.label)
        for place, child in enumerate(node.children):
            if child.kind != "hole":
                step = (skeleton, place, self._skeleton(side, child, refinements))
                skeleton = self._number(side, step)
                refinements["refine"].append((*step, skeleton))
                refinements["watches"].append((label, *step[1:]))
        return skeleton

    def _number(self, side: int, key: object) -> int:
        return self._skeletons.setdefault((side, key), OTHER_LABEL + 2 * (len(self._skeletons) + 1) + side)

    def _path(self, path: Path) -> int:
        return self._paths.setdefault(path, len(self._paths))

    def _features_of(self, side: int, tree: Node) -> array[int]:
        """The features that a pattern needs.

        Of a run, only the heads count: a program's runs are built once the rules have been picked.
        """
        heads = [node.children[0] for node in tree.walk() if node.kind == RUN] or [tree]
        nodes = [node for head in heads for node in head.post_order()]
        labels = array(
            "i", [0 if node.kind == "hole" else self.table.labels[side][node.label] for node in nodes]
        )
        return native.features(labels, array("i", [len(node.children) for node in nodes]))


def compile_table(source: Language, target: Language, alternatives: Iterable[Alternative]) -> RuleTable:
    compiler = _Compiler(source, target)
    for shape in _BUILT_IN:
        compiler.add(Alternative("", "", 0, "token", shape.kind, shape.kind), (shape, shape))
    for alternative in alternatives:
        before, after = alternative.trees(source, target)
        compiler.add(alternative, (before.tree, after.tree), (before.pattern, after.pattern))
    return compiler.finish()
