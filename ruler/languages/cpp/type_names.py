"""How C++ spells types."""

from dataclasses import replace

from ruler.syntax.type_names import ANY, LIST, MAP, OPTIONAL, SET, TUPLE, UNION, TypeNames, named
from ruler.values.types import BOOL, CHAR, FLOAT, HUGE, INT, LONG, OCTET, STRING, Type

TYPES = TypeNames(
    "cpp",
    frame="using _ = %s;",
    forms={
        "dependent_type": "last",
        "enum_specifier": "first",
        "qualified_identifier": "last",
        "struct_specifier": "first",
        "template_argument_list": "spliced",
        "template_type": "generic",
        "type_descriptor": "suffixed",
        "type_qualifier": "ignored",
    },
    names={"bool": BOOL, "char": CHAR, "string": STRING, "short": Type("int", bits=16), "__int128": HUGE}
    | {"int": INT, "signed char": Type("int", bits=8), "unsigned char": OCTET}
    | dict.fromkeys(["long", "long int", "long long", "long long int"], LONG)
    | dict.fromkeys(["unsigned", "unsigned int"], replace(INT, unsigned=True))
    | dict.fromkeys(
        ["size_t", "unsigned long", "unsigned long long", "unsigned long long int"],
        replace(LONG, unsigned=True),
    )
    | {f"{u}int{n}_t": Type("int", bits=n, unsigned=bool(u)) for u in ("", "u") for n in (8, 16, 32, 64)}
    | dict.fromkeys(["float", "double", "long double"], FLOAT)
    | named(LIST, "vector deque list array")
    | named(SET, "set unordered_set multiset")
    | named(MAP, "map unordered_map")
    | {"priority_queue": Type("heap"), "queue": Type("queue"), "stack": Type("stack")},
    stand_ins={"string_view": STRING, "auto": ANY, "istream": Type("input"), "ostream": Type("output")}
    | named(TUPLE, "pair tuple")
    | named(UNION, "variant")
    | named(OPTIONAL, "optional unique_ptr shared_ptr"),
    needs_arguments=True,
    nullable=r"\*$",
)
