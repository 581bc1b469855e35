"""Evaluates a query with the C core, stratum by stratum."""

from __future__ import annotations

from array import array

from ruler import native
from ruler.engines.model import Facts, Query, Translation
from ruler.errors import LimitError


def run(translation: Translation, query: Query, facts: Facts) -> dict[str, array[int]]:
    numbers = {name: number for number, name in enumerate(translation.relations)}
    try:
        database = native.Database(translation.widths)
        for name, _, values in query.inputs(facts):
            database.insert(numbers[name], values)
        for stratum in translation.strata:
            if stratum.names[0] in query.relations:
                database.derive(stratum.code, stratum.plans)
        return {name: database.values(numbers[name]) for name in query.outputs}
    except MemoryError:
        raise LimitError("the embedded Datalog engine ran out of memory") from None
