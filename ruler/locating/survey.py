"""Builds and examines one version of the target, and holds the faults that it has."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from ruler import progress
from ruler.alignment.model import Alignment
from ruler.calling.surface import TARGET, Operation
from ruler.checking.examination import Examination
from ruler.checking.oracle import Check
from ruler.locating.causes import Suspect
from ruler.locating.faults import Fault, Grouping, part_of
from ruler.locating.locator import Diagnosis, Locator
from ruler.results import Divergence
from ruler.running.contract import Build, Diagnostic
from ruler.syntax.files import files_of, own_line
from ruler.syntax.program import Statement

_BROKEN_ROUNDS = 6


class Survey:
    """The faults of one version of the target, which is run on the suite and on `more`."""

    def __init__(self, locator: Locator, alignment: Alignment, more: Sequence[Check] = ()) -> None:
        self.locator, self.alignment, self._oracle = locator, alignment, locator.oracle
        self.target = alignment.pair.target
        self.faults: list[Fault] = []
        self.examination: Examination | None = None
        """None if nothing of the target compiles."""
        self.through: dict[Operation, Fault] = {}
        """The operations that go wrong, each with the fault that explains it."""
        progress.report(0, len(self._oracle.selection.wanted), "building the target")
        if build := self._build():
            with build:
                self.examination = Examination(locator.suite, self.target, build)
                self.examination.run(more)
                grouping = Grouping(locator, alignment, self.examination, self.faults)
                grouping.explain()
                self.through = grouping.through
        if self.target.prose:
            self._blame_prose()

    @property
    def passing(self) -> list[Check]:
        return self.examination.trial.passing if self.examination else []

    @property
    def reached(self) -> dict[Check, set[Statement]]:
        return self.examination.coverage.reached if self.examination else {}

    def compared(self, checks: Sequence[Check]) -> list[Check]:
        """Those that count as tried. A target that does not build fails them all."""
        return [each for each in checks if not self.examination or self.examination.is_compared(each)]

    def blame(self, fault: Fault, suspects: list[Suspect]) -> None:
        fault.diagnosis = replace(fault.diagnosis, suspects=suspects)
        fault.routine = part_of(fault.diagnosis)

    def merge(self, symptom: Fault, into: Fault) -> None:
        self.faults.remove(symptom)
        into.failures |= symptom.failures
        self.through = {each: into if fault is symptom else fault for each, fault in self.through.items()}

    # A target that does not build

    def _build(self) -> Build | None:
        """Without the files that do not compile. The first errors are faults, and the later ones follow."""
        caller, target = self._oracle.target, self.target
        caller.broken_files.clear()
        if self._is_misnamed():
            return None
        for nth in range(_BROKEN_ROUNDS):
            build = caller.build([target.bare])
            if not (errors := build.diagnostics[0]):
                return build
            build.close()
            by_file = defaultdict(list)
            for each in errors:
                by_file[own_line(target.code, each.line, target.path)[0]].append(each)
            for path, own in by_file.items():
                lacks = [each for each in own if each.is_lack]
                caller.broken_files[path] = (lacks or own)[0].message
                if not nth and not lacks:
                    diagnosis = self.locator.diagnose_unbuilt(self.alignment, own)
                    self.faults.append(Fault(part_of(diagnosis), diagnosis, errors=errors))
            is_spent = len(caller.broken_files) == len(files_of(target.code))
            if not errors[0].line or is_spent or self._oracle.selection.is_single:
                break
        return None

    def _is_misnamed(self) -> bool:
        """Notes the fault if the target's entry is not called what the case says."""
        for operation in self._oracle.selection.wanted[: self._oracle.selection.is_single]:
            entry, wanted = self.locator.entry_in(self.target, operation), operation.overloads[TARGET][0].name
            if entry and entry.name != wanted:
                line = self.target.line(entry.span.start)
                self._cannot_run([line], f"the target has no function {wanted}; it is called {entry.name}")
        return bool(self.faults)

    def _blame_prose(self) -> None:
        """The target as given does not compile. What is wrong with its code comes after that."""
        deeper = self.faults[:1]
        fault = self._cannot_run(
            [self.target.line(each.start) for each in self.target.prose], self.target.prose_in_words()
        )
        for each in deeper:
            message = f"{fault.errors[0].message}; in the code, {each.diagnosis.divergence.message}"
            suspects, divergence = (
                fault.diagnosis.suspects + each.diagnosis.suspects,
                each.diagnosis.divergence,
            )
            fault.diagnosis = replace(
                fault.diagnosis, suspects=suspects, divergence=replace(divergence, message=message)
            )
            fault.errors, fault.routine = [*fault.errors, *each.errors], each.routine
            self.merge(each, into=fault)

    def _cannot_run(self, lines: Sequence[int], cause: str) -> Fault:
        suspects, divergence = (
            [Suspect(each, None) for each in lines],
            Divergence("compile", cause, target_line=lines[0]),
        )
        diagnosis = Diagnosis(self.locator.judgement(self.alignment), suspects, divergence)
        self.faults.insert(0, Fault(part_of(diagnosis), diagnosis, errors=[Diagnostic(lines[0], 0, cause)]))
        return self.faults[0]
