"""Follows values through a program, to learn what each parameter must be."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import partial

from ruler.calling.uses import (
    GIVEN,
    ITEMS,
    KEYS,
    PARSED,
    SIZE,
    TYPE,
    Hint,
    Use,
    either,
    place_of,
    type_of_use,
)
from ruler.syntax.interface import Slot
from ruler.syntax.library_uses import Meaning
from ruler.syntax.literals import number_value
from ruler.syntax.program import Program, Routine, Variable
from ruler.syntax.tree import Node, callee_name
from ruler.values.types import Type

_ARITHMETIC = ("-", "/", "//", "**", "<<", ">>")
_COMPARISONS = ("==", "!=", "===", "!==", "<", "<=", ">", ">=", "is")
_DEFAULTING = ("||", "??", "or")
_LITERALS = ("number", "string", "list", "dictionary")
_SUBJECTS = ("it", "text", "number", "list", "map", "date", "time", "duration", "complex", "path")
_HINTS = ("pattern", "format", "mark")
_TAKERS = {"visitor": slice(1), "comparer": slice(2), "reducer": slice(1, 2)}
"""The parameters of such a function that are items."""
_WIDEST_TUPLE = 4


class Usage:
    """Joins values through assignments, comparisons, items, fields, calls and results, in no order."""

    def __init__(self, program: Program) -> None:
        self._program, self._library = program, program.language.library_uses
        self._uses: defaultdict[Variable | Routine, Use] = defaultdict(Use)
        self._functions = {x.owner if x.is_constructor else x.name: x for x in program.routines[1:]}
        self._fields = {slot.name for each in program.interface.classes.values() for slot in each.fields}
        self._members: list[tuple[Use, Use]] = []
        """Each container, with something that is found in it: an item, a key or a piece of text."""
        self._tuples: list[Use] = []
        self._tables: list[Use] = []
        self._tested: list[Use] = []
        self._switched = Use()
        for statement in program.statements:
            self._of(statement.node, statement.routine)
        self._settle()

    def of(self, routine: Routine, place: int) -> Use | None:
        """Of a parameter."""
        own = routine.parameters[place : place + 1]
        return self._uses[Variable(routine, own[0].name)].root if own else None

    def of_field(self, name: str) -> Use:
        return self._uses[Variable(self._program.routines[0], name)].root

    def type_of(self, routine: Routine, place: int) -> Type | None:
        use = self.of(routine, place)
        return type_of_use(use, not self._program.interface.types.has_plain_objects) if use else None

    def _settle(self) -> None:
        """Decides what depended on whether a container is a map, a list or a text."""
        for container, member in self._members:
            if [*member.root.words[:2]] in (
                [each] for each in container.fields
            ) and "for" not in member.kinds:
                container.part(member.root.words[0]).being("optional")
            elif container.root.is_map or "table" in container.root.kinds:
                container.part(KEYS).unite(member)
            elif "text" in container.root.kinds and "for" not in member.kinds:
                container.root.hints.append(Hint("mark", member))
            else:
                container.part().unite(member)
        for table in self._tables:
            if KEYS in table.root.parts and table.fields:
                table.part(KEYS).unite(Use({"text"}, [*table.fields]))
        for each in self._tuples:
            for place in each.places if ITEMS in each.root.parts else ():
                each.part().unite(place)
        for use in {each.root: None for each in self._tested}:
            named = [self._type_named(word) for word in use.part(TYPE).words]
            tested = [
                each for each in named if each and each.names().isdisjoint(("any", "foreign", "object"))
            ]
            use.cast, used = None, type_of_use(use)
            own = (used if used and used.name == each.name else each for each in tested)
            use.cast = either([*filter(None, [used]), *own]) if tested else None

    def _type_named(self, name: str) -> Type | None:
        return self._program.interface.type_of(Slot("", name)) if isinstance(name, str) else None

    def _of(self, node: Node, routine: Routine) -> Use:
        of, children = partial(self._of, routine=routine), node.children
        match node.kind:
            case "name" | "external":
                return self._uses[Variable.seen_from(routine, node.mark)]
            case "string":
                return Use({"text"}, [node.mark])
            case "number":
                return Use({"number"}, [number_value(node.mark)])
            case "call" | "new":
                return self._call(node, routine)
            case "field":
                return self._field(of(children[0]), children[1])
            case "index":
                return self._cell(of(children[0]), children[1], of(children[1]))
            case "assign" | "conditional":
                *_, one, other = map(of, children)
                if node.kind == "conditional":
                    _[0].being("truth")
                return one.unite(other)
            case "declare" if node.mark == "()":
                return of(children[1]).unite(
                    self._library_call(children[0].mark, children[2].items(), routine)
                )
            case "declare":
                return of(children[1]).unite(of(children[2]))
            case "cast":
                return self._cast(children[0], of(children[1]))
            case "foreach":
                self._members.append((of(children[1]), Use({"for"}).unite(of(children[0]))))
            case "comprehension":
                self._members.append((of(children[2]), Use({"for"}).unite(of(children[1]))))
                of(children[3]).being("truth")
                return Use({"list"}, parts={ITEMS: of(children[0])})
            case "if" | "while":
                of(children[0]).being("truth")
            case "switch":
                self._switched = of(children[0])
            case "case":
                self._switched.unite(of(children[0]))
            case "return":
                return self._uses[routine].unite(of(children[0]))
            case "list" | "tuple" | "set":
                return self._sequence(node, [*map(of, children[0].items())])
            case "dictionary":
                return self._dictionary(children[0].items(), routine)
            case "other":
                return self._other(node, routine)
            case "keyword" | "slice":
                first, *_ = map(of, children)
                return first
            case _:
                return self._operator(node, [*map(of, node.items() if node.kind == "item" else children)])
        return Use()

    def _field(self, holder: Use, name: Node) -> Use:
        meaning = self._library.get(f"@{name.mark}")
        if meaning and name.kind != "name":  # Otherwise one of the program's classes has such a field too.
            return self._meant(meaning, [], [holder])
        field = Use() if meaning else holder.being("attributes").part(name.mark)
        return field.unite(self.of_field(name.mark)) if name.mark in self._fields else field

    def _cell(self, holder: Use, key: Node, use: Use) -> Use:
        if key.kind == "string" and key.mark[:1] not in ("", "<"):
            return holder.part(key.mark)
        if key.kind != "number":
            holder.part(KEYS).unite(use)
        return holder.part()

    def _cast(self, written: Node, use: Use) -> Use:
        """A conversion between numbers says nothing of what is converted."""
        kind = self._type_named(self._program.parsed[written.start : written.end])
        if kind and kind.names().isdisjoint(("any", "foreign", "object")):
            use.root.cast = use.root.cast or kind
        return use

    def _sequence(self, node: Node, items: list[Use]) -> Use:
        """A short one may be a tuple, or the variables that one is taken apart into."""
        is_tuple = node.kind == "tuple" or all(each.kind == "name" for each in node.children[0].items())
        if is_tuple and 1 < len(items) <= _WIDEST_TUPLE:
            self._tuples.append(found := Use(parts={place_of(n): each for n, each in enumerate(items)}))
            return found
        found = Use({"list"})
        for each in items:
            found.part().unite(each)
        return found

    def _dictionary(self, entries: Sequence[Node], routine: Routine) -> Use:
        """Its constant keys may be fields, or the keys of a table."""
        self._tables.append(found := Use({"table"}))
        for key, value in (each.children for each in entries if each.kind == "pair"):
            self._cell(found, key, self._of(key, routine)).unite(self._of(value, routine))
        return found

    def _other(self, node: Node, routine: Routine) -> Use:
        parts = node.children[0].items()
        if node.mark.startswith(("regex", "raw_string")):
            return Use(
                {"compiled" if node.mark.startswith("regex") else "text"}, [parts[0].mark] if parts else []
            )
        uses = [self._of(each, routine) for each in parts]
        if node.mark.startswith("object_pattern"):
            return Use(parts={x.mark: use for x, use in zip(parts, uses, strict=True) if x.kind == "name"})
        if node.mark.startswith("instanceof"):
            self._test(uses[0], parts[1])
        return Use()

    def _test(self, use: Use, classes: Node) -> None:
        self._tested.append(use)
        use.part(TYPE).words += (each.mark for each in classes.walk() if each.mark)

    def _operator(self, node: Node, operands: list[Use]) -> Use:
        if node.label == "unary:typeof":
            self._tested.append(operands[0])
            return operands[0].part(TYPE)
        if node.label in ("unary:!", "unary:not"):
            operands[0].being("truth")
        if node.kind not in ("binary", "augment"):
            return Use()
        (one, other), (left, right) = operands, node.children
        if node.mark in _COMPARISONS:
            one.unite(Use(words=[right.mark]) if node.mark == "is" and right.kind == "mark" else other)
        elif node.mark == "in":
            self._members.append((other, one))
        elif node.mark == "instanceof":
            self._test(one, right)
        elif node.mark in _DEFAULTING and right.kind in _LITERALS:
            return one.being("optional").unite(other)
        elif node.mark in _ARITHMETIC or (node.mark == "*" and one.root is other.root):  # No repeated text.
            one.being("number"), other.being("number")
            return Use({"number"})
        elif node.mark in ("+", "%") and (left.kind == "string" or node.mark == "+") and "text" in one.kinds:
            tail = other.root.words[:1] if node.mark == "+" and "text" in other.root.kinds else [""]
            return Use({"text"}, [f"{head}{each}" for head in one.words[:1] for each in tail])
        return Use()

    # Calls

    def _call(self, node: Node, routine: Routine) -> Use:
        callee, nodes = node.children[0], node.children[-1].items()
        if callee.kind == "template":  # `any_cast<int>(x)`
            types, uses = callee.children[1].items(), [self._of(each, routine) for each in nodes]
            return self._cast(types[0], uses[0]) if types and len(uses) == 1 else Use()
        name, receiver = callee_name(node), callee.children[0] if callee.kind == "field" else None
        module = receiver and (receiver.children[1] if receiver.kind == "field" else receiver).mark
        if module and f"{module}.{name}" in self._library:
            return self._library_call(f"{module}.{name}", nodes, routine)
        called = self._functions.get(name)
        if receiver and f".{name}" in self._library and not (called and receiver.mark == called.owner):
            return self._library_call(f".{name}", [receiver, *nodes], routine)
        if receiver:
            self._of(receiver, routine).being("methods")
        if called:
            names = [each.name for each in called.parameters]
            for place, each in enumerate(nodes):
                own, use = [each.mark] if each.kind == "keyword" else names[place:], self._of(each, routine)
                self._uses[Variable(called, own[0])].unite(use) if own else None
            return self._uses[called]
        if callee.kind != "name" or name in self._library:
            return self._library_call("" if receiver else name, nodes, routine)
        function = self._of(callee, routine).being("function")
        for place, each in enumerate(nodes):
            function.part(place_of(place)).unite(self._of(each, routine))
        is_dropped = any(each.node is node for each in routine.statements)
        return Use() if is_dropped else function.part(GIVEN)

    def _library_call(self, name: str, nodes: Sequence[Node], routine: Routine) -> Use:
        uses = [self._of(each, routine) for each in nodes]
        if not (meaning := self._library.get(name)):
            return Use()
        subject = next(
            (use for role, use in zip(meaning.roles, uses, strict=False) if role in _SUBJECTS), None
        )
        for role, node, use in zip(meaning.roles, nodes, uses, strict=False):
            function = node.children[0] if node.kind == "keyword" else node
            if subject and role in _TAKERS and function.kind == "lambda":
                taken = function.children[0].items()[_TAKERS[role]]
                self._members += ((subject, Use({"for"}).unite(self._of(x, routine))) for x in taken)
            elif (
                subject
                and role in _TAKERS
                and function.kind == "name"
                and node.mark in ("key", function.mark)
            ):
                self._pass_items(subject, role, use) if name not in (
                    "max",
                    "min",
                ) or node is not function else None
        return self._meant(meaning, nodes, uses) if subject else Use({meaning.result})

    def _pass_items(self, container: Use, role: str, function: Use) -> None:
        function.being("function", *["compares"] * (role == "comparer")).part(GIVEN)
        for place in range(1 + (role != "visitor")):
            self._members.append((container, Use({"for"}).unite(function.part(place_of(place)))))

    def _meant(self, meaning: Meaning, nodes: Sequence[Node], uses: list[Use]) -> Use:
        """Gives each operand its role."""
        given = dict(reversed([*zip(meaning.roles, uses, strict=False)]))
        kind = next(role for role in meaning.roles if role in _SUBJECTS)
        subject = given[kind].being(kind)
        cell = None
        for role, node, use in zip(meaning.roles, nodes, uses, strict=False):
            if role in _HINTS:
                subject.root.hints.append(Hint(role, use))
            elif role == "key":
                cell = self._cell(subject, node, use).being("optional")
            elif role == "item" and node.kind != "mark":
                (cell or subject.part()).unite(use)
            elif role == "member":
                self._members.append((subject, use))
            elif role == "alike":
                subject.unite(use)
            elif role == "class":
                self._test(subject, node)
        return cell or self._result(meaning.result, subject.root, given, uses)

    def _result(self, result: str, subject: Use, given: dict[str, Use], operands: list[Use]) -> Use:
        match result:
            case "same" | "compiled":
                return subject.being(result)
            case "item":
                return subject.part()
            case "size":
                return subject.part(SIZE).being("number")
            case "type":
                self._tested.append(subject)
                return subject.part(TYPE)
            case "keys" | "values":
                return Use({"list"}, parts={ITEMS: subject.part(KEYS if result == "keys" else ITEMS)})
            case "pairs" | "numbered" | "zipped":
                parts = [subject.part(KEYS), subject.part()] if result == "pairs" else []
                if not parts:
                    parts = [Use({"for"}) for _ in operands[: 1 if result == "numbered" else None]]
                    self._members += zip(operands, parts, strict=False)
                    parts = [Use({"number"})] * (result == "numbered") + parts
                row = Use(parts={place_of(n): each for n, each in enumerate(parts)})
                return Use({"list"}, parts={ITEMS: row})
            case "pieces" | "lines":
                at = given.get("splitter", Use()).being("compiled") if "splitter" in given else None
                at = at or given.get("separator") or Use(words=["\n" if result == "lines" else " "])
                subject.hints.append(
                    Hint("separator", at, pieces := Use({"list"}, parts={ITEMS: Use({"text"})}))
                )
                return pieces
            case "parsed":
                subject.hints.append(Hint("base", given.get("base") or Use()))
                return subject.part(PARSED).being("number")
            case "dated" | "json":
                subject.hints += [Hint(result, Use())] * ("format" not in given)
                return Use({"time"} if result == "dated" else set())
        return Use({result})


def is_exact(used: Type) -> bool:
    """Whether it has fields somewhere."""
    return not used.names().isdisjoint(("record", "foreign"))
