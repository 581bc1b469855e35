"""Asks the Datalog about snippets, and reads its proofs back."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cache

from ruler.alignment.evidence import Terms, proofs_in
from ruler.alignment.facts import Exported, Facts
from ruler.languages import Language
from ruler.rules.alternatives import Alternative
from ruler.rules.model import Definition, Rule
from ruler.settings import Settings
from ruler.syntax.program import Program

_OUTPUTS = ("proof", "premise", "axiom", "link", "link_terms", "link_group")


def by_direction(rules: Iterable[Definition]) -> dict[tuple[Language, Language], list[Rule]]:
    found: defaultdict[tuple[Language, Language], list[Rule]] = defaultdict(list)
    for rule in rules:
        if isinstance(rule, Rule):
            found[rule.source_language, rule.target_language].append(rule)
    return found


def identity(of: Definition | Alternative) -> tuple[str, int, str]:
    """The same for a rule and its alternatives."""
    return (of.file.path, of.line, of.name) if isinstance(of, Definition) else (of.path, of.line, of.rule)


def add_settled(facts: Facts, source: Program, target: Program) -> list[Exported]:
    """Exports a pair whose names stand for each other by spelling alone."""
    facts.rows["settled"].append(facts.pairs)
    one, other = facts.add_pair(source, target)
    for variable, text in one.variables.items():
        for namesake, twin in other.variables.items():
            if variable.name == namesake.name:
                facts.rows["renamed_before"].extend((text, twin))
    return [one, other]


class Proofs:
    """Every way in which the asked and the linked terms translate."""

    def __init__(self, facts: Facts, settings: Settings) -> None:
        self.relations = facts.evaluate(_OUTPUTS, settings, "authoring")
        self._axioms = set(self.relations["axiom"])
        self._alternatives, self._premises = proofs_in(self.relations)

    def ways(self, terms: Terms) -> dict[int, list[Terms]]:
        """Each alternative that proves the terms, with its premises."""
        return {number: self._premises[(*terms, number)] for number in self._alternatives.get(terms, ())}

    def hold(self, goals: Sequence[Terms], allowed: Callable[[int], bool] = lambda _: True) -> bool:
        """Whether each has a proof that is made of allowed alternatives."""

        @cache
        def holds(terms: Terms) -> bool:
            return terms in self._axioms or any(
                allowed(number) and all(map(holds, premises)) for number, premises in self.ways(terms).items()
            )

        return all(map(holds, goals))

    def used(self, goals: Sequence[Terms]) -> set[int]:
        """The alternatives that are part of some proof."""
        found: set[int] = set()
        seen, waiting = set(goals), list(goals)
        while waiting:
            for number, premises in self.ways(waiting.pop()).items():
                found.add(number)
                waiting += set(premises) - seen
                seen.update(premises)
        return found
