"""What the boundary values showed, in counts and in words."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import Any, NamedTuple

from ruler.authoring.running import described
from ruler.authoring.traits import Row
from ruler.errors import RuleError
from ruler.messages import counted
from ruler.rules.concepts import Spelt
from ruler.rules.model import Concept, Parting
from ruler.running.contract import Outcome
from ruler.values.model import Unordered
from ruler.values.types import type_of

_SHOWN = 60
"""Characters of a spelling."""


class Difference(NamedTuple):
    """A spelling and its reference, with what each makes of a row."""

    row: Row
    spelt: Spelt
    got: Outcome
    reference: Spelt
    expected: Outcome


class BoundaryReport(NamedTuple):
    rules: int = 0
    spellings: int = 0
    """Those that were compared with another."""
    values: int = 0
    """The comparisons that were made."""
    partings: int = 0
    """The `on`s that were verified."""
    untried: Sequence[tuple[Spelt, str]] = ()
    """The other spellings, each with the reason."""
    differences: Sequence[Difference] = ()
    failures: Sequence[RuleError] = ()

    def in_words(self) -> str:
        tried = f"{counted(self.values, 'boundary value')} on {counted(self.spellings, 'spelling')}"
        return tried + f", {len(self.untried):,} not tried" * bool(self.untried)

    def to_json(self) -> dict[str, Any]:
        untried = [
            {"rule": x.part.name, "language": x.language.name, "spelling": x.spelling.code.text, "why": why}
            for x, why in self.untried
        ]
        counts = {name: getattr(self, name) for name in ("rules", "spellings", "values", "partings")}
        return counts | {"untried": untried}


def bindings(row: Row) -> str:
    """As a check writes them."""
    return ", ".join(
        f"{name} = {'set ' * isinstance(value, Unordered)}{json.dumps(value, ensure_ascii=False)}"
        for name, value in row.items()
        if type_of(value)
    )


def difference_failure(differences: Sequence[Difference]) -> RuleError:
    (row, spelt, got, reference, expected), more = differences[0], len(differences) - 1
    ours, theirs = (" ".join(each.spelling.code.text.split())[:_SHOWN] for each in (spelt, reference))
    cause = (
        f"rule {spelt.part.name}: on {bindings(row)}, `{ours}` in {described(spelt.language, got)},"
        f" but `{theirs}` in {described(reference.language, expected)}"
    ) + f" (and {counted(more, 'more value')})" * bool(more)
    hint = "mend the spelling, give it a `when`, or name such a value in a caveat after `on`"
    return spelt.part.error(cause, spelt.spelling.code.offset, hint)


def idle_failure(part: Concept, parting: Parting) -> RuleError:
    cause = f"rule {part.name}: the spellings do not part on {bindings(parting.values)}"
    return part.error(cause, parting.offset, "name values on which they differ")
