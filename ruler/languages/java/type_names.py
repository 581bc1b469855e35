"""How Java spells types."""

from ruler.syntax.type_names import ANY, LIST, MAP, OPTIONAL, SET, TypeNames, named
from ruler.values.types import BIG, BOOL, BUILDER, CHAR, FLOAT, INT, LONG, OCTET, STRING, Type

_SHORT = Type("int", bits=16)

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
    stand_ins={"Short": _SHORT, "CharSequence": STRING, "SortedSet": SET, "SortedMap": MAP}
    | {"Optional": OPTIONAL, "InputStream": Type("input"), "OutputStream": Type("output")}
    | named(OCTET, "byte Byte")
    | named(LIST, "Collection Iterable Iterator")
    | named(ANY, "Object Comparable ?"),
    respellings={r"\.\.\.": "[]", r"^(?=\[)": "Object"},  # The cells of `new int[n][]` come unnamed.
    needs_arguments=True,
    nullable=r"[A-Z\[]",
)
