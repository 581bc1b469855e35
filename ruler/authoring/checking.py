"""`ruler rules check`: all that is wrong with some rule files."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from ruler.authoring.proofs import by_direction
from ruler.authoring.reading import read_rules
from ruler.authoring.redundancy import redundancies
from ruler.authoring.samples import parse_samples
from ruler.errors import Place, RuleError
from ruler.rules.base import load_rules, shipped_files
from ruler.rules.model import Rule
from ruler.settings import RuleFile, Settings

_GENERAL_HINT = "docs/rules.md describes each line of a rule"


def check(files: Sequence[RuleFile], settings: Settings) -> tuple[list[Rule], list[RuleError]]:
    """The rules that parse, and the problems in the order of the files."""
    reading, others = read_rules(files), rules_beside(files, settings)
    problems = [
        *reading.problems,
        *parse_samples(reading.sound)[1],
        *_duplicates(reading.rules, others),
        *redundancies(reading.sound, others, settings),
    ]
    return reading.rules, in_order(problems, files)


def rules_beside(files: Sequence[RuleFile], settings: Settings) -> list[Rule]:
    """Those in force, but for the rules of `files`, under whatever path."""
    texts = {file.text for file in files}
    return load_rules(file for file in files_in_force(settings) if file.text not in texts)


def files_in_force(settings: Settings) -> list[RuleFile]:
    return [*settings.rule_files, *(shipped_files() if settings.default_rules else ())]


def in_order(problems: Iterable[RuleError], files: Sequence[RuleFile]) -> list[RuleError]:
    """By file and place, each with a hint."""
    order = {file.path: number for number, file in enumerate(files)}

    def position(problem: RuleError) -> tuple[int, int, int]:
        place = problem.place or Place("")
        return order.get(place.path, 0), place.line, place.column

    return [
        RuleError(each.cause, each.place, each.hint or _GENERAL_HINT)
        for each in sorted(problems, key=position)
    ]


def _duplicates(checked: Sequence[Rule], others: Sequence[Rule]) -> Iterator[RuleError]:
    """The miner cannot know the names that other runs gave, so those of other mined files are free."""
    wanted = set(checked)
    for rules in by_direction([*(rule for rule in others if rule.support is None), *checked]).values():
        named: dict[str, Rule] = {}
        for rule in rules:
            first = named.setdefault(rule.name, rule)
            if first is not rule and rule in wanted:
                cause = f"the name {rule.name} is taken by the rule at {first.file.path}:{first.line}"
                yield rule.error(cause, hint="rename it, or add its lines to that rule")
