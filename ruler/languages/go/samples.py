"""Writes the Go around a rule's sample or a concept's check."""

import json
from collections.abc import Mapping, Sequence

from ruler.languages.go.support import completed
from ruler.languages.go.writer import WRITER
from ruler.syntax.literals import quote
from ruler.syntax.samples import Received, Samples
from ruler.values.model import Value
from ruler.values.types import Type


class GoSamples(Samples):
    PRINTS_42 = 'package main\n\nimport "fmt"\n\nfunc main() { fmt.Println(42) }\n'
    FUNCTION = "func {name}({parameters}) interface{{}} {{\n{body}\n}}\n"
    RETURN = "return {}"
    SEVERAL = "[]interface{{}}{{{}}}"
    ASSIGNMENT = "{0} := {1}"
    PRINTING = "_ruler.Print({})", ", "
    GUARD = 'if !({0}) {{ panic("{1}") }}'
    LAST_CHARACTER = "\x7f"

    def as_function(
        self,
        name: str,
        parameters: Mapping[str, str],
        statements: str,
        results: Sequence[str],
        helpers: Sequence[str] = (),
    ) -> str:
        declared = {f"{each} {written}": "" for each, written in parameters.items()}
        return completed(super().as_function(name, declared, statements, results or ["nil"], helpers))

    def type_name(self, kind: Type | None) -> str:
        return (
            WRITER.type_name(kind if kind.variant == "builder" else WRITER.represent(kind)) if kind else "var"
        )

    def declaration(self, name: str, value: Value, kind: Type, otherwise: bool) -> str:
        written = self.type_name(kind)
        if value is None or kind.variant == "builder":
            filling = f"\n{name}.WriteString({quote(value)})" if value else ""
            return f"var {name} {written}{filling}\n_ = {name}"
        if kind.variant == "big":
            return f'{name}, _ := new(big.Int).SetString("{value}", 10)\n_ = {name}'
        return f"var {name} {written} = {written * (not kind.is_scalar)}{_literal(value, kind)}\n_ = {name}"

    def parameter(self, name: str, kind: Type, otherwise: bool) -> Received:
        if kind.variant == "builder":
            return Received(
                "string", f"{name}_text", f"var {name} strings.Builder\n{name}.WriteString({name}_text)", name
            )
        return Received(self.type_name(kind), name, "", name)


def _literal(value: Value, kind: Type | None) -> str:
    """Without the type of a container."""
    key, item = (kind.key, kind.item) if kind else (None, None)
    if isinstance(value, dict):
        return f"{{{', '.join(f'{_literal(x, key)}: {_literal(each, item)}' for x, each in value.items())}}}"
    if isinstance(value, list):
        is_set = bool(kind and kind.name == "set")
        items = (
            _literal(each, item) + ": true" * is_set for each in (dict.fromkeys(value) if is_set else value)
        )
        return f"{{{', '.join(items)}}}"
    if isinstance(value, str):
        return quote(value, "'" if kind and kind.name == "char" else '"')
    return (
        json.dumps(value)
        .replace("-Infinity", "math.Inf(-1)")
        .replace("Infinity", "math.Inf(1)")
        .replace("NaN", "math.NaN()")
    )
