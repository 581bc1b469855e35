"""Arithmetic in `long long` and in `__int128`."""

from ruler.syntax.widths import Width
from ruler.values.types import HUGE, LONG

_SOURCES = {"stoi": "stoll($a)", "atoi": "atoll($a)", "INT_MAX": "LLONG_MAX", "INT_MIN": "LLONG_MIN"}
_FUNCTIONS = dict.fromkeys(["abs", "max", "min"], "")
_DECIMAL = """std::string decimal(__int128 value) {
    if (value < 0) return "-" + decimal(-value);
    return (value > 9 ? decimal(value / 10) : "") + char('0' + value % 10);
}"""

WIDTHS = (
    Width(LONG, "(long long) $a", "", _SOURCES, _FUNCTIONS),
    Width(HUGE, "(__int128) $a", "", _SOURCES, _FUNCTIONS, shown="decimal($a)", helper=_DECIMAL),
)
