"""Searches for the least that must be masked for the grammar to read one statement."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import chain, islice, pairwise
from typing import NamedTuple, TypeAlias

from tree_sitter import Node

from ruler.syntax.gaps import NAME_LETTER, Gaps, mask
from ruler.syntax.splices import Splice, apply, shifted
from ruler.syntax.splitting import Item, items_of, plain_text

Parser: TypeAlias = Callable[[str], Node]

_KEPT = frozenset(
    "; { if elif else for while do switch case default try catch except finally return def class".split()
)
"""These give a statement its shape, and `{` stands for a block. Only a mask over brackets hides one."""
_STATEMENT = re.compile(r"(?<!parameter_)(?:statement|declaration|definition)$")
_SHORT_RUN = 4
_NEAR = 12
"""How far from an error its cause is sought, in characters."""
_TRIES = 60
"""Of one kind of mask, for one error."""
_FRAMES = 2
"""Those in which a statement fares best are searched for short masks."""


class Damage(NamedTuple):
    errors: int
    length: int

    @classmethod
    def of(cls, root: Node) -> Damage:
        errors = list(errors_in(root))
        return cls(len(errors), sum(each.end_byte - each.start_byte for each in errors))


def errors_in(root: Node) -> Iterator[Node]:
    """The outermost nodes that the grammar could not read, and those that it missed."""
    waiting = [root] * root.has_error
    while waiting:
        node = waiting.pop()
        broken = [child for child in node.children if child.has_error or child.is_missing]
        if node.type == "ERROR" or not broken:
            yield node
        else:
            waiting.extend(reversed(broken))


@lru_cache(maxsize=4096)
def masks_for(parse: Parser, gaps: Gaps, statement: str) -> Sequence[Splice]:
    """Empty if the statement needs none, if none helps, or if it seems to lack its terminator.

    The candidates of a repair have most of their statements in common.
    """
    searches = []
    for frame in gaps.frames:
        searches.append(search := _Search(parse, gaps, frame, statement))
        if not search.given.has_error:
            return ()
    searches.sort(key=lambda each: Damage.of(each.given)[::-1])
    if not gaps.compiles and _lacks_terminator(searches, gaps.terminator):
        return ()
    found = chain(map(_Search.short_masks, searches[:_FRAMES]), map(_Search.long_mask, searches))
    return next(filter(None, found), ())


def _lacks_terminator(searches: Sequence[_Search], terminator: str) -> bool:
    """Such a statement is left as it is, for the repair that adds one. The first search fares best."""
    errors = list(errors_in(searches[0].given))
    return any(each.is_missing and each.type == terminator for each in errors) or any(
        Damage.of(root).errors < len(errors) for each in searches for root in each.terminated()
    )


class _Search:
    """One statement in one frame. Offsets are those of the framed text, but in the masks that it gives."""

    def __init__(self, parse: Parser, gaps: Gaps, frame: str, statement: str) -> None:
        self._parse, self._gaps, self._statement = parse, gaps, statement
        self._start, self._text = frame.index("%s"), frame % statement
        self.given = parse(self._text)

    def terminated(self) -> Iterator[Node]:
        """The trees with a terminator at the end of one line, or in place of a `:` there."""
        pairs = pairwise(self._items())
        for last in islice((x for x, y in pairs if "\n" in self._text[x.end : y.start]), _TRIES):
            closing = Splice(last.start if last.text == ":" else last.end, last.end, self._gaps.terminator)
            yield self._parse(apply(self._text, [closing]))

    def short_masks(self) -> Sequence[Splice]:
        """A few tokens for each error. A name comes before blanks, which would leave other valid code."""
        masks: list[Splice] = []
        root, items = self.given, self._items()
        defining = _defining(items)
        runs = sorted((run for run in _runs(items) if _is_free(run, defining)), key=_length)
        while error := next(errors_in(root), None):
            damage, first, last = Damage.of(root), error.start_byte - _NEAR, error.end_byte + _NEAR
            near = [run for run in runs if run[0] <= last and first <= run[1] and _is_free(run, masks)]
            for each in (mask(*run, letter) for letter in (NAME_LETTER, " ") for run in near[:_TRIES]):
                root = self._parse(apply(self._text, [*masks, each]))
                left = Damage.of(root)
                if (
                    left.errors < damage.errors
                    and left.length <= damage.length
                    and self._is_inner(root, each)
                ):
                    masks.append(each)
                    break
            else:
                return []
        return shifted(masks, -self._start)

    def long_mask(self) -> Sequence[Splice]:
        """One name for all that is in some brackets, or for the rest of the statement."""
        for run in sorted(_tails(self._items()), key=_length, reverse=True)[:_TRIES][::-1]:
            if not self._parse(apply(self._text, [each := mask(*run, NAME_LETTER)])).has_error:
                return shifted([each], -self._start)
        return []

    def _is_inner(self, root: Node, masked: Splice) -> bool:
        """Whether it stays within a statement. A probe would part one from what is blanked before it."""
        around = root.descendant_for_byte_range(masked.start, masked.end)
        if not around or not masked.text.isspace():
            return True
        after = next((child for child in around.children if child.start_byte >= masked.end), None)
        is_last = masked.end == self._start + len(self._statement)
        return bool(around.parent and after and not is_last and not _STATEMENT.search(after.type))

    def _items(self) -> list[Item]:
        plain = " " * self._start + plain_text(self._statement, self._gaps.quoted)
        return items_of(plain, self._gaps.terminator) or []


def _defining(items: Sequence[Item]) -> Sequence[Item]:
    """The name that a statement assigns or defines, with the `=` after it."""
    for place, item in enumerate(items[1:]):
        if item.text in ("=", "(") and items[place].text.isidentifier():
            return items[place : place + 1 + (item.text == "=")]
    return ()


def _runs(items: Sequence[Item]) -> Iterator[tuple[int, int]]:
    """Where each short run of items starts and ends, at any depth."""
    for place, first in enumerate(items):
        for last in items[place : place + _SHORT_RUN]:
            if _is_kept(last):
                break
            yield first.start, last.end
        yield from _runs(first.inside)


def _tails(items: Sequence[Item]) -> Iterator[tuple[int, int]]:
    """The runs that reach to the end of their brackets, or to a part that gives the statement its shape."""
    end = None
    for item in reversed(items):
        if _is_kept(item) or (item.text == ":" and end is None):
            end = None
        else:
            yield item.start, (end := end or item.end)
        yield from _tails(item.inside)


def _is_kept(item: Item) -> bool:
    return item.text in _KEPT and (item.text != "{" or item.is_block)


def _is_free(run: tuple[int, int], taken: Sequence[Splice | Item]) -> bool:
    return all(run[1] <= each.start or each.end <= run[0] for each in taken)


def _length(run: tuple[int, int]) -> int:
    return run[1] - run[0]
