"""What a Python program offers: all whose name has no leading underscore."""

from __future__ import annotations

from itertools import takewhile

from ruler.languages.python.type_names import TYPES
from ruler.syntax.interface import Class, Interface
from ruler.syntax.interface_reader import InterfaceReader, simple_name
from ruler.syntax.outline import OutlineEntry
from ruler.syntax.parsed import ParsedCode

_FLAGS_OF_BASES = {
    **dict.fromkeys(["Enum", "IntEnum", "StrEnum", "Flag", "IntFlag"], ("enumeration",)),
    **dict.fromkeys(["ABC", "Protocol", "TypedDict"], ("abstract",)),
    "NamedTuple": ("record",),
    "TestCase": ("abstract", "private"),
}


def read_interface(program: ParsedCode) -> Interface:
    return _Reader(TYPES, program.parsed).read()


class _Reader(InterfaceReader):
    def complete(self, found: OutlineEntry, owner: Class | None) -> None:
        name = found["name"]
        found.mark("private", name.startswith("_") and not (found.kind == "function" and name.endswith("__")))
        for base in found.parts.get("base", ()):
            for flag in _FLAGS_OF_BASES.get(simple_name(base), ()):
                found.mark(flag)
        if found.kind == "function":
            _complete_function(found, is_member=bool(owner))
        elif found.kind == "variable":
            is_field = found["type"] and not name.isupper() and "ClassVar" not in found["type"]
            found.mark("static", not is_field)
            head = simple_name(found["value"])
            is_type = "[" in found["value"] and (head in TYPES.names or head in TYPES.stand_ins)
            found.mark("alias", is_type and not owner and not found.has("made"))
            if simple_name(found["made"]) == "TypeVar":
                found["generic"] = name

    def implies_constructor(self, own: Class) -> bool:
        """Not where it inherits one."""
        return not own.is_abstract and self.interface.classes.keys().isdisjoint(own.bases)


def _complete_function(found: OutlineEntry, is_member: bool) -> None:
    """A test passes arguments by their places, and not the receiver."""
    passed = [*takewhile(lambda each: each["name"][:1] not in ("", "*"), found.of_kind("parameter"))]
    receiver = passed.pop(0)["name"] if is_member and passed and passed[0]["name"] in ("self", "cls") else ""
    found.inner = [*passed, *(each for each in found.inner if each.kind != "parameter")]
    found.mark("static", receiver != "self")
    found.mark("constructor", found["name"] == "__init__")
    for each in found.walk() if found.has("constructor") else ():
        each.mark("field", each["owner"] == "self")
