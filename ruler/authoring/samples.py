"""The `example` and `reject` lines of a rule, parsed."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from ruler import limits
from ruler.errors import RuleError, RulerError
from ruler.languages import Language
from ruler.rules.model import Concept, Definition, Level, QuotedCode, Sample
from ruler.rules.patterns import HOLE, read_code
from ruler.syntax.parsing import Snippet, Unparsed, tidy


@dataclass(frozen=True, slots=True, eq=False)
class ParsedSample:
    rule: Definition
    sample: Sample
    source: Snippet
    target: Snippet
    has_body: bool
    """There was a `...`, which the snippets no longer have."""

    def failure(self, cause: str, hint: str) -> RuleError:
        return self.rule.error(f"rule {self.rule.name}: {cause}", self.sample.offset, hint)


def parse_samples(rules: Iterable[Definition]) -> tuple[list[ParsedSample], list[RuleError]]:
    parsed, problems = [], []
    for rule in rules:
        for sample in rule.samples:
            source, target = sides = _sides(rule, sample, rule.level)
            if isinstance(rule, Concept) and any(isinstance(side, RuleError) for side in sides):
                in_context = _sides(rule, sample, "statement")
                source, target = (
                    in_context if all(isinstance(each, Snippet) for each in in_context) else sides
                )
            if isinstance(source, Snippet) and isinstance(target, Snippet):
                parsed.append(ParsedSample(rule, sample, source, target, _drop_bodies(source, target)))
            problems += [side for side in (source, target) if isinstance(side, RuleError)]
    return parsed, problems


def _sides(rule: Definition, sample: Sample, level: Level) -> list[Snippet | RuleError]:
    codes = zip(sample.languages, (sample.source, sample.target), strict=True)
    return [_snippet(rule, language, code, level) for language, code in codes]


def _snippet(rule: Definition, language: Language, code: QuotedCode, level: Level) -> Snippet | RuleError:
    """A hole in a sample is the variable of that name."""
    text = HOLE.sub(lambda hole: hole[0].lstrip("$"), tidy(code.text))
    try:
        snippet = read_code(language, text, level, pattern=True)
    except RulerError as error:
        return rule.error(error.cause, code.offset, error.hint)
    if isinstance(snippet, Snippet):
        if sum(len(each.node.post_order()) for each in snippet.program.statements) > limits.PATTERN_NODES:
            return rule.error(
                f"the sample has more than {limits.PATTERN_NODES:,} nodes", code.offset, "shorten it"
            )
        if any(statement.role != "body" for statement in snippet.program.statements):
            _define_functions(snippet)
            return snippet
        snippet = Unparsed(0)
    offset = min(snippet.offset + len(code.text) - len(code.text.lstrip()), len(code.text))
    hint = f"a sample is plain {language.title} at the level of its rule"
    return rule.error(f"this is not a {language.title} {rule.level}", code.offset + offset, hint)


def _define_functions(snippet: Snippet) -> None:
    """The functions that a sample calls count as the program's own, like its variables."""
    for statement in snippet.program.statements:
        for node in statement.node.walk():
            if node.kind == "external":
                node.become("name")


def _drop_bodies(*snippets: Snippet) -> bool:
    bodies = [
        (snippet.program, each)
        for snippet in snippets
        for each in snippet.program.statements
        if each.role == "body"
    ]
    for program, body in bodies:
        for statements in (body.siblings, body.routine.statements, program.statements):
            statements.remove(body)
    return bool(bodies)
