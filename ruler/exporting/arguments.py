"""Spells the values of a script as the target's callers would, with the statements that they need."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import count

from ruler.calling.fitting import suits
from ruler.syntax.exporting import BigInteger, Exporter, Expression, Function, UnwritableError
from ruler.syntax.interface import Class, Member, Slot
from ruler.syntax.literals import loose_spelling
from ruler.syntax.program import CONSTRUCTOR
from ruler.values import everyday, wire
from ruler.values.model import Value

_WORD = re.compile(r"[A-Z]?[a-z]+\d*|[A-Z]+\d*(?![a-z])|\d+")


def words_of(name: str) -> list[str]:
    return [each.lower() for each in _WORD.findall(name)]


class Body:
    """The statements of one test so far. Values are in the form of `ruler.running.wire`."""

    def __init__(self, exporter: Exporter, objects: Sequence[Value]) -> None:
        self.lines: list[str] = []
        self.results: dict[int, Expression] = {}
        """By the place of a step."""
        self.stored: dict[int, dict[str, Value]] = {}
        """The fields that a constructor's step has plainly stored."""
        self._exporter, self._interface, self._objects = exporter, exporter.interface, objects
        self._made: dict[int, Expression] = {}
        self._names = {*exporter.RESERVED, *exporter.helpers, *self._interface.classes}
        self._names.update(each.name for each in self._interface.members if not each.path)
        self._names.update(each.path[0] for each in self._interface.members if each.path)

    def new_name(self, like: str) -> str:
        words = words_of(like)
        words = words if words and not words[0].isdigit() else ["value"]
        names = (self._exporter.variable_name([*words, *[str(n)] * (n > 1)]) for n in count(1))
        taken = {*self._names, *self._exporter.imports, *self._exporter.local_names.values()}
        self._names.add(name := next(each for each in names if each not in taken))
        return name

    def declare(self, like: str, value: Expression) -> Expression:
        self.lines.append(self._exporter.declaration(name := self.new_name(like), value))
        return Expression(name, value.written)

    def overload(self, key: str, file: str, args: Sequence[Value]) -> Member:
        exporter, interface = self._exporter, self._interface
        named = [each for each in interface.members if each.key == key]
        named = [each for each in named if exporter.file_of(each) == file] or named
        if not named and key.endswith(CONSTRUCTOR):  # It is inherited.
            own = self._class(key.rpartition(".")[0], file)
            return Member("new", own.path, CONSTRUCTOR, result=own.path[-1], start=own.start)
        if not named:
            raise UnwritableError(f"the target does not declare {key}")

        def fit(member: Member) -> tuple[bool, float, bool]:
            types = map(interface.type_of, member.parameters)
            total = sum(suits(_as_in_a_test(x), (kind, None)) for x, kind in zip(args, types, strict=False))
            return member.takes(len(args)), total, not any(each.is_variadic for each in member.parameters)

        return max(named, key=fit)

    def argument(self, value: Value, slot: Slot, is_kept: bool) -> tuple[str, str]:
        """Its text in a call; and an expression for it afterwards, which holds only if it `is_kept`."""
        exporter = self._exporter
        match value:
            case {"file": _} if is_kept:
                path = self.declare(slot.name, self._file(value))
                return exporter.passed(path, slot.type), exporter.FILE[1].format(path.text)
            case {"function": content} if is_kept:
                log = self.declare("calls", exporter.LOG).text
                return self._function(content, slot.type, log), log
            case {"object": _} | {"earlier": _}:
                return self.literal(value, slot.type), self.variable(value).text
            case {"function": _} | {"unknown": _}:
                return self.literal(value, slot.type), ""
        text = self.literal(value, slot.type)
        if is_kept or exporter.needs_variable(slot.type):
            text = exporter.passed(kept := self.declare(slot.name, Expression(text, slot.type)), slot.type)
            return text, kept.text
        return text, text

    def literal(self, value: Value, written: str) -> str:
        exporter = self._exporter
        if wrapper := exporter.wrapper(written, value is None):
            return wrapper[0].format("" if value is None else self.literal(value, wrapper[1]))
        match value:
            case list(items):
                return self.literal({"list": items}, written)
            case {"object": _} | {"earlier": _}:
                return exporter.passed(self.variable(value), written)
            case {"file": _}:
                return exporter.passed(self._file(value), written)
            case {"function": content}:
                return self._function(content, written)
            case {"bigint": digits}:
                return exporter.scalar(BigInteger(int(digits, 0)), written)
            case {"bytes": digits}:
                return exporter.scalar(bytes.fromhex(digits), written)
            case {"input": _} | {"output": _}:
                raise UnwritableError("it passes a stream")
            case dict():
                return self._tagged(*next(iter(value.items())), written)
        return exporter.scalar(value, written)

    def _tagged(self, tag: str, content: Value, written: str) -> str:
        exporter = self._exporter
        if tag in ("list", "array", "set", "tuple"):
            items = [self.literal(each, exporter.inner(written, n)) for n, each in enumerate(content)]
            return exporter.sequence(items, tag if tag in ("set", "tuple") else "list", written)
        if tag in ("dict", "record", "map", "attributes"):
            keys, values = exporter.inner(written, 0), exporter.inner(written, 1)
            is_numbered = (kind := self._interface.type_of(Slot("", keys))) and kind.name == "int"
            pairs = [
                (self.literal(_number(key) if is_numbered else key, keys), self.literal(each, values))
                for key, each in content
            ]
            is_compound = tag == "dict" and any(isinstance(key, list | dict) for key, _ in content)
            return exporter.mapping(pairs, "map" if is_compound else tag, written)
        return exporter.scalar(wire.TAGS[tag].read(content), written)

    def _file(self, value: dict[str, Value]) -> Expression:
        name, text = (self._exporter.scalar(each, "") for each in value["file"])
        return Expression(self._exporter.FILE[0].format(name=name, text=text))

    def _function(self, content: dict[str, Value], written: str, log: str = "") -> str:
        parameters = [self.new_name(chr(ord("a") + n % 26)) for n in range(content["takes"])]
        result = self._exporter.inner(written, -1)
        gives = [self.literal(each, result) for each in content.get("gives", ())]
        return self._exporter.function(Function(parameters, gives, log), written)

    # Objects

    def variable(self, value: dict[str, int]) -> Expression:
        if "object" in value:
            return self._made.get(value["object"]) or self._object(value["object"])
        if value["earlier"] not in self.results:
            raise UnwritableError("it goes on with the result of a call that fails")
        return self.results[value["earlier"]]

    def _class(self, key: str, file: str) -> Class:
        named = [each for each in self._interface.classes.values() if ".".join(each.path) == key]
        if not named:
            raise UnwritableError(f"the target uses the class {key} without defining it")
        return min(named, key=lambda each: self._exporter.file_of(each) != file)

    def _object(self, number: int) -> Expression:
        """By a constructor that only stores these fields, where it has one. Other fields are then set."""
        key, file, fields, *maker = self._objects[number]
        exporter, own, given = self._exporter, self._class(key, file), dict(fields)
        if maker and maker[0] in self.results:
            made, stored = self.results[maker[0]], self.stored.get(maker[0], {})
        else:
            made, stored = self._new(own, given, number)
        self._made[number] = made
        owner = next(name for name, each in self._interface.classes.items() if each is own)
        types = {each.name: each.type for each in self._interface.fields_of(owner)}
        for name, value in given.items():
            if loose_spelling(name) not in stored or stored[loose_spelling(name)] != value:
                literal = Expression(self.literal(value, types.get(name, "")), types.get(name, ""))
                self.lines.append(exporter.assignment(own, made.text, name, literal))
        return made

    def _new(self, own: Class, given: dict[str, Value], number: int) -> tuple[Expression, dict[str, Value]]:
        exporter, name = self._exporter, own.path[-1]
        ready = {
            loose_spelling(x): each for x, each in given.items() if not self._leads_to(each, number, set())
        }
        makers = [each for each in self._interface.members if (each.role, each.path) == ("new", own.path)]
        taken = {each: [loose_spelling(slot.name) for slot in each.parameters] for each in makers}
        plain = [each for each in makers if ready.keys() >= {*taken[each]} and self.only_stores(each)]
        if not plain and exporter.BLANK:
            return self.declare(name, Expression(exporter.BLANK.format(exporter.class_name(own)), name)), {}
        if not makers:
            raise UnwritableError(f"the class {name} has no constructor")
        maker = max(plain, key=lambda x: len(taken[x])) if plain else min(makers, key=lambda x: len(taken[x]))
        args = [self.argument(ready.get(loose_spelling(x.name)), x, False)[0] for x in maker.parameters]
        made = self.declare(name, Expression(exporter.call(maker, None, args), name))
        return made, {each: ready[each] for each in taken[maker]} if plain else {}

    def _leads_to(self, value: Value, number: int, seen: set[int]) -> bool:
        match value:
            case {"object": int(other)}:
                is_new = other not in seen and other not in self._made
                seen.add(other)
                return other == number or (is_new and self._leads_to(self._objects[other][2], number, seen))
            case dict() | list():
                held = value.values() if isinstance(value, dict) else value
                return any(self._leads_to(each, number, seen) for each in held)
        return False

    def only_stores(self, maker: Member) -> bool:
        """Whether a constructor only puts each parameter into the field of that name."""
        node, routines = self._interface.nodes.get(maker), self._exporter.program.routines
        routine = next(
            (x for x in routines if node and x.is_constructor and x.span.end == node.end_byte), None
        )
        is_implied = any(each.start == maker.start for each in self._interface.classes.values())
        if is_implied or not routine:
            return is_implied
        nodes = [each.node for each in routine.statements]
        stores = {
            loose_spelling([*each.children[0].walk()][-1].mark.rpartition(".")[2]): each.children[1]
            for each in nodes
            if each.kind == "assign"
        }
        values = (stores.get(loose_spelling(each.name)) for each in maker.parameters)
        return len(stores) == len(nodes) and all(each and each.kind == "name" for each in values)


def _number(key: Value) -> Value:
    return int(key) if isinstance(key, str) and key.removeprefix("-").isdecimal() else key


def _as_in_a_test(value: Value) -> Value:
    """Near enough to choose an overload by."""
    if isinstance(value, list):
        return [*map(_as_in_a_test, value)]
    if not isinstance(value, dict):
        return value
    [(tag, content)] = value.items()
    if f"${tag}" in everyday.SPELLINGS:
        return {f"${tag}": _as_in_a_test(content) if tag == "tuple" else content}
    return {"float": 0.0, "char": content, "int": 0, "bigint": 0}.get(tag, {})
