"""Runs both sides of the samples that have values. All of one language share a build."""

from __future__ import annotations

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from ruler.authoring.samples import ParsedSample
from ruler.errors import RuleError
from ruler.languages import Language
from ruler.running.contract import Outcome, Subject, Test
from ruler.settings import SandboxMode
from ruler.syntax.parsing import Snippet
from ruler.values.comparing import same, to_json
from ruler.values.types import Type, type_of

ENTRY = "ruler_sample"
_CPU_SECONDS = 2.0
_READINGS: tuple[Mapping[str, str], ...] = (
    {"char": "string", "list": "array"},
    {"list": "array"},
    {"char": "string"},
    {},
)
"""JSON does not tell a character from a string, nor an array from a list. These are tried in turn."""


class SampleCall(NamedTuple):
    language: Language
    code: str
    arguments: str
    """The list of arguments, as JSON."""


def run_failures(samples: Sequence[ParsedSample], sandbox: SandboxMode) -> Iterator[RuleError]:
    """The sides of an example must agree on its values, and those of a `reject` must differ."""
    for sample in samples:
        if sample.sample.values and sample.has_body:
            yield sample.failure("a sample with `...` cannot be run", "spell out the body, or drop `with`")
    waiting = [sample for sample in samples if sample.sample.values and not sample.has_body]
    tried: dict[ParsedSample, tuple[list[Outcome], list[Outcome]]] = {each: ([], []) for each in waiting}
    outcomes: dict[SampleCall, Outcome] = {}
    for reading in _READINGS:
        calls = {
            each: [_call(each, side, reading) for side in (each.source, each.target)] for each in waiting
        }
        outcomes |= run_calls(
            [call for pair in calls.values() for call in pair if call not in outcomes], sandbox
        )
        for sample, pair in calls.items():
            for found, call in zip(tried[sample], pair, strict=True):
                found.append(outcomes[call])
        waiting = [sample for sample in waiting if not _agree(*tried[sample])]
    for sample, sides in tried.items():
        if failure := _verdict(sample, *sides):
            yield failure


def _call(sample: ParsedSample, snippet: Snippet, reading: Mapping[str, str]) -> SampleCall:
    """The snippet as a function of its values. Statements give the variables that both sides end with."""
    language, text = snippet.program.language, snippet.program.text(snippet.span)
    values = {name.lstrip("$"): value for name, value in sample.sample.values.items()}
    kinds = {name: _read_as(type_of(value), reading) for name, value in values.items()}
    writer = language.writer
    parameters = {name: writer.type_name(kind and writer.represent(kind)) for name, kind in kinds.items()}
    if not snippet.statements:
        text, results = "", [text]
    elif any(statement.role == "return" for statement in snippet.program.statements):
        results = []
    else:
        results = sorted({*values, *(_outer_names(sample.source) & _outer_names(sample.target))})
    wrapping = language.samples
    return SampleCall(
        language, wrapping.as_function(ENTRY, parameters, text, results), json.dumps([*values.values()])
    )


def _read_as(kind: Type | None, reading: Mapping[str, str]) -> Type | None:
    if kind is None:
        return None
    item, key = _read_as(kind.item, reading), _read_as(kind.key, reading)
    return replace(kind, name=reading.get(kind.name, kind.name), item=item, key=key)


def _outer_names(snippet: Snippet) -> set[str]:
    """The variables that the outermost statements assign or declare."""
    assigned = [each.node.children[0] for each in snippet.statements if each.node.kind == "assign"]
    declared = [name for each in snippet.statements if each.role == "simple" for name in each.declares]
    return {*declared, *(name for target in assigned for name in target.names())}


def run_calls(calls: Sequence[SampleCall], sandbox: SandboxMode) -> dict[SampleCall, Outcome]:
    batches: defaultdict[Language, list[SampleCall]] = defaultdict(list)
    for call in dict.fromkeys(calls):
        batches[call.language].append(call)
    outcomes = {}
    for language, batch in batches.items():
        with language.runner(sandbox).build(
            [Subject(call.code, ENTRY, is_source=True) for call in batch]
        ) as build:
            for number, call in enumerate(batch):
                if diagnostics := build.diagnostics[number]:
                    outcomes[call] = Outcome(failure="skipped", message=diagnostics[0].message)
                else:
                    test = Test(json.loads(call.arguments))
                    [[outcomes[call]]] = build.run([number], [test], _CPU_SECONDS)
    return outcomes


def _agree(sources: Sequence[Outcome], targets: Sequence[Outcome]) -> bool:
    return any(
        same(one.returned, other.returned) and one.stdout.split() == other.stdout.split()
        for one, other in product(sources, targets)
        if not (one.failure or other.failure)
    )


def _verdict(
    sample: ParsedSample, sources: Sequence[Outcome], targets: Sequence[Outcome]
) -> RuleError | None:
    (source, target), agree = sample.sample.languages, _agree(sources, targets)
    one, other = (min(side, key=badness) for side in (sources, targets))
    findings = f"{described(source, one)}, {described(target, other)}"
    if one.failure or other.failure == "skipped":
        return sample.failure(
            f"the sample does not run: {findings}", "give each variable a value after `with`"
        )
    if agree and not sample.sample.translates:
        return sample.failure(
            f"the rejected pair agrees: {findings}", "choose values on which the sides differ"
        )
    if not agree and sample.sample.translates:
        hint = "mend the `to` line, or give it a `caveat` and choose values for which it holds"
        return sample.failure(f"the two sides differ: {findings}", hint)
    return None


def badness(outcome: Outcome) -> int:
    return {None: 0, "skipped": 2}.get(outcome.failure, 1)


def described(language: Language, outcome: Outcome) -> str:
    if outcome.failure:
        verb = "does not compile" if outcome.failure == "skipped" else "fails"
        return f"{language.title} {verb} ({outcome.message or outcome.failure})"
    printed = f" and prints {outcome.stdout!r}" if outcome.stdout else ""
    return f"{language.title} gives {json.dumps(to_json(outcome.returned), ensure_ascii=False)}{printed}"
