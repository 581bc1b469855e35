"""How an edit came about, in words."""

from __future__ import annotations

from ruler.results import Change, Result


def origin(edit: Change) -> str:
    """`retranslate: translated the statement again`."""
    from ruler.repairing.strategies import STRATEGIES  # Aligning should start without them.

    known = STRATEGIES.get(edit.strategy)
    return f"{edit.strategy}: {known.words}" if known else edit.strategy


def limit_reached(result: Result) -> str:
    """Empty if the search was not cut short, or did not need to go on."""
    limit = result.search and result.search.cut_short
    if limit == "budget":
        return "The search ran out of time, so another run may end otherwise; --budget gives it more."
    return "The search used up its effort; --effort gives it more." * bool(
        limit and result.status != "repaired"
    )
