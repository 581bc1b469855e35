"""How many times faster the C core is than the plain Python reference that the tests hold it to.

Usage: python benchmarks/hashing.py. Each time is the least CPU time of several runs on the same arrays.
"""

import importlib
import sys
import time
import timeit
from array import array
from collections.abc import Callable
from pathlib import Path
from random import Random

from ruler import native

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests" / "native"))
reference = importlib.import_module("reference")

NODES = 100_000
RULES = 20_000
NEEDS_OF_A_RULE = 6
TARGET = 20
"""For `hash_forest`."""


def workloads() -> dict[str, tuple[object, ...]]:
    random = Random(0)
    labels, texts, arities = reference.random_forest(random, NODES, range(1, 30))
    features = native.features(labels, arities)
    needs = array("Q", random.choices(features, k=RULES * NEEDS_OF_A_RULE))
    starts = array("i", range(0, len(needs) + 1, NEEDS_OF_A_RULE))
    rows = (native.intern(labels, texts, arities, 0).child_rows, 3, b"", b"\t", b"\n")
    return {
        "hash_forest": (labels, texts, arities),
        "intern": (labels, texts, arities, 0),
        "features": (labels, arities),
        "select": (needs, starts, native.features(labels[:200], arities[:200])),
        "format_rows": rows,
        "parse_integers": (native.format_rows(*rows),),
    }


def seconds(function: Callable[..., object], arguments: tuple[object, ...]) -> float:
    return min(timeit.repeat(lambda: function(*arguments), timer=time.process_time, repeat=5, number=1))


def main() -> int:
    print(f"{NODES:,} nodes, {RULES:,} rules\n{'':15}{'Python':>12}{'C':>12}{'ratio':>8}")
    ratios = {}
    for name, arguments in workloads().items():
        plain, fast = (seconds(getattr(module, name), arguments) for module in (reference, native))
        ratios[name] = plain / fast
        print(f"{name:15}{plain * 1000:9.2f} ms{fast * 1000:9.2f} ms{ratios[name]:7.0f}x")
    print(f"The target for hash_forest is {TARGET}x.")
    return int(ratios["hash_forest"] < TARGET)


if __name__ == "__main__":
    sys.exit(main())
