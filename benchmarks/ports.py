"""Measures RulER on libraries that people ported.

    python benchmarks/ports.py align|locate|links|plant|faults|growth FOLDER [options]

FOLDER holds the ports, in the folders that `PORTS` names: docs/benchmarks.md says where they come from.
"""

from __future__ import annotations

import argparse
import json
import os
import random
import re
import statistics
import time
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import AbstractContextManager
from dataclasses import replace
from functools import partial
from pathlib import Path
from types import SimpleNamespace
from typing import Any, NamedTuple
from unittest import mock

from faults import DELETION, KINDS, lines_of_fault

from ruler import api, pipeline
from ruler.alignment.pairs import read_pair, read_side
from ruler.cases import Case, Side
from ruler.errors import RulerError
from ruler.locating.faults import Fault
from ruler.locating.survey import Survey
from ruler.repairing import rounds
from ruler.repairing.effort import Effort
from ruler.repairing.repairer import Repair, Repairer
from ruler.results import Part, Result
from ruler.running.contract import LIBRARY, Subject
from ruler.settings import Settings
from ruler.syntax import grammars
from ruler.syntax.files import joined
from ruler.syntax.parsing import read_program
from ruler.syntax.splices import Splice, apply


class Port(NamedTuple):
    folder: str
    source: str
    targets: tuple[str, ...]
    """Faults are seeded into the first."""


PORTS = (
    Port("diff-match-patch", "python3", ("java/src", "javascript/diff_match_patch_uncompressed.js")),
    Port("QR-Code-generator", "python", ("java/src", "cpp")),
    Port("Reference-Huffman-coding", "python", ("cpp", "java/src")),
    Port(
        "disjoint-set-data-structure",
        "disjointset.py",
        ("DisjointSet.js", "DisjointSet.java", "DisjointSet.hpp"),
    ),
    Port("avl-tree-list", "avltreelist.py", ("AvlTreeList.java", "AvlTreeList.js", "AvlTreeList.hpp")),
    Port("binary-array-set", "binaryarrayset.py", ("BinaryArraySet.java", "BinaryArraySet.hpp")),
    Port("binomial-heap", "binomialheap.py", ("BinomialHeap.hpp", "BinomialHeap.java")),
    Port("btree-set", "btreeset.py", ("BTreeSet.java", "BTreeSet.hpp")),
    Port("zellers-congruence", "Zeller.java", ("zeller.py", "zeller.js", "zeller.cpp")),
    Port(
        "knuth-morris-pratt-string-matching",
        "kmpstringmatcher.py",
        ("KmpStringMatcher.java", "kmp-string-matcher.js", "KmpStringMatcher.cpp"),
    ),
    Port("free-small-fft-in-multiple-languages", "Fft.java", ("fft.js", "FftRealPair.cpp")),
    Port(
        "smallest-enclosing-circle",
        "SmallestEnclosingCircle.java",
        ("smallestenclosingcircle.py", "smallest-enclosing-circle.js", "SmallestEnclosingCircle.cpp"),
    ),
)
TRIES = 6
"""Faults that are tried for each that is kept."""
SETTINGS = Settings()


def cases(root: Path, ports: Sequence[Port], first_only: bool = False) -> Iterator[Case]:
    for port in ports:
        for target in port.targets[: 1 if first_only else None]:
            pair = api.read_pair(root / port.folder / port.source, root / port.folder / target)
            yield replace(pair.case, id=f"{port.folder}: {port.source} → {target}")


def share(case: Case) -> tuple[str, int, int]:
    alignment, _ = pipeline.align_case(case, SETTINGS)
    needing = [
        each
        for routine in alignment.partners
        if routine.outer
        for each in routine.statements
        if each.role != "else" and not each.needs_no_partner
    ]
    return case.id, sum(each in alignment.any_link_of for each in needing), len(needing)


def print_shares(rows: Sequence[tuple[str, int, int]]) -> None:
    by_port: dict[str, list[float]] = {}
    for name, aligned, statements in rows:
        print(f"{aligned / max(statements, 1):.3f}  {aligned:4} of {statements:4}  {name}")
        by_port.setdefault(name.partition(":")[0], []).append(aligned / max(statements, 1))
    means = [sum(each) / len(each) for each in by_port.values()]
    print(f"mean of the ports {sum(means) / len(means):.3f}, lowest port {min(means):.3f}")


def links(case: Case) -> list[str]:
    alignment, _ = pipeline.align_case(case, SETTINGS)
    programs = alignment.pair.source, alignment.pair.target
    return [
        "  ⟷  ".join(
            " ".join(" ".join(program.text(each.head) for each in side).split())[:150]
            for program, side in zip(programs, (link.sources, link.targets), strict=True)
        )
        for link in (*alignment.links, *alignment.extracted)
        if link.sources[0].role != "else" and link.sources[0].routine.outer
    ]


def verdict(case: Case, locates_only: bool) -> str:
    """A pair that agrees is also given to `repair`, which should leave it alone."""
    try:
        result = pipeline.locate(case, SETTINGS)
    except RulerError as error:
        return f"error  {case.id}\n    {error}"
    counts = Counter(each.status for each in result.parts or ())
    found = [each.divergence for each in result.parts or () if each.divergence] or [result.divergence]
    shown = "".join(
        f"\n    {each.message[:160]}\n      {json.dumps(each.test)[:240]}" for each in found if each
    )
    if result.status == "agrees" and not locates_only:
        shown += f"\n    repair {'edits it' if pipeline.repair(case, SETTINGS).patch else 'leaves it alone'}"
    return f"{result.status}  {case.id}  {dict(counts)}  {result.seconds:.0f} s{shown}"


def difference(found: Part | Result) -> str:
    """What tells one from another: the part that shows it, and whether the source refuses."""
    test = found.divergence.test or {}
    return json.dumps(
        [
            (test.get("calls") or [{}])[-1].get("method") or test.get("entry"),
            found.divergence.kind == "raises",
            len(test.get("calls", ())),
        ]
    )


def differences(result: Result) -> dict[str, list[int]]:
    """The suspects of each."""
    found = [each for each in result.parts or () if each.divergence] or [result] * bool(result.divergence)
    return {difference(each): each.suspects for each in found}


def plant(case: Case, count: int, seed: int) -> list[dict[str, Any]]:
    """Faults in lines that the right pair's tests reach. One that changes no verdict is `unseen`."""
    before, pick = pipeline.locate(case, SETTINGS), random.Random(f"{seed} {case.id}")
    target = read_pair(case).target
    checked = {each.target_line for each in before.parts or () if each.status == "agrees"}
    unreached = set(before.tests.unreached or ())
    statements = [
        each
        for each in target.statements
        if each.routine.outer
        and (not before.parts or target.line(each.routine.span.start) in checked)
        and target.line(each.head.start) not in unreached
        and not target.text(each.head).startswith("assert")
    ]
    slips = {
        kind: [(each, slip) for each in statements for slip in KINDS[kind](target, each)] for kind in KINDS
    }
    planted: list[dict[str, Any]] = []
    for _ in range(TRIES * count):
        kind = pick.choice([kind for kind, each in slips.items() if each])
        statement, slip = slips[kind].pop(pick.randrange(len(slips[kind])))
        code = apply(target.code, [slip])
        faulty = replace(case, target=replace(case.target, code=code))
        if len(read_program(target.language, code).faults) > len(target.faults) or not compiles(faulty):
            continue
        try:
            result = pipeline.locate(faulty, SETTINGS)
        except RulerError:
            continue
        new = {test: lines for test, lines in differences(result).items() if test not in differences(before)}
        lines = lines_of_fault(target, statement, slip, code, kind == DELETION)
        was, now = (" ".join(text.split()) for text in (target.text(statement.head), slip.text))
        planted.append({"id": case.id, "kind": kind, "splice": slip, "lines": lines, "was": was, "now": now})
        planted[-1] |= {"suspects": next(iter(new.values()), None), "known": list(differences(before))}
        planted[-1] |= {"own": sorted({each[0] for each in differences(before).values() if each})}
        if sum(each["suspects"] is not None for each in planted) == count:
            break
    return planted


def compiles(case: Case) -> bool:
    runner = case.target.language.runner(SETTINGS.sandbox)
    with runner.build([Subject(case.target.code, LIBRARY, case.target.path)]) as build:
        return not build.diagnostics[0]


def mended(planted: dict[str, Any], root: Path, job: str) -> dict[str, Any]:
    """`exact`: its lines are back as they were. `undone`: that, or only the port's own differences remain."""
    [case] = cases(root, [each for each in PORTS if planted["id"].startswith(each.folder)], first_only=True)
    code = apply(case.target.code, [Splice(*planted["splice"])])
    lines = case.target.code.split("\n")
    with _sparing({lines[each - 1].strip() for each in planted["own"] if each not in planted["lines"]}):
        result = getattr(pipeline, job)(replace(case, target=replace(case.target, code=code)), SETTINGS)
    new = [lines for test, lines in differences(result).items() if test not in planted["known"]]
    left = [
        each
        for each in result.parts or ()
        if each.status == "unrepaired" and difference(each) not in planted["known"]
    ]
    # A fault can change the test that shows one of the port's own differences, but not its suspect.
    shift = code.count("\n") - case.target.code.count("\n")
    own = {each + shift * (each > planted["lines"][0]) for each in planted["own"]} - set(planted["lines"])
    first = next((each[0] for each in new if each and each[0] not in own), None)
    edits = (
        [each for each in result.patch.edits if set(each.lines) & set(planted["lines"])]
        if result.patch
        else []
    )
    patched = result.patch.code if result.patch else ""
    around, *texts = (
        "".join(each.split())
        for each in (_around(case.target.code, planted["lines"]), case.target.code, patched)
    )
    is_exact = texts[0].count(around) == texts[1].count(around)
    is_undone = bool(result.patch) and not left and (result.status == "repaired" or bool(planted["known"]))
    return planted | {
        "first": first,
        "located": first in planted["lines"],
        "undone": is_undone or is_exact,
        "exact": is_exact,
        "edits": [each.after.strip() for each in (edits or (result.patch.edits if result.patch else []))],
        "seconds": result.seconds,
    }


def _sparing(own: set[str]) -> AbstractContextManager[object]:
    """No patch is sought for the port's own differences, which are at lines with these texts."""

    def repairer(survey: Survey, fault: Fault, meter: Effort) -> object:
        blamed = survey.target.code.split("\n")[fault.diagnosis.suspects[0].line - 1].strip()
        return SimpleNamespace(repair=Repair) if blamed in own else Repairer(survey, fault, meter)

    return mock.patch.object(rounds, "Repairer", repairer)


def _around(code: str, lines: Sequence[int]) -> str:
    return "\n".join(code.split("\n")[max(min(lines) - 2, 0) : max(lines) + 1])


def print_faults(rows: Iterable[dict[str, Any]]) -> None:
    totals: Counter[str] = Counter()
    for each in rows:
        totals.update(["faults", *(key for key in ("located", "undone", "exact") if each[key])])
        marks = "".join(key[0].upper() if each[key] else "-" for key in ("located", "undone", "exact"))
        place = f"{each['id'][:14]} {each['lines']} {each['first']}"
        edits = "" if each["exact"] else f"  {each['edits']}"[:200]
        print(
            f"{marks} {each['seconds']:3.0f} s {place}: {each['was'][:70]} ⇒ {each['now'][:30]}{edits}",
            flush=True,
        )
    print(dict(totals))


def cost(case: Case) -> dict[str, float]:
    """CPU seconds to parse and walk both sides, and to align them; and the peak memory."""
    pipeline.rule_table(case.source.language, case.target.language, SETTINGS)
    parses = []
    for _ in range(5):
        started = time.process_time()
        for side in (case.source, case.target):
            waiting = [grammars.parse(side.language.name, side.code)]
            while waiting:
                waiting += waiting.pop().children
        parses.append(time.process_time() - started)
    started = time.monotonic()
    result = pipeline.align(case, SETTINGS)
    seconds = time.monotonic() - started
    peak = max(
        _peak(each) for each in ("self", *Path(f"/proc/self/task/{os.getpid()}/children").read_text().split())
    )
    aligned = sum(each.aligned for each in result.parts) / sum(each.statements for each in result.parts)
    return {
        "parts": len(result.parts),
        "aligned": aligned,
        "parse": statistics.median(parses),
        "align": seconds,
        "MB": peak,
    }


def _peak(process: str) -> float:
    return int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{process}/status").read_text())[1]) / 1024


def copies(case: Case, count: int) -> Case:
    """A project with so many copies of each file, whose classes have names of their own."""
    classes = "|".join(
        {each.owner for side in (case.source, case.target) for each in read_side(side).routines if each.owner}
    )

    def copied(side: Side) -> Side:
        texts = [side.code[each.start : each.end] for each in side.files]
        files = [
            (f"{n}/{place}", re.sub(rf"\b({classes})\b", rf"\g<1>{n}", text))
            for n in range(count)
            for place, text in enumerate(texts)
        ]
        return replace(side, code=joined(side.language.comment, files))

    return replace(case, source=copied(case.source), target=copied(case.target))


def print_growth(root: Path) -> None:
    [largest] = cases(root, PORTS[:1], first_only=True)
    for case in (largest, copies(largest, 10)):
        with ProcessPoolExecutor(1) as fresh:
            found = fresh.submit(cost, case).result()
        print(
            {key: round(value, 3) for key, value in found.items()},
            f"align ÷ parse {found['align'] / found['parse']:.0f}",
        )


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("what", choices=("align", "locate", "links", "plant", "faults", "growth"))
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", default="", help="ports whose folder has one of these words")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--size", type=int, default=5, help="faults for each port")
    parser.add_argument("--planted", type=Path, help="the faults, as `plant` prints them")
    parser.add_argument("--locate", action="store_true", help="do not repair")
    parser.add_argument("-j", "--jobs", type=int, default=2)
    options = parser.parse_args()
    ports = [each for each in PORTS if any(word in each.folder for word in options.only.split(","))]
    with ProcessPoolExecutor(options.jobs) as pool:
        if options.what == "align":
            print_shares(list(pool.map(share, cases(options.folder, ports))))
        elif options.what == "locate":
            for text in pool.map(partial(verdict, locates_only=options.locate), cases(options.folder, ports)):
                print(text, flush=True)
        elif options.what == "links":
            every = [each for found in pool.map(links, cases(options.folder, ports)) for each in found]
            print("\n".join(random.Random(options.seed).sample(every, 100)))
        elif options.what == "growth":
            print_growth(options.folder)
        elif options.what == "plant":
            chosen = cases(options.folder, ports, first_only=True)
            for found in pool.map(partial(plant, count=options.size, seed=options.seed), chosen):
                print("\n".join(map(json.dumps, found)), flush=True)
        elif options.what == "faults":
            planted = [json.loads(line) for line in options.planted.read_text().splitlines() if line]
            seen = [
                each
                for each in planted
                if each["suspects"] and any(each["id"].startswith(port.folder) for port in ports)
            ]
            job = partial(mended, root=options.folder, job="locate" if options.locate else "repair")
            print_faults(pool.map(job, seen))


if __name__ == "__main__":
    main()
