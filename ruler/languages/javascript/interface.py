"""What a JavaScript program offers: all that is not marked with `#` or `_`, or kept inside its module.

Types come from JSDoc.
"""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import replace

from tree_sitter import Node

from ruler.languages.javascript.jsdoc import Documentation, Tag, tags_of
from ruler.languages.javascript.type_names import TYPES
from ruler.syntax.files import files_of
from ruler.syntax.interface import Class, Interface, Slot
from ruler.syntax.interface_reader import InterfaceReader, simple_name
from ruler.syntax.outline import OutlineEntry
from ruler.syntax.parsed import CONSTRUCTOR, ParsedCode, Routine, Span
from ruler.syntax.splices import blanked
from ruler.syntax.type_names import TypeNames

_EXPORT = re.compile(r"^\s*export\b|\bexports\s*[.=\[]", re.MULTILINE)
_READS_ARGUMENTS = re.compile(r"\barguments\s*(?:\[|\.length)")
_OF_LITERALS = {"true": "boolean", "false": "boolean", "number": "number", "string": "string"}


def read_interface(program: ParsedCode) -> Interface:
    return JavaScriptInterfaceReader(program, TYPES).read()


class JavaScriptInterfaceReader(InterfaceReader):
    def __init__(self, program: ParsedCode, types: TypeNames) -> None:
        super().__init__(types, program.parsed)
        self._program = program
        self._routines = [each for each in program.routines[1:] if not each.nested or each.owner]
        self._hidden = set(_not_exported(program, self._routines))
        self._documentation = Documentation(self.interface.records, self.interface.aliases)
        for each in program.comments:
            self._documentation.define(program.text(each))

    def outermost(self, file: OutlineEntry) -> list[OutlineEntry]:
        """A method may be defined anywhere, so the program's routines say which count and whose they are."""
        every = [*file.walk()]
        classes = {
            each["name"]: replace(each, inner=self._fields(each)) for each in every if each.kind == "class"
        }
        built = {simple_name(name) for each in every for name in each.parts.get("made", ())}
        by_end = {each.node.end_byte: each for each in reversed(every) if each.kind == "function"}
        functions = []
        for routine in self._routines:
            if routine.body_span and (found := by_end.get(routine.body_span.end)):
                functions.append(found)
                self._describe(routine, found)
                if self._is_constructor(routine, built):
                    name = routine.owner if routine.name == CONSTRUCTOR else routine.name
                    found["owner"] = found["constructor"] = name
                    classes.setdefault(name, OutlineEntry("class", found.node, found.start, {"name": [name]}))
        bodies = {each.end for each in self._program.enclosed} | {each.node.end_byte for each in functions}
        return [*classes.values(), *functions, *_constants(file, bodies)]

    def complete(self, found: OutlineEntry, owner: Class | None) -> None:
        found.mark("private", found["name"].startswith(("_", "#")) or found["name"].endswith("_"))

    def implies_constructor(self, own: Class) -> bool:
        """Not where it inherits one."""
        return self.interface.classes.keys().isdisjoint(own.bases)

    def _fields(self, of: OutlineEntry) -> list[OutlineEntry]:
        """Those that a class gives a value in its body, and that a caller can name."""
        own = (each for each in of.of_kind("variable") if each.node.type == "field_definition")
        plain = (each for each in own if each.node.children[0].type == "property_identifier")
        return [each for each in plain if not each.of_kind("function")]

    def _is_constructor(self, routine: Routine, built: set[str]) -> bool:
        """A plain function is one if the program gives it a prototype or calls it with `new`."""
        has_prototype = f"{routine.name}.prototype." in self.code
        return routine.is_constructor or routine.name in built or has_prototype

    def _describe(self, routine: Routine, found: OutlineEntry) -> None:
        text, comment = self.code[slice(*routine.span)], _comment_before(self._program, routine.span.start)
        found.start, found["name"], found["owner"] = routine.span.start, routine.name, routine.owner
        tags = [] if "@callback" in comment else tags_of(comment)
        found["type"] = found["type"] or self._documentation.result(tags)
        found.mark("private", "@private" in comment or routine in self._hidden)
        found.mark(
            "static", re.match(rf"static\b|(?:[\w$]+\.)*{re.escape(routine.owner)}\.(?!prototype)", text)
        )
        if not (found.of_kind("parameter") or found.of_kind("function")) and _READS_ARGUMENTS.search(text):
            rest = {"name": ["arguments"], "variadic": [""], "optional": [""]}
            found.inner.append(OutlineEntry("parameter", found.node, found.start, rest))
        documented, is_optional = self._documentation.parameters(tags), False
        for place, each in enumerate(found.of_kind("parameter")):
            is_pattern = each["name"].startswith(("{", "["))
            named = (
                x for n, x in enumerate(documented) if (n == place if is_pattern else x.name == each["name"])
            )
            slot = next(named, Slot(""))
            if not (is_declared := each["type"]):
                each["type"], each["documented"] = slot.type, slot.documented
                if is_pattern and not slot.type and (fields := self._destructured(each.node)):
                    each["type"] = self._documentation.record(fields)
                if each.has("variadic"):
                    each["type"] = slot.type if _is_of_each(tags, slot) else slot.type.removesuffix("[]")
            word = re.escape(each["name"])
            falls_back = rf"\b{word}\s*(?:\?\?|\|\|=|=\s*{word}\s*\|\|)"
            tested = rf"typeof {word}\b|\b{word} [!=]==? undefined|{falls_back}"
            is_tested = not is_declared and re.search(tested, text)
            each.mark("optional", is_optional or is_tested or slot.is_optional)
            is_optional = each.has("optional")

    def _destructured(self, parameter: Node) -> list[Slot]:
        """The keys of `{name, size = 1}`. A default that is a literal gives its type."""
        pattern, found = parameter.child_by_field_name("left") or parameter, []
        for each in pattern.named_children if pattern.type == "object_pattern" else ():
            key = each.child_by_field_name("key") or each.child_by_field_name("left") or each
            default = (each.child_by_field_name("value") or each).child_by_field_name("right")
            if key.type.endswith(("identifier", "identifier_pattern")):
                name = self.code[key.start_byte : key.end_byte]
                found.append(Slot(name, _OF_LITERALS.get(default.type, "") if default else ""))
        return found


def _is_of_each(tags: list[Tag], rest: Slot) -> bool:
    """`{...number}` is the type of each argument, and `{number[]}` that of them all."""
    return any(each.name == rest.name and each.type.startswith("...") for each in tags)


def _constants(outer: OutlineEntry, bodies: set[int]) -> Iterator[OutlineEntry]:
    """`Level.LOW = new Level(1)`, `static LOW = new Level(1)` and `const LOW = 1`, outside the functions
    whose `bodies` end at these offsets."""
    for each in outer.inner:
        if each.kind == "variable" and each["name"].isupper():
            yield replace(each, parts={"static": [""], "owner": [outer["name"]]} | each.parts)
        if each.kind != "function" or each.node.end_byte not in bodies:
            yield from _constants(each, bodies)


def _not_exported(program: ParsedCode, routines: list[Routine]) -> Iterator[Routine]:
    """The functions of a module that exports others, and outside its functions at most calls these."""
    outside = blanked(program.parsed, [each.body_span for each in routines if each.body_span])
    for file in files_of(program.code):
        text = outside[file.start : file.end]
        own = [each for each in routines if file.start <= each.span.start < file.end and not each.owner]
        for routine in own if _EXPORT.search(text) else ():
            name = re.escape(routine.name)
            declared = rf"(?<![\w$])(?:function[\s*]+|(?:const|let|var)\s+){name}(?![\w$])"
            mentioned = rf"(?<![\w$]){name}(?![\w$<:]|\s*\(|\s*=[^=])"
            given_out = rf"\bexport\s[\w\s]*{declared}|{declared}\s*=\s*[\w$.]+\s*=[^=>]|{mentioned}"
            is_declared = re.search(rf"(?:^|[;{{}}\n])\s*(?:async\s+)?{declared}", text)
            if is_declared and not re.search(given_out, text):
                yield routine


def _comment_before(program: ParsedCode, start: int) -> str:
    place = bisect_left(program.comments, Span(start, start))
    comment = program.comments[place - 1] if place else Span(0, 0)
    between = program.code[comment.end : start].split()
    return program.text(comment) if set(between) <= {"export", "default"} else ""
