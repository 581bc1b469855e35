"""Writes the Java around a rule's sample or a concept's check."""

from dataclasses import replace

from ruler.languages.java.writer import WRITER
from ruler.syntax.literals import quote
from ruler.syntax.samples import Received, Samples
from ruler.values.model import Value
from ruler.values.types import MAPPINGS, Type

_CLASSES = {"list": "ArrayList", "set": "TreeSet", "queue": "ArrayDeque", "heap": "PriorityQueue"}


class JavaSamples(Samples):
    PRINTS_42 = "class Main { public static void main(String[] a) { System.out.println(42); } }"
    FUNCTION = "static Object {name}({parameters}) {{\n{body}\n}}\n"
    SEVERAL = "new Object[] {{{}}}"
    ASSIGNMENT = "Object {0} = {1};"
    PRINTING = "System.out.println({});", ' + " " + '
    GUARD = 'if (!({0})) throw new RuntimeException("{1}");'

    def body(self, statements: str, ending: str) -> str:
        # Under an `if`, statements that always return leave the last line reachable.
        return f"{statements}\n{ending}" if ending else f"if (true) {{\n{statements}\n}}\nreturn null;"

    def type_name(self, kind: Type | None) -> str:
        if kind is None:
            return "var"
        if kind.scalar is kind:
            return WRITER.type_name(kind if kind.variant else WRITER.represent(kind))
        name = WRITER.type_name(WRITER.represent(_with_rows_alike(kind)))
        return name.replace("Queue<", "Deque<", 1) if kind.name == "queue" else name

    def declaration(self, name: str, value: Value, kind: Type, otherwise: bool) -> str:
        if value is None:
            return f"{self.type_name(kind)} {name};"
        return f"{self.type_name(kind)} {name} = {_literal(value, _with_rows_alike(kind))};"

    def parameter(self, name: str, kind: Type, otherwise: bool) -> Received:
        taken, written = f"{name}_taken", self.type_name(kind)
        if kind.name in MAPPINGS:
            return Received(written, taken, f"{written} {name} = new TreeMap<>({taken});", name)
        if made := (_CLASSES | {"stack": "Stack"}).get(kind.name):
            filling = f"{written} {name} = new {made}<>(); {name}.addAll({taken});"
            return Received(self.type_name(replace(kind, name="list")), taken, filling, name)
        return Received(written, name, "", name)


def _with_rows_alike(kind: Type) -> Type:
    """The rows of an array are arrays."""
    if kind.name == "array" and kind.item and kind.item.name == "list":
        return replace(kind, item=_with_rows_alike(replace(kind.item, name="array")))
    return kind


def _literal(value: Value, kind: Type | None) -> str:
    if isinstance(value, dict):
        assert kind
        entries = (f"{_literal(key, kind.key)}, {_literal(item, kind.item)}" for key, item in value.items())
        return f"new TreeMap<>(Map.of({', '.join(entries)}))"
    if isinstance(value, list):
        assert kind
        items = ", ".join(_literal(item, kind.item) for item in value)
        if kind.name == "array":
            return f"new {JavaSamples().type_name(kind)} {{{items}}}"
        if kind.name == "stack":
            return f"new Stack<>() {{{{ addAll(List.of({items})); }}}}"
        return f"new {_CLASSES[kind.name]}<>(List.of({items}))"
    if kind and kind.variant in ("big", "builder"):
        return f"new {WRITER.type_name(kind)}({quote(str(value))})"
    if isinstance(value, str):
        return quote(value, "'" if kind and kind.name == "char" else '"')
    if kind and kind.name == "float":
        return repr(float(value))
    return str(value).lower() + "L" * bool(kind and kind.bits > 32)
