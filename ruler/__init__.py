"""RulER aligns a program with its translation, finds where they part, and repairs it.

The names below load on first use, so that the command starts fast. docs/api.md describes them.
"""

import importlib
from typing import TYPE_CHECKING

from ruler.version import __version__ as __version__

if TYPE_CHECKING:
    from ruler.api import Code, PairResult, align, explain, export_tests, load_rules, locate, repair
    from ruler.errors import InputError, LimitError, MissingToolError, RuleError, RulerError
    from ruler.porting.commands import accept, check

__all__ = [
    "Code",
    "InputError",
    "LimitError",
    "MissingToolError",
    "PairResult",
    "RuleError",
    "RulerError",
    "accept",
    "align",
    "check",
    "explain",
    "export_tests",
    "load_rules",
    "locate",
    "repair",
]
_OF_PORTS = ("accept", "check")

if not TYPE_CHECKING:  # A type checker would accept any name, misspelt ones too.

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'ruler' has no attribute {name!r}")
        home = "errors" if name.endswith("Error") else "porting.commands" if name in _OF_PORTS else "api"
        return getattr(importlib.import_module(f"ruler.{home}"), name)

    def __dir__() -> list[str]:
        return __all__
