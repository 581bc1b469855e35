"""Runs one side's code on tests in the source's terms, and gives outcomes that compare across sides."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Generator, Sequence
from contextlib import closing
from dataclasses import replace

from ruler.calling.construction import makers_of_arguments
from ruler.calling.scripts import Made, Script, ScriptWriter, UncallableError
from ruler.calling.surface import SOURCE, TARGET, Surface, is_named_by
from ruler.running.contract import CALLING, LIBRARY, Build, Outcome, Step, Subject, Test, Tracer, Window
from ruler.running.runner import Runner
from ruler.syntax.files import files_of
from ruler.syntax.literals import loose_spelling
from ruler.syntax.program import CONSTRUCTOR
from ruler.syntax.splices import blanked
from ruler.syntax.stubs import UNWRITTEN
from ruler.values.model import Instance, Named, Reference, Unknown, Value

FAILING = ("exception", "crash")
"""The failures that are a program's own, and not those of a limit or of a test that does not fit."""

_REMEMBERED_SCRIPTS = 5_000
_PLAIN = frozenset({int, float, bool, str})


class Caller:
    """Builds, calls and traces any version of one side's code, with its language's runner."""

    def __init__(self, runner: Runner, surface: Surface, side: int) -> None:
        self.runner = runner
        self.broken_files: dict[str, str] = {}
        """The files that it does without, each with the reason."""
        self._surface, self._side = surface, side
        self._is_program = bool(surface.default and surface.default.is_program)
        self._writer = ScriptWriter(surface, side)
        self._scripts: dict[int, tuple[Test, Script]] = {}
        members = [each for operation in surface.operations for each in operation.overloads[side]]
        members += [step for each in members for step in each.through]
        members += [heir for each in members for heir in surface.overrides(side, each)]
        members += makers_of_arguments(surface, side, members)
        receivers = (".".join((*each.path, CONSTRUCTOR)) for each in members if each.role == "method")
        constants = (
            each.key
            for each in surface.interfaces[side].members
            if each.role == "constant" and each.is_public
        )
        self._members = tuple(sorted({*(each.key for each in members), *receivers, *constants}))
        other = surface.interfaces[1 - side]
        self._values: dict[str, Value] = {**other.numbers, **other.texts}
        fields = ((one, twin) for one, twin in surface.alignment.variables if not one.routine.outer)
        self._source_names = {twin.name: one.name for one, twin in fields if side == TARGET}

    def script(self, test: Test) -> Script:
        """Raises `UncallableError`."""
        if id(test) not in self._scripts:
            if len(self._scripts) > _REMEMBERED_SCRIPTS:
                self._scripts.clear()
            self._scripts[id(test)] = test, self._writer.script(test)
        return self._scripts[id(test)][1]

    def build(self, codes: Sequence[str], checked: bool = False) -> Build:
        return self.through(self.runner.build([*map(self.subject, codes)], checked))

    def through(self, build: Build) -> Build:
        """A build of its subjects, made to take tests in the source's terms."""
        return _CalledBuild(build, self)

    def trace(
        self, code: str, test: Test, tracer: Tracer = "auto", window: Window | None = None
    ) -> Generator[Step | Outcome, None, None]:
        """A step at `CALLING` has the call's place among `Script.made`."""
        ends = [each.last_step for each in self._script_or_none(test).made]
        with closing(self.runner.trace(self.subject(code), self.scripted(test, window), tracer)) as steps:
            for step in steps:
                if isinstance(step, Outcome):
                    yield self.outcome(test, step)
                else:
                    yield (
                        replace(step, depth=bisect_left(ends, step.depth)) if step.offset == CALLING else step
                    )

    def first_visits(
        self, code: str, tests: Sequence[Test], window: Window
    ) -> Generator[list[Step], None, None]:
        """For each test, the first step of every statement that it reaches."""
        return self.runner.first_visits(self.subject(code), [self.scripted(each, window) for each in tests])

    def scripted(self, test: Test, window: Window | None = None) -> Test:
        if self._is_program:
            return replace(test, window=window)
        script = self._script_or_none(test)
        return replace(test, window=window, script={"script": script.steps, "objects": script.objects})

    def _script_or_none(self, test: Test) -> Script:
        try:
            return self.script(test)
        except UncallableError:
            return Script()

    def subject(self, code: str) -> Subject:
        path, is_source = self._surface.programs[self._side].path, self._side == SOURCE
        given = self._surface.programs[self._side].bare
        if self._is_program:
            return Subject(code, None, path, is_source, given=given)
        broken = [(each.start, each.end) for each in files_of(code) if each.path in self.broken_files]
        return Subject(blanked(code, broken), LIBRARY, path, is_source, self._members, given)

    def outcome(self, test: Test, raw: Outcome) -> Outcome:
        """With one outcome for each call that both sides make. The last gives the run's result."""
        try:
            script = self.script(test)
        except UncallableError as error:
            return Outcome(failure="arguments", message=str(error))
        if not self._is_program and not raw.failure and len(raw.calls) != len(script.steps):
            raw = replace(raw, failure="crash", message="the script did not end")
        if self.broken_files and not self._is_program and raw.failure == "exception" and not raw.calls:
            raw = replace(
                raw, failure="arguments", message=f"it needs a file that does not compile: {raw.message}"
            )
        if self._is_program or len(raw.calls) != len(script.steps):
            return replace(raw, calls=() if script.made[1:] else (raw,))
        calls, first = [], 0
        for made in script.made:
            needed = (raw.calls[n] for n in range(first, made.last_step + 1) if n not in script.spare)
            failed = [each for each in needed if each.failure]
            last = raw.calls[made.last_step]
            calls.append(self._failure(script, made, failed[0]) if failed else self._call(made, last))
            first = made.last_step + 1
        leading = next((each for each in calls if each.failure), calls[-1] if calls else Outcome())
        return replace(leading, stdout=raw.stdout, cpu_seconds=raw.cpu_seconds, calls=tuple(calls))

    def _failure(self, script: Script, made: Made, failed: Outcome) -> Outcome:
        """A file that the test leaves out on purpose is no lack in the surroundings, and a stub is one."""
        if failed.failure == "surroundings" and (names := [x for x in script.files if x in failed.message]):
            return replace(failed, failure="exception", message=f"there is no file {names[0]}")
        is_unwritten = self._side == TARGET and UNWRITTEN.search(failed.message)
        if is_unwritten and (stubs := self._surface.stubs_reached(made.operation)):
            return replace(failed, failure="surroundings", message=f"it calls the stub {stubs[0]}")
        return failed

    def _call(self, made: Made, raw: Outcome) -> Outcome:
        self._in_shared_terms([raw.returned, raw.args, raw.state])
        operation, args = made.operation, raw.args if isinstance(raw.args, list) else []
        passed = dict(zip(made.places, args, strict=False))
        returned = raw.returned if operation.gives(SOURCE) else None
        if (
            returned is None
            and self._side == TARGET
            and operation.gives(SOURCE)
            and operation.is_void(TARGET)
        ):
            returned = next((each for each in args if isinstance(each, list)), None)  # It may work in place.
        args = [passed.get(n, Unknown.OPAQUE) for n in range(len(made.given) if args else 0)]
        args = [None if self._has_behaviour(each) else each for each in args]
        return Outcome(returned, args, state=raw.state)

    def _has_behaviour(self, value: Value) -> bool:
        """Such an argument is judged by the calls on it, and not by its fields."""
        owner = isinstance(value, Instance) and self._surface.class_on(SOURCE, value.of, self._side)
        return bool(owner and any(not each.gives(SOURCE) for each in self._surface.methods(owner)))

    def _in_shared_terms(self, value: Value) -> None:
        """Fields get the source's names, and the members of an enumeration the other side's values."""
        waiting, seen = [value], set()
        while waiting:
            each = waiting.pop()
            each = each.target if isinstance(each, Reference) else each
            if isinstance(each, Named):
                each.value = next(
                    (n for key, n in self._values.items() if is_named_by(each, key)), each.value
                )
            elif isinstance(each, list | dict) and id(each) not in seen:
                seen.add(id(each))
                held = each.values() if isinstance(each, dict) else each
                waiting += () if _PLAIN.issuperset(map(type, held)) else held
                if isinstance(each, Instance):
                    self._rename(each)

    def _rename(self, found: Instance) -> None:
        owner = self._surface.class_on(SOURCE, found.of, self._side)
        ours = {each.name for each in self._surface.interfaces[SOURCE].fields_of(owner)} if owner else set()
        mangled = f"_{found.of.lstrip('_')}__"  # as Python keeps `self.__name`
        plain = {x[len(mangled) - 2 :] if x.startswith(mangled) else x: each for x, each in found.items()}
        taken = set(map(loose_spelling, plain))
        fields = [
            (twin if twin in ours and name not in ours and loose_spelling(twin) not in taken else name, each)
            for name, each in plain.items()
            for twin in [self._source_names.get(name, name)]
        ]
        found.clear()
        found.update(fields)


class _CalledBuild(Build):
    def __init__(self, inner: Build, caller: Caller) -> None:
        self.diagnostics = inner.diagnostics
        self._inner, self._caller = inner, caller

    def run(
        self, variants: Sequence[int], tests: Sequence[Test], seconds: float, patience: int | None = None
    ) -> list[list[Outcome]]:
        table = self._inner.run(variants, [*map(self._caller.scripted, tests)], seconds, patience)
        return [[*map(self._caller.outcome, tests, row)] for row in table]

    def close(self) -> None:
        self._inner.close()
