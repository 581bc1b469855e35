"""RulER aligns a program with its translation, finds where they part, and repairs it.

The names below load on first use, so that the command starts fast. docs/api.md describes them.
"""

import importlib
from typing import TYPE_CHECKING

from ruler.version import __version__ as __version__

if TYPE_CHECKING:
    from ruler.api import Code, PairResult, align, explain, export_tests, load_rules, locate, repair
    from ruler.errors import InputError, LimitError, MissingToolError, RuleError, RulerError

__all__ = [
    "Code",
    "InputError",
    "LimitError",
    "MissingToolError",
    "PairResult",
    "RuleError",
    "RulerError",
    "align",
    "explain",
    "export_tests",
    "load_rules",
    "locate",
    "repair",
]

if not TYPE_CHECKING:  # A type checker would accept any name, misspelt ones too.

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'ruler' has no attribute {name!r}")
        return getattr(
            importlib.import_module("ruler.errors" if name.endswith("Error") else "ruler.api"), name
        )

    def __dir__() -> list[str]:
        return __all__
