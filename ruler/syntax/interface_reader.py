"""Reads a program's interface from its outline."""

from __future__ import annotations

import re

from tree_sitter import Node

from ruler.syntax import grammars
from ruler.syntax.files import files_of
from ruler.syntax.interface import Class, Interface, Member, MemberRole, Slot
from ruler.syntax.outline import OutlineEntry, outline
from ruler.syntax.parsed import CONSTRUCTOR
from ruler.syntax.type_names import TypeNames

_WHOLE_NUMBER = re.compile(r"-?\d{1,18}")


class InterfaceReader:
    """Reads one text without comments. A language overrides `complete` for what its query cannot say."""

    def __init__(self, types: TypeNames, code: str) -> None:
        self.code, self.interface = code, Interface(types)
        self.classes: list[tuple[Class, OutlineEntry]] = []

    def read(self, root: Node | None = None) -> Interface:
        """`root` is the text's tree, where the caller has it."""
        language, files = self.interface.types.grammar, files_of(self.code)
        roots = [root or grammars.parse(language, self.code)]
        if roots[0].has_error and files[1:]:  # So that a syntax error spoils only its own file.
            roots = [
                grammars.parse(language, "\n".rjust(x.start) + self.code[x.start : x.end]) for x in files
            ]
        for each in roots:
            self._read_all(self.outermost(outline(language, self.code, each)), None)
        built = {each.path for each in self.interface.members if each.role == "new"}
        for own, found in self.classes:
            if own.path not in built and self.implies_constructor(own):
                taken = tuple(own.fields) if found.has("record") else ()
                self._add(Member("new", own.path, CONSTRUCTOR, taken, found["name"], start=own.start), found)
                built.add(own.path)
        return self.interface

    def outermost(self, file: OutlineEntry) -> list[OutlineEntry]:
        """The definitions to read. A class comes before those that name it as their owner."""
        return file.inner

    def complete(self, found: OutlineEntry, owner: Class | None) -> None:
        """Changes a definition just before it is read."""

    def implies_constructor(self, own: Class) -> bool:
        """Whether a class that defines none has one."""
        return not own.is_abstract

    def _read_all(self, definitions: list[OutlineEntry], around: Class | None) -> None:
        readers = {"class": self._class, "function": self._function, "variable": self._variable}
        for each in definitions:
            owner = self.interface.classes.get(simple_name(each["owner"])) if each.has("owner") else around
            self.complete(each, owner)
            self.interface.variables.update(each.parts.get("generic", ()))
            if each.kind in readers and each["name"] and not each.has("ignored"):
                readers[each.kind](each, owner)

    def _class(self, found: OutlineEntry, outer: Class | None) -> None:
        if found.has("plain"):
            records, bases = self.interface.records, map(simple_name, found.parts.get("base", ()))
            inherited = (slot for each in bases for slot in records.get(each, ()))
            records[found["name"]] = [*inherited, *map(_slot, found.of_kind("variable"))]
            return
        own = Class(
            (*(outer.path if outer else ()), found["name"]),
            found.start,
            [*map(_slot, found.of_kind("parameter"))],
            bases=tuple(map(simple_name, found.parts.get("base", ()))),
            variables=tuple(found.parts.get("generic", ())),
            is_template=found.has("template"),
            is_public=not found.has("private") and (not outer or outer.is_public),
            is_abstract=found.has("abstract") or found.has("enumeration"),
            is_enumeration=found.has("enumeration"),
        )
        self.interface.classes.setdefault(found["name"], own)
        self.classes.append((own, found))
        self._read_all(found.inner, own)
        number = -1
        for each in found.of_kind("variable") if found.has("numbered") else ():
            number = int(each["value"]) if _WHOLE_NUMBER.fullmatch(each["value"]) else number + 1
            self.interface.numbers[each["name"]] = number

    def _function(self, found: OutlineEntry, owner: Class | None) -> None:
        if owner and found.has("abstract"):
            owner.is_abstract = True
            return
        role: MemberRole = "method" if owner and not found.has("static") else "function"
        name, result = found["name"], _slot(found).type
        slots = tuple(map(_slot, found.of_kind("parameter")))
        if owner and (found.has("constructor") or (name == owner.path[-1] and not result)):
            role, name, result = "new", CONSTRUCTOR, owner.path[-1]
            _add_fields(owner, found, slots)
        member = Member(
            role,
            owner.path if owner else (found["owner"],) if found["owner"] else (),
            name,
            slots,
            result,
            is_public=not found.has("private"),
            start=found.start,
            variables=tuple(found.parts.get("generic", ())),
            is_void=result in self.interface.types.voids,
        )
        self._add(member, found)

    def _variable(self, found: OutlineEntry, owner: Class | None) -> None:
        name, slot = simple_name(found["name"]), _slot(found)
        if found.has("alias"):
            self.interface.aliases[name] = found["value"] or slot.type
        elif owner and not found.has("static"):
            owner.fields.append(slot)
            owner.has_initialisers |= bool(found["value"])
        elif owner and _is_object_of(owner, found):
            is_public = not found.has("private")
            self._add(Member("constant", owner.path, name, (), owner.path[-1], is_public, found.start), found)
            return
        if (name.isupper() or found.has("constant")) and _WHOLE_NUMBER.fullmatch(found["value"]):
            self.interface.numbers[name] = int(found["value"])

    def _add(self, member: Member, found: OutlineEntry) -> None:
        self.interface.members.append(member)
        self.interface.nodes[member] = found.node


def simple_name(written: str) -> str:
    """Without its arguments, and without the package or class that it is in."""
    return re.split(r"\.|::", re.split(r"[(\[<]", written)[0])[-1].strip()


def _slot(found: OutlineEntry) -> Slot:
    written, is_optional = " ".join((found["type"] + found["suffix"]).split()), found.has("optional")
    return Slot(
        found["name"],
        written,
        is_optional,
        default=found["value"] if is_optional else "",
        is_variadic=found.has("variadic") or written.endswith("..."),
        is_keyword=found.has("keyword"),
        documented=found["documented"],
    )


def _is_object_of(owner: Class, variable: OutlineEntry) -> bool:
    is_listed = owner.is_enumeration and not variable["type"]
    return is_listed or owner.path[-1] in (variable["type"], simple_name(variable["made"]))


def _add_fields(owner: Class, constructor: OutlineEntry, parameters: tuple[Slot, ...]) -> None:
    """A field that is given a parameter has its type."""
    types = {each.name: each.type for each in parameters if not each.is_variadic}
    known = {each.name for each in owner.fields}
    given = {
        each["name"]: Slot(each["name"], each["type"] or types.get(each["value"], ""))
        for each in constructor.walk()
        if each.has("field") and each["name"] not in known
    }
    owner.fields += given.values()
