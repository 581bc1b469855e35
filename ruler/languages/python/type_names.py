"""How Python's hints spell types."""

from ruler.syntax.type_names import (
    ANY,
    FUNCTION,
    LIST,
    MAP,
    NULL,
    OPTIONAL,
    SET,
    TUPLE,
    UNION,
    WRAPPER,
    TypeNames,
    named,
)
from ruler.values.types import BOOL, FLOAT, INT, OCTET, STRING, Type

TYPES = TypeNames(
    "python",
    frame="_ = %s",
    forms={
        "attribute": "last",
        "binary_operator": "union",
        "list": "parameters",
        "parenthesized_expression": "first",
        "subscript": "generic",
    },
    names={"int": INT, "float": FLOAT, "bool": BOOL, "str": STRING}
    | {"None": NULL, "Optional": OPTIONAL, "Union": UNION}
    | named(Type("list", OCTET), "bytes bytearray")
    | named(LIST, "list List Sequence")
    | named(SET, "set Set")
    | named(MAP, "dict Dict")
    | named(TUPLE, "tuple Tuple"),
    stand_ins=named(LIST, "MutableSequence Iterable Collection deque Deque Iterator Generator")
    | named(LIST, "AsyncIterable AsyncIterator AsyncGenerator")
    | {name: Type(name) for name in ("date", "complex")}
    | {"datetime": Type("time"), "time": Type("clock"), "timedelta": Type("duration")}
    | {"Decimal": Type("decimal"), "Callable": FUNCTION, "Literal": UNION}
    | {"bytes": Type("list", OCTET, variant="bytes")}
    | named(Type("path"), "Path PurePath PathLike")
    | named(SET, "frozenset FrozenSet AbstractSet")
    | named(MAP, "Mapping MutableMapping")
    | named(WRAPPER, "Final Annotated Awaitable Required NotRequired")
    | named(ANY, "Any object Hashable BinaryIO IO"),
    voids=("None",),
    nullable=r"^(?:Any|object)$",
    respellings={r"""(Literal\[[^\]]*\])|['"]""": r"\1"},
    listings=("list", "tuple"),
    has_keywords=True,
)
