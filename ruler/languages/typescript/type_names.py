"""How TypeScript spells types."""

from dataclasses import replace

from ruler.languages.javascript.type_names import TYPES as JSDOC
from ruler.syntax.type_names import ANY, LIST, MAP, NULL, OMISSIBLE, SET, TUPLE, WRAPPER, named
from ruler.values.types import BIG, BOOL, FLOAT, STRING, Type

_NUMBER = JSDOC.stand_ins["number"]
_WHOLE_ARRAYS = "Int8Array Int16Array Int32Array Uint16Array Uint32Array Uint8ClampedArray"

TYPES = replace(
    JSDOC,
    grammar="typescript",
    frame="type _ = %s;",
    forms={
        "array_type": "array",
        "generic_type": "generic",
        "nested_type_identifier": "last",
        "parenthesized_type": "first",
        "readonly_type": "first",
        "tuple_type": "parameters",
        "type_arguments": "spliced",
        "union_type": "union",
    },
    # `number` is missing, since it does not say whether a value is whole.
    names={"string": STRING, "boolean": BOOL, "bigint": BIG, "Record": Type("record")}
    | named(LIST, "Array ReadonlyArray")
    | named(SET, "Set ReadonlySet")
    | named(MAP, "Map ReadonlyMap")
    | named(NULL, "null undefined"),
    stand_ins={
        name: kind for name, kind in JSDOC.stand_ins.items() if name not in ("int", "integer", "array")
    }
    | {"ReadonlyMap": JSDOC.stand_ins["Map"], "Omissible": OMISSIBLE, "Tuple": TUPLE, "void": NULL}
    | named(ANY, "unknown object Object")
    | named(BOOL, "true false")
    | named(LIST, "ArrayLike Iterator IterableIterator AsyncIterable AsyncGenerator")
    | named(Type("list", _NUMBER), _WHOLE_ARRAYS)
    | named(Type("list", FLOAT), "Float32Array Float64Array")
    | named(WRAPPER, "Awaited NonNullable Partial PromiseLike Readonly Required"),
    voids=("void", "undefined", "Promise<void>"),
    respellings={},
)
