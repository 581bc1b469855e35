"""Exported tests for `go test`. They lie in the package of what they call.

Files of one package share their names, so each file's helpers are the methods of a type of its own.
"""

from __future__ import annotations

import json
import math
import re
import shlex
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import cached_property
from pathlib import Path
from textwrap import indent

from tree_sitter import Node

from ruler.languages.go.interface import results_of
from ruler.languages.go.packages import USUAL
from ruler.languages.go.toolchain import module_around
from ruler.languages.go.unit import SourceFile, source_file
from ruler.languages.go.writer import WRITER
from ruler.syntax.exporting import Exporter, Expression, Function, UnwritableError
from ruler.syntax.files import files_of
from ruler.syntax.grammars import parse_unmasked, text
from ruler.syntax.interface import Class, Member
from ruler.values.kinds import instant
from ruler.values.model import USUAL_NODES, Unknown, Value

_ANY, _FRAME = "interface{}", "var _ %s\n"
_PACKAGES = USUAL | {"exec": "os/exec"} | {x: x for x in ("context", "runtime", "testing", "unsafe")}
_QUALIFIER = re.compile(r'//.*|"(?:\\.|[^"\\\n])*"|`[^`]*`|(?<![\w.])([a-z]\w*)\.[A-Z]')
_INNER = {"slice_type": ("element",), "array_type": ("element",), "map_type": ("key", "value")}


class GoExporter(Exporter):
    TEXTS = Path(__file__).with_suffix(".toml")
    CLOCK = r"\btime\.(Now|Since|Until)\b"
    RESERVED = WRITER.RESERVED | {*_PACKAGES, "t", "check", "err", "len", "new", "nil", "string", "int"}
    INDENT, STATEMENT, BLANK = "\t", "{}", "{}{{}}"
    CONSTANT = "func (checker) {name}() float64 {{ return {value} }}"
    LIST, ANY_ORDER = "[]interface{{}}{{{}}}", "check.anyOrder({})"
    MAP = "map[interface{{}}]interface{{}}{{{}}}"
    MATCHES = "check.equal({expected}, {actual})"
    REFUSES = "check.refusal(func() {{ {call} }})"
    REFUSES_ON_PURPOSE = "check.onPurpose({message}, check.refusal(func() {{ {call} }}))"
    PRINTED = "check.sameWords({expected}, {actual})"
    CAPTURE = "check.capturedOutput()", "check.textOf({}).(string)"
    FILE = "check.scratchFile({name}, {text})", "check.textOf({})"
    LOG = Expression("[]interface{}{}")
    TIME_LIMIT = "check.within({seconds}*time.Second, func() {{\n{body}\n}})"

    @classmethod
    def file_name(cls, stem: str, suffix: str) -> str:
        return f"{stem.lstrip('_')}_differences{suffix}_test.go"

    @cached_property
    def _sources(self) -> list[SourceFile]:
        """The files of the subject's package."""
        code, folder = self.program.code, Path(self.subject).parent
        own = (x for x in files_of(code, self.program.path) if Path(x.path).parent == folder)
        return [source_file(each, code[each.start : each.end]) for each in own]

    @cached_property
    def _calls(self) -> dict[str, tuple[str, list[str]]]:
        """By its text, each call as it is before its results are made one, and their types."""
        return {}

    @cached_property
    def _imported(self) -> str:
        """The path of the subject's package, if the tests lie outside it."""
        folder = Path(self.subject).resolve().parent
        if not self._sources[0].package:
            raise UnwritableError("the target has no package clause")
        if folder == self.place.parent.resolve():
            return ""
        module = module_around(folder)
        if not module or self._sources[0].package == "main":
            raise UnwritableError("no test can import its package; leave out -o, so that they lie together")
        return Path(module.path, folder.relative_to(module.folder)).as_posix()

    def command(self) -> str:
        is_loose = not module_around(self.place.parent.resolve())
        files = [*(Path(each.file.path).name for each in self._sources), self.place.name] * is_loose
        return shlex.join(["go", "test", "-vet=off", *files])

    def test(self, words: Sequence[str], comment: str, body: str) -> str:
        declared = re.findall(r"^\t?(?:var )?(\w+)(?:, \w+)* :?= ", body, re.MULTILINE)
        for name in (each for each in declared if len(re.findall(rf"\b{each}\b", body)) == 1):
            body = re.sub(rf"(?m)^(\t?)((?:var )?{name}\b.*)", rf"\1\2\n\1_ = {name}", body)
        body = indent(f"{comment}check := checker{{t}}\ndefer check.survive()\n{body}", "\t")
        return f"func {self.variable_name(['Test', *words[:-1]])}_{words[-1]}(t *testing.T) {{\n{body}\n}}"

    def file(self, comment: str, tests: Sequence[str]) -> str:
        code = "\n\n".join([*tests, *self.needed("\n".join(tests))[1]])
        own = self.variable_name(["of", *re.findall(r"[^\W_]+", self.place.stem.removesuffix("_test"))])
        code = re.sub(r'("(?:\\.|[^"\\\n])*")|\bchecker', lambda found: found[1] or own, code)
        imports = (each for source in self._sources for each in source.imports.items())
        known = {name or path.rpartition("/")[2]: f'{name} "{path}"'.strip() for path, name in imports}
        known |= {name: f'"{path}"' for name, path in _PACKAGES.items()}
        lines = sorted({known[each] for each in _QUALIFIER.findall(code) if each in known})
        listed = "\n\t".join([*lines, *[f'\n\t. "{self._imported}"'] * bool(self._imported)])
        package = self._sources[0].package + "_test" * bool(self._imported)
        return f"{comment}\npackage {package}\n\nimport (\n\t{listed}\n)\n\n{code}\n".replace("\t\n", "\n")

    # Values

    def _type(self, written: str) -> tuple[str, Node]:
        """What an alias stands for, in a text of its own; and its node there."""
        code = _FRAME % (self.interface.aliases.get(written, written).removeprefix("...") or _ANY)
        return code, parse_unmasked("go", code).named_children[0].named_children[0].named_children[-1]

    def _spelt(self, written: str, sample: str) -> str:
        """A type parameter becomes the type of a literal."""
        own = "string" if '"' in sample else "float64" if "." in sample else "int"
        return re.sub(r"\w+", lambda word: own if word[0] in self.interface.variables else word[0], written)

    def scalar(self, value: Value, written: str) -> str:
        match value:
            case None | Unknown():
                is_nil = self._type(written)[1].type != "type_identifier" or written in ("any", "error")
                return "nil" if is_nil and not written.startswith("time.") else f"*new({written})"
            case str() if written in ("rune", "byte") and len(value) == 1:
                return f"'{value}'" if value.isalnum() else str(ord(value))
            case str() if not re.search(r"[\ud800-\udfff]", value):
                literal = json.dumps(value, ensure_ascii=False).replace("\ufeff", r"\ufeff")
                return f"{written}({literal})" if written.startswith("[") else literal
            case bytes():
                literal = "".join(f"\\x{each:02x}" for each in value)
                return f'{written if written == "string" else "[]byte"}("{literal}")'
            case int() if "big.Int" in written or value.bit_length() > 63 + written.startswith("uint"):
                return f'check.integer("{value}")'
            case float() if not math.isfinite(value):
                return "math.NaN()" if math.isnan(value) else f"math.Inf({int(math.copysign(1, value))})"
            case bool() | int() | float() | Decimal():
                return str(value).lower()
            case complex():
                return f"complex({value.real}, {value.imag})"
            case timedelta():
                return f"{value // timedelta(microseconds=1)} * time.Microsecond"
            case date() | time() if written == "string":
                return f'"{value.isoformat()}"'
            case date():
                at: datetime = instant(value)
                fields = ", ".join(map(str, (*at.timetuple()[:6], at.microsecond * 1000)))
                return f"time.Date({fields}, time.UTC)"
        raise UnwritableError(f"Go has no literal for {value!a}")

    def sequence(self, items: Sequence[str], tag: str, written: str) -> str:
        written = f"[]{written.removesuffix('...')}" if written.endswith("...") else written
        code, kind = self._type(written)
        if kind.type == "map_type":
            held = "true" if text(code, kind).endswith("bool") else "{}"
            return self.mapping([(each, held) for each in dict.fromkeys(items)], tag, written)
        is_open = text(code, kind) in (_ANY, "any")
        return f"{f'[]{_ANY}' if is_open else self._spelt(written, ''.join(items))}{{{', '.join(items)}}}"

    def mapping(self, pairs: Sequence[tuple[str, str]], tag: str, written: str) -> str:
        if self._type(written)[1].type != "map_type":
            written = f"map[{'string' if all(key[0] == chr(34) for key, _ in pairs) else _ANY}]{_ANY}"
        listed = ", ".join(self.pair(*each) for each in pairs)
        return f"{self._spelt(written, listed)}{{{listed}}}"

    def function(self, function: Function, written: str) -> str:
        code, kind = self._type(written)
        if not (listed := kind.child_by_field_name("parameters")):
            raise UnwritableError(f"it passes a function as {written or 'an unknown type'}")
        names, types = function.parameters, results_of(code, listed)
        results = results_of(code, kind.child_by_field_name("result"))
        taken = ", ".join(f"{name} {each}" for name, each in zip([*names, *"_" * 99], types, strict=False))
        own = f"check.weight({', '.join(names)})"
        if function.log or not results or results == ["error"]:
            given = [f"*new({each})" for each in results]
        elif function.gives:
            given = [f"[]{results[0]}{{{', '.join(function.gives)}}}[{own}%{len(function.gives)}]"]
        else:
            sign = f"check.weight({names[0]}) {'<' if results[0] == 'bool' else '-'} check.weight({names[1]})"
            given = [sign]
        given += (f"*new({each})" for each in results[len(given) :])
        lines = [f"{function.log} = append({function.log}, {self.listed(self.LIST, names)})"] * bool(
            function.log
        )
        lines += [f"return {', '.join(given)}"] * bool(given)
        result = text(code, kind.child_by_field_name("result"))
        return self._spelt(f"func({taken}) {result}".strip(), "") + f" {{ {'; '.join(lines)} }}"

    def inner(self, written: str, place: int) -> str:
        code, kind = self._type(written)
        if written.endswith("...") or place < 0:
            return (
                written[:-3] if place >= 0 else [*results_of(code, kind.child_by_field_name("result")), ""][0]
            )
        fields = _INNER.get(kind.type, ("",))
        is_set = re.search(r"\](bool|struct\s*\{\s*\})$", text(code, kind)) and kind.type == "map_type"
        return text(code, kind.child_by_field_name(fields[0 if is_set else min(place, len(fields) - 1)]))

    def wrapper(self, written: str, is_empty: bool) -> tuple[str, str] | None:
        held = written.removeprefix("*")
        if is_empty or held in (written, "big.Int", *self.interface.classes, *USUAL_NODES):
            return None
        return f"&[]{held.replace('{', '{{').replace('}', '}}')}{{{{{{}}}}}}[0]", held

    def passed(self, variable: Expression, written: str) -> str:
        own, wanted = self._calls.get(variable.text, ("", [""]))[1][0], self.interface.classes.get(written)
        if own.startswith("*"):
            return "*" * (own == f"*{written}") + variable.text
        is_lent = own and own != written and (written.startswith("*") or (wanted and wanted.is_abstract))
        return "&" * bool(is_lent) + variable.text

    # Calls and checks

    def _reachable(self, name: str, owner: Class | Member) -> str:
        if all(self.file_of(owner) != each.file.path for each in self._sources):
            raise UnwritableError(f"{name} is in another package")
        if self._imported and not name[0].isupper():
            raise UnwritableError(
                f"{name} is not exported; leave out -o, so that the test lies in its package"
            )
        return name

    def class_name(self, own: Class) -> str:
        if own.variables:
            raise UnwritableError(f"the type {own.path[-1]} is generic")
        self._calls[f"{own.path[-1]}{{}}"] = "", [own.path[-1]]
        return self._reachable(own.path[-1], own)

    def call(self, member: Member, receiver: Expression | None, args: Sequence[str]) -> str:
        node, code = self.interface.nodes[member], self.program.parsed
        if member.role == "constant":
            return self._reachable(text(code, node), member)
        owner = self.class_name(self.interface.classes[member.owner]) if member.role == "new" else ""
        if node.type == "type_spec":
            own = (
                f"{self._field(owner, x.name)}: {y}" for x, y in zip(member.parameters, args, strict=False)
            )
            self._calls[literal := f"{owner}{{{', '.join(own)}}}"] = "", [owner]
            return literal
        name = self._reachable(text(code, node.child_by_field_name("name")), member)
        takes_context = "context.Context" in text(code, node.child_by_field_name("parameters"))
        rest = member.parameters[-1].type if member.parameters else ""
        is_spread = (
            rest.endswith("...") and args and args[-1].startswith(self._spelt(f"[]{rest[:-3]}{{", args[-1]))
        )
        listed = ", ".join([*["context.Background()"] * takes_context, *args]) + "..." * bool(is_spread)
        bare = f"{receiver.text + '.' if receiver else ''}{name}({listed})"
        results = results_of(code, node.child_by_field_name("result"))
        whole = (
            f"check.must({bare})"
            if results[-1:] == ["error"]
            else f"check.results({bare})"
            if results[1:]
            else bare
        )
        self._calls[whole] = bare, results or [""]
        return whole

    def run(self, stdin: str) -> str:
        if self._imported:
            raise UnwritableError("the target is no main package")
        return f"check.runProgram({stdin})"

    def declaration(self, name: str, value: Expression) -> str:
        bare, results = self._calls[name] = self._calls.get(value.text, ("", [""]))
        if results[1:]:
            checking = "\ncheck.must(err)" * (has_error := results[-1] == "error")
            others = [*"_" * (len(results) - 1 - has_error), *["err"] * has_error]
            return f"{', '.join([name, *others])} := {bare}{checking}"
        is_typed = results[0] or not value.written or value.text.startswith(value.written[0])
        return f"{name} := {value.text}" if is_typed else f"var {name} {value.written} = {value.text}"

    def _field(self, owner: str, name: str) -> str:
        """The usual nodes have their usual names in an interface."""
        return name.capitalize() if owner in USUAL_NODES and name.capitalize() in self.program.bare else name

    def assignment(self, owner: Class, variable: str, field: str, value: Expression) -> str:
        return f"{variable}.{self._reachable(self._field(owner.path[-1], field), owner)} = {value.text}"
