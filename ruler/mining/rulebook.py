"""From the witnesses of a run to the text of its rule files."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple, get_args

from ruler.languages import Language
from ruler.mining.examples import Example, examples_of, refused_examples
from ruler.mining.learning import MinedRule, learn
from ruler.mining.naming import names_for
from ruler.mining.samples import Witness
from ruler.rules.alternatives import problems_of
from ruler.rules.base import load_rules, shipped_files
from ruler.rules.formatting import format_rules, quoted
from ruler.rules.model import Level
from ruler.rules.parser import parse_rules
from ruler.settings import RuleFile, Settings

_HEADING = "# Written by `ruler mine`. To change these rules, mine again.\n"


class Section(NamedTuple):
    """The rules of one direction."""

    source: Language
    target: Language
    size: int
    text: str


def sections_from(
    witnesses: Iterable[Witness], least_support: int, both_directions: bool, settings: Settings
) -> list[Section]:
    """With `both_directions` each is weighed on its own, so neither is applied backwards."""
    directions: defaultdict[tuple[Language, Language], list[Example]] = defaultdict(list)
    for witness in sorted(witnesses, key=lambda each: (each.case.id, each.case.target.code, each.pairs)):
        source, target = witness.case.source.language, witness.case.target.language
        for example in examples_of(witness):
            directions[source, target].append(example)
            if both_directions:
                directions[target, source].append(example.swapped())
    files = (*settings.rule_files, *(shipped_files() if settings.default_rules else ()))
    known = load_rules(file for file in files if "reject" in file.text)
    sections = []
    for source, target in sorted(directions, key=lambda languages: [each.name for each in languages]):
        refused = list(refused_examples(known, source, target))
        rules = learn(directions[source, target], refused, least_support, settings)
        header = f"translate {source.name} -> {target.name}{' only' if both_directions else ''}\n"
        texts = [text for text in _rule_texts(rules) if _loads(header + text)]
        sections.append(Section(source, target, len(texts), header + "".join(texts)))
    return sections


def file_text(sections: Iterable[Section]) -> str:
    return format_rules(RuleFile("<mined>", _HEADING + "\n" + "".join(section.text for section in sections)))


def _rule_texts(rules: Sequence[MinedRule]) -> list[str]:
    named = zip(rules, names_for([rule.draft for rule in rules]), strict=True)
    ordered = sorted(named, key=lambda each: (get_args(Level).index(each[0].draft.level), each[1]))
    return [_rule_text(rule, name) for rule, name in ordered]


def _rule_text(rule: MinedRule, name: str) -> str:
    clauses = [f"from {quoted(rule.source)}", f"to {quoted(rule.target)}"]
    if constraints := ", ".join(f"{hole} is name" for hole in rule.draft.name_holes):
        clauses.append(f"where {constraints}")
    return "\n".join([f"{rule.draft.level} {name} {{", *clauses, f"support {rule.support}", "}\n"])


def _loads(text: str) -> bool:
    return not any(map(problems_of, parse_rules(RuleFile("<mined>", text))))
