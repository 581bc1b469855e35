"""Keeps an interpolated string one, where a patch has a sum of texts for it."""

from __future__ import annotations

from ruler.syntax.program import Program, Span
from ruler.syntax.splices import Splice
from ruler.syntax.tree import Node


def interpolated(program: Program, old: Node, written: Program, new: Node) -> str | None:
    """The new node in the old one's style. None if that is no interpolated string, or cannot hold it."""
    style = program.language.writer.INTERPOLATION
    if not style or not _is_interpolated(program, old) or not _is_text(written, new):
        return None
    quotes = style.literal.fullmatch(program.text(old))
    assert quotes, "it is interpolated"
    pieces = []
    for term in _terms(written, new):
        if _is_interpolated(written, term) and (inner := style.literal.fullmatch(written.text(term))):
            pieces.append(inner["inside"])
        elif term.kind == "string":
            pieces.append(style.text(term.mark, quotes["quote"]))
        elif code := style.requoted(written.text(term), quotes["quote"]):
            pieces.append(style.slot % code)
        else:
            return None
    return quotes.string[: quotes.start("inside")] + "".join(pieces) + quotes["quote"]


def within_string(program: Program, splice: Splice) -> Splice | None:
    """The splice as it must be if it lies in a slot of an interpolated string. None if it cannot."""
    style, code = program.language.writer.INTERPOLATION, program.code
    before = program.tokens_in(Span(code.rfind("\n", 0, splice.start) + 1, splice.start)) if style else []
    is_inside = before and before[-1].end > splice.start
    if not (style and is_inside and (around := style.literal.fullmatch(before[-1].text))):
        return splice
    opening, _, closing = style.slot.partition("%s")
    is_whole_slot = code.endswith(opening, 0, splice.start) and code.startswith(closing, splice.end)
    if (
        is_whole_slot
        and (inner := style.literal.fullmatch(splice.text))
        and inner["quote"] not in inner["inside"]
    ):
        return Splice(splice.start - len(opening), splice.end + len(closing), inner["inside"])
    text = style.requoted(splice.text, around["quote"])
    return None if text is None else splice._replace(text=text)


def _terms(program: Program, node: Node) -> list[Node]:
    """The operands of a sum of texts, without their conversions. A sum of numbers among them stays whole."""
    if _is_converted(program, node) and not _is_interpolated(program, node):
        return node.children[1].items()
    if node.label != "binary:+" or _is_interpolated(program, node) or not _is_text(program, node):
        return [node]
    return [term for each in node.children for term in _terms(program, each)]


def _is_text(program: Program, node: Node) -> bool:
    if node.label == "binary:+":
        return any(_is_text(program, each) for each in node.children)
    return node.kind == "string" or _is_converted(program, node)


def _is_converted(program: Program, node: Node) -> bool:
    style = program.language.writer.INTERPOLATION
    is_call = style and node.kind == "call" and node.children[0].label == f"mark:{style.converter}"
    return bool(is_call) and len(node.children[1].items()) == 1


def _is_interpolated(program: Program, node: Node) -> bool:
    """Its outermost parts then have no text of their own."""
    style, first = program.language.writer.INTERPOLATION, next(iter(node.children), node)
    return bool(style and first.start == first.end and style.literal.fullmatch(program.text(node)))
