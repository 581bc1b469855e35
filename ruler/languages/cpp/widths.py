"""Arithmetic in `long long` and in `__int128`."""

from dataclasses import replace

from ruler.syntax.widths import Width
from ruler.values.types import HUGE, LONG

_DECIMAL = """std::string decimal(__int128 value) {
    if (value < 0) return "-" + decimal(-value);
    return (value > 9 ? decimal(value / 10) : "") + char('0' + value % 10);
}"""

_LONG = Width(
    LONG,
    raised="(long long) $a",
    lowered="",
    sources={"stoi": "stoll($a)", "atoi": "atoll($a)", "INT_MAX": "LLONG_MAX", "INT_MIN": "LLONG_MIN"},
    functions=dict.fromkeys(["abs", "max", "min"], ""),
    storing=frozenset({"fill", "push", "push_back"}),
    cells=r"new ([^\[]+)\[",
    streams=frozenset({"cerr", "cin", "cout"}),
)

WIDTHS = (_LONG, replace(_LONG, kind=HUGE, raised="(__int128) $a", shown="decimal($a)", helper=_DECIMAL))
