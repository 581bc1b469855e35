"""Exported tests for JUnit 5. They lie in the package of what they call."""

from __future__ import annotations

import json
import math
import os
import re
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import cached_property
from pathlib import Path
from textwrap import indent

from ruler.languages.java.names import HOME_OF
from ruler.languages.java.snippets import package_of
from ruler.syntax.exporting import Exporter, Expression, Function, UnwritableError, type_arguments
from ruler.syntax.interface import Class, Member, Slot
from ruler.values.kinds import instant
from ruler.values.model import Unknown, Value

_NUMBERS = {"long": "{}L", "short": "(short) {}", "byte": "(byte) {}", "char": "(char) {}"}
_NUMBERS |= {"double": "{}.0", "float": "{}f", "biginteger": 'new BigInteger("{}")'}
_NUMBERS |= {"bigdecimal": 'new BigDecimal("{}")', "character": "(char) {}"}
_PRIMITIVES = {"boolean": "false"} | dict.fromkeys(
    ("int", "long", "short", "byte", "char", "double", "float"), "0"
)
_TIMES = {
    "Instant": 'Instant.parse("{}Z")',
    "Date": 'Date.from(Instant.parse("{}Z"))',
    "LocalDateTime": 'LocalDateTime.parse("{}")',
    "OffsetDateTime": 'OffsetDateTime.parse("{}Z")',
    "ZonedDateTime": 'ZonedDateTime.parse("{}Z")',
} | dict.fromkeys(("Calendar", "GregorianCalendar"), 'GregorianCalendar.from(ZonedDateTime.parse("{}Z"))')
_CLASSES = {"Set": "LinkedHashSet", "Map": "LinkedHashMap", "ConcurrentMap": "ConcurrentHashMap"}
_CLASSES |= dict.fromkeys(("List", "Collection", "Iterable"), "ArrayList")
_CLASSES |= dict.fromkeys(("Queue", "Deque"), "LinkedList")
_CLASSES |= dict.fromkeys(("BlockingQueue", "BlockingDeque"), "LinkedBlockingDeque")
_CLASSES |= {f"{x}{y}": f"Tree{y}" for x in ("Sorted", "Navigable") for y in ("Set", "Map")}
_SEQUENCES = {
    "Entry": "new AbstractMap.SimpleEntry<>({})",
    "Iterator": "listOf({}).iterator()",
    "Stack": "stackOf({})",
    "Stream": "Stream.of({})",
    "EnumSet": "EnumSet.of({})",
} | {f"{each}Stream": f"{each}Stream.of({{}})" for each in ("Int", "Long", "Double")}
_TEXTS = {"StringBuilder": "new StringBuilder({})", "StringBuffer": "new StringBuffer({})"}
_TEXTS |= {"Path": "Path.of({})", "File": "new File({})", "Pattern": "Pattern.compile({})"}
_TEXTS |= {"char[]": "{}.toCharArray()", "byte[]": "{}.getBytes(StandardCharsets.UTF_8)"}
_FUTURES = ("Future", "CompletableFuture", "CompletionStage")
_SUFFIXES = {"Int": "int", "Long": "long", "Double": "double"}


class JavaExporter(Exporter):
    TEXTS = Path(__file__).with_suffix(".toml")
    CLOCK = r"\.now\(|currentTimeMillis|new Date\(\)|Calendar\.getInstance"
    RESERVED = frozenset(
        "abstract assert boolean break byte case catch char class const continue default do double "
        "else enum extends false final finally float for goto if implements import instanceof int "
        "interface long native new null package private protected public return short static strictfp "
        "super switch synchronized this throw throws transient true try var void volatile while".split()
    )
    CONSTANT = "private static final {type} {name} = {value};"
    LIST = "listOf({})"
    ANY_ORDER = "anyOrder({})"
    MAP = "mapOf({})"
    PAIR = "{}, {}"
    MATCHES = "assertMatches({expected}, {actual});"
    REFUSES = "assertThrows(Throwable.class, () -> {call});"
    REFUSES_ON_PURPOSE = "assertRefusesOnPurpose({message}, () -> {call});"
    PRINTED = "assertPrinted({expected}, {actual});"
    CAPTURE = "capturedOutput()", "{}.toString(StandardCharsets.UTF_8)"
    FILE = "scratchFile({name}, {text})", "textOf({})"
    LOG = Expression("new ArrayList<Object>()")
    TIME_LIMIT = "assertTimeoutPreemptively(Duration.ofSeconds({seconds}), () -> {{\n{body}\n}});"

    @classmethod
    def file_name(cls, stem: str, suffix: str) -> str:
        return f"{'_' * stem[0].isdigit()}{stem[0].upper()}{stem[1:]}Differences{suffix}Test.java"

    @classmethod
    def usual_folder(cls, subject: Path) -> Path:
        """Where Maven and Gradle look, if the target lies as they have it."""
        before, found, after = f"{subject.absolute().parent.as_posix()}/".rpartition("/src/main/java/")
        folder = Path(f"{before}/src/test/java", after) if found else subject.parent
        return folder if subject.is_absolute() else Path(os.path.relpath(folder))

    def command(self) -> str:
        return f"JUnit 5, as in mvn test -Dtest={self.place.stem}"

    def test(self, words: Sequence[str], comment: str, body: str) -> str:
        name = self.variable_name(words[:-1])
        head = f"void {'_' * name[0].isdigit()}{name}_{words[-1]}() throws Exception"
        return f"@Test\n{head} {{\n{indent(comment + body, '    ')}\n}}"

    def file(self, comment: str, tests: Sequence[str]) -> str:
        homes = {name: f"{home}.{name}" for name, home in HOME_OF.items()} | self.imports
        own = {each.path[0]: self._package(self.file_of(each)) for each in self.interface.classes.values()}
        for name in own.keys() & homes.keys():  # The target's class hides the library's from the helpers.
            hidden = re.compile(rf"(?<![\w.]){name}\b")
            self.helpers = {word: hidden.sub(homes[name], text) for word, text in self.helpers.items()}
        package = self._package(self.subject)
        self.imports = {name: f"import {home};" for name, home in homes.items() if name not in own}
        self.imports |= {
            name: f"import {home}.{name};" for name, home in own.items() if home not in (package, "")
        }
        imports, helpers = self.needed("\n".join(tests))
        constants = [each for each in helpers if each.startswith("private static final")]
        members = ["\n".join(constants), *tests, *(each for each in helpers if each not in constants)]
        body = indent("\n\n".join(filter(None, members)), "    ")
        top = [
            comment + f"package {package};" * bool(package),
            "import static org.junit.jupiter.api.Assertions.*;",
        ]
        return "\n\n".join(
            [top[0].rstrip(), top[1], "\n".join(imports), f"class {self.place.stem} {{\n{body}\n}}\n"]
        )

    def _package(self, path: str) -> str:
        starts = (each.start for each in self.interface.classes.values() if self.file_of(each) == path)
        file = self.program.file_at(next(starts, 0))
        return package_of(self.program.bare[file.start : file.end])

    @cached_property
    def _renamed(self) -> dict[str, str]:
        nested = {each.path[-1]: ".".join(each.path) for each in self.interface.classes.values()}
        return nested | dict.fromkeys(self.interface.variables, "Object")

    def _type(self, written: str) -> str:
        """As code outside the target's classes spells it."""
        bare = (
            re.sub(r"\bfinal |@\w+ |\? (extends|super) ", "", written)
            .replace("...", "[]")
            .replace("?", "Object")
        )
        return re.sub(r"(?<![\w.])\w+", lambda found: self._renamed.get(found[0], found[0]), bare).strip()

    def _head(self, written: str) -> str:
        return type_arguments(self._type(written))[0].rpartition(".")[2]

    # Values

    def scalar(self, value: Value, written: str) -> str:
        head = self._head(written)
        match value:
            case None | Unknown():
                return (
                    self.scalar(0, written) if _PRIMITIVES.get(head) == "0" else _PRIMITIVES.get(head, "null")
                )
            case int() if head.lower() == "boolean" or (isinstance(value, bool) and head not in _PRIMITIVES):
                return str(bool(value)).lower()
            case str() if head in ("char", "Character"):
                return "'\\''" if value == "'" else f"'{json.dumps(value)[1:-1]}'"
            case str():
                return _TEXTS.get(head, "{}").format(json.dumps(value))
            case int():
                usual = "int" if -(2**31) <= value < 2**31 else "long" if abs(value) < 2**63 else "biginteger"
                return _NUMBERS.get(head.lower(), _NUMBERS.get(usual, "{}")).format(int(value))
            case float() if not math.isfinite(value):
                name = (
                    "NaN" if math.isnan(value) else "POSITIVE_INFINITY" if value > 0 else "NEGATIVE_INFINITY"
                )
                return f"{'Float' if head.lower() == 'float' else 'Double'}.{name}"
            case float() if head == "BigDecimal":
                return f'new BigDecimal("{value}")'
            case float():
                is_whole = head.lower() in ("int", "integer", "long") and value.is_integer()
                return (
                    self.scalar(int(value), written)
                    if is_whole
                    else f"{value!r}{'f' * (head.lower() == 'float')}"
                )
            case Decimal():
                return f'new BigDecimal("{value}")'
            case date() if head in _TIMES or isinstance(value, datetime):
                return _TIMES.get(head, _TIMES["Instant"]).format(
                    instant(value).replace(tzinfo=None).isoformat()
                )
            case date() | time():
                return f'Local{"Date" if isinstance(value, date) else "Time"}.parse("{value}")'
            case timedelta():
                return f"Duration.ofMillis({round(value / timedelta(milliseconds=1))}L)"
            case bytes():
                written = written if head not in ("", "Object") else "byte[]"
                return self.sequence(
                    [self.scalar(each, self.inner(written, 0)) for each in value], "list", written
                )
        raise UnwritableError(f"Java has no literal for {value!r}")

    def sequence(self, items: Sequence[str], tag: str, written: str) -> str:
        kind, head, listed = self._type(written), self._head(written), ", ".join(items)
        if kind.endswith("]"):
            return f"new {re.sub('<.*>', '', kind)} {{{listed}}}"
        if head == "ByteBuffer":
            return f"ByteBuffer.wrap(new byte[] {{{listed}}})"
        if len(items) == 1 and (items[0] == "null" or items[0].endswith("}")) and head != "Entry":
            listed = (
                f"({self._type(self.inner(written, 0)) or 'Object'}) {listed}"  # or it would be all the items
            )
        if head in _SEQUENCES:
            return _SEQUENCES[head].format(listed)
        made = (
            _CLASSES["Set" if tag == "set" else "List"]
            if head in ("", "Object")
            else _CLASSES.get(head, head)
        )
        return f"listOf({listed})" if made == "ArrayList" else f"new {made}<>(listOf({listed}))"

    def mapping(self, pairs: Sequence[tuple[str, str]], tag: str, written: str) -> str:
        head, made = self._head(written), f"mapOf({', '.join(f'{key}, {each}' for key, each in pairs)})"
        return (
            made if head in ("", "Object", "Map", "HashMap") else f"new {_CLASSES.get(head, head)}<>({made})"
        )

    def listed(self, form: str, items: Sequence[str]) -> str:
        return form.format("(Object) null" if [*items] == ["null"] else ", ".join(items))

    def function(self, function: Function, written: str) -> str:
        names, gives = ", ".join(function.parameters), function.gives
        kind = self.interface.type_of(Slot("", written))
        if function.log or (kind and kind.variant == "void"):
            result = f"{{ {function.log}.add(listOf({names})); }}" if function.log else "{}"
        elif not gives:
            result = f"Integer.signum(weight({function.parameters[0]}) - weight({function.parameters[1]}))"
        else:
            result = (
                f"listOf({', '.join(gives)}).get(weight(listOf({names})) % {len(gives)})"
                if gives[1:]
                else gives[0]
            )
        unused = [f"unused{n}" for n in range(len(function.parameters), len(kind.parts) if kind else 0)]
        return f"({', '.join([*function.parameters, *unused])}) -> {result}"

    def inner(self, written: str, place: int) -> str:
        kind = self._type(written)
        if place < 0:
            result = (found := self.interface.type_of(Slot("", written))) and found.item
            names = {
                "float": "double",
                "char": "char",
                "int": "long" if result and result.bits > 32 else "int",
            }
            return (
                names.get(result.name, "")
                if result and result.is_scalar
                else (type_arguments(kind)[1] or [""])[-1]
            )
        if kind.endswith("]"):
            return kind.rpartition("[")[0].strip()
        head, arguments = type_arguments(kind)
        plain = _SUFFIXES.get(head.removesuffix("Stream"), "byte" * (head == "ByteBuffer"))
        return arguments[min(place, len(arguments) - 1)] if arguments else plain

    def wrapper(self, written: str, is_empty: bool) -> tuple[str, str] | None:
        if (head := self._head(written)) in _FUTURES:
            return f"CompletableFuture.completedFuture({'null' if is_empty else '{}'})", self.inner(
                written, 0
            )
        if head.startswith("Optional") and head not in self.interface.classes:
            held = _SUFFIXES.get(head.removeprefix("Optional")) or self.inner(written, 0)
            return f"{head}.{'empty()' if is_empty else 'of({})'}", held
        return None

    def passed(self, variable: Expression, written: str) -> str:
        head = self._head(written)
        return (
            _TEXTS[head].format(variable.text)
            if head in ("Path", "File") and not variable.written
            else variable.text
        )

    # Calls and checks

    def class_name(self, own: Class) -> str:
        return ".".join(own.path)

    def call(self, member: Member, receiver: Expression | None, args: Sequence[str]) -> str:
        if not member.path:
            raise UnwritableError(f"{member.name} stands in no class")
        own = self.interface.classes.get(member.owner)
        if not member.is_public or (own and not own.is_public):
            raise UnwritableError(f"{member.entry} is private")
        holder = receiver.text if receiver else ".".join(member.path)
        if member.role == "new":
            return f"new {holder}({', '.join(args)})"
        text = f"{holder}.{member.name}" + f"({', '.join(args)})" * (member.role != "constant")
        head = self._head(member.result)
        return (
            f"{text}{'.toCompletableFuture()' * (head == 'CompletionStage')}.get()"
            if head in _FUTURES
            else text
        )

    def run(self, stdin: str) -> str:
        starts = [each.path for each in self.interface.members if each.name == "main" and each.path]
        if not starts:
            raise UnwritableError("the target has no class with a main method")
        return f"runProgram({'.'.join(starts[-1])}.class, {stdin})"

    def declaration(self, name: str, value: Expression) -> str:
        is_known = value.text.startswith("new ") and "<>" not in value.text.partition("(")[0]
        is_open = any(each in self.interface.variables for each in re.findall(r"\w+", value.written))
        is_inferred = is_known or not value.written or self._head(value.written) in _FUTURES
        kind = "var" if is_inferred or (is_open and value.text != "null") else self._type(value.written)
        return f"{kind} {name} = {value.text};"

    def assignment(self, owner: Class, variable: str, field: str, value: Expression) -> str:
        closed = re.compile(rf"\b(private|protected|final)\b[^;(){{}}]*\b{re.escape(field)}\b")
        if not closed.search(self.program.bare) and self._package(self.file_of(owner)) == self._package(
            self.subject
        ):
            return f"{variable}.{field} = {value.text};"
        return f"setField({variable}, {json.dumps(field)}, {value.text});"

    def equality(self, actual: Expression, expected: Value) -> str | None:
        kind, literal = self._type(actual.written), self.expected(expected)
        if isinstance(expected, bool):
            return f"assert{expected}({actual.text});" if kind == "boolean" else None
        if isinstance(expected, float) and kind == "double" and math.isfinite(expected):
            return f"assertEquals({literal}, {actual.text}, toleranceAt({literal}));"
        is_whole = isinstance(expected, int) and kind in ("int", "long") and not literal.startswith("new")
        if is_whole or (kind == "String" and isinstance(expected, str)):
            return f"assertEquals({literal}, {actual.text});"
        return f"assertNull({actual.text});" if expected is None and kind == "String" else None
