"""Takes out of a new spelling what belongs to its examples, though no hole stands for it."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from ruler.rules.patterns import Pattern
from ruler.syntax.splices import Splice


def opened(pattern: Pattern, shared: Collection[str], makes_a_set: bool) -> str:
    """`$xs := []int{}` becomes `$xs = []$Item{}`. A patch declares the `shared` holes where it has to."""
    types = list(_item_types(pattern))
    if any(each.text == "$Cell" for each in types):  # The items of its rows are its cells.
        types = [each._replace(text="$Cell") if each.text == "$Item" else each for each in types]
    if makes_a_set:  # What follows its items' type is how the language makes a set of a map.
        types = [each._replace(text="$Item") for each in types[:1]]
    assignments = (each.node.children for each in pattern.snippet.statements if each.node.kind == "assign")
    signs = [
        Splice(x.end, value.start, " = ")
        for x, value in assignments
        if x.mark in shared and not value.wrapped
    ]
    return pattern.snippet.program.spliced(pattern.snippet.span, [*types, *signs])


def _item_types(pattern: Pattern) -> Iterator[Splice]:
    """The scalar types beside square brackets. Those of a conversion or a function are its meaning."""
    program = pattern.snippet.program
    fixed = [each for each in pattern.nodes if each.kind in ("cast", "lambda")]
    tokens = program.tokens_in(pattern.snippet.span)
    texts = ["", "", "", *(each.text for each in tokens), ""]
    for place, token in enumerate(tokens):
        *before, _, after = texts[place : place + 5]
        kind = program.language.writer.named_kind(token.text) if token.text.isidentifier() else None
        if kind and kind.is_scalar and not any(x.start <= token.start < x.end for x in fixed):
            if before[-1] == "[":
                yield Splice(token.start, token.end, "$Key")
            elif before[-1] == "]" or after == "[":
                is_cell = before[0] == "]" or after == "["
                yield Splice(token.start, token.end, "$Cell" if is_cell else "$Item")
