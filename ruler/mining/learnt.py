"""A rule as the examples show it, before it has been tried."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from ruler.languages import Language
from ruler.mining.drafts import TYPES, Draft
from ruler.mining.example_terms import SubtreePair
from ruler.mining.holdings import Holding, holding_of
from ruler.mining.instances import Patterns, made_holes
from ruler.mining.typings import Typing
from ruler.rules.alternatives import Alternative
from ruler.rules.patterns import RUN, Pattern, follow
from ruler.syntax.program import Program
from ruler.syntax.tree import Node
from ruler.values.types import INT, STRING, Type

_USUAL = (INT, STRING, Type("list", INT))
_LOOKED_AT = 200
"""Of a rule's examples."""


@dataclass(frozen=True)
class LearntRule:
    draft: Draft
    source: str
    target: str
    support: int = 0
    instances: Sequence[SubtreePair] = ()
    """What it derives in the examples."""
    needs: tuple[Sequence[str], Sequence[str]] = ((), ())
    """For each side, the imports and helpers without which it does not run, but for its own `imports`."""
    settled: Sequence[Typing] | None = None
    """Its typings, if they are not to be read from its instances."""

    @property
    def languages(self) -> tuple[Language, Language]:
        return self.draft.subtrees.example.languages

    @cached_property
    def patterns(self) -> Patterns:
        return self.alternative().patterns(*self.languages)

    def alternative(self) -> Alternative:
        sorts = tuple((hole, ("name",)) for hole in self.draft.name_holes)
        level = self.draft.level
        return Alternative(str(self.draft.key), "", 0, level, self.source, self.target, sorts, mined=True)

    @cached_property
    def typings(self) -> list[Typing]:
        """The commonest first. Where no example's kinds are known, the usual ones are guessed."""
        if self.settled is not None:
            return list(self.settled)
        spread = self.instances[:: 1 + len(self.instances) // _LOOKED_AT]
        if found := Counter(filter(None, map(self._typing, spread))):
            return sorted(found, key=lambda each: (-found[each], ascii(each)))
        return list(
            dict.fromkeys(filter(None, (self._typing(x, each) for x in spread[:1] for each in _USUAL)))
        )

    @cached_property
    def imports(self) -> list[list[str]]:
        """For each side, the lines by which its example brings in the names that the pattern has."""
        example, trees = self.draft.subtrees.example, (self.draft.source, self.draft.target)
        sides = zip((example.source, example.target), trees, strict=True)
        return [list(dict.fromkeys(_import_lines(side.program, tree))) for side, tree in sides]

    @property
    def preambles(self) -> list[list[str]]:
        return [[*imports, *needs] for imports, needs in zip(self.imports, self.needs, strict=True)]

    def _typing(self, instance: SubtreePair, guess: Type | None = None) -> Typing | None:
        """Nothing if a hole held what no trial can pass. The first of unknown kind gets the `guess`."""
        ours, theirs = (_bound(*each) for each in zip(self.patterns, instance[1:], strict=True))
        example, made = instance.example, made_holes(self.patterns)
        holdings: list[tuple[str, Holding]] = []
        for hole in (each for each in ours if each in theirs and each[1].islower()):
            kinds = example.source.type_of(ours[hole]), example.target.type_of(theirs[hole])
            if guess and not any(kinds) and hole not in made:
                kinds, guess = (guess, None), INT
            holding = holding_of(*kinds, self.languages)
            if not (holding := holding or (holding_of(INT, INT, self.languages) if hole in made else None)):
                return None
            holdings.append((hole, holding))
        types = (
            tuple(
                (hole, " ".join(side.program.text(node).split()))
                for hole, node in nodes.items()
                if hole[1].isupper() and node.kind in TYPES
            )
            for side, nodes in ((example.source, ours), (example.target, theirs))
        )
        return Typing(tuple(holdings), tuple(types))


def _bound(pattern: Pattern, root: Node) -> Mapping[str, Node]:
    return {hole: follow(root, paths[0]) for hole, paths in pattern.holes(root.kind == RUN).items()}


def _import_lines(program: Program, pattern: Node) -> Iterator[str]:
    names = {node.mark for node in pattern.walk() if node.kind == "external"}
    for line in program.parsed.split("\n") if names else ():
        if program.language.writer.is_import(line) and names.intersection(re.findall(r"\w+", line)):
            yield line.strip()
