"""Writes a new rule as a file that can be pasted."""

from __future__ import annotations

import json
import re
import zlib
from dataclasses import dataclass, field
from functools import lru_cache

from ruler.errors import RulerError
from ruler.rules.alternatives import problems_of
from ruler.rules.formatting import quoted
from ruler.rules.model import Level, Rule
from ruler.rules.parser import parse_rules
from ruler.rules.table import RuleTable
from ruler.settings import RuleFile


@dataclass(slots=True)
class Sketch:
    """A rule in the making."""

    level: Level
    writable: bool = True
    where: dict[str, tuple[str, ...]] = field(default_factory=dict)
    when: dict[str, tuple[str, ...]] = field(default_factory=dict)
    caveats: list[str] = field(default_factory=list)
    _holes: dict[object, str] = field(default_factory=dict)

    def hole(self, key: object, name: str) -> str:
        """The same for the same key, and called after `name` as far as that is free."""
        if key not in self._holes:
            stem = ("$$" if name.startswith("$$") else "$") + (re.sub(r"^[\W\d]+|\W", "", name) or "x")
            names = (stem + str(nth) * (nth > 1) for nth in range(1, len(self._holes) + 2))
            self._holes[key] = next(each for each in names if each not in self._holes.values())
        return self._holes[key]

    def text(self, table: RuleTable, stem: str, source: str, target: str) -> str | None:
        """The rule as `.rrl`, or None if it would not load.

        Its name ends in a checksum, so that several can share a file.
        """
        checksum = zlib.crc32(f"{source}\0{target}".encode(errors="replace")) % 0x10000
        caveat = json.dumps("; ".join(dict.fromkeys(self.caveats)), ensure_ascii=False)
        lines = [
            f"translate {table.source.name} -> {table.target.name}\n",
            f"{self.level} {stem}-{checksum:04x} {{",
            f"  from {quoted(source)}",
            f"  {'to  ' if self.writable else 'also'} {quoted(target)}"
            + f" when {_constraints(self.when)}" * bool(self.when and self.writable)
            + f" caveat {caveat}" * bool(self.caveats),
            *[f"  where {_constraints(self.where)}"] * bool(self.where),
            "}\n",
        ]
        text = "\n".join(lines)
        return text if loaded(text) else None


@lru_cache(maxsize=1024)
def loaded(text: str) -> Rule | None:
    """The one rule of a file, unless it has problems."""
    try:
        rules = parse_rules(RuleFile("<new rule>", text))
    except RulerError:
        return None
    return rules[0] if len(rules) == 1 and isinstance(rules[0], Rule) and not problems_of(rules[0]) else None


def _constraints(choices: dict[str, tuple[str, ...]]) -> str:
    return ", ".join(f"{hole} is {' or '.join(each)}" for hole, each in choices.items())
