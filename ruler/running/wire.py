"""The protocol that every harness and tracer speaks: one JSON value a line, in UTF-8.

**Values** are in the tagged form of `ruler.values.wire`.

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
that throws does not end the script. The outcome has `calls`, one for each: a failure; or where the call
`shows`, what it `returned` and its `args` after it, without the receiver.

Its values may also be `{"tuple": [...]}`, and streams of bytes: `{"input": [1, 2]}`, and `{"output": []}`,
which prints what it is given as numbers.

    {"script": [{"member": "Box.put", "role": "method", "file": "a.py", "on": {"object": 0},
                 "args": [], "shows": true}],
     "objects": [["Point", "a.py", [["x", 1]]]]}

A test that is traced may have a `"window": [offset, visit, stride, has_values]`. A harness may die in
place of an answer, or exit after an outcome that holds `"restart": true`. Another is then started.

**A tracer** writes steps, then one outcome. `ruler.running.harness` drives both.
"""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import Any

from ruler.running.contract import Outcome, Step, Test
from ruler.values.wire import decode, encode


def encode_test(test: Test) -> dict[str, Any]:
    fields = dict(
        test.script or ({"stdin": test.stdin} if test.args is None else {"args": encode(test.args)})
    )
    return fields | {"window": test.window} if test.window else fields


def line(message: Any) -> str:
    """The line, in ASCII and with its end, for a message whose values are already encoded."""
    return json.dumps(message, separators=(",", ":")) + "\n"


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
