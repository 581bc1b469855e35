"""How an edit came about, in words."""

from __future__ import annotations

from ruler.results import Change, Result


def origin(edit: Change) -> str:
    """An edit's strategy with its description: `retranslate: translated the statement again`."""
    from ruler.repairing.strategies import STRATEGIES  # Aligning should start without them.

    known = STRATEGIES.get(edit.strategy)
    return f"{edit.strategy}: {known.words}" if known else edit.strategy


def limit_reached(result: Result) -> str:
    """A sentence on the limit that stopped the search. Empty if none did, or it did not matter."""
    limit = result.search and result.search.cut_short
    if limit == "budget":
        return "The search ran out of time, so another run may end otherwise; --budget gives it more."
    return "The search used up its effort; --effort gives it more." * bool(
        limit and result.status != "repaired"
    )
