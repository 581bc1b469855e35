"""What mining gives a language that has spellings only for control flow and assignment.

    python benchmarks/new_language.py base LANGUAGE FOLDER
    python benchmarks/new_language.py recovered LANGUAGE MINED.rrl
    python benchmarks/new_language.py repairs LANGUAGE CASES.jsonl FOLDER [--most N] [--judge JUDGE LABELS]

`base` writes rules/core without the language's other spellings, to mine from. `recovered` counts those that a
mined file has again. `repairs` repairs the cases that have the language: with no rules, with that base and
rules/mined, and with all rules. It leaves the results in FOLDER, and does not run again what is there.
"""

from __future__ import annotations

import argparse
import json
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from random import Random

from by_kind import misses_in

from ruler.authoring.checking import check
from ruler.grouping import grouped
from ruler.languages import language_named
from ruler.rules.base import concepts_among, load_rules, shipped_files
from ruler.settings import RuleFile, Settings

KEPT = ("control.rrl", "assignment.rrl")
CLAUSE = re.compile(r"^(?=\S|  [a-z#])", re.MULTILINE)
"""Where one starts, in a file that `ruler rules fmt` has laid out."""
SPELLERS = re.compile(r"  (\w+(?:, \w+)*)( (?:also|from))? +`")
LEVELS = ("statement ", "expression ", "token ")


def clauses_without(language: str, text: str) -> Iterator[str]:
    is_its_section = False
    for clause in CLAUSE.split(text):
        if clause.startswith("translate "):
            is_its_section = language in clause.split()
        if is_its_section or re.match(rf"(?s)  (example|reject) +(.*=> )?{language} +`", clause):
            continue
        if not (found := SPELLERS.match(clause)):
            yield clause
        elif others := [each for each in found[1].split(", ") if each != language]:
            yield "  " + ", ".join(others) + clause[found.end(1) :]


def without_problem(text: str, line: int) -> str:
    """A `where` or a `like` may have lost what it is about, and a concept its second language."""
    lines = text.split("\n")
    first = last = line - 1
    if lines[first] and not lines[first].startswith(("  where", "  given", "  like")):
        first = max(n for n in range(line) if lines[n].startswith(LEVELS))
        last = lines.index("}", first)
    return "\n".join("" if first <= n <= last else each for n, each in enumerate(lines))


def base_of(language: str) -> list[RuleFile]:
    core = {
        Path(each.path).name: each.text for each in shipped_files() if Path(each.path).parent.name == "core"
    }
    texts = {name: x if name in KEPT else "".join(clauses_without(language, x)) for name, x in core.items()}
    while True:
        files = [RuleFile(*each) for each in texts.items()]
        if not (problems := check(files, Settings(default_rules=False), redundancy=False)[1]):
            return files
        for place in filter(None, (each.place for each in problems)):
            texts[place.path] = without_problem(texts[place.path], place.line)


def write_base(language: str, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for each in base_of(language):
        (folder / each.path).write_text(each.text, "utf-8")


def print_recovered(name: str, path: Path) -> None:
    language, base = language_named(name), base_of(name)

    def shapes(*files: RuleFile) -> set[tuple[str, object]]:
        concepts = concepts_among(load_rules(files))
        return {
            (each, spelt.shape) for each in concepts.parts for spelt in concepts.spellings(each, language)
        }

    kept = shapes(*base)
    mined = shapes(*base, RuleFile(str(path), path.read_text("utf-8"))) - kept
    written = shapes(*(each for each in shipped_files() if Path(each.path).parent.name == "core")) - kept
    before, after = (grouped(each).keys() for each in (written, mined))
    print(f"taken out: {len(written)} spellings of {len(before)} concepts")
    print(f"mined: {len(mined)} spellings of {len(after)} concepts")
    print(f"come back: {len(mined & written)} spellings, and a spelling for {len(before & after)} concepts")


def print_repairs(options: argparse.Namespace) -> None:
    folder: Path = options.folder
    write_base(options.language, folder / "base")
    cases = [
        each
        for each in map(json.loads, options.cases.read_text("utf-8").splitlines())
        if options.language in (each["source"]["language"], each["target"]["language"])
    ]
    cases = Random(0).sample(cases, min(options.most or len(cases), len(cases)))
    (folder / "cases.jsonl").write_text("".join(json.dumps(each) + "\n" for each in cases), "utf-8")
    mined = Path(__file__).parent.parent / "rules" / "mined" / options.language
    flags = {
        "none": ["--no-default-rules"],
        "mined": ["--no-default-rules", "--rules", str(folder / "base"), "--rules", str(mined)],
        "all": [],
    }
    repaired = {name: repaired_ids(options, folder / f"{name}.jsonl", own) for name, own in flags.items()}
    directions = grouped((f"{x['source']['language']} to {x['target']['language']}", x["id"]) for x in cases)
    print("| direction | cases | no rules | control flow and mined | all rules | share of the gain |")
    print("|---|---|---|---|---|---|")
    for name, ids in [*sorted(directions.items()), ("all", [each["id"] for each in cases])]:
        least, middle, most = (len(each.intersection(ids)) / len(ids) for each in repaired.values())
        gain = f"{(middle - least) / (most - least):.0%}" if most > least else "no gain"
        print(f"| {name} | {len(ids)} | {least:.2f} | {middle:.2f} | {most:.2f} | {gain} |")


def repaired_ids(options: argparse.Namespace, results: Path, flags: list[str]) -> set[str]:
    """As RulER claims; with a judge, those of them that pass its probes."""
    batch = [sys.executable, "-m", "ruler", "batch", "repair", str(results.with_name("cases.jsonl"))]
    subprocess.run([*batch, "-o", str(results), "--resume", "-j", str(options.jobs), *flags], check=False)
    records = map(json.loads, results.read_text("utf-8").splitlines())
    claimed = {each["id"] for each in records if "repaired" in each}
    if not options.judge:
        return claimed
    judge = [sys.executable, *options.judge, str(results), "--list"]
    listing = subprocess.run(judge, check=True, capture_output=True, text=True).stdout
    return claimed - misses_in(listing.splitlines())["repair_passes_probes"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    commands = parser.add_subparsers(dest="command", required=True)
    for name, paths in {"base": ["folder"], "recovered": ["mined"], "repairs": ["cases", "folder"]}.items():
        command = commands.add_parser(name)
        command.add_argument("language")
        for path in paths:
            command.add_argument(path, type=Path)
    command.add_argument("--most", type=int, help="a seeded sample of this size")
    command.add_argument("--judge", nargs=2, metavar=("JUDGE", "LABELS"))
    command.add_argument("-j", "--jobs", type=int, default=1)
    options = parser.parse_args()
    if options.command == "base":
        write_base(options.language, options.folder)
    elif options.command == "recovered":
        print_recovered(options.language, options.mined)
    else:
        print_repairs(options)


if __name__ == "__main__":
    main()
