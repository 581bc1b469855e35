"""The text of a mined rule."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence

from ruler.messages import printable
from ruler.mining.holdings import Holding
from ruler.mining.instances import filled, made_holes
from ruler.mining.refuting import StandingRule
from ruler.rules.conditions import TARGET
from ruler.rules.formatting import quoted
from ruler.rules.patterns import HOLE
from ruler.values.types import NUMBERS


def rule_text(name: str, verdicts: Sequence[StandingRule]) -> str:
    """The verdicts are on rules with one source pattern, the right one first."""
    first = verdicts[0]
    rule, clauses = first.rule, [f"from {quoted(first.rule.source)}"]
    for each in (x for verdict in verdicts for x in verdict.by_guard()):
        # A patch has no reason to wrap just any value.
        clauses.append(
            f"{'also' if each.caveat or each.rule.patterns[0].is_bare else 'to'} {target_terms(each)}"
        )
    if holes := sorted({hole for each in verdicts for hole in each.rule.draft.name_holes}):
        clauses.append(f"where {', '.join(f'{hole} is name' for hole in holes)}")
    clauses += [example_line(first), f"support {rule.support}"]
    return "\n".join([*_origin(first), f"{rule.draft.level} {name} {{", *clauses, "}\n"])


def target_terms(verdict: StandingRule, side: int = TARGET, text: str = "", rare: str = "") -> str:
    """A pattern, or the `text` in its place, with its guards and what it imports."""
    rule = verdict.rule
    terms = [quoted(text or (rule.source, rule.target)[side])]
    if when := ", ".join(f"{hole} is {' or '.join(words)}" for hole, words in verdict.when(side)):
        terms.append(f"when {when}")
    if verdict.caveat:
        terms.append(f"caveat {json.dumps(verdict.caveat, ensure_ascii=False)}")
    is_written = side == TARGET and (verdict.passed or not verdict.caveat)
    imports = (f"import {quoted(line)}" for line in rule.imports[side] if is_written)
    return " ".join(filter(None, [*terms, rare, *imports]))


def example_line(verdict: StandingRule) -> str:
    """The patterns with variables in their holes, and where a sample can take them, values that were run."""
    rule = verdict.rule
    sides = [quoted(filled(each, {})) for each in rule.patterns]
    line = f"example {sides[0]} => {sides[1]}"
    for test in verdict.passed[:1] if rule.draft.level == "expression" and not rule.draft.own_names else ():
        made = made_holes(rule.patterns)
        holdings = {hole: each for hole, each in test.typing.holdings if hole not in made}
        rows = [test.rows[each.row] for each in test.ran if each.agrees]
        if holdings and all(map(_is_plain, holdings.values())) and not any(test.typing.types):
            row = max(rows, key=lambda each: (all(each.values()), len(set(map(ascii, each.values())))))
            line += f" with {', '.join(f'{hole[1:]} = {json.dumps(row[hole])}' for hole in holdings)}" * all(
                row.values()
            )
    return line


def renamed(text: str, holes: Mapping[str, str]) -> str:
    return HOLE.sub(lambda found: holes.get(found[0], found[0]), text)


def _is_plain(holding: Holding) -> bool:
    """JSON tells both sides how to hold it."""
    source, target, variants = holding
    return not any(variants) and source.name == target.name and source.name in (*NUMBERS, "string")


def _origin(verdict: StandingRule) -> list[str]:
    example, ours, _ = verdict.rule.draft.subtrees
    if not example.is_project:
        return []
    place = example.source.program.place(ours.start if ours.end else example.source.statements[0].head.start)
    return [f"# As at {' '.join(printable(place.path).split())}:{place.line}."]
