"""Explanations are true, on random programs and the shipped rules."""

import random

import pytest

from ruler import Code, api, pipeline
from ruler.alignment.aligner import export
from ruler.alignment.facts import Facts
from ruler.alignment.lines import shown_links
from ruler.explaining.explainer import explain_all
from ruler.explaining.rule_text import loaded
from ruler.explaining.steps import rule_use
from ruler.rules.alternatives import alternatives_of
from ruler.rules.table import compile_table
from ruler.settings import Settings

SETTINGS = Settings()
EXPRESSIONS = [
    ("({0} + {1})", "({0} + {1})"),
    ("({0} * {1})", "({0} * {1})"),
    ("({0} - {1})", "({0} - {1})"),
    ("({0} // {1})", "({0} / {1})"),
    ("({0} % {1})", "({0} % {1})"),
    ("max({0}, {1})", "max({0}, {1})"),
    ("xs[{0}]", "xs[{0}]"),
    ("int({0})", "(int) ({0})"),
    ("len(xs)", "xs.size()"),
    ("f(xs, {0}, {1})", "f(xs, {0}, {1})"),
    ("({0} if {1} > 0 else 2)", "({1} > 0 ? {0} : 2)"),
]
STATEMENTS = [
    ("a = {0}", "a = {0};"),
    ("total += {0}", "total += {0};"),
    ("xs.append({0})", "xs.push_back({0});"),
    ("if {0} < {1} and a: return {0}", "if ({0} < {1} && a) return {0};"),
    ("while {0} != {1}: a += 1", "while ({0} != {1}) a++;"),
    ("for i in range({0}): total -= i", "for (int i = 0; i < {0}; i++) total -= i;"),
    ("a, total = total, a", "int t = a; a = total; total = t;"),
]
WRONG = ("min({0}, {1})", "({0} << {1})")


def expression(chance, depth):
    if not depth or chance.random() < 0.25:
        return chance.choice([("a", "a"), ("total", "total"), ("1", "1"), ("7", "7")])
    return filled(chance, WRONG if chance.random() < 0.08 else chance.choice(EXPRESSIONS), depth - 1)


def filled(chance, templates, depth):
    parts = zip(expression(chance, depth), expression(chance, depth), strict=True)
    return [template.format(*each) for template, each in zip(templates, parts, strict=True)]


def programs(seed):
    chance = random.Random(seed)
    python, cpp = zip(*(filled(chance, chance.choice(STATEMENTS), 2) for _ in range(8)), strict=True)
    return (
        Code("\n    ".join(["def f(xs, a, total):", *python]), "python"),
        Code("\n    ".join(["int f(vector<int> xs, int a, int total) {", *cpp, "}"]), "cpp"),
    )


def translates(alignment, link, alternatives):
    """By these alone, in a run of the Datalog that knows nothing of explanations."""
    facts = Facts(compile_table(alignment.pair.source.language, alignment.pair.target.language, alternatives))
    is_group = len(link.sources + link.targets) > 2
    terms = tuple(
        side.term_of[side.runs[first] if is_group else first.node]
        for side, first in zip(export(facts, alignment), (link.sources[0], link.targets[0]), strict=True)
    )
    facts.rows["asked"].extend(terms)
    return terms in facts.evaluate(["translates"], SETTINGS)["translates"]


@pytest.mark.parametrize("seed", range(5))
def test_the_rules_that_an_explanation_names_are_enough_alone(seed):
    alignment, table = pipeline.align_case(api.read_pair(*programs(seed)).case, SETTINGS)
    [explanations] = explain_all([alignment], table, SETTINGS)
    accounts = [each.link for each in explanations if each.link]
    assert sum(account.reason == "rule" for account in accounts) >= 5
    first_derived = next(account for account in accounts if account.derivation.holds)
    for link, account in zip(shown_links(alignment), accounts, strict=True):
        uses = [step.rule for step in account.derivation.walk() if step.rule]
        named = [each for each in table.alternatives if rule_use(each) in uses]
        assert sorted({each.rule for each in named}) == link.rules
        assert translates(alignment, link, named) == link.fits
        assert account.derivation.holds == (link.reason == "rule")
        assert account.derivation.holds != bool(account.derivation.failures())
        if account.derivation.holds and len(uses) > 1:
            assert translates(alignment, link, alternatives_of(loaded(account.synthesised)))
        if account is first_derived:
            others = [each for each in named if each.rule != uses[0].name]
            assert not translates(alignment, link, others), "the check can fail"
