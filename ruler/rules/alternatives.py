"""Checks a rule and spells it out as alternatives: one source pattern against one target pattern."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from ruler.errors import RuleError
from ruler.languages import Language
from ruler.rules.model import Code, Constraint, Level, Rule
from ruler.rules.patterns import HOLE, Flaw, Pattern, read_pattern

SORTS = ("name", "number", "string", "type", "negative", "literal", "any")
"""What `where` may ask of a hole's syntax."""
KINDS = (
    "int",
    "float",
    "bool",
    "char",
    "string",
    "list",
    "array",
    "set",
    "map",
    "record",
    "heap",
    "queue",
    "stack",
)
"""What `when` may ask of a hole's value."""
CONTENTS = {"numbers": ("bool", "int", "float"), "strings": ("char", "string"), "lists": ("list", "array")}
"""What `when` may ask of the items that a loop over a hole's value meets, each with their kinds."""


class Alternative(NamedTuple):
    rule: str
    """Empty for what holds in every language, such as that lists translate item by item."""
    path: str
    line: int
    level: Level
    source: str
    target: str
    sorts: tuple[tuple[str, tuple[str, ...]], ...] = ()
    when: tuple[tuple[str, tuple[str, ...]], ...] = ()
    caveat: str = ""
    writable: bool = False
    mined: bool = False
    reversed: bool = False
    """The rule was written for the other direction."""

    def patterns(self, source: Language, target: Language) -> tuple[Pattern, Pattern]:
        before, after = (
            read_pattern(source, self.source, self.level),
            read_pattern(target, self.target, self.level),
        )
        assert isinstance(before, Pattern) and isinstance(after, Pattern), "checked when the rule was loaded"
        return before, after


def alternatives_of(rule: Rule, backwards: bool = False) -> Iterator[Alternative]:
    """Of a rule without problems. `backwards` applies it from its target's side."""
    sorts = tuple((constraint.hole, constraint.choices) for constraint in rule.constraints)
    for target in rule.targets:
        when = tuple((constraint.hole, constraint.choices) for constraint in target.when)
        for source in rule.sources:
            texts = (target.code.text, source.text) if backwards else (source.text, target.code.text)
            reversible = source is rule.sources[0] and not HOLE.fullmatch(target.code.text.strip(" ;"))
            writable = target.writable and (reversible or not backwards)
            yield Alternative(
                rule.name,
                rule.file.path,
                rule.line,
                rule.level,
                *texts,
                sorts=sorts,
                when=when,
                caveat=target.caveat,
                writable=writable,
                mined=rule.support is not None,
                reversed=backwards,
            )


def problems_of(rule: Rule) -> list[RuleError]:
    """All that keeps the rule from loading."""
    problems = [
        rule.error(f"rule {rule.name} has no `{keyword}` line", hint=f"add: {keyword} `pattern`")
        for keyword, lines in (("from", rule.sources), ("to", rule.targets))
        if not lines
    ]
    sources = _patterns(rule, rule.source_language, rule.sources, problems)
    targets = _patterns(rule, rule.target_language, [target.code for target in rule.targets], problems)
    if not problems:
        for _, source in sources:
            for code, target in targets:
                problems += _pairing_problems(rule, source, code, target)
    holes = {
        hole
        for code in [*rule.sources, *(each.code for each in rule.targets)]
        for hole in HOLE.findall(code.text)
    }
    problems += _constraint_problems(rule, rule.constraints, SORTS, holes)
    problems += _constraint_problems(
        rule, [each for target in rule.targets for each in target.when], (*KINDS, *CONTENTS), holes
    )
    return list({str(problem): problem for problem in problems}.values())


def _patterns(
    rule: Rule, language: Language, codes: list[Code], problems: list[RuleError]
) -> list[tuple[Code, Pattern]]:
    found = []
    for code in codes:
        pattern = read_pattern(language, code.text, rule.level)
        if isinstance(pattern, Flaw):
            problems.append(rule.error(pattern.cause, code.offset + pattern.offset, pattern.hint))
        else:
            found.append((code, pattern))
    return found


def _pairing_problems(rule: Rule, source: Pattern, code: Code, target: Pattern) -> Iterator[RuleError]:
    as_run = rule.level == "statement"
    single = max(len(source.statements), len(target.statements)) <= 1
    if single and source.tree().kind == target.tree().kind == "hole":
        yield rule.error("both patterns are a bare hole, so the rule says nothing", code.offset)
    bound = {*source.holes(as_run), *target.fresh_holes(), *target.type_holes()}
    bound.update(constraint.hole for constraint in rule.constraints)
    for hole in target.holes(as_run).keys() - bound:
        offset = next((found.start() for found in HOLE.finditer(code.text) if found[0] == hole), 0)
        hint = f"use it in `from`, or allow anything there with `where {hole} is any`"
        yield rule.error(f"unbound hole {hole}", code.offset + offset, hint)


def _constraint_problems(
    rule: Rule, constraints: list[Constraint], known: tuple[str, ...], holes: set[str]
) -> Iterator[RuleError]:
    for constraint in constraints:
        if constraint.hole not in holes:
            hint = f"its holes are {', '.join(sorted(holes))}" if holes else "it has no holes"
            yield rule.error(f"no pattern of this rule has {constraint.hole}", constraint.offset, hint)
        for choice in constraint.choices:
            if choice not in known:
                offset = rule.file.text.index(choice, constraint.offset + len(constraint.hole) + len(" is"))
                yield rule.error(f"unknown constraint {choice!r}", offset, f"choose from {', '.join(known)}")
