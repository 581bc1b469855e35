"""The members that a class gains so that `harness/show.hpp` can list its fields, as C++ has no reflection."""

from __future__ import annotations

from collections.abc import Iterable, Mapping


def description(name: str, bases: Iterable[str], fields: Mapping[str, str]) -> str:
    """One line for the end of the class's body.

    `bases` are those that have a description too, and `fields` has the expression for each field's name.
    """
    visits = [f"{each}::ruler_each(ruler_visit);" for each in bases]
    visits += (f'ruler_visit("{field}", {expression});' for field, expression in fields.items())
    return (
        f' public: static const char *ruler_name() {{ return "{name}"; }}'
        " template <class RulerVisit> void ruler_each(RulerVisit &&ruler_visit)"
        f" {{ (void) ruler_visit; {' '.join(visits)} }} "
    )
