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
    INTEGER_BITS = 54

    def declaration(self, name: str, value: Value, kind: Type, otherwise: bool) -> str:
        if value is None:
            return f"let {name};"
        return f"let {name} = {_held(json.dumps(value), kind)};"

    def parameter(self, name: str, kind: Type, otherwise: bool) -> Received:
        taken = f"{name}_taken"
        made = {"map": f"new Map({taken})", "record": f"Object.fromEntries({taken})"}.get(kind.name)
        return Received("", taken, f"let {name} = {made or _held(taken, kind)};", name)

    def argument(self, value: Value) -> Value:
        # An object would not keep the order of the keys.
        return list(map(list, value.items())) if isinstance(value, dict) else super().argument(value)


def _held(text: str, kind: Type) -> str:
    forms = {"set": "new Set({})", "map": "new Map(Object.entries({}))", "big": "BigInt({})"}
    return forms.get(kind.variant or kind.name, "{}").format(text)
