"""Arithmetic in `long` and in `BigInteger`."""

from ruler.syntax.widths import Width
from ruler.values.types import BIG, LONG

_PRINTING = frozenset("append format print printf println valueOf write".split())
_STORING = frozenset("add addLast fill offer push put set".split())
_CELLS = r"new ([^\[]+)\["
_METHODS = {"+": "add", "-": "subtract", "*": "multiply", "/": "divide", "%": "remainder"}
_METHODS |= {"&": "and", "|": "or", "^": "xor", "<<": "shiftLeft", ">>": "shiftRight"}

WIDTHS = (
    Width(
        LONG,
        raised="(long) $a",
        lowered="(int) $a",
        sources={
            "nextInt": "$r.nextLong()",
            "parseInt": "Long.parseLong($a)",
            "mapToInt": "$r.mapToLong(Long::parseLong)",
            "MAX_VALUE": "Long.MAX_VALUE",
            "MIN_VALUE": "Long.MIN_VALUE",
        },
        functions=dict.fromkeys(["abs", "floorDiv", "floorMod", "max", "min"], ""),
        storing=_STORING,
        largest="Long.MAX_VALUE",
        cells=_CELLS,
        takes_any=_PRINTING | {"log", "log10", "pow", "sqrt"},
    ),
    Width(
        BIG,
        raised="BigInteger.valueOf($a)",
        lowered="$a.intValue()",
        sources=dict.fromkeys(["nextInt", "nextLong"], "$r.nextBigInteger()")
        | dict.fromkeys(["parseInt", "parseLong"], "new BigInteger($a)"),
        functions={"abs": "$a.abs()", "floorMod": "$a.mod($b)", "max": "$a.max($b)", "min": "$a.min($b)"},
        operators={sign: f"$a.{method}($b)" for sign, method in _METHODS.items()}
        | {sign: f"$a.compareTo($b) {sign} 0" for sign in ("<", "<=", ">", ">=", "==", "!=")}
        | {"unary:-": "$a.negate()"},
        storing=_STORING,
        cells=_CELLS,
        mixes=False,
        takes_any=_PRINTING,
    ),
)
