"""A statement that translates may only look like its source. It gets the rules' other alternatives."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from ruler.grouping import grouped
from ruler.repairing.edits import Edit, together
from ruler.repairing.respelling import respellings
from ruler.repairing.rewriting import rewrites
from ruler.repairing.strategy import Candidate, Site, Situation, Strategy, ranked
from ruler.rules.table import Grade

_WITHIN = 8
"""Edits of parts of one statement."""


def _propose(situation: Situation) -> Iterator[Candidate]:
    anchored = {each: link for link in situation.structure.anchors for each in link.targets}
    doubtful: list[list[Edit]] = []
    for link in dict.fromkeys(anchored[each] for each in situation.focus if each in anchored):
        if (grade := situation.judgement.of_link(link)) and (edits := rewrites(situation, link).edits):
            yield from ranked(edits, Site(link.targets))
            doubtful += [edits] * (grade == Grade.CAVEAT)
    # These are also mended with all else that seems wrong, but some of that may be a right free rewrite.
    refuted = (rewrites(situation, link).edits for link in situation.structure.anchors if link.refuted)
    yield from _everywhere([*doubtful, *filter(None, refuted)])
    yield from _within_statements(situation)


def _within_statements(situation: Situation) -> Iterator[Candidate]:
    """Where the whole is not sure: each part alone, and then all that need the same change."""
    link_of, judgement = situation.alignment.link_of, situation.judgement
    for statement in (
        x for x in situation.focus if x not in link_of or judgement.of_link(link_of[x]) <= Grade.CAVEAT
    ):
        found = list(islice(respellings(situation, statement), _WITHIN))
        site = Site([statement])
        yield from ranked((each.edit for each in found), site)
        for cost, alike in enumerate(grouped((each.change, each.edit) for each in found).values()):
            yield from [Candidate(together(*alike), site, cost)] * (len(alike) > 1)


def _everywhere(doubtful: list[list[Edit]]) -> Iterator[Candidate]:
    """A look-alike is often wrong in several places: all of them, and then those of each rule."""
    rules = sorted({rule for edits in doubtful for edit in edits for rule in edit.rules})
    groups = [[edits[0] for edits in doubtful]]
    groups += (
        [edit for edits in doubtful for edit in [each for each in edits if rule in each.rules][:1]]
        for rule in rules
    )
    yield from (Candidate(together(*group), Site()) for group in groups if len(group) > 1)


STRATEGY = Strategy("replaced a look-alike", _propose)
