"""Checks a rule and spells it out as alternatives: one source pattern against one target pattern."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from itertools import product
from typing import Any, NamedTuple

from ruler.errors import RuleError
from ruler.languages import Language
from ruler.rules.conditions import DOMAINS, ORDINARY, QUALITIES, SORTS, TARGET, Condition, Proviso
from ruler.rules.model import (
    Caveat,
    Concept,
    Constraint,
    Definition,
    Level,
    Parting,
    QuotedCode,
    Rule,
    Target,
)
from ruler.rules.patterns import HOLE, BadPattern, Path, Pattern, helper_name, read_pattern
from ruler.syntax.tree import Node


class PatternTree(NamedTuple):
    """One side of an alternative, as it is matched."""

    pattern: Pattern
    tree: Node
    holes: dict[str, list[Path]]


class Alternative(NamedTuple):
    rule: str
    """Its rule's name. Empty for what holds in every language, such as that lists translate item by item."""
    path: str
    line: int
    level: Level
    source: str
    target: str
    sorts: tuple[Condition, ...] = ()
    provisos: tuple[Proviso, ...] = ()
    writable: bool = False
    mined: bool = False
    reversed: bool = False
    """The rule was written for the other direction."""
    concept: bool = False
    look_alike: str = ""
    """The other concept, if the target pattern spells that one."""
    indirect: bool = False
    """The source pattern is an `also`, which another concept may spell more directly."""
    approximate: bool = False
    """Whether it also has a caveat, and so is a poor start for a patch."""
    imports: tuple[str, ...] = ()
    helpers: tuple[str, ...] = ()
    partings: tuple[tuple[str, Parting], ...] = ()
    """Each `on`, after the text of its caveat."""

    def parting_values(self, caveat: str) -> list[dict[str, Any]]:
        """The values on which a caveat says that the sides differ, by hole, as in `[{"$a": 2.5}]`."""
        holes = {hole.lstrip("$"): hole for hole in HOLE.findall(f"{self.source} {self.target}")}
        return [
            {holes[name]: value for name, value in parting.values.items()}
            for text, parting in self.partings
            if text == caveat and parting.values.keys() <= holes.keys()
        ]

    @property
    def when(self) -> tuple[Condition, ...]:
        """For each hole that has one, the target's condition, or else the source's."""
        return tuple(dict(each.conditions[0] for each in self.provisos if not each.caveat).items())

    @property
    def caveat(self) -> str:
        return "; ".join(each.caveat for each in self.provisos if each.caveat and not each.is_rare)

    def patterns(self, source: Language, target: Language) -> tuple[Pattern, Pattern]:
        before, after = (
            read_pattern(source, self.source, self.level),
            read_pattern(target, self.target, self.level),
        )
        assert isinstance(before, Pattern) and isinstance(after, Pattern), "checked when the rule was loaded"
        return before, after

    def trees(self, source: Language, target: Language) -> list[PatternTree]:
        """Both are runs if either spans several statements."""
        patterns = self.patterns(source, target)
        as_run = any(len(each.statements) > 1 for each in patterns)
        return [PatternTree(each, each.tree(as_run), each.holes(as_run)) for each in patterns]


def alternatives_of(rule: Rule, backwards: bool = False) -> Iterator[Alternative]:
    """The alternatives of a rule without problems. `backwards` applies it from its target's side."""
    sorts = tuple(constraint.condition for constraint in rule.constraints)
    for target in rule.targets:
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
                provisos=provisos_of(target, TARGET),
                writable=writable,
                mined=rule.support is not None,
                reversed=backwards,
                imports=() if backwards else target.imports,
                helpers=() if backwards else target.helpers,
                partings=partings_of(*target.caveats),
            )


def partings_of(*caveats: Caveat) -> tuple[tuple[str, Parting], ...]:
    return tuple((each.text, parting) for each in caveats for parting in each.partings)


def provisos_of(target: Target, side: int) -> tuple[Proviso, ...]:
    caveat = Proviso(side, tuple(each.condition for each in target.unless), target.caveat)
    rare = (Proviso(side, (*(x.condition for x in each.unless), ORDINARY), each.text) for each in target.rare)
    when = (Proviso(side, (each.condition,)) for each in target.when)
    return (*when, *[caveat] * bool(target.caveat), *rare)


def problems_of(definition: Definition) -> list[RuleError]:
    """All that keeps a rule from loading. A concept may have more beside its other parts."""
    problems: list[RuleError] = []
    if isinstance(definition, Concept):
        targets, codes = definition.spellings, [each.code for each in definition.spellings]
        caveats = [like.caveat for like in definition.look_alikes]
        for spelling in targets:
            for language in spelling.languages:
                _patterns(definition, language, [spelling.code], problems)
    else:
        assert isinstance(definition, Rule), "there is no other definition"
        targets, caveats = definition.targets, []
        codes = [*definition.sources, *(each.code for each in targets)]
        _pair_problems(definition, problems)
    holes = {hole for code in codes for hole in HOLE.findall(code.text)}
    caveats += [each for target in targets for each in target.caveats]
    conditions = [each for target in targets for each in target.when]
    conditions += [each for caveat in caveats for each in caveat.unless]
    problems += _constraint_problems(definition, definition.domain, DOMAINS, holes)
    problems += _constraint_problems(definition, definition.constraints, SORTS, holes)
    problems += _constraint_problems(definition, conditions, QUALITIES, holes)
    problems += _parting_problems(definition, [x for each in caveats for x in each.partings], holes)
    problems += (problem for target in targets for problem in _helper_problems(definition, target))
    return list({str(problem): problem for problem in problems}.values())


def _pair_problems(rule: Rule, problems: list[RuleError]) -> None:
    problems += [
        rule.error(f"rule {rule.name} has no `{keyword}` line", hint=f"add: {keyword} `pattern`")
        for keyword, lines in (("from", rule.sources), ("to", rule.targets))
        if not lines
    ]
    sources = _patterns(rule, rule.source_language, rule.sources, problems)
    targets = _patterns(rule, rule.target_language, [target.code for target in rule.targets], problems)
    for (_, source), (code, target) in () if problems else product(sources, targets):
        if source.is_bare and target.is_bare:
            problems.append(
                rule.error("both patterns are a bare hole, so the rule says nothing", code.offset)
            )
        for hole in unbound_holes(source, target, {each.hole for each in rule.constraints}, rule.level):
            hint = f"use it in `from`, or allow anything there with `where {hole} is any`"
            problems.append(rule.error(f"unbound hole {hole}", hole_offset(code, hole), hint))


def hole_offset(code: QuotedCode, hole: str) -> int:
    return code.offset + next((found.start() for found in HOLE.finditer(code.text) if found[0] == hole), 0)


def unbound_holes(source: Pattern, target: Pattern, constrained: Collection[str], level: Level) -> list[str]:
    """The holes of the target that a patch would not know how to fill."""
    as_run = level == "statement"
    lacking = [hole for hole in target.holes(as_run) if hole not in source.holes(as_run)]
    own = {*constrained, *target.fresh_holes(), *target.type_holes()} if lacking else set()
    return [hole for hole in lacking if hole not in own]


def _patterns(
    owner: Definition, language: Language, codes: list[QuotedCode], problems: list[RuleError]
) -> list[tuple[QuotedCode, Pattern]]:
    found = []
    for code in codes:
        pattern = read_pattern(language, code.text, owner.level)
        if isinstance(pattern, BadPattern):
            problems.append(owner.error(pattern.cause, code.offset + pattern.offset, pattern.hint))
        else:
            found.append((code, pattern))
    return found


def _helper_problems(owner: Definition, target: Target) -> Iterator[RuleError]:
    for language, helper in product(target.languages, target.helpers):
        if not helper_name(language, helper):
            cause = f"the helper of this pattern is not a {language.title} function"
            yield owner.error(cause, target.code.offset, "write the whole function, without holes")


def _parting_problems(rule: Definition, partings: Sequence[Parting], holes: set[str]) -> Iterator[RuleError]:
    for parting in partings:
        for name in sorted(parting.values.keys() - {hole.lstrip("$") for hole in holes}):
            yield _no_such_hole(rule, f"${name}", parting.offset, holes)


def _no_such_hole(rule: Definition, hole: str, offset: int, holes: set[str]) -> RuleError:
    hint = f"its holes are {', '.join(sorted(holes))}" if holes else "it has no holes"
    return rule.error(f"no pattern of this rule has {hole}", offset, hint)


def _constraint_problems(
    rule: Definition, constraints: list[Constraint], known: tuple[str, ...], holes: set[str]
) -> Iterator[RuleError]:
    for constraint in constraints:
        if constraint.hole not in holes:
            yield _no_such_hole(rule, constraint.hole, constraint.offset, holes)
        for choice in constraint.choices:
            if choice not in known:
                offset = rule.file.text.index(choice, constraint.offset + len(constraint.hole) + len(" is"))
                yield rule.error(f"unknown constraint {choice!r}", offset, f"choose from {', '.join(known)}")
