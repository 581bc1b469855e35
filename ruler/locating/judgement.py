"""The static evidence on each statement, read from the grades that datalog/guards.dl gives."""

from __future__ import annotations

from ruler.alignment.evidence import Evidence, Terms
from ruler.alignment.model import StatementLink
from ruler.locating.target_kinds import TargetKinds
from ruler.rules.table import Grade
from ruler.syntax.flow import principal_writes
from ruler.syntax.program import Statement
from ruler.syntax.tree import Node


class Judgement:
    def __init__(self, evidence: Evidence, target_kinds: TargetKinds) -> None:
        self.evidence = evidence
        self.alignment = evidence.alignment
        self.target_kinds = target_kinds
        self.verdicts = (
            evidence.verdicts_if(target_kinds, target_kinds.retyped)
            if target_kinds.retyped
            else evidence.verdicts
        )

    def of(self, terms: Terms) -> Grade:
        translates = terms in self.evidence.axioms or self.evidence.proofs.get(terms)
        return self.verdicts.grades.get(terms, Grade.SURE) if translates else Grade.WRONG

    def of_link(self, link: StatementLink) -> Grade:
        return self.of(self.evidence.terms(link))

    def of_statement(self, statement: Statement, link: StatementLink) -> Grade:
        """Of a group of target statements, only those that hold a failing part are wrong."""
        terms, grade = self.evidence.terms(link), self.of_link(link)
        if grade or len(link.targets) == 1 or terms not in self.evidence.chosen:
            return grade
        premises = self.evidence.premises[(*terms, self.evidence.chosen[terms])]
        failing = {premise[1] for premise in premises if not self.of(premise)}
        own = {self.evidence.target.term_of[node] for node in statement.node.walk()}
        return Grade.WRONG if failing & own or not failing else Grade.SURE

    def unnamed_at(self, statement: Statement) -> set[str]:
        """What loops around a statement name in the source alone, as when the target runs over indices."""
        found: set[str] = set()
        for loop in statement.ancestors():
            link = self.alignment.link_of.get(loop)
            if loop.node.kind == "foreach" and link and self.of_link(link):
                terms = self.evidence.terms(link)
                premises = self.evidence.premises[(*terms, self.evidence.chosen[terms])]
                shared = {name for part, _ in premises for name in self.evidence.nodes[part].names()}
                found.update(set(principal_writes(loop.node)) - shared)
        return found

    def faulty_part(self, statement: Statement, link: StatementLink) -> Node:
        """The innermost part of a target statement that holds all that fails to translate."""
        evidence, terms, part = self.evidence, self.evidence.terms(link), statement.node
        while terms in evidence.chosen:
            premises = evidence.premises[(*terms, evidence.chosen[terms])]
            failing = [each for each in premises if not self.of(each)]
            inside = (node for node in part.walk() if evidence.target.term_of[node] == failing[0][1])
            if len(failing) != 1 or (inner := next(inside, None)) is None or inner.start == inner.end:
                break
            terms, part = failing[0], inner
        return part

    def is_misordered(self, link: StatementLink) -> bool:
        """It was moved past a statement that writes what it uses, or uses what it writes."""
        source, target = link.sources[0], link.targets[0]
        for other in () if link.in_order else source.siblings:
            partner = self.alignment.link_of.get(other)
            if partner and (other.index < source.index) != (partner.targets[0].index < target.index):
                for one, two in ((source, other), (other, source)):
                    used = {name for each in two.walk() for name in each.node.names()}
                    if any(used.intersection(principal_writes(each.node)) for each in one.walk()):
                        return True
        return False
