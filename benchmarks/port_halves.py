"""Mines half of each port, and counts the statements of its other half that no rule derives.

    python benchmarks/port_halves.py FOLDER [--only WORDS] [--list]

FOLDER is that of ports.py. Paired functions go to the two halves in turn, and each is mined for the other.
"""

from __future__ import annotations

import argparse
from collections.abc import Container
from dataclasses import replace
from pathlib import Path
from statistics import mean

from ports import PORTS, SETTINGS, cases

from ruler import pipeline
from ruler.alignment.model import Alignment
from ruler.alignment.parts import paired
from ruler.mining.projects import port_witness
from ruler.mining.rulebook import file_text, rulebook_from
from ruler.mining.samples import Witness
from ruler.mining.trials import Laboratory
from ruler.settings import RuleFile
from ruler.syntax.program import Statement


def underived(alignment: Alignment, half: set[int]) -> list[Statement]:
    link_of = alignment.any_link_of
    own = (each for each in alignment.pair.source.statements if each.index in half)
    return [each for each in own if not (each in link_of and link_of[each].reason == "rule")]


def mined_from(witness: Witness, half: Container[int]) -> RuleFile:
    seen = witness.seen.of_statements(half)
    book = rulebook_from([replace(witness, seen=seen)], 1, [witness.direction], Laboratory(SETTINGS))
    return RuleFile("half.rrl", file_text(book.sections, book.concepts))


def measure(witness: Witness, listed: bool) -> tuple[int, int, int, int]:
    """The statements; those that no rule derives, before and after; and those without a partner."""
    alignment, _ = pipeline.align_case(witness.case, SETTINGS)
    halves = [
        {
            each.index
            for routine in paired(alignment)[start::2]
            for each in routine.statements
            if each.role != "else" and not each.needs_no_partner
        }
        for start in (0, 1)
    ]
    before = after = 0
    for mined, other in (halves, halves[::-1]):
        rules = mined_from(witness, mined)
        again, _ = pipeline.align_case(witness.case, replace(SETTINGS, rule_files=(rules,)))
        before, after = (
            before + len(underived(alignment, other)),
            after + len(left := underived(again, other)),
        )
        if listed:
            print(rules.text, *(_shown(again, each) for each in left), sep="\n")
    alone = sum(each not in alignment.any_link_of for each in underived(alignment, halves[0] | halves[1]))
    return sum(map(len, halves)), before, after, alone


def _shown(alignment: Alignment, statement: Statement) -> str:
    link, pair = alignment.any_link_of.get(statement), alignment.pair
    partner = " ".join(pair.target.text(each.head) for each in link.targets) if link else ""
    return " ".join(f"{pair.source.text(statement.head)}  ⟷  {partner}".split())


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", default="", help="ports whose folder has one of these words")
    parser.add_argument("--list", action="store_true", help="print the rules, and what they leave")
    options = parser.parse_args()
    ports = [each for each in PORTS if any(word in each.folder for word in options.only.split(","))]
    shares = []
    for case in cases(options.folder, ports, first_only=True):
        count, before, after, alone = measure(port_witness(case, SETTINGS), options.list)
        print(f"{before:4} before, {after:4} after, {alone:3} alone, of {count:4}  {case.id}", flush=True)
        shares.append((before / count, after / count, alone / count, 1 - after / max(before, 1)))
    summary = "mean share before {:.3f}, after {:.3f}, without a partner {:.3f}; mean fall {:.3f}"
    print(summary.format(*map(mean, zip(*shares, strict=True))))


if __name__ == "__main__":
    main()
