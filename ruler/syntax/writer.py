"""What a patch must know of its language. Each language's writer fills in the tables."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import ClassVar, NamedTuple

from ruler.syntax.brackets import open_braces
from ruler.syntax.fixing import (
    Complaint,
    Cure,
    Fix,
    Remedy,
    import_place,
    parenthesis_fixes,
    reserved_name_fixes,
)
from ruler.syntax.interpolation import Interpolation
from ruler.syntax.literals import quote
from ruler.syntax.parsed import Declaration, ParsedCode, Routine, Span
from ruler.syntax.splices import Splice, indentation, inserted
from ruler.syntax.tokens import Token
from ruler.syntax.tree import Node
from ruler.syntax.type_names import TypeBuilder, TypeNames
from ruler.syntax.widths import Width
from ruler.values.types import Type

ATOM = 100
"""The precedence of what never needs parentheses."""

_OPERAND_FIRST = ("call", "field", "index", "slice", "postfix")


def precedences(*levels: str) -> dict[str, int]:
    """From the loosest level to the tightest. A bare operator is a binary one."""
    return {
        word if word[0].isalpha() else f"binary:{word}": level
        for level, words in enumerate(levels, 1)
        for word in words.split()
    }


BRACE_PRECEDENCE = precedences(
    "assign augment lambda",
    "conditional",
    "|| ??",
    "&&",
    "|",
    "^",
    "&",
    "== != === !==",
    "< <= > >= binary:in binary:instanceof",
    "<< >> >>>",
    "+ -",
    "* / %",
    "**",
    "unary cast",
)

_UNCLOSED = 4
"""Syntax errors at which a terminator is tried. The first may only be a gap in the grammar."""


class Heading(NamedTuple):
    """What the first line of a new function says."""

    name: str
    parameters: Mapping[str, Type | None]
    result: Type | None
    has_result: bool
    is_method: bool
    beside: str
    """The first line of the function that calls it."""


class Writer:
    """The defaults suit a language with braces and without declared types."""

    TYPES: ClassVar[TypeNames]
    PRECEDENCE: ClassVar[Mapping[str, int]] = BRACE_PRECEDENCE
    """By a node's label, or else its kind."""
    TESTING: ClassVar[frozenset[str]] = frozenset({"unary:!", "binary:&&", "binary:||"})
    """The operators that take their operands as true or false."""
    RESULTS: ClassVar[Mapping[str, Type | int]] = {}
    """The kind that a predefined function, member or operator gives. A number stands for the kind of
    that operand, counting a receiver as the first, and -1 for that of the first operand's items. A key may
    also be qualified, as in `Integer.valueOf`."""
    LITERALS: ClassVar[Mapping[str, str]] = {}
    """The kind of a `list` or `map` that is written out, where it has another name."""
    HELD_AS: ClassVar[Mapping[str, str]] = {}
    """For the containers that it lacks, the name of the one that it uses in their place."""
    RESERVED: ClassVar[frozenset[str]] = frozenset()
    """Words that other languages may use as names, and this one cannot."""
    IMPORT: ClassVar[str]
    """Matches at the start of a line that belongs to the top of a file."""
    EDITIONS: ClassVar[Mapping[int, str]] = {}
    """By the year of each edition of the language, the predefined words and the grammar's constructs that
    came with it. The editions that every toolchain in use has are left out."""
    THIS: ClassVar[str] = ""
    """What comes before a field that a local of its name hides."""
    INFERRED: ClassVar[str] = ""
    """The keyword that declares a variable in a pattern, where a program may have a habit of its own."""
    FIELDS_ARE_KEYS: ClassVar[bool] = False
    """Whether `x.name` is `x["name"]`."""
    NO_VALUE: ClassVar[str] = "<uninitialised>"
    """How reports show what has been given none."""
    TERMINATOR: ClassVar[str] = ";"
    DEFINITION_GAP: ClassVar[str] = "\n"
    """The blank lines between two functions."""
    BRACES: ClassVar[bool] = True
    ELSE: ClassVar[str] = "else"
    ELSE_IF: ClassVar[str] = "else "
    """Comes before an `if` that is all of an `else`."""
    JOINS_ELSE: ClassVar[bool] = False
    """Whether an `else` must stand on the line of the brace before it."""
    EMPTY_BODY: ClassVar[str] = ";"
    NEGATIVE_SIZES: ClassVar[str] = "(?!)"
    """Finds those of a list or a text that was to have a negative length."""
    CONDITIONAL: ClassVar[str] = "{condition} ? ({then}) : {otherwise}"
    """Empty if it has no such expression."""
    CHOICE: ClassVar[str]
    """The expression that gives a test's `choice`, which its harness has set."""
    HAS_CHARACTERS: ClassVar[bool] = False
    """Whether a character is something other than a short string."""
    ACCIDENTS: ClassVar[str]
    """Finds the messages of failures that no program means, such as an undefined name or a null."""
    OVERRUNS: ClassVar[str] = "(?!)"
    """Finds those of an index out of range or a zero divisor, where the runtime and not the code noticed."""
    EXACT_BITS: ClassVar[int] = 65
    """Of the integers that are worth giving it, where no type is declared."""
    SLOWNESS: ClassVar[float] = 1
    """Roughly how many times longer than compiled code its programs run."""
    WIDTHS: ClassVar[Sequence[Width]] = ()
    """Its integer types beyond the usual one, the narrowest first."""
    INTERPOLATION: ClassVar[Interpolation | None] = None
    SIMPLIFIED: ClassVar[frozenset[str]] = frozenset()
    """The functions whose calls on literals `simplified` knows."""
    PITFALLS: ClassVar[Sequence[Callable[[ParsedCode, Writer], Iterator[Fix]]]] = ()
    CURES: ClassVar[Mapping[str, Cure]] = {}
    """By a pattern for the message of its compiler or runtime."""
    REREADINGS: ClassVar[Sequence[Callable[[ParsedCode, str], Iterator[Remedy]]]] = ()

    def __init__(self) -> None:
        self._types = TypeBuilder(self.TYPES)

    def admits_null(self, written: str, declared: Type | None) -> bool:
        """Whether a result of this type can be no value."""
        return True

    # Expressions

    def precedence(self, label: str) -> int:
        if label.startswith("number:-"):
            label = "unary"
        return self.PRECEDENCE.get(label) or self.PRECEDENCE.get(label.partition(":")[0], ATOM)

    def needs_parentheses(self, label: str, parent: Node, position: int) -> bool:
        """For an expression with this label as the parent's child at `position`."""
        inner, outer = self.precedence(label), self.precedence(parent.label)
        if parent.kind in _OPERAND_FIRST:
            return position == 0 and (inner < ATOM or label.startswith("number"))
        if parent.kind == "binary":
            tight_side = 0 if parent.mark == "**" else 1
            return (
                inner < outer or (inner == outer and position == tight_side) or self.misleads(label, parent)
            )
        if parent.kind in ("unary", "cast"):
            return inner < outer or (inner == outer and label.partition(":")[2][:1] == parent.mark == "-")
        return parent.kind == "conditional" and inner <= outer and position < 2

    def misleads(self, label: str, parent: Node) -> bool:
        """Where precedence would do, but a reader or a compiler would stumble."""
        bitwise = (
            parent.mark in ("&", "|", "^", "<<", ">>")
            and label.startswith("binary")
            and label != parent.label
        )
        return bitwise or (parent.mark == "**" and self.precedence(label) < ATOM)

    def tested(self, node: Node) -> Sequence[Node]:
        """The children that it takes as true or false."""
        if node.kind in ("if", "while", "do", "conditional"):
            return node.children[:1]
        if node.kind == "comprehension":
            return node.children[-1:]
        return node.children if node.label in self.TESTING else ()

    def string_literals(self, value: str) -> list[tuple[str, str]]:
        """Ways to write a string, each with its kind's name, the likeliest first."""
        text = [(quote(value), "string")]
        return (
            [(quote(value, "'"), "char"), *text] if self.HAS_CHARACTERS and len(value.encode()) == 1 else text
        )

    def string_like(self, literal: str, value: str) -> str:
        """A string with the quotes of that literal, where they can hold it."""
        return quote(
            value, "'" if literal[-1] == "'" and (len(value) == 1 or not self.HAS_CHARACTERS) else '"'
        )

    def simplified(self, program: ParsedCode, node: Node) -> str | None:
        """A plainer text for a part of a template whose holes hold literals."""
        return None

    def number_literal(self, mark: str) -> str:
        return mark

    def wrapped(self, program: ParsedCode, node: Node, text: str, kind: Type) -> str | None:
        """The node's arithmetic, made to overflow as that kind does. It may need parentheses around it."""
        return None

    def switched(self, program: ParsedCode, span: Span) -> tuple[str, str, str] | None:
        """The lines of a choice among values in place of an expression: the first, one for each `{condition}`
        with its `{then}`, and the last with the expression. None if there can be no such choice."""
        return "(", self.CONDITIONAL.replace("{otherwise}", ""), "({}))"

    # Types

    def named_kind(self, type_name: str) -> Type | None:
        return self._types.build(type_name)

    def declared_kind(self, program: ParsedCode, declaration: Declaration) -> Type | None:
        return self.named_kind(program.uncommented(declaration.type))

    def result_kind(self, program: ParsedCode, routine: Routine) -> Type | None:
        return None

    def kind_in_use(self, program: ParsedCode, value: Node) -> Type | None:
        """The kind of a variable without a declared type, from a value that it is given."""
        return None

    def represent(self, kind: Type) -> Type:
        """How this language would usually hold a source's value of that kind."""
        item = kind.item and self.represent(kind.item)
        return Type(self.HELD_AS.get(kind.name, kind.name), item, kind.key, kind.bits)

    def type_name(self, kind: Type | None) -> str:
        """What stands before a name to declare it; nothing where names are not declared."""
        return ""

    def declaration(self, type_name: str, name: str) -> str:
        """A statement that declares a variable, and gives it no value."""
        return f"{type_name} {name}{self.TERMINATOR}"

    def declaring(self, type_name: str, name: str, assignment: str) -> str:
        """The assignment to a variable, made to declare it too."""
        return f"{type_name} {assignment}"

    def new_type(self, program: ParsedCode, kind: Type | None) -> str:
        """What declares a new variable for a source's value of that kind."""
        return self.type_name(kind and self.represent(kind))

    def declarers(self, program: ParsedCode, kind: Type | None, written: str, counts: bool) -> list[str]:
        """What may stand for `INFERRED`, the most usual first.

        `written` declares the variable in the program as it is, and one that `counts` is a loop's counter.
        """
        return [self.INFERRED]

    def type_argument(self, type_name: str) -> str:
        """The type as it stands between angle brackets."""
        return type_name

    def retype(self, program: ParsedCode, kinds: Mapping[Declaration | Routine, Type]) -> list[Fix]:
        """Gives variables, and the results of routines, other types."""
        return []

    # Whole programs

    def pitfall_fixes(self, program: ParsedCode) -> Iterator[Fix]:
        """Likely cures for faults that are peculiar to this language."""
        if self.BRACES and program.faults and (opened := open_braces(program.bare, program.quoted)):
            end = len(program.bare.rstrip())
            closers = "".join(f"\n{indentation(program.code, each)}}}" for each in reversed(opened))
            yield Fix([inserted(end, closers)], "a block is not closed")
        for unclosed in program.faulty_statements()[:_UNCLOSED] if self.TERMINATOR else ():
            yield Fix([inserted(unclosed.node.end, self.TERMINATOR)], "the statement is not closed")
        for find in self.PITFALLS:
            yield from find(program, self)

    def cures(self, program: ParsedCode, complaint: Complaint) -> Iterator[Remedy]:
        """For what its compiler or runtime says."""
        if self.has_syntax_error(program, complaint):
            yield from reserved_name_fixes(program, self.RESERVED, self.PRECEDENCE)
            yield from ([each] for each in parenthesis_fixes(program, complaint))
        for pattern, cure in self.CURES.items():
            if found := re.search(pattern, complaint.message):
                yield from ([each] for each in cure(program, complaint, found[found.lastindex or 0]))

    def has_syntax_error(self, program: ParsedCode, complaint: Complaint) -> bool:
        return bool(program.faults)

    def rereadings(self, program: ParsedCode, stdin: str) -> Iterator[Remedy]:
        """Other ways to take the standard input: by words in place of lines, and the reverse."""
        return (remedy for find in self.REREADINGS for remedy in find(program, stdin))

    def edition(self, program: ParsedCode) -> int:
        """The year of the oldest edition that has all that the program uses, or 0 for any."""
        own = {name for routine in program.routines for name in routine.bound}
        used = {word for token in program.tokens for word in (token.text, token.parent)} - own
        return max((year for year, words in self.EDITIONS.items() if used & set(words.split())), default=0)

    def support(self, program: ParsedCode) -> list[Fix]:
        """What a patched program needs in order to compile."""
        return []

    def imports(self, original: ParsedCode, patched: ParsedCode) -> list[Splice]:
        """Brings the predefined names that a patch introduced into scope."""
        return []

    def is_import(self, line: str) -> bool:
        """Whether a line of code brings in names from elsewhere."""
        return bool(re.match(self.IMPORT, line))

    def has_import(self, program: ParsedCode, line: str, helpers: str) -> bool:
        """Whether the program, to which these helpers are added, already brings in what this line does."""
        return line in map(str.strip, program.code.split("\n"))

    def import_place(self, program: ParsedCode) -> int:
        """After the imports that the program has, or at its start."""
        return import_place(program, self.IMPORT)

    def empty_function(self, heading: Heading) -> str:
        raise NotImplementedError

    def helper(self, program: ParsedCode, function: str) -> Splice:
        """Defines a function where all the program's own can call it."""
        start = self.import_place(program)
        is_crowded = not program.code.startswith("\n", start)
        gap = self.DEFINITION_GAP
        return inserted(start, f"{gap * bool(start)}{function}\n{gap * is_crowded}")


def new_marks(original: ParsedCode, patched: ParsedCode) -> set[str]:
    """The words, other than members, that only the patched program has."""
    before, after = ({each.text for each in unqualified(program, ".")} for program in (original, patched))
    return after - before


def unqualified(program: ParsedCode, *qualifiers: str) -> list[Token]:
    """The tokens that follow none of these."""
    tokens = program.tokens
    return [*tokens[:1], *(token for before, token in pairwise(tokens) if before.text not in qualifiers)]
