"""`ruler rules check`: all that is wrong with some rule files."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from ruler.authoring.lenient_loading import LoadedRules, read_rules
from ruler.authoring.proofs import by_direction
from ruler.authoring.redundancy import redundancies
from ruler.authoring.samples import parse_samples
from ruler.errors import Place, RuleError
from ruler.rules.base import concepts_among, load_file, shipped_files
from ruler.rules.model import Concept, Definition
from ruler.settings import RuleFile, Settings

_GENERAL_HINT = "docs/rules.md describes each line of a rule"


def check(
    files: Sequence[RuleFile], settings: Settings, redundancy: bool = True
) -> tuple[list[Definition], list[RuleError]]:
    """The rules that parse, and the problems in the order of the files. Redundancy takes most of the time."""
    reading = read_rules(files)
    others = [rule for file in files_beside(files, settings) for rule in load_file(file)]
    problems = [
        *reading.problems,
        *parse_samples(reading.sound)[1],
        *_duplicates(reading.rules, others),
        *(joint := _concept_problems(reading, others)),
    ]
    if redundancy:
        problems += redundancies(reading.sound, others, settings, with_concepts=not joint)
    return reading.rules, in_order(problems, files)


def files_beside(files: Sequence[RuleFile], settings: Settings) -> list[RuleFile]:
    """The rule files in force, but for `files`, under whatever path."""
    texts = {file.text for file in files}
    return [file for file in files_in_force(settings) if file.text not in texts]


def _concept_problems(reading: LoadedRules, others: Sequence[Definition]) -> list[RuleError]:
    """The problems of concepts that have none by themselves, nor in another part."""
    concepts = concepts_among([*reading.sound, *others])
    broken = {each.name for each in reading.rules} - {each.name for each in reading.sound}
    return [
        problem
        for each in reading.sound
        if isinstance(each, Concept)
        and broken.isdisjoint([each.name, *(like.name for like in each.look_alikes)])
        for problem in concepts.problems(each)
    ]


def files_in_force(settings: Settings) -> list[RuleFile]:
    return [*settings.rule_files, *(shipped_files() if settings.default_rules else ())]


def in_order(problems: Iterable[RuleError], files: Sequence[RuleFile]) -> list[RuleError]:
    """The problems sorted by file and place, each with a hint."""
    order = {file.path: number for number, file in enumerate(files)}

    def position(problem: RuleError) -> tuple[int, int, int]:
        place = problem.place or Place("")
        return order.get(place.path, 0), place.line, place.column

    return [
        RuleError(each.cause, each.place, each.hint or _GENERAL_HINT)
        for each in sorted(problems, key=position)
    ]


def _duplicates(checked: Sequence[Definition], others: Sequence[Definition]) -> Iterator[RuleError]:
    """The miner cannot know the names that other runs gave, so those of other mined files are free."""
    wanted = set(checked)
    scopes: list[Sequence[Definition]] = [
        *by_direction([*(rule for rule in others if rule.support is None), *checked]).values()
    ]
    for file in dict.fromkeys(each.file for each in checked):  # Another file may add to a concept.
        scopes.append([each for each in checked if isinstance(each, Concept) and each.file is file])
    for rules in scopes:
        named: dict[str, Definition] = {}
        for rule in rules:
            first = named.setdefault(rule.name, rule)
            if first is not rule and rule in wanted:
                cause = f"the name {rule.name} is taken by the rule at {first.file.path}:{first.line}"
                yield rule.error(cause, hint="rename it, or add its lines to that rule")
