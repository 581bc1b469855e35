"""What a JavaScript program offers: all that is not marked with `#` or `_`, or kept inside its module.

Types come from JSDoc.
"""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import replace

from ruler.syntax.files import files_of
from ruler.syntax.interface import Class, Interface, Member, MemberRole, Slot, TypeNames
from ruler.syntax.parsed import CONSTRUCTOR, ParsedCode, Routine, Span
from ruler.syntax.splices import blanked
from ruler.syntax.tree import Node
from ruler.values.types import BIG, BOOL, CHAR, INT, STRING, Type

NUMBER = Type("int", bits=54, variant="number")
"""Whole or not: the other program's type decides."""
_TYPES = TypeNames(
    {"number": NUMBER, "string": STRING, "boolean": BOOL, "character": CHAR, "bigint": BIG, "int": INT},
    {"Array": "list", "Iterable": "list", "Set": "set", "Map": "map"},
    wrappers=frozenset(),
    anything=frozenset({"any", "T"}),
    qualifiers=re.compile(r"[!?=()]|^\*$"),
    has_plain_objects=True,
)
_PARAMETER = re.compile(r"@param\s*\{([^{}]*)\}\s*(\[?)([\w$]+)")
_CLASS = re.compile(r"\bclass\s+([\w$]+)(?:\s+extends\s+(?:[\w$]+\.)*([\w$]+))?")
_EXPORT = re.compile(r"^\s*export\b|\bexports\s*[.=\[]", re.MULTILINE)
_RESULT = re.compile(r"@returns?\s*\{([^{}]*)\}")


def read_interface(program: ParsedCode) -> Interface:
    found, routines = Interface(_TYPES), [each for each in program.routines[1:] if _is_outer(each)]
    for class_name, base in _CLASS.findall(program.parsed):
        start, bases = program.parsed.index(class_name), (base,) * bool(base)
        found.add_class(Class((class_name,), start, bases=bases, is_public=_is_public(class_name)))
    built = {name for each in program.statements for name in _constructed(program, each.node)}
    for routine in routines:
        if _is_constructor(program, routine, built):
            name = routine.name if routine.name != CONSTRUCTOR else routine.owner
            own = found.add_class(Class((name,), routine.span.start, is_public=_is_public(name)))
            found.classes[name].fields = [Slot(each) for each in _fields(program, routine)]
            found.add(_member(program, routine, "new", own.path, CONSTRUCTOR))
    inner = set(_not_exported(program, routines))
    for routine in routines:
        if not _is_constructor(program, routine, built):
            role: MemberRole = "method" if _is_method(program, routine, found) else "function"
            member = _member(program, routine, role, (routine.owner,) if routine.owner else (), routine.name)
            found.add(replace(member, is_public=False) if routine in inner else member)
    for each in found.classes.values():
        found.add_implied_constructor(each)
    _constants(program, found)
    return found


def _is_outer(routine: Routine) -> bool:
    return not routine.nested or bool(routine.owner)


def _not_exported(program: ParsedCode, routines: list[Routine]) -> Iterator[Routine]:
    """The functions of a module that exports others, and outside its functions at most calls these."""
    outside = blanked(program.parsed, [each.body_span for each in routines if each.body_span])
    for file in files_of(program.code):
        text = outside[file.start : file.end]
        own = [each for each in routines if file.start <= each.span.start < file.end and not each.owner]
        for routine in own if _EXPORT.search(text) else ():
            name = re.escape(routine.name)
            declared = rf"(?<![\w$])(?:function[\s*]+|(?:const|let|var)\s+){name}(?![\w$])"
            mentioned = rf"(?<![\w$]){name}(?![\w$]|\s*\(|\s*=[^=])"
            given_out = rf"\bexport\s[\w\s]*{declared}|{declared}\s*=\s*[\w$.]+\s*=[^=>]|{mentioned}"
            is_declared = re.search(rf"(?:^|[;{{}}\n])\s*(?:async\s+)?{declared}", text)
            if is_declared and not re.search(given_out, text):
                yield routine


def _is_public(name: str) -> bool:
    return not (name.startswith(("_", "#")) or name.endswith("_"))


def _head(program: ParsedCode, routine: Routine) -> str:
    return program.parsed[
        routine.span.start : routine.body_span.start if routine.body_span else routine.span.end
    ]


def _constructed(program: ParsedCode, node: Node) -> Iterator[str]:
    for each in node.walk():
        if each.kind == "call" and program.parsed.startswith("new ", each.start):
            yield program.text(each.children[0]).rpartition(".")[2]


def _is_constructor(program: ParsedCode, routine: Routine, built: set[str]) -> bool:
    """A plain function is one if the program gives it a prototype or calls it with `new`."""
    has_prototype = f"{routine.name}.prototype." in program.parsed
    return CONSTRUCTOR in (routine.name, routine.purpose) or routine.name in built or has_prototype


def _is_method(program: ParsedCode, routine: Routine, found: Interface) -> bool:
    head = _head(program, routine)
    is_static = head.startswith("static") or re.match(
        rf"(?:[\w$]+\.)*{re.escape(routine.owner)}\.(?!prototype)", head
    )
    return routine.owner in found.classes and not is_static


def _fields(program: ParsedCode, constructor: Routine) -> list[str]:
    written = (each.node.children[0] for each in constructor.statements if each.node.kind == "assign")
    texts = (program.text(each) for each in written if each.kind == "name")
    return list(dict.fromkeys(each.removeprefix("this.") for each in texts if each.startswith("this.")))


def _member(
    program: ParsedCode, routine: Routine, role: MemberRole, path: tuple[str, ...], name: str
) -> Member:
    comment, head = _comment_before(program, routine.span.start), _head(program, routine)
    documented = {name: (written, bool(bracket)) for written, bracket, name in _PARAMETER.findall(comment)}
    slots: list[Slot] = []
    for each in routine.parameters:
        written, is_bracketed = documented.get(each.name, ("", False))
        word = re.escape(each.name)
        has_default = re.search(rf"(?<![\w$]){word}\s*=[^>]|\.\.\.{word}", head)
        is_tested = re.search(rf"typeof {word}\b|\b{word} [!=]==? undefined", program.text(routine.span))
        is_optional = bool(has_default or is_tested or is_bracketed or written.endswith("="))
        slots.append(Slot(each.name, written, is_optional or any(slot.is_optional for slot in slots)))
    result = path[-1] if role == "new" else "".join(_RESULT.findall(comment)[:1])
    is_public = _is_public(name) and "@private" not in comment and not head.startswith(("set ", "async "))
    return Member(role, path, name, tuple(slots), result, is_public, routine.span.start)


def _comment_before(program: ParsedCode, start: int) -> str:
    place = bisect_left(program.comments, Span(start, start))
    comment = program.comments[place - 1] if place else Span(0, 0)
    between = program.code[comment.end : start].split()
    return program.text(comment) if set(between) <= {"export", "default"} else ""


def _constants(program: ParsedCode, found: Interface) -> None:
    """`Level.LOW = new Level(1)`, `static LOW = new Level(1)` and `const LOW = 1`."""
    for statement in program.routines[0].statements:
        if statement.node.kind == "assign" and (name := statement.node.children[0].mark).isupper():
            value = statement.node.children[1]
            if value.kind == "number" and re.fullmatch(r"-?\d{1,18}", value.mark):
                found.numbers[name] = int(value.mark)
            for made in list(_constructed(program, value))[:1]:
                if made in found.classes and program.text(statement.head).startswith(("static", f"{made}.")):
                    found.add(Member("constant", (made,), name, (), made, start=statement.span.start))
