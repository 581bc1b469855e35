"""Parses past what a grammar cannot read, so that such a spot costs no more than its own statement.

The spot is masked by a name or by blanks of its own length, and the text is parsed again. First come the
gaps that the language knows. Then each statement with an error is parsed alone, and searched for masks.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from tree_sitter import Node

from ruler.syntax.gaps import Gaps, mask
from ruler.syntax.mask_search import Damage, Parser, errors_in, masks_for
from ruler.syntax.splices import Splice, apply, origin, shifted
from ruler.syntax.splitting import Item, blocks_in, items_of, plain_text, statements_of

_SEARCHED = 50
"""Statements of one text. One with more errors is hardly in this language."""
_LONGEST = 4_000
"""Characters of a statement that is searched, without its blocks."""


class Spot(NamedTuple):
    """A stretch of code that the grammar did not read."""

    start: int
    end: int
    is_valid: bool
    """Otherwise only the compiler can tell."""
    is_masked: bool = True


class Tree(NamedTuple):
    root: Node
    masks: Sequence[Spot] = ()
    """But for those that lose nothing."""
    hidden_comments: Sequence[tuple[int, int]] = ()

    @property
    def spots(self) -> list[Spot]:
        """The masks, and the errors that are left."""
        left = (Spot(each.start_byte, each.end_byte, False, False) for each in errors_in(self.root))
        return sorted([*self.masks, *left])

    @property
    def faults(self) -> list[int]:
        """The offsets of what may be syntax errors."""
        return [each.start for each in self.spots if not each.is_valid]


def masked_tree(parse: Parser, gaps: Gaps, code: str, root: Node, only_valid: bool) -> Tree:
    """`root` is the tree of the code as it is. With `only_valid`, what may be an error is not masked."""
    text = _MaskedText(parse, gaps, code, root)
    text.join_lines()
    text.mask_known()
    if text.root.has_error and (gaps.compiles(code) if gaps.compiles else not only_valid):
        text.mask_searched(is_valid=bool(gaps.compiles))
    return Tree(text.root, text.spots, text.hidden_comments)


class _MaskedText:
    def __init__(self, parse: Parser, gaps: Gaps, code: str, root: Node) -> None:
        self._parse, self._gaps, self._code, self.root = parse, gaps, code, root
        self.spots: list[Spot] = []
        self.hidden_comments: list[tuple[int, int]] = []

    def join_lines(self) -> None:
        """Where a line break ends a statement, the grammars also heed some that are inside brackets."""
        if self._gaps.terminator != "\n":
            return
        plain, errors = plain_text(self._code, self._gaps.quoted), self._errors()
        groups = [x for x in items_of(plain, "\n") or () if x.inside and "\n" in plain[x.start : x.end]]
        masks, comments = [], []
        for group in (each for each in groups if _touches(errors, each.start, each.end)):
            breaks = (n for n in range(group.start, group.end) if plain[n] in "\\\n")
            found = self._gaps.quoted.finditer(self._code, group.start, group.end)
            comments += [each.span() for each in found if plain[each.start()] == " "]
            masks += [mask(each, each + 1, " ") for each in breaks]
        if self._keep([*masks, *(mask(*each, " ") for each in comments)]):
            self.hidden_comments = comments

    def mask_known(self) -> None:
        for gap in self._gaps.known:
            if not (errors := self._errors()):
                return
            text = self._code if gap.sees_directives else plain_text(self._code, self._gaps.quoted)
            found = (
                masks for match, masks in gap.masks(text) if _touches(errors, *self._lines(*match.span()))
            )
            if self._keep(masks := [each for masks in found for each in masks]) and not gap.loses_nothing:
                self.spots += (Spot(each.start, each.end, True) for each in masks)

    def mask_searched(self, is_valid: bool) -> None:
        masks: list[Splice] = []
        for found in islice(filter(None, self._searched()), _SEARCHED):
            masks += [x for x in found if not any(outer.start <= x.start < outer.end for outer in masks)]
        if self._keep(masks):
            self.spots += (Spot(each.start, each.end, is_valid) for each in masks)

    def _searched(self) -> Iterator[Sequence[Splice]]:
        gaps, errors = self._gaps, self._errors()
        if gaps.search:
            yield from ([each] for each in gaps.search(self._parse, self._code))
            return
        items = items_of(plain_text(self._code, gaps.quoted), gaps.terminator) or ()
        for statement in statements_of(items, gaps.terminator):
            if _touches(errors, statement[0].start, statement[-1].end):
                yield self._masks_of(statement)

    def _masks_of(self, statement: Sequence[Item]) -> Sequence[Splice]:
        """It is searched with its blocks empty, so that an edit in one does not call for a new search."""
        start, end = statement[0].start, statement[-1].end
        cuts = [Splice(each.start + 1, each.end - 1, "") for each in blocks_in(statement)]
        text = apply(self._code[start:end], shifted(cuts, -start))
        masks = masks_for(self._parse, self._gaps, text) if len(text) <= _LONGEST else ()
        return [
            mask(origin(cuts, each.start), origin(cuts, each.end), each.text[0])
            for each in shifted(masks, start)
        ]

    def _keep(self, masks: Sequence[Splice]) -> bool:
        """Applies them if they leave fewer errors, or shorter ones."""
        if not masks:
            return False
        root = self._parse(code := apply(self._code, masks))
        before, after = Damage.of(self.root), Damage.of(root)
        if is_better := after.errors < before.errors or after.length < before.length:
            self._code, self.root = code, root
        return is_better

    def _errors(self) -> list[tuple[int, int]]:
        return [(each.start_byte, each.end_byte) for each in errors_in(self.root)]

    def _lines(self, start: int, end: int) -> tuple[int, int]:
        return self._code.rfind("\n", 0, start) + 1, (self._code + "\n").index("\n", end)


def _touches(errors: Sequence[tuple[int, int]], start: int, end: int) -> bool:
    return any(first <= end and start <= last for first, last in errors)
