"""What each language's runner takes and gives."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Generator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, Self, TypeAlias

from ruler.settings import Tracer as Tracer
from ruler.values.model import Value

Failure: TypeAlias = Literal[
    "exception", "crash", "timeout", "memory", "output", "arguments", "surroundings", "skipped"
]
UNMADE = ("arguments", "surroundings")
"""The call did not fit, or the program lacked something around it. Neither says anything of its code."""
SLOW_FAILURES = ("timeout", "memory")
"""To fill the memory takes as long as to run out of time."""


_LACKS = {
    "variable": "it needs the environment variable {0}; pass --env {0}=VALUE",
    "file": "it needs the file {0}, which it cannot find; pass --data with that file",
    "package": "it needs the package {0}, which it cannot find; install it, or pass --library",
    "writing": "it writes to {0}, outside its working folder; pass --sandbox off to allow that",
    "network": "it needs the network; pass --sandbox off to allow that",
}


def lack_in_words(kind: str, name: str) -> str:
    """What a program lacks, and what to pass for it."""
    return _LACKS[kind].format(name)


@dataclass(frozen=True, slots=True)
class Subject:
    """Code to run. Its `entry` is `LIBRARY` for scripts, None for a whole program, or a function to call."""

    code: str
    entry: str | None
    path: str = "<code>"
    is_source: bool = False
    """A source may be a snippet, as may a sample: it gets the usual imports, and always a deep stack."""
    members: tuple[str, ...] = ()
    """Of a library, the keys of the members that scripts may call."""
    given: str = ""
    """The text that the user gave, of which `code` may be a patched version."""


LIBRARY = "<library>"


class Window(NamedTuple):
    """Which steps a trace by probes reports. A visit is one step of one statement, counted from 1."""

    offset: int = 0
    visit: int = 0
    """It reports none before this visit of the statement at `offset`."""
    stride: int = 1
    """Of each statement's visits, it reports the first and then one in this many. Above 1, no `LEAVING`."""
    has_values: bool = True


class Call(NamedTuple):
    method: str
    args: list[Value]
    on: Value = None
    """Another object than the test's own, such as a `$made`."""
    kwargs: Mapping[str, Value] | None = None

    def to_json(self) -> dict[str, Value]:
        optional = {"kwargs": self.kwargs or None, "on": self.on}
        given = {name: each for name, each in optional.items() if each is not None}
        return {"method": self.method, "args": self.args} | given


@dataclass(frozen=True, slots=True)
class Test:
    """The arguments of one call, the standard input of one run, or a sequence of calls."""

    __test__ = False

    args: list[Value] | None = None
    stdin: str = ""
    window: Window | None = None
    entry: str | None = None
    """The source's name for the function, or for the class."""
    calls: tuple[Call, ...] | None = None
    """On the object that the class makes of `args`."""
    is_on: bool = False
    """The one argument is that object itself, or None where the calls are of functions."""
    script: Mapping[str, Value] | None = None
    """The same as one program's harness takes it: see `ruler.running.wire`."""
    seed: int = 0
    """For the random numbers of a runtime that would otherwise draw the same in each run."""
    choice: int = 0
    """Which of the near misses that are compiled into a program is switched on. 0 for none."""
    kwargs: Mapping[str, Value] | None = None
    """Arguments by the names of the source's parameters, after `args`."""

    @classmethod
    def of_calls(cls, calls: Sequence[Call]) -> Test:
        """Calls of functions in turn. Each `method` is a name as `entry` takes it."""
        return cls([None], calls=tuple(calls), is_on=True)

    @property
    def is_of_functions(self) -> bool:
        """It is a sequence without an object of its own."""
        return self.is_on and self.args == [None]

    def to_json(self) -> dict[str, Value]:
        if self.args is None:
            return {"stdin": self.stdin}
        named: dict[str, Value] = {"entry": self.entry} if self.entry else {}
        keywords = {"kwargs": self.kwargs} if self.kwargs else {}
        if self.calls is None:
            return named | {"args": self.args} | keywords
        made = {"on": self.args[0]} if self.is_on else {"new": self.args}
        return named | made | keywords | {"calls": [each.to_json() for each in self.calls]}

    @classmethod
    def of_json(cls, fields: Mapping[str, Value]) -> Test:
        """They must be well formed."""
        if fields.get("args") is not None:
            return cls(fields["args"], entry=fields.get("entry"), kwargs=fields.get("kwargs"))
        if "new" not in fields and "on" not in fields:
            return cls(stdin=fields["stdin"])
        calls = tuple(
            Call(x["method"], x.get("args", []), x.get("on"), x.get("kwargs"))
            for x in fields.get("calls", ())
        )
        args = fields["new"] if "new" in fields else [fields["on"]]
        return cls(
            args,
            entry=fields.get("entry"),
            calls=calls,
            is_on="new" not in fields,
            kwargs=fields.get("kwargs"),
        )


@dataclass(frozen=True, slots=True)
class Outcome:
    """How one run ended. With a `failure`, only `message`, `cpu_seconds` and `line` mean anything."""

    returned: Value = None
    args: list[Value] = field(default_factory=list)
    """The arguments after the call."""
    stdout: str = ""
    failure: Failure | None = None
    message: str = ""
    cpu_seconds: float = 0.0
    line: int = field(default=0, compare=False)
    """Of the user's code, where an exception arose. 0 where that is not known."""
    calls: tuple[Outcome, ...] = ()
    """Of a script, how each call ended. The first failure among them is also the whole run's."""
    state: Value = None
    """The object that a call made, or was made on, afterwards. Only the first calls of a test show it."""


@dataclass(frozen=True, slots=True)
class Diagnostic:
    """A compiler's error, at a line of the user's code (0 where it has none)."""

    line: int
    column: int
    message: str
    is_lack: bool = False
    """A package is not there, which is no fault of the code. The message is from `lack_in_words`."""


@dataclass(frozen=True, slots=True)
class Step:
    """A statement of the user's code is about to run.

    Each simple statement, `if`, `elif` and `switch` gives a step each time it is reached. A loop
    gives one when it is entered and none when it repeats. Blocks, `else`, `try`, labels, empty
    statements, imports and definitions give none. A frame that ends other than by a failure gives a
    last step at `LEAVING`.

    A comprehension or an anonymous function opens no frame. Each of its statements, its bare result, and
    a comprehension's element and filters give an *inner* step, the first 100 times that they are reached.
    That has the depth -1 and all the function's own variables. Debuggers give none.
    """

    offset: int
    """Where the statement starts in the user's code, in characters."""
    depth: int
    """Calls of the user's functions now open: 1 in the entry, 0 at the top level of a script."""
    changed: Mapping[str, Value]
    """The visible variables (locals, parameters, enclosing ones, fields of `this` by their bare
    names, the user's globals) that differ from this frame's last step; all of them at its first."""
    read: int = field(default=0, compare=False)
    printed: int = field(default=0, compare=False)
    """The bytes that a whole program has taken from its input, and written, so far. Debuggers give 0."""


Trace: TypeAlias = Generator[Step | Outcome, None, None]
"""The steps of one run, then its outcome. To close it ends the run."""

LEAVING = -1
CALLING = -2
"""Probes give a step here before each call of a script, with the call's place in it as the depth."""
FIRST_VISITS = Window(stride=10**9)
BARE_VISITS = FIRST_VISITS._replace(has_values=False)
CHECKED_SLACK = 5
"""A checked build runs about this many times slower."""


class Build(ABC):
    """Variants of one program, compiled together and ready to run. Use it in a `with` block."""

    diagnostics: Sequence[Sequence[Diagnostic]]
    """For each variant, why it does not compile; empty for those that do."""

    @abstractmethod
    def run(
        self, variants: Sequence[int], tests: Sequence[Test], seconds: float, patience: int | None = None
    ) -> list[list[Outcome]]:
        """One outcome for each of the variants, which must have compiled, on each test.

        Each run starts from fresh state and has `seconds` of CPU time. After `patience` runs that are out
        of time or memory, the rest of a variant's tests are `skipped`.
        """

    @abstractmethod
    def close(self) -> None:
        """Removes every file and process."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
