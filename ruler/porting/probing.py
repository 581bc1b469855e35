"""Confirms a fault's suspects by experiment: a line is the cause if one edit there cures its tests."""

from __future__ import annotations

from dataclasses import replace

from ruler import progress
from ruler.locating.causes import Suspect
from ruler.locating.survey import Survey
from ruler.repairing import effort
from ruler.repairing.by_fault import mend
from ruler.settings import Settings

_CANDIDATES = 52
"""For each fault, at most. The search gives half of its effort to the single edits that are tried here."""
_SHARE = 0.25
"""Of `--effort`, for each fault."""


def confirm_suspects(survey: Survey, settings: Settings) -> None:
    """Puts such a line first, and the fault into its part. The edit itself is not kept."""
    target = survey.alignment.pair.target
    allowed = min(int(_SHARE * settings.effort), _CANDIDATES * effort.of_candidate(target))
    faults = [each for each in survey.faults if each.failures]
    for nth, fault in enumerate(faults):
        progress.report(nth, len(faults), "trying the suspects")
        meter = effort.Effort(replace(settings, effort=allowed))
        edits = [each for each in mend(survey, fault, meter, only_nearest=True) if each.why]
        lines = [target.line(min(each.splices).start) for each in edits]
        suspects = fault.diagnosis.suspects
        if lines:
            first = next((each for each in suspects if each.line in lines), Suspect(lines[-1], None))
            survey.blame(fault, [first, *(each for each in suspects if each != first)])
