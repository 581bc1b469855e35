"""How Go spells types."""

from dataclasses import replace

from ruler.syntax.type_names import ANY, FUNCTION, LIST, MAP, OPTIONAL, SET, TypeNames, named
from ruler.values.types import BIG, BOOL, BUILDER, CHAR, FLOAT, LONG, OCTET, STRING, Type

TYPES = TypeNames(
    "go",
    frame="var _ %s\n",
    forms={
        **dict.fromkeys(("array_type", "function_type", "map_type", "pointer_type", "slice_type"), "built"),
        **dict.fromkeys(("identifier", "int_literal", "binary_expression"), "ignored"),
        "generic_type": "generic",
        "parameter_declaration": "last",
        "parameter_list": "parameters",
        "parenthesized_type": "first",
        "type_arguments": "spliced",
        "type_elem": "first",
    },
    names={"string": STRING, "bool": BOOL, "big.Int": BIG, "map_type": MAP, "set": SET}
    | {"pointer_type": OPTIONAL, "function_type": FUNCTION}
    | {f"int{bits}": Type("int", bits=bits) for bits in (8, 16, 32, 64)}
    | {f"uint{bits}": Type("int", bits=bits, unsigned=True) for bits in (8, 16, 32, 64)}
    | {"int": LONG, "uint": replace(LONG, unsigned=True)}
    | named(LIST, "slice_type array_type")
    | named(FLOAT, "float64 float32")
    | named(CHAR, "rune byte")
    | named(BUILDER, "strings.Builder bytes.Buffer"),
    stand_ins={"byte": OCTET, "time.Time": Type("time"), "time.Duration": Type("duration")}
    | {"io.Reader": Type("input"), "io.Writer": Type("output"), "complex128": Type("complex")}
    | named(ANY, "any comparable"),
    voids=("error",),
    respellings={
        r"^\((?:\w+ )?([^,()]+), (?:\w+ )?error\)$": r"\1",
        r"^\.\.\.": "[]",
        r"^(.*)\[\]$": r"[]\1",  # The cells of `make([]int, n)`.
        r"interface\s*\{\s*\}": "any",
        r"map\[(\w+)\]struct\s*\{\s*\}": r"set[\1]",
        r"(\bfunc\([^()]*\))$": r"\1 error",
    },
    needs_arguments=True,
    nullable=r"^[*\[]|^map\b",
)
