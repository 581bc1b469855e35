"""Lowers a tree-sitter tree to a marked AST. Each language's reader fills in the tables."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, ClassVar, TypeAlias

from ruler import limits
from ruler.syntax import grammars
from ruler.syntax.files import File, files_of
from ruler.syntax.literals import number_mark
from ruler.syntax.masking import Spot, Tree
from ruler.syntax.nesting import Nesting
from ruler.syntax.notations import Call, Notations
from ruler.syntax.parsed import (
    HIDDEN_FIELD,
    TOP_LEVEL,
    Declaration,
    ParsedCode,
    Role,
    Routine,
    Span,
    Statement,
)
from ruler.syntax.splices import blanked
from ruler.syntax.tree import Node, callee_name, chain, nothing

Raw: TypeAlias = Any
"""A tree-sitter node."""
ProseFinder: TypeAlias = Callable[[str], list[Span]]
"""Gives the parts of a text with a syntax error that are words around the code."""

_HOLE_SIGN = re.compile(r"\$\$?(?=[^\W\d])")
_BODY_HOLE = re.compile(r"\.\.\.(?![\w$\[().])")
_WORD = re.compile(r"\b[^\W\d]\w*\b(?!['\"])")
_MISSING_PART = (AttributeError, IndexError, StopIteration, TypeError, ValueError)
"""What a handler runs into in a node that has a syntax error."""


def parts(raw: Raw) -> list[Raw]:
    """The children that are no mere tokens."""
    found: list[Raw] = raw.named_children
    return found


def span_of(raw: Raw) -> Span:
    return Span(raw.start_byte, raw.end_byte)


class Reader:
    """Reads one text. A method `expression_X` or `statement_X` lowers the grammar's node type X."""

    PREDEFINED: ClassVar[frozenset[str]]
    FRAMES: ClassVar[Mapping[str, str]]
    """How a snippet is made a whole program, for a `statement`, an `expression`, and maybe a `type`, a
    dictionary's `entry`, or an `effect`: an assignment or a step, where these are no expressions."""
    CLAUSES: ClassVar[Mapping[str, str]]
    """How a part of a `try` is made a whole statement, by its first word."""
    INPUT: ClassVar[re.Pattern[str]]
    """Finds a use of the standard input."""
    READS: ClassVar[frozenset[str]]
    """The names by which a statement takes from it."""
    SETUP: ClassVar[re.Pattern[str]]
    """Matches the whole of a statement that `is_setup`."""
    EXITS: ClassVar[frozenset[str]] = frozenset({"exit"})
    """The functions that end the program. A call of one has the role of a `return`."""
    NULLS: ClassVar[frozenset[str]]
    """The marks that stand for no value."""
    TRUTHS: ClassVar[Mapping[str, bool]] = {"true": True, "false": False}
    """The marks of the two truth values."""
    TEXT_TESTS: ClassVar[frozenset[str]]
    """The methods that say whether a text equals, starts with, ends with or holds their first argument."""
    OPERATORS: ClassVar[Mapping[str, str]] = {}
    """For each operator that is a variant of one of C's, that one."""
    RELATIONS: ClassVar[frozenset[str]] = frozenset()
    """The operators that give a truth value, and are no variants of C's."""
    CONNECTIVES: ClassVar[frozenset[str]] = frozenset({"&&", "||"})
    """The operators that may leave their second operand unevaluated."""
    TELLING: ClassVar[frozenset[str]] = frozenset("abs ceil cos false floor max min sin true".split())
    """The predefined words, in lower case, of which a slip takes one for another."""
    COLLECTORS: ClassVar[frozenset[str]] = frozenset()
    """The functions that give a container of their operand's items."""
    EXTREMES: ClassVar[frozenset[str]] = frozenset()
    """The functions that choose among the items of one operand, or else among several operands."""
    ASSERTIONS: ClassVar[frozenset[str]] = frozenset()
    """The functions, and the node types, that end the program unless a condition holds."""
    COPIES: ClassVar[bool] = False
    """Whether a variable gets its own copy of a container or an object, unless it is declared to share it."""
    SHUFFLES_MAPS: ClassVar[bool] = False
    """Whether a map's order changes from run to run. Results that vary are then a fault."""
    MAIN: ClassVar[str] = "main"
    """The function whose body counts as the top level."""
    DELEGATES: ClassVar[str] = ""
    """The token by which a `yield` gives all the values of another generator."""
    QUOTED: ClassVar[re.Pattern[str]]
    """Finds the comments and literals of a text that does not parse."""
    NOTATIONS: ClassVar[Notations]
    PURPOSES: ClassVar[Mapping[str, str]] = {}
    """For the methods whose names the language prescribes, the word that all languages share."""
    SAME_AS: ClassVar[Mapping[str, str]] = {}
    """Node types that are lowered like another."""
    TRANSPARENT: ClassVar[frozenset[str]] = frozenset()
    """Node types that only hold statements."""
    IGNORED: ClassVar[frozenset[str]] = frozenset()
    """Node types that are not statements to align."""

    parts = staticmethod(parts)
    _expressions: ClassVar[dict[str, Callable[[Any, Raw], Node]]]
    _statements: ClassVar[dict[str, Callable[[Any, Raw], None]]]

    def __init_subclass__(cls) -> None:
        def table(prefix: str) -> dict[str, Any]:
            found = {
                name.removeprefix(prefix): getattr(cls, name) for name in dir(cls) if name.startswith(prefix)
            }
            return found | {alias: found[name] for alias, name in cls.SAME_AS.items() if name in found}

        cls._expressions, cls._statements = table("expression_"), table("statement_")

    def __init__(
        self, grammar: str, code: str, path: str, pattern: bool = False, find_prose: ProseFinder | None = None
    ) -> None:
        self.grammar = grammar
        self.find_prose = find_prose
        self.code = code
        self.path = path
        self.pattern = pattern
        self.parsed_code = code
        if pattern:
            self.parsed_code = _BODY_HOLE.sub("XX;", _HOLE_SIGN.sub(lambda sign: "X" * len(sign[0]), code))
        self.top = self.routine = Routine(TOP_LEVEL, Span(0, len(code)))
        self.routines = [self.top]
        self.parent: Statement | None = None
        self.members: set[str] = set()
        """The fields and methods that the program defines."""
        self.classes: set[str] = set()
        self.enclosed: list[Span] = []
        self.owner = ""
        """The class whose members are being read."""
        self.has_main = False
        self._nesting = Nesting(self.QUOTED, code, path)
        self._masks: Sequence[Spot] = ()
        self._doubtful: list[tuple[Node, Routine]] = []
        self._member_uses: list[Node] = []
        self._notation_calls: list[Call] = []
        self._own_members: list[tuple[Node, Routine]] = []

    @staticmethod
    def as_counting_loop(loop: Node) -> Node:
        """A `foreach` over a range of numbers, as the `for` that counts them. Any other stays as it is."""
        return loop

    def read(self) -> ParsedCode:
        original, tree = self.code, self.parse()
        files = () if self.pattern else files_of(original)
        prose = self.find_prose(original) if self.find_prose and tree.faults and len(files) == 1 else []
        if prose:
            tree = self._without(prose)
        trees = self._file_by_file(files) if tree.faults and files[1:] else [tree]
        if comments := [found for each in trees for found in grammars.comments(each, self.parsed_code)]:
            # The grammars let a comment stand anywhere, even in a field. It is simpler to have none.
            tree = self._without(comments)
            trees = self._file_by_file(files) if trees[1:] else [tree]
        for tree in trees:
            self._masks = tree.masks
            self.survey(tree.root)
            self.read_all(self.parts(tree.root))
        self._resolve_names()
        statements = [statement for routine in self.routines for statement in routine.statements]
        for index, statement in enumerate(statements):
            statement.index = index
        return ParsedCode(
            self.grammar,
            self.QUOTED,
            original,
            self.path,
            self.routines,
            statements,
            [fault for each in trees for fault in each.faults],
            sorted(Span(*each) for each in (*comments, *prose)),
            self.has_main,
            self.parsed_code,
            prose,
            self.enclosed,
            self.MAIN,
            [spot for each in trees for spot in each.spots],
            self.NOTATIONS.read(self._notation_calls, statements),
        )

    def survey(self, root: Raw) -> None:
        """Notes the declarations that bear on the code before them."""

    def _without(self, spans: Sequence[tuple[int, int]]) -> Tree:
        self.code, self.parsed_code = (blanked(text, spans) for text in (self.code, self.parsed_code))
        return self.parse()

    def _file_by_file(self, files: Sequence[File]) -> list[Tree]:
        """A tree for each file, so that a syntax error spoils only one. Padding keeps the offsets."""
        whole, trees = self.parsed_code, []
        for each in files:
            self.parsed_code = "\n".rjust(each.start) + whole[each.start : each.end]
            trees.append(self.parse())
        self.parsed_code = whole
        return trees

    def parse(self) -> Tree:
        return grammars.tree_of(self.grammar, self.parsed_code, only_valid=self.pattern)

    def text(self, raw: Raw) -> str:
        return self.code[raw.start_byte : raw.end_byte]

    # Names

    def bind(self, target: Node) -> None:
        """Notes the names that an assignment or declaration gives a meaning."""
        if target.kind == "name":
            if target.end - target.start == len(target.mark):  # `this.x` binds no local
                self.routine.bound.add(target.mark)
        elif target.kind not in ("index", "field", "call"):
            for child in target.children:
                self.bind(child)

    def expression_identifier(self, raw: Raw) -> Node:
        start, end = raw.start_byte, raw.end_byte
        spelling = self.code[start:end]
        if self.pattern and spelling.startswith("$"):
            return Node("hole", spelling, (), start, end)
        if self._masks and any(each.start < end and start < each.end for each in self._masks):
            return self._unread(start, end)
        node = Node("name", spelling, (), start, end)
        if spelling in self.PREDEFINED:
            self._doubtful.append((node, self.routine))
        return node

    def _unread(self, start: int, end: int) -> Node:
        """What a mask hid from the grammar. No rule matches it, and it may use any word in it."""
        words = _WORD.finditer(self.code, start, end)
        names = [Node("name", each[0], (), *each.span()) for each in words]
        return Node("other", "unread", (chain(names, end),), start, end)

    def member(self, raw: Raw) -> Node:
        return self._leaf("member", raw, self._member_uses)

    def expression_type_identifier(self, raw: Raw) -> Node:
        return self._leaf("type", raw, [])

    def _leaf(self, kind: str, raw: Raw, uses: list[Node]) -> Node:
        spelling = self.text(raw)
        if self.pattern and spelling.startswith("$"):
            return self.make("hole", spelling, (), raw)
        uses.append(self.make(kind, spelling, (), raw))
        return uses[-1]

    def own_member(self, name: Raw, raw: Raw) -> Node:
        """The node for `this.x`: the name `x`, unless a local has that name too."""
        node = self.expression_identifier(name)
        node.start = raw.start_byte
        self._own_members.append((node, self.routine))
        self.top.bound.add(node.mark)
        self.members.add(node.mark)
        return node

    def is_own(self, owner: Raw) -> bool:
        """Whether this names one of the program's classes, so that `Table.size` is `size`."""
        return self.text(owner) in self.classes

    def _resolve_names(self) -> None:
        for routine in self.routines[1:]:
            routine.bound -= routine.borrowed
        for node, routine in self._doubtful:
            if not any(node.mark in scope.bound for scope in routine.scopes()):
                node.become("mark" if node.mark in self.PREDEFINED else "external")
        for node, routine in self._own_members:
            if any(node.mark in scope.bound for scope in routine.scopes() if scope.outer):
                node.mark = HIDDEN_FIELD + node.mark
                node.become("name")
        for node in self._member_uses:
            if node.mark in self.members:
                node.kind = "name"

    # Expressions

    def lower(self, raw: Raw) -> Node:
        nesting = self._nesting
        depth = nesting.depth = nesting.depth + 1
        if depth > limits.NESTING_DEPTH:
            nesting.check_expression(raw)
        try:
            node = self._expressions.get(raw.type, Reader.other)(self, raw)
        except _MISSING_PART:
            if not raw.has_error:
                raise
            node = self.make("mark", "ERROR", (), raw)
        nesting.depth = depth - 1
        return node

    def optional(self, raw: Raw | None, position: int) -> Node:
        return nothing(position) if raw is None else self.lower(raw)

    def field(self, raw: Raw, name: str) -> Node:
        child = raw.child_by_field_name(name)
        return nothing(raw.end_byte) if child is None else self.lower(child)

    def listed(self, raw: Raw) -> Node:
        return chain([self.lower(part) for part in self.parts(raw)], raw.end_byte - 1)

    def make(self, kind: str, mark: str, children: Sequence[Node], raw: Raw) -> Node:
        return Node(kind, mark, children, raw.start_byte, raw.end_byte)

    def other(self, raw: Raw) -> Node:
        if not raw.named_child_count:
            return self.make("mark", " ".join(self.text(raw).split()), (), raw)
        tokens = [child.type for child in raw.children if not child.is_named and child.type not in ",;"]
        return self.make("other", " ".join([raw.type, *tokens]), [self.listed(raw)], raw)

    def expression_parenthesized_expression(self, raw: Raw) -> Node:
        inside = self.parts(raw)
        if len(inside) != 1:
            return self.other(raw)
        node = self.lower(inside[0])
        node.wrapped = True
        return node

    def expression_number(self, raw: Raw) -> Node:
        return self.make("number", number_mark(self.text(raw)), (), raw)

    def expression_binary_expression(self, raw: Raw) -> Node:
        operands = (self.field(raw, "left"), self.field(raw, "right"))
        return self.make("binary", raw.child_by_field_name("operator").type, operands, raw)

    def expression_unary_expression(self, raw: Raw) -> Node:
        operator, operand = raw.children[0].type, self.lower(raw.children[-1])
        if operator == "-" and operand.kind == "number" and not operand.mark.startswith("-"):
            return self.make("number", f"-{operand.mark}", (), raw)
        return self.make("unary", operator, (operand,), raw)

    def expression_spread_element(self, raw: Raw) -> Node:
        return self.make("spread", "", [self.lower(part) for part in self.parts(raw)[:1]], raw)

    def expression_yield(self, raw: Raw) -> Node:
        is_delegating = any(child.type == self.DELEGATES for child in raw.children)
        return self.make(
            "yield",
            "*" * is_delegating,
            (self.optional(next(iter(self.parts(raw)), None), raw.end_byte),),
            raw,
        )

    def call(self, callee: Node, arguments: Node, raw: Raw) -> Node:
        if callee.kind == "name":
            self._doubtful.append((callee, self.routine))
        node = self.make("call", "", (callee, arguments), raw)
        return self.noted(callee_name(node), node)

    def noted(self, name: str, node: Node) -> Node:
        """Keeps a node whose arguments, its last child, may be in a notation of their own."""
        if name in self.NOTATIONS.names:
            self._notation_calls.append(Call(name, node, self.routine))
        return node

    def function_value(self, names: Sequence[Node], result: Node, raw: Raw) -> Node:
        for name in names:
            self.bind(name)
        return self.make("lambda", "", (chain(names, raw.start_byte), result), raw)

    def concatenation(self, pieces: Iterable[tuple[bool, Node]], converter: str, raw: Raw) -> Node:
        """An interpolated string as a sum, each piece that is not literal passed through `converter`."""
        at = raw.start_byte
        convert = Node("mark", converter, (), at, at)
        terms = [
            piece if literal else Node("call", "", (convert, chain([piece], at)), at, at)
            for literal, piece in pieces
        ]
        total = terms[0] if terms else Node("string", "", (), at, at)
        for term in terms[1:]:
            total = Node("binary", "+", (total, term), at, at)
        total.start, total.end = raw.start_byte, raw.end_byte
        return total

    # Statements

    def read_all(self, raws: Iterable[Raw]) -> None:
        for raw in raws:
            self.read_one(raw)

    def read_one(self, raw: Raw) -> None:
        kind, nesting = raw.type, self._nesting
        around = nesting.depth, nesting.blocks
        nesting.enter_statement(raw, self._is_block(raw))
        if self.pattern and self.code.startswith("...", raw.start_byte) and kind not in self.TRANSPARENT:
            self.emit("body", nothing(raw.start_byte), Span(raw.start_byte, raw.start_byte + 3))
        elif kind in self._statements:
            self._read_handled(raw)
        elif kind in self.TRANSPARENT:
            self.read_all(self.parts(raw))
        elif kind not in self.IGNORED:
            self.emit("simple", self.lower(raw), span_of(raw))
        nesting.depth, nesting.blocks = around

    def _is_block(self, raw: Raw) -> bool:
        """Whether a reader would indent it. The `if` of an `else if` stays on the level of the first."""
        if raw.type in self.TRANSPARENT:
            return raw.type == "block" or self.code.startswith("{", raw.start_byte)
        parent = self.parent
        if not parent or not parent.body_span or parent.body_span.start != raw.start_byte:
            return False
        return raw.parent.type != "block" and (parent.role, raw.type) != ("else", "if_statement")

    def _read_handled(self, raw: Raw) -> None:
        around = self.routine, self.parent
        try:
            self._statements[raw.type](self, raw)
        except _MISSING_PART:
            if not raw.has_error:
                raise
            self.routine, self.parent = around
            self.emit("simple", self.make("mark", "ERROR", (), raw), span_of(raw))

    def emit(self, role: Role, node: Node, head: Span) -> Statement:
        statement = Statement(role, node, head, head, self.routine, self.parent)
        if role == "simple" and node.kind == "call" and callee_name(node) in self.EXITS:
            statement.role = "return"
        elif role == "simple" and not self.pattern:
            statement.is_setup = bool(self.SETUP.fullmatch(self.code, *head))
        statement.is_assertion = self._asserts(node)
        statement.siblings.append(statement)
        self.routine.statements.append(statement)
        return statement

    def _asserts(self, node: Node) -> bool:
        if node.kind == "call":
            return callee_name(node) in self.ASSERTIONS
        return node.kind == "other" and node.mark.partition(" ")[0] in self.ASSERTIONS

    def compound(self, role: Role, node: Node, start: int, body: Raw | None) -> Statement:
        """Emits a header whose text runs from `start` up to the body, and reads the body."""
        before = body.prev_sibling if body else None
        node.start, node.end = start, before.end_byte if before else node.end
        statement = self.emit(role, node, Span(node.start, node.end))
        if body is not None:
            statement.body_span = span_of(body)
            statement.span = Span(start, body.end_byte)
            self.parent = statement
            self.read_one(body)
            self.parent = statement.parent
        return statement

    def join_pieces(self, pieces: list[Statement], texts: Sequence[str], raw: Raw) -> None:
        """Makes statements that were written as one know of each other."""
        for piece, text in zip(pieces, texts, strict=True):
            piece.span, piece.pieces, piece.alone = span_of(raw), pieces, text

    def declare(self, name: Node, type_span: Span, declarator: Span) -> Declaration:
        self.routine.bound.add(name.mark)
        self.routine.declarations.append(Declaration(name.mark, type_span, declarator))
        return self.routine.declarations[-1]

    def own(self, statement: Statement, declarations: Sequence[Declaration]) -> None:
        statement.declares = tuple(declaration.name for declaration in declarations)
        for declaration in declarations:
            declaration.statement = statement

    @contextmanager
    def class_named(self, name: str) -> Iterator[None]:
        """The functions that the block reads are its methods."""
        around, self.owner = self.owner, name
        if name:
            self.routine.bound.add(name)
            self.classes.add(name)
        yield
        self.owner = around

    @contextmanager
    def function(self, name: str, raw: Raw, body: Raw, result_type: Raw | None = None) -> Iterator[None]:
        """Opens a routine. The block declares its parameters, and then the body is read."""
        around = self.routine, self.parent, self.owner
        self.routine.bound.add(name)
        if name == self.MAIN and self.routine is self.top:
            self.has_main = True
        else:
            self.routine = Routine(name, span_of(raw), self.routine, nested=self.routine is not self.top)
            self.routine.owner, self.routine.purpose = self.owner, self.PURPOSES.get(name, "")
            self.routines.append(self.routine)
        self.parent, self.owner = None, ""
        self.routine.body_span = span_of(body)
        self.routine.result_type = span_of(result_type) if result_type else None
        known = len(self.routine.declarations)
        yield
        self.routine.parameters = self.routine.declarations[known:]
        self.read_one(body)
        if self.routine is self.top and self.top.body and repr(self.top.body[-1].node) == "(return number:0)":
            self.top.body[-1].is_setup = True
        self.routine, self.parent, self.owner = around

    def statement_return_statement(self, raw: Raw) -> None:
        value = self.optional(next(iter(self.parts(raw)), None), raw.start_byte + len("return"))
        self.emit("return", self.make("return", "", (value,), raw), span_of(raw))

    def statement_throw_statement(self, raw: Raw) -> None:
        self.emit("return", self.make("throw", "", (), raw), span_of(raw))

    def statement_class_declaration(self, raw: Raw) -> None:
        with self.class_named(self.text(raw.child_by_field_name("name"))):
            self.read_one(raw.child_by_field_name("body"))

    def statement_break_statement(self, raw: Raw) -> None:
        self.emit("jump", self.make(raw.children[0].type, "", (), raw), span_of(raw))

    statement_continue_statement = statement_break_statement

    def statement_ERROR(self, raw: Raw) -> None:
        """Keeps the statements that the parser could still make out."""
        whole = [
            part for part in self.parts(raw) if part.type in self._statements or part.type in self.TRANSPARENT
        ]
        if whole:
            self.read_all(whole)
        else:
            self.emit("simple", self.other(raw), span_of(raw))
