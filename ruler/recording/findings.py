"""What became of each call: the test that ends with it, or the reason why there is none."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeAlias

from ruler.values.everyday import FILE
from ruler.values.model import MADE, RESULT, Value

Goals: TypeAlias = frozenset[Hashable]
"""What calls reach: statements, branches, and kinds of outcome."""


class Arguments(NamedTuple):
    """As JSON."""

    positional: str
    keywords: str = ""
    files: tuple[tuple[str, str | None], ...] = ()
    """Those that the call opened, by name, with the text that each had."""

    @property
    def size(self) -> int:
        return len(self.positional) + len(self.keywords) + sum(len(text or "") for _, text in self.files)

    def to_json(self, key: str, files: Mapping[str, str | None]) -> dict[str, Value]:
        spelt = {key: self.positional} | ({"kwargs": self.keywords} if self.keywords else {})
        return {name: _with_files(json.loads(each), files) for name, each in spelt.items()}


def _with_files(value: Value, files: Mapping[str, str | None]) -> Value:
    if isinstance(value, str) and value in files:
        return {FILE: files[value]}
    if files and isinstance(value, dict) and not value.keys() & {MADE, RESULT}:
        return {key: _with_files(each, files) for key, each in value.items()}
    return [_with_files(each, files) for each in value] if files and isinstance(value, list) else value


class MethodCall(NamedTuple):
    method: str
    args: Arguments


@dataclass(frozen=True, slots=True)
class CallHistory:
    """A test, in a form that can be compared and extended."""

    entry: str
    form: str
    """The test's key for `start`: `args`, `new` or `on`."""
    start: Arguments
    steps: tuple[MethodCall, ...] = ()
    changes: tuple[MethodCall, ...] = field(default=(), compare=False)
    """The steps that may have changed the object."""

    @property
    def size(self) -> int:
        return self.start.size + sum(len(each.method) + each.args.size for each in self.steps)

    def beginnings(self) -> Iterator[CallHistory]:
        """The tests that it makes on its way, itself the last."""
        return (replace(self, steps=self.steps[:count]) for count in range(len(self.steps) + 1))

    def to_json(self) -> dict[str, Value]:
        """A name stands for its file as that was when the call, or else a later one, first opened it."""
        files: dict[str, str | None] = {}
        calls: list[Value] = []
        for method, args in reversed(self.steps):
            files.update(args.files)
            calls.insert(0, {"method": method} | args.to_json("args", files))
        test = {"entry": self.entry} | self.start.to_json(self.form, files | dict(self.start.files))
        return test if self.form == "args" else test | {"calls": calls}


@dataclass(slots=True)
class Ending:
    """The calls with which one test ends."""

    was_new: bool
    """The first reached something that no test before it had."""
    goals: Goals = frozenset()
    calls: int = 0
    is_late: bool = False


@dataclass
class Findings:
    """Of all processes."""

    calls: int = 0
    """All that were made from outside, also those that the recorders did not write."""
    tests: dict[CallHistory, Ending] = field(default_factory=dict)
    """In the order in which they came. One may be the beginning of another."""
    dropped: Counter[tuple[str, Goals]] = field(default_factory=Counter)
    """Calls, by the reason and by what they reached."""
    called: set[str] = field(default_factory=set)
    """The members' labels."""
    reached: set[Hashable] = field(default_factory=set)
    """By the tests."""

    def add(self, test: CallHistory, goals: Goals, is_late: bool) -> None:
        ending = self.tests.setdefault(test, Ending(was_new=False, is_late=is_late))
        ending.was_new |= not goals <= self.reached
        ending.goals |= goals
        ending.calls += 1
        self.reached |= goals

    def goals_of(self, test: CallHistory) -> Goals:
        endings = filter(None, map(self.tests.get, test.beginnings()))
        return frozenset().union(*(each.goals for each in endings))
