"""Finds the types and scopes of a Go file, far enough to see why the compiler would refuse a patch.

What it cannot tell is unknown, and nothing is ever reported of that.
"""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache, reduce
from typing import NamedTuple

from ruler.languages.go.library import SIGNATURES
from ruler.languages.go.terms import (
    BOOL,
    BYTE,
    ERROR,
    INT,
    NUMBERS,
    OPEN,
    RUNE,
    STRING,
    UNKNOWN,
    UNTYPED,
    Term,
    bind,
    clashes,
    owner_name,
    parameters,
    term_of,
    wider,
)
from ruler.syntax import grammars
from ruler.syntax.literals import number_mark, unescape
from ruler.syntax.reader import Raw, parts

_CONSTANTS = {"int_literal": "int", "iota": "int", "rune_literal": "rune", "true": "bool", "false": "bool"}
_CONSTANTS |= {"interpreted_string_literal": "string", "raw_string_literal": "string"}
_SCOPES = ("block", "if_statement", "for_statement", "_switch_statement", "_case")
_TESTS = ("==", "!=", "<", "<=", ">", ">=", "&&", "||")


@dataclass(eq=False)
class Name:
    """A variable, a constant or a function."""

    raw: Raw
    term: Term
    must_be_used: bool = False
    hides: Name | None = None
    """The variable of the same function that has its name."""
    generics: Sequence[str] = ()
    writes: list[Raw] = field(default_factory=list)


class Misfit(NamedTuple):
    """A value, a `return` or a written type, where another type is wanted."""

    raw: Raw
    has: Term
    wanted: Term


class Checked:
    """A method `_on_X` visits the grammar's node type X, and gives its type."""

    def __init__(self, code: str) -> None:
        self.code, self.root = code, grammars.parse("go", code)
        self.names: dict[int, Name] = {}
        """By where each is declared."""
        self.terms: dict[tuple[int, int], Term] = {}
        """Of the expressions, by their spans."""
        self.misfits: list[Misfit] = []
        self.repeated: list[Raw] = []
        """The `:=` statements that declare nothing new."""
        types = (each for each in grammars.descendants(self.root, ()) if each.type == "qualified_type")
        self.qualifiers = {self.text(each.children[0]) for each in types}
        """The names before a dot that the file does not declare."""
        self.undefined: set[str] = set()
        """The names that are used where the file does not declare them."""
        self._scope: ChainMap[str, Name] = ChainMap()
        self._members: dict[str, Term] = {}
        self._underlying: dict[str, Term] = {}
        self._result, self._returned = UNKNOWN, list[Term]()
        for each in parts(self.root):
            self._announce(each)
        for each in sorted(parts(self.root), key=lambda each: each.type.startswith(("func", "method"))):
            self._of(each)

    def text(self, raw: Raw | None) -> str:
        return grammars.text(self.code, raw)

    def _announce(self, raw: Raw) -> None:
        name, term = raw.child_by_field_name("name"), term_of(self.code, raw)
        if raw.type == "function_declaration":
            generics = parameters(self.code, raw.child_by_field_name("type_parameters"))
            self._declare(name, term).generics = [self.text(each) for each, _ in generics]
        for _, owner in parameters(self.code, raw.child_by_field_name("receiver")):
            self._members[f"{owner_name(owner)}.{self.text(name)}"] = term

    def _declare(self, raw: Raw, term: Term, must_be_used: bool = False) -> Name:
        around = (each[self.text(raw)] for each in self._scope.maps[1:-1] if self.text(raw) in each)
        is_local = bool(self._scope.maps[1:]) and self.text(raw) != "_"
        name = self.names[raw.start_byte] = Name(raw, term, must_be_used and is_local, next(around, None))
        self._scope[self.text(raw)] = name
        return name

    def _of(self, raw: Raw | None, wanted: Term = UNKNOWN) -> Term:
        if raw is None:
            return UNKNOWN
        around, term = self._scope, UNKNOWN
        self._scope = around.new_child() if raw.type.endswith(_SCOPES) else around
        if raw.type in _CONSTANTS:
            term = Term(UNTYPED + _CONSTANTS[raw.type])
        elif (visit := getattr(self, f"_on_{raw.type}", None)) and (not raw.has_error or "func" in raw.type):
            term = visit(raw, wanted) or UNKNOWN
        else:
            for each in parts(raw):
                self._of(each)
        self._scope, self.terms[raw.start_byte, raw.end_byte] = around, term
        return term

    def _field(self, raw: Raw, name: str) -> Term:
        return self._single(raw.child_by_field_name(name))

    def _single(self, raw: Raw | None, wanted: Term = UNKNOWN) -> Term:
        """The type of what must be one value."""
        has = self._of(raw, wanted)
        if has.values[1:] == (ERROR,):
            self.misfits.append(Misfit(raw, has, has.parts[0]))
            return has.parts[0]
        return has

    def _fit(self, raw: Raw, has: Term, wanted: Term) -> None:
        if clashes(has, wanted):
            self.misfits.append(Misfit(raw, has, wanted))

    def _need(self, raw: Raw | None, wanted: Term) -> None:
        self._fit(raw, self._single(raw, wanted), wanted)

    def _shape(self, term: Term) -> Term:
        return self._underlying.get(term.name, term).settled

    # Declarations and statements

    def _on_type_declaration(self, raw: Raw, _: Term) -> None:
        for spec in parts(raw):
            name, kind = self.text(spec.child_by_field_name("name")), spec.child_by_field_name("type")
            self._underlying[name] = term_of(self.code, kind)
            for each, term in parameters(self.code, parts(kind)[0] if kind.type == "struct_type" else None):
                self._members[f"{name}.{self.text(each)}"] = term

    def _on_function_declaration(self, raw: Raw, wanted: Term) -> Term:
        """A function that is passed on has the types that are `wanted` of it."""
        around, own = (self._scope, self._result, self._returned), term_of(self.code, raw)
        self._scope, self._returned = self._scope.new_child(), []
        result, listed = raw.child_by_field_name("result"), raw.child_by_field_name("parameters")
        asked = wanted.parts if wanted.name == "func" and len(wanted.parts) == len(own.parts) else own.parts
        for each in (raw.child_by_field_name("receiver"), listed, result):
            for place, (name, term) in enumerate(parameters(self.code, each)):
                if each is listed and clashes(term, asked[place]):
                    row = name.parent if name else parts(listed)[place]
                    self._fit(row.child_by_field_name("type"), term, term := asked[place])
                if name:
                    self._declare(name, Term("[]", term.parts) if term.name == "..." else term)
        self._result = OPEN if asked[-1:] == (OPEN,) else own.parts[-1] if own.parts else UNKNOWN
        for each in parts(body) if (body := raw.child_by_field_name("body")) else ():
            self._of(each)
        if (
            self._result == OPEN
            and self._returned
            and clashes(given := reduce(wider, self._returned), own.parts[-1])
        ):
            self._fit(result, own.parts[-1], given.settled)
            own = Term("func", (*own.parts[:-1], given.settled))
        self._scope, self._result, self._returned = around
        return own

    _on_method_declaration = _on_func_literal = _on_function_declaration

    def _on_return_statement(self, raw: Raw, _: Term) -> None:
        values, wanted = [each for listed in parts(raw) for each in parts(listed)], self._result.values
        if values and len(values) == len(wanted):
            for each, term in zip(values, wanted, strict=True):
                self._returned.append(self._single(each, term))
                self._fit(each, self._returned[-1], term)
            given = Term("tuple", tuple(self._returned[-len(values) :]))
        else:
            terms = [
                self._of(each, term)
                for each, term in zip(values, [*wanted, *[UNKNOWN] * len(values)], strict=False)
            ]
            given = Term("tuple", tuple(part for each in terms for part in each.values))
        lacks_error = wanted[-1:] == (ERROR,) and len(given.parts) < len(wanted)
        if lacks_error or (given.parts == (ERROR,) and (not wanted or wanted[-1].is_plain)):
            self.misfits.append(Misfit(raw, given, self._result))

    def _values(self, listed: Raw | None, wanted: Sequence[Term]) -> list[Term]:
        """The types of the right side of an assignment."""
        values = parts(listed) if listed else []
        if len(values) != len(wanted):
            given = [part for each in values for part in self._of(each).values]
            return [*given, *[UNKNOWN] * len(wanted)][: len(wanted)]
        found = [self._single(each, term) for each, term in zip(values, wanted, strict=True)]
        for each in zip(values, found, wanted, strict=True):
            self._fit(*each)
        return found

    def _on_var_spec(self, raw: Raw, _: Term) -> None:
        names = [each for each in raw.children_by_field_name("name") if each.is_named]
        self._of(written := raw.child_by_field_name("type"))
        values = self._values(raw.child_by_field_name("value"), [term_of(self.code, written)] * len(names))
        for name, value in zip(names, values, strict=True):
            inferred = value.settled if raw.type == "var_spec" else value
            self._declare(name, term_of(self.code, written) if written else inferred, raw.type == "var_spec")

    _on_const_spec = _on_var_spec

    def _on_short_var_declaration(self, raw: Raw, _: Term) -> None:
        names = parts(raw.child_by_field_name("left"))
        known = [self._scope.maps[0].get(self.text(each)) for each in names]
        wanted = [old.term if old and self.text(old.raw) != "_" else UNKNOWN for old in known]
        values = self._values(raw.child_by_field_name("right"), wanted)
        for name, old, value in zip(names, known, values, strict=True):
            if old:
                old.writes.append(name)
            else:
                self._declare(name, value.settled, must_be_used=True)
        if all(old or self.text(name) == "_" for name, old in zip(names, known, strict=True)):
            self.repeated.append(raw)

    def _on_assignment_statement(self, raw: Raw, _: Term) -> None:
        operator, wanted = raw.child_by_field_name("operator").type, []
        for each in parts(raw.child_by_field_name("left")):
            if operator == "=" and (name := self._scope.get(self.text(each))):
                name.writes.append(each)
                wanted.append(UNKNOWN if self.text(each) == "_" else name.term)
            else:
                term = self._of(each)
                wanted.append(UNKNOWN if operator in ("<<=", ">>=") else term)
        self._values(raw.child_by_field_name("right"), wanted)

    def _on_range_clause(self, raw: Raw, _: Term) -> None:
        whole, names = self._shape(self._field(raw, "right")), raw.child_by_field_name("left")
        terms = (INT, RUNE) if whole == STRING else (INT, *whole.parts) if whole.is_list else whole.parts
        if any(each.type == ":=" for each in raw.children):
            for name, term in zip(
                parts(names), (*terms * (whole.name != "*"), UNKNOWN, UNKNOWN), strict=False
            ):
                self._declare(name, term, must_be_used=True)
        else:
            self._of(names)

    def _on_type_switch_statement(self, raw: Raw, _: Term) -> None:
        alias = raw.child_by_field_name("alias")
        for each in parts(raw):
            if each != alias:
                self._of(each)
            if alias and each == raw.child_by_field_name("value"):
                self._declare(parts(alias)[0], UNKNOWN)

    # Expressions

    def _on_identifier(self, raw: Raw, _: Term) -> Term:
        if name := self._scope.get(self.text(raw)):
            name.must_be_used = False
        else:
            self.undefined.add(self.text(raw))
        return name.term if name else SIGNATURES.get(self.text(raw), UNKNOWN)

    def _on_float_literal(self, raw: Raw, wanted: Term) -> Term:
        """Go takes `2.0` for an integer wherever one is wanted."""
        is_inferred = raw.parent.parent.type in ("short_var_declaration", "var_spec") and not wanted.name
        return Term("untyped float64") if is_inferred or number_mark(self.text(raw))[-2:] != ".0" else UNKNOWN

    def _on_parenthesized_expression(self, raw: Raw, wanted: Term) -> Term:
        return self._of(parts(raw)[0], wanted)

    _on_literal_element = _on_parenthesized_expression

    def _on_unary_expression(self, raw: Raw, _: Term) -> Term:
        operator, term = raw.children[0].type, self._field(raw, "operand")
        if operator in ("*", "<-"):
            return term.parts[0] if term.name == operator else UNKNOWN
        return Term("*", (term.settled,)) if operator == "&" else term

    def _on_binary_expression(self, raw: Raw, wanted: Term) -> Term:
        operator, sides = raw.child_by_field_name("operator").type, parts(raw)
        joins = operator == "+" and wanted == STRING
        left, right = terms = [self._single(each, STRING if joins else UNKNOWN) for each in sides]
        if operator in ("<<", ">>"):
            return left
        met = STRING if joins else wider(left, right)
        for each, term in zip(sides, terms[::-1], strict=True):
            is_letter = each.type == "interpreted_string_literal" and len(unescape(self.text(each))) == 3
            met = term if is_letter and operator in _TESTS and term in (BYTE, RUNE) else met
        for each, term in zip(sides, terms, strict=True):
            self._fit(each, term, met if met == met.settled else UNKNOWN)
        return BOOL if operator in _TESTS else met

    def _on_selector_expression(self, raw: Raw, _: Term) -> Term:
        operand, member = parts(raw)
        owner = owner_name(self._of(operand))
        if operand.type == "identifier" and self.text(operand) not in self._scope:
            self.qualifiers.add(owner := self.text(operand))
        name = f"{owner}.{self.text(member)}"
        return self._members.get(name) or SIGNATURES.get(name, UNKNOWN)

    def _on_index_expression(self, raw: Raw, _: Term) -> Term:
        whole, key = self._shape(self._field(raw, "operand")), raw.child_by_field_name("index")
        if whole.name == "map":
            self._need(key, whole.parts[0])
        elif (has := self._single(key)).name.startswith("float"):
            self._fit(key, has, INT)
        return (
            BYTE if whole == STRING else whole.parts[-1] if whole.is_list or whole.name == "map" else UNKNOWN
        )

    def _on_slice_expression(self, raw: Raw, _: Term) -> Term:
        whole, *_bounds = [self._single(each).settled for each in parts(raw)]
        return Term("[]", whole.parts) if whole.is_list else whole if whole == STRING else UNKNOWN

    def _on_type_conversion_expression(self, raw: Raw, _: Term) -> Term:
        for each in parts(raw):
            self._single(each)
        written = raw.child_by_field_name("type")
        return UNKNOWN if written.type == "generic_type" else term_of(self.code, written)

    _on_type_assertion_expression = _on_type_conversion_expression

    def _on_composite_literal(self, raw: Raw, wanted: Term) -> Term:
        self._of(written := raw.child_by_field_name("type"))
        own = term_of(self.code, written)
        if own.name == wanted.name and clashes(own, wanted):
            self._fit(written, own, own := wanted)
        return self._on_literal_value(raw.child_by_field_name("body"), own)

    def _on_literal_value(self, raw: Raw, own: Term) -> Term:
        shape = self._shape(own)
        item = shape.parts[-1] if shape.is_list or shape.name == "map" else UNKNOWN
        for each in parts(raw):
            *key, value = parts(each) if each.type == "keyed_element" else [each]
            for part in key:
                self._need(part, shape.parts[0] if shape.name == "map" else UNKNOWN)
            self._need(value, self._members.get(f"{own.name}.{self.text(key[0])}", item) if key else item)
        return own

    def _on_call_expression(self, raw: Raw, wanted: Term) -> Term:
        callee, given = raw.child_by_field_name("function"), parts(raw.child_by_field_name("arguments"))
        name, own = self.text(callee), self._scope.get(self.text(callee))
        signature = self._shape(self._of(callee, Term("func", (OPEN,))))
        if signature.name == "func":
            return self._call(signature, dict.fromkeys(own.generics if own else (), OPEN), given)
        if not own and name == "append" and given:
            whole = self._single(given[0], wanted)
            for each in given[1:]:
                self._need(each, whole.parts[0] if whole.is_list else UNKNOWN)
            return whole
        is_conversion = not own and name in (*NUMBERS, "string")
        terms = [self._single(each) if is_conversion else self._of(each) for each in given]
        if own or not terms:
            return UNKNOWN
        if name == "string" and terms[0].parts == (STRING,):
            self._fit(given[0], terms[0], STRING)
        if name in ("make", "new"):
            made = term_of(self.code, given[0])
            return made if name == "make" else Term("*", (made,))
        return (
            Term(name) if is_conversion else wider(terms[0], terms[-1]) if name in ("min", "max") else UNKNOWN
        )

    def _call(self, signature: Term, bindings: dict[str, Term], given: list[Raw]) -> Term:
        *taken, result = signature.parts
        if is_open := bool(taken) and taken[-1].name == "...":
            taken[-1:] = taken[-1].parts * (len(given) - len(taken) + 1)
        if len(taken) != len(given):  # One call may give all the arguments.
            for pattern, has in zip(
                taken, [x for each in given for x in self._of(each).values], strict=False
            ):
                bind(pattern, has, bindings)
            taken, given = [], []
        found: list[Term] = []
        for each, pattern in zip(given, taken, strict=True):
            asked = pattern.filled({name: term.settled for name, term in bindings.items()})
            found.append(self._single(each, asked) if given[1:] or not is_open else self._of(each))
            bind(pattern, found[-1] if each.type != "func_literal" else _only_result(found[-1]), bindings)
        settled = {name: UNKNOWN if term == OPEN else term.settled for name, term in bindings.items()}
        for each, has, pattern in zip(given, found, taken, strict=True):
            self._fit(each, has, UNKNOWN if has.name == "func" else pattern.filled(settled))
        return result.filled(settled)


def _only_result(function: Term) -> Term:
    return Term("func", (*[OPEN] * len(function.parts[1:]), *function.parts[-1:]))


@lru_cache(maxsize=8)
def checked(code: str) -> Checked:
    """Of a text without comments."""
    return Checked(code)
