"""Counts the links that have an explanation, and the drafts of `--why-not` that work.

    python benchmarks/explanations.py CASES.jsonl [--every 1] [--list]

A link is explained if its derivation names exactly the link's rules, holds just where the link is by
rule, and otherwise shows where it fails. Each link that is not by rule is then asked about.
"""

from __future__ import annotations

import argparse
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import islice

from ruler.alignment.aligner import align_pairs
from ruler.alignment.lines import shown_links
from ruler.alignment.model import Alignment, Pair
from ruler.alignment.pairs import read_pair
from ruler.explaining.audit import Audit
from ruler.explaining.explainer import Explainer
from ruler.explaining.model import LinkAccount
from ruler.inputs.cases_file import read_records
from ruler.pipeline import rule_table
from ruler.settings import Settings

SHARES = {
    "explained": "links with an explanation",
    "synthesised": "links by several rules whose synthesised rule loads",
    "drafted": "other links for which a draft, once added, aligns them by rule",
}


def is_explained(account: LinkAccount) -> bool:
    named = sorted({step.rule.name for step in account.derivation.walk() if step.rule})
    by_rule = account.reason == "rule"
    return named == account.rules and account.derivation.holds == by_rule != bool(
        account.derivation.failures()
    )


def outcomes(alignments: list[Alignment], settings: Settings) -> Iterator[tuple[str, bool, Alignment, str]]:
    """For alignments of one direction: each check, whether it passed, and on what."""
    pair = alignments[0].pair
    table = rule_table(pair.source.language, pair.target.language, settings)
    links = [link for alignment in alignments for link in shown_links(alignment)]
    questions = [(link.sources[0], link.targets[0]) for link in links if link.reason != "rule"]
    audit = Audit(alignments, table, settings, [link.sources[0] for link in links], questions)
    for alignment in alignments:
        explainer = Explainer(audit, alignment)
        for link in shown_links(alignment):
            account = explainer.explain(link.sources[0]).link
            assert link
            code = (
                f"{account.source[0]}: {account.derivation.source.text}  =>  {account.derivation.target.text}"
            )
            yield "explained", is_explained(account), alignment, code
            if link.reason != "rule":
                answer = explainer.why_not((link.sources[0], link.targets[0]))
                yield "drafted", bool(answer.draft), alignment, code
            elif sum(bool(step.rule) for step in account.derivation.walk()) > 1:
                yield "synthesised", bool(account.synthesised), alignment, code


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("cases")
    parser.add_argument("--every", type=int, default=1, help="take only every nth case")
    parser.add_argument("--list", action="store_true", help="print each miss")
    arguments, settings = parser.parse_args(), Settings()

    directions: defaultdict[object, dict[Pair, str]] = defaultdict(dict)
    for record in islice(read_records(arguments.cases), 0, None, arguments.every):
        case = record.pair(with_tests=False).case
        directions[case.source.language, case.target.language][read_pair(case)] = case.id
    tally: Counter[tuple[str, bool]] = Counter()
    for names in directions.values():
        pairs = list(names)
        table = rule_table(pairs[0].source.language, pairs[0].target.language, settings)
        for check, passed, alignment, code in outcomes(align_pairs(pairs, table, settings), settings):
            tally[check, passed] += 1
            if arguments.list and not passed:
                print(f"not {check}: {names[alignment.pair]}:{code}")
    for check, title in SHARES.items():
        hits, total = tally[check, True], tally[check, True] + tally[check, False]
        print(f"{title}: {hits:,} of {total:,} ({hits / max(total, 1):.1%})")


if __name__ == "__main__":
    main()
