"""Python's predefined names."""

import re

from ruler.syntax.parsed import ParsedCode

IMPORT_LINE = r"(?:import|from)\s"
"""Matches at the start of a line that belongs to the top of a file."""

MODULES = {
    "bisect": "bisect bisect_left bisect_right insort",
    "collections": "Counter OrderedDict defaultdict deque",
    "copy": "deepcopy",
    "datetime": "date datetime timedelta",
    "functools": "cache cmp_to_key lru_cache reduce",
    "heapq": "heapify heappop heappush heappushpop heapreplace nlargest nsmallest",
    "itertools": "accumulate chain combinations groupby pairwise permutations product zip_longest",
    "math": (
        "acos asin atan atan2 ceil comb cos exp fabs factorial floor fmod gcd hypot inf isqrt lcm log "
        "log10 log2 prod sin sqrt tan trunc"
    ),
    "queue": "PriorityQueue Queue",
    "string": "ascii_letters ascii_lowercase ascii_uppercase",
    "urllib.parse": "quote quote_plus unquote unquote_plus",
}
"""Names that mean the same with and without their module: `math.sqrt` is `sqrt`."""

IMPORTED = frozenset(name for names in MODULES.values() for name in names.split())

_BUILT_IN = """
abs all any bin bool calendar chr dict divmod enumerate eval filter float format frozenset hex input int
isinstance iter json len list map max min next oct operator ord pow print range re reversed round set sorted
str sum sys tuple type zip
"""

PREDEFINED = IMPORTED | MODULES.keys() | frozenset(_BUILT_IN.split())


def imported_modules(program: ParsedCode) -> set[str]:
    """Those of its unindented `import` lines."""
    lines = re.findall(r"^import\s(.*)", program.parsed, re.MULTILINE)
    return {name.strip() for line in lines for name in re.split("[,;]", line)}
