"""The slow work, which is done in other processes: `rules check` and `rules test` on a buffer."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeAlias

from ruler.authoring.checking import check
from ruler.authoring.testing import try_samples
from ruler.errors import RuleError, RulerError
from ruler.rules.base import load_file
from ruler.settings import RuleFile, Settings


class Problems(NamedTuple):
    errors: Sequence[RulerError] = ()
    warnings: Sequence[RulerError] = ()


Job: TypeAlias = Callable[[], Problems]


def perform(jobs: list[Job]) -> list[Problems]:
    return [job() for job in jobs]


def check_file(file: RuleFile, beside: Sequence[RuleFile], settings: Settings, redundancy: bool) -> Problems:
    """`rules check` on one file. A file beside it that does not load is left out, with a warning."""
    loaded, warnings = [], []
    for other in beside:
        try:
            load_file(other)
            loaded.append(other)
        except RuleError as error:
            warnings.append(RuleError(f"{other.path} is left out", hint=f"{error.place}: {error.cause}"))
    return Problems(check([file], _with_only(loaded, settings), redundancy)[1], warnings)


def run_checks(file: RuleFile, beside: Sequence[RuleFile], settings: Settings, name: str) -> Problems:
    return Problems(try_samples([file], _with_only(beside, settings), name=name).failures)


def _with_only(files: Sequence[RuleFile], settings: Settings) -> Settings:
    return replace(settings, rule_files=tuple(files), default_rules=False)
