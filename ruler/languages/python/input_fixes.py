"""Python reads lines, where other languages read words. These fixes make it take words."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from typing import Literal, NamedTuple

from ruler.languages.python.names import IMPORT_LINE, imported_modules
from ruler.syntax.fixing import Fix, Remedy, calls, deletion, import_place, unused_name
from ruler.syntax.parsed import ParsedCode, Statement
from ruler.syntax.splices import Splice, indentation, inserted, replaced
from ruler.syntax.tree import Node, callee_name

_NUMBERS = ("int", "float")
_TIDYING = ("strip", "rstrip", "decode")
_WHY = "the source reads a word here, not a line"
_WHY_MERGED = "the source reads word by word, and these words share a line"


class _Read(NamedTuple):
    """A line is read for its `number`, one `word` of it, all its `words`, or as `text`."""

    use: Literal["number", "word", "words", "text"]
    statement: Statement
    node: Node
    """What gives the text that is wanted."""
    user: Node | None
    """The call that takes it."""


def rereadings(program: ParsedCode, stdin: str) -> Iterator[Remedy]:
    reads = list(_reads(program))
    single = [each for each in reads if each.use in ("number", "word")]
    runs = _runs(reads)
    widths = [len(line.split()) for line in stdin.split("\n")]
    for groups in (runs, _as_laid_out(runs, widths), _with_rest(runs, reads)):
        merges = [fix for group in groups if (fix := _merged(program, group))]
        merges += filter(None, (_as_one_line(program, each) for each in _statements(single)))
        starts = {each.start for fix in merges for each in fix.splices}
        done = [read.statement for group in groups if group[1:] for read in group]
        left = [
            each for each in single if each.statement not in done and each.statement.head.start not in starts
        ]
        yield merges
        yield merges + _by_words(program, [each for each in left if _repeats(each.statement)])
    yield _by_words(program, single)
    yield _by_words(program, [each for each in reads if each.use != "words"])
    yield from _whole_input(program, reads)
    yield from _reader_methods(program, reads)
    yield _tidied(program, reads)


def _aliases(program: ParsedCode, method: str) -> dict[str, Node]:
    """The variables that stand for a method of the standard input."""
    setups = (
        each.node.children for each in program.statements if each.is_setup and each.node.kind == "assign"
    )
    return {
        name.mark: value
        for name, value in setups
        if value.kind == "field" and value.children[1].mark == method
    }


def _reads(program: ParsedCode) -> Iterator[_Read]:
    names = {"input", "readline", *_aliases(program, "readline")} - _aliases(program, "read").keys()
    for statement, node in calls(program, *names):
        above = {child: each for each in statement.nodes for child in each.children}

        def method(of: Node, above: dict[Node, Node] = above) -> tuple[str, Node]:
            field = above.get(of)
            is_called = field and field.kind == "field" and field in above and above[field].kind == "call"
            return (field.children[1].mark, above[field]) if field and is_called else ("", of)

        while method(node)[0] in _TIDYING:
            node = method(node)[1]
        name, split = method(node)
        use: Literal["number", "word", "words", "text"] = "text"
        if name == "split" and not split.children[1].items():
            is_picked = split in above and above[split].kind == "index"
            use, node = ("word", above[split]) if is_picked else ("words", split)
        user = above.get(node)
        while user and user.kind == "item":
            user = above.get(user)
        user = user if user and user.kind == "call" else None
        is_number = user and callee_name(user) in _NUMBERS and use != "words"
        yield _Read("number" if is_number else use, statement, node, user)


def _statements(reads: Sequence[_Read]) -> list[list[_Read]]:
    grouped: dict[Statement, list[_Read]] = {}
    for read in reads:
        grouped.setdefault(read.statement, []).append(read)
    return list(grouped.values())


def _repeats(statement: Statement) -> bool:
    in_loop = any(each.role == "loop" for each in statement.ancestors())
    return in_loop or any(node.kind == "comprehension" for node in statement.nodes)


# One line for several words


def _runs(reads: Sequence[_Read]) -> list[list[_Read]]:
    """Assignments of one number each, with no more than plain constants set between them."""
    runs: list[list[_Read]] = []
    for read in reads:
        if read.use != "number" or not _is_assigned(read):
            runs.append([])
        elif runs and runs[-1] and _follows(runs[-1][-1], read) and _maker(runs[-1][-1]) == _maker(read):
            runs[-1].append(read)
        else:
            runs.append([read])
    return [run for run in runs if run]


def _maker(read: _Read) -> str:
    return callee_name(read.user) if read.user else ""


def _is_assigned(read: _Read) -> bool:
    return read.statement.node.kind == "assign" and read.statement.node.children[1] is read.user


def _follows(first: _Read, second: _Read) -> bool:
    one, other, siblings = first.statement, second.statement, first.statement.siblings
    between = (each.node for each in siblings if one.index < each.index < other.index)
    return other in siblings and all(
        node.kind == "assign" and node.children[1].kind == "number" for node in between
    )


def _as_laid_out(runs: list[list[_Read]], widths: Sequence[int]) -> list[list[_Read]]:
    """The first run, cut where the input's first lines end."""
    cuts = [0, *(end for end in accumulate(widths) if runs and end < len(runs[0]))]
    return [runs[0][start:end] for start, end in pairwise([*cuts, None])] + runs[1:] if runs else []


def _with_rest(runs: list[list[_Read]], reads: Sequence[_Read]) -> list[list[_Read]]:
    """A count, and the list that follows it on its line."""
    numbers = [each for run in runs for each in run]
    return [
        [one, other]
        for one, other in pairwise(reads)
        if one in numbers and other.use == "words" and _maker(other) == "map"
        if other.statement.node.kind == "assign" and _follows(one, other)
    ]


def _merged(program: ParsedCode, group: Sequence[_Read]) -> Fix | None:
    if not group[1:]:
        return None
    stored = ((each.statement.node.children[0], each.use == "words") for each in group)
    names = ["*" * (is_list and node.kind != "tuple") + program.text(node) for node, is_list in stored]
    first, *others = dict.fromkeys(each.statement.span for each in group)
    whole = [each.statement for each in group]
    if any(piece not in whole for each in whole for piece in each.pieces or ()):
        return None
    text = f"{', '.join(names)} = {_numbers_on_line(program, group[0])}"
    return Fix([Splice(*first, text), *(deletion(program, each) for each in others)], _WHY_MERGED)


def _as_one_line(program: ParsedCode, reads: Sequence[_Read]) -> Fix | None:
    """Makes `[int(input()) for _ in range(n)]` take its numbers from one line."""
    statement = reads[0].statement
    for node in statement.nodes if len(reads) == 1 and reads[0].use == "number" else ():
        if (
            node.label == "comprehension:"
            and node.children[0] is reads[0].user
            and program.code[node.start] == "["
        ):
            start, line = statement.head.start, f"list({_numbers_on_line(program, reads[0])})"
            return Fix([Splice(start, node.end, program.code[start : node.start] + line)], _WHY_MERGED)
    return None


def _numbers_on_line(program: ParsedCode, read: _Read) -> str:
    call = next(node for node in read.node.post_order() if node.kind == "call")
    return f"map({_maker(read)}, {program.text(call)}.split())"


# A reader of words


def _by_words(program: ParsedCode, reads: Sequence[_Read]) -> Remedy:
    name = unused_name(program, "tokens")
    redirects = [
        Fix([replaced(each.node, f"next({name})") for each in group], _WHY) for group in _statements(reads)
    ]
    return redirects and [_word_reader(program, name), *redirects]


def _word_reader(program: ParsedCode, name: str) -> Fix:
    """Adds a generator of the input's words.

    It takes a line only when it needs one, so whole lines can still be read between words.
    """
    reader = f"{name} = (word for line in sys.stdin for word in line.split())"
    return Fix([_at_top(program, reader)], "it gives the input word by word")


def _at_top(program: ParsedCode, *lines: str) -> Splice:
    """Puts lines after the imports that open the program, with that of `sys` if it is not one."""
    start = import_place(program, IMPORT_LINE)
    first = min([each.span for each in program.statements] + [each.span for each in program.routines[1:]])
    is_ready = start <= first.start and "sys" in imported_modules(program)
    start = start if start <= first.start else program.tokens[0].start
    return inserted(start, "".join(f"{line}\n" for line in ["import sys"] * (not is_ready) + [*lines]))


def _reader_methods(program: ParsedCode, reads: Sequence[_Read]) -> Iterator[Remedy]:
    """A fast reader's `next` rarely survives translation."""
    name = unused_name(program, "tokens")
    for routine in dict.fromkeys(each.statement.routine for each in reads):
        gives = any(each.returns_value for each in routine.statements)
        if routine.outer and routine.body_span and gives and not routine.parameters:
            hides_next = routine.name == "next" and not indentation(program.code, routine.span.start)
            body = Splice(
                *routine.body_span, f"return {name}.__next__()" if hides_next else f"return next({name})"
            )
            yield [_word_reader(program, name), Fix([body], f"{routine.name} should give the next word")]


# Other slips


def _whole_input(program: ParsedCode, reads: Sequence[_Read]) -> Iterator[Remedy]:
    if reads and reads[-1].use == "words":
        everything = replaced(reads[-1].node, "sys.stdin.read().split()")
        yield [Fix([everything, _at_top(program)], "the source reads on past the end of the line")]
    for value in _aliases(program, "read").values():
        yield [Fix([inserted(value.end, "line")], "the first call of `read` takes all the input")]


def _tidied(program: ParsedCode, reads: Sequence[_Read]) -> Remedy:
    prompts = (node.children[1] for _, node in calls(program, "input") if node.children[1].items())
    raw = (each.node for each in reads if each.use == "text" and callee_name(each.node) not in _TIDYING)
    return [
        *(Fix([replaced(each, "")], "the prompt is printed") for each in prompts),
        *(Fix([inserted(each.end, ".strip()")], "the line's end is no part of it") for each in raw),
    ]
