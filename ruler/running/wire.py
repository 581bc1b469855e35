"""The protocol that every harness and tracer speaks: one JSON value a line, in UTF-8.

**Values.** `null`, booleans, numbers, strings and lists stand for themselves; a number with a point
or an exponent is a float. Every object is a tag with one key:

    {"char": "a"}                   Char
    {"byte": -56}                   Byte
    {"array": [1, 2]}               Array
    {"set": [1, 2]}                 Unordered
    {"dict": [[key, value], ...]}   dict; a key is any value, and a list there is read as a tuple
    {"record": [[key, value], ...]} Record
    {"float": "nan"}                also "inf" and "-inf"
    {"int": "-0x1f"}                an integer in hexadecimal: required past 4,000 digits
    {"unknown": "undefined"}        also "opaque"
    {"named": ["LOW", 0]}           Named
    {"graph": [value, [["Node", [["next", {"object": 0}]]], ...]]}
                                    a value with objects: each is a number in a table of classes and fields

**A step** is a list of the offset, the depth and the changed variables. A whole program's also has
the bytes read and printed:

    [120, 1, [["i", 3], ["seen", {"set": [1]}]]]
    [120, 1, [], 14, 0]

**An outcome** is an object with any of the fields of `Outcome`:

    {"returned": 3, "args": [[1, 2]], "stdout": "", "cpu_seconds": 0.001}
    {"failure": "exception", "message": "IndexError: list index out of range"}

**A harness** reads requests until its input ends. The first kind sets the tests and has no answer.
The second is answered by one outcome, flushed at once:

    {"tests": [{"args": [[1, 2]]}, {"stdin": "3\\n"}], "seconds": 0.5}
    {"variant": 0, "test": 1}

A test may be a script: calls in turn, with the objects that they pass, each a class, its file and its fields.
`{"earlier": 0}` is the result of an earlier call, and `on` is the receiver. A call
that throws does not end the script. The outcome has `calls`, each a failure or the field that it `shows`.

Its values may also be `{"tuple": [...]}`, and streams of bytes: `{"input": [1, 2]}`, and `{"output": []}`,
which prints what it is given as numbers.

    {"script": [{"member": "Box.put", "role": "method", "file": "a.py", "on": {"object": 0},
                 "args": [], "shows": "args"}],
     "objects": [["Point", "a.py", [["x", 1]]]]}

A test that is traced may have a `"window": [offset, visit, stride, has_values]`. A harness may die in
place of an answer, or exit after an outcome that holds `"restart": true`. Another is then started.

**A tracer** writes steps, then one outcome. `ruler.running.harness` drives both.
"""

from __future__ import annotations

import json
import math
from collections.abc import Callable, Mapping
from typing import Any

from ruler.running.contract import Outcome, Step, Test
from ruler.values.model import Array, Byte, Char, Named, Record, Unknown, Unordered, Value
from ruler.values.objects import Numbered, linked

_LONGEST_DECIMAL_BITS = 13_000
_LIST_TAGS: dict[type, str] = {Array: "array", Unordered: "set"}


def encode(value: Value) -> Any:
    """A value in the tagged form, ready for `json.dumps`."""
    match value:
        case Char():
            return {"char": str(value)}
        case Unknown():
            return {"unknown": value.name.lower()}
        case float() if not math.isfinite(value):
            return {"float": str(value)}
        case int() if value.bit_length() > _LONGEST_DECIMAL_BITS:
            return {"int": hex(value)}
        case list() | tuple():
            items = [encode(item) for item in value]
            return {_LIST_TAGS[type(value)]: items} if type(value) in _LIST_TAGS else items
        case dict():
            pairs = [[encode(key), encode(item)] for key, item in value.items()]
            return {"record" if isinstance(value, Record) else "dict": pairs}
    return value


def encode_test(test: Test) -> dict[str, Any]:
    fields = dict(
        test.script or ({"stdin": test.stdin} if test.args is None else {"args": encode(test.args)})
    )
    return fields | {"window": test.window} if test.window else fields


def line(message: Any) -> str:
    """The line, in ASCII and with its end, for a message whose values are already encoded."""
    return json.dumps(message, separators=(",", ":")) + "\n"


def _hashable(key: Value) -> Value:
    if isinstance(key, Numbered):
        return key
    if isinstance(key, dict):
        key = list(key.items())
    return tuple(map(_hashable, key)) if isinstance(key, list | tuple) else key


def _named(content: list[Value]) -> Named:
    found = Named(content[0])
    found.value = content[1]
    return found


_TAGS: dict[str, Callable[[Any], Value]] = {
    "named": _named,
    "object": Numbered,
    "graph": lambda content: linked(*content),
    "char": Char,
    "byte": Byte,
    "array": Array,
    "set": Unordered,
    "dict": lambda pairs: {_hashable(key): item for key, item in pairs},
    "record": lambda pairs: Record((_hashable(key), item) for key, item in pairs),
    "float": float,
    "int": lambda digits: int(digits, 0),
    "unknown": lambda name: Unknown[name.upper()],
}


def _untag(fields: dict[str, Any]) -> Value:
    if len(fields) == 1:
        [(tag, content)] = fields.items()
        if tag in _TAGS:
            return _TAGS[tag](content)
    return fields


_DECODER = json.JSONDecoder(object_hook=_untag, strict=False)


def decode(text: str) -> Any:
    """The JSON in `text` with its tags resolved. Raises `ValueError` where it breaks the protocol."""
    try:
        return _DECODER.decode(text)
    except (TypeError, KeyError, AttributeError, RecursionError) as error:
        raise ValueError(f"not a value: {text[:80]}") from error


def to_outcome(fields: Mapping[str, Any]) -> Outcome:
    return Outcome(
        fields.get("returned"),
        fields.get("args", []),
        fields.get("stdout", ""),
        fields.get("failure"),
        fields.get("message", ""),
        fields.get("cpu_seconds", 0.0),
        fields.get("line", 0),
        tuple(map(to_outcome, fields.get("calls", ()))),
    )


def read_event(text: str) -> Step | Outcome:
    """The step or outcome on one line. Raises `ValueError` where it is neither."""
    match decode(text):
        case [int(offset), int(depth), list(changed), *streams]:
            return Step(offset, depth, dict(changed), *streams)
        case dict(fields):
            return to_outcome(fields)
    raise ValueError(f"neither a step nor an outcome: {text[:80]}")
