"""`ruler rules test`: whether rules do what their samples say."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ruler.authoring.checking import in_order, rules_beside
from ruler.authoring.deriving import derivation_failures
from ruler.authoring.proofs import by_direction
from ruler.authoring.running import run_failures
from ruler.authoring.samples import ParsedSample, parse_samples
from ruler.errors import RuleError
from ruler.rules.base import load_rules, table_of
from ruler.running import sandbox
from ruler.settings import RuleFile, Settings


class Trial(NamedTuple):
    samples: int
    run: int
    """The samples that have values, and were run."""
    failures: list[RuleError]


def try_samples(files: Sequence[RuleFile], settings: Settings, run: bool = True) -> Trial:
    """Raises `RuleError` if a file does not load. The other rules in force help to derive."""
    rules = load_rules(files)
    in_force = [*rules, *rules_beside(files, settings)]
    samples: list[ParsedSample] = []
    failures: list[RuleError] = []
    for direction, group in by_direction(rules).items():
        parsed, problems = parse_samples(group)
        samples += parsed
        failures += problems
        if parsed:
            failures += derivation_failures(parsed, table_of(in_force, *direction), settings)
    to_run = [each for each in samples if run and each.sample.values]
    if to_run:
        sandbox.configure(settings.sandbox)
        failures += run_failures(to_run)
    return Trial(sum(len(rule.samples) for rule in rules), len(to_run), in_order(failures, files))
