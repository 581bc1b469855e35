"""Builds candidates and runs them. Nothing is called a repair that has not been through here."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Container, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial

from ruler.alignment.model import Alignment
from ruler.checking.oracle import Check, Oracle
from ruler.errors import InputError, Place
from ruler.repairing.additions import Additions
from ruler.repairing.edits import Edit, Edits, as_needed_by, compose, patched
from ruler.rules.table import RuleTable
from ruler.running.contract import CHECKED_SLACK, Build, Diagnostic, Outcome, Subject
from ruler.syntax.files import File, files_of
from ruler.syntax.parsing import read_program
from ruler.syntax.program import Program, Routine, Span
from ruler.syntax.splices import shifted
from ruler.syntax.writer import unqualified

_WORD = re.compile(r"[^\W\d]\w*")
_SLOW_SECONDS = 0.05
"""A test that takes the source longer is run only on candidates that pass all others."""
_KEPT_SHARE = 0.35
"""Of the target's tokens, that a repair must keep."""
_SHORT = 60
"""Tokens in a target so short that any edit changes most of it."""
_EDIT_SIZE = 20
"""What an edit counts besides its characters."""
_SMALL_EDIT = _EDIT_SIZE + 12
_FEW = 4
"""Statements that a repair may add to a target of any length."""


@dataclass(eq=False)
class Attempt:
    edits: Edits
    """Against the target as given."""
    complete: Edits
    """With those that they need in order to compile."""
    code: str
    errors: Sequence[Diagnostic] = ()
    passed: set[Check] = field(default_factory=set)
    failed: dict[Check, Outcome] = field(default_factory=dict)
    broken_by: dict[Check, Outcome] | None = None
    """The inputs that it fails, of those aimed at it. None if it was not attacked."""

    @property
    def has_caveat(self) -> bool:
        return any(edit.has_caveat for edit in self.edits)

    @property
    def timed_out(self) -> bool:
        return any(outcome.failure == "timeout" for outcome in self.failed.values())

    @property
    def progress(self) -> tuple[bool, int, int, int, int]:
        """More for one that gets further: through the compiler, through more tests, or nearer to its end."""
        failures = [outcome.line for outcome in self.failed.values() if outcome.failure]
        lines_left = self.code.count("\n") - min(failures) if failures else 0
        return not self.errors, -len(self.errors), len(self.passed), -len(failures), -lines_left

    @property
    def size(self) -> int:
        return sum(edit.size + _EDIT_SIZE for edit in self.edits)


class Verifier:
    def __init__(
        self,
        alignment: Alignment,
        entry: str | None,
        oracle: Oracle,
        table: RuleTable,
        always_checked: bool = False,
        is_scoped: bool = False,
    ) -> None:
        """`is_scoped` for one fault among many parts."""
        self.is_scoped = is_scoped
        self._files: dict[File, tuple[Program, set[str]]] = {}
        self._words: dict[File, set[str]] = {}
        self._always_checked = always_checked
        self.target = target = alignment.pair.target
        links = [alignment.link_of.get(each) for each in target.statements if each.role != "else"]
        self._unlike = sum(not (link and link.fits) for link in links) > max(1, len(links) / 2)
        """Rules align less than half of the target."""
        self._length = sum(each.head.end - each.head.start for each in target.statements)
        self.oracle = oracle
        self._entry = entry
        self._additions = Additions(table)
        self._tokens = Counter(token.text for token in target.tokens)
        self._edition = target.language.writer.edition(target)
        self._editions: dict[str, int] = {}
        self._tried: dict[str, Attempt] = {}
        self._read = lru_cache(maxsize=2)(partial(read_program, target.language))

    def attempt(self, edits: Edits) -> Attempt:
        """With whatever further changes the language needs for the edits to compile."""
        code, writer, needed = self.target.code, self.target.language.writer, list[Edit]()
        for start, original, program in self._changed_files(patched(code, edits)) if edits else ():
            fixes = (each for each in writer.support(program) if each.why not in self._files[original][1])
            own = [
                *(Edit(tuple(fix.splices), fix.why) for fix in fixes),
                *self._additions.needed_by(edits, program),
            ]
            needed += (
                replace(each, splices=shifted(each.splices, start)) for each in as_needed_by(edits, own)
            )
        complete = compose(code, edits, needed) if needed else edits
        attempt = Attempt(edits, complete, patched(code, complete))
        # A function is run with the usual imports, and a whole program as it is.
        return attempt if self._entry or not edits else replace(self.with_imports(attempt), edits=edits)

    def with_imports(self, attempt: Attempt) -> Attempt:
        target = self.target
        splices = [
            each
            for start, original, program in self._changed_files(attempt.code)
            if not self.is_scoped or self._brings_words(attempt, original)
            for each in shifted(target.language.writer.imports(self._files[original][0], program), start)
        ]
        needed = as_needed_by(attempt.edits, [Edit((each,), "") for each in splices])
        composed = compose(target.code, attempt.complete, needed)
        edits = tuple(
            replace(edit, why=edit.why or "the patch's names must be in scope") for edit in composed
        )
        return Attempt(edits, edits, patched(target.code, edits))

    def _brings_words(self, attempt: Attempt, file: File) -> bool:
        """Only a new word can need an import, and to look for one in a large file is slow."""
        if file not in self._words:
            self._words[file] = {each.text for each in unqualified(self._files[file][0], ".", "::", "->")}
        written = " ".join(splice.text for edit in attempt.complete for splice in edit.splices)
        return not self._words[file].issuperset(_WORD.findall(written))

    def _changed_files(self, code: str) -> Iterator[tuple[int, File, Program]]:
        """Each with its offset in that version of the code, the file that it was, and what it is now."""
        target, writer = self.target, self.target.language.writer
        if len(files_of(code)) != len(files_of(target.code)):
            raise InputError("an edit reaches from one file into another", Place(target.path))
        for old, new in zip(files_of(target.code), files_of(code), strict=True):
            if (text := code[new.start : new.end]) != target.code[old.start : old.end]:
                if old not in self._files:
                    was = (
                        read_program(target.language, target.code[old.start : old.end])
                        if old.start
                        else target
                    )
                    # What a port does without, its patches do without too.
                    self._files[old] = (
                        was,
                        {each.why for each in writer.support(was)} if self.is_scoped else set(),
                    )
                yield new.start, old, self._read(text)

    def is_rewrite(self, attempt: Attempt) -> bool:
        """Regenerating the whole function is not a repair."""
        if self.is_scoped:
            return any(self._remakes(each, attempt) for each in self.target.routines[1:])
        if not self._is_sweeping(attempt):
            return False
        without_helpers = read_program(self.target.language, patched(self.target.code, attempt.edits))
        kept = self._tokens & Counter(token.text for token in without_helpers.tokens)
        before = len(self.target.statements)
        added = len(without_helpers.statements) - before
        mostly_new = self._tokens.total() > _SHORT and kept.total() < _KEPT_SHARE * self._tokens.total()
        return mostly_new or added > max(_FEW, before)

    def _remakes(self, routine: Routine, attempt: Attempt) -> bool:
        start, end = routine.span
        replaced = sum(
            each.end - each.start
            for edit in attempt.edits
            for each in edit.splices
            if start <= each.start < end
        )
        return len(routine.statements) > _FEW and replaced > (1 - _KEPT_SHARE) * (end - start)

    def needs_newer_edition(self, attempt: Attempt) -> bool:
        """Of the language, than the target as given does."""
        if (code := attempt.code) not in self._editions:
            editions = (self.target.language.writer.edition(each) for *_, each in self._changed_files(code))
            self._editions[code] = max(editions, default=0)
        return self._editions[code] > self._edition

    def may_hide_a_slip(self, attempt: Attempt) -> bool:
        """It replaces much, where the target has a way of its own."""
        return self._is_sweeping(attempt) or (self._unlike and attempt.size > _SMALL_EDIT)

    def _is_sweeping(self, attempt: Attempt) -> bool:
        """It turns the target's way into the source's, where one slip may be all that is wrong."""
        prose = {each.start for each in self.target.prose}
        splices = [splice for edit in attempt.edits for splice in edit.splices if splice.start not in prose]
        lines = {line for splice in splices for line in self.target.lines(Span(splice.start, splice.end))}
        is_wide = len(lines) > 1 or sum(splice.text.count("\n") for splice in splices) > 1
        return is_wide and (self._unlike or sum(end - start for start, end, _ in splices) > self._length / 2)

    @contextmanager
    def built(self, attempts: Sequence[Attempt], checked: bool = False) -> Iterator[Build]:
        subjects = [Subject(attempt.code, self._entry, self.target.path) for attempt in attempts]
        with self.oracle.target_runner.build(subjects, checked or self._always_checked) as build:
            for attempt, errors in zip(attempts, build.diagnostics, strict=True):
                attempt.errors = errors
                self._tried[attempt.code] = attempt
            yield build

    def is_known_to_fail(self, attempt: Attempt, checks: Container[Check]) -> bool:
        """The same text was built before, and did not compile or gave a wrong result."""
        earlier = self._tried.get(attempt.code, attempt)
        wrong = (check for check, got in earlier.failed.items() if not got.failure)
        return bool(earlier.errors) or any(check in checks for check in wrong)

    def run(
        self,
        build: Build,
        variant: int,
        attempt: Attempt,
        checks: Sequence[Check],
        slack: float = 1,
        least: float = 0,
    ) -> bool:
        """Notes the results in the attempt, and tells whether it passed all."""
        if attempt.errors:
            return False
        slack = CHECKED_SLACK if self._always_checked else slack
        for slow in (False, True):
            group = [check for check in checks if (check.expected.cpu_seconds > _SLOW_SECONDS) == slow]
            seconds = max(least, slack * self.oracle.seconds_for(group))
            outcomes = self.oracle.quick_outcomes(build, variant, group, seconds)
            for check, outcome in zip(group, outcomes, strict=True):
                if self.oracle.passes(check, outcome):
                    attempt.passed.add(check)
                else:
                    attempt.passed.discard(check)
                    attempt.failed[check] = outcome
            if not attempt.passed.issuperset(group):
                return False
        return True

    def attack(self, build: Build, variant: int, attempt: Attempt, checks: Sequence[Check]) -> None:
        """An input that it cannot take is none."""
        outcomes = self.oracle.quick_outcomes(build, variant, checks, self.oracle.seconds_for(checks))
        attempt.broken_by = {
            check: got
            for check, got in zip(checks, outcomes, strict=True)
            if got.failure != "arguments" and not self.oracle.passes(check, got)
        }
