"""Go's syntax as a marked AST.

An `error` is read as an exception: to return one is a `throw`, and to hand one on needs no partner.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence, Set
from typing import ClassVar

from ruler.languages.go.constructors import constructed
from ruler.languages.go.library import BUILT_IN, SORTERS
from ruler.languages.go.notations import GoNotations
from ruler.languages.go.packages import USUAL
from ruler.languages.go.terms import ERROR, NUMBERS, Term, owner_name, parameters, term_of
from ruler.syntax.brace_reader import BraceReader, as_step, with_decimals_apart
from ruler.syntax.flow import independent_assignments
from ruler.syntax.grammars import descendants
from ruler.syntax.parsed import CONSTRUCTOR, Span, Statement
from ruler.syntax.reader import Raw, parts, span_of
from ruler.syntax.tree import Node, chain, nothing

_ERROR_MAKERS = re.compile(r"errors\s*\.\s*New\b|fmt\s*\.\s*Errorf\b")
_FAILED = re.compile(r"(?:\w*[eE]rr\w*|e)\s*!=\s*nil")
_LEAVING = ("break_statement", "fallthrough_statement")
_VERB = re.compile(r"(%[dsv])")
_ZEROS = dict.fromkeys(set(NUMBERS) - {"byte", "rune"}, ("number", "0")) | {"string": ("string", "")}
_ZEROS |= {"bool": ("mark", "false"), "*": ("mark", "nil"), "[]": ("list", "")}
"""The kind and the mark of the value that a variable starts with."""


def _zero(term: Term, at: int) -> Node | None:
    kind, mark = _ZEROS.get(term.name, ("", ""))
    return Node(kind, mark, [chain([], at)] * (kind == "list"), at, at) if kind else None


class GoReader(BraceReader):
    PREDEFINED = BUILT_IN | frozenset(USUAL) | {"this"}
    FRAMES: ClassVar = {
        "statement": "func _() {\n%s\n}",
        "expression": "func _() { _ = %s\n}",
        "effect": "func _() {\n%s\n}",
        "type": "func _() { var _ %s\n}",
        "entry": "func _() { _ = map[X]X{%s} }",
    }
    CLAUSES: ClassVar = {}
    INPUT = re.compile(r"\bos\s*\.\s*Stdin\b|\bfmt\s*\.\s*Scan")
    READS = frozenset("Fscan Fscanf Fscanln ReadAll ReadLine ReadString Scan Scanf Scanln Text".split())
    SETUP = re.compile(
        r"""[\w\s]+:?=\s*bufio\s*\.\s*New\w+\(.* | (?:defer\s+)?[\w.]+\.(?:Flush|Close)\(\)
        | \w+\.(?:Split\(bufio|Buffer\().* | _\s*=\s*\w+""",
        re.VERBOSE,
    )
    EXITS = frozenset({"Exit"})
    SHUFFLES_MAPS = True
    NULLS = frozenset({"nil"})
    TEXT_TESTS = frozenset[str]()
    EXTREMES = frozenset({"max", "min"})
    QUOTED = re.compile(r"""//.*|/\*[\s\S]*?\*/|`[^`]*`|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'""")
    NOTATIONS = GoNotations()
    PURPOSES: ClassVar = {"String": "toString", "Equal": "equals"}
    TRANSPARENT = frozenset({"block", "statement_list", "type_declaration"})
    IGNORED = frozenset({"empty_statement", "import_declaration", "package_clause", "type_alias"})
    SAME_AS: ClassVar = {
        "communication_case": "expression_case",
        "const_declaration": "var_declaration",
        "dec_statement": "update_expression",
        "default_case": "expression_case",
        "field_identifier": "identifier",
        "float_literal": "number",
        "implicit_length_array_type": "slice_type",
        "array_type": "slice_type",
        "inc_statement": "update_expression",
        "int_literal": "number",
        "interpreted_string_literal": "string",
        "literal_element": "expression_list",
        "method_declaration": "function_declaration",
        "rune_literal": "string",
        "select_statement": "expression_switch_statement",
        "short_var_declaration": "assignment_statement",
        "type_case": "expression_case",
        "type_switch_statement": "expression_switch_statement",
        "variadic_argument": "spread_element",
    }

    _receiver = ""
    """The name by which the method at hand knows its object."""
    _fails = False
    """Whether the last result of the function at hand is an `error`."""
    _made: Mapping[int, str] = {}
    """The type that each constructor makes, by where it starts."""
    _fields: Mapping[str, Mapping[str, Term]] = {}
    _failing: Set[str] = frozenset()

    def survey(self, root: Raw) -> None:
        specs = [spec for each in parts(root) if each.type == "type_declaration" for spec in parts(each)]
        self._made = constructed(root, self.code)
        self._fields = {
            self.text(each.children[0]): {
                self.text(x): term_of(self.code, x.parent.child_by_field_name("type"))
                for x in self._fields_of(each)
            }
            for each in specs
        }
        self._failing = {self.text(x.child_by_field_name("name")) for x in parts(root) if self._may_fail(x)}

    def _may_fail(self, function: Raw) -> bool:
        return any(each.values[-1:] == (ERROR,) for each in term_of(self.code, function).parts[-1:])

    def _fields_of(self, spec: Raw) -> list[Raw]:
        kind = spec.child_by_field_name("type")
        listed = parts(kind)[0] if kind and kind.type == "struct_type" else None
        return [name for name, _ in parameters(self.code, listed) if name]

    # Expressions

    def expression_identifier(self, raw: Raw) -> Node:
        is_own = raw.type == "identifier" and self.text(raw) == self._receiver
        return self.make("mark", "this", (), raw) if is_own else super().expression_identifier(raw)

    def expression_raw_string_literal(self, raw: Raw) -> Node:
        return self.make("string", self.text(raw)[1:-1], (), raw)

    def expression_slice_type(self, raw: Raw) -> Node:
        return self.make("array-type", "", (self.field(raw, "element"),), raw)

    def expression_qualified_type(self, raw: Raw) -> Node:
        return self.make("type", self.text(raw), (), raw)

    def expression_expression_list(self, raw: Raw) -> Node:
        inside = parts(raw)
        return self.lower(inside[0]) if len(inside) == 1 else self._tuple([*map(self.lower, inside)])

    def _tuple(self, nodes: list[Node]) -> Node:
        start, end = nodes[0].start, nodes[-1].end
        return Node("tuple", "", (chain(nodes, end),), start, end) if nodes[1:] else nodes[0]

    def expression_selector_expression(self, raw: Raw) -> Node:
        owner, name = raw.child_by_field_name("operand"), raw.child_by_field_name("field")
        if self.text(owner) == self._receiver:
            return self.own_member(name, raw)
        if self.text(raw) == "fmt.Sprint":
            return self.make("mark", "Sprint", (), raw)
        member = (
            self.make("member", "Ints", (), name) if self.text(raw) in SORTERS.values() else self.member(name)
        )
        return self.make("field", "", (self.lower(owner), member), raw)

    def expression_index_expression(self, raw: Raw) -> Node:
        return self.make("index", "", (self.field(raw, "operand"), self.field(raw, "index")), raw)

    def expression_slice_expression(self, raw: Raw) -> Node:
        return self.make(
            "slice", "", [self.field(raw, x) for x in ("operand", "start", "end", "capacity")], raw
        )

    def expression_unary_expression(self, raw: Raw) -> Node:
        if raw.children[0].type == "&" and raw.children[-1].type == "composite_literal":
            node = self.lower(raw.children[-1])
            node.start = raw.start_byte
            return node
        return super().expression_unary_expression(raw)

    def expression_type_conversion_expression(self, raw: Raw) -> Node:
        kind, operand = raw.child_by_field_name("type"), self.field(raw, "operand")
        if kind.type == "generic_type":  # `f[int](x)`
            return self.call(self.expression_identifier(parts(kind)[0]), chain([operand], raw.end_byte), raw)
        return self.make("cast", "", (self.lower(kind), operand), raw)

    def expression_type_assertion_expression(self, raw: Raw) -> Node:
        return self.make("cast", "", (self.field(raw, "type"), self.field(raw, "operand")), raw)

    def expression_call_expression(self, raw: Raw) -> Node:
        function, listed = raw.child_by_field_name("function"), raw.child_by_field_name("arguments")
        name, given = self.text(function), parts(listed)
        if name in (*NUMBERS, "string") and len(given) == 1:
            return self.make("cast", "", (self.make("type", name, (), function), self.lower(given[0])), raw)
        if name == "make" and given and given[0].type in ("slice_type", "map_type"):
            return self._made_empty(given, raw)
        if name == "panic":
            return self.make("throw", "", (), raw)
        arguments = self.listed(listed)
        if name == "fmt.Sprintf" and given:
            form, *values = arguments.items()
            pieces = _VERB.split(form.mark) if form.kind == "string" else ["%"]
            if len(pieces) == 2 * len(values) + 1 and "%" not in "".join(pieces[::2]):
                at, filling = raw.start_byte, iter(values)
                nodes = (
                    (not n % 2, next(filling) if n % 2 else Node("string", x, (), at, at))
                    for n, x in enumerate(pieces)
                    if x
                )
                return self.concatenation(nodes, "Sprint", raw)
            arguments = chain([with_decimals_apart(form), *values], raw.end_byte)
        return self.call(self.lower(function), arguments, raw)

    def _made_empty(self, given: list[Raw], raw: Raw) -> Node:
        """Room for more is no part of the meaning."""
        at, sizes = raw.end_byte, given[1:2]
        if given[0].type == "map_type" or [*map(self.text, sizes)] == ["0"]:
            return self.make(
                "dictionary" if given[0].type == "map_type" else "list", "", (chain([], at),), raw
            )
        children = (self.field(given[0], "element"), chain([*map(self.lower, sizes)], at), nothing(at))
        return self.make("new", "", children, raw)

    def expression_composite_literal(self, raw: Raw) -> Node:
        """A struct is made as by a call, where its fields are given in their order."""
        kind, body = raw.child_by_field_name("type"), raw.child_by_field_name("body")
        if kind.type.endswith(("slice_type", "array_type", "map_type")):
            node = self.make(
                "dictionary" if kind.type == "map_type" else "list", "", (self.listed(body),), raw
            )
            sized = kind.child_by_field_name("length") if not parts(body) else None
            return self._made_empty([kind, sized], raw) if sized else node
        name, values = owner_name(term_of(self.code, kind)), self._initialisers(raw)
        keys = [key for key, _ in values]
        in_order = keys == [*self._fields.get(name, keys)][: len(keys)]
        nodes = [x if in_order else Node("keyword", key, (x,), x.start, x.end) for key, x in values]
        callee = Node("name", name, (), kind.start_byte, kind.end_byte)
        return self.call(callee, chain(nodes, raw.end_byte - 1), raw)

    def _initialisers(self, literal: Raw) -> list[tuple[str, Node]]:
        order = iter(self._fields.get(owner_name(term_of(self.code, parts(literal)[0])), ()))
        return [
            (self.text(parts(each)[0]), self.lower(parts(each)[-1]))
            if each.type == "keyed_element"
            else (next(order, ""), self.lower(each))
            for each in parts(literal.child_by_field_name("body"))
        ]

    def expression_literal_value(self, raw: Raw) -> Node:
        is_keyed = any(each.type == "keyed_element" for each in parts(raw))
        return self.make("dictionary" if is_keyed else "list", "", (self.listed(raw),), raw)

    def expression_keyed_element(self, raw: Raw) -> Node:
        return self.make("pair", "", (self.field(raw, "key"), self.field(raw, "value")), raw)

    def expression_func_literal(self, raw: Raw) -> Node:
        names = [self.lower(x) for x, _ in parameters(self.code, raw.child_by_field_name("parameters")) if x]
        body = raw.child_by_field_name("body")
        inside = [each for listed in parts(body) for each in parts(listed)]
        if len(inside) == 1 and inside[0].type == "return_statement" and parts(inside[0]):
            body = parts(inside[0])[0]
        elif inside:
            self.enclosed.append(span_of(body))
        known, result = len(self.routine.declarations), self.lower(body)
        del self.routine.declarations[known:]  # They are the function's own.
        return self.function_value(names, result, raw)

    def expression_assignment_statement(self, raw: Raw) -> Node:
        """`x := e` is `x = e`: scope is a matter for the run. `_, ok := m[k]` is `ok = hasKey(m, k)`."""
        operator, targets = raw.children[1].type, parts(raw.child_by_field_name("left"))
        value = self.field(raw, "right")
        if operator not in ("=", ":="):
            return self.make("augment", operator[:-1], (self.lower(targets[0]), value), raw)
        if targets[1:] and self._gives_error(raw.child_by_field_name("right"), self.text(targets[-1])):
            targets.pop()
        elif targets[1:] and value.kind == "index" and self.text(targets[0]) == "_":
            at, targets = value.start, targets[1:]
            asking = (Node("external", "hasKey", (), at, at), chain(value.children, at))
            value = Node("call", "", asking, at, at)
        nodes = [*map(self.lower, targets)]
        for each in nodes if operator == ":=" else ():
            if each.kind in ("name", "hole") and each.mark != "_":
                self.declare(each, Span(each.start, each.start), Span(each.start, each.end))
        return self.make("assign", "", (self._tuple(nodes), value), raw)

    def _gives_error(self, values: Raw, last_target: str) -> bool:
        callee = parts(values)[0].child_by_field_name("function") if len(parts(values)) == 1 else None
        name = self.text(callee) if callee else ""
        is_known = name.partition(".")[0] in ("strconv", "time") or name.rpartition(".")[2] in self._failing
        return bool(callee) and (is_known or bool(_FAILED.fullmatch(f"{last_target} != nil")))

    # Statements

    def _emit_all(self, nodes: list[Node], raw: Raw, known: int, texts: Sequence[str] = ()) -> None:
        """`known` is the number of declarations before it."""
        declared = self.routine.declarations[known:]
        pieces = [self.emit("simple", node, span_of(raw)) for node in nodes]
        for piece in pieces:
            names = {each.mark for each in piece.node.children[piece.node.kind == "declare"].walk()}
            self.own(piece, [each for each in declared if each.name in names])
        if pieces[1:]:
            self.join_pieces(pieces, texts, raw)

    def statement_expression_statement(self, raw: Raw) -> None:
        node = self.lower(parts(raw)[0])
        self.emit("return" if node.kind == "throw" else "simple", node, span_of(raw))

    def statement_assignment_statement(self, raw: Raw) -> None:
        left, right = (parts(raw.child_by_field_name(side)) for side in ("left", "right"))
        if not left[1:] and self._is_definition(left[0], right[0], raw):
            return
        known, node = len(self.routine.declarations), self.lower(raw)
        pairs = [] if self.pattern else independent_assignments(node)
        nodes = [Node("assign", "", pair, raw.start_byte, raw.start_byte) for pair in pairs]
        sign = f" {raw.children[1].type} "
        texts = [sign.join(self.code[side.start : side.end] for side in pair) for pair in pairs]
        self._emit_all(nodes or [node], raw, known, texts)

    def _is_definition(self, name: Raw, value: Raw, raw: Raw) -> bool:
        """Reads a function that is given a name, or the object that a constructor starts with."""
        if name.type != "identifier" or self.pattern:
            return False
        if value.type == "func_literal":
            self._function(self.text(name), raw, value)
        elif self._builds(value, raw):
            self._receiver = self.text(name)
        else:
            return False
        return True

    def _builds(self, value: Raw, raw: Raw) -> bool:
        """In a constructor, the literal of its type sets each field."""
        literal = value.children[-1] if value.type == "unary_expression" else value
        kind = literal.child_by_field_name("type") if literal.type == "composite_literal" else None
        if not (self.routine.is_constructor and owner_name(term_of(self.code, kind)) == self.routine.owner):
            return False
        at, nodes, texts, written = raw.start_byte, [], [], dict(self._initialisers(literal))
        zeros = {name: _zero(term, at) for name, term in self._fields.get(self.routine.owner, {}).items()}
        left_out = {name: zero for name, zero in zeros.items() if zero and name not in written}
        for name, given in (written | left_out).items():
            field = Node("name", name, (), at, at)
            self._own_members.append((field, self.routine))
            self.top.bound.add(name)
            nodes.append(Node("assign", "", (field, given), at, at))
            texts.append(f"{name}: {self.code[given.start : given.end]},")
        self._emit_all(nodes, raw, len(self.routine.declarations), texts)
        for each in self.routine.statements[len(self.routine.statements) - len(left_out) :]:
            each.only_declares = True
        if not nodes:
            self.emit("simple", self.lower(value), span_of(raw)).is_setup = True
        return True

    def statement_var_declaration(self, raw: Raw) -> None:
        specs = [x for each in parts(raw) for x in (parts(each) if each.type == "var_spec_list" else [each])]
        for spec in specs:
            names = [each for each in spec.children_by_field_name("name") if each.is_named]
            values, kind = spec.child_by_field_name("value"), spec.child_by_field_name("type")
            whole = spec if spec.end_byte < raw.end_byte else raw
            if not (values and not names[1:] and self._is_definition(names[0], parts(values)[0], whole)):
                self._variables(names, kind, parts(values) if values else [], whole)

    def _variables(self, names: list[Raw], kind: Raw | None, values: list[Raw], raw: Raw) -> None:
        known, targets, given = (
            len(self.routine.declarations),
            [*map(self.lower, names)],
            [*map(self.lower, values)],
        )
        for each in targets:
            self.declare(
                each, span_of(kind) if kind else Span(each.end, each.end), Span(each.start, each.end)
            )
        zeros = [zero for _ in targets if (zero := _zero(term_of(self.code, kind), raw.end_byte))]
        if zeros and not given and raw.type != "field_declaration":
            nodes = [self.make("assign", "", pair, raw) for pair in zip(targets, zeros, strict=True)]
        elif not given:
            empty = nothing(raw.end_byte)
            nodes = [self.make("declare", "", (self.optional(kind, x.end), x, empty), raw) for x in targets]
        else:
            pairs = (
                zip(targets, given, strict=True)
                if len(given) == len(targets)
                else [(self._tuple(targets), given[0])]
            )
            nodes = [self.make("assign", "", pair, raw) for pair in pairs]
        rests = [f" = {self.text(each)}" for each in values] or [""] * len(names)
        texts = [
            f"var {self.text(x)} {self.text(kind) if kind else ''}".rstrip() + y
            for x, y in zip(names, rests, strict=False)
        ]
        self._emit_all(nodes, raw, known, texts)
        for statement in () if given else self.routine.statements[-len(nodes) :]:
            statement.only_declares = True

    def statement_type_spec(self, raw: Raw) -> None:
        self.routine.bound.add(self.text(parts(raw)[0]))
        for row in dict.fromkeys(each.parent for each in self._fields_of(raw) if self.routine is self.top):
            self.members.update(map(self.text, names := row.children_by_field_name("name")))
            self._variables(names, row.child_by_field_name("type"), [], row)

    def statement_function_declaration(self, raw: Raw) -> None:
        if raw.child_by_field_name("body") is None:
            return
        name, self.owner = self.text(raw.child_by_field_name("name")), self._made.get(raw.start_byte, "")
        for receiver, kind in parameters(self.code, raw.child_by_field_name("receiver")):
            self._receiver, self.owner = self.text(receiver) if receiver else "", owner_name(kind)
            self.members.add(name)
        self._function(name, raw, raw)
        self._receiver = self.owner = ""

    def _function(self, name: str, raw: Raw, function: Raw) -> None:
        around, self._fails = self._fails, self._may_fail(function)
        body, result = function.child_by_field_name("body"), function.child_by_field_name("result")
        with self.function(name, raw, body, result):
            if function.start_byte in self._made:
                self.routine.purpose = CONSTRUCTOR
            for named, _ in parameters(self.code, function.child_by_field_name("parameters")):
                if named:
                    kind = named.parent.child_by_field_name("type")
                    dots = kind.prev_sibling if named.parent.type.startswith("variadic") else kind
                    self.declare(self.lower(named), Span(dots.start_byte, kind.end_byte), span_of(named))
            self.routine.bound.update(self.text(each) for each, _ in parameters(self.code, result) if each)
        self._fails = around

    def statement_return_statement(self, raw: Raw) -> None:
        values = [each for listed in parts(raw) for each in parts(listed)]
        last = self.text(values[-1]) if values else "nil"
        hands_on = len(values) == 1 and values[0].type == "call_expression"
        if _ERROR_MAKERS.match(last) or (self._fails and last != "nil" and not hands_on):
            self.statement_throw_statement(raw)
            return
        values = values[:-1] if self._fails and last == "nil" else values
        if not (len(values) == 1 and self._builds(values[0], raw)):
            value = self._tuple([*map(self.lower, values)]) if values else nothing(raw.children[0].end_byte)
            statement = self.emit("return", self.make("return", "", (value,), raw), span_of(raw))
            statement.is_setup = (
                self.routine.is_constructor
                and self.text(values[0] if values else raw).lstrip("&") == self._receiver
            )

    def condition(self, raw: Raw) -> Node:
        """With the statement before it. `ok := e; ok` is `e`."""
        test = self.optional(
            raw.child_by_field_name("condition") or raw.child_by_field_name("value"), raw.start_byte
        )
        if (first := raw.child_by_field_name("initializer")) is None:
            return test
        known, start = len(self.routine.declarations), self.lower(first)
        asked, value = test.children[0] if test.label == "unary:!" else test, start.children[-1:]
        if (
            start.kind == "assign"
            and start.children[0].label == asked.label
            and value[0].start == value[0].end
        ):
            del self.routine.declarations[known:]
            return value[0] if asked is test else Node("unary", "!", value, test.start, test.start)
        return Node("after", "", (start, test), start.start, max(start.end, test.end))

    def statement_if_statement(self, raw: Raw) -> None:
        first, known = len(self.routine.statements), len(self.routine.declarations)
        super().statement_if_statement(raw)
        header = self.routine.statements[first]
        self._own_header(header, known)
        is_failure = _FAILED.fullmatch(self.text(raw.child_by_field_name("condition"))) and not self.pattern
        if is_failure and [x.node.kind for x in header.body] == ["throw"] and header is header.siblings[-1]:
            header.body[0].is_setup = True
            header.is_setup = header.node.children[0].kind != "after"

    def _own_header(self, header: Statement, known: int) -> None:
        self.own(
            header, [x for x in self.routine.declarations[known:] if x.declarator.start < header.head.end]
        )

    def statement_for_statement(self, raw: Raw) -> None:
        clause, known = parts(raw)[0], len(self.routine.declarations)
        if clause.type == "range_clause":
            header = self._range(clause, raw)
        elif clause.type in ("for_clause", "block"):
            start, test, step = (self.field(clause, x) for x in ("initializer", "condition", "update"))
            header = self.make("for", "", (start, test, as_step(step)), raw)
        else:
            header = self.make("while", "", (self.lower(clause),), raw)
        self._own_header(
            self.compound("loop", header, raw.start_byte, raw.child_by_field_name("body")), known
        )

    def _range(self, clause: Raw, raw: Raw) -> Node:
        """Its mark says what it takes: the values, the `keys` (which may be indices), or `both`."""
        listed = clause.child_by_field_name("left")
        names = [self.lower(each) for each in parts(listed)] if listed else []
        taken = [each for each in names if each.mark != "_"]
        for each in taken if any(child.type == ":=" for child in clause.children) else ():
            self.declare(each, Span(each.start, each.start), Span(each.start, each.end))
        mark = "both" if taken[1:] else "keys" if taken and taken[0] is names[0] else ""
        target = self._tuple(taken) if taken else Node("name", "_", (), raw.start_byte, raw.start_byte)
        return self.make("foreach", mark, (target, self.field(clause, "right")), raw)

    def _is_chain(self, switch: Raw) -> bool:
        """Whether it has nothing but conditions, and then maybe a default, and no way out of a case."""
        tests = [each.child_by_field_name("value") for each in parts(switch)]
        tests = tests[:-1] if tests[1:] and parts(switch)[-1].type == "default_case" else tests
        inside = descendants(switch, ("for_statement", "func_literal"))
        is_plain = switch.children[1].type == "{" and all(each and len(parts(each)) == 1 for each in tests)
        return is_plain and not any(each.type in _LEAVING for each in inside)

    def _chain(self, switch: Raw) -> None:
        """Its cases as `if`, `else if` and `else`."""
        around, end = self.parent, parts(switch)[-1].end_byte
        for nth, case in enumerate(parts(switch)):
            at, test = case.start_byte, case.child_by_field_name("value")
            head = Span(at, next(each for each in case.children if each.type == ":").end_byte)
            if nth:
                own = Span(at, at) if test else head
                holder = self.parent = self.emit("else", Node("else", "", (), *own), own)
                holder.span, holder.body_span = Span(at, end), Span(own.end, end)
            if test:
                self.parent = self.emit("if", Node("if", "", (self.lower(test),), *head), head)
                self.parent.span, self.parent.alone = span_of(case), f"if {self.text(test)}"
                self.parent.body_span = Span(head.end, case.end_byte)
            self.read_all(each for each in parts(case) if each.type == "statement_list")
            self.parent = holder if nth else around
        self.parent = around

    def statement_expression_switch_statement(self, raw: Raw) -> None:
        if raw.type == "expression_switch_statement" and parts(raw) and self._is_chain(raw):
            self._chain(raw)
            return
        opening, known = (
            next(each for each in raw.children if each.type == "{"),
            len(self.routine.declarations),
        )
        head = Span(raw.start_byte, opening.prev_sibling.end_byte)
        for alias in raw.children_by_field_name("alias"):
            self.bind(self.lower(alias))
        self.parent = statement = self.emit("block", Node("switch", "", (self.condition(raw),), *head), head)
        statement.span, statement.body_span = span_of(raw), Span(opening.start_byte, raw.end_byte)
        self._own_header(statement, known)
        self.read_all([each for each in parts(raw) if each.start_byte > opening.start_byte])
        self.parent = statement.parent

    def statement_expression_case(self, raw: Raw) -> None:
        labels = [self.lower(each) for each in parts(raw) if each.type != "statement_list"]
        value = self._tuple(labels) if labels else nothing(raw.children[0].end_byte)
        head = Span(raw.start_byte, value.end)
        self.emit("block", Node("case", "", (value,), *head), head)
        self.read_all([each for each in parts(raw) if each.type == "statement_list"])
