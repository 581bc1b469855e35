"""Diagnoses a failing script."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from ruler.alignment.model import Alignment
from ruler.locating.locator import Diagnosis, Locator
from ruler.locating.oracle import Check
from ruler.locating.trial import Trial
from ruler.syntax.program import Statement


def diagnose_script(
    locator: Locator,
    alignment: Alignment,
    smallest: Check,
    trial: Trial,
    others: Sequence[Check],
    reached: Mapping[Check, set[Statement]],
) -> Diagnosis:
    return locator.diagnose(alignment, None, {smallest: trial.failing[smallest]})
