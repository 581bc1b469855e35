"""One version of a port, aligned and ready to be checked."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cached_property

from ruler import pipeline
from ruler.alignment.parts import name_of, paired
from ruler.caching import digest
from ruler.calling.entries import select_parts
from ruler.calling.scripts import ScriptWriter, UncallableError, callee_of
from ruler.calling.sharing import Sharing
from ruler.calling.surface import SOURCE, Operation
from ruler.cases import Case
from ruler.errors import InputError
from ruler.generating.editing import text_of
from ruler.grouping import grouped
from ruler.porting.dependencies import Dependencies
from ruler.porting.guarding import guarded
from ruler.porting.pending import stubbed, without_a_port
from ruler.porting.pieces import outermost
from ruler.porting.project import Port
from ruler.porting.toml_file import did_you_mean
from ruler.results import SetAside
from ruler.running.contract import Test
from ruler.settings import Settings
from ruler.syntax.program import Program, Routine


class Job:
    def __init__(self, port: Port, case: Case, settings: Settings) -> None:
        self.port, self.case = port, case
        self.alignment, self.table = pipeline.align_case(case, settings)
        source, target = self.alignment.pair.source, self.alignment.pair.target
        for part, twin in case.pairings:
            self._routines(source, part, "target")
            if not target.routines_called(twin):
                raise self._unknown(target, twin, part, "target")
        self.skipped = {
            x: why for name, why in port.parts["skip"].items() for x in self._routines(source, name, "skip")
        }
        stubs = [each for each in stubbed(self.alignment) if each not in self.skipped]
        self.selection = select_parts(case, self.alignment, {*self.skipped, *stubs})
        self.surface = self.selection.surface
        is_whole = not (self.selection.is_single or self.selection.entry)
        self.pending = [*stubs, *without_a_port(self.surface, self.skipped)] if is_whole else []
        self._conditions = {
            each: (condition, port.place("parts", name, "requires"))
            for name, condition in port.parts["requires"].items()
            for each in self._routines(source, name, "requires")
        }
        self.guarded = guarded(self.surface, self._conditions)
        self.sides = Dependencies(source), Dependencies(target)
        self.operations = {each.name: each for each in self.surface.operations}
        self._writer = ScriptWriter(self.surface, SOURCE)

    def _routines(self, source: Program, name: str, key: str) -> list[Routine]:
        """A whole class may be skipped."""
        members = (each for each in source.routines[1:] if key == "skip" and each.full_owner == name)
        if not (found := [*source.routines_called(name), *members]):
            raise self._unknown(source, name, name, key)
        if key != "skip" and len(names := sorted({each.full_name for each in found})) > 1:
            raise InputError(f"{name} may be {' or '.join(names)}", self.port.place("parts", name))
        return found

    def _unknown(self, program: Program, name: str, part: str, key: str) -> InputError:
        hint = did_you_mean(name, [each.full_name for each in program.routines[1:]])
        place = self.port.place("parts", part, *[key] * (name != part))
        return InputError(f"{program.path} has no function {name!r}", place, hint)

    @cached_property
    def parts(self) -> dict[str, Routine]:
        """The source's routines that get a verdict from runs, by key. A lone entry is not among them."""
        own = (x for x in paired(self.alignment) if not any(self._is_left_out(each) for each in x.scopes()))
        return {} if self.selection.is_single else {self.sides[SOURCE].keys[each]: each for each in own}

    def name_of(self, key: str) -> str:
        """That of the source's routine."""
        return next(name_of(each) for each, own in self.sides[SOURCE].keys.items() if own == key)

    def _is_left_out(self, routine: Routine) -> bool:
        return routine in self.skipped or routine in self.pending

    def called_by(self, test: Test) -> list[str]:
        """The names of its operations, the last one last. Empty if it no longer fits the programs."""
        with suppress(UncallableError):
            return [each.operation.name for each in self._writer.script(test).made]
        return []

    @cached_property
    def given(self) -> list[tuple[Test, set[str]]]:
        """Each given test with its operations. A sequence counts up to its first call that has no port."""
        return [(test, {*self.called_by(test)} or {*self._named_in(test)}) for test in self.case.tests]

    def uncallable(self) -> Iterator[SetAside]:
        """The given tests that cannot be run whole, such as those of a pending function."""
        for test in self.case.tests:
            try:
                self._writer.script(test)
            except UncallableError as error:
                yield SetAside(test.to_json(), str(error))

    def _named_in(self, test: Test) -> Iterator[str]:
        callees = (callee_of(self.surface, test, each)[1] for each in test.calls or ())
        return (each.name for each in callees if each)

    # What verdicts rest on

    @cached_property
    def shared(self) -> str:
        """A digest of what every verdict rests on in the two programs. A lone entry rests on all of them."""
        rest = (x.digest(x.program.routines) for x in self.sides if self.selection.is_single)
        tests = map(text_of, self.case.tests if self.selection.is_single else ())
        classes, kinds = (
            repr(sorted(self.surface.classes.items())),
            (x.program.language.name for x in self.sides),
        )
        return digest(*(each.shared for each in self.sides), *rest, *tests, classes, *kinds)

    def code_of(self, operations: Iterable[Operation]) -> str:
        """A digest of all the code that they may run. It is the same on every machine."""
        own = [*operations]
        reached = (
            side.digest(x for each in own for x in each.routines[n]) for n, side in enumerate(self.sides)
        )
        return digest(*(each.shared for each in self.sides), *reached)

    @cached_property
    def operation_keys(self) -> dict[str, str]:
        """For each operation, a digest of its code, its tests and its settings, and those of its group."""
        tests = grouped((name, text_of(test)) for test, names in self.given for name in names)
        own = {
            name: digest(self._key(each.routines), str(each in self.selection.wanted), *tests.get(name, ()))
            for name, each in self.operations.items()
        }
        return {name: digest(*(own[each] for each in sorted(self.groups[name]))) for name in own}

    @cached_property
    def part_keys(self) -> dict[str, str]:
        """A part that only others call also rests on which those are."""
        return {
            key: digest(
                self._key(([each], [self.alignment.partners[each]])),
                *([self.operation_of[key]] if key in self.operation_of else sorted(self.callers[key])),
            )
            for key, each in self.parts.items()
        }

    def _key(self, routines: tuple[list[Routine], list[Routine]]) -> str:
        partners, theirs = self.alignment.partners, self.sides[1].keys
        settings = sorted(
            f"{self.sides[SOURCE].keys[each]} {theirs.get(partners.get(each, each))} "
            f"{self._conditions.get(each, [''])[0]} {self._is_left_out(each)}"
            for each in self.sides[SOURCE].of(routines[SOURCE])
        )
        return digest(*(side.digest(own) for side, own in zip(self.sides, routines, strict=True)), *settings)

    @cached_property
    def operation_of(self) -> dict[str, str]:
        """The wanted operation of each part that has one."""
        keys = self.sides[SOURCE].keys
        return {keys[x]: each.name for each in self.selection.wanted for x in each.routines[SOURCE]}

    @cached_property
    def callers(self) -> defaultdict[str, set[str]]:
        """The wanted operations that may run each part."""
        found, parts = defaultdict(set), grouped((outermost(x), key) for key, x in self.parts.items())
        sources = {outermost(other): outermost(one) for one, other in self.alignment.partners.items()}
        for each in self.selection.wanted:
            ours, theirs = (side.of(own) for side, own in zip(self.sides, each.routines, strict=True))
            for routine in {*ours, *filter(None, map(sources.get, theirs))}:
                for key in parts.get(routine, ()):
                    found[key].add(each.name)
        return found

    @cached_property
    def groups(self) -> dict[str, set[str]]:
        """Each operation with those that share state with it. They are only checked together."""
        surface, found = self.surface, {name: {name} for name in self.operations}
        sharing = [
            x for x in Sharing(surface).groups(self.selection.wanted) if any(y.role == "function" for y in x)
        ]
        for owner, twin in surface.classes.items():
            if self.sides[0].has_state(owner) or self.sides[1].has_state(twin):
                sharing.append([each for each in surface.operations if each.owner in surface.lineage(owner)])
        for group in sharing:
            joined = {name for each in group for name in found[each.name]}
            found |= dict.fromkeys(joined, joined)
        return found
