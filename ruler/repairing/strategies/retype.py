"""Other types: by the source's traces, wider throughout, or with vectors for arrays."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from ruler.locating.judgement import Judgement
from ruler.locating.target_kinds import TargetKinds, can_stand_for
from ruler.repairing.edits import Edit
from ruler.repairing.strategy import Candidate, Site, Situation, Strategy
from ruler.syntax.flow import principal_writes
from ruler.syntax.program import Declaration, Routine, Statement, Variable
from ruler.syntax.tree import Node
from ruler.tracing.differences import reads
from ruler.values.types import FLOAT, HUGE, LONG, NUMBERS, OCTET, Type, common


@dataclass(frozen=True)
class _Retyping:
    variables: dict[Variable, Type] = field(default_factory=dict)
    results: dict[Routine, Type] = field(default_factory=dict)
    implied: dict[Variable, Type] = field(default_factory=dict)
    """Variables that get their type when their wrong declaration is written anew."""

    def kinds(self) -> dict[Variable, Type]:
        kinds = {**self.variables}
        for variable, kind in self.implied.items():
            scalar = kinds[variable].scalar if variable in kinds else None
            kinds[variable] = kind.holding(scalar) if scalar and kind.scalar else kind
        return kinds

    def edits(self, base: TargetKinds) -> list[Edit]:
        kinds: dict[Declaration | Routine, Type] = dict(self.results.items())
        kinds.update(
            {each: kind for variable, kind in self.variables.items() for each in base.declarations(variable)}
        )
        return [
            Edit(tuple(fix.splices), fix.why) for fix in base.writer.retype(base.alignment.pair.target, kinds)
        ]


def _propose(situation: Situation) -> Iterator[Candidate]:
    held, site = situation.judgement.target_kinds, Site()
    retypings = _Retyper(situation.judgement, situation.entry, situation.returned).retypings()
    for cost, retyping in enumerate(() if held.retyped else retypings):
        yield Candidate(tuple(retyping.edits(held)), site, cost, retyping.kinds())


class _Retyper:
    """`returned` is the kind of what the source's entry gave back in the tests."""

    def __init__(self, judgement: Judgement, entry: Routine | None, returned: Type | None) -> None:
        self._target_kinds = target_kinds = judgement.target_kinds
        self._judgement, self._entry, self._returned = judgement, entry, returned
        self._program = target_kinds.alignment.pair.target
        variables = (
            Variable(routine, each.name)
            for routine in self._program.routines
            for each in routine.declarations
        )
        self._declared = {
            variable: kind
            for variable in variables
            if (kind := target_kinds.declared(variable)) and self._is_typed(variable)
        }

    def _is_typed(self, variable: Variable) -> bool:
        """And open to change, which the bytes that the entry is given are not."""
        given = self._entry.parameters if self._entry else ()
        return any(
            (kind := self._target_kinds.writer.declared_kind(self._program, each))
            and not (each in given and kind.scalar and kind.scalar.bits == OCTET.bits)
            for each in self._target_kinds.declarations(variable)
        )

    def retypings(self) -> Iterator[_Retyping]:
        """The first keeps every type that a sound declaration has."""
        plain = _Retyping(implied=self._implied())
        found = [plain]
        if self._target_kinds.writer.type_name(LONG) != self._target_kinds.writer.type_name(FLOAT):
            traced = self._by_trace(plain)
            found += [traced, self._vectors(plain), self._vectors(traced)]
            found += [
                self._widened(retyping, kind)
                for kind in (LONG, HUGE)
                for retyping in (traced, self._vectors(traced))
            ]
            found.append(_Retyping())
        yield from (retyping for place, retyping in enumerate(found) if retyping not in found[:place])

    def _wanted(self, variable: Variable) -> Type | None:
        kind = common(
            self._target_kinds.in_source(each)
            for each in self._target_kinds.alignment.counterparts.get(variable, ())
        )
        return kind and self._target_kinds.writer.represent(kind)

    def _implied(self) -> dict[Variable, Type]:
        implied = {}
        for variable, kind in self._declared.items():
            statement, wanted = self._target_kinds.declarations(variable)[0].statement, self._wanted(variable)
            link = self._target_kinds.alignment.link_of.get(statement) if statement else None
            is_bare_array = kind.name == "array" != self._target_kinds.writer.represent(kind).name
            if link and wanted and is_bare_array and not self._judgement.of_link(link):
                scalar = common([kind.scalar, wanted.scalar])
                implied[variable] = wanted.holding(scalar) if scalar and wanted.name == "list" else wanted
        return implied

    def _by_trace(self, retyping: _Retyping) -> _Retyping:
        variables, results = {}, {}
        for variable, kind in self._declared.items():
            if not (wanted := self._wanted(variable)):
                continue
            if not can_stand_for(wanted, kind):
                variables[variable] = wanted
            elif kind.scalar and wanted.scalar and not kind.scalar.holds(wanted.scalar):
                variables[variable] = kind.holding(wanted.scalar)
        if (
            self._entry
            and self._returned
            and (result := self._target_kinds.writer.result_kind(self._program, self._entry))
        ):
            wanted = self._target_kinds.writer.represent(self._returned)
            if not can_stand_for(wanted, result):
                results[self._entry] = wanted
            elif result.scalar and wanted.scalar and not result.scalar.holds(wanted.scalar):
                results[self._entry] = result.holding(wanted.scalar)
        return self._with_flow(replace(retyping, variables=variables, results=results))

    def _with_flow(self, retyping: _Retyping) -> _Retyping:
        """Also changes all that depends on the changed variables: other variables, parameters and results."""
        while True:
            size = len(retyping.variables) + len(retyping.results)
            for statement in self._program.statements:
                self._widen_written(retyping, statement)
                for parameter, argument in self._arguments(statement):
                    self._pass_on(retyping, parameter, argument, statement.routine)
            if size == len(retyping.variables) + len(retyping.results):
                return retyping

    def _widen_written(self, retyping: _Retyping, statement: Statement) -> None:
        routine, flowing = statement.routine, self._flowing(retyping, statement.node, statement.routine)
        if flowing and statement.role == "return":
            result = self._target_kinds.writer.result_kind(self._program, routine)
            exact = routine is self._entry and flowing == FLOAT and self._returned != FLOAT
            if result and result.scalar and not result.scalar.holds(flowing) and not exact:
                retyping.results.setdefault(routine, result.holding(flowing))
        elif flowing and statement.role == "simple":
            for name in principal_writes(statement.node):
                self._widen(retyping, Variable.seen_from(routine, name), flowing)

    def _widen(self, retyping: _Retyping, variable: Variable, flowing: Type) -> None:
        """But an integer that the source's traces vouch for does not become a float."""
        kind = self._declared.get(variable)
        is_narrow = kind and kind.scalar and kind.scalar.name == "int" and not kind.scalar.holds(flowing)
        if kind and is_narrow and not (flowing == FLOAT and self._wanted(variable)):
            retyping.variables.setdefault(variable, kind.holding(flowing))

    def _arguments(self, statement: Statement) -> Iterator[tuple[Variable, Node]]:
        """What its calls give to each parameter of the program's own functions."""
        for callee, given in (node.children for node in statement.nodes if node.kind == "call"):
            if callee.kind == "name" and (called := self._program.routine_named(callee.mark)):
                for parameter, argument in zip(called.parameters, given.items(), strict=False):
                    yield Variable(called, parameter.name), argument

    def _pass_on(self, retyping: _Retyping, parameter: Variable, argument: Node, caller: Routine) -> None:
        """A number widens the parameter. A container has to be of one type on both sides of the call."""
        kind, given = self._declared.get(parameter), Variable.seen_from(caller, argument.mark)
        if kind and kind.scalar is kind:
            if flowing := self._flowing(retyping, argument, caller):
                self._widen(retyping, parameter, flowing)
        elif kind and argument.kind == "name" and self._declared.get(given) == kind:
            changed = retyping.variables.get(given) or retyping.variables.get(parameter)
            for variable in (given, parameter) if changed else ():
                retyping.variables.setdefault(variable, changed or kind)

    def _flowing(self, retyping: _Retyping, node: Node, routine: Routine) -> Type | None:
        kinds = [retyping.variables.get(Variable.seen_from(routine, name)) for name, _ in reads(node)]
        kinds += [
            retyping.results.get(called)
            for name in node.names()
            if (called := self._program.routine_named(name))
        ]
        return common(kind.scalar for kind in kinds if kind and kind.scalar and kind.scalar.name in NUMBERS)

    def _vectors(self, retyping: _Retyping) -> _Retyping:
        """An array parameter has lost the length that the source's list knows."""
        arrays = {
            variable: _as_list(retyping.variables.get(variable, kind))
            for variable, kind in self._declared.items()
            if kind.name == "array"
            and self._target_kinds.declarations(variable)[0].statement is None
            and self._target_kinds.writer.represent(kind).name != "array"
        }
        return replace(retyping, variables=retyping.variables | arrays)

    def _widened(self, retyping: _Retyping, wide: Type) -> _Retyping:
        """Every integer but the counters of loops: an overflow may come later than any trace was followed."""

        def widened(kind: Type | None) -> Type | None:
            return (
                kind.holding(wide)
                if kind and kind.scalar and kind.scalar.name == "int" and not kind.scalar.holds(wide)
                else None
            )

        counters = {
            Variable.seen_from(each.routine, name)
            for each in self._program.statements
            if each.role == "loop"
            for name in principal_writes(each.node)
        }
        variables = {
            v: widened(retyping.variables.get(v, kind))
            for v, kind in self._declared.items()
            if v not in counters
        }
        results = {
            routine: widened(
                retyping.results.get(routine) or self._target_kinds.writer.result_kind(self._program, routine)
            )
            for routine in self._program.routines[1:]
        }
        return replace(
            retyping,
            variables=retyping.variables | {variable: kind for variable, kind in variables.items() if kind},
            results=retyping.results | {routine: kind for routine, kind in results.items() if kind},
        )


def _as_list(kind: Type) -> Type:
    return Type("list", kind.item and _as_list(kind.item)) if kind.name == "array" else kind


STRATEGY = Strategy("changed a type, with all that depends on it", _propose, changes_width=True)
