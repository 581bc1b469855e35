"""Runs the Datalog on pairs of one direction, and reads each alignment back."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from ruler.alignment.facts import Exported, Facts, Relations
from ruler.alignment.inference import Inference
from ruler.alignment.model import Alignment, Pair, StatementLink
from ruler.alignment.premises import add_premises
from ruler.results import Grounds, Reason
from ruler.rules.alternatives import Alternative
from ruler.rules.conditions import in_words
from ruler.rules.table import RuleTable
from ruler.settings import Settings
from ruler.syntax.literals import loose_spelling
from ruler.syntax.program import Routine, Variable
from ruler.values.types import Type

_REASONS: tuple[Reason, ...] = ("rule", "partial", "neighbours")
_GROUNDS: tuple[Grounds, ...] = ("entry", "name", "signature", "main", "body", "synonym")
CLAIMS = ("claim", "contradicted", "link_uses", "assumes")
"""The relations that `read_claims` needs."""
_OUTPUTS = (*CLAIMS, "moved", "extracted", "pairing", "stands_for", "cramped", "cramped_routine", "unsettled")
_FIRST_BAND = 10
_MANY_PARTS = 8
_MOST_CELLS = 1_000_000
"""A band is not widened past this many pairs of statements."""


def align_pairs(
    pairs: Iterable[Pair], table: RuleTable, settings: Settings, hasty: bool = False
) -> list[Alignment]:
    """One engine run serves all; the few that need a wider band or settled names share another.

    `hasty` gives the same links for less, but no band in which to look for their rivals.
    """
    return _settled(
        (Alignment(pair, 0 if hasty and _alike(pair) else _FIRST_BAND) for pair in pairs), table, settings
    )


def _settled(blanks: Iterable[Alignment], table: RuleTable, settings: Settings) -> list[Alignment]:
    """Each is exported as it comes, while a pair that was just read is still in the processor's cache."""
    facts, batch, sides = Facts(table, all_runs=False), [], []
    for alignment in blanks:
        batch.append(alignment)
        sides.append(export(facts, alignment))
    if not batch:
        return []
    relations = facts.evaluate(_OUTPUTS, settings)
    _read_back(facts, relations, batch)
    read_claims(facts, relations, batch, sides)
    again = dict(sorted(_next_runs(facts, relations, batch).items()))
    del facts, relations, sides
    for nth, alignment in zip(again, _settled(again.values(), table, settings), strict=True):
        batch[nth] = alignment
    return batch


def _next_runs(facts: Facts, relations: Relations, batch: Sequence[Alignment]) -> dict[int, Alignment]:
    """A wider band may elect other names. Among many parts, that is not worth a run of its own."""
    again = {}
    for (nth,) in relations["unsettled"]:
        if (last := batch[nth]).renamings is None:
            again[nth] = Alignment(last.pair, last.band, last.variables, dict(last.widened))
    wider: defaultdict[int, dict[Routine, int]] = defaultdict(dict)
    for nth, number in relations["cramped_routine"]:
        routine = facts.routines[number]
        if (
            8 * (band := batch[nth].widened.get(routine, batch[nth].band)) * len(routine.statements)
            <= _MOST_CELLS
        ):
            wider[nth][routine] = 4 * band
    for nth, bands in wider.items():
        last = batch[nth]
        renamings = again.get(nth, last).renamings if len(last.partners) > _MANY_PARTS else None
        again[nth] = Alignment(last.pair, last.band, renamings, last.widened | bands)
    return again | {nth: Alignment(batch[nth].pair, _FIRST_BAND) for (nth,) in relations["cramped"]}


def _alike(pair: Pair) -> bool:
    """Whether the routines have the same names, and statements of the same roles and nesting."""
    ours, theirs = (
        {
            (
                loose_spelling(routine.purpose or routine.name),
                *((each.role, len(each.body)) for each in routine.statements),
            )
            for routine in program.routines
        }
        for program in (pair.source, pair.target)
    )
    return ours == theirs and len({each[0] for each in ours}) == len(pair.source.routines)


def export(
    facts: Facts,
    alignment: Alignment,
    all_templates: bool = False,
    retyped: Mapping[Variable, Type] | None = None,
) -> list[Exported]:
    """Adds the facts from which the Datalog derives this alignment, and judges it."""
    pair, number = alignment.pair, facts.pairs
    source, target = facts.add_pair(pair.source, pair.target, all_templates)
    source.kinds = Inference(pair.source, pair.observed.variables(pair.source))
    target.kinds = Inference(pair.target, retyped=retyped)
    facts.add_kinds("kind", source, source.kinds, pair.source)
    facts.add_kinds("kind", target, target.kinds, pair.target)
    facts.add_negatives(source, pair.observed.negative)
    facts.rows["band_width"].extend((number, alignment.band))
    for routine, width in alignment.widened.items():
        facts.rows["widened"].extend((source.routines[routine], width))
    for ours, theirs in pair.given_partners():
        facts.rows["entries"].extend((source.routines[ours], target.routines[theirs]))
    if alignment.renamings is not None:
        facts.rows["settled"].append(number)
        for one, other in alignment.renamings:
            facts.rows["renamed_before"].extend((source.variables[one], target.variables[other]))
    return [source, target]


def _read_back(facts: Facts, relations: Relations, alignments: Sequence[Alignment]) -> None:
    owner = {routine: each for each in alignments for routine in each.pair.source.routines}
    statements, links, extracted = facts.statements, {}, {row[0] for row in relations["extracted"]}
    for source, target, next_source, next_target, reason in relations["claim"]:
        sides = [
            [statements[number] for number in span]
            for span in (range(source, next_source), range(target, next_target))
        ]
        links[source] = StatementLink(sides[0], sides[1], _REASONS[reason], source not in extracted)
        alignment = owner[statements[source].routine]
        (alignment.extracted if source in extracted else alignment.links).append(links[source])
    for number, _ in relations["moved"]:
        links[number].in_order = False
    for one, other, grounds in relations["pairing"]:
        routine = facts.routines[one]
        owner[routine].partners[routine], owner[routine].grounds[routine] = (
            facts.routines[other],
            _GROUNDS[grounds],
        )
    for one, other in relations["stands_for"]:
        owner[facts.variables[one].routine].variables.append((facts.variables[one], facts.variables[other]))


def read_claims(
    facts: Facts, relations: Relations, alignments: Sequence[Alignment], sides: Sequence[Sequence[Exported]]
) -> None:
    """Gives each link its reason, its rules and what it assumes."""
    links, programs = {}, {}
    for alignment, exported in zip(alignments, sides, strict=True):
        for link in (*alignment.links, *alignment.extracted):
            number = exported[0].statements[link.sources[0]]
            links[number], programs[number] = link, exported
            link.alternatives, link.assumes, link.refuted = [], [], False
    for number, *_, reason in relations["claim"]:
        links[number].reason = _REASONS[reason]
    for (number,) in relations["contradicted"]:
        links[number].refuted = True
    for number, alternative in relations["link_uses"]:
        links[number].alternatives.append(facts.table.alternatives[alternative])
    for number, alternative, proviso, part, _ in relations["assumes"]:
        text = assumption(facts.table.alternatives[alternative], proviso, programs[number], part)
        if text not in links[number].assumes:
            links[number].assumes.append(text)
    for alignment, (source, target) in zip(alignments, sides, strict=True):
        add_premises(alignment, source.kinds, target.kinds)


def assumption(alternative: Alternative, proviso: int, sides: Sequence[Exported], part: int) -> str:
    """A caveat as its author wrote it, or a `when` of the code that its hole binds."""
    if proviso == len(alternative.provisos):
        return f"the mined rule {alternative.rule} is right"
    side, conditions, caveat = alternative.provisos[proviso]
    if caveat:
        return caveat
    (hole, choices), node = conditions[0], sides[side].node_of(part)
    code = " ".join(sides[side].program.text(node).split()) if node else ""
    return f"`{code or hole}` is {in_words(choices)}"
