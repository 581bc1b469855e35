"""The valid Python that the grammars cannot read. Python's own parser tells it from errors."""

import ast
import re
import warnings

from ruler.syntax.gaps import Gaps

_QUOTED = re.compile(r"""#.*|("{3}|'{3})(?:\\[\s\S]|[^\\])*?\1|("|')(?:\\\r?[\s\S]|[^\\\n])*?\2""")


def _compiles(code: str) -> bool:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            ast.parse(code)
        except (SyntaxError, ValueError, RecursionError, MemoryError):
            return False
    return True


GAPS = Gaps(
    _QUOTED,
    frames=(
        "%s\n",
        "%s pass\n",
        "if _: pass\n%s\n",
        "if _: pass\n%s pass\n",
        "try: pass\n%s\n",
        "try: pass\n%s pass\n",
        "%s\nfinally: pass\n",
        "%s pass\nfinally: pass\n",
        "%s\n case _: pass\n",
        "match _:\n %s\n",
        "match _:\n %s pass\n",
        "%s\ndef _(): pass\n",
    ),
    terminator="\n",
    compiles=_compiles,
)
