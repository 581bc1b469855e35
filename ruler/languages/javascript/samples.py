"""Writes the JavaScript around a rule's sample or a concept's check."""

import json
from collections.abc import Mapping, Sequence

from ruler.syntax.samples import Received, Samples
from ruler.values.model import Value
from ruler.values.types import Type


class JavaScriptSamples(Samples):
    PRINTS_42 = "console.log(42);"

    def as_function(
        self, name: str, parameters: Mapping[str, str], statements: str, results: Sequence[str]
    ) -> str:
        value = results[0] if len(results) == 1 else f"[{', '.join(results)}]"
        ending = f"return ({value});" if results else ""
        return f"function {name}({', '.join(parameters)}) {{\n{statements}\n{ending}\n}}\n"

    def declaration(self, name: str, value: Value, kind: Type, otherwise: bool) -> str:
        if value is None:
            return f"let {name};"
        forms = {"set": "new Set({})", "map": "new Map(Object.entries({}))", "big": "BigInt({})"}
        return f"let {name} = {forms.get(kind.variant or kind.name, '{}').format(json.dumps(value))};"

    def received(self, name: str, kind: Type) -> Received:
        key = "Number(key)" if kind.key and kind.key.name == "int" else "key"
        entries = f"Object.entries({name}).map(([key, item]) => [{key}, item])"
        made = {"set": f"new Set({name})", "map": f"new Map({entries})"}.get(kind.name)
        return Received("", name, f"{name} = {made};" if made else "", name)

    def assignment(self, name: str, expression: str) -> str:
        return f"let {name} = ({expression});\nif ({name}?.next) {name} = [...{name}];"

    def printing(self, names: Sequence[str]) -> str:
        return f"console.log({', '.join(names)});"
