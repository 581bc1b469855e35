"""How JSDoc spells types. Each is read as an expression,
such as `Map<string, number[]>` as `Map[string, number()]`."""

from ruler.syntax.type_names import ANY, FUNCTION, LIST, NULL, SET, WRAPPER, TypeNames, named
from ruler.values.types import BIG, BOOL, CHAR, INT, OCTET, STRING, Type

_NUMBER = Type("int", bits=54, variant="number")
"""Whole or not: the other program's type decides."""

TYPES = TypeNames(
    "javascript",
    frame="_ = %s;",
    forms={
        "array": "parameters",
        "binary_expression": "union",
        "call_expression": "array",
        "member_expression": "last",
        "parenthesized_expression": "first",
        "sequence_expression": "spliced",
        "subscript_expression": "generic",
    },
    names={},
    stand_ins={"number": _NUMBER, "string": STRING, "boolean": BOOL, "character": CHAR, "bigint": BIG}
    | {"int": INT, "Array": LIST, "Iterable": LIST, "Set": SET, "Map": Type("map", variant="map")}
    | named(Type("map", key=STRING), "Object object Record")
    | named(Type("list", OCTET, variant="bytes"), "Buffer Uint8Array")
    | named(LIST, "array ReadonlyArray Generator")
    | {"Date": Type("time"), "Function": FUNCTION, "Promise": WRAPPER, "integer": INT}
    | {"Number": _NUMBER, "String": STRING, "Boolean": BOOL, "BigInt": BIG}
    | named(ANY, "any T")
    | named(NULL, "null undefined"),
    voids=("void", "undefined"),
    respellings={
        r"^\?(?=.)": "null|",
        r"[!?=]|^\*$": "",
        r"\*": "any",
        r"\bvoid\b": "undefined",
        r"(?<!Function\[)\[\]": "()",
        r"\.?<": "[",
        ">": "]",
    },
    has_plain_objects=True,
    lets_any_be_omitted=True,
    big_integers=r"\b(?:BigInt|bigint|\d+n)\b",
)
