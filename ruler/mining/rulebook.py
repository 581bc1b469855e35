"""From the witnesses of a run to the text of its rule files."""

from __future__ import annotations

import json
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple, get_args

from ruler.languages import Language
from ruler.mining.examples import Example, examples_of, refused_examples
from ruler.mining.learning import MinedRule, learn
from ruler.mining.limiting import RuleLimits, inherited_limits
from ruler.mining.naming import names_for
from ruler.mining.samples import Direction, Witness
from ruler.rules.alternatives import problems_of
from ruler.rules.base import load_rules, shipped_files, table_of
from ruler.rules.formatting import format_rules, quoted
from ruler.rules.model import Level, Rule
from ruler.rules.parser import parse_rules
from ruler.rules.table import RuleTable
from ruler.settings import RuleFile, Settings

_PATH = "<mined>"
_HEADING = "# Written by `ruler mine`. To change these rules, mine again.\n"


class Section(NamedTuple):
    """The rules of one direction."""

    source: Language
    target: Language
    size: int
    text: str


def sections_from(
    witnesses: Iterable[Witness], least_support: int, directions: Collection[Direction], settings: Settings
) -> list[Section]:
    """Where a direction and its reverse are both learnt, neither is applied backwards."""
    examples: defaultdict[Direction, list[Example]] = defaultdict(list)
    for witness in sorted(witnesses, key=lambda each: (each.case.id, each.case.target.code, each.pairs)):
        source, target = witness.direction
        for example in examples_of(witness):
            examples[source, target].append(example)
            examples[target, source].append(example.swapped())
    files = (*settings.rule_files, *(shipped_files() if settings.default_rules else ()))
    written = [rule for rule in load_rules(files) if rule.support is None]
    sections = []
    for source, target in sorted(set(directions), key=lambda languages: [each.name for each in languages]):
        refused = list(refused_examples(written, source, target))
        rules = learn(examples[source, target], refused, least_support, settings)
        header = f"translate {source.name} -> {target.name}{' only' * ((target, source) in directions)}\n"
        texts = _rule_texts(header, rules, table_of(written, source, target), settings)
        sections.append(Section(source, target, len(texts), header + "".join(texts)))
    return sections


def file_text(sections: Iterable[Section]) -> str:
    return format_rules(RuleFile(_PATH, _HEADING + "\n" + "".join(section.text for section in sections)))


def _rule_texts(header: str, rules: Sequence[MinedRule], written: RuleTable, settings: Settings) -> list[str]:
    """Of those that load, by level and name."""
    named = dict(zip(names_for([rule.draft for rule in rules]), rules, strict=True))
    names = sorted(named, key=lambda name: (get_args(Level).index(named[name].draft.level), name))
    unlimited = header + "".join(_rule_text(named[name], name, RuleLimits()) for name in names)
    loading = [
        rule
        for rule in parse_rules(RuleFile(_PATH, unlimited))
        if isinstance(rule, Rule) and not problems_of(rule)
    ]
    return [
        _rule_text(named[rule.name], rule.name, limits.narrowed(named[rule.name].held))
        for rule, limits in zip(loading, inherited_limits(loading, written, settings), strict=True)
    ]


def _rule_text(rule: MinedRule, name: str, limits: RuleLimits) -> str:
    target = f"to {quoted(rule.target)}"
    if when := ", ".join(f"{hole} is {' or '.join(kinds)}" for hole, kinds in limits.when):
        target += f" when {when}"
    if limits.caveats:
        target += f" caveat {json.dumps('; '.join(limits.caveats), ensure_ascii=False)}"
    clauses = [f"from {quoted(rule.source)}", target]
    if constraints := ", ".join(f"{hole} is name" for hole in rule.draft.name_holes):
        clauses.append(f"where {constraints}")
    return "\n".join([f"{rule.draft.level} {name} {{", *clauses, f"support {rule.support}", "}\n"])
