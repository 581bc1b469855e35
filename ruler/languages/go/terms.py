"""Go's types as trees. They are finer than `Type`, which does not tell a `byte` from a `rune`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from ruler.syntax.grammars import text
from ruler.syntax.reader import Raw, parts


class Term(NamedTuple):
    name: str
    """A type's name, or one of `[]`, `[3]`, `...`, `*`, `map`, `func` and `tuple`."""
    parts: tuple[Term, ...] = ()
    """A function's last part is its result."""

    def __str__(self) -> str:
        inner = [*map(str, self.parts)]
        if self.name == "func":
            return f"func({', '.join(inner[:-1])}) {inner[-1]}".removesuffix(" ()")
        if self.name == "map":
            return "map[{}]{}".format(*inner)
        return f"({', '.join(inner)})" if self.name == "tuple" else self.name + "".join(inner)

    @property
    def is_list(self) -> bool:
        return self.name.startswith(("[", "..."))

    @property
    def is_plain(self) -> bool:
        """Whether it is made of Go's own types, so that no other type can be assigned to it."""
        return all(each.is_plain for each in self.parts) if self.parts else self.settled.name in _WIDENING

    @property
    def settled(self) -> Term:
        """The type that a variable gets from a constant."""
        return Term(self.name.removeprefix(UNTYPED), self.parts)

    @property
    def values(self) -> tuple[Term, ...]:
        return self.parts if self.name == "tuple" else (self,)

    def filled(self, bindings: Mapping[str, Term]) -> Term:
        return bindings.get(self.name) or Term(self.name, tuple(each.filled(bindings) for each in self.parts))


UNTYPED = "untyped "
UNKNOWN, OPEN, VOID = Term(""), Term("?"), Term("tuple")
"""`OPEN` is a type parameter that nothing has bound yet."""
BOOL, BYTE, RUNE, INT, FLOAT, STRING, ERROR = map(Term, "bool byte rune int float64 string error".split())
NUMBERS = tuple(
    "byte uint8 int8 uint16 int16 rune int32 uint32 uint int uint64 int64 float32 float64".split()
)
_WIDENING = ("bool", *NUMBERS, "string")
_ALIASES = {"uint8": BYTE, "int32": RUNE}
_SIGNS = {"slice_type": "[]", "implicit_length_array_type": "[]", "pointer_type": "*", "map_type": "map"}


def term_of(code: str, raw: Raw | None) -> Term:
    """Of a type as it is written, or of a function's signature."""
    if raw is None:
        return UNKNOWN
    if raw.type in _SIGNS:
        return Term(_SIGNS[raw.type], tuple(term_of(code, each) for each in parts(raw)))
    if raw.type == "array_type":
        return Term(f"[{text(code, parts(raw)[0])}]", (term_of(code, parts(raw)[-1]),))
    if raw.type == "parameter_list":
        return Term("tuple", tuple(term for _, term in parameters(code, raw)))
    if listed := raw.child_by_field_name("parameters"):
        result = raw.child_by_field_name("result")
        given = term_of(code, result) if result else VOID
        return Term(
            "func", (*term_of(code, listed).parts, given.values[0] if len(given.values) == 1 else given)
        )
    return Term(text(code, raw))


def parameters(code: str, listed: Raw | None) -> list[tuple[Raw | None, Term]]:
    """The name and the type of each."""
    found: list[tuple[Raw | None, Term]] = []
    for each in parts(listed) if listed else ():
        term = term_of(code, each.child_by_field_name("type"))
        term = Term("...", (term,)) if each.type.startswith("variadic") else term
        found += ((name, term) for name in each.children_by_field_name("name") or [None])
    return found


def owner_name(term: Term) -> str:
    """`Stack` for `*Stack[T]`."""
    return (term.parts[0] if term.name == "*" else term).name.partition("[")[0]


def clashes(has: Term, wanted: Term) -> bool:
    """Whether a value of the one type is sure to be refused where the other is wanted."""
    if not (has.is_plain and wanted.is_plain):
        return False
    if has.name.startswith(UNTYPED) and wanted.name in NUMBERS and has.settled.name in NUMBERS:
        return has.settled == FLOAT and not wanted.name.startswith("float")
    return has.settled.filled(_ALIASES) != wanted.settled.filled(_ALIASES)


def wider(one: Term, other: Term) -> Term:
    """The type in which two operands meet."""
    one, other = sorted((one, other), key=lambda each: each.name.startswith(UNTYPED))
    if not (one.is_plain and other.is_plain):
        return one if one == one.settled else UNKNOWN
    if (
        one.parts
        or other.parts
        or (other != other.settled and one == one.settled and not clashes(other, one))
    ):
        return one
    widest = max(one, other, key=lambda each: _WIDENING.index(each.settled.name))
    return widest.settled if one == one.settled else widest


def bind(pattern: Term, has: Term, bindings: dict[str, Term]) -> None:
    """Learns the type parameters in `bindings` from an argument. A text or a set may be made a list."""
    if pattern.name in bindings:
        known = bindings[pattern.name]
        bindings[pattern.name] = has if known == OPEN else known if has == OPEN else wider(known, has)
    elif pattern.is_list and has.settled == STRING:
        bind(pattern.parts[0], RUNE, bindings)
    else:
        for inner, given in zip(pattern.parts, has.parts, strict=False):
            bind(inner, given, bindings)
