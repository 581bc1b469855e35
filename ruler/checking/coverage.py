"""Which statements of a program each test reaches, and new tests that turn the comparisons on their way."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from functools import cache, partial

from ruler.calling.caller import Caller
from ruler.calling.surface import Operation
from ruler.checking.oracle import Check
from ruler.generating.editing import last_input, with_arguments_at
from ruler.generating.steering import Steering
from ruler.running.contract import BARE_VISITS, FIRST_VISITS, Test
from ruler.syntax.program import Program, Statement
from ruler.tracing.events import Events
from ruler.values.model import Value

_QUICK_SECONDS = 0.02
_TURNS = 3
"""Times that one statement's comparisons give new inputs, for one operation."""


class Coverage:
    """The statements that tests reach in one version of one side."""

    def __init__(self, program: Program, caller: Caller) -> None:
        self.program, self._caller = program, caller
        self._statement_at = cache(Events(program, ()).statement_at)
        self._turns: Counter[tuple[Operation, Statement]] = Counter()
        self.reached: dict[Check, set[Statement]] = {}
        """The statements of each check that has been covered. There are none where no tracer builds."""
        self.ever: set[Statement] = set()
        """Those of all together."""

    def cover(self, checks: Iterable[Check], until: set[Statement] | None = None) -> None:
        """With `until`, it stops once these checks have reached all those statements."""
        left = None if until is None else set(until)
        new = [each for each in dict.fromkeys(checks) if each not in self.reached]
        with closing(
            self._caller.first_visits(self.program.bare, [x.test for x in new], BARE_VISITS)
        ) as traces:
            for check in new:
                if left is not None and not left:
                    break
                statements = filter(None, (self._statement_at(step.offset) for step in next(traces)))
                self.reached[check] = {piece for each in statements for piece in each.pieces or [each]}
                self.ever |= self.reached[check]
                left = left and left - self.reached[check]

    def telling(self, checks: Sequence[Check], seen: set[Statement]) -> list[Check]:
        """Those that reach a statement beyond the `seen` ones, which grow by it."""
        found = []
        for check in checks:
            if not seen.issuperset(reached := self.reached.get(check, ())):
                seen.update(reached)
                found.append(check)
        return found

    def unreached(self, statements: Iterable[Statement]) -> set[Statement]:
        return {each for each in statements if is_traced(each) and each not in self.ever}

    def turned(self, tests: Sequence[Test], only: Container[Statement] | None = None) -> Iterator[Test]:
        """Variants of the tests whose last arguments bring the comparisons that they meet to their edges."""
        return (test for *_, own in self.steered(tests, {}, only) for test in own)

    def steered(
        self,
        tests: Sequence[Test],
        goals: Mapping[Statement, Sequence[Value]],
        only: Container[Statement] | None = None,
    ) -> Iterator[tuple[Operation, bool, Iterator[Test]]]:
        """Those, and variants that are aimed at the goals, for one statement at a time.

        Each lot has its operation, and whether it is so aimed. It is made only as far as it is read.
        """
        with closing(self._caller.first_visits(self.program.bare, tests, FIRST_VISITS)) as traces:
            for test, steps in zip(tests, traces, strict=False):
                operation = self._caller.script(test).made[-1].operation
                position, args = last_input(test)
                is_last, varied = (
                    position == len(test.calls or ()) - 1,
                    partial(with_arguments_at, test, position),
                )
                frames: defaultdict[int, dict[str, Value]] = defaultdict(dict)
                for step in steps:
                    frames[step.depth].update(step.changed)
                    statement = self._statement_at(step.offset)
                    if (
                        statement
                        and (only is None or statement in only)
                        and self._turns[operation, statement] < _TURNS
                    ):
                        self._turns[operation, statement] += 1
                        is_called = any(statement.routine in side for side in operation.routines)
                        names = [each.name for each in statement.routine.parameters if is_called and is_last]
                        steering = Steering(self.program, statement, frames[step.depth], args, names)
                        yield operation, False, map(varied, steering.turned())
                        yield operation, True, map(varied, steering.aimed(goals.get(statement, ())))


def can_steer(check: Check) -> bool:
    """Whether it has arguments, and is quick enough to be traced with its values."""
    return bool(last_input(check.test)[1]) and is_quick(check)


def is_quick(check: Check) -> bool:
    return check.expected.cpu_seconds < _QUICK_SECONDS


def is_traced(statement: Statement, is_program: bool = False) -> bool:
    """Calls do not run the driver beside a function, and no tracer sees a field get its first value."""
    routine = statement.routine
    if statement.role in ("else", "block") or statement.needs_no_partner:
        return False
    if routine.outer:
        return routine.gives_steps and routine.name.isidentifier()
    main = routine.body_span
    return is_program and (not main or main.start <= statement.span.start < main.end)
