"""Combines edits into the candidates of one round, in waves from the likeliest to the least."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ruler.locating.judgement import Judgement
from ruler.locating.locator import Diagnosis
from ruler.repairing.edits import Edit, Edits, together
from ruler.repairing.layout import Layout
from ruler.repairing.retyping import Plan, Planner
from ruler.repairing.sites import Site, Sites
from ruler.repairing.structure import Structure
from ruler.rules.table import Grade
from ruler.running.kinds import Kind
from ruler.syntax.program import Routine, Statement

_PRIME_SUSPECTS = 2
_FIRST_EDITS = 5
"""For each prime suspect in the first wave."""
_SITES = 24
"""Varied in the second wave."""


@dataclass
class _Outlook:
    """The sites under one plan for the types."""

    retyping: list[Edit]
    sites: Sites
    suspicious: list[Site]

    def mend_all(self, first: Edit | None = None, without: Site | None = None) -> Edits:
        """The likeliest edit at every suspicious site, but for one that is given or left out."""
        usual = [site.edits[0] for site in self.suspicious if site.suspicious and site is not without]
        return together(*([first] if first else []), *usual, *self.retyping)


def waves(diagnosis: Diagnosis, entry: Routine | None, returned: Kind | None) -> Iterator[list[Edits]]:
    base = diagnosis.judgement
    target = base.view.alignment.pair.target
    layout, structure = Layout(target), Structure(base.view.alignment)
    outlooks = [_outlook(base, plan, structure, layout) for plan in Planner(base, entry, returned).plans()]
    plain, suspects = outlooks[0], [suspect.statement for suspect in diagnosis.suspects if suspect.statement]
    mends = [Edit(tuple(mend.splices), mend.why) for mend in target.language.writer.mends(target)]

    prime = _at(plain, suspects[:_PRIME_SUSPECTS])
    yield [
        *(outlook.mend_all() for outlook in outlooks),
        *(together(*outlook.retyping) for outlook in outlooks),
        *(
            candidate
            for site in prime
            for edit in site.edits[:_FIRST_EDITS]
            for candidate in ((edit,), plain.mend_all(edit, site))
        ),
        *((site.edits[0],) for site in plain.suspicious[:_SITES]),
        *(candidate for edit in mends for candidate in ((edit,), plain.mend_all(edit))),
        together(*mends, *plain.mend_all()),
    ]

    others = list(dict.fromkeys([*suspects, *target.statements]))
    for outlook in (plain, *outlooks[1:2]):
        sites = _at(outlook, others)[:_SITES]
        yield [
            *(outlook.mend_all(without=site) for site in outlook.suspicious[:_SITES]),
            *(
                outlook.mend_all(edit, site)
                for rank, site in enumerate(sites)
                for edit in site.edits[: 14 if rank < 3 else 4]
            ),
            *(together(edit, *outlook.retyping) for site in sites[:3] for edit in site.edits),
            *_look_alikes(base, outlook, sites),
        ]


def _outlook(base: Judgement, plan: Plan, structure: Structure, layout: Layout) -> _Outlook:
    sites = Sites(Judgement(base.evidence, plan.view(base.view)), structure, layout)
    return _Outlook(plan.edits(base.view), sites, sites.suspicious())


def _at(outlook: _Outlook, statements: Sequence[Statement]) -> list[Site]:
    """The sites that concern the statements, in their order."""
    found: dict[Site, None] = {}
    for statement in statements:
        if len(found) < _SITES:
            suspicious = [site for site in outlook.suspicious if statement in site.statements]
            found.update(dict.fromkeys(suspicious + outlook.sites.plausible([statement])))
    return list(found)


def _look_alikes(base: Judgement, outlook: _Outlook, sites: Sequence[Site]) -> Iterator[Edits]:
    """A look-alike is often wrong in several places: a rule's other alternative, wherever it applies."""
    bond_of = base.view.alignment.bond_of
    doubtful = [
        site
        for site in sites
        if not site.suspicious
        and site.statements[0] in bond_of
        and base.of_bond(bond_of[site.statements[0]]) == Grade.DOUBTFUL
    ]
    if len(doubtful) > 1:
        yield together(*(site.edits[0] for site in doubtful), *outlook.mend_all())
    for rule in sorted({rule for site in doubtful for edit in site.edits for rule in edit.rules}):
        edits = [next((edit for edit in site.edits if rule in edit.rules), None) for site in doubtful]
        if len(chosen := [edit for edit in edits if edit]) > 1:
            yield together(*chosen, *outlook.mend_all())
