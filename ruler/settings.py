"""The choices that hold for a whole run."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, TypeAlias

if TYPE_CHECKING:
    from ruler.running.contract import Tracer
    from ruler.translators import Translator

Engine: TypeAlias = Literal["auto", "souffle", "souffle-compiled", "embedded"]
SandboxMode: TypeAlias = Literal["auto", "require", "off"]

DEFAULT_TOLERANCE = 0.001


@dataclass(frozen=True, slots=True)
class RuleFile:
    """The text of one `.rrl` file, so that a worker needs no access to the user's disk."""

    path: str
    text: str


@dataclass(frozen=True, slots=True)
class Settings:
    """Picklable, so that workers get the same."""

    rule_files: tuple[RuleFile, ...] = ()
    default_rules: bool = True
    engine: Engine = "auto"
    threads: int = 1
    """For Soufflé."""
    sandbox: SandboxMode = "auto"
    tracer: Tracer = "auto"
    budget: float = 120.0
    """Seconds that the search for one repair may take."""
    seed: int = 0
    translator: Translator | None = None
    """Asked for patches that the rules cannot give."""
    effort: int = 1_500
    """The work that the search for one repair may do, counted in candidates built."""
    strict: bool = False
    """Every caveat is a difference."""
    tolerance: float = DEFAULT_TOLERANCE
    """For floats, relative to their size."""
    libraries: tuple[str, ...] = ()
    """The absolute paths of third-party code that either program uses."""
