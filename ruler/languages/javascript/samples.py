"""Writes the JavaScript around a rule's sample or a concept's check."""

import json

from ruler.syntax.samples import Received, Samples
from ruler.values.model import Value
from ruler.values.types import Type


class JavaScriptSamples(Samples):
    PRINTS_42 = "console.log(42);"
    FUNCTION = "function {name}({parameters}) {{\n{body}\n}}\n"
    RETURN = "return ({});"
    SEVERAL = "[{}]"
    ASSIGNMENT = "let {0} = ({1});\nif ({0}?.next) {0} = [...{0}];"
    PRINTING = "console.log({});", ", "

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
