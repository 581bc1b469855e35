"""The choices that hold for a whole run."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, Protocol, TypeAlias

Engine: TypeAlias = Literal["auto", "souffle", "souffle-compiled", "embedded"]
SandboxMode: TypeAlias = Literal["auto", "require", "off"]
Tracer: TypeAlias = Literal["auto", "debugger", "probes"]

DEFAULT_TOLERANCE = 0.001


@dataclass(frozen=True, slots=True)
class RuleFile:
    """The text of one `.rrl` file, so that a worker needs no access to the user's disk."""

    path: str
    text: str


class GapFiller(Protocol):
    """What a repair needs of a translator."""

    def fill(self, source: str, source_code: str, target: str, before: str, after: str) -> str | None:
        """The code that belongs between `before` and `after`. `source` and `target` name the languages."""


@dataclass(frozen=True, slots=True)
class Settings:
    """The choices of one run. They are picklable, so that workers get the same."""

    rule_files: tuple[RuleFile, ...] = ()
    default_rules: bool = True
    engine: Engine = "auto"
    threads: int = 1
    """The number of threads that Soufflé may use."""
    sandbox: SandboxMode = "auto"
    tracer: Tracer = "auto"
    budget: float = 120.0
    """Seconds that the search for one repair may take."""
    seed: int = 0
    translator: GapFiller | None = None
    """What is asked for patches that the rules cannot give."""
    effort: int = 1_500
    """The work that the search for one repair may do, counted in candidates built."""
    strict: bool = False
    """Whether every caveat is a difference."""
    tolerance: float = DEFAULT_TOLERANCE
    """How far two floats may differ, relative to their size."""
    libraries: tuple[str, ...] = ()
    """The absolute paths of third-party code that either program uses."""
    data: tuple[str, ...] = ()
    """The absolute paths of files and folders that the programs read, beyond those of their projects."""
    variables: tuple[tuple[str, str], ...] = ()
    """The environment variables that the programs get, with their values."""
    generate: bool = False
    """Whether inputs are generated also where tests are given, starting from those."""

    @property
    def has_surroundings(self) -> bool:
        """Whether outcomes may depend on more than the code, so that they cannot be cached."""
        return bool(self.libraries or self.data or self.variables)
