"""The protocol that every harness and tracer speaks: one JSON value a line, in UTF-8.

**Values** are in the tagged form of `ruler.values.wire`.

**A step** is a list of the offset, the depth and the changed variables. A whole program's also has
the bytes read and printed:

    [120, 1, [["i", 3], ["seen", {"set": [1]}]]]
    [120, 1, [], 14, 0]

**A test** is the standard input of a whole program, or a script. A script lists calls to make in turn, and
the objects that they pass, each as its class, its file and its fields:

    {"stdin": "3\\n"}
    {"script": [{"member": "Box.<constructor>", "role": "new", "file": "a.py", "args": [], "shows": false},
                {"member": "Box.put", "role": "method", "file": "a.py", "on": {"earlier": 0},
                 "args": [{"object": 0}], "shows": true}],
     "objects": [["Point", "a.py", [["x", 1]]]]}

`on` is the receiver, `{"earlier": 0}` the result of the first call, and `{"object": 0}` the first object.
After its fields, an object may have the place of a call. If that call has a result, the fields are set in it.
A value may also be `{"tuple": [...]}`, JavaScript's `{"bigint": "-0x1f"}`, or a stream of bytes:
`{"input": [1, 2]}`, or `{"output": []}`, which prints what it is given as numbers.
It may be `{"bytes": "00ff"}`, or `{"function": {"takes": 1, "gives": [true, false]}}`, which behaves as
`ruler.values.everyday` says. `{"file": ["input1.txt", "a\\n"]}` is the path of a file that the harness
writes into an empty working folder; with `null` for the text it writes none. Among a call's `args`
afterwards, the last two are `called` and `written`. A harness converts each value to the parameter's type
where that is plain, as from a date to an instant or from a list to an iterator. Arguments beyond the last
parameter fill a variadic one. Pairs may also come as JavaScript's `{"map": [...]}`, which is a `Map`, or as
Python's `{"attributes": [...]}`, which is an object without a class.

A result that is a promise, future or coroutine is awaited. One that is a generator, iterator or stream is
drained into a list: after 200 items, that ends with an opaque one. The clock stands at 2024-03-15T12:00:00Z,
and the zone is UTC.

A call without `on` may leave out its `file`, and the classes in its `member`. If it then finds a method, that
is called on a new object. Private members can be called too. A call with `"omits": true` leaves out
arguments on purpose. In a language with keyword arguments, `"keywords": ["long", "**"]` names the last
arguments; the one named `**` is a map that holds further ones. With `"spreads": true`, no list stands for
all the arguments of a variadic parameter.

A test that is traced may have a `"window": [offset, visit, stride, has_values]`. Any test may have a
`"seed"`, for random numbers that would be the same in each run, and a `"choice"`: a number that the program
can read by its language's `Writer.CHOICE`. Both are 0 if left out.

**An outcome** is an object with any of the fields of `Outcome`:

    {"calls": [{}, {"returned": 3, "args": [[1, 2]]}], "stdout": "", "cpu_seconds": 0.001}
    {"calls": [{"failure": "exception", "message": "IndexError: list index out of range", "line": 4}]}
    {"failure": "timeout", "message": "ran out of time"}
    {"calls": [{"lacks": ["variable", "RATE"]}]}

`lacks` stands for a failure that comes from the surroundings. It names a `variable`, a `file`, a `package`,
a path that it was `writing` to, or the `network`. A variable is to blame if the call, or the loading, found
it unset, and then failed with a message that holds its name or the language's word for no value.

A call that `shows` gives what it `returned`, and its `args` afterwards, without the receiver. A call with a
`"state": {"earlier": 0}` also gives that object afterwards, cut off at about 2,000 cells; a checked build may
leave it out. A call that throws or does not fit gives a failure, and the script goes on. Any other failure is
the whole run's. What a library prints while it loads is left out of `stdout`.

**A harness** reads requests until its input ends. The first kind sets the tests and has no answer.
The second is answered by one outcome, flushed at once:

    {"tests": [{"stdin": "3\\n"}, {"stdin": "4\\n"}], "seconds": 0.5}
    {"variant": 0, "test": 1}

A harness may die in place of an answer, or end an outcome with `"restart":true`. Another is then started.

**A tracer** writes steps, then one outcome. `ruler.running.harness` drives both.
"""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from typing import Any

from ruler.running.contract import Outcome, Step, Test, lack_in_words
from ruler.values.wire import decode

RESTART = '"restart":true}'
_BARE_STEP = re.compile(r"\[(-?\d+),(-?\d+),\[]]")


def encode_test(test: Test) -> dict[str, Any]:
    fields = dict(test.script or {"stdin": test.stdin})
    optional = {"window": test.window, "seed": test.seed, "choice": test.choice}
    return fields | {name: value for name, value in optional.items() if value}


def line(message: Any) -> str:
    """The line, in ASCII and with its end, for a message whose values are already encoded."""
    return json.dumps(message, separators=(",", ":")) + "\n"


def _outcome(fields: Mapping[str, Any]) -> Outcome:
    known: dict[str, Any] = {name: value for name, value in fields.items() if name in Outcome.__match_args__}
    known["calls"] = tuple(map(_outcome, fields.get("calls", ())))
    match fields.get("lacks"):
        case [str(kind), str(name)]:
            known |= {"failure": "surroundings", "message": lack_in_words(kind, name)}
    return Outcome(**known)


def read_event(text: str) -> Step | Outcome:
    """The step or outcome on one line. Raises `ValueError` where it is neither."""
    if bare := _BARE_STEP.fullmatch(text):  # By far the commonest line.
        return Step(int(bare[1]), int(bare[2]), {})
    match decode(text):
        case [int(offset), int(depth), list(changed), *streams]:
            return Step(offset, depth, dict(changed), *streams)
        case dict(fields):
            return _outcome(fields)
    raise ValueError(f"neither a step nor an outcome: {text[:80]}")
