"""Exported tests as a plain C++ program, which needs no framework."""

from __future__ import annotations

import math
import re
import shlex
from collections.abc import Iterator, Sequence
from datetime import date, time, timedelta
from decimal import Decimal
from pathlib import Path
from textwrap import indent

from ruler.languages.cpp.compiler import CHECKS, STANDARD, UNSET_PATTERN
from ruler.languages.cpp.declarations import enclosing_namespaces
from ruler.languages.cpp.imports import BODIES, INCLUDE_FOLDERS
from ruler.languages.cpp.interface import read_definitions
from ruler.languages.cpp.templates import instantiated
from ruler.syntax.exporting import Exporter, Expression, Function, UnwritableError, type_arguments
from ruler.syntax.files import files_of
from ruler.syntax.interface import Class, Interface, Member, Slot
from ruler.syntax.literals import quote
from ruler.syntax.parsed import ParsedCode
from ruler.values.kinds import instant
from ruler.values.model import Unknown, Value

_ADAPTORS = ("stack", "queue", "priority_queue")
_POINTERS = {"shared_ptr": "std::make_shared", "unique_ptr": "std::make_unique"}
_MAIN = re.compile(r"\bmain\s*\(")


class CppExporter(Exporter):
    TEXTS = Path(__file__).with_suffix(".toml")
    CLOCK = r"\bnow\s*\(|\btime\s*\(\s*(0|NULL|nullptr|&)"
    RESERVED = frozenset(
        "and auto bool break case catch char class const continue default delete do double else enum expect "
        "explicit export extern false float for friend goto if inline int long namespace new not operator or "
        "private protected public register return short signed sizeof static std struct switch template this "
        "throw true try typedef typename union unsigned using virtual void volatile while xor".split()
    )
    CONSTANT = "const {type} {name} = {value};"
    LIST = "expect::list({})"
    ANY_ORDER = "expect::any_order({})"
    MAP = "expect::map({})"
    PAIR = "{}, {}"
    MATCHES = "expect::equal({actual}, {expected});"
    REFUSES = 'expect::refusal([&] {{ {call}; }}, "");'
    REFUSES_ON_PURPOSE = "expect::refusal([&] {{ {call}; }}, {message});"
    PRINTED = "expect::printed({actual}, {expected});"
    CAPTURE = "expect::captured_output()", "expect::printed_to({})"
    FILE = "expect::scratch_file({name}, {text})", "expect::text_of({})"
    LOG = Expression("std::vector<expect::Value>()")
    TIME_LIMIT = "alarm({seconds});\n{{\n{body}\n}}"

    def __init__(self, program: ParsedCode, interface: Interface, subject: str, place: Path) -> None:
        super().__init__(program, interface, subject, place)
        self._tests: list[str] = []
        self._called: set[str] = set()
        """The files that declare what the tests name. None does for a whole program."""
        self._read: set[str] = set()
        self._set: set[str] = set()
        """The names of the fields that they read, and that they set."""
        self._calls_private = False

    @classmethod
    def file_name(cls, stem: str, suffix: str) -> str:
        return f"{stem}_differences{suffix}_test.cpp"

    def _included(self) -> list[str]:
        """Headers, and the bodies that the tests cannot reach through one, or that have a `main`."""
        files = files_of(self.program.bare, self.program.path) if self._called else ()
        return [
            each.path
            for each in files
            if Path(each.path).suffix not in BODIES
            or each.path in self._called
            or _MAIN.search(self.program.bare, each.start, each.end)
        ]

    def command(self) -> str:
        paths, included = (
            [each.path for each in files_of(self.program.code, self.program.path)],
            self._included(),
        )
        bodies = [self.path_to(x) for x in paths if x not in included and Path(x).suffix in BODIES]
        folders = {self.path_to(Path(x).parent / folder) for x in paths[1:] for folder in INCLUDE_FOLDERS[1:]}
        flags = [
            STANDARD,
            UNSET_PATTERN,
            *(f"-I{x}" for x in sorted(folders) if (self.place.parent / x).resolve().is_dir()),
        ]
        flags += CHECKS if self.needs_checks else ()
        flags += ["-fno-access-control"] * bool(self._called and self._reaches_inside)
        own, name = ["g++", *flags, self.place.name], self.place.stem
        if self._called:
            return f"{shlex.join([*own, *map(_as_operand, bodies), '-o', name])} && ./{name}"
        program = shlex.join(["g++", *flags, *map(_as_operand, bodies), "-o", f"{name}_program"])
        return f"{program} && {shlex.join([*own, '-o', name])} && ./{name} ./{name}_program"

    def test(self, words: Sequence[str], comment: str, body: str) -> str:
        self._tests.append(name := f"test_{'_'.join(words)}")
        return f"void {name}() {{\n{indent(comment + body, '    ')}\n}}"

    def file(self, comment: str, tests: Sequence[str]) -> str:
        runs = "".join(f'    failures += expect::fails("{name}", {name});\n' for name in self._tests)
        program = '    expect::program = count > 1 ? arguments[1] : "";\n' * (not self._called)
        start = "int main()" if self._called else "int main(int count, char **arguments)"
        main = f"{start} {{\n{program}    int failures = 0;\n{runs}    return failures > 0;\n}}"
        imports, helpers = self.needed("\n".join([*tests, main]))
        includes = [f'#include "{self.path_to(each)}"' for each in self._included()]
        if self._called and _MAIN.search(self.program.bare):
            includes = ["#define main target_main", *includes, "#undef main"]
        nodes = [*self.interface.nodes.values()] if self._called else []
        spaces = {"::".join(filter(None, enclosing_namespaces(self.program.code, x)[::-1])) for x in nodes}
        includes += (f"using namespace {each};" for each in sorted(spaces - {""}))
        own = "\n\n".join(["namespace expect {", *helpers, "}  // namespace expect"])
        parts = [
            comment.rstrip(),
            "\n".join(imports),
            own,
            "\n".join(includes),
            *self._fields(),
            *tests,
            main,
        ]
        return "\n\n".join(filter(None, parts)) + "\n"

    @property
    def _reaches_inside(self) -> bool:
        """Whether a test names a private member, or a field of a class that has some."""
        found = read_definitions(self.program.parsed)
        classes = (
            x
            for x in found.interface.classes.values()
            if any(y.name in self._read | self._set for y in x.fields)
        )
        bodies = [found.bodies[each.path] for each in classes if each.path in found.bodies]
        return self._calls_private or any(
            (each.parent and each.parent.type == "class_specifier")
            or any(child.type == "access_specifier" for child in each.children)
            for each in bodies
        )

    def _fields(self) -> Iterator[str]:
        """How the checks see an object of each class."""
        for name, own in self.interface.classes.items():
            if names := [each.name for each in self.interface.fields_of(name) if each.name in self._read]:
                pairs = ", ".join(f'"{each}", value.{each}' for each in names)
                kind = self.class_name(own)
                yield (
                    f"template <>\nstruct expect::Fields<{kind}> {{\n"
                    f"    static Value of(const {kind} &value) {{ return expect::map({pairs}); }}\n}};"
                )

    def _type(self, written: str) -> str:
        """Without `const` and `&`, as code outside the target's classes spells it."""
        names = {each.path[-1]: "::".join(each.path) for each in self.interface.classes.values()}
        names |= dict.fromkeys(self.interface.variables, "int")
        bare = re.sub(r"^const\b(?!.*\*$)|&+$", "", instantiated(written).strip()).strip()
        return re.sub(r"(?<![\w:])\w+", lambda found: names.get(found[0], found[0]), bare)

    def _parts(self, written: str) -> tuple[str, list[str]]:
        kind = self._type(written)
        name, arguments = type_arguments(
            self._type(self.interface.aliases.get(kind.rpartition(":")[2], kind))
        )
        return name.rpartition(":")[2], arguments

    # Values

    def scalar(self, value: Value, written: str) -> str:
        kind, head = self._type(written), self._parts(written)[0]
        declared = self.interface.type_of(Slot("", written))
        match value:
            case None | Unknown():
                return "nullptr" if kind.endswith("*") or not kind else "{}"
            case bool():
                return str(value).lower()
            case str() if declared and declared.name == "char":
                return quote(value, "'") if value.isascii() else f"char({ord(value)})"
            case str() if declared and declared.name == "list":
                return self.sequence([self.scalar(each, "char") for each in value], "list", written)
            case str():
                return _text(value.encode(errors="replace"))
            case int() if not -(2**63) <= value < 2**64:
                return f"(__int128({value >> 64}) << 64 | {value % 2**64}ULL)" if written else f'"{value}"'
            case int():
                text = f"({value + 1}LL - 1)" if value == -(2**63) else f"{value}{'ULL' * (value >= 2**63)}"
                is_cast = declared and (declared.name == "object" or head == "byte")
                return f"{kind}({text})" if is_cast else f"{text}.0" if head == "double" else text
            case float() if not math.isfinite(value):
                return "NAN" if math.isnan(value) else f"{'-' * (value < 0)}INFINITY"
            case float() | Decimal():
                return repr(float(value))
            case complex():
                return f"{kind or 'std::complex<double>'}({value.real!r}, {value.imag!r})"
            case date():
                text = instant(value).replace(tzinfo=None).isoformat(timespec="milliseconds")
                return f'expect::moment<{kind}>("{text}")'
            case time():
                seconds = value.hour * 3600 + value.minute * 60 + value.second
                return f"{kind}(std::chrono::seconds({seconds}))"
            case timedelta():
                return f"std::chrono::round<{kind}>(std::chrono::duration<double>({value.total_seconds()}))"
            case bytes() if declared and declared.name == "string":
                return _text(value)
            case bytes():
                return self.sequence([self.scalar(x, self.inner(written, 0)) for x in value], "list", written)
        raise UnwritableError(f"C++ has no literal for {value!r}")

    def sequence(self, items: Sequence[str], tag: str, written: str) -> str:
        head, listed = self._parts(written)[0], ", ".join(items)
        if self._type(written).endswith("*"):
            item = self._type(self.inner(written, 0))
            return f"new {item}[{len(items)}]{{{listed}}}"
        if head in _ADAPTORS:
            return f"expect::pushed<{self._type(written)}>({{{listed}}})"
        # A list of one or two lists or texts might be read as the arguments of a constructor.
        is_ambiguous = head not in ("", "array", "span") and len(items) <= 2 and listed.startswith(('"', "{"))
        return f"{self._type(written)}{{{listed}}}" if is_ambiguous else f"{{{listed}}}"

    def mapping(self, pairs: Sequence[tuple[str, str]], tag: str, written: str) -> str:
        return f"{{{', '.join(f'{{{key}, {each}}}' for key, each in pairs)}}}"

    def function(self, function: Function, written: str) -> str:
        names, gives, kind = (
            ", ".join(function.parameters),
            function.gives,
            self.interface.type_of(Slot("", written)),
        )
        weights = [f"expect::weight(expect::list({each}))" for each in (names, *function.parameters)]
        if function.log or (kind and kind.variant == "void"):
            body = f"{function.log}.push_back(expect::list({names}));" * bool(function.log)
        elif not gives:
            body = f"return expect::sign({weights[1]} - {weights[2]});"
        elif gives[1:]:
            body = f"return std::vector{{{', '.join(gives)}}}.at({weights[0]} % {len(gives)});"
        else:
            body = f"return {gives[0]};"
        count = max(len(kind.parts) if kind else 0, len(function.parameters))
        taken = ", ".join(f"auto {each}".strip() for each in [*function.parameters, *[""] * count][:count])
        is_truth = kind and kind.item and kind.item.name == "bool"
        return f"[{'&' * bool(function.log)}]({taken}){' -> bool' * bool(is_truth)} {{ {body} }}"

    def inner(self, written: str, place: int) -> str:
        kind, (head, arguments) = self._type(written), self._parts(written)
        if kind.endswith("*") or place < 0:
            return kind[:-1].strip() if place >= 0 else ""
        has_places = head in ("pair", "tuple") or head.endswith("map")
        return arguments[min(place * has_places, len(arguments) - 1)] if arguments else ""

    def wrapper(self, written: str, is_empty: bool) -> tuple[str, str] | None:
        head, arguments = self._parts(written)
        if head == "optional" and arguments:
            return "std::nullopt" if is_empty else f"{_braced(arguments[0])}({{}})", arguments[0]
        return None

    def passed(self, variable: Expression, written: str) -> str:
        head, arguments = self._parts(written)
        is_pointer = self._is_pointer(variable)
        if not variable.written:
            return f"{variable.text}.c_str()" if self._type(written).endswith("*") else variable.text
        if head in _POINTERS and not is_pointer:
            return f"{_POINTERS[head]}<{arguments[0]}>(std::move({variable.text}))"
        if head == "unique_ptr" or written.endswith("&&"):
            return f"std::move({variable.text})"
        wants_pointer = self._is_pointer(Expression("", written))
        return (
            variable.text if is_pointer == wants_pointer else f"{'*' if is_pointer else '&'}{variable.text}"
        )

    def _is_pointer(self, value: Expression) -> bool:
        return self._type(value.written).endswith("*") or self._parts(value.written)[0] in _POINTERS

    def needs_variable(self, written: str) -> bool:
        kind = self.interface.type_of(Slot("", written))
        is_changeable = written.endswith(("&", "*")) and not written.startswith("const")
        return is_changeable or bool(kind and kind.inner)

    # Calls and checks

    def class_name(self, own: Class) -> str:
        self._called.add(self.file_of(own))
        return "::".join(own.path) + f"<{', '.join(['int'] * len(own.variables))}>" * own.is_template

    def call(self, member: Member, receiver: Expression | None, args: Sequence[str]) -> str:
        paths = (self.path_to(each.path) for each in files_of(self.program.code, self.program.path))
        if any('"' in each or not each.isprintable() for each in paths):
            raise UnwritableError("no #include can spell the name of the target's file")
        self._called.add(self.file_of(member))
        own = self.interface.classes.get(member.owner)
        self._calls_private |= bool(own and not member.is_public)
        if sum(each.key == member.key for each in self.interface.members) > 1:
            args = [*map(self._exactly, args, member.parameters), *args[len(member.parameters) :]]
        holder = f"{self.class_name(own)}::" if own else ""
        if member.role == "new":
            is_aggregate = own and member.start == own.start
            return holder[:-2] + ("{{{}}}" if is_aggregate else "({})").format(", ".join(args))
        holder = f"{receiver.text}{'->' if self._is_pointer(receiver) else '.'}" if receiver else holder
        text = f"{holder}{member.name}" + f"({', '.join(args)})" * (member.role != "constant")
        return text + ".get()" * self._parts(member.result)[0].endswith("future")

    def _exactly(self, literal: str, slot: Slot) -> str:
        """Among overloads, a text might be taken for a truth value, and a number for another kind."""
        kind = self._type(slot.type)
        is_literal = literal[0] in '"-0123456789' and kind != "int" and not slot.is_variadic
        return f"static_cast<{kind}>({literal})" if is_literal else literal

    def run(self, stdin: str) -> str:
        return f"expect::run_program({stdin})"

    def declaration(self, name: str, value: Expression) -> str:
        kind, (head, arguments) = self._type(value.written), self._parts(value.written)
        if not kind or value.text.endswith(")") or value.text.startswith((f"{kind}{{", f"{kind}<", "new ")):
            is_result = value.written.endswith("&") and "." in value.text.partition("(")[0]
            return f"auto {'&' * is_result}{name} = {value.text};"
        if kind == "char*":
            return f"char {name}[] = {value.text};"
        return (
            f"{f'std::vector<{self._type(arguments[0])}>' if head == 'span' else kind} {name} = {value.text};"
        )

    def assignment(self, owner: Class, variable: str, field: str, value: Expression) -> str:
        self._set.add(field)
        return f"{variable}.{field} = {value.text};"

    def variable_name(self, words: Sequence[str]) -> str:
        return "_".join(words)

    def can_read(self, field: str) -> bool:
        self._read.add(field)
        return True


def _text(data: bytes) -> str:
    def spelt(letter: str) -> str:
        octal = (f"\\{each:03o}" for each in letter.encode(errors="surrogateescape"))
        return quote(letter)[1:-1] if letter.isprintable() or letter in "\n\t" else "".join(octal)

    text = '"' + "".join(map(spelt, data.decode(errors="surrogateescape"))) + '"'
    return f"std::string({text}, {len(data)})" if b"\0" in data else text


def _braced(kind: str) -> str:
    return f"std::optional<{kind}>".replace("{", "{{").replace("}", "}}")


def _as_operand(path: str) -> str:
    return f"./{path}" if path.startswith(("-", "@")) else path
