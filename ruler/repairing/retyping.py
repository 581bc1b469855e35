"""Plans for other types: by the source's traces, wider throughout, or with vectors for arrays."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from ruler.locating.differences import reads
from ruler.locating.judgement import Judgement
from ruler.locating.view import View, can_stand_for
from ruler.repairing.edits import Edit
from ruler.running.kinds import FLOAT, HUGE, LONG, NUMBERS, Kind, common
from ruler.syntax.flow import principal_writes
from ruler.syntax.program import Declaration, Routine, Variable
from ruler.syntax.tree import Node


@dataclass(frozen=True)
class Plan:
    variables: dict[Variable, Kind] = field(default_factory=dict)
    results: dict[Routine, Kind] = field(default_factory=dict)
    implied: dict[Variable, Kind] = field(default_factory=dict)
    """Variables that get their type when their wrong declaration is written anew."""

    def view(self, base: View) -> View:
        kinds = {**self.variables}
        for variable, kind in self.implied.items():
            scalar = kinds[variable].scalar if variable in kinds else None
            kinds[variable] = kind.holding(scalar) if scalar and kind.scalar else kind
        return View(base.alignment, kinds)

    def edits(self, base: View) -> list[Edit]:
        kinds: dict[Declaration | Routine, Kind] = dict(self.results.items())
        kinds.update(
            {each: kind for variable, kind in self.variables.items() for each in base.declarations(variable)}
        )
        return [
            Edit(tuple(mend.splices), mend.why)
            for mend in base.writer.retype(base.alignment.pair.target, kinds)
        ]


class Planner:
    """`returned` is the kind of what the source's entry gave back in the tests."""

    def __init__(self, judgement: Judgement, entry: Routine | None, returned: Kind | None) -> None:
        self._view = view = judgement.view
        self._judgement, self._entry, self._returned = judgement, entry, returned
        self._program = view.alignment.pair.target
        variables = (
            Variable(routine, each.name)
            for routine in self._program.routines
            for each in routine.declarations
        )
        self._declared = {
            variable: kind
            for variable in variables
            if (kind := view.declared(variable)) and self._is_typed(variable)
        }

    def _is_typed(self, variable: Variable) -> bool:
        return any(
            self._view.writer.declared_kind(self._program, each) for each in self._view.declarations(variable)
        )

    def plans(self) -> Iterator[Plan]:
        """The first keeps every type that a sound declaration has."""
        plain = Plan(implied=self._implied())
        found = [plain]
        if self._view.writer.type_name(LONG) != self._view.writer.type_name(FLOAT):
            traced = self._by_trace(plain)
            found += [traced, self._vectors(plain), self._vectors(traced)]
            found += [
                self._widened(plan, kind) for kind in (LONG, HUGE) for plan in (traced, self._vectors(traced))
            ]
            found.append(Plan())
        yield from (plan for place, plan in enumerate(found) if plan not in found[:place])

    def _wanted(self, variable: Variable) -> Kind | None:
        kind = common(
            self._view.in_source(each) for each in self._view.alignment.counterparts.get(variable, ())
        )
        return kind and self._view.writer.represent(kind)

    def _implied(self) -> dict[Variable, Kind]:
        implied = {}
        for variable, kind in self._declared.items():
            statement, wanted = self._view.declarations(variable)[0].statement, self._wanted(variable)
            bond = self._view.alignment.bond_of.get(statement) if statement else None
            if bond and wanted and kind.name == "array" and not self._judgement.of_bond(bond):
                scalar = common([kind.scalar, wanted.scalar])
                implied[variable] = wanted.holding(scalar) if scalar and wanted.name == "list" else wanted
        return implied

    def _by_trace(self, plan: Plan) -> Plan:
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
            and (result := self._view.writer.result_kind(self._program, self._entry))
        ):
            wanted = self._view.writer.represent(self._returned)
            if not can_stand_for(wanted, result):
                results[self._entry] = wanted
            elif result.scalar and wanted.scalar and not result.scalar.holds(wanted.scalar):
                results[self._entry] = result.holding(wanted.scalar)
        return self._with_flow(replace(plan, variables=variables, results=results))

    def _with_flow(self, plan: Plan) -> Plan:
        """Also widens what the widened variables flow into, up to the results."""
        while True:
            size = len(plan.variables) + len(plan.results)
            for statement in self._program.statements:
                routine, flowing = statement.routine, self._flowing(plan, statement.node, statement.routine)
                if flowing and statement.role == "return":
                    result = self._view.writer.result_kind(self._program, routine)
                    exact = routine is self._entry and flowing == FLOAT and self._returned != FLOAT
                    if result and result.scalar and not result.scalar.holds(flowing) and not exact:
                        plan.results.setdefault(routine, result.holding(flowing))
                for name in (
                    principal_writes(statement.node) if flowing and statement.role == "simple" else ()
                ):
                    variable = Variable.seen_from(routine, name)
                    kind, known = self._declared.get(variable), self._wanted(variable)
                    if (
                        flowing
                        and kind
                        and kind.scalar
                        and kind.scalar.name == "int"
                        and not kind.scalar.holds(flowing)
                        and not (flowing == FLOAT and known)
                    ):
                        plan.variables.setdefault(variable, kind.holding(flowing))
            if size == len(plan.variables) + len(plan.results):
                return plan

    def _flowing(self, plan: Plan, node: Node, routine: Routine) -> Kind | None:
        kinds = [plan.variables.get(Variable.seen_from(routine, name)) for name, _ in reads(node)]
        kinds += [
            plan.results.get(called) for name in node.names() if (called := self._program.routine_named(name))
        ]
        return common(kind.scalar for kind in kinds if kind and kind.scalar and kind.scalar.name in NUMBERS)

    def _vectors(self, plan: Plan) -> Plan:
        """An array parameter has lost the length that the source's list knows."""
        arrays = {
            variable: _as_list(plan.variables.get(variable, kind))
            for variable, kind in self._declared.items()
            if kind.name == "array"
            and self._view.declarations(variable)[0].statement is None
            and self._view.writer.represent(kind).name != "array"
        }
        return replace(plan, variables=plan.variables | arrays)

    def _widened(self, plan: Plan, wide: Kind) -> Plan:
        """Every integer but the counters of loops: an overflow may come later than any trace was followed."""

        def widened(kind: Kind | None) -> Kind | None:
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
            v: widened(plan.variables.get(v, kind)) for v, kind in self._declared.items() if v not in counters
        }
        results = {
            routine: widened(
                plan.results.get(routine) or self._view.writer.result_kind(self._program, routine)
            )
            for routine in self._program.routines[1:]
        }
        return replace(
            plan,
            variables=plan.variables | {variable: kind for variable, kind in variables.items() if kind},
            results=plan.results | {routine: kind for routine, kind in results.items() if kind},
        )


def _as_list(kind: Kind) -> Kind:
    return Kind("list", kind.item and _as_list(kind.item)) if kind.name == "array" else kind
