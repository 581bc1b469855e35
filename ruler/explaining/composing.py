"""The synthesised rule: a derivation's patterns, each put into the hole that it fills."""

from __future__ import annotations

import re

from ruler.explaining.audit import Audit
from ruler.explaining.derivations import Derivation
from ruler.explaining.rule_text import Sketch
from ruler.rules.alternatives import Alternative, PatternTree
from ruler.rules.patterns import HOLE

_HOLE_AFTER_COMMA = re.compile(rf"(,\s*)?({HOLE.pattern})")
_LEAF_NAMES = {"number": "n", "string": "s"}


def synthesised_rule(audit: Audit, derivation: Derivation) -> str | None:
    """One rule that says what a whole derivation does.

    None where one rule did it all, or the composition does not parse.
    """
    if not (root := derivation.alternative) or not _composes(derivation):
        return None
    sketch = Sketch("statement" if root.level == "statement" else "expression")
    return sketch.text(audit.table, root.rule, *_Composer(audit, sketch).patterns(derivation))


def _composes(derivation: Derivation) -> bool:
    return any(premise.alternative or _composes(premise) for premise in derivation.premises.values())


class _Composer:
    def __init__(self, audit: Audit, sketch: Sketch) -> None:
        self._audit = audit
        self._sketch = sketch

    def patterns(self, derivation: Derivation) -> list[str]:
        """The source's and the target's."""
        if derivation.alternative:
            return self._applied(derivation, derivation.alternative)
        if derivation.is_list:
            items = [self._nested(premise) for premise in derivation.premises.values()]
            return [", ".join(filter(None, side)) for side in zip(*items, strict=True)]
        leaf, terms = derivation.nodes[0], self._audit.terms(*derivation.nodes)
        if not self._audit.rows("grounds", *terms):
            return ["", ""]
        if leaf.kind == "type":  # As a hole, it could make a cast read as a call.
            return [node.mark for node in derivation.nodes]
        return [self._sketch.hole(terms, _LEAF_NAMES.get(leaf.kind, leaf.mark))] * 2

    def _nested(self, derivation: Derivation) -> list[str]:
        """A statement rule may also apply inside a header, where nothing ends the statement."""
        languages = self._audit.table.source, self._audit.table.target
        patterns = zip(self.patterns(derivation), languages, strict=True)
        return [pattern.removesuffix(language.writer.TERMINATOR) for pattern, language in patterns]

    def _applied(self, derivation: Derivation, alternative: Alternative) -> list[str]:
        sides = alternative.trees(self._audit.table.source, self._audit.table.target)
        fillings = {hole: self._nested(premise) for hole, premise in derivation.premises.items()}
        for hole in HOLE.findall(f"{alternative.source} {alternative.target}"):
            if hole not in fillings:
                fillings[hole] = [self._sketch.hole((derivation, hole), hole)] * 2
        self._carry_over(alternative, sides, {hole: texts[0] for hole, texts in fillings.items()})
        return [
            _filled(template, derivation, side, {hole: texts[side] for hole, texts in fillings.items()})
            for side, template in enumerate(sides)
        ]

    def _carry_over(
        self, alternative: Alternative, sides: list[PatternTree], fillings: dict[str, str]
    ) -> None:
        """Keeps its conditions. Where a `when` has lost its hole, the rule is no longer fit for patches."""
        sketch, (source, target) = self._sketch, sides
        still_holes = {hole: text for hole, text in fillings.items() if HOLE.fullmatch(text)}
        bound = {*source.holes, *target.pattern.fresh_holes(), *target.pattern.type_holes()}
        sorts = {hole: ("any",) for hole in target.holes if hole not in bound} | dict(alternative.sorts)
        sketch.where |= {still_holes[hole]: each for hole, each in sorts.items() if hole in still_holes}
        sketch.when |= {still_holes[hole]: each for hole, each in alternative.when if hole in still_holes}
        sketch.writable &= alternative.writable and all(hole in still_holes for hole, _ in alternative.when)
        sketch.caveats += filter(None, [alternative.caveat])


def _filled(template: PatternTree, derivation: Derivation, side: int, fillings: dict[str, str]) -> str:
    snippet = template.pattern.snippet
    writer = snippet.program.language.writer
    loose = {
        hole.start - snippet.span.start
        for parent in template.tree.walk()
        for position, hole in enumerate(parent.children)
        if hole.kind == "hole" and not hole.wrapped and (premise := derivation.premises.get(hole.mark))
        if writer.needs_parentheses(premise.nodes[side].label, parent, position)
    }

    def fill(found: re.Match[str]) -> str:
        text = fillings.get(found[2], found[2])
        if found.start(2) in loose and not HOLE.fullmatch(text):
            text = f"({text})"
        return text and (found[1] or "") + text

    return _HOLE_AFTER_COMMA.sub(fill, snippet.program.text(snippet.span))
