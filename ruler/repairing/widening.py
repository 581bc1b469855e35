"""Moves some of a program's integers into a wider type, with all that their values pass through."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from ruler.alignment.inference import Inference
from ruler.repairing.edits import Edit
from ruler.syntax.flow import principal_writes
from ruler.syntax.program import Declaration, Program, Routine, Statement, Variable
from ruler.syntax.splices import Splice, apply, replaced
from ruler.syntax.tree import Node, callee_name
from ruler.syntax.widths import Width
from ruler.syntax.writer import ATOM
from ruler.values.types import INT, LONG, OCTET, Type

_GROWING = ("+", "-", "*", "<<", "**")
_ARITHMETIC = (*_GROWING, "/", "%", "&", "|", "^", ">>")
_COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
_SENTINELS = ("number:1000000000", "number:2147483647")
"""Stand-ins for a source's number that no `int` holds."""
_HOLE = re.compile(r"\$([abr])")


class _Value(NamedTuple):
    text: str
    label: str
    is_wide: bool


class Widening:
    """One patch: the `variables` become wide, and so does the arithmetic and parsing in the `statements`."""

    def __init__(
        self,
        kinds: Inference,
        width: Width,
        variables: Collection[Variable],
        statements: Collection[Statement],
    ) -> None:
        self._kinds, self._width, self._forced = kinds, width, statements
        self._program: Program = kinds.program
        self._writer = self._program.language.writer
        self._variants = self._program.language.reader.OPERATORS
        self._variables: set[Variable] = set()
        self._results: set[Routine] = set()
        self._counters = counters(self._program) - set(variables)
        self._routine, self._is_forced = self._program.routines[0], False
        self._outgrown = variables
        for variable in variables:
            self._widen(variable)

    def edits(self) -> list[Edit]:
        """An edit for each statement and signature that the width spreads to."""
        size, rewrites = -1, {}
        while size < (size := len(self._variables) + len(self._results)):
            rewrites = {each: self._rewrite(each) for each in self._program.statements}
        name = self._writer.type_name(self._width.kind) if self._writer.HAS_CHARACTERS else "a wider type"
        lines: dict[int, list[Splice]] = {}
        values = [each for splices in rewrites.values() for each in splices]
        for splice in dict.fromkeys([*values, *self._retypings(values)]):
            lines.setdefault(self._program.line(splice.start), []).append(splice)
        edits = [Edit(tuple(lines[line]), f"the value needs {name}") for line in sorted(lines)]
        helper, call = self._width.helper, self._width.shown.partition("$")[0]
        if helper and any(call in each.text for each in values):
            edits.append(Edit((self._writer.helper(self._program, helper),), f"it prints {name}"))
        return edits

    def _retypings(self, values: Sequence[Splice]) -> Iterator[Splice]:
        wide = self._width.kind
        kinds: dict[Declaration | Routine, Type] = {
            each: kind.holding(wide)
            for routine in self._program.routines
            for each in routine.declarations
            if Variable(routine, each.name) in self._variables
            and (kind := self._writer.declared_kind(self._program, each))
            and kind.scalar
            and kind.scalar.name == "int"
        }
        kinds |= {
            each: kind.holding(wide)
            for each in self._program.routines
            if each in self._results and (kind := self._writer.result_kind(self._program, each))
        }
        for fix in self._writer.retype(self._program, kinds):
            for splice in fix.splices:
                if not any(splice.start < each.end and each.start < splice.end for each in values):
                    yield splice

    # What is wide

    def _widen(self, variable: Variable) -> bool:
        """Widens a variable, with the others of its declaration. False if it has to stay as it is."""
        kind = self._kinds.of_variable(variable)
        is_integer = kind.scalar.name == "int" if kind and kind.scalar else not self._writer.HAS_CHARACTERS
        is_byte = kind and kind.scalar and kind.scalar.bits == OCTET.bits and self._writer.HAS_CHARACTERS
        if variable in self._variables or not is_integer or is_byte or variable in self._counters:
            return variable in self._variables
        self._variables.add(variable)
        for each in variable.routine.declarations if self._writer.HAS_CHARACTERS else ():
            for piece in each.statement.pieces or () if each.name == variable.name and each.statement else ():
                self._variables.update(Variable(variable.routine, name) for name in piece.declares)
        return True

    def _holder(self, node: Node) -> Variable | None:
        """The variable that an expression is, or is a cell or a field of."""
        while node.kind in ("index", "array", "pointer"):
            node = node.children[0]
        if node.kind == "field" and node.children[1].kind == "name":
            return Variable(self._program.routines[0], node.children[1].mark)
        return Variable.seen_from(self._routine, node.mark) if node.kind == "name" else None

    def _is_number(self, node: Node) -> bool:
        kind = self._kinds.of(node, self._routine)
        return (
            kind is None or kind.name == "int" or (kind.name == "float" and not self._writer.HAS_CHARACTERS)
        )

    def _is_wide_already(self, node: Node) -> bool:
        kind, wide = self._kinds.of(node, self._routine), self._width.kind
        return bool(kind and kind.name == "int" and kind.bits >= wide.bits and node.kind != "number")

    # Rewriting

    def _rewrite(self, statement: Statement) -> list[Splice]:
        self._routine, self._is_forced = statement.routine, statement in self._forced
        node = statement.node
        if node.start == node.end:
            return []
        before, after = self._program.text(node), self._value(node, False).text
        return _difference(node.start, before, after)

    def _value(self, node: Node, wanted: bool) -> _Value:
        """A node's new text. If `wanted`, it is computed in the wide type as far as that can be done."""
        match node.kind:
            case "assign" | "declare" | "augment" | "postfix" if node.label != "declare:":
                return self._assignment(node)
            case "return" if self._routine.outer:
                value = self._value(node.children[0], self._routine in self._results)
                if value.is_wide and self._gives_integers(self._routine):
                    self._results.add(self._routine)
                raised = self._raised(node.children[0], value) if self._routine in self._results else value
                return self._with(node, {node.children[0]: raised})
            case "foreach" if self._holder(node.children[1]) in self._variables:
                if item := self._holder(node.children[0]):
                    self._counters.discard(item)
                    self._widen(item)
            case "binary" if (
                node.mark in _ARITHMETIC or self._variants.get(node.mark, node.mark) in _COMPARISONS
            ):
                return self._operation(node, wanted)
            case "unary" if node.mark == "-":
                operand = self._value(node.children[0], wanted)
                template = self._width.operators.get("unary:-") if operand.is_wide else None
                return (
                    self._filled(template, operand)
                    if template
                    else self._with(node, {node.children[0]: operand}, operand.is_wide)
                )
            case "conditional" | "list":
                return self._alternatives(node, wanted)
            case "cast" if wanted and self._kinds.of(node, self._routine) in (INT, LONG):
                operand = self._value(node.children[1], True)
                return operand if operand.is_wide else self._filled(self._width.raised, operand)
            case "call":
                return self._call(node, wanted)
            case "new":
                return self._new(node, wanted)
            case "index":
                parts = {
                    node.children[0]: self._value(node.children[0], False),
                    node.children[1]: self._narrow(node.children[1]),
                }
                return self._with(
                    node, parts, self._holder(node) in self._variables or self._is_wide_already(node)
                )
            case "field" | "mark" if wanted and (
                limit := self._width.sources.get(node.children[-1].mark if node.children else node.mark)
            ):
                return _Value(limit, "name:", True)
        parts = {each: self._value(each, False) for each in node.children}
        return self._with(node, parts, self._holder(node) in self._variables or self._is_wide_already(node))

    def _gives_integers(self, routine: Routine) -> bool:
        kind = self._writer.result_kind(self._program, routine)
        return kind.scalar.name == "int" if kind and kind.scalar else not self._writer.HAS_CHARACTERS

    def _assignment(self, node: Node) -> _Value:
        target = node.children[node.kind == "declare"]
        given = node.children[-1] if node.kind != "postfix" else Node("number", "1", (), node.end, node.end)
        holder, place = self._holder(target), self._value(target, False)
        stored = self._stored(holder, given, accumulates=node.kind == "augment")
        sign = node.mark[:1] if node.kind == "postfix" else node.mark
        if (
            holder in self._variables
            and node.kind in ("augment", "postfix")
            and sign in self._width.operators
        ):
            result = self._filled(
                self._width.operators[sign], place, self._narrow(given) if sign in ("<<", ">>") else stored
            )
            return _Value(f"{place.text} = {result.text}", node.label, True)
        return self._with(node, {target: place, given: stored}, holder in self._variables)

    def _stored(self, holder: Variable | None, given: Node, accumulates: bool = False) -> _Value:
        """A value on its way into a variable, which it widens unless a remainder has made it small."""
        value = self._value(given, holder in self._variables)
        number = (
            given.children[0].items()[0] if given.kind == "list" and given.children[0].children else given
        )
        if holder in self._outgrown and number.label in _SENTINELS and self._width.largest:
            return self._with(given, {number: _Value(self._width.largest, "name:", True)}, True)
        is_reduced = given.label == "binary:%" and not self._value(given.children[1], False).is_wide
        if holder and not is_reduced and (value.is_wide or (accumulates and self._is_forced)):
            self._widen(holder)
        if holder not in self._variables:
            return self._lowered(value) if holder and self._is_integer(holder) else value
        if (source := self._holder(given)) and not self._is_number(given):  # Two names for one container.
            self._widen(source)
        if given.kind == "call" and not self._is_number(given) and (called := self._called(given)):
            self._results.add(called)
        return self._raised(given, value)

    def _is_integer(self, variable: Variable) -> bool:
        kind = self._kinds.of_variable(variable)
        return kind.scalar.name in ("int", "char") if kind and kind.scalar else variable in self._counters

    def _operation(self, node: Node, wanted: bool) -> _Value:
        left, right = node.children
        stream = node
        while stream.label in ("binary:<<", "binary:>>"):
            stream = stream.children[0]
        is_stream = stream.kind == "mark" and stream.mark in self._width.streams
        if is_stream or not (self._is_number(left) and self._is_number(right)):
            return self._transfer(node, is_stream)
        is_arithmetic, is_shift = (
            node.mark in _ARITHMETIC,
            node.mark in ("<<", ">>") and self._writer.HAS_CHARACTERS,
        )
        wanted = is_arithmetic and (wanted or (self._is_forced and node.mark in ("*", "<<", "**")))
        one, other = (
            self._value(left, wanted),
            self._narrow(right) if is_shift else self._value(right, wanted),
        )
        if not (one.is_wide or other.is_wide):
            is_step = node.mark in "+-" and "number" in (left.kind, right.kind) and self._width.mixes
            if not wanted or node.mark not in _GROWING or is_step:
                return self._with(node, {left: one, right: other})
            one = self._raised(left, one, always=True)
        if not self._width.mixes:
            one = self._raised(left, one if one.is_wide else self._value(left, True))
            other = (
                other
                if is_shift
                else self._raised(right, other if other.is_wide else self._value(right, True))
            )
        if template := self._width.operators.get(node.mark):
            return self._filled(template, one, other)._replace(is_wide=is_arithmetic)
        return self._with(node, {left: one, right: other}, is_arithmetic)

    def _transfer(self, node: Node, is_stream: bool) -> _Value:
        """The new text of an operation that joins text, mixes floats in, or reads or writes a stream."""
        left, right = node.children
        if (
            is_stream
            and node.mark == ">>"
            and self._is_forced
            and self._width.shown == "$a"
            and (holder := self._holder(right))
        ):
            self._widen(holder)
        one, other = self._value(left, False), self._value(right, False)
        if is_stream and node.mark == "<<" and other.is_wide:
            other = self._filled(self._width.shown, other)
        return self._with(node, {left: one, right: other})

    def _alternatives(self, node: Node, wanted: bool) -> _Value:
        items = node.children[0].items() if node.kind == "list" else node.children[1:]
        wanted = wanted or any(self._value(each, False).is_wide for each in items)
        parts = {
            each: self._raised(each, self._value(each, True)) if wanted else self._value(each, False)
            for each in items
        }
        if node.kind == "conditional":
            parts[node.children[0]] = self._value(node.children[0], False)
        value = self._with(node, parts, wanted)
        return value._replace(text=self._retyped(value.text)) if wanted and node.kind == "list" else value

    def _new(self, node: Node, wanted: bool) -> _Value:
        parts = {
            each: self._narrow(each)
            for child in node.children[1:]
            if child.kind == "item"
            for each in child.items()
        }
        value = self._with(node, parts)
        return value._replace(text=self._retyped(value.text)) if wanted else value

    def _retyped(self, creation: str) -> str:
        """The making of an array of integers, with the wide type for its cells."""
        found = re.match(self._width.cells, creation) if self._width.cells else None
        if found and (kind := self._writer.named_kind(found[1])) and kind.name == "int":
            return apply(creation, [Splice(*found.span(1), self._writer.type_name(self._width.kind))])
        return creation

    def _called(self, call: Node) -> Routine | None:
        callee = call.children[0]
        is_own = (callee.children[1] if callee.kind == "field" else callee).kind == "name"
        return self._program.routine_named(callee_name(call)) if is_own else None

    def _call(self, node: Node, wanted: bool) -> _Value:
        width, name, (callee, listed) = self._width, callee_name(node), node.children
        arguments, owner = listed.items(), callee.children[0] if callee.kind == "field" else callee
        if called := self._called(node):
            return self._own_call(node, called, wanted)
        container = self._holder(owner) if owner is not callee else None
        receiver = self._value(owner, wanted and owner.kind == "call")
        if name in width.sources and (wanted or self._is_forced):
            return self._filled(
                width.sources[name], *(self._value(each, False) for each in arguments[:1]), r=receiver
            )
        values = {each: self._value(each, wanted and name in width.functions) for each in arguments}
        if name in width.functions and any(each.is_wide for each in values.values()):
            raised = {each: self._raised(each, value) for each, value in values.items()}
            template = width.functions[name]
            return self._filled(template, *raised.values()) if template else self._with(node, raised, True)
        for each, value in values.items():
            if (
                name in width.storing
                and each is arguments[-1]
                and (holder := container or self._holder(arguments[0]))
            ):
                values[each] = self._stored(holder, each)
                if holder in self._variables:
                    values[each] = self._raised(each, values[each], always=bool(container and width.lowered))
            elif value.is_wide and self._is_number(each) and not width.shown.startswith(f"{name}("):
                values[each] = (
                    self._filled(width.shown, value) if name in width.takes_any else self._lowered(value)
                )
        gives_item = container in self._variables and self._writer.RESULTS.get(name) == -1
        is_wide = gives_item or (receiver.is_wide and owner.kind == "call" and name not in width.takes_any)
        return self._with(node, {owner: receiver, **values}, is_wide or self._is_wide_already(node))

    def _own_call(self, node: Node, called: Routine, wanted: bool) -> _Value:
        parts = {}
        for parameter, argument in zip(called.parameters, node.children[1].items(), strict=False):
            parts[argument] = self._stored(Variable(called, parameter.name), argument)
        only = called.body[0] if len(called.body) == 1 else None
        if wanted and only and self._program.reads_at(only) and self._gives_integers(called):
            self._results.add(called)  # It is the program's own parser.
        return self._with(node, parts, called in self._results or self._is_wide_already(node))

    # Text

    def _narrow(self, node: Node) -> _Value:
        forced, self._is_forced = self._is_forced, False
        value = self._lowered(self._value(node, False))
        self._is_forced = forced
        return value

    def _lowered(self, value: _Value) -> _Value:
        needed = value.is_wide and self._width.lowered
        return self._filled(self._width.lowered, value)._replace(is_wide=False) if needed else value

    def _raised(self, node: Node, value: _Value, always: bool = False) -> _Value:
        if value.is_wide or not self._is_number(node) or (self._width.mixes and not always):
            return value
        is_literal = node.kind == "number" and self._width.literal and value.text.isdigit()
        return self._filled(self._width.literal if is_literal else self._width.raised, value)

    def _filled(self, template: str, *operands: _Value, r: _Value | None = None) -> _Value:
        values = dict(zip("ab", operands, strict=False)) | ({"r": r} if r else {})

        def operand(hole: re.Match[str]) -> str:
            value = values.get(hole[1], _Value("", "name:", False))
            is_enclosed = template.endswith("(", 0, hole.start()) and template.startswith(")", hole.end())
            is_bare = is_enclosed or template == hole[0] or self._writer.precedence(value.label) == ATOM
            return value.text if is_bare else f"({value.text})"

        label = "cast:" if template.startswith("(") and not template.endswith(")") else "call:"
        is_plain = template == "$a"
        return operands[0] if is_plain else _Value(_HOLE.sub(operand, template), label, True)

    def _with(self, node: Node, parts: dict[Node, _Value], is_wide: bool = False) -> _Value:
        """The node's own text, with other text for some nodes in it."""
        if node.start == node.end:
            return _Value(node.mark if node.kind == "number" else "", node.label, False)
        splices = [
            replaced(each, value.text)
            for each, value in parts.items()
            if each.start < each.end and value.text != self._program.text(each)
        ]
        return _Value(self._program.spliced(node, splices), node.label, is_wide)


def counters(program: Program) -> set[Variable]:
    loops = (each for each in program.statements if each.role == "loop")
    return {Variable.seen_from(each.routine, name) for each in loops for name in principal_writes(each.node)}


def _difference(start: int, before: str, after: str) -> list[Splice]:
    """The splice that makes one text of the other, without what the two begin with."""
    if before == after:
        return []
    pairs = enumerate(zip(before, after, strict=False))
    head = next((place for place, (one, other) in pairs if one != other), min(len(before), len(after)))
    return [Splice(start + head, start + len(before), after[head:])]
