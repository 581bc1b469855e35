"""Fixes for a C++ program that takes other parts of its input than the source does."""

from __future__ import annotations

from collections.abc import Iterator

from ruler.syntax.fixing import Fix, Remedy, calls
from ruler.syntax.parsed import ParsedCode
from ruler.syntax.splices import inserted, replaced


def rereadings(program: ParsedCode, _stdin: str) -> Iterator[Remedy]:
    lines = [
        (node, *arguments)
        for _, node in calls(program, "getline")
        if len(arguments := node.children[1].items()) == 2 and arguments[0].mark == "cin"
    ]
    why = "reading a word leaves the end of its line unread"
    yield [Fix([inserted(stream.end, " >> std::ws")], why) for _, stream, _ in lines]
    yield [
        Fix([replaced(node, f"{program.text(stream)} >> {program.text(text)}")], "the source reads a word")
        for node, stream, text in lines
    ]
    for node in (each.node for each in program.statements):
        if node.label == "binary:>>" and node.children[0].mark == "cin":
            stream, text = map(program.text, node.children)
            line = replaced(node, f"getline({stream} >> std::ws, {text})")
            yield [Fix([line], "the source reads the whole line")]
