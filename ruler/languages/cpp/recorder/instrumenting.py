"""Adds the hooks of `calls.hpp` to the source's functions and classes."""

from __future__ import annotations

import json
import re
import zlib
from collections.abc import Iterator

from tree_sitter import Node

from ruler.languages.cpp import variables
from ruler.languages.cpp.declarations import CLASSES, declared_name, parameter_list, written_type
from ruler.languages.cpp.describing import description
from ruler.syntax.branches import Wrap, branch_wraps
from ruler.syntax.grammars import parse, text, tree_of
from ruler.syntax.interface import Member, Slot
from ruler.syntax.parsed import CONSTRUCTOR
from ruler.syntax.recording import Plan
from ruler.syntax.splices import Splice, inserted

_NAMESPACE = "::ruler_recorder"
_BRANCHES = {
    "body": (f"{{ {_NAMESPACE}::took(#, true); ", " }"),
    "statement": (f" {_NAMESPACE}::took(#, true); ", ""),
    "condition": (f" {_NAMESPACE}::took(#, static_cast<bool>((", ")))"),
}


class Instrumenter:
    """Its splices add no line, and change the layout of no class."""

    def __init__(self, plan: Plan) -> None:
        self._plan, self._code = plan, plan.program.parsed
        self._recorded, self._callers = set(plan.recorded), set(plan.callers)
        self._classes: dict[str, Node] = {}
        self._functions: list[tuple[Node, str]] = []
        self._with_start: set[str] = set()
        self._root = parse("cpp", self._code)
        self._find(self._root, "")

    def branches(self) -> Iterator[Wrap]:
        """Only in the functions that were read whole, and that do not run in the compiler."""
        plain = [
            (node.start_byte, node.end_byte)
            for node, _ in self._functions
            if not (node.has_error or variables.COMPILE_TIME & variables.specifiers(self._code, node))
        ]
        masks = tree_of("cpp", self._code).masks

        def is_allowed(node: Node, capture: str) -> bool:
            around = next((each for each in plain if each[0] <= node.start_byte < each[1]), None)
            return around is not None and not any(around[0] <= each.start < around[1] for each in masks)

        return branch_wraps("cpp", self._root, _BRANCHES, is_allowed)

    def splices(self) -> Iterator[Splice]:
        for node, owner in self._functions:
            yield from self._function(node, owner)
        for name, node in self._classes.items():
            yield from self._class(name, node)

    def _find(self, parent: Node, owner: str) -> None:
        for node in parent.named_children:
            name = text(self._code, node.child_by_field_name("name"))
            if node.type == "function_definition":
                self._functions.append((node, "" if parent.type == "friend_declaration" else owner))
            elif node.type in CLASSES and node.child_by_field_name("body"):
                if name in self._plan.classes and not _has_c_linkage(node):
                    self._classes.setdefault(name, node)
                self._find(node, name)
            else:
                self._find(node, owner)

    def _class(self, name: str, node: Node) -> Iterator[Splice]:
        """Gives it a way to list its fields, and a first base class that sees its constructors' arguments."""
        if not (body := node.child_by_field_name("body")):
            return
        clause = next((each for each in node.children if each.type == "base_class_clause"), None)
        if name in self._with_start:
            base = f" public {_start(name)}"
            yield (
                inserted(clause.start_byte + 1, f"{base},")
                if clause
                else inserted(body.start_byte, f":{base} ")
            )
        written = (text(self._code, each) for each in (clause.named_children if clause else ()))
        bases = [each for each in written if each not in ("public", "protected", "private", "virtual")]
        own = [each for each in bases if _simple(each) in self._classes]
        fields = {each: f"this->{each}" for each in variables.fields(self._code, body, static=False)}
        if own != bases:
            fields[""] = f"{_NAMESPACE}::Unseen()"
        yield inserted(body.end_byte - 1, description(name, own, fields))

    def _function(self, node: Node, owner: str) -> Iterator[Splice]:
        body, declarator = node.child_by_field_name("body"), node.child_by_field_name("declarator")
        listed = parameter_list(declarator)
        *around, name = _without_arguments(declared_name(self._code, declarator)).split("::")
        is_constant = variables.COMPILE_TIME & variables.specifiers(self._code, node)
        if not (body and listed) or body.type != "compound_statement" or is_constant or node.has_error:
            return
        if around and around[-1] in self._plan.classes:
            owner = around[-1]
        parameters = [each for each in listed.children[1:-1] if text(self._code, each) not in (",", "void")]
        member = self._member(node, owner, CONSTRUCTOR if name == owner else name, len(parameters))
        if member in self._callers or (name == "main" and not owner):
            return
        if member is None or member not in self._recorded:
            yield inserted(body.start_byte + 1, f" {_NAMESPACE}::Inside ruler_inside;")
            return
        arguments = ""
        for each in parameters:
            argument, naming = self._argument(each)
            arguments += f", {argument}"
            yield from naming
        key = json.dumps(member.key, ensure_ascii=False)
        site = f"{_NAMESPACE}::site<{zlib.crc32(key.encode())}u>({key})"
        if member.role == "new":
            yield from self._constructor(node, body, owner, site + arguments)
            return
        receiver = "this" if member.role == "method" else "nullptr"
        yield inserted(body.start_byte + 1, f" {_NAMESPACE}::Call ruler_call({receiver}, {site}{arguments});")
        if result := self._noted_result(node):
            yield inserted(body.start_byte + 1, f" return {_NAMESPACE}::noting([&]() -> {result} {{")
            yield inserted(body.end_byte - 1, "}, 0);")

    def _constructor(self, node: Node, body: Node, owner: str, entering: str) -> Iterator[Splice]:
        """The call begins before the initializers, which may move the arguments away or call the source."""
        listed = next((each for each in node.children if each.type == "field_initializer_list"), None)
        first = text(self._code, listed.named_children[0].children[0]) if listed else ""
        if owner not in self._classes or _simple(first) == owner:  # The one that it delegates to is recorded.
            yield inserted(body.start_byte + 1, f" {_NAMESPACE}::Inside ruler_inside;")
            return
        self._with_start.add(owner)
        start = f" RULER_TRY : {_start(owner)}({entering})"
        yield (
            Splice(listed.start_byte, listed.start_byte + 1, f"{start},")
            if listed
            else inserted(body.start_byte, f"{start} ")
        )
        yield inserted(body.start_byte + 1, f" {_NAMESPACE}::Making ruler_making(this);")
        yield inserted(body.end_byte, " RULER_CATCH")

    def _member(self, node: Node, owner: str, name: str, arity: int) -> Member | None:
        """That which is defined here, or else was declared in its class."""
        members = [each for each in self._plan.interface.members if each.role != "constant"]
        alike = [
            each for each in members if (each.owner, each.name, len(each.parameters)) == (owner, name, arity)
        ]
        for each in alike:
            if each.start == node.start_byte:
                return each
        listed = text(self._code, parameter_list(node.child_by_field_name("declarator")))
        words = set(re.findall(r"\w+|&", listed))

        def misfit(member: Member) -> int:
            return len(
                words ^ set(re.findall(r"\w+|&", " ".join(" ".join(p[:2]) for p in member.parameters)))
            )

        return min(alike, key=misfit, default=None)

    def _argument(self, parameter: Node) -> tuple[str, list[Splice]]:
        """A parameter's name, and the splice that gives it one where it has none."""
        written = text(self._code, parameter)
        name = declared_name(self._code, parameter.child_by_field_name("declarator"))
        if "..." in written or (not name and re.search(r"[(\[=]", written)):
            return f"{_NAMESPACE}::Unseen()", []
        given = f"ruler_argument{parameter.start_byte}"
        return (name, []) if name else (given, [inserted(parameter.end_byte, f" {given}")])

    def _noted_result(self, node: Node) -> str:
        """The type of the result as written, if it is `bool`, a class of the source's, or points to one."""
        written, declarator = node.child_by_field_name("type"), node.child_by_field_name("declarator")
        shape = self._plan.interface.type_of(Slot("", text(self._code, written)))
        if not (shape and (shape.of in self._classes or shape.name == "bool")):
            return ""
        spelt = written_type(self._code, node, declarator)
        return "" if spelt.endswith("&&") else spelt


def _has_c_linkage(node: Node | None) -> bool:
    return node is not None and (node.type == "linkage_specification" or _has_c_linkage(node.parent))


def _without_arguments(name: str) -> str:
    """`Tree<E>::operator<` gives `Tree::operator<`."""
    head, operator, rest = name.partition("operator")
    while (shorter := re.sub(r"<[^<>]*>", "", head)) != head:
        head = shorter
    return head + operator + rest


def _simple(name: str) -> str:
    return _without_arguments(name).rpartition("::")[2].strip()


def _start(class_name: str) -> str:
    return f"{_NAMESPACE}::Start<{zlib.crc32(class_name.encode())}u>"
