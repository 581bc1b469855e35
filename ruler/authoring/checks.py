"""Runs a concept's `check` lines on each of its spellings that their values suit."""

from __future__ import annotations

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from ruler.authoring.running import ENTRY, SampleCall, badness, described, run_calls
from ruler.errors import Place, RuleError
from ruler.rules.concepts import Concepts, Spelt
from ruler.rules.conditions import CONTENTS
from ruler.rules.model import CheckLine, Concept, QuotedCode
from ruler.rules.patterns import HOLE
from ruler.running.contract import Outcome
from ruler.settings import SandboxMode
from ruler.syntax.splices import Splice
from ruler.values.comparing import same, to_json
from ruler.values.model import Unknown, Unordered
from ruler.values.types import BIG, BUILDER, INT, STRING, Type, item_of, type_of

_HELD_AS = {
    "list": ("list", "array", "stack", "queue", "heap"),
    "map": ("map", "record"),
    "char": ("char", "string"),
}
"""JSON does not tell these apart. A spelling's `when` chooses among them."""
_VARIANTS = {("int", "big"): BIG, ("string", "builder"): BUILDER, ("char", "builder"): BUILDER}
_READINGS = 3
"""Ways to hold the values that are tried in turn, where the `when` leaves a choice."""
_EXACTNESS = 1e-9


@dataclass(eq=False)
class _Run:
    """One check of one spelling."""

    owner: Concept
    check: CheckLine
    spelt: Spelt
    kinds: dict[str, list[Type]]
    """For each variable, the ways to hold it that the spelling allows."""
    outcomes: list[Outcome] = field(default_factory=list)

    @property
    def passed(self) -> bool:
        return any(_is_expected(self.check, each) for each in self.outcomes)


def check_failures(
    checked: Sequence[Concept], concepts: Concepts, sandbox: SandboxMode
) -> Iterator[RuleError]:
    """A spelling must pass every check that suits it; one with a caveat, at least one."""
    runs: list[_Run] = []
    for name in dict.fromkeys(concepts.name_of(each.name) for each in checked):
        for owner in concepts.parts[name]:
            spellings = [
                each for each in concepts.spellings(name) if owner in checked or each.part in checked
            ]
            found = [
                run for check in owner.checks for each in spellings if (run := _run_of(owner, check, each))
            ]
            yield from _unchecked(owner, spellings, found) if owner.checks and owner in checked else ()
            runs += found
    outcomes: dict[SampleCall, Outcome] = {}
    for reading in range(_READINGS):
        calls = {run: _call(run, reading, concepts.helpers_of(run.spelt)) for run in runs if not run.passed}
        outcomes |= run_calls([call for call in calls.values() if call not in outcomes], sandbox)
        for run, call in calls.items():
            run.outcomes.append(outcomes[call])
    by_spelling = defaultdict(list)
    for run in runs:
        by_spelling[run.spelt].append(run)
    for spelt, own in by_spelling.items():
        if not (spelt.spelling.caveat and any(run.passed for run in own)):
            yield from [_failure(run) for run in own if not run.passed][:1]


def is_checked(part: Concept, concepts: Concepts) -> bool:
    """Whether some check of its concept suits each of a part's spellings."""
    checks = [
        (owner, check) for owner in concepts.parts[concepts.name_of(part.name)] for check in owner.checks
    ]
    own = (each for each in concepts.spellings(part.name) if each.part is part)
    return all(any(_run_of(owner, check, each) for owner, check in checks) for each in own)


def _unchecked(owner: Concept, spellings: Sequence[Spelt], runs: Sequence[_Run]) -> Iterator[RuleError]:
    """A check that suits no spelling could not fail, and a language that none suits would go untested."""
    hint = "give each hole a value of a kind that the spelling's `when` allows"
    for check in owner.checks:
        if all(run.check is not check for run in runs):
            yield owner.error(f"concept {owner.name}: this check suits no spelling", check.offset, hint)
    for language in dict.fromkeys(each.language for each in spellings if each.part is owner):
        if runs and all(run.spelt.language is not language for run in runs):
            cause = f"concept {owner.name}: no check suits a {language.title} spelling"
            yield owner.error(cause, owner.checks[0].offset, hint)


def _failure(run: _Run) -> RuleError:
    spelt, check = run.spelt, run.check
    outcome = min(run.outcomes, key=badness)
    wanted = [json.dumps(to_json(each), ensure_ascii=False) for each in _results(check)]
    wanted += [f"the words {check.prints!r}"] if check.prints is not None else []
    place = Place.at(run.owner.file.path, run.owner.file.text, check.offset)
    cause = (
        f"concept {spelt.part.name}: {described(spelt.language, outcome)},"
        f" but the check at {place.path}:{place.line} wants {' and '.join(wanted)}"
    )
    return spelt.part.error(
        cause, spelt.spelling.code.offset, "mend the spelling, or give it a `when` or a `caveat`"
    )


def _results(check: CheckLine) -> list[Any]:
    return [*check.gives, *check.leaves.values()]


def _is_expected(check: CheckLine, outcome: Outcome) -> bool:
    if outcome.failure or (check.prints is not None and outcome.stdout.split() != check.prints.split()):
        return False
    wanted = _results(check)
    if len(wanted) == 1 and isinstance(wanted[0], float) and isinstance(outcome.returned, int | float):
        return abs(outcome.returned - wanted[0]) <= _EXACTNESS * max(1, abs(wanted[0]))
    if len(wanted) == 1 and isinstance(wanted[0], bool):  # Any true or false value will do.
        return not isinstance(outcome.returned, Unknown) and bool(outcome.returned) == wanted[0]
    return not wanted or same(wanted[0] if len(wanted) == 1 else wanted, outcome.returned)


# Which checks suit a spelling


def _run_of(owner: Concept, check: CheckLine, spelt: Spelt) -> _Run | None:
    if spelt.spelling.source_only:
        return None
    pattern = spelt.pattern
    given = check.leaves | check.values
    holes = {hole.lstrip("$") for hole in pattern.holes(bool(pattern.statements))}
    own = {hole.lstrip("$") for hole in pattern.fresh_holes() | pattern.type_holes()}
    own |= {
        each.node.children[0].mark.lstrip("$") for each in pattern.statements if each.node.kind == "assign"
    }
    if holes - own - given.keys() - set(check.showing):
        return None
    if not {*check.showing, *check.leaves} <= holes | check.values.keys():
        return None
    kinds = {}
    for name, value in given.items():
        if not isinstance(value, QuotedCode):
            wanted = [each.choices for each in spelt.spelling.when if each.hole.lstrip("$") == name]
            kinds[name] = _holdings(value, check.leaves.get(name), wanted)
    if [BIG] in kinds.values():  # What meets a big integer may have to be one.
        kinds = {
            name: [*each, BIG] if each and each[0].name == "int" else each for name, each in kinds.items()
        }
    return _Run(owner, check, spelt, kinds) if all(kinds.values()) else None


def _holdings(value: Any, later: Any, conditions: Sequence[tuple[str, ...]]) -> list[Type]:
    """The kinds that can hold a value, and what it is to become, and that meet the conditions."""
    kind, final = type_of(value) or INT, type_of(later)
    if final and (final.name in ("string", "float") or (final.name == kind.name and not kind.item)):
        kind = final
    if kind.item and kind.item.name == "char" and kind.name != "list":
        kind = replace(kind, item=STRING) if isinstance(value, dict) else kind
    options = [replace(kind, name=name) for name in _HELD_AS.get(kind.name, (kind.name,))]
    options += [
        each
        for (name, word), each in _VARIANTS.items()
        if name == kind.name and any(word in c for c in conditions)
    ]
    options = options if conditions else options[:2]
    return [each for each in options if all(_meets(each, value, choices) for choices in conditions)]


def _meets(kind: Type, value: Any, choices: tuple[str, ...]) -> bool:
    item = item_of(kind, iterating=True)
    contents = any(item is None or item.name in CONTENTS[word] for word in choices if word in CONTENTS)
    is_natural = "nonnegative" in choices and isinstance(value, int | float) and value >= 0
    is_whole = kind.name == "bool" and "int" in choices
    if kind.variant:
        return kind.variant in choices
    return kind.name in choices or contents or is_natural or is_whole


# A check as a function


def _call(run: _Run, reading: int, helpers: Sequence[str]) -> SampleCall:
    check, language, pattern = run.check, run.spelt.language, run.spelt.pattern
    samples, writer = language.samples, language.writer
    kinds = {name: options[reading % len(options)] for name, options in run.kinds.items()}
    declared = {name.lstrip("$") for each in pattern.statements for name in each.declares}
    lines = [
        samples.declaration(name, check.values.get(name), kind, reading >= len(run.kinds[name]))
        for name, kind in kinds.items()
        if name not in declared and f"$${name}" not in run.spelt.spelling.code.text
    ]
    text = _filled(run, kinds)
    program = pattern.snippet.program
    for declaration in program.declarations:
        made = writer.declared_kind(program, declaration)
        if made and made.name == "array" and (kind := kinds.get(declaration.name.lstrip("$"))):
            kinds[declaration.name.lstrip("$")] = replace(kind, name="array")
    results = [samples.result(name, kinds[name]) for name in check.leaves]
    if check.gives and not pattern.statements:
        results.insert(0, samples.result("given", None))
        lines.append(samples.assignment("given", text))
    else:
        lines.append(text if pattern.statements and text.endswith((";", "}")) else text + writer.TERMINATOR)
    function = samples.as_function(ENTRY, {}, "\n".join(lines), results)
    return SampleCall(language, "\n".join([*run.spelt.spelling.imports, *helpers, function]), "[]")


def _filled(run: _Run, kinds: dict[str, Type]) -> str:
    """The pattern with a variable, a type or the check's code for each hole, and a body that prints."""
    check, pattern, language = run.check, run.spelt.pattern, run.spelt.language
    program, span, samples = pattern.snippet.program, pattern.snippet.span, language.samples
    types = {hole: _type_for(run, hole, kinds) for hole in pattern.type_holes()}
    printing = samples.printing(check.showing)
    splices = [Splice(*each.head, printing) for each in program.statements if each.role == "body"]
    for found in HOLE.finditer(text := program.text(span)):
        name = found[0].lstrip("$")
        value = check.values.get(name)
        if isinstance(value, QuotedCode):
            filling = f"({value.text})" if " " in value.text else value.text
        elif found[0].startswith("$$"):
            filling = ", ".join(
                json.dumps(each) for each in (value if isinstance(value, list | Unordered) else [value])
            )
        elif found[0] in types:
            is_argument = text[: found.start()].rstrip().endswith("<") or text[found.end() :].startswith(">")
            filling = language.writer.type_argument(types[found[0]]) if is_argument else types[found[0]]
        else:
            filling = "unused" * (not name.strip("_")) + name
        splices.append(Splice(span.start + found.start(), span.start + found.end(), filling))
    return program.spliced(span, splices)


def _type_for(run: _Run, hole: str, kinds: dict[str, Type]) -> str:
    """The declared variable's type if the hole is all of it; else that of the items at hand."""
    program, samples = run.spelt.pattern.snippet.program, run.spelt.language.samples
    for declaration in program.declarations:
        kind = kinds.get(declaration.name.lstrip("$"))
        if (program.text(declaration.type), program.text(declaration.declarator)) == (hole, declaration.name):
            return samples.type_name(kind)
    at_hand = [*(kinds[name] for name in run.check.leaves), *map(type_of, run.check.gives), *kinds.values()]
    containers = [each for each in at_hand if each and each.scalar and each.scalar is not each]
    scalar = next((each.scalar for each in (*containers, *at_hand) if each and each.scalar), INT)
    return samples.type_name(scalar)
