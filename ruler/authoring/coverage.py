"""`ruler rules coverage`: the source statements that have a rule, by datalog/coverage.dl."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import Any, TypeAlias

from ruler.alignment.facts import Exported, Facts
from ruler.alignment.inference import Inference
from ruler.languages import Language
from ruler.rules.base import rule_base
from ruler.settings import Settings
from ruler.syntax.program import Program, Statement
from ruler.syntax.splices import replaced
from ruler.syntax.tree import Node

_Direction: TypeAlias = tuple[Language, Language]

_OUTPUTS = ("covered_statement", "directly_covered", "covered", "binds", "covering")
_PROGRAMS_A_RUN = 200
_PLAIN = ("name", "number", "string")
_NO_EXPRESSIONS = ("item", "end", "empty", "member")
_LISTS = {
    "uncovered_statements": "The commonest statements without a rule:",
    "uncovered_parts": "Their smallest parts that no rule matches:",
}


@dataclass(slots=True)
class _Finding:
    """What was found of one distinct statement. It counts as covered only if it is so everywhere."""

    shape: str
    covered: bool = True
    directly: bool = True
    gaps: set[str] = field(default_factory=set)


@dataclass(frozen=True, slots=True)
class RuleCoverage:
    findings: dict[str, list[_Finding]]
    """The findings of each direction."""

    def to_json(self, synthesis: bool = True, top: int = 10) -> dict[str, Any]:
        found = [finding for findings in self.findings.values() for finding in findings]
        missed = [
            (direction, finding)
            for direction, findings in self.findings.items()
            for finding in findings
            if not (finding.covered if synthesis else finding.directly)
        ]
        return {
            **_shares(found, synthesis),
            "directions": {name: _shares(findings, synthesis) for name, findings in self.findings.items()},
            "uncovered_statements": _commonest(((name, each.shape) for name, each in missed), top),
            "uncovered_parts": _commonest(((name, gap) for name, each in missed for gap in each.gaps), top),
        }


def measure(sources: Iterable[tuple[Program, Language]], settings: Settings) -> RuleCoverage:
    """Each source comes with the language that it is translated to. Equal trees are one statement."""
    findings: defaultdict[_Direction, dict[str, _Finding]] = defaultdict(dict)
    for direction, programs in _batches(sources):
        facts = Facts(rule_base(settings).table(*direction))
        sides = [facts.add_pair(program, None, all_templates=True)[0] for program in programs]
        for side in sides:
            facts.add_kinds("kind", side, Inference(side.program), side.program)
        cover = _Cover(facts, settings)
        for side in sides:
            for statement, number in side.statements.items():
                finding = findings[direction].setdefault(repr(statement.node), _Finding(""))
                finding.covered &= number in cover.statements
                finding.directly &= number in cover.direct_statements
                if not (finding.directly or finding.shape):
                    finding.shape = _shape(side.program, statement.node, statement, _is_plain)
                if number not in cover.statements:
                    finding.gaps.update(cover.gaps(side, statement))
    return RuleCoverage(
        {f"{one.name} -> {other.name}": [*found.values()] for (one, other), found in findings.items()}
    )


class _Cover:
    def __init__(self, facts: Facts, settings: Settings) -> None:
        relations = facts.evaluate(_OUTPUTS, settings)
        self.statements, self.direct_statements, self._terms = (
            {number for (number,) in relations[name]} for name in _OUTPUTS[:3]
        )
        self._lacking: defaultdict[int, dict[int, set[int]]] = defaultdict(dict)
        """For a term, each alternative that matches it, with the bound parts that are not covered."""
        for term, alternative in relations["covering"]:
            self._lacking[term][alternative] = set()
        for term, alternative, _, part in relations["binds"]:
            if part not in self._terms and alternative in self._lacking[term]:
                self._lacking[term][alternative].add(part)

    def gaps(self, side: Exported, statement: Statement) -> Iterator[str]:
        """Follows the rules that come nearest down to the parts that no rule matches."""
        waiting = [(statement.node, statement.node)]
        while waiting:
            node, around = waiting.pop()
            around = around if node.kind in _NO_EXPRESSIONS else node
            if offers := self._lacking.get(side.term_of[node]):
                parts = {side.term_of[part]: part for part in node.walk()}
                nearest = min(offers.values(), key=lambda terms: sum(_size(parts[term]) for term in terms))
                waiting += [(parts[term], around) for term in nearest if parts[term] is not node]
            else:
                yield _shape(side.program, around, statement, lambda part: side.term_of[part] in self._terms)


def _batches(sources: Iterable[tuple[Program, Language]]) -> Iterator[tuple[_Direction, list[Program]]]:
    waiting: defaultdict[_Direction, list[Program]] = defaultdict(list)
    for program, target in sources:
        waiting[direction := (program.language, target)].append(program)
        if len(waiting[direction]) == _PROGRAMS_A_RUN:
            yield direction, waiting.pop(direction)
    yield from waiting.items()


def _size(node: Node) -> int:
    return len(node.post_order())


def _is_plain(node: Node) -> bool:
    return node.kind in _PLAIN


def _shape(program: Program, root: Node, statement: Statement, is_hole: Callable[[Node], bool]) -> str:
    """The root's text on one line, with a hole for each outermost part that `is_hole`."""
    span = statement.head if root is statement.node else root
    splices, waiting = [], list(reversed(root.children))
    letters = (f"${chr(ord('a') + nth % 26)}" for nth in count())
    while waiting:
        node = waiting.pop()
        if node.kind in (*_NO_EXPRESSIONS, "type") or not is_hole(node):
            waiting += reversed(node.children)
        elif span.start <= node.start < node.end <= span.end:
            splices.append(replaced(node, ""))
    filled = [splice._replace(text=next(letters)) for splice in sorted(set(splices))]
    return " ".join(program.spliced(span, filled).split()) or repr(root)


def _shares(findings: Sequence[_Finding], synthesis: bool) -> dict[str, float]:
    total = max(len(findings), 1)
    composed, direct = sum(each.covered for each in findings), sum(each.directly for each in findings)
    return {
        "coverage": round((composed if synthesis else direct) / total, 4),
        "with_synthesis": round(composed / total, 4),
        "without_synthesis": round(direct / total, 4),
        "statements": len(findings),
    }


def _commonest(shapes: Iterable[tuple[str, str]], top: int) -> list[dict[str, Any]]:
    ranked = sorted(Counter(shapes).items(), key=lambda entry: (-entry[1], entry[0]))
    return [{"direction": name, "shape": shape, "count": number} for (name, shape), number in ranked[:top]]


def to_text(report: dict[str, Any]) -> str:
    """What `RuleCoverage.to_json` gives, as text for the terminal."""
    lines = [f"{'':<24}{'statements':>12}{'with synthesis':>17}{'without':>10}"]
    for name, row in {**report["directions"], "all": report}.items():
        lines.append(
            f"{name:<24}{row['statements']:>12,}{row['with_synthesis']:>17.1%}{row['without_synthesis']:>10.1%}"
        )
    for key, title in _LISTS.items():
        if report[key]:
            lines += [
                "",
                title,
                *(f"{row['count']:>6}  {row['direction']:<22}{row['shape']}" for row in report[key]),
            ]
    return "\n".join([*lines, ""])
