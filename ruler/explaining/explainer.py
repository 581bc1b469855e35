"""Explains source statements: their links, their rivals, and why not another."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import get_args

from ruler.alignment.lines import lines_of, shown_links
from ruler.alignment.model import Alignment, StatementLink
from ruler.alignment.parts import has_parts, name_of
from ruler.errors import InputError, Place
from ruler.explaining import derivations
from ruler.explaining.audit import Audit, Question, Row, extent
from ruler.explaining.composing import synthesised_rule
from ruler.explaining.drafting import working_draft
from ruler.explaining.model import Explanation, Lines, LinkAccount, Objection, Rival, WhyNot, WhyNotAnswer
from ruler.explaining.steps import Narrator, head_of
from ruler.messages import counted
from ruler.results import Grounds, Reason
from ruler.rules.table import RuleTable
from ruler.settings import Settings
from ruler.syntax.files import files_of, own_line
from ruler.syntax.program import Program, Routine, Statement

_ABOVE, _BELOW = 1, -1
_LINKED: dict[Reason, str] = {
    "rule": "Aligned with target {lines} by rule.",
    "partial": "Aligned with target {lines} in part: a rule matches both, but a part does not translate.",
    "neighbours": "Aligned with target {lines} by its neighbours: no rule matches both.",
}
_REFUTED = "Aligned with target {lines} in part: rules match both, but not for the values that they have."
_OBJECTIONS: dict[Objection, str] = {
    "lighter": "the link to target {target} weighs {weight}",
    "taken": "it belongs to source {source}, whose link weighs no less ({weight})",
    "crosses": "it would cross the link of source {source} to target {target}",
    "tie": "it weighs the same as target {target}, and at a tie the earlier one wins",
    "outweighed": "the function's links together weigh no less without it",
}
_GROUNDS: dict[Grounds, str] = {
    "entry": "they are the entries",
    "name": "they have the same name, by each language's conventions",
    "synonym": "their names mean the same, and they have as many parameters",
    "signature": "of those with that name, they agree best in class, parameters and size",
    "main": "it does the work that the other program does at its top level",
    "body": "of those without a namesake, they agree best in their words, callers and parameters",
}
_OBSTACLES: dict[WhyNotAnswer, str] = {
    "routines": "They are in functions that do not stand for each other, so no rule can align them.",
    "roles": "They are of different kinds ({roles}), which only a rule for several statements can align.",
    "band": "They lie too far apart in their functions to be compared.",
}


def explain_line(
    alignment: Alignment,
    table: RuleTable,
    settings: Settings,
    line: int,
    why_not: int | None = None,
    dump: str | None = None,
) -> list[Explanation]:
    """One for each statement on the line; statements of one link share theirs, unless `why_not` is asked."""
    sources = statements_on(alignment.pair.source, line)
    targets = statements_on(alignment.pair.target, why_not) if why_not else []
    partners = {source: _likeliest(alignment, source, targets) for source in sources if targets}
    leaders = list(dict.fromkeys(_leader(alignment, source) for source in sources))
    audit = Audit([alignment], table, settings, [*leaders, *sources], list(partners.items()))
    if dump is not None:
        audit.dump(dump)
    explainer = Explainer(audit, alignment)
    asked = [
        replace(explainer.explain(each[0]), why_not=explainer.why_not(each)) for each in partners.items()
    ]
    return asked or [explainer.explain(leader) for leader in leaders]


def explain_target_line(
    alignment: Alignment, table: RuleTable, settings: Settings, line: int, dump: str | None = None
) -> list[Explanation]:
    """One for each link that has a statement on this line of the target."""
    links = (alignment.any_link_of.get(each) for each in statements_on(alignment.pair.target, line))
    leaders = list(dict.fromkeys(link.sources[0] for link in links if link))
    audit = Audit([alignment], table, settings, leaders)
    if dump is not None:
        audit.dump(dump)
    return list(map(Explainer(audit, alignment).explain, leaders))


def explain_all(
    alignments: Sequence[Alignment], table: RuleTable, settings: Settings
) -> list[list[Explanation]]:
    """Explains each link and unlinked source statement of each alignment, in order, by one engine run."""
    leaders = [leaders_of(alignment) for alignment in alignments]
    audit = Audit(alignments, table, settings, [leader for each in leaders for leader in each])
    return [
        list(map(Explainer(audit, alignment).explain, each))
        for alignment, each in zip(alignments, leaders, strict=True)
    ]


def leaders_of(alignment: Alignment) -> list[Statement]:
    """The first source statement of each link, and those without a link."""
    linked = [link.sources[0] for link in shown_links(alignment)]
    alone = [each for each in _visible(alignment.pair.source) if each not in alignment.any_link_of]
    return sorted([*linked, *alone], key=lambda statement: statement.head.start)


def statements_on(program: Program, line: int) -> list[Statement]:
    """Raises for a line without any, and names the nearest lines that have one."""
    if found := [each for each in _visible(program) if line in program.lines(each.head)]:
        return found
    path, own = own_line(program.code, line, program.path)
    places = (own_line(program.code, each, program.path) for each in lines_of(program, program.statements))
    lines = [number for file, number in places if file == path]
    nearest = [*[each for each in lines if each < own][-1:], *[each for each in lines if each > own][:1]]
    file = next(each for each in files_of(program.code, program.path) if each.path == path)
    last = program.code[file.start : file.end].rstrip("\n").count("\n") + 1
    cause = f"it has only {counted(last, 'line')}" if own > last else "this line has no statement to align"
    hint = f"try line {' or '.join(map(str, nearest))}" if nearest else ""
    raise InputError(cause, Place(path, own if own <= last else 0), hint)


def numbered(code: str, lines: Sequence[int]) -> str:
    """Lines in words: `line 3`, `lines 3-5` or `lines 3, 7`; among several files, `line 3 of Cache.java`."""
    path = own_line(code, lines[0])[0]
    return _in_words([own_line(code, each)[1] for each in lines]) + f" of {path}" * bool(path)


def _in_words(lines: Sequence[int]) -> str:
    if len(lines) == 1:
        return f"line {lines[0]}"
    is_range = len(lines) > 2 and lines[-1] - lines[0] == len(lines) - 1
    return f"lines {lines[0]}-{lines[-1]}" if is_range else f"lines {', '.join(map(str, lines))}"


class Explainer:
    """Explains the statements of one of an audit's alignments."""

    def __init__(self, audit: Audit, alignment: Alignment) -> None:
        self._audit = audit
        self._alignment = alignment
        self._source, self._target = alignment.pair.source, alignment.pair.target
        self._narrator = Narrator(audit, alignment)

    def explain(self, statement: Statement) -> Explanation:
        link = self._alignment.any_link_of.get(statement)
        account = self._account(link) if link else None
        rivals = list(self._rivals(_leader(self._alignment, statement)).values())
        if link and account:
            message = _REFUTED if link.refuted else _LINKED[account.reason]
            message = message.format(lines=numbered(self._target.code, account.target))
            message += self._whereabouts(link)
        elif statement.routine not in self._alignment.partners:
            message = "Not aligned: no function of the target stands for the one that it is in."
        else:
            message = (
                f"Not aligned: {'each candidate lost' if rivals else 'no statement near is of its kind'}."
            )
        return Explanation(
            head_of(self._source, statement), message, account, rivals, None, self._pairing(statement.routine)
        )

    def _whereabouts(self, link: StatementLink) -> str:
        if link not in self._alignment.extracted:
            return "" if link.in_order else " It was moved: the link is out of order."
        ours, theirs = link.sources[0].routine, link.targets[0].routine
        side, helper = ("target", theirs) if ours in self._alignment.partners else ("source", ours)
        return f" The {side} does it in {name_of(helper)}, a helper without a partner."

    def _pairing(self, routine: Routine) -> str | None:
        alignment = self._alignment
        if not has_parts(alignment.pair) or routine not in alignment.partners or not routine.outer:
            return None
        names = name_of(routine), name_of(alignment.partners[routine])
        return f"{names[0]} is paired with {names[1]}: {_GROUNDS[alignment.grounds[routine]]}."

    def why_not(self, question: Question) -> WhyNot:
        (source, target), audit = question, self._audit
        shown = head_of(self._target, target)
        link = self._alignment.any_link_of.get(source)
        if link and target not in link.targets:
            link = None
        if link and link.reason == "rule":
            return WhyNot(shown, "aligned", "They are aligned, by rule.")
        rival = self._rivals(source).get(target)
        derivation = self._derivation(link) if link else derivations.of_nodes(audit, source.node, target.node)
        step = self._narrator.root(derivation, *extent(self._alignment.any_link_of, question))
        if rival and rival.reason == "rule":
            message = f"They translate, but this link (weight {rival.weight}) lost: {rival.message}."
            return WhyNot(shown, "lost", message, step if step.holds else None)
        obstacles = [] if link else audit.rows("obstacle", audit.number[source], audit.number[target])
        verdict = list(_OBSTACLES)[obstacles[0][0]] if obstacles else "fails"
        message = _OBSTACLES.get(verdict, "No rules derive that they translate.")
        message = message.format(roles=f"{source.role} and {target.role}")
        if link and link.refuted:  # A draft would only repeat the rule without its guard.
            return WhyNot(
                shown,
                verdict,
                _REFUTED.format(lines=numbered(self._target.code, [shown.line])),
                step,
                step.failures(),
            )
        if step.holds or verdict == "routines":
            return WhyNot(shown, verdict, message, step, step.failures())
        draft = working_draft(audit, self._alignment, question, derivation)
        if not draft:
            lost = f" As it is, {rival.message}." if rival else ""
            message += f" No draft of a rule for them was enough to align them.{lost}"
        return WhyNot(shown, verdict, message, step, step.failures(), draft)

    def _derivation(self, link: StatementLink) -> derivations.Derivation:
        return derivations.of_link(self._audit, link.sources[0], link.targets[0])

    def _account(self, link: StatementLink) -> LinkAccount:
        audit, leader = self._audit, self._audit.number[link.sources[0]]
        derivation = self._derivation(link)
        above, below = (
            next((self._lines(anchor) for (anchor,) in audit.rows("anchor", leader, step)), None)
            for step in (_ABOVE, _BELOW)
        )
        return LinkAccount(
            lines_of(self._source, link.sources),
            lines_of(self._target, link.targets),
            link.reason,
            link.rules,
            self._weight(leader),
            not link.in_order,
            self._narrator.root(derivation, link.sources, link.targets),
            synthesised_rule(audit, derivation) if derivation.holds else None,
            [] if derivation.holds else _likeness(link, audit.rows("link_likeness", leader)),
            above,
            below,
            link.taken_for_granted,
        )

    def _rivals(self, source: Statement) -> dict[Statement, Rival]:
        rivals, rows = {}, self._audit.rows("rival", self._audit.number[source])
        for number, weight, reason, why, leader in sorted(rows, key=lambda row: -row[1]):
            target, objection = self._audit.statements[number], get_args(Objection)[why]
            winner, message = self._lines(leader) if leader else None, _OBJECTIONS[objection]
            if winner:
                sides = {
                    "source": numbered(self._source.code, winner.source),
                    "target": numbered(self._target.code, winner.target),
                }
                message = message.format(**sides, weight=self._weight(leader))
            shown = head_of(self._target, target)
            rivals[target] = Rival(shown, get_args(Reason)[reason], weight, objection, winner, message)
        return rivals

    def _weight(self, leader: int) -> int:
        return self._audit.rows("link_weight", leader)[0][0]

    def _lines(self, leader: int) -> Lines:
        """A link of two `else`s has no lines in a result, but may be in a rival's way."""
        link = self._alignment.any_link_of[self._audit.statements[leader]]
        source, target = (
            lines_of(program, statements) or [program.line(statements[0].head.start)]
            for program, statements in ((self._source, link.sources), (self._target, link.targets))
        )
        return Lines(source, target)


def _visible(program: Program) -> list[Statement]:
    return sorted(
        (each for each in program.statements if each.role != "else"), key=lambda each: each.head.start
    )


def _leader(alignment: Alignment, statement: Statement) -> Statement:
    return alignment.any_link_of[statement].sources[0] if statement in alignment.any_link_of else statement


def _likeliest(alignment: Alignment, source: Statement, targets: list[Statement]) -> Statement:
    """The target that is meant: the source's partner, else one of its kind, if possible without a link."""
    link_of = alignment.any_link_of
    linked = link_of[source].targets if source in link_of else []
    return min(targets, key=lambda each: (each not in linked, each.role != source.role, each in link_of))


def _likeness(link: StatementLink, rows: list[Row]) -> list[str]:
    if link.refuted:
        return ["rules derive them, but for other kinds of value"]
    if not rows:
        return ["a rule for several statements fails in only one hole"]
    [(variables, words)] = rows
    is_disguised = link.sources[0].role != link.targets[0].role
    kinship = (
        "they serve one end: both refuse, or both give the result"
        if is_disguised
        else "they are of the same kind"
    )
    found = [kinship, *["they write the same variable"] * variables]
    return [*found, f"they share {words} of their names and constants"] if words else found
