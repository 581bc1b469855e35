"""What a Python program offers: all whose name has no leading underscore."""

from __future__ import annotations

from ruler.languages.python.docstrings import documented_types
from ruler.languages.python.type_names import TYPES
from ruler.syntax.interface import Class, Interface
from ruler.syntax.interface_reader import InterfaceReader, simple_name
from ruler.syntax.outline import OutlineEntry
from ruler.syntax.parsed import ParsedCode

_FLAGS_OF_BASES = {
    **dict.fromkeys(["Enum", "IntEnum", "StrEnum", "Flag", "IntFlag"], ("enumeration",)),
    **dict.fromkeys(["ABC", "Protocol"], ("abstract",)),
    "TypedDict": ("plain",),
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
            found.mark("plain", simple_name(base) in self.interface.records)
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
    """A test does not pass the receiver."""
    passed, is_keyword, documented = [], False, documented_types(found["docstring"])
    for each in found.of_kind("parameter"):
        written = each["name"] or (each.node.text or b"").decode()
        each["name"] = written.lstrip("*")
        each["documented"] = documented.get(each["name"], "")
        each.mark("keyword", is_keyword or written.startswith("**"))
        for flag in ("variadic", "optional"):
            each.mark(flag, written.startswith("*"))
        is_keyword = is_keyword or written.startswith("*")
        passed += [each] * each["name"].isidentifier()
    receiver = passed.pop(0)["name"] if is_member and passed and passed[0]["name"] in ("self", "cls") else ""
    found.inner = [*passed, *(each for each in found.inner if each.kind != "parameter")]
    found.mark("static", receiver != "self")
    found.mark("constructor", found["name"] == "__init__")
    for each in found.walk() if found.has("constructor") else ():
        each.mark("field", each["owner"] == "self")
