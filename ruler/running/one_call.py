"""Lets a caller name one function and give its arguments, though harnesses take only scripts."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from itertools import groupby

from ruler.running.contract import CALLING, LIBRARY, Build, Outcome, Step, Subject, Test, Trace
from ruler.values.wire import encode


def as_library(subject: Subject) -> Subject:
    """The subject with its entry as its only member. A library or a whole program stays as it is."""
    entry = _function_of(subject)
    return replace(subject, entry=LIBRARY, members=(entry,)) if entry else subject


def as_script(subject: Subject, test: Test) -> Test:
    """The test as a script that calls the subject's entry, if it has one."""
    if not (entry := _function_of(subject)):
        return test
    call = {"member": entry, "role": "function", "args": encode(test.args or []), "shows": True}
    return replace(test, script={"script": [call], "objects": []})


def unwrapped(subject: Subject, outcome: Outcome) -> Outcome:
    """How the one call ended, with the output and the time of the whole run."""
    if not (_function_of(subject) and outcome.calls):
        return outcome
    [call] = outcome.calls
    return replace(call, stdout="" if call.failure else outcome.stdout, cpu_seconds=outcome.cpu_seconds)


def unwrapped_trace(subject: Subject, trace: Trace) -> Trace:
    with closing(trace):
        for event in trace:
            if isinstance(event, Outcome):
                yield unwrapped(subject, event)
            elif is_shown(subject, event):
                yield event


def is_shown(subject: Subject, step: Step) -> bool:
    """False for the step that announces the one call."""
    return step.offset != CALLING or not _function_of(subject)


class OneCallBuild(Build):
    """Wraps the build of the subjects `as_library`."""

    def __init__(self, inner: Build, subjects: Sequence[Subject]) -> None:
        self.diagnostics = inner.diagnostics
        self._inner, self._subjects = inner, subjects

    def run(
        self, variants: Sequence[int], tests: Sequence[Test], seconds: float, patience: int | None = None
    ) -> list[list[Outcome]]:
        table = []
        for _, group in groupby(variants, lambda variant: self._subjects[variant].entry):
            alike = list(group)
            subject = self._subjects[alike[0]]
            rows = self._inner.run(alike, [as_script(subject, each) for each in tests], seconds, patience)
            table += [[unwrapped(subject, each) for each in row] for row in rows]
        return table

    def close(self) -> None:
        self._inner.close()


def _function_of(subject: Subject) -> str | None:
    return None if subject.entry == LIBRARY else subject.entry
