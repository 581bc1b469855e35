"""Exported tests for pytest."""

from __future__ import annotations

import builtins
import json
import keyword
import math
import os
import re
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import cached_property
from pathlib import Path
from textwrap import indent

from ruler.languages.python.packages import module_names
from ruler.syntax.exporting import Exporter, Expression, Function
from ruler.syntax.files import files_of
from ruler.syntax.interface import Class, Member
from ruler.values.model import Unknown, Value

_OPERATORS = {"__len__": "len({})", "__str__": "str({})", "__repr__": "repr({})", "__iter__": "list({})"}
_OPERATORS |= {"__getitem__": "{}[{}]", "__contains__": "({1} in {0})", "__bool__": "bool({})"}
_WRAPPERS = {"Path": "Path({})", "bytearray": "bytearray({})", "bytes": "bytes({})"}
_WRAPPERS |= dict.fromkeys(("Iterator", "Generator"), "iter({})")


class PythonExporter(Exporter):
    TEXTS = Path(__file__).with_suffix(".toml")
    CLOCK = r"\.(now|utcnow|today|time|time_ns|localtime|gmtime)\(\)|\.now\("
    RESERVED = frozenset({*keyword.kwlist, *vars(builtins), "capsys", "tmp_path"})
    STATEMENT = "{}"
    CONSTANT = "{name} = {value}"
    BLANK = "object.__new__({})"
    ANY_ORDER = "AnyOrder([{}])"
    MATCHES = "assert_matches({actual}, {expected})"
    REFUSES = "with pytest.raises(Exception):\n    {call}"
    REFUSES_ON_PURPOSE = "with refuses_on_purpose({message}):\n    {call}"
    PRINTED = "assert_printed({actual}, {expected})"
    CAPTURE = "capsys", "{}.readouterr().out"
    FILE = "scratch_file(tmp_path / {name}, {text})", "text_of({})"
    LOG = Expression("[]")
    TIME_LIMIT = "with time_limit({seconds}):\n{body}"

    @classmethod
    def file_name(cls, stem: str, suffix: str) -> str:
        return f"test_{stem}_differences{suffix and '_'}{suffix}.py"

    def command(self) -> str:
        return f"pytest {self.place.name}"

    def test(self, words: Sequence[str], comment: str, body: str) -> str:
        fixtures = ", ".join(each for each in ("capsys", "tmp_path") if re.search(rf"[ (]{each}\b", body))
        return f"def test_{'_'.join(words)}({fixtures}):\n{indent(comment + body, '    ')}"

    def file(self, comment: str, tests: Sequence[str]) -> str:
        imported = self.imported_in("\n".join(tests))
        roots = [f"sys.path.insert(0, str({each}))" for each in dict.fromkeys(map(self._root, imported))]
        own = [*roots, *(self._import(*each) for each in imported.items())]
        self.helpers = {"TARGET": f"TARGET = {self._root(self.subject)}"} | self.helpers
        imports, helpers = self.needed("\n".join([*roots, *tests]))
        usual = sorted((x for x in imports if x != "import pytest"), key=lambda x: x.startswith("from"))
        constants = [each for each in helpers if each.partition(" ")[0].isupper()]
        blocks = [[comment.rstrip()], usual, [each for each in imports if each not in usual], own, constants]
        top = "\n\n".join("\n".join(each) for each in blocks if each)
        return "\n\n\n".join([top, *tests, *(each for each in helpers if each not in constants)]) + "\n"

    @cached_property
    def _modules(self) -> dict[str, str]:
        paths = [each.path for each in files_of(self.program.code, self.program.path)]
        return dict(zip(paths, module_names(self.program.code, self.program.path), strict=True))

    def _root(self, file: str) -> str:
        """An expression for the folder from which a file is imported."""
        path = Path(os.path.abspath(file))  # noqa: PTH100 - a link keeps its name
        root = self.path_to(path.parents[self._modules[file].count(".") + (path.stem == "__init__")])
        return "Path(__file__).parent" + f" / {self.scalar(root, '')}" * (root != ".")

    def _import(self, file: str, names: Sequence[tuple[str, str]]) -> str:
        module = self._modules[file]
        if not all(each.isidentifier() and not keyword.iskeyword(each) for each in module.split(".")):
            return "\n".join(f"{local} = __import__({module!r}, fromlist=['*']).{x}" for x, local in names)
        listed = ", ".join(name if name == local else f"{name} as {local}" for name, local in names)
        return f"from {module} import {listed}  # noqa: E402"

    # Values

    def scalar(self, value: Value, written: str) -> str:
        match value:
            case str() if "bytes" in written and "str" not in written:
                return repr(value.encode(errors="replace"))
            case str():
                spelt = (
                    x if x.isprintable() else ascii(x)[1:-1] for x in json.dumps(value, ensure_ascii=False)
                )
                return "".join(spelt)
            case float() if not math.isfinite(value):
                return f'float("{value}")'
            case int() if value.bit_length() > 13_000:
                return hex(value)
            case datetime() if not re.search(r"\b(timezone|UTC|utc|ZoneInfo)\b", self.program.bare):
                return repr(value.replace(tzinfo=None))
            case complex():
                return f"complex({self.scalar(value.real, '')}, {self.scalar(value.imag, '')})"
            case Decimal():
                return f'decimal.Decimal("{value}")'
            case date() | time() | timedelta():
                return repr(value)
        return "None" if isinstance(value, Unknown) else repr(value)

    def sequence(self, items: Sequence[str], tag: str, written: str) -> str:
        listed = ", ".join(items)
        if tag == "set":
            return f"{{{listed}}}" if items else "set()"
        return f"({listed}{',' * (len(items) == 1)})" if tag == "tuple" else f"[{listed}]"

    def mapping(self, pairs: Sequence[tuple[str, str]], tag: str, written: str) -> str:
        text = self.MAP.format(", ".join(self.PAIR.format(*each) for each in pairs))
        return f"SimpleNamespace(**{text})" if tag == "attributes" else text

    def function(self, function: Function, written: str) -> str:
        names, gives = ", ".join(function.parameters), function.gives
        if function.log:
            result = f"{function.log}.append(deepcopy([{names}]))"
        elif not gives:
            result = f"sign(weight({function.parameters[0]}) - weight({function.parameters[1]}))"
        else:
            result = f"[{', '.join(gives)}][weight([{names}]) % {len(gives)}]" if gives[1:] else gives[0]
        return f"lambda {', '.join([*function.parameters, '*_'])}: {result}"

    def wrapper(self, written: str, is_empty: bool) -> tuple[str, str] | None:
        heads = {
            x.partition("[")[0].rpartition(".")[2].strip(" ]") for x in re.split(r"\||^Optional\[", written)
        }
        name = next((each for each in _WRAPPERS if each in heads), None)
        if is_empty or not name or heads & {"str", "list"}:
            return None
        return _WRAPPERS[name], ""

    # Calls and checks

    def class_name(self, own: Class) -> str:
        return ".".join([self.local_name(own.path[0], self.file_of(own)), *own.path[1:]])

    def call(self, member: Member, receiver: Expression | None, args: Sequence[str]) -> str:
        first, *rest = (*member.path, member.name)[: -1 if member.role == "new" else None]
        named = (
            [receiver.text, member.name]
            if receiver
            else [self.local_name(first, self.file_of(member)), *rest]
        )
        node = self.interface.nodes.get(member)
        decorators = (
            (x for x in node.parent.children if x.type == "decorator") if node and node.parent else ()
        )
        is_property = any(self.program.code[: x.end_byte].rstrip().endswith("property") for x in decorators)
        if member.role == "constant" or is_property:
            return ".".join(named)
        if receiver and member.name in _OPERATORS:
            return _OPERATORS[member.name].format(receiver.text, *args)
        text, yields = f"{'.'.join(named)}({', '.join(args)})", self.has_node(member, "yield")
        if member.role != "new" and self.has_node(member, "async"):
            return f"asyncio.run(drained({text}))" if yields else f"asyncio.run({text})"
        return f"list({text})" if yields and member.role != "new" else text

    def run(self, stdin: str) -> str:
        module = self._modules[self.subject]
        self.define("PROGRAM", f"-m{module}" if "." in module else Path(self.subject).name)
        return f"run_program({stdin})"

    def declaration(self, name: str, value: Expression) -> str:
        return f"{name} = {value.text}"

    def assignment(self, owner: Class, variable: str, field: str, value: Expression) -> str:
        if field.isidentifier() and not keyword.iskeyword(field) and "frozen" not in self.program.bare:
            return f"{variable}.{field} = {value.text}"
        return f"object.__setattr__({variable}, {self.scalar(field, '')}, {value.text})"

    def variable_name(self, words: Sequence[str]) -> str:
        return "_".join(words)

    def equality(self, actual: Expression, expected: Value) -> str | None:
        literal = self.expected(expected)
        if isinstance(expected, float):
            more = ", nan_ok=True" * math.isnan(expected)
            literal = f"pytest.approx({literal}, rel=RELATIVE, abs=ABSOLUTE{more})"
        return f"assert {actual.text} {'is' if expected is None else '=='} {literal}"
