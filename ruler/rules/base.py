"""The rules in force: the user's files, then the shipped ones, compiled once for each direction."""

from __future__ import annotations

import hashlib
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache, lru_cache
from importlib.util import find_spec
from itertools import product
from pathlib import Path

from ruler import caching, folders, limits
from ruler.errors import LimitError, Place
from ruler.languages import Language, all_languages
from ruler.rules.alternatives import Alternative, alternatives_of, problems_of
from ruler.rules.concepts import Concepts
from ruler.rules.model import Concept, Definition, Rule
from ruler.rules.table import RuleTable, compile_table
from ruler.running.tools import stamp_of
from ruler.settings import RuleFile, Settings
from ruler.syntax import grammars

_DIRECTION = re.compile(r"^translate (\w+) -> (\w+)(?: only)?$", re.MULTILINE)
_COMPILER_SOURCES = (
    "syntax/*.py",
    "languages/*/writer.py",
    "rules/*.py",
    "rules/*.lark",
    "languages/*/reader.py",
    "languages/*/names.py",
)
_CACHED_TABLES = 40


class RuleBase:
    def __init__(self, own: Sequence[RuleFile], shipped: Sequence[RuleFile]) -> None:
        self._own = own
        self._shipped = shipped
        self._tables: dict[tuple[str, str], RuleTable] = {}

    def table(self, source: Language, target: Language) -> RuleTable:
        """The rules from `source` to `target`, followed by those the other way, applied backwards."""
        direction = (source.name, target.name)
        if direction not in self._tables:
            pairs = [(one.name, other.name) for one, other in product(source.lineage, target.lineage)]
            wanted = {*pairs, *(each[::-1] for each in pairs)}
            files = [*self._own, *(file for file in self._shipped if _bears_on(file, wanted))]
            texts = (part for file in files for part in (file.path, file.text))
            path = folders.cache("rules") / caching.digest(_compiler_version(), *direction, *texts)
            if not (table := caching.restored(path)):
                caching.store(path, table := table_of(load_rules(files), source, target))
                _keep_newest(path.parent)
            self._tables[direction] = table
        return self._tables[direction]


def _bears_on(file: RuleFile, directions: set[tuple[str, str]]) -> bool:
    """A shipped file holds either concepts or `translate` sections."""
    sections = set(_DIRECTION.findall(file.text)) if "\ntranslate " in file.text else None
    return sections is None or bool(sections & directions)


def rule_base(settings: Settings) -> RuleBase:
    """Raises `RuleError` for the first problem in the user's files."""
    return _rule_base(settings.rule_files, settings.default_rules)


@lru_cache(maxsize=8)
def _rule_base(own: tuple[RuleFile, ...], with_shipped: bool) -> RuleBase:
    shipped = shipped_files() if with_shipped else ()
    if any(isinstance(each, Concept) for file in own for each in load_file(file)):
        load_rules([*own, *(file for file in shipped if _bears_on(file, set()))])
    elif own:
        load_rules(own)
    return RuleBase(own, shipped)


@cache
def shipped_files() -> tuple[RuleFile, ...]:
    """The core files, then the mined ones, named as in the repository."""
    folder = folders.shipped("rules")
    found = sorted(folder.rglob("*.rrl"))
    return tuple(
        RuleFile(path.relative_to(folder.parent).as_posix(), path.read_text("utf-8")) for path in found
    )


def load_rules(files: Iterable[RuleFile]) -> list[Definition]:
    """Raises the first problem. The shipped files are not checked here, but by the tests."""
    rules: list[Definition] = []
    for file in files:
        rules += load_file(file)
        if len(rules) > limits.RULES:
            raise LimitError(f"more than {limits.RULES:,} rules are loaded", Place(file.path))
    concepts = concepts_among(rules)
    for rule in rules:
        if isinstance(rule, Concept) and rule.file not in shipped_files():
            for problem in concepts.problems(rule):
                raise problem
    return rules


@lru_cache(maxsize=64)
def load_file(file: RuleFile) -> list[Definition]:
    from ruler.rules.parser import parse_rules

    rules = parse_rules(file)
    for rule in rules if len(rules) <= limits.RULES and file not in shipped_files() else ():
        for problem in problems_of(rule):
            raise problem
    return rules


def concepts_among(rules: Iterable[Definition]) -> Concepts:
    return Concepts(each for each in rules if isinstance(each, Concept))


def table_of(rules: Sequence[Definition], source: Language, target: Language) -> RuleTable:
    """Compiles loaded rules. Written ones come before mined ones, and within each, forward ones first."""
    found = sorted(alternatives_between(rules, source, target), key=lambda each: (each.mined, each.reversed))
    return compile_table(source, target, found)


def alternatives_between(
    rules: Sequence[Definition], source: Language, target: Language
) -> Iterator[Alternative]:
    concepts, directions = concepts_among(rules), set(product(source.lineage, target.lineage))
    for rule in rules:
        if not isinstance(rule, Rule):
            if concepts.parts[name := concepts.name_of(rule.name)][0] is rule:
                yield from concepts.alternatives(name, source, target)
        elif (rule.source_language, rule.target_language) in directions:
            yield from alternatives_of(rule)
        elif (rule.target_language, rule.source_language) in directions and not rule.one_way:
            yield from alternatives_of(rule, backwards=True)


@cache
def _compiler_version() -> str:
    """Changes whenever the code that makes a table does, or a grammar."""
    package = Path(__file__).parent.parent
    sources = sorted(path for pattern in _COMPILER_SOURCES for path in package.glob(pattern))
    modules = ("ruler._native", *grammars.modules(each.name for each in all_languages()))
    stamps = [stamp_of(found.origin) for found in map(find_spec, modules) if found and found.origin]
    texts = hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()
    return " ".join([texts, sys.version, *stamps])


def _keep_newest(folder: Path) -> None:
    with suppress(OSError):
        for stale in sorted(folder.iterdir(), key=lambda each: -each.stat().st_mtime)[_CACHED_TABLES:]:
            stale.unlink()
