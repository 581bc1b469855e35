"""What a reader makes of a text: routines, each a list of statements."""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from operator import attrgetter
from typing import Literal, NamedTuple, TypeAlias

from ruler.errors import Place
from ruler.syntax import grammars
from ruler.syntax.files import File, file_at, place_at
from ruler.syntax.masking import Spot
from ruler.syntax.regexes import Regex
from ruler.syntax.splices import Splice, apply, blanked, shifted
from ruler.syntax.tokens import Token, tokens_of
from ruler.syntax.tree import Node

Role: TypeAlias = Literal["simple", "return", "jump", "if", "else", "loop", "block", "body"]
"""What a statement does to the flow of control. `body` is the `...` of a pattern."""

TOP_LEVEL = ""
"""The name of the routine that holds globals, fields and the body of `main`."""
CONSTRUCTOR = "<constructor>"
HIDDEN_FIELD = "this."
"""Comes before the name of a field where a local has the same."""


class Span(NamedTuple):
    start: int
    end: int


class Notated(NamedTuple):
    """A literal in a notation of its own."""

    notation: Literal["pattern", "replacement", "date"]
    shared: str
    """Its spelling in all languages, which is its node's mark."""
    literal: Span
    regex: Regex | None = None
    flags: frozenset[str] = frozenset()
    """Those of a pattern that stand beside its text."""
    flags_place: Span | None = None
    """Where they stand or could stand, from the end of the argument before them."""
    flags_lead: str = ""
    """What comes before them there."""


@dataclass(slots=True, eq=False)
class Declaration:
    """A variable or parameter that the program declares."""

    name: str
    type: Span
    """The text before the declarator: a type, or a keyword such as `let`. Empty if there is none."""
    declarator: Span
    """The name with its brackets, stars and ampersands."""
    statement: Statement | None = None
    annotation: Span | None = None
    """The type after the declarator, in a language that has a keyword before it."""


@dataclass(slots=True, eq=False)
class Statement:
    """A simple statement, or the header of a compound one.

    An `else` follows its `if` as a sibling, and an `elif` is an `else` whose body is an `if`.
    `int a = 1, b = 2;` is two statements that are `pieces` of one.
    """

    role: Role
    node: Node
    head: Span
    """Its own text, without the body."""
    span: Span
    """Its text with the body; for a piece, the text of all the pieces."""
    routine: Routine
    parent: Statement | None
    body: list[Statement] = field(default_factory=list)
    body_span: Span | None = None
    """The text of its body, with the braces where there are any."""
    pieces: list[Statement] | None = None
    alone: str = ""
    """A piece as a statement of its own."""
    declares: tuple[str, ...] = ()
    index: int = 0
    """Its place in `ParsedCode.statements`."""
    is_setup: bool = False
    """Whether it only opens or closes a stream, or starts the program, and so needs no partner."""
    is_assertion: bool = False
    only_declares: bool = False
    """Whether it is written without a value, though its language gives the variable one."""
    _nodes: list[Node] | None = field(default=None, repr=False)

    @property
    def nodes(self) -> list[Node]:
        """The nodes of its head, each after its children."""
        if self._nodes is None:
            self._nodes = self.node.post_order()
        return self._nodes

    @property
    def needs_no_partner(self) -> bool:
        return self.is_setup or self.only_declares or self.node.label == "declare:"

    @property
    def returns_value(self) -> bool:
        return self.node.kind == "return" and self.node.children[0].kind != "empty"

    @property
    def siblings(self) -> list[Statement]:
        return self.parent.body if self.parent else self.routine.body

    def ancestors(self) -> Iterator[Statement]:
        """The statements around it, innermost first."""
        above = self.parent
        while above:
            yield above
            above = above.parent

    def walk(self) -> Iterator[Statement]:
        """This statement and all in its body, in order."""
        waiting = [self]
        while waiting:
            statement = waiting.pop()
            yield statement
            waiting.extend(reversed(statement.body))


@dataclass(eq=False)
class Routine:
    """A function, a method or the top level."""

    name: str
    span: Span
    outer: Routine | None = None
    body_span: Span | None = None
    result_type: Span | None = None
    nested: bool = False
    """Whether it is defined inside another function."""
    gives_steps: bool = True
    """Whether tracers enter it. They do not if its body is a bare expression."""
    parameters: list[Declaration] = field(default_factory=list)
    declarations: list[Declaration] = field(default_factory=list)
    body: list[Statement] = field(default_factory=list)
    statements: list[Statement] = field(default_factory=list)
    bound: set[str] = field(default_factory=set)
    borrowed: set[str] = field(default_factory=set)
    """Names that it declares to belong to a routine around it."""
    owner: str = ""
    """The class, or the object, of which it is a method."""
    purpose: str = ""
    """The plain word for a name that its language prescribes, as `size` for `__len__`."""
    module: str = ""
    """What tells it, or its class, from a namesake in another file."""
    is_nameless: bool = False
    """It is all that its module exports, and has no name of its own."""

    @property
    def full_owner(self) -> str:
        return ".".join(filter(None, (self.module, self.owner)))

    @property
    def is_constructor(self) -> bool:
        return CONSTRUCTOR in (self.name, self.purpose)

    @property
    def full_name(self) -> str:
        if self.is_constructor:
            return f"new {self.full_owner}"
        return f"{self.full_owner}.{self.name}" if self.owner or self.module else self.name

    def scopes(self) -> Iterator[Routine]:
        """This routine and those around it, innermost first."""
        scope: Routine | None = self
        while scope:
            yield scope
            scope = scope.outer

    def declarations_of(self, name: str) -> list[Declaration]:
        """Those in this routine and around it, innermost first."""
        return [each for scope in self.scopes() for each in scope.declarations if each.name == name]


class Variable(NamedTuple):
    routine: Routine
    """The routine whose variable it is."""
    name: str

    @classmethod
    def seen_from(cls, routine: Routine, name: str) -> Variable:
        while name not in routine.bound and routine.outer:
            routine = routine.outer
        return cls(routine, name.removeprefix(HIDDEN_FIELD))


@dataclass(eq=False)
class ParsedCode:
    """A text as its reader left it. The parts of a language take this, and the rest of RulER a `Program`."""

    grammar: str
    quoted: re.Pattern[str]
    """Finds the comments and literals of the text, also where it does not parse."""
    code: str
    path: str
    routines: list[Routine]
    """Its functions, after the top level."""
    statements: list[Statement]
    faults: list[int]
    """Offsets of syntax errors."""
    comments: list[Span]
    has_main: bool = False
    parsed: str = ""
    """The text as the grammar saw it: without comments, and with names for a pattern's holes."""
    prose: list[Span] = field(default_factory=list)
    """What a model wrote before and after the code. It is also among the comments."""
    enclosed: list[Span] = field(default_factory=list)
    """The bodies of anonymous functions and classes. They are parts of an expression, and no statements."""
    main_name: str = ""
    """The name of the function at which its language starts a program."""
    spots: list[Spot] = field(default_factory=list)
    """What the grammar did not read. Those that are not known to be valid are also `faults`."""
    notated: dict[Node, Notated] = field(default_factory=dict)
    """The string literals that are regular expressions, replacement texts or date formats."""

    @cached_property
    def bare(self) -> str:
        """The code with spaces for its prose."""
        return blanked(self.code, self.prose)

    @property
    def declarations(self) -> list[Declaration]:
        return [each for routine in self.routines for each in routine.declarations]

    def text(self, part: Node | Span) -> str:
        return self.code[part.start : part.end]

    def spliced(self, part: Node | Span, splices: Iterable[Splice]) -> str:
        """Its text with the splices that lie within it."""
        inside = (each for each in splices if part.start <= each.start and each.end <= part.end)
        return apply(self.text(part), shifted(inside, -part.start))

    @cached_property
    def tokens(self) -> list[Token]:
        """The tokens of the text, without the comments."""
        return list(tokens_of(grammars.tree_of(self.grammar, self.parsed, only_valid=True).root, self.code))

    def tokens_in(self, span: Node | Span) -> list[Token]:
        first, last = (
            bisect_left(self.tokens, each, key=attrgetter("start")) for each in (span.start, span.end)
        )
        return self.tokens[first:last]

    def uncommented(self, span: Span) -> str:
        """Its text, with a space for each comment."""
        text = self.text(span)
        for start, end in reversed(self.comments) if "/" in text or "#" in text else ():
            if span.start <= start and end <= span.end:
                text = f"{text[: start - span.start]} {text[end - span.start :]}"
        return text

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *(found.end() for found in re.finditer("\n", self.code))]

    def line(self, offset: int) -> int:
        return bisect_right(self._line_starts, offset)

    def lines(self, part: Node | Span) -> range:
        starts = self._line_starts
        first = bisect_right(starts, part.start)
        return range(first, bisect_right(starts, part.end - 1, first) + 1)

    def prose_in_words(self) -> str:
        lines = [self.lines(each) for each in self.prose]
        listed = " and ".join(f"{each[0]}-{each[-1]}" if each[1:] else str(each[0]) for each in lines)
        return ("lines %s are" if lines[1:] or lines[0][1:] else "line %s is") % listed + " prose, not code"

    def offset(self, line: int, column: int) -> int:
        return self._line_starts[min(line, len(self._line_starts)) - 1] + column - 1

    def statement_at(self, line: int, column: int) -> Statement | None:
        """The last statement on the line to start by the column, or else the first."""
        on_line = [each for each in self.statements if each.role != "else" and line in self.lines(each.head)]
        started = [each for each in on_line if each.head.start <= self.offset(line, column)]
        return max(started, key=lambda each: each.head.start) if started else next(iter(on_line), None)

    def place(self, offset: int) -> Place:
        return place_at(self.code, offset, self.path)

    def file_at(self, offset: int) -> File:
        return file_at(self.code, offset, self.path)

    def faulty_statements(self) -> list[Statement]:
        """For each syntax error, the last statement to start before it."""
        ordered = sorted(self.statements, key=lambda x: (x.head.start, -x.index)) if self.faults else []
        places = (bisect_right(ordered, fault, key=lambda each: each.head.start) for fault in self.faults)
        return list(dict.fromkeys(ordered[place - 1] for place in places if place))

    @cached_property
    def unread(self) -> set[Statement]:
        """The statements that hold a spot."""
        return {
            each
            for spot in self.spots
            for each in self.statements
            if each.head.start <= spot.start < each.head.end + (spot.start == spot.end)
        }

    @cached_property
    def member_uses(self) -> dict[str, list[tuple[Routine, str]]]:
        """For each field, method and global, the functions that use it, and their spelling of it."""
        found: dict[str, list[tuple[Routine, str]]] = {}
        for routine in self.routines[1:]:
            for node in (node for each in routine.statements for node in each.nodes):
                if node.label.startswith("name:") and node.start < node.end:
                    variable = Variable.seen_from(routine, node.mark)
                    if not variable.routine.outer:
                        found.setdefault(variable.name, []).append((routine, self.text(node)))
        return found

    def release(self) -> None:
        """Leaves it empty. Its parts refer to each other, and the collector is slow to free such."""
        for statement in self.statements:
            statement.parent = statement.pieces = None
        for routine in self.routines:
            routine.statements, routine.body, routine.declarations, routine.parameters = [], [], [], []
        self.statements, self.routines = [], []

    def routine_at(self, line: int) -> Routine:
        """The innermost function around a line, or else the top level."""
        around = [each for each in self.routines[1:] if line in self.lines(each.span)]
        return around[-1] if around else self.routines[0]

    def routines_called(self, name: str) -> list[Routine]:
        """Those with this full name, or else those that a user may mean by leaving out their class."""
        own = self.routines[1:]
        return [x for x in own if x.full_name == name] or [x for x in own if x.name == name]

    def routine_named(self, name: str) -> Routine | None:
        return next((routine for routine in self.routines if routine.name == name), None)
