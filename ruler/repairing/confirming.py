"""Confirms a fault's suspects by experiment: a line is the cause if one edit there cures its tests."""

from __future__ import annotations

from dataclasses import replace

from ruler import progress
from ruler.locating.causes import Suspect
from ruler.locating.survey import Survey
from ruler.repairing import effort
from ruler.repairing.repairer import Repairer, cured_by
from ruler.repairing.search import NEAREST_SHARE
from ruler.syntax.program import Span

_CANDIDATES = 80
"""For each fault, at most."""
_SHARE = 0.125
"""Of `--effort`, for each fault."""


def confirm_suspects(survey: Survey) -> None:
    """Puts such a line first, and the fault into its part, with all that the edit cures. That is not kept."""
    target, settings = survey.target, survey.locator.settings
    allowed = min(_SHARE * settings.effort, _CANDIDATES * effort.of_candidate(target)) / NEAREST_SHARE
    faults = [each for each in survey.faults if each.failures and not each.errors and allowed]
    unconfirmed = list(faults)
    for nth, fault in enumerate(faults):
        progress.report(nth, len(faults), "trying the suspects")
        meter = effort.Effort(replace(settings, effort=int(allowed)))
        edits = Repairer(survey, fault, meter).single_edit() if fault in unconfirmed else ()
        if lines := [target.line(min(each.splices).start) for each in edits if each.strategy]:
            suspects = fault.diagnosis.suspects
            splices = (splice for each in edits if each.strategy for splice in each.splices)
            touched = {*lines, *(x for each in splices for x in target.lines(Span(each.start, each.end)))}
            first = next((each for each in suspects if each.line in touched), Suspect(lines[-1], None))
            survey.blame(fault, [first, *(each for each in suspects if each != first)])
            unconfirmed.remove(fault)
            for symptom in cured_by(edits, survey, unconfirmed) if unconfirmed else ():
                survey.merge(symptom, into=fault)
                unconfirmed.remove(symptom)
