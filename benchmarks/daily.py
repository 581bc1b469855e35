"""Measures `ruler check` on copies of the ports: what a second check costs, and how well accepting holds.

    python benchmarks/daily.py cost FOLDER
    python benchmarks/daily.py accept FOLDER [--only WORDS] [--seeds N] [--size N]

FOLDER is that of ports.py. Patches are not sought, so that they do not swell the cost of the first check.
"""

from __future__ import annotations

import argparse
import random
import shutil
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import ports
from faults import KINDS

import ruler
from ruler import pipeline
from ruler.alignment.pairs import read_side
from ruler.porting.checking import Checker
from ruler.porting.project import find_project
from ruler.results import Result
from ruler.syntax.parsing import read_program
from ruler.syntax.splices import Splice, apply

TRIES = 4


@contextmanager
def copy_of(root: Path, port: ports.Port, target: str) -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as scratch:
        folder = shutil.copytree(root / port.folder, Path(scratch, port.folder))
        (folder / "ruler.toml").write_text(f'[ports.port]\nsource = "{port.source}"\ntarget = "{target}"\n')
        yield folder


def checker_in(folder: Path, seed: int = 0) -> Checker:
    return Checker(find_project(folder).ports[0].overridden({"seed": seed}))


def check(folder: Path, code: str | None = None, seed: int = 0) -> Result:
    """With another text for the target, if one is given."""
    started, checker = time.monotonic(), checker_in(folder, seed)
    case = checker.pair.case
    case = replace(case, target=replace(case.target, code=code or case.target.code))
    return replace(checker.result_of(checker.judge(case, share=0)), seconds=time.monotonic() - started)


def print_cost(root: Path) -> None:
    """A leaf calls no other function of the program. Its edit is a blank, which changes no behaviour."""
    with copy_of(root, ports.PORTS[0], ports.PORTS[0].targets[0]) as folder:
        first = check(folder).seconds
        print(f"first {first:.1f} s; unchanged {check(folder).seconds / first:.1%}", flush=True)
        job = checker_in(folder).judge(checker_in(folder).pair.case, share=0).job
        target = job.alignment.pair.target
        for each in (job.alignment.partners[x] for x in job.parts.values() if not x.is_constructor):
            if all(x is each or x.is_constructor for x in job.sides[1].of([each])) and not each.purpose:
                start = each.body[0].span.start
                found = check(folder, apply(target.code, [Splice(start, start, " ")]))
                assert found.progress
                again = found.progress.ported - found.progress.reused
                print(f"{found.seconds / first:.1%} after {each.name}, with {again} parts run", flush=True)


def in_words(result: Result) -> str:
    parts = (f"{x.source} {x.status}: {x.cause}" for x in result.parts or () if x.status == "unchecked")
    found = (f"{x.id} {x.part}: {x.note or x.divergence.message}" for x in result.differences or ())
    return "".join(f"\n    {each[:240]}" for each in (*found, *parts))


def accept_and_plant(folder: Path, name: str, seeds: int, size: int) -> Counter[str]:
    """A fault counts if `check` fails, or else if a whole `locate` reports a new difference."""
    before, totals = check(folder), Counter[str]()
    if not before.differences:
        return totals
    added = ruler.accept(all=True, why="as found", project=folder).added
    print(name, dict(Counter(each.kind for each in added)), flush=True)
    for seed in range(1, seeds + 1):
        found = check(folder, seed=seed)
        totals.update(runs=1, passed=bool(found.passes))
        print(f"  seed {seed}: {'passes' if found.passes else 'fails'}{in_words(found)}", flush=True)
    if seeds:  # What those have found is there without a fault, and is kept.
        ruler.accept(all=True, why="found later", project=folder)
    case, pick, known = checker_in(folder).pair.case, random.Random(name), check(folder)
    target = read_side(case.target)
    ran = {x.target_line for x in before.parts or () if x.status in ("agrees", "diverges")}
    own = [x for x in target.statements if x.routine.outer and target.line(x.routine.span.start) in ran]
    slips = [[(x, slip) for x in own for slip in KINDS[kind](target, x)] for kind in KINDS]
    ids = {each.id for each in known.accepted or ()}
    for _ in range(TRIES * size):
        if totals["faults"] == size:
            break
        statement, slip = (kind := pick.choice([x for x in slips if x])).pop(pick.randrange(len(kind)))
        faulty = replace(case, target=replace(case.target, code=apply(target.code, [slip])))
        if read_program(target.language, faulty.target.code).faults or not ports.compiles(faulty):
            continue
        found = check(folder, faulty.target.code)
        new = found.passes and {x.id for x in pipeline.locate(faulty, ports.SETTINGS).differences or ()} - ids
        fate = "missed" if new else "unseen" if found.passes else "caught"
        totals.update([fate, *["faults"] * (fate != "unseen")])
        was = " ".join(target.text(statement.head).split())[:80]
        print(f"  {fate}: {was} ⇒ {slip.text.strip()[:30]}{in_words(found)[:200]}", flush=True)
    return totals


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("what", choices=("cost", "accept"))
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", default="", help="pairs whose folder/target has one of these words")
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--size", type=int, default=5, help="faults for each pair that differs")
    options, totals = parser.parse_args(), Counter[str]()
    if options.what == "cost":
        print_cost(options.folder)
        return
    for port in ports.PORTS:
        for name, target in ((f"{port.folder}/{each}", each) for each in port.targets):
            if any(word in name for word in options.only.split(",")):
                with copy_of(options.folder, port, target) as folder:
                    totals += accept_and_plant(folder, name, options.seeds, options.size)
    print(dict(totals))


if __name__ == "__main__":
    main()
