"""How C++ spells types."""

from dataclasses import replace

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
from ruler.values.types import BOOL, CHAR, FLOAT, HUGE, INT, LONG, OCTET, STRING, Type

_SHORT = Type("int", bits=16)

TYPES = TypeNames(
    "cpp",
    frame="using _ = %s;",
    forms={
        "abstract_function_declarator": "first",
        "compound_statement": "ignored",
        "dependent_type": "last",
        "enum_specifier": "first",
        "lambda_expression": "last",
        "parameter_declaration": "suffixed",
        "parameter_list": "parameters",
        "qualified_identifier": "last",
        "struct_specifier": "first",
        "template_argument_list": "spliced",
        "template_type": "generic",
        "type_descriptor": "suffixed",
        "type_qualifier": "ignored",
    },
    names={"bool": BOOL, "char": CHAR, "string": STRING, "short": _SHORT, "__int128": HUGE}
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
    stand_ins={"istream": Type("input"), "ostream": Type("output"), "function": FUNCTION, "byte": OCTET}
    | {
        "short int": _SHORT,
        "signed": INT,
        "signed int": INT,
        "unsigned long int": replace(LONG, unsigned=True),
    }
    | dict.fromkeys(["unsigned short", "unsigned short int"], replace(_SHORT, unsigned=True))
    | named(LONG, "time_t ssize_t ptrdiff_t intmax_t streamsize")
    | named(replace(LONG, unsigned=True), "size_type uintmax_t")
    | named(STRING, "string_view wstring wstring_view u16string u32string")
    | named(ANY, "auto any")
    | named(NULL, "monostate nullptr_t")
    | named(LIST, "initializer_list span")
    | named(SET, "unordered_multiset")
    | named(TUPLE, "pair tuple")
    | named(UNION, "variant")
    | named(OPTIONAL, "optional unique_ptr shared_ptr")
    | named(WRAPPER, "future shared_future atomic")
    | named(Type("date"), "year_month_day sys_days local_days")
    | named(Type("time"), "tm time_point sys_time sys_seconds local_time local_seconds")
    | named(
        Type("duration"), "duration nanoseconds microseconds milliseconds seconds minutes hours days weeks"
    )
    | {"hh_mm_ss": Type("clock"), "complex": Type("complex"), "path": Type("path")},
    # A function's parameters must come before its result, as those of a lambda can.
    respellings={
        r"^([^()]+)\(\s*[*&]\s*\)\s*(\([^()]*\))$": r"function<\1\2>",
        r"\(\s*void\s*\)": "()",
        r"\bfunction\s*<([^()]+)(\([^()]*\))\s*>": r"function<[]\2{}, \1>",
    },
    needs_arguments=True,
    nullable=r"\*$",
)
