"""A statement that translates may only look like its source. It gets the rules' other alternatives."""

from __future__ import annotations

from collections.abc import Iterator

from ruler.repairing.edits import Edit, together
from ruler.repairing.rewriting import rewrites
from ruler.repairing.strategy import Candidate, Site, Situation, Strategy, ranked
from ruler.rules.table import Grade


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
