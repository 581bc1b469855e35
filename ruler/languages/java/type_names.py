"""How Java spells types."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ruler.syntax.type_names import ANY, LIST, MAP, NULL, OPTIONAL, SET, TUPLE, WRAPPER, TypeNames, named
from ruler.values.types import BIG, BOOL, BUILDER, CHAR, FLOAT, INT, LONG, OCTET, STRING, Type

_SHORT = Type("int", bits=16)
_PRIMITIVES = {"Int": INT, "Long": LONG, "Double": FLOAT}
"""By their word in names such as `IntStream`."""
_MOST_PARAMETERS = 8
_ARGUMENT = r"((?:[^<>,]|<(?:[^<>]|<(?:[^<>]|<[^<>]*>)*>)*>)+)"
"""One of a generic type."""


def _function(*parameters: Type | None, result: Type | None = None, variant: str = "") -> Type:
    """The type's arguments fill those that are None."""
    return Type("function", result, parts=parameters, variant=variant)


def _functions() -> Iterator[tuple[str, Type]]:
    """Those of `java.util.function`, by the system of their names."""
    takers: dict[str, tuple[Type | None, ...]] = {"": (None,), "Bi": (None, None)}
    for prefix, parameters in (takers | {word: (kind,) for word, kind in _PRIMITIVES.items()}).items():
        yield f"{prefix}Function", _function(*parameters)
        yield f"{prefix}Predicate", _function(*parameters, result=BOOL)
        yield f"{prefix}Consumer", _function(*parameters, variant="void")
        for word, kind in _PRIMITIVES.items():
            name = f"To{word}{prefix}Function" if prefix in takers else f"{prefix}To{word}Function"
            yield name, _function(*parameters, result=kind)
    for word, kind in _PRIMITIVES.items():
        yield f"{word}Supplier", _function(result=kind)
        yield f"{word}UnaryOperator", _function(kind, result=kind)
        yield f"{word}BinaryOperator", _function(kind, kind, result=kind)
        yield f"Obj{word}Consumer", _function(None, kind, variant="void")


def as_function(name: str, variables: Sequence[str], signature: Sequence[str]) -> dict[str, str]:
    """Respells an interface as a function. `signature` has the types of its parameters and result."""
    spelt = f"$Function{len(signature) - 1}<{', '.join(signature)}>"
    places = {each: rf"\g<{n}>" for n, each in enumerate(variables, 1)}
    filled = "".join(places.get(word, word) for word in re.split(r"([\w$]+)", spelt.replace("\\", "")))
    start, arguments = rf"(?<![\w$]){re.escape(name)}", ",".join([_ARGUMENT] * len(variables))
    return {rf"{start}\s*<{arguments}>": filled} if variables else {rf"{start}(?![\w$]|\s*\.\s*\w)": filled}


TYPES = TypeNames(
    "java",
    frame="class X { %s x; }",
    forms={
        "annotated_type": "last",
        "array_type": "suffixed",
        "generic_type": "generic",
        "scoped_type_identifier": "last",
        "type_arguments": "spliced",
        "wildcard": "last",
    },
    names={"String": STRING, "BigInteger": BIG, "short": _SHORT, "byte": Type("int", bits=8)}
    | named(INT, "int Integer")
    | named(LONG, "long Long")
    | named(FLOAT, "double Double float Float")
    | named(BOOL, "boolean Boolean")
    | named(CHAR, "char Character")
    | named(BUILDER, "StringBuilder StringBuffer")
    | named(LIST, "List ArrayList LinkedList Vector")
    | named(SET, "Set HashSet TreeSet LinkedHashSet")
    | named(MAP, "Map HashMap TreeMap LinkedHashMap")
    | named(Type("queue"), "Queue Deque ArrayDeque")
    | {"PriorityQueue": Type("heap"), "Stack": Type("stack")},
    stand_ins={"Short": _SHORT, "CharSequence": STRING, "Number": replace(FLOAT, variant="number")}
    | {"Optional": OPTIONAL, "Void": NULL, "InputStream": Type("input"), "OutputStream": Type("output")}
    | {"Entry": TUPLE, "ByteBuffer": Type("list", OCTET), "BigDecimal": Type("decimal")}
    | {"LocalDate": Type("date"), "LocalTime": Type("clock"), "Duration": Type("duration")}
    | named(
        Type("time"), "Instant LocalDateTime ZonedDateTime OffsetDateTime Date Calendar GregorianCalendar"
    )
    | named(Type("path"), "Path File")
    | named(OCTET, "byte Byte")
    | named(LIST, "Collection Iterable Iterator Enumeration Stream CopyOnWriteArrayList")
    | named(LIST, "BlockingQueue BlockingDeque ConcurrentLinkedQueue LinkedBlockingQueue")
    | named(SET, "SortedSet NavigableSet EnumSet")
    | named(MAP, "SortedMap NavigableMap EnumMap Hashtable ConcurrentMap ConcurrentHashMap")
    | named(WRAPPER, "Future CompletableFuture CompletionStage")
    | named(ANY, "Object Comparable ?")
    | {f"{word}Stream": Type("list", kind) for word, kind in _PRIMITIVES.items()}
    | {f"Optional{word}": replace(kind, is_optional=True) for word, kind in _PRIMITIVES.items()}
    | dict(_functions())
    | named(_function(), "Supplier Callable")
    | {"BooleanSupplier": _function(result=BOOL), "Runnable": _function(variant="void")}
    | {"Comparator": _function(None, None, result=INT, variant="compares")}
    | {f"$Function{count}": _function(*[None] * count) for count in range(_MOST_PARAMETERS + 1)},
    respellings={r"\.\.\.": "[]", r"^(?=\[)": "Object"}  # The cells of `new int[n][]` come unnamed.
    | as_function("UnaryOperator", ["T"], ["T", "T"])
    | as_function("BinaryOperator", ["T"], ["T", "T", "T"]),
    needs_arguments=True,
    nullable=r"[A-Z\[]",
)
