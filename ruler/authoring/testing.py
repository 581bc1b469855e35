"""`ruler rules test`: whether rules do what their samples say."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from ruler.authoring.boundaries import try_boundaries
from ruler.authoring.boundary_report import BoundaryReport
from ruler.authoring.checking import files_beside, in_order
from ruler.authoring.checks import run_checks
from ruler.authoring.deriving import derivation_failures
from ruler.authoring.running import run_failures
from ruler.authoring.samples import parse_samples
from ruler.errors import RuleError
from ruler.rules.base import concepts_among, load_rules, table_of
from ruler.rules.model import Concept
from ruler.settings import RuleFile, Settings


class SampleReport(NamedTuple):
    samples: int
    """The number of samples and checks."""
    run: int
    """The samples that have values, and were run."""
    failures: list[RuleError]
    boundaries: BoundaryReport = BoundaryReport()


def try_samples(
    files: Sequence[RuleFile],
    settings: Settings,
    run: bool = True,
    name: str | None = None,
    boundaries: bool = True,
    strict: bool = False,
) -> SampleReport:
    """Tries the samples of the files' rules, or of those of one name. All rules in force help to derive.

    With `strict`, a caveat that names no values excuses none. Raises `RuleError` if a file does not load.
    """
    in_force = load_rules([*files, *files_beside(files, settings)])
    rules = [each for each in in_force if each.file in files and name in (None, each.name)]
    samples, failures = parse_samples(rules)
    directions = defaultdict(list)
    for sample in samples:
        directions[sample.sample.languages].append(sample)
    for direction, group in directions.items():
        failures += derivation_failures(group, table_of(in_force, *direction), settings)
    concepts = [each for each in rules if isinstance(each, Concept)]
    checks, to_run = (
        sum(len(each.checks) for each in concepts),
        [each for each in samples if each.sample.values],
    )
    tried = BoundaryReport()
    if run and (to_run or concepts):
        failures += run_failures(to_run, settings.sandbox)
        joined = concepts_among(in_force)
        fittings, failed = run_checks(concepts, joined, settings.sandbox)
        failures += failed
        if boundaries:
            reported = {each.place for each in failures}
            sound = [each for each in to_run if each.failure("", "").place not in reported]
            tried = try_boundaries(rules, joined, fittings, sound, settings.sandbox, strict)
            failures += (each for each in tried.failures if each.place not in reported)
    total = sum(len(rule.samples) for rule in rules) + checks
    return SampleReport(total, (len(to_run) + checks) * run, in_order(failures, files), tried)
