"""Exported tests for node's own runner."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path
from textwrap import indent
from urllib.parse import quote

from ruler.languages.javascript.exports import WHOLE, exports_of
from ruler.syntax.exporting import BigInteger, Exporter, Expression, Function, UnwritableError, words_in
from ruler.syntax.files import files_of
from ruler.syntax.interface import Class, Member
from ruler.values.model import Unknown, Value

_NAME = re.compile(r"[A-Za-z_$][\w$]*", re.ASCII)
_WAITS = re.compile(r"\basync\b|\bPromise\b|\.then\(")
_EXACT = 2**53


class JavaScriptExporter(Exporter):
    TEXTS = Path(__file__).with_suffix(".toml")
    CLOCK = r"\bDate\.now\(|\bnew Date(?!\(\s*[^\s)])"
    RESERVED = frozenset(
        "arguments await break case catch class const continue debugger default delete do else enum "
        "eval export extends false finally for function if implements import in instanceof interface "
        "let new null package private process protected public return static super switch this throw "
        "true try typeof undefined var void while with yield Array BigInt Buffer Date Error Function "
        "Map Math Number Object RegExp Set String Symbol URL t".split()
    )
    DURATION_UNIT = 1000
    INDENT = "  "
    CONSTANT = "const {name} = {value};"
    BLANK = "Object.create({}.prototype)"
    ANY_ORDER = "anyOrder([{}])"
    MAP = "{{ {} }}"
    MATCHES = "assertMatches({actual}, {expected});"
    REFUSES = "assert.throws(() => {call});"
    REFUSES_ON_PURPOSE = "assert.throws(() => {call}, onPurpose({message}));"
    PRINTED = "assertPrinted({actual}, {expected});"
    CAPTURE = "capturedOutput(t)", "{}()"
    FILE = "scratchFile(t, {name}, {text})", "textOf({})"
    LOG = Expression("[]")
    TIME_LIMIT = "await withinSeconds({seconds}, async () => {{\n{body}\n}});"

    @classmethod
    def file_name(cls, stem: str, suffix: str) -> str:
        return f"{stem}.differences{suffix}.test.mjs"

    def command(self) -> str:
        return f"node --test {self.place.name}"

    def test(self, words: Sequence[str], comment: str, body: str) -> str:
        used = words_in(body)
        head = "async " * ("await" in used) + ("(t)" if used & {"capturedOutput", "scratchFile"} else "()")
        return (
            f"test({json.dumps(' '.join(words))}, {head} => {{\n{indent(comment + body, self.INDENT)}\n}});"
        )

    def file(self, comment: str, tests: Sequence[str]) -> str:
        own = [line for each in self.imported_in("\n".join(tests)).items() for line in self._imports(*each)]
        loaders = (each.partition(" = ")[2] for each in own)
        imports, helpers = self.needed("\n".join([*loaders, *tests]))
        imports += sorted(own, key=lambda each: each.startswith("const"))
        constants = [each for each in helpers if each.startswith("const")]
        zone = ['process.env.TZ = "UTC";'] * ("Date" in words_in(self.program.bare))
        functions = (each for each in helpers if each not in constants)
        parts = [comment.rstrip(), "\n".join(imports), "\n".join([*zone, *constants]), *tests, *functions]
        return "\n\n".join(filter(None, parts)) + "\n"

    def _address(self, file: str) -> str:
        path = quote(self.path_to(file), errors="surrogateescape")
        return json.dumps(path if path.startswith("../") else f"./{path}")

    def _exports(self, path: str) -> tuple[bool, dict[str, str]]:
        file = next(each for each in files_of(self.program.code, self.program.path) if each.path == path)
        return exports_of(self.interface.types.grammar, self.program.bare[file.start : file.end])

    def _imported(self, name: str, start: int) -> str:
        path = self.program.file_at(start).path
        is_module, exports = self._exports(path)
        if is_module and name not in exports and [*exports] != [""]:
            raise UnwritableError(f"{Path(path).name} does not export {name}")
        return self.local_name(name, path)

    def _imports(self, path: str, names: Sequence[tuple[str, str]]) -> Iterator[str]:
        """A script that does not plainly export all of them is opened up."""
        (is_module, exports), address = self._exports(path), self._address(path)
        is_plain = is_module or all(name in exports for name, _ in names)
        given = {local: exports.get(name, WHOLE) if is_plain else name for name, local in names}
        yield from (f"import {local} from {address};" for local in given if given[local] == WHOLE)
        sign = " as " if is_module else ": "
        listed = ", ".join(x if x == own else f"{own}{sign}{x}" for x, own in given.items() if own != WHOLE)
        if listed and is_module:
            yield f"import {{ {listed} }} from {address};"
        elif listed:
            yield f"const {{ {listed} }} = {'require' if is_plain else 'definedIn'}({address});"

    # Values

    def scalar(self, value: Value, written: str) -> str:
        match value:
            case Unknown():
                return "undefined"
            case BigInteger():
                return f"{value:#x}n" if value.bit_length() > 13_000 else f"{value:d}n"
            case date():
                return f"new Date({json.dumps(value.isoformat().replace('+00:00', 'Z'))})"
            case timedelta():
                return self.scalar(value / timedelta(milliseconds=1), "")
            case Decimal():
                return str(value)
            case bytes():
                return f"Buffer.from({[*value]})"
            case complex():
                return f"{{ re: {self.scalar(value.real, '')}, im: {self.scalar(value.imag, '')} }}"
        return json.dumps(value, default=str)

    def expected(self, value: Value) -> str:
        if isinstance(value, float | Decimal):
            return f"near({self.scalar(value, '')})"
        return self.scalar(BigInteger(value) if isinstance(value, int) and abs(value) > _EXACT else value, "")

    def sequence(self, items: Sequence[str], tag: str, written: str) -> str:
        return ("new Set([{}])" if tag == "set" else "[{}]").format(", ".join(items))

    def mapping(self, pairs: Sequence[tuple[str, str]], tag: str, written: str) -> str:
        if tag == "map":
            return f"new Map([{', '.join(f'[{key}, {each}]' for key, each in pairs)}])"
        return self.MAP.format(", ".join(self.pair(*each) for each in pairs)) if pairs else "{}"

    def pair(self, key: str, value: str) -> str:
        if key == '"__proto__"' or not (key.startswith('"') or key.isdecimal()):
            return f"[{key}]: {value}"
        return f"{key[1:-1] if _NAME.fullmatch(key[1:-1]) else key}: {value}"

    def function(self, function: Function, written: str) -> str:
        names, gives = ", ".join(function.parameters), function.gives
        if function.log:
            result = f"void {function.log}.push(structuredClone([{names}]))"
        elif not gives:
            result = f"Math.sign(weight({function.parameters[0]}) - weight({function.parameters[1]}))"
        else:
            result = (
                f"[{', '.join(gives)}][weight([{names}]) % {len(gives)}]" if gives[1:] else f"({gives[0]})"
            )
        return f"({names}) => {result}"

    # Calls and checks

    def class_name(self, own: Class) -> str:
        return self._imported(own.path[-1], own.start)

    def call(self, member: Member, receiver: Expression | None, args: Sequence[str]) -> str:
        if member.name.startswith("#"):
            raise UnwritableError(f"{member.key} is private")
        holder = (
            receiver.text if receiver else self._imported((member.path or [member.name])[-1], member.start)
        )
        if member.role == "new":
            return f"new {holder}({', '.join(args)})"
        named = holder + (f"{'.' * (member.name[0] != '[')}{member.name}" if receiver or member.path else "")
        node = self.interface.nodes.get(member)
        signs = {each.type for each in node.children} if node else set()
        if member.role == "constant" or "get" in signs:
            return named
        text = f"{named}({', '.join(args)})"
        if "*" in signs:
            return f"await drained({text})" if "async" in signs else f"[...{text}]"
        return (
            f"await {text}"
            if node and _WAITS.search(self.program.bare, node.start_byte, node.end_byte)
            else text
        )

    def refusal(self, call: str, message: str | None) -> str:
        text = super().refusal(call, message)
        if call.startswith("await "):
            return text.replace("assert.throws(()", "await assert.rejects(async ()", 1)
        return text

    def run(self, stdin: str) -> str:
        self.helpers["PROGRAM"] = (
            f"const PROGRAM = fileURLToPath(new URL({self._address(self.subject)}, import.meta.url));"
        )
        return f"runProgram({stdin})"

    def declaration(self, name: str, value: Expression) -> str:
        return f"const {name} = {value.text};"

    def assignment(self, owner: Class, variable: str, field: str, value: Expression) -> str:
        key = f".{field}" if _NAME.fullmatch(field) else f"[{json.dumps(field)}]"
        return f"{variable}{key} = {value.text};"

    def can_read(self, field: str) -> bool:
        name = re.escape(field)
        return not re.search(rf"#{name}\b", self.program.bare) or bool(
            re.search(rf"\bget {name}\(", self.program.bare)
        )

    def equality(self, actual: Expression, expected: Value) -> str | None:
        """Strict equality tells 0 from -0, null from undefined, and a number from a big integer."""
        is_plain = isinstance(expected, int) and 0 < abs(expected) <= _EXACT
        if isinstance(expected, str | bool) or (
            is_plain and not re.search(self.interface.types.big_integers, self.program.bare)
        ):
            return f"assert.equal({actual.text}, {self.expected(expected)});"
        return None
