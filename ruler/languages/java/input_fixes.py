"""Fixes for a Java program that takes other parts of its input than the source does."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from ruler.languages.java.members import static_field
from ruler.syntax.fixing import Fix, Remedy, calls, line_before, unused_name
from ruler.syntax.parsed import ParsedCode, Statement
from ruler.syntax.splices import Splice, inserted, replaced
from ruler.syntax.tree import Node, callee_name

_WORDS = ("next", "nextInt", "nextLong", "nextDouble", "nextBigInteger")
_PARSERS = {"parseInt": "nextInt", "parseLong": "nextLong", "parseDouble": "nextDouble"}


def rereadings(program: ParsedCode, _stdin: str) -> Iterator[Remedy]:
    reads = [
        (each, node) for each, node in calls(program, "nextLine", *_WORDS) if node.children[0].kind == "field"
    ]
    yield from _one_reader(program)
    skips = {
        node: _skip(program, earlier, statement, node)
        for (earlier, word), (statement, node) in pairwise(reads)
        if callee_name(word) in _WORDS
    }
    lines = [node for _, node in reads if callee_name(node) == "nextLine"]
    yield [skips[node] for node in lines if node in skips]
    for node in (node for _, node in reads if callee_name(node) == "next"):
        whole = Fix([_renamed(node, "nextLine")], "the source reads the whole line")
        yield [whole, skips[node]] if node in skips else [whole]
    yield [Fix([_renamed(node, "next")], "the source reads a word") for node in lines]
    for statement, node in reads:
        if callee_name(node) == "nextInt" and any(each.role == "loop" for each in statement.ancestors()):
            digit = f'Integer.parseInt({_receiver(program, node)}.findWithinHorizon("\\\\d", 0))'
            yield [Fix([replaced(node, digit)], "the source reads digits, not numbers")]
    yield from _splitting(program)


def _receiver(program: ParsedCode, call: Node) -> str:
    return program.text(call.children[0].children[0])


def _renamed(call: Node, name: str) -> Splice:
    method = call.children[0].children[1]
    return replaced(method, name)


def _skip(program: ParsedCode, word: Statement, line: Statement, read: Node) -> Fix:
    """Outside the loops that read only lines."""
    loops = [each for each in line.ancestors() if each.role == "loop" and word not in each.walk()]
    splice = line_before(program, [line, *loops][-1].span.start, f"{_receiver(program, read)}.nextLine();")
    return Fix([splice], "reading a word leaves the end of its line unread")


def _one_reader(program: ParsedCode) -> Iterator[Remedy]:
    """A reader buffers what it has not been asked for, and the next reader misses that."""
    nodes = [node for statement in program.statements for node in statement.nodes]
    name = unused_name(program, "input")
    for kind in ("Scanner", "BufferedReader"):
        made = [node for node in nodes if node.kind == "new" and node.children[0].mark == kind]
        if made := [node for node in made if "System.in" in program.text(node).replace(" ", "")]:
            field = static_field(
                program, f"final {program.text(made[0].children[0])} {name} = {program.text(made[0])}"
            )
            shared = [replaced(node, name) for node in made]
            yield [Fix([field, *shared], "each new reader loses what the last one had buffered")]
    consoles = [node for _, node in calls(program, "readLine") if "console" in program.text(node)]
    if consoles:
        field = static_field(program, f"final Scanner {name} = new Scanner(System.in)")
        lines = [replaced(node, f"{name}.nextLine()") for node in consoles]
        yield [Fix([field, *lines], "there is no console when the input is a file")]


def _splitting(program: ParsedCode) -> Iterator[Remedy]:
    splits = [
        (node.children[0].children[0], node.children[1].items()[0], node)
        for statement, node in calls(program, "split")
        if node.children[0].kind == "field"
        and [each.label for each in node.children[1].items()] == ["string: "]
    ]
    yield [
        Fix([Splice(text.end, node.end, '.trim().split("\\\\s+")')], "runs of spaces give empty words")
        for text, _, node in splits
        if not text.wrapped
    ]
    for _, separator, _ in splits:
        yield [Fix([replaced(separator, '""')], "the source takes the line's characters")]
    parsed = [
        (node, line)
        for _, node in calls(program, *_PARSERS)
        for line in node.children[1].items()[:1]
        if line.kind == "call" and callee_name(line) in ("nextLine", "readLine")
    ]
    yield [Fix([inserted(line.end, ".trim()")], "a space is no part of a number") for _, line in parsed]
    yield [
        Fix(
            [replaced(node, f"{_receiver(program, line)}.{_PARSERS[callee_name(node)]}()")],
            "the source reads a word here, not a line",
        )
        for node, line in parsed
        if callee_name(line) == "nextLine" and line.children[0].kind == "field"
    ]
