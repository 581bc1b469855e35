"""Explanations for a person to read."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from ruler.cases import Case
from ruler.explaining.by_file import as_json
from ruler.explaining.explainer import numbered
from ruler.explaining.model import (
    DerivationNode,
    Excerpt,
    Explanation,
    Failure,
    Lines,
    LinkAccount,
    RuleUse,
    Standing,
    WhyNot,
)
from ruler.reports.places import place
from ruler.reports.review import statement_at
from ruler.reports.terminal import Screen, Style, paragraphed
from ruler.reports.values import cut
from ruler.results import SCHEMA

_MOST_RIVALS = 5
_LONGEST_CODE = 120
_STANDINGS: dict[bool | None, tuple[str, Style]] = {
    True: ("On the list to review", "yellow"),
    False: ("Off the list to review", "green"),
    None: ("Perhaps on the list to review", "yellow"),
}
_REASONS = {"rule": "translates", "partial": "translates in part", "neighbours": "does not translate"}


@dataclass(frozen=True, slots=True)
class Explained:
    """The answer about one line. Its lines count through all of a side's files, but not in `to_json`."""

    case: Case = field(repr=False)
    line: int | None
    target_line: int | None
    statements: list[Explanation]
    review: list[Standing]

    def to_json(self) -> dict[str, Any]:
        found: dict[str, Any] = {"schema": SCHEMA, "id": self.case.id}
        for lead, side, line in (
            ("", self.case.source, self.line),
            ("target_", self.case.target, self.target_line),
        ):
            found[f"{lead}line"] = line and side.own(line)[1]
            if line and side.files[1:]:
                found[f"{lead}file"] = side.own(line)[0]
        return found | {key: as_json(self.case, getattr(self, key)) for key in ("statements", "review")}

    def render(self, screen: Screen | None = None) -> str:
        writer = _Writer(self.case, screen or Screen())
        explained = (paragraph for each in self.statements for paragraph in writer.paragraphs(each))
        return paragraphed([*explained, *map(writer.standing, self.review)])


class _Writer:
    def __init__(self, case: Case, screen: Screen) -> None:
        self._sides = {"source": case.source, "target": case.target}
        self._titles = case.source.language.title, case.target.language.title
        self._paint = screen.paint

    def paragraphs(self, explanation: Explanation) -> Iterator[Iterator[str] | list[str]]:
        yield [
            self._heading("source", explanation.statement),
            *map(self._paint, filter(None, [explanation.message, explanation.pairing])),
        ]
        if explanation.why_not:
            yield from self._why_not(explanation.why_not)
            return
        if link := explanation.link:
            yield self._tree(link.derivation)
            yield from map(self._failure, link.derivation.failures())
            yield self._neighbours(link)
            yield self._rule_file("Synthesised rule:", link.synthesised)
        yield self._rivals(explanation)

    def standing(self, found: Standing) -> Iterator[str]:
        target, grounds = self._sides["target"], found.why or found.by
        title, style = _STANDINGS[found.listed]
        yield self._paint(f"{place(target, found.target[0])}  {statement_at(target, found.target)}", "bold")
        title += f" ({grounds}):" if grounds else ":"
        yield f"{self._paint(title, style)} {self._paint(found.message.removesuffix('.'))}."

    def _why_not(self, answer: WhyNot) -> Iterator[Iterator[str] | list[str]]:
        yield [f"Why not {self._heading('target', answer.target)}", self._paint(answer.message)]
        if answer.derivation:
            yield self._tree(_failing(answer.derivation))
        yield from map(self._failure, answer.failures)
        yield self._rule_file(
            "With this draft they align. Add it only if it is a correct translation:", answer.draft
        )

    def _heading(self, side: str, statement: Excerpt) -> str:
        return self._paint(f"{place(self._sides[side], statement.line)}  {_cut(statement.text)}", "bold")

    def _tree(self, step: DerivationNode, branch: str = "", trunk: str = "") -> Iterator[str]:
        paint = self._paint
        sign = paint("=>", "green") if step.holds else paint("=/>", "red")
        hole = step.hole and paint(f"{step.hole}: ", "cyan")
        grounds = paint(f"  ({step.grounds})", "dim") if step.grounds else ""
        sides = f" {sign} ".join(paint(_code(part)) for part in (step.source, step.target))
        yield paint(branch, "dim") + hole + sides + grounds
        notes = list(self._rule(step.rule)) if step.rule else []
        notes += [paint(f"{_label(step, text)}: {text}", "yellow") for text in step.assumes]
        if step.bindings:
            notes.append(
                paint("with " + ", ".join(f"{h} = `{_cut(t)}`" for h, t in step.bindings.items()), "dim")
            )
        yield from (paint(trunk + ("│  " if step.premises else "   "), "dim") + note for note in notes)
        for premise in step.premises:
            fork, stem = ("└─ ", "   ") if premise is step.premises[-1] else ("├─ ", "│  ")
            yield from self._tree(premise, trunk + fork, trunk + stem)

    def _rule(self, rule: RuleUse) -> Iterator[str]:
        where = f"{'concept, ' * rule.concept}{rule.path}:{rule.line}{', backwards' * rule.reversed}"
        one, other = (f"{title} " * rule.concept for title in self._titles)
        like = f", which spells its look-alike {rule.look_alike}" * bool(rule.look_alike)
        yield f"{self._paint(rule.name, 'bold')} {self._paint(f'({where})', 'dim')}"
        yield self._paint(f"{one}`{rule.source}` => {other}`{rule.target}`{like}", "dim")

    def _failure(self, failure: Failure) -> Iterator[str]:
        found = failure.found
        yield self._paint(f"Fails at {place(self._sides[failure.side], found.line)}:{found.column}", "red")
        yield self._paint(f"  found     {_code(found)}")
        yield self._paint(f"  expected  {failure.expected}")
        for nth, line in enumerate(self._rule(failure.rule) if failure.rule else ["no rule is like these"]):
            yield f"  {'' if nth else 'nearest':10}{line}"

    def _neighbours(self, link: LinkAccount) -> Iterator[str]:
        if link.reason != "rule":
            yield self._paint("Anchors:", "bold")
            yield f"  above  {self._anchor(link.above, 'start')}"
            yield f"  below  {self._anchor(link.below, 'end')}"
            yield f"Weight {link.weight}: {'; '.join(link.likeness)}."

    def _anchor(self, link: Lines | None, edge: str) -> str:
        if not link:
            return f"the {edge} of the function"
        source, target = (numbered(side.code, getattr(link, role)) for role, side in self._sides.items())
        return self._paint(f"source {source} with target {target}")

    def _rule_file(self, title: str, text: str | None) -> list[str]:
        return [self._paint(title, "bold"), "", self._paint(text.rstrip())] if text else []

    def _rivals(self, explanation: Explanation) -> Iterator[str]:
        if rivals := explanation.rivals:
            yield self._paint("Rivals, heaviest first:", "bold")
            for rival in rivals[:_MOST_RIVALS]:
                where = place(self._sides["target"], rival.target.line)
                yield self._paint(f"  {where}  {_cut(rival.target.text)}")
                yield self._paint(
                    f"    {_REASONS[rival.reason]}, weight {rival.weight}: {rival.message}", "dim"
                )
            if more := rivals[_MOST_RIVALS:]:
                yield f"  and {len(more):,} more; --format json lists them all"


def _label(step: DerivationNode, assumed: str) -> str:
    return "caveat" if step.rule and assumed in step.rule.caveat else "assumes"


def _failing(step: DerivationNode) -> DerivationNode:
    """The derivation without the details of the parts that do translate."""
    premises = [
        replace(each, rule=None, assumes=[], bindings={}, premises=[]) if each.holds else _failing(each)
        for each in step.premises
    ]
    return step if step.holds else replace(step, premises=premises)


def _code(part: Excerpt) -> str:
    return f"`{_cut(part.text)}`" if part.text else "nothing"


def _cut(text: str) -> str:
    return cut(text, _LONGEST_CODE)
