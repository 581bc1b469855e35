"""The static evidence: whether a derivation holds for the kinds of value that flow through it."""

from __future__ import annotations

from enum import IntEnum

from ruler.alignment.evidence import Evidence, Terms
from ruler.alignment.model import Bond
from ruler.locating.view import View
from ruler.running.kinds import BOOL
from ruler.syntax.flow import principal_writes
from ruler.syntax.program import Routine, Statement
from ruler.syntax.tree import Node


class Grade(IntEnum):
    WRONG = 0
    """No rule derives it, or none whose `when` holds."""
    DOUBTFUL = 1
    """Every derivation has a caveat, or a mined rule."""
    SOUND = 2


class Soundness:
    def __init__(self, evidence: Evidence, view: View) -> None:
        self.evidence = evidence
        self.view = view
        self._grades: dict[Terms, Grade] = {}

    def of_bond(self, bond: Bond) -> Grade:
        return self.of(self.evidence.terms(bond), bond.sources[0].routine)

    def of_statement(self, statement: Statement, bond: Bond) -> Grade:
        """Of a group of target statements, only those that hold a failing part are wrong."""
        terms, routine, grade = self.evidence.terms(bond), bond.sources[0].routine, self.of_bond(bond)
        if grade or len(bond.targets) == 1 or terms not in self.evidence.chosen:
            return grade
        premises = self.evidence.premises[(*terms, self.evidence.chosen[terms])]
        failing = {premise[1] for premise in premises if not self.of(premise, routine)}
        own = {self.evidence.target.term_of[node] for node in statement.node.walk()}
        return Grade.WRONG if failing & own or not failing else Grade.SOUND

    def unnamed_at(self, statement: Statement) -> set[str]:
        """What loops around a statement name in the source alone, as when the target runs over indices."""
        found: set[str] = set()
        for loop in statement.ancestors():
            bond = self.view.alignment.bond_of.get(loop)
            if loop.node.kind == "foreach" and bond and self.of_bond(bond):
                terms = self.evidence.terms(bond)
                premises = self.evidence.premises[(*terms, self.evidence.chosen[terms])]
                shared = {name for part, _ in premises for name in self.evidence.nodes[part].names()}
                found.update(set(principal_writes(loop.node)) - shared)
        return found

    def faulty_part(self, statement: Statement, bond: Bond) -> Node:
        """The innermost part of a target statement that holds all that fails to translate."""
        evidence, terms, part = self.evidence, self.evidence.terms(bond), statement.node
        while terms in evidence.chosen:
            premises = evidence.premises[(*terms, evidence.chosen[terms])]
            failing = [each for each in premises if not self.of(each, bond.sources[0].routine)]
            inside = (node for node in part.walk() if evidence.target.term_of[node] == failing[0][1])
            if len(failing) != 1 or (inner := next(inside, None)) is None or inner.start == inner.end:
                break
            terms, part = failing[0], inner
        return part

    def is_misordered(self, bond: Bond) -> bool:
        """It was moved past a statement that writes what it uses, or uses what it writes."""
        source, target = bond.sources[0], bond.targets[0]
        for other in () if bond.in_order else source.siblings:
            partner = self.view.alignment.bond_of.get(other)
            if partner and (other.index < source.index) != (partner.targets[0].index < target.index):
                for one, two in ((source, other), (other, source)):
                    used = {name for each in two.walk() for name in each.node.names()}
                    if any(used.intersection(principal_writes(each.node)) for each in one.walk()):
                        return True
        return False

    def of(self, terms: Terms, routine: Routine) -> Grade:
        if terms in self.evidence.axioms:
            return Grade.SOUND
        if terms not in self._grades:
            self._grades[terms] = (
                self._of_list(terms, routine)
                if self.evidence.nodes[terms[0]].kind == "item"
                else self._best(terms, routine)
            )
        return self._grades[terms]

    def _of_list(self, terms: Terms, routine: Routine) -> Grade:
        """Item by item, so that a long list is no deep recursion."""
        grade = Grade.SOUND
        while self.evidence.nodes[terms[0]].kind == "item" and self.evidence.proofs.get(terms):
            premises = self.evidence.premises[(*terms, self.evidence.proofs[terms][0])]
            if len(premises) != 2:
                break
            grade, terms = min(grade, self.of(premises[0], routine)), premises[1]
        return min(grade, self._best(terms, routine))

    def _best(self, terms: Terms, routine: Routine) -> Grade:
        return max(
            (self.of_proof(terms, number, routine) for number in self.evidence.proofs.get(terms, ())),
            default=Grade.WRONG,
        )

    def of_proof(self, terms: Terms, number: int, routine: Routine) -> Grade:
        alternative, premises = (
            self.evidence.table.alternatives[number],
            self.evidence.premises[(*terms, number)],
        )
        if self.holds(
            number, [source for source, _ in premises], routine
        ) is False or self._tests_unconverted(number, premises, routine):
            return Grade.WRONG
        own = Grade.DOUBTFUL if alternative.caveat or alternative.mined else Grade.SOUND
        return min([own, *(self.of(premise, routine) for premise in premises)])

    def holds(self, number: int, parts: list[int], routine: Routine) -> bool | None:
        """Whether an alternative's `when` is true of the terms that its holes bind; none if unknown."""
        table = self.evidence.table
        bound = dict(zip(table.holes[number], parts, strict=True))
        answers = [
            self.view.satisfies(self.evidence.nodes[bound[hole]], routine, kinds) if hole in bound else None
            for hole, kinds in table.alternatives[number].when
        ]
        return False if False in answers else None if None in answers else True

    def conversions(self, term: int, routine: Routine) -> list[int]:
        """The alternatives from a bare hole that must be written where this value is tested for truth."""
        if self.view.of(self.evidence.nodes[term], routine) == BOOL:
            return []
        alternatives = self.evidence.table.alternatives
        return [
            n
            for n in self.evidence.conversions
            if alternatives[n].writable and self.holds(n, [term], routine)
        ]

    def _tests_unconverted(self, number: int, premises: list[Terms], routine: Routine) -> bool:
        table = self.evidence.table
        if not table.alternatives[number].rule:
            return False
        tested = table.alternatives[number].patterns(table.source, table.target)[1].tested_holes()
        return any(
            hole in tested
            and self.conversions(premise[0], routine)
            and not set(self.evidence.proofs.get(premise, ())) & set(self.evidence.conversions)
            for hole, premise in zip(table.holes[number], premises, strict=True)
        )
