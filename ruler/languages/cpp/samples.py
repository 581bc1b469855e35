"""Writes the C++ around a rule's sample or a concept's check."""

from dataclasses import replace

from ruler.languages.cpp.writer import WRITER
from ruler.syntax.literals import quote
from ruler.syntax.samples import Received, Samples
from ruler.values.model import Value
from ruler.values.types import Type


class CppSamples(Samples):
    PRINTS_42 = "#include <iostream>\nint main() { std::cout << 42; }"
    FUNCTION = "auto {name}({parameters}) {{\n{body}\n}}\n"
    SEVERAL = "std::make_tuple({})"
    ASSIGNMENT = "auto {0} = {1};"
    PRINTING = "cout << {} << endl;", ' << " " << '
    GUARD = "if (!({0})) {{ struct {1} {{}}; throw {1}(); }}"  # It needs no header, and its type is reported.
    LAST_CHARACTER = "\x7f"

    def type_name(self, kind: Type | None) -> str:
        # A heap gives the smallest first, as in other languages.
        if kind is None:
            return "auto"
        if kind.name == "heap":
            item = WRITER.type_name(kind.item)
            return f"priority_queue<{item}, vector<{item}>, greater<{item}>>"
        return WRITER.type_name(WRITER.represent(kind))

    def declaration(self, name: str, value: Value, kind: Type, otherwise: bool) -> str:
        # `otherwise` holds a list in a deque.
        written = self.type_name(kind)
        if value is None:
            return f"{written} {name};"
        text = _literal(value, kind)
        if kind.name == "array":
            return f"{WRITER.type_name(kind.item)} {name}[] = {text};"
        if kind.name in ("stack", "queue", "heap"):
            items = f"vector<{WRITER.type_name(kind.item)}>{text}"
            return f"{written} {name}; for (auto item : {items}) {name}.push(item);"
        return f"{written.replace('vector', 'deque', otherwise)} {name} = {text};"

    def parameter(self, name: str, kind: Type, otherwise: bool) -> Received:
        items, written = f"{name}_items", self.type_name(kind)
        if kind.name == "array":
            made = f"{WRITER.type_name(kind.item)} {name}[{items}.size()];"
            return Received(written, items, f"{made} copy({items}.begin(), {items}.end(), {name});", name)
        if otherwise and kind.name == "list":
            made = f"{written.replace('vector', 'deque', 1)} {name}({items}.begin(), {items}.end());"
            return Received(written, items, made, name)
        if kind.name in ("stack", "queue", "heap"):
            filling = f"{written} {name}; for (auto item : {items}) {name}.push(item);"
            return Received(self.type_name(replace(kind, name="list")), items, filling, name)
        return Received(written, name, "", name)

    def result(self, name: str, kind: Type | None) -> str:
        # A built-in array cannot be returned.
        if not kind or kind.name != "array":
            return name
        index, copy = f"index{name.count('[')}", f"copy{name.count('[')}"
        row = replace(kind.item, name="array") if kind.item and kind.item.name == "list" else None
        loop = f"for (size_t {index} = 0; {index} < sizeof({name}) / sizeof({name}[0]); {index}++)"
        item = self.result(f"{name}[{index}]", row)
        return f"({{ {self.type_name(kind)} {copy}; {loop} {copy}.push_back({item}); {copy}; }})"


def _literal(value: Value, kind: Type | None) -> str:
    if isinstance(value, dict):
        assert kind
        entries = (
            f"{{{_literal(key, kind.key)}, {_literal(item, kind.item)}}}" for key, item in value.items()
        )
        return f"{{{', '.join(entries)}}}"
    if isinstance(value, list):
        return f"{{{', '.join(_literal(item, kind and kind.item) for item in value)}}}"
    if isinstance(value, str):
        return quote(value, "'" if kind and kind.name == "char" else '"')
    return str(value).lower()
