"""Makes the copy of a program that is traced: the same code, with a probe before each statement."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from dataclasses import dataclass

from tree_sitter import Node

from ruler.languages.cpp import variables
from ruler.languages.cpp.declarations import CLASSES, declared_name, parameter_list, returns_value, text
from ruler.languages.cpp.variables import Scope
from ruler.running.contract import LEAVING
from ruler.syntax.grammars import parse

_SIMPLE = frozenset(
    {
        "break_statement",
        "continue_statement",
        "declaration",
        "expression_statement",
        "goto_statement",
        "return_statement",
        "throw_statement",
    }
)
_CONTROL = frozenset(
    {"do_statement", "for_range_loop", "for_statement", "if_statement", "switch_statement", "while_statement"}
)
_SEQUENCES = frozenset(
    {"compound_statement", "case_statement", "preproc_if", "preproc_ifdef", "preproc_else", "preproc_elif"}
)
_WRAPPERS = frozenset({"attributed_statement", "else_clause", "labeled_statement", "try_statement"})
_RETURNS_NAME = re.compile(r"return[\s(]*\w*[\s)]*;")


@dataclass(frozen=True, slots=True)
class PausePoint:
    """A place where the debugger pauses."""

    offset: int
    names: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Shadow:
    code: str
    sites: dict[int, PausePoint]
    """By their line in `code`. Only a copy for the debugger has any."""


@dataclass(frozen=True, slots=True)
class _Insertion:
    offset: int
    text: str
    site: PausePoint | None = None


def with_probes(code: str) -> Shadow:
    """A copy that writes its own steps."""
    return _Probing(code).shadow()


def with_pauses(code: str) -> Shadow:
    """A copy that pauses for the debugger, each time on a line of its own. It names no variable."""
    return _Pausing(code).shadow()


class _Instrumenter(ABC):
    """Walks the program in order, and collects what to insert."""

    def __init__(self, code: str) -> None:
        self._code = code
        self._insertions: list[_Insertion] = []
        self._classes: dict[str, Node] = {}

    def shadow(self) -> Shadow:
        self._definitions(parse("cpp", self._code), {})
        pieces, sites, done, line = [], {}, 0, 1
        for insertion in sorted(self._insertions, key=lambda insertion: insertion.offset):
            piece = self._code[done : insertion.offset]
            piece += f"\n{insertion.text}\n" if insertion.site else insertion.text
            pieces.append(piece)
            done, line = insertion.offset, line + piece.count("\n")
            if insertion.site:
                sites[line - 1] = insertion.site
        return Shadow("".join(pieces) + self._code[done:], sites)

    @abstractmethod
    def _probe(self, at: int, template: str, offset: int, scope: Scope) -> None:
        """Inserts `template`, with a call that gives a step in place of its `@`."""

    @abstractmethod
    def _leave_after(self, statement: Node, scope: Scope) -> None:
        """Gives the frame's last step once a `return` statement has computed its result."""

    @abstractmethod
    def _describe(self, body: Node, fields: Scope) -> None:
        """Lets the tracer show the objects of a local class. Every unit describes the other classes."""

    def _insert(self, at: int, inserted: str, site: PausePoint | None = None) -> None:
        self._insertions.append(_Insertion(at, inserted, site))

    def _definitions(self, parent: Node, scope: Scope) -> None:
        """Code outside functions. `scope` gains the globals as they are declared."""
        for node in parent.named_children:
            if node.type == "function_definition":
                self._function(node, scope, scope)
            elif node.type in CLASSES:
                self._class(node, scope)
            elif node.type == "declaration":
                self._inner_frames(node, scope)
                scope.update(variables.declared_globals(self._code, node, scope))
            else:
                self._definitions(node, dict(scope) if node.type == "namespace_definition" else scope)

    def _class(self, node: Node, outer: Scope) -> None:
        if not (body := node.child_by_field_name("body")):
            return
        if name := text(self._code, node.child_by_field_name("name")):
            self._classes[name] = body
            if _is_local(node):
                self._describe(body, variables.fields(self._code, body, static=False))
        for member in body.named_children:
            for part in member.named_children if member.type != "function_definition" else [member]:
                if part.type == "function_definition":
                    self._function(part, outer, outer | variables.visible_fields(self._code, body, part))
                elif part.type in CLASSES:
                    self._class(part, outer)

    def _function(self, node: Node, outer: Scope, scope: Scope) -> None:
        declarator, body = node.child_by_field_name("declarator"), node.child_by_field_name("body")
        if (
            not body
            or body.type != "compound_statement"
            or variables.specifiers(self._code, node) & variables.COMPILE_TIME
        ):
            return
        *owners, name = declared_name(self._code, declarator).split("::")
        if owners and owners[-1] in self._classes:
            scope = outer | variables.visible_fields(self._code, self._classes[owners[-1]], node)
        scope = scope | variables.parameters(self._code, parameter_list(declarator))
        self._frame(body, scope, must_return=name != "main" and returns_value(self._code, node))

    def _frame(self, body: Node, scope: Scope, must_return: bool = False) -> None:
        self._insert(body.start_byte + 1, " ruler::Frame ruler_frame; ")
        self._sequence(body, scope)
        self._probe(body.end_byte - 1, "@; ruler::miss_return(); " if must_return else "@; ", LEAVING, scope)

    def _inner_frames(self, statement: Node, scope: Scope) -> None:
        """The classes that a statement defines, and the lambdas that it gives a name."""
        for part in statement.named_children:
            if part.type in CLASSES:
                self._class(part, variables.globals_of(scope))
            elif (function := variables.named_lambda(part)) and (
                body := function.child_by_field_name("body")
            ):
                self._frame(body, variables.inside_lambda(self._code, function, scope))

    def _sequence(self, block: Node, scope: Scope) -> None:
        """Statements one after the other. `scope` gains their variables."""
        after_macro = False
        for node in block.named_children:
            if node.type != "comment":
                self._statement(node, scope, standalone=not after_macro)
                is_statement = node.type in _SIMPLE | _CONTROL or node.type == "ERROR"
                after_macro = is_statement and not text(self._code, node).rstrip().endswith((";", "}"))

    def _statement(self, node: Node, scope: Scope, standalone: bool = False) -> None:
        """Unless it is `standalone`, the statement is the body of another and has to remain one statement."""
        if node.type in _SEQUENCES:
            self._sequence(node, dict(scope) if node.type == "compound_statement" else scope)
        elif node.type in _WRAPPERS:
            for child in node.named_children:
                self._statement(child, scope, standalone)
        elif node.type in CLASSES:
            self._class(node, variables.globals_of(scope))
        elif node.type == "catch_clause":
            self._bodies(
                node, scope | variables.parameters(self._code, node.child_by_field_name("parameters"))
            )
        elif node.type in _SIMPLE | _CONTROL | {"function_definition"} and text(self._code, node) != ";":
            self._probe(node.start_byte, "@; " if standalone else "if (@); else ", node.start_byte, scope)
            self._inside(node, scope)

    def _inside(self, node: Node, scope: Scope) -> None:
        if node.type == "return_statement":
            self._return(node, scope)
        elif node.type in _SIMPLE:
            self._inner_frames(node, scope)
            if node.type == "declaration":
                scope.update(variables.declared_locals(self._code, node))
        else:  # A loop that is a macro reads as the definition of a function.
            self._bodies(node, scope | variables.declared_in_header(self._code, node))

    def _bodies(self, node: Node, scope: Scope) -> None:
        for field in ("body", "consequence", "alternative"):
            for body in node.children_by_field_name(field):
                self._statement(body, dict(scope))

    def _return(self, node: Node, scope: Scope) -> None:
        if _RETURNS_NAME.fullmatch(text(self._code, node)):  # Returning a variable may move its content out.
            self._probe(node.start_byte, "if (@); else ", LEAVING, scope)
        else:
            self._leave_after(node, scope)


class _Probing(_Instrumenter):
    def _probe(self, at: int, template: str, offset: int, scope: Scope) -> None:
        self._insert(at, template.replace("@", f"ruler::step({offset}, {_variables(scope)})"))

    def _leave_after(self, statement: Node, scope: Scope) -> None:
        guard = (
            f"ruler::Variables ruler_seen = {_variables(scope)}; ruler::Leaving ruler_leaving(ruler_seen);"
        )
        self._insert(statement.start_byte, f"{{ {guard} ")
        self._insert(statement.end_byte, " }")

    def _describe(self, body: Node, fields: Scope) -> None:
        method = f"void ruler_fields() const {{ ruler::show_record({_variables(fields)}); }}"
        self._insert(body.end_byte - 1, f" public: {method} ")


class _Pausing(_Instrumenter):
    def _probe(self, at: int, template: str, offset: int, scope: Scope) -> None:
        self._insert(at, template.replace("@", "ruler::pause()"), PausePoint(offset, tuple(scope)))

    def _leave_after(self, statement: Node, scope: Scope) -> None:
        self._insert(statement.start_byte, "{ ruler::Leaving ruler_leaving; ")
        self._insert(statement.end_byte, "}", PausePoint(LEAVING, tuple(scope)))

    def _describe(self, body: Node, fields: Scope) -> None:
        """The debug information already does."""


def _is_local(node: Node) -> bool:
    while node.parent and node.type != "compound_statement":
        node = node.parent
    return node.parent is not None


def _variables(scope: Scope) -> str:
    probes = []
    for name, variable in scope.items():
        if rank := variable.dimensions:
            sizes = ", ".join(f"sizeof {name}{'[0]' * depth}" for depth in range(rank))
            probes.append(f'ruler::see_array("{name}", {name}{"[0]" * rank}, {sizes})')
        else:
            probes.append(f'ruler::see("{name}", {name})')
    return "{" + ", ".join(probes) + "}"
