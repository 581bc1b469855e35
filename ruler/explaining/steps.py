"""Puts a derivation into the user's own text, with the spot at which each failing part goes wrong."""

from __future__ import annotations

from dataclasses import replace

from ruler.alignment.aligner import assumption
from ruler.alignment.model import Alignment
from ruler.explaining.audit import Audit
from ruler.explaining.derivations import Derivation
from ruler.explaining.model import DerivationNode, Excerpt, Failure, Role, RuleUse
from ruler.rules.alternatives import Alternative, PatternTree
from ruler.rules.conditions import TARGET, in_words
from ruler.rules.patterns import RUN, Path, follow
from ruler.syntax.literals import quote
from ruler.syntax.program import Program, Span, Statement
from ruler.syntax.tree import Node

_ROLES: tuple[Role, Role] = ("source", "target")
_GROUNDS = (
    "equal",
    "in the same position",
    "spelled alike",
    "renamed, by the vote of the links",
    "taken on trust, as one has no partner",
)
_LISTS = ("item", "end")


def excerpt(program: Program, part: Node | Span) -> Excerpt:
    text = _spelt_out(program, part) if isinstance(part, Node) else program.text(part)
    column = part.start - program.code.rfind("\n", 0, part.start)
    return Excerpt(one_line(text), program.line(part.start), column)


def _spelt_out(program: Program, node: Node) -> str:
    """The text of a node, also of one that is only implied, like a piece of an interpolated string."""
    if text := program.text(node):
        return text
    if node.kind == "binary":
        return f" {node.mark} ".join(_spelt_out(program, each) for each in node.children)
    if node.kind == "call":
        arguments = (_spelt_out(program, each) for each in node.children[1].items())
        return f"{_spelt_out(program, node.children[0])}({', '.join(arguments)})"
    return quote(node.mark) if node.kind == "string" else node.mark


def head_of(program: Program, statement: Statement) -> Excerpt:
    """A piece of `int a = 1, b = 2;` is shown as a statement of its own."""
    found = excerpt(program, statement.head)
    return replace(found, text=one_line(statement.alone)) if statement.alone else found


def one_line(code: str) -> str:
    return " ".join(line.strip() for line in code.strip().split("\n"))


def rule_use(alternative: Alternative) -> RuleUse:
    patterns = one_line(alternative.source), one_line(alternative.target)
    place = alternative.path, alternative.line
    return RuleUse(
        alternative.rule,
        *place,
        *patterns,
        alternative.caveat,
        alternative.reversed,
        alternative.concept,
        alternative.look_alike,
    )


class Narrator:
    """Turns the derivations of one alignment into steps and failures that a report can show."""

    def __init__(self, audit: Audit, alignment: Alignment) -> None:
        self._audit = audit
        self._alignment = alignment
        self._programs = alignment.pair.source, alignment.pair.target

    def root(
        self, derivation: Derivation, sources: list[Statement], targets: list[Statement]
    ) -> DerivationNode:
        heads = []
        for program, statements in zip(self._programs, (sources, targets), strict=True):
            parts = [head_of(program, statement) for statement in statements]
            heads.append(Excerpt(" ".join(part.text for part in parts), parts[0].line, parts[0].column))
        return self._step(derivation, "", heads, None)

    def _step(
        self, derivation: Derivation, hole: str, texts: list[Excerpt], above: RuleUse | None
    ) -> DerivationNode:
        rule = derivation.alternative and rule_use(derivation.alternative)
        grounds = self._audit.rows("grounds", *self._audit.terms(*derivation.nodes))
        is_stuck = not (derivation.holds or derivation.premises)
        return DerivationNode(
            hole,
            texts[0],
            texts[1],
            derivation.holds,
            rule,
            _GROUNDS[grounds[0][0]] if grounds else None,
            self._bindings(derivation),
            self._premises(derivation, "", rule or above),
            self._contradiction(derivation) or (self._failure(derivation.nodes, above) if is_stuck else None),
            self._assumptions(derivation) if derivation.holds else [],
        )

    def _assumptions(self, derivation: Derivation) -> list[str]:
        rows = self._audit.rows("unmet", *self._audit.terms(*derivation.nodes), derivation.number)
        alternative, sides = (
            self._audit.table.alternatives[derivation.number],
            self._audit.sides[self._alignment],
        )
        return list(dict.fromkeys(assumption(alternative, proviso, sides, part) for proviso, part, _ in rows))

    def _contradiction(self, derivation: Derivation) -> Failure | None:
        """The failure where the patterns fit, but a part is known to be of another kind than they need."""
        audit, alternative = self._audit, derivation.alternative
        if alternative is None:
            return None
        key = (*audit.terms(*derivation.nodes), derivation.number)
        for proviso, part, condition, kind in audit.rows("refuted", *key):
            side, _, caveat = alternative.provisos[proviso]
            wanted, found = in_words(audit.table.conditions[condition]), in_words((audit.kinds[kind].name,))
            expected = f"{wanted}, but it is {found}" + f": {caveat}" * bool(caveat)
            return Failure(rule_use(alternative), _ROLES[side], self._part(derivation, side, part), expected)
        for part, number in audit.rows("unconverted", *key):
            conversion = audit.table.alternatives[number]
            expected = f"`{conversion.target}`, since the source tests a value of this kind in another way"
            return Failure(rule_use(conversion), "target", self._part(derivation, TARGET, part), expected)
        return None

    def _part(self, derivation: Derivation, side: int, term: int) -> Excerpt:
        found = next(node for node in derivation.nodes[side].walk() if self._audit.term_of[node] == term)
        return excerpt(self._programs[side], found)

    def _premises(self, derivation: Derivation, within: str, rule: RuleUse | None) -> list[DerivationNode]:
        """A list's items stand in its place."""
        steps = []
        for name, premise in derivation.premises.items():
            hole = f"{within}[{name}]" if within else name
            if premise.is_list:
                steps += self._premises(premise, hole, rule)
            elif not (
                premise.holds and premise.nodes[0].kind in ("end", "empty") and not premise.alternative
            ):
                texts = [excerpt(*each) for each in zip(self._programs, premise.nodes, strict=True)]
                steps.append(self._step(premise, hole, texts, rule))
        return steps

    def _bindings(self, derivation: Derivation) -> dict[str, str]:
        if not derivation.alternative:
            return {}
        return {
            hole: excerpt(program, follow(node, paths[0])).text
            for program, node, template in zip(
                self._programs, derivation.nodes, self._pattern_trees(derivation.alternative), strict=True
            )
            for hole, paths in template.holes.items()
            if hole not in derivation.premises
        }

    def _pattern_trees(self, alternative: Alternative) -> list[PatternTree]:
        return alternative.trees(self._audit.table.source, self._audit.table.target)

    def _failure(self, nodes: tuple[Node, Node], above: RuleUse | None) -> Failure:
        """Why two nodes do not translate.

        Where no rule is near, it is the hole of the rule above that fails.
        """
        for number, *patterns in self._audit.rows("nearest", *self._audit.terms(*nodes)):
            alternative = self._audit.table.alternatives[number]
            for side, pattern in enumerate(patterns):
                if alternative.rule and (misfit := self._misfit(alternative, side, pattern, nodes[side])):
                    found, expected = misfit
                    spot = excerpt(self._programs[side], found)
                    return Failure(rule_use(alternative), _ROLES[side], spot, expected)
        return Failure(above, "target", excerpt(self._programs[1], nodes[1]), self._counterpart(nodes[0]))

    def _misfit(
        self, alternative: Alternative, side: int, pattern: int, root: Node
    ) -> tuple[Node, str] | None:
        """The first node that the pattern does not match, and what it wants there."""
        audit, template = self._audit, self._pattern_trees(alternative)[side]
        for (skeleton,) in audit.rows("unfit", pattern, audit.term_of[root]):
            path = self._way_to_clash(skeleton, audit.term_of[root])
            while path and not (_is_written(follow(template.tree, path)) and _is_written(follow(root, path))):
                path = path[:-1]
            wanted = template.pattern.snippet.program.text(follow(template.tree, path))
            return follow(root, path), f"`{one_line(wanted)}`"
        for place, twin in audit.rows("breach", pattern, audit.term_of[root]):
            hole, found = follow(template.tree, audit.path(place)).mark, follow(root, audit.path(place))
            if twin:
                first = excerpt(self._programs[side], follow(root, audit.path(twin)))
                return found, f"`{first.text}` again, as {hole} is repeated"
            return found, f"a {' or '.join(dict(alternative.sorts)[hole])} for {hole}"
        return None

    def _way_to_clash(self, skeleton: int, term: int) -> Path:
        path: Path = ()
        while ways := self._audit.rows("veers", skeleton, term):
            position, skeleton, term = ways[0]
            path += (position,)
        return path

    def _counterpart(self, source: Node) -> str:
        """What would translate a part that no rule is near."""
        text = excerpt(self._programs[0], source).text
        if source.kind in ("end", "empty"):
            return "nothing"
        if source.kind in ("number", "string"):
            return f"`{text}`"
        variable = self._audit.variable_of(source) if source.kind == "name" else None
        if partners := variable and self._alignment.counterparts.get(variable):
            names = " or ".join(f"`{partner.name}`" for partner in partners)
            return names if names == f"`{text}`" else f"{names}, which stands for `{text}`"
        return f"a translation of `{text}`"


def _is_written(node: Node) -> bool:
    return node.start < node.end and node.kind not in (*_LISTS, RUN)
