"""Arithmetic in `BigInt`."""

from ruler.syntax.widths import Width
from ruler.values.types import BIG

WIDTHS = (
    Width(
        BIG,
        raised="BigInt($a)",
        lowered="Number($a)",
        sources=dict.fromkeys(["Number", "parseInt"], "BigInt($a)"),
        functions=dict.fromkeys(["floor", "trunc"], "($a)")
        | {"abs": "($a < 0n ? -$a : $a)", "pow": "$a ** $b"}
        | {"max": "($a > $b ? $a : $b)", "min": "($a < $b ? $a : $b)"},
        storing=frozenset({"add", "fill", "push", "set"}),
        mixes=False,
        literal="$an",
        takes_any=frozenset({"String", "log", "write"}),
        shown="String($a)",
    ),
)
