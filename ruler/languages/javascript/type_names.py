"""How JSDoc spells types. Each is read as an expression,
such as `Map<string, number[]>` as `Map[string, number()]`."""

from ruler.syntax.type_names import ANY, LIST, MAP, NULL, SET, TypeNames, named
from ruler.values.types import BIG, BOOL, CHAR, INT, STRING, Type

_NUMBER = Type("int", bits=54, variant="number")
"""Whole or not: the other program's type decides."""

TYPES = TypeNames(
    "javascript",
    frame="_ = %s;",
    forms={
        "binary_expression": "union",
        "call_expression": "array",
        "member_expression": "last",
        "parenthesized_expression": "first",
        "sequence_expression": "spliced",
        "subscript_expression": "generic",
    },
    names={},
    stand_ins={"number": _NUMBER, "string": STRING, "boolean": BOOL, "character": CHAR, "bigint": BIG}
    | {"int": INT, "Array": LIST, "Iterable": LIST, "Set": SET, "Map": MAP}
    | {"Number": _NUMBER, "String": STRING, "Boolean": BOOL, "BigInt": BIG}
    | named(ANY, "any T")
    | named(NULL, "null undefined"),
    voids=("void", "undefined"),
    respellings={r"^\?(?=.)": "null|", r"[!?=]|^\*$": "", r"\[\]": "()", r"\.?<": "[", ">": "]"},
    has_plain_objects=True,
    lets_any_be_omitted=True,
    big_integers=r"\b(?:BigInt|bigint|\d+n)\b",
)
