"""What a Python program offers: all whose name has no leading underscore."""

from __future__ import annotations

import ast
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import suppress

from ruler.syntax.files import files_of
from ruler.syntax.interface import Class, Interface, Member, MemberRole, Slot, TypeNames
from ruler.syntax.parsed import CONSTRUCTOR, ParsedCode
from ruler.values.types import BOOL, FLOAT, INT, OCTET, STRING

_OCTETS = "list[octet]"
_LISTS = "list List Sequence MutableSequence Iterable Collection deque Deque Iterator Generator"
_TYPES = TypeNames(
    {"int": INT, "float": FLOAT, "bool": BOOL, "str": STRING, "octet": OCTET},
    {
        **dict.fromkeys(_LISTS.split(), "list"),
        **dict.fromkeys(["set", "Set", "frozenset", "FrozenSet", "AbstractSet"], "set"),
        **dict.fromkeys(["dict", "Dict", "Mapping", "MutableMapping"], "map"),
        **dict.fromkeys(["tuple", "Tuple"], "tuple"),
    },
    wrappers=frozenset({"Optional", "Union", "Final", "Annotated"}),
    anything=frozenset({"Any", "object", "Hashable", "BinaryIO", "IO"}),
    qualifiers=re.compile("['\"]"),
)
_ENUMS = frozenset({"Enum", "IntEnum", "StrEnum", "Flag", "IntFlag"})
_ABSTRACT = frozenset({"ABC", "Protocol", "TypedDict", "TestCase"})


def read_interface(program: ParsedCode) -> Interface:
    found = Interface(_TYPES, aliases=dict.fromkeys(("bytes", "bytearray"), _OCTETS))
    for file in files_of(program.code):
        with suppress(SyntaxError, ValueError, RecursionError), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            _read(found, ast.parse(program.bare[file.start : file.end]).body, None, file.start)
    return found


def _read(found: Interface, body: Sequence[ast.stmt], owner: Class | None, start: int) -> None:
    for node in body:
        if isinstance(node, ast.ClassDef):
            _class(found, node, owner, start)
        elif isinstance(node, ast.FunctionDef):
            _function(found, node, owner, start)
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            _assignment(found, node, owner, start)


def _names(nodes: Sequence[ast.expr]) -> list[str]:
    """The last part of each, without its arguments."""
    return [re.split(r"[(\[]", ast.unparse(each))[0].rpartition(".")[2] for each in nodes]


def _hint(node: ast.expr | None) -> str:
    return ast.unparse(node) if node else ""


def _class(found: Interface, node: ast.ClassDef, outer: Class | None, start: int) -> None:
    bases = tuple(_names(node.bases))
    own = Class((*(outer.path if outer else ()), node.name), start, bases=bases)
    own.is_public = (
        not node.name.startswith("_") and "TestCase" not in bases and (not outer or outer.is_public)
    )
    own.is_abstract = not (_ENUMS | _ABSTRACT).isdisjoint(bases)
    own.variables = tuple(each.name for each in getattr(node, "type_params", ()))
    _read(found, node.body, found.add_class(own), start)
    if not any(base in found.classes for base in bases):
        takes_fields = "dataclass" in _names(node.decorator_list) or "NamedTuple" in bases
        found.add_implied_constructor(own, takes_fields)


def _function(found: Interface, node: ast.FunctionDef, owner: Class | None, start: int) -> None:
    decorators, listed = _names(node.decorator_list), [*node.args.posonlyargs, *node.args.args]
    if {"setter", "deleter", "overload", "abstractmethod"}.intersection(decorators):
        return
    first_optional = len(listed) - len(node.args.defaults)
    slots = [Slot(each.arg, _hint(each.annotation), n >= first_optional) for n, each in enumerate(listed)]
    receiver = slots.pop(0).name if owner and slots and slots[0].name in ("self", "cls") else ""
    role: MemberRole = "method" if receiver == "self" else "function"
    name, result = node.name, _hint(node.returns)
    if owner and name == "__init__":
        role, name, result = "new", CONSTRUCTOR, owner.path[-1]
        known = {each.name for each in owner.fields}
        owner.fields += {each.name: each for each in _set_in(node, slots) if each.name not in known}.values()
    is_public = not name.startswith("_") or name.endswith("__")
    variables = tuple(each.name for each in getattr(node, "type_params", ()))
    found.add(
        Member(role, owner.path if owner else (), name, tuple(slots), result, is_public, start, variables)
    )


def _set_in(constructor: ast.FunctionDef, parameters: Sequence[Slot]) -> Iterator[Slot]:
    types = {each.name: each.type for each in parameters}
    for node in ast.walk(constructor):
        if isinstance(node, ast.Assign | ast.AnnAssign):
            for target in node.targets if isinstance(node, ast.Assign) else [node.target]:
                if isinstance(target, ast.Attribute) and _hint(target.value) == "self":
                    yield Slot(
                        target.attr,
                        _hint(getattr(node, "annotation", None)) or types.get(_hint(node.value), ""),
                    )


def _assignment(found: Interface, node: ast.Assign | ast.AnnAssign, owner: Class | None, start: int) -> None:
    *around, name = ast.unparse(node.targets[0] if isinstance(node, ast.Assign) else node.target).split(".")
    hint, value = _hint(getattr(node, "annotation", None)), _hint(node.value)
    made = _names([node.value])[0] if isinstance(node.value, ast.Call) else ""
    holder = found.classes.get(around[-1]) if around else owner
    if holder and (made == holder.path[-1] or _ENUMS.intersection(holder.bases)):
        found.add(Member("constant", holder.path, name, (), holder.path[-1], not name.startswith("_"), start))
    elif made == "TypeVar":
        found.variables.add(name)
    elif name.isupper() and re.fullmatch(r"-?\d{1,18}", value):
        found.numbers[name] = int(value)
    elif owner and hint and not name.isupper() and "ClassVar" not in hint:
        owner.fields.append(Slot(name, hint, bool(value)))
    elif not owner and isinstance(node.value, ast.Subscript) and _names([node.value])[0] in _TYPES.containers:
        found.aliases[name] = value
