"""Measures each speed target as a ratio to a baseline taken in the same run. Use an idle machine.

python benchmarks/speed.py align CASES.jsonl [-o RESULTS.jsonl] [--engine ENGINE]
python benchmarks/speed.py workers CASES.jsonl
python benchmarks/speed.py start
python benchmarks/speed.py repair CASES.jsonl [-o RESULTS.jsonl] [--java]
python benchmarks/speed.py many
python benchmarks/speed.py long
"""

from __future__ import annotations

import argparse
import json
import os
import shutil
import statistics
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from ruler.batch.work import Work
from ruler.inputs.cases_file import read_records
from ruler.settings import Settings
from ruler.syntax import grammars

RULER = [sys.executable, "-m", "ruler"]
EXAMPLE = Path(__file__).parents[1] / "examples" / "pair_sum" / "pair_sum"
CASES_PER_BASELINE = 15

ENVIRONMENT = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
"""An installed package has its bytecode."""


class Cost(NamedTuple):
    wall: float
    cpu: float
    """Of the process and all that it waited for."""
    megabytes: float
    """The peak of the largest of those processes."""


def run(*command: object) -> Cost:
    started = time.perf_counter()
    process = subprocess.Popen(
        list(map(str, command)),
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        env=ENVIRONMENT,
    )
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise SystemExit(f"exit status {process.returncode}: {process.args}")
    return Cost(time.perf_counter() - started, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def median_cpu(*command: object, runs: int = 5) -> float:
    """After one run that warms the caches."""
    return statistics.median([run(*command).cpu for _ in range(runs + 1)][1:])


def batch(job: str, cases: Path, results: Path, *flags: object) -> Cost:
    return run(*RULER, "batch", job, cases, "-o", results, "--overwrite", *flags)


def show(what: str, value: float, baseline: float, target: str, unit: str = "s") -> None:
    both = f"{value:.2f} {unit} against {baseline:.2f} {unit}"
    print(f"{what:38} {value / baseline:6.2f}x   target {target:7}  ({both})", flush=True)


def installed_engines() -> list[str]:
    return ["embedded", "souffle"] if shutil.which("souffle") else ["embedded"]


def warming_cases(cases: Path, scratch: Path) -> Path:
    """One case in a hundred, to fill the caches with."""
    warming = scratch / "warming.jsonl"
    warming.write_text("".join(cases.read_text().splitlines(keepends=True)[::100]))
    return warming


def compiler_seconds(scratch: Path, runs: int = 5) -> float:
    source = scratch / "small.cpp"
    source.write_text(
        "#include <bits/stdc++.h>\nint main() { std::vector<int> v(3); std::cout << v.size(); }\n"
    )
    return median_cpu("g++", source, "-o", scratch / "small", runs=runs)


def java_seconds(scratch: Path, runs: int = 5) -> float:
    """`javac`, then `java`, for a small program that reads its input."""
    source = scratch / "Small.java"
    body = "System.out.println(new java.util.Scanner(System.in).hasNextInt());"
    source.write_text(f"public class Small {{ public static void main(String[] args) {{ {body} }} }}\n")
    return median_cpu("javac", source, runs=runs) + median_cpu("java", "-cp", scratch, "Small", runs=runs)


def parsing_seconds(cases: Path) -> float:
    """CPU time to parse every program with tree-sitter, and count the types of its nodes from Python."""
    records = [json.loads(line) for line in cases.read_text().splitlines()]
    started, kinds = time.process_time(), Counter[str]()
    for side in (record[role] for record in records for role in ("source", "target")):
        waiting = [grammars.parse(side["language"], side["code"])]
        while waiting:
            node = waiting.pop()
            kinds[node.type] += 1
            waiting += node.children
    return time.process_time() - started


def align(options: argparse.Namespace, scratch: Path) -> None:
    """The baseline is the median of three runs before the batch and three after it."""
    warming = warming_cases(options.cases, scratch)
    for engine in options.engine or installed_engines():
        flags = ("-j", 1, "--engine", engine)
        batch("align", warming, scratch / "out.jsonl", *flags)
        baselines = [parsing_seconds(options.cases) for _ in range(3)]
        cost = batch("align", options.cases, options.output or scratch / "out.jsonl", *flags)
        baselines += [parsing_seconds(options.cases) for _ in range(3)]
        target = "<= 15" if engine == "embedded" else "<= 6"
        show(f"batch align, CPU, {engine}", cost.cpu, statistics.median(baselines), target)
        print(f"{'the same, memory of a worker':38} {cost.megabytes:.0f} MB")


def workers(options: argparse.Namespace, scratch: Path) -> None:
    """The medians of five turns. Two processors may slow each other, which two batches at once show."""

    def wall(jobs: int, name: str = "out") -> float:
        return batch("align", options.cases, scratch / f"{name}.jsonl", "-j", jobs).wall

    batch("align", warming_cases(options.cases, scratch), scratch / "out.jsonl")
    with ThreadPoolExecutor(2) as pool:
        turns = [(wall(1), wall(2), statistics.mean(pool.map(wall, (1, 1), "ab")) / 2) for _ in range(5)]
    one, two, apart = map(statistics.median, zip(*turns, strict=True))
    show("-j 2 against -j 1, wall time", two, one, "<= 0.56")
    show("half of two -j 1 at once, the same", apart, one, "none")


def start(_: argparse.Namespace, scratch: Path) -> None:
    seconds = median_cpu(*RULER, "align", EXAMPLE.with_suffix(".py"), EXAMPLE.with_suffix(".cpp"))
    show("one align against g++", seconds, compiler_seconds(scratch), "<= 0.2")


def busy_seconds() -> float:
    """The CPU time of the whole machine. That of a killed harness is reported to no process."""
    user, nice, system, _, _, interrupts, soft = map(int, Path("/proc/stat").read_text().split()[1:8])
    return (user + nice + system + interrupts + soft) / os.sysconf("SC_CLK_TCK")


def repair(options: argparse.Namespace, scratch: Path) -> None:
    """One case after another, as a worker of a batch does them. The baseline is taken between them."""
    tool, measure = ("javac and java", java_seconds) if options.java else ("g++", compiler_seconds)
    work, records = Work("repair", Settings()), list(read_records(options.cases))
    work(records[::100])
    baselines, cpu, wall = [], [], []
    with (options.output or scratch / "out.jsonl").open("wb") as results:
        for number, record in enumerate(records):
            baselines += [measure(scratch, runs=1)] if number % CASES_PER_BASELINE == 0 else []
            busy, started = busy_seconds(), time.perf_counter()
            results.write(work([record])[0].data)
            cpu.append(busy_seconds() - busy)
            wall.append(time.perf_counter() - started)
    baseline = statistics.median(baselines)
    targets = ("none", "none") if options.java else ("<= 1", "<= 4")
    for what, seconds in {"CPU": cpu, "wall time": wall}.items():
        show(f"repair against {tool}, {what}, median", statistics.median(seconds), baseline, targets[0])
        show("the same, 95th percentile", statistics.quantiles(seconds, n=20)[-1], baseline, targets[1])


def generated_pair(number: int, blocks: int) -> tuple[str, str]:
    """One function of four lines a block. Blocks differ in one constant alone, so many lines are alike.

    The target starts with a statement of its own, so that the alignment has to be searched for.
    """
    name = f"total{number}"
    source, target = (
        [f"def f(v, n):\n    {name} = {number}"],
        [f"int f(vector<int> v, int n) {{\n    int spare;\n    int {name} = {number};"],
    )
    for block in range(blocks):
        step = (number + block * block) % 7
        source.append(
            f"    for i in range(n):\n        if v[i] > {step}:\n            {name} += v[i]\n    n -= 1"
        )
        target.append(
            f"    for (int i = 0; i < n; i++)\n        if (v[i] > {step})\n"
            f"            {name} += v[i];\n    n--;"
        )
    return "\n".join([*source, f"    return {name}\n"]), "\n".join([*target, f"    return {name};\n}}\n"])


def generated_cases(count: int) -> Iterator[str]:
    for number in range(count):
        source, target = generated_pair(number, 1)
        sides = {
            "source": {"language": "python", "code": source},
            "target": {"language": "cpp", "code": target},
        }
        yield json.dumps({"id": str(number), **sides}) + "\n"


def many(_: argparse.Namespace, scratch: Path) -> None:
    """A machine's speed drifts, so the small batch is run ten times beside the large."""

    def cost(count: int, runs: int) -> Cost:
        cases, results = scratch / f"{count}.cases.jsonl", scratch / f"{count}.jsonl"
        with cases.open("w") as file:
            file.writelines(generated_cases(count))
        costs = [batch("align", cases, results, "-j", 1) for _ in range(runs)]
        return Cost(*map(statistics.mean, zip(*costs, strict=True)))

    with ThreadPoolExecutor(2) as pool:
        fewer, more = pool.map(cost, (10_000, 100_000), (10, 1))
    show("100,000 pairs against 10,000, time", more.wall, fewer.wall, "<= 10.5")
    show("the same, CPU", more.cpu, fewer.cpu, "<= 10.5")
    show("the same, memory of a worker", more.megabytes, fewer.megabytes, "<= 1.2", "MB")


def long(_: argparse.Namespace, scratch: Path) -> None:
    for engine in installed_engines():
        seconds = []
        for lines in (500, 5_000):
            paths: Sequence[Path] = (scratch / "long.py", scratch / "long.cpp")
            for path, code in zip(paths, generated_pair(0, lines // 4), strict=True):
                path.write_text(code)
            seconds.append(
                median_cpu(*RULER, "align", *paths, "--format", "json", "--engine", engine, runs=1)
            )
        show(f"5,000 lines against 500, {engine}", seconds[1], seconds[0], "<= 15")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    commands = parser.add_subparsers(required=True)
    for measure in (align, workers, start, repair, many, long):
        command = commands.add_parser(measure.__name__)
        command.set_defaults(measure=measure)
        if measure in (align, workers, repair):
            command.add_argument("cases", type=Path)
        if measure in (align, repair):
            command.add_argument("-o", "--output", type=Path, help="keep the last batch's results")
        if measure is align:
            command.add_argument("--engine", action="append", help="repeatable; by default, all but compiled")
        if measure is repair:
            command.add_argument("--java", action="store_true", help="take javac and java as the baseline")
    options = parser.parse_args()
    with TemporaryDirectory() as scratch:
        options.measure(options, Path(scratch))


if __name__ == "__main__":
    main()
