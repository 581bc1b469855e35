"""A regular expression is made to mean what the source's does: by a sign, a flag, or what runs it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from difflib import get_close_matches

from ruler.repairing.edits import Edit, together
from ruler.repairing.strategy import Candidate, Site, Situation, Strategy, ranked
from ruler.syntax.program import Notated, Program, Statement
from ruler.syntax.regexes import CLASSES, MODES, Regex
from ruler.syntax.splices import Splice, narrowed
from ruler.syntax.tree import Node, callee_name

_SIGNS = {
    "the two dialects read `$` before a last line break differently": frozenset({"$"}),
    "the two dialects read `\\d`, `\\w`, `\\s` or `\\b` differently beyond ASCII": CLASSES,
    "the two dialects read `.` differently at a carriage return": frozenset({"."}),
}
_DIALECTS = "the two dialects read this pattern differently"
_REACH = "the source seeks the match in another part of the text"
_LIKENESS = 0.5
"""That two patterns need to be partners where the alignment does not say so."""
_TRIED_AT_ONCE = 24
_FEW = 3
"""Of more patterns in one statement, all are changed at once, and the needless edits dropped later."""


def _propose(situation: Situation) -> Iterator[Candidate]:
    """A wrong pattern shows only where its match is used, so a few are all tried, whatever is suspected."""
    found = list(_candidates(situation)) if situation.focus else []
    yield from found
    if len(small := [each for each in found if len(each.edits) == 1]) <= _TRIED_AT_ONCE:
        anywhere = Site()
        yield from (replace(each, site=anywhere) for each in small)


def _candidates(situation: Situation) -> Iterator[Candidate]:
    target, whole = situation.target, list[Edit]()
    for statement in situation.statements:
        patterns = [(node, found) for node in statement.nodes if (found := _pattern_at(target, node))]
        concerned = [statement, *(_users(situation, statement) if patterns else ())]
        ways = [list(_edits(situation, concerned, *each)) for each in patterns]
        site = Site(concerned)
        if len(ways) > _FEW:
            for cost, why in enumerate(dict.fromkeys(edit.why for way in ways for edit in way)):
                yield Candidate(together(*(x for way in ways for x in way if x.why == why)), site, cost)
            continue
        yield from ranked([*_other_reaches(situation, statement), *(x for way in ways for x in way)], site)
        if statement.routine is situation.focus[0].routine:
            whole += (edit for way in ways for edit in way if edit.why == _DIALECTS)
    if len(whole) > 1:
        yield Candidate(together(*whole), Site())


def _pattern_at(program: Program, node: Node) -> Notated | None:
    return found if (found := program.notated.get(node)) and found.regex else None


def _users(situation: Situation, statement: Statement) -> list[Statement]:
    """Those that name the variable in which it keeps a pattern."""
    is_kept = statement.node.kind in ("assign", "declare")
    names = statement.node.children[-2].names()[:1] if is_kept else []
    return [x for x in situation.statements if x is not statement and set(names) & set(x.node.names())]


def _edits(situation: Situation, concerned: Sequence[Statement], node: Node, own: Notated) -> Iterator[Edit]:
    target, old = situation.target, own.regex
    notations = target.language.reader.NOTATIONS
    assert old, "it is a pattern"
    partner = _partner(situation, concerned, node)
    for new, why in _variants(situation, concerned, old, partner):
        splices = notations.edited(target, own, new) if new != old else []
        if splices := [x for each in splices if (x := narrowed(target.code, each))]:
            yield Edit(tuple(splices), why)


def _partner(situation: Situation, concerned: Sequence[Statement], node: Node) -> Regex | None:
    """The source's pattern that reads alike, or else the likest of those that the target lacks."""
    source, link_of = situation.alignment.pair.source, situation.alignment.link_of
    sources = (one for each in concerned if each in link_of for one in link_of[each].sources)
    linked = [each for one in sources for each in one.nodes if _pattern_at(source, each)]
    regexes = {x.mark: regex for x in [*source.notated, *linked] if (regex := source.notated[x].regex)}
    lacking = sorted(regexes.keys() - {each.mark for each in situation.target.notated})
    near = get_close_matches(node.mark, [x.mark for x in linked if x.mark in lacking], 1, 0)
    likest = (
        [node.mark] if node.mark in regexes else near or get_close_matches(node.mark, lacking, 1, _LIKENESS)
    )
    return regexes[likest[0]] if likest else None


def _variants(
    situation: Situation, concerned: Sequence[Statement], old: Regex, partner: Regex | None
) -> Iterator[tuple[Regex, str]]:
    """The likeliest first."""
    ours, theirs = (x.language.reader.NOTATIONS for x in (situation.alignment.pair.source, situation.target))
    widths = (partner or Regex("", frozenset(), ours.DIALECT)).widths()
    if partner and partner.flags & MODES != old.flags & MODES:
        yield replace(old, flags=old.flags - MODES | partner.flags & MODES), "the source has other flags"
    if partner and partner.shared_body != old.shared_body:
        plain = partner.in_dialect(old.dialect)
        for each in dict.fromkeys([plain, plain.with_widths(widths)]):
            yield replace(each, flags=each.flags | old.flags - MODES), "the source has another pattern"
    yield from theirs.variants(old)
    for start, end in sorted(_reaches(situation, concerned) - {(False, False)}):
        yield old.anchored(start, end), _REACH
    for why, signs in _SIGNS.items():
        yield from ((each, why) for each in _as_wide(old, {sign: widths[sign] for sign in signs}))
    exact = next(_as_wide(old, {sign: widths[sign] for sign in (*CLASSES, "$")}), old)
    yield (exact if partner else theirs.with_all_letters(exact)), _DIALECTS


def _as_wide(regex: Regex, widths: Mapping[str, bool]) -> Iterator[Regex]:
    """By the dialect's flag, if it has one for this, and sign by sign."""
    if unlike := regex.signs_unlike(widths):
        if regex.dialect.switch and unlike & CLASSES:
            yield replace(regex, flags=regex.flags ^ {regex.dialect.switch}).with_widths(widths)
        yield regex.with_widths(widths)


def _reaches(situation: Situation, concerned: Sequence[Statement]) -> set[tuple[bool, bool]]:
    """How far the matches must reach that the source seeks in those functions."""
    alignment, routines = situation.alignment, {each.routine for each in concerned}
    known = alignment.pair.source.language.reader.NOTATIONS.REACH
    statements = (x for one, other in alignment.partners.items() if other in routines for x in one.statements)
    names = (callee_name(node) for each in statements for node in each.nodes if node.kind == "call")
    return {known[name] for name in names if name in known}


def _other_reaches(situation: Situation, statement: Statement) -> Iterator[Edit]:
    """`search` for `match`, and their like."""
    known = situation.target.language.reader.NOTATIONS.REACH
    for node in statement.nodes:
        if node.kind == "call" and (name := callee_name(node)) in known:
            wanted, end = _reaches(situation, [statement]) or {(False, False)}, node.children[0].end
            for other in (each for each in known if each != name and known[each] in wanted):
                splice = Splice(end - len(name), end, other)
                yield Edit((narrowed(situation.target.code, splice) or splice,), _REACH)


STRATEGY = Strategy("made the regular expression mean what the source's does", _propose)
