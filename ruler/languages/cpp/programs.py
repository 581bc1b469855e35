"""Compiles variants into as few programs as will hold them, and starts those."""

from __future__ import annotations

import itertools
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ruler.languages.cpp import diagnostics, toolchain, unit
from ruler.languages.cpp.compiler import Mode
from ruler.languages.cpp.unit import Variant
from ruler.running.contract import Diagnostic, Subject
from ruler.running.sandbox import MEGABYTE, Limits, Process, Sandbox
from ruler.running.workplace import Furnishings

STACK_BYTES = 256 * MEGABYTE
ENVIRONMENT = {
    # Symbols are bound once in the server, and not again in each process that it forks.
    "LD_BIND_NOW": "1",
    # Blocks from this cache would escape the pattern that marks fresh memory.
    "GLIBC_TUNABLES": "glibc.malloc.tcache_count=0",
    "ASAN_OPTIONS": "detect_leaks=0:symbolize=0:print_legend=0:malloc_context_size=0"
    ":max_allocation_size_mb=1700:malloc_fill_byte=90:max_malloc_fill_size=16777216",
    "UBSAN_OPTIONS": "symbolize=0",
}

# The harness times each test itself.
_LIMITS = Limits(cpu_seconds=None, stack_bytes=STACK_BYTES, fixed_addresses=True)
_NAME_CLASH = re.compile(r"is ambiguous|redeclared as different kind|ambiguating|conflicting declaration")


class Programs:
    """The compiled variants of one build. `box` holds their files, and is the owner's to close."""

    def __init__(self, subjects: Sequence[Subject], mode: Mode, furnishings: Furnishings) -> None:
        self.box = Sandbox(mode.sandbox, [toolchain.cache_folder(), *mode.libraries], furnishings)
        self.diagnostics: list[list[Diagnostic]] = [[] for _ in subjects]
        self.program_of: dict[int, str] = {}
        self._mode = mode
        self._commands: dict[str, list[str | Path]] = {}
        self._started: dict[str, Process] = {}
        """The harnesses that showed their programs to start, until they are asked for."""
        self._names = (f"program{count}" for count in itertools.count())
        try:
            self._compile_all([unit.prepare(*numbered) for numbered in enumerate(subjects)])
        except BaseException:
            self.box.close()
            raise

    def start(self, program: str) -> Process:
        return self._started.pop(program, None) or self.box.start_program(
            self._commands[program], _LIMITS, ENVIRONMENT
        )

    def _compile_all(self, variants: list[Variant]) -> None:
        for variant in variants:
            if variant.problem:
                self.diagnostics[variant.number] = [variant.problem]
            elif variant.alone:
                self._compile([variant])
        self._compile([variant for variant in variants if not (variant.problem or variant.alone)])

    def _compile(self, variants: list[Variant]) -> None:
        """Drops the variants that have errors. Where none can be blamed, each half is tried by itself."""
        while len(variants) > 1:
            errors = self._attempt(variants, enclosed=True)
            if errors is None:
                return
            if not errors:
                self._compile(variants[: len(variants) // 2])
                variants = variants[len(variants) // 2 :]
            for number, found in errors.items():
                self.diagnostics[number] = found
            variants = [variant for variant in variants if variant.number not in errors]
        if variants:
            self._compile_alone(variants[0])

    def _compile_alone(self, variant: Variant) -> None:
        """At global scope, as it was written; a namespace only keeps its names from the prelude's."""
        errors = (self._attempt([variant], enclosed=False) or {}).get(variant.number, [])
        clashes = "#include" in variant.code and any(_NAME_CLASH.search(error.message) for error in errors)
        if not clashes or self._attempt([variant], enclosed=True) is not None:
            self.diagnostics[variant.number] = errors

    def _attempt(
        self, variants: list[Variant], enclosed: bool, whole: bool = False
    ) -> dict[int, list[Diagnostic]] | None:
        """The errors by variant, or `None` where the program was made and works."""
        program, mode = next(self._names), replace(self._mode, whole=whole or variants[0].alone)
        finished = toolchain.compile_program(self.box, unit.assemble(variants, enclosed), program, mode)
        if finished.ok and self._starts(program, variants, mode):
            self.program_of.update((variant.number, program) for variant in variants)
            return None
        if finished.ok and mode.is_module:  # It may lack a symbol, and then the linker will say which.
            return self._attempt(variants, enclosed, whole=True)
        if fewer := diagnostics.without_failed_offers(finished.stderr, variants):
            return self._attempt(fewer, enclosed, whole)
        errors = diagnostics.attribute(finished.stderr, variants)
        if not finished.ok and not any(each.line for found in errors.values() for each in found):
            toolchain.verify(self.box, mode)
        if errors or len(variants) > 1:
            return errors
        limit = f"the compiler passed a limit ({finished.exceeded})"
        return {
            variants[0].number: [
                Diagnostic(0, 0, limit if finished.exceeded else finished.stderr.strip()[:300])
            ]
        }

    def _starts(self, program: str, variants: list[Variant], mode: Mode) -> bool:
        """A shared program starts by making the globals of all its variants, which one may spoil."""
        self._commands[program] = toolchain.start_command(self.box.folder / program, mode)
        if not mode.is_module and (len(variants) == 1 or not any(each.has_globals for each in variants)):
            return True
        harness = self._started[program] = self.start(program)
        harness.send("\n")
        return harness.read_line() is not None
