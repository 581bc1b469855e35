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
from ruler.repairing.additions import NEEDS_HELPER, Additions
from ruler.repairing.edits import Edit, Edits, as_needed_by, compose, patched
from ruler.rules.table import RuleTable
from ruler.running.contract import CHECKED_SLACK, Build, Diagnostic, Outcome
from ruler.syntax.files import File, files_of
from ruler.syntax.fixing import SUPPORT_PASSES
from ruler.syntax.parsing import read_program
from ruler.syntax.program import Program, Span, Statement
from ruler.syntax.splices import line_splices, shifted
from ruler.syntax.writer import unqualified
from ruler.values.comparing import EXACT

_WORD = re.compile(r"[^\W\d]\w*")
_SLOW_SECONDS = 0.05
"""A test that takes the source longer is run only on candidates that pass all others."""
_KEPT_SHARE = 0.35
"""Of the target's tokens, that a repair must keep."""
_SHORT = 45
"""Tokens in the statements of a function so short that any edit changes most of it."""
_EDIT_SIZE = 20
"""What an edit counts besides its characters."""
_HELPER_SIZE = 30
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
    rough: set[Check] = field(default_factory=set)
    """Those that it passed only by the tolerance."""
    failed: dict[Check, Outcome] = field(default_factory=dict)
    broken_by: dict[Check, Outcome] | None = None
    """The inputs that it fails, of those aimed at it. None if it was not attacked."""
    helpers: int = 0
    """How many it adds."""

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

    @property
    def bulk(self) -> int:
        """Its size with its helpers, which a reviewer has to read too."""
        return self.size + _HELPER_SIZE * self.helpers


class Verifier:
    """Tries edits on one version of the target, which `compiles` or does not."""

    def __init__(
        self,
        alignment: Alignment,
        oracle: Oracle,
        table: RuleTable,
        always_checked: bool = False,
        compiles: bool = True,
    ) -> None:
        self._files: dict[File, tuple[Program, set[str]]] = {}
        self._words: dict[File, set[str]] = {}
        self._always_checked = always_checked
        self.target = target = alignment.pair.target
        self.alignment, self._link_of = alignment, alignment.link_of
        self.oracle = oracle
        self._compiles = compiles
        self._additions = Additions(table, target, compiles)
        self._edition = target.language.writer.edition(target)
        self._editions: dict[str, int] = {}
        self._tried: dict[str, Attempt] = {}
        self._read = lru_cache(maxsize=2)(partial(read_program, target.language))

    def attempt(self, edits: Edits) -> Attempt:
        """With whatever further changes the language needs for the edits to compile."""
        code, complete, done = self.target.code, edits, set[Edit]()
        for _ in range(SUPPORT_PASSES if edits else 0):
            if not (needed := [each for each in self._needs(edits, complete) if each not in done]):
                break
            complete = compose(code, complete, needed)
            done.update(needed)
        attempt = Attempt(edits, complete, patched(code, complete))
        helpers = sum(NEEDS_HELPER in each.why for each in done)
        return replace(self.with_imports(attempt), edits=edits, helpers=helpers) if edits else attempt

    def _needs(self, edits: Edits, complete: Edits) -> Iterator[Edit]:
        """Helpers come first, since what else is needed depends on their types."""
        for start, original, program in self._changed_files(patched(self.target.code, complete)):
            own = self._additions.needed_by(edits, program)
            fixes = () if own else program.language.writer.support(program)
            own += (Edit(tuple(x.splices), x.why) for x in fixes if x.why not in self._files[original][1])
            yield from (replace(x, splices=shifted(x.splices, start)) for x in as_needed_by(edits, own))

    def with_imports(self, attempt: Attempt) -> Attempt:
        target = self.target
        splices = [
            each
            for start, original, program in self._changed_files(attempt.code)
            if self._brings_words(attempt, original)
            for each in shifted(target.language.writer.imports(self._files[original][0], program), start)
        ]
        needed = as_needed_by(attempt.edits, [Edit((each,), "") for each in splices])
        composed = compose(target.code, attempt.complete, needed)
        edits = tuple(
            replace(edit, why=edit.why or "the patch's names must be in scope") for edit in composed
        )
        return Attempt(edits, edits, patched(target.code, edits))

    def with_types(self, attempt: Attempt) -> Attempt | None:
        """With the annotations that its edits need. None if they add a type error all the same."""
        caller, code = self.oracle.target, self.target.code
        subject = replace(caller.subject(attempt.code), code=attempt.code, given=code)
        if (amended := caller.runner.amended(subject)) in (None, attempt.code):
            return attempt if amended else None
        needed = [Edit((each,), "the types need it") for each in line_splices(attempt.code, amended or "")]
        edits = compose(code, attempt.complete, as_needed_by(attempt.edits, needed))
        return Attempt(edits, edits, patched(code, edits))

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
                        {each.why for each in writer.support(was)} if self._compiles else set(),
                    )
                yield new.start, old, self._read(text)

    def is_rewrite(self, attempt: Attempt) -> bool:
        """Regenerating the functions that it touches is not a repair."""
        if not self._is_sweeping(attempt):
            return False
        target, touched = self.target, self._touched(attempt)
        without_helpers = read_program(target.language, patched(target.code, attempt.edits))
        own = Counter(token.text for each in touched for token in target.tokens_in(each.head))
        lost = Counter(x.text for x in target.tokens) - Counter(x.text for x in without_helpers.tokens)
        mostly_new = own.total() > _SHORT and (own - lost).total() < _KEPT_SHARE * own.total()
        return mostly_new or len(without_helpers.statements) - len(target.statements) > max(
            _FEW, len(touched)
        )

    def _touched(self, attempt: Attempt) -> list[Statement]:
        """The statements of the innermost functions around its edits."""
        inner_first = sorted(
            self.target.routines, key=lambda each: (not each.outer, each.span.end - each.span.start)
        )
        routines = {
            next(
                each
                for each in inner_first
                if each.span.start <= splice.start < each.span.end or not each.outer
            )
            for edit in attempt.edits
            for splice in edit.splices
        }
        return [statement for each in routines for statement in each.statements]

    def _is_unlike(self, statements: Sequence[Statement]) -> bool:
        """Whether rules align less than half of them."""
        links = [self._link_of.get(each) for each in statements if each.role != "else"]
        return sum(not (link and link.fits) for link in links) > max(1, len(links) / 2)

    def words_lost(self, attempt: Attempt) -> int:
        """How many words its edits take out, and do not put back."""
        splices = [splice for edit in attempt.edits for splice in edit.splices]
        old = {word for start, end, _ in splices for word in _WORD.findall(self.target.code, start, end)}
        return len(old.difference(*(_WORD.findall(each.text) for each in splices)))

    def needs_newer_edition(self, attempt: Attempt) -> bool:
        """Of the language, than the target as given does."""
        if (code := attempt.code) not in self._editions:
            editions = (self.target.language.writer.edition(each) for *_, each in self._changed_files(code))
            self._editions[code] = max(editions, default=0)
        return self._editions[code] > self._edition

    def may_hide_a_slip(self, attempt: Attempt) -> bool:
        """It replaces much, where the target has a way of its own."""
        return self._is_sweeping(attempt) or (
            attempt.size > _SMALL_EDIT and self._is_unlike(self._touched(attempt))
        )

    def _is_sweeping(self, attempt: Attempt) -> bool:
        """It turns the target's way into the source's, where one slip may be all that is wrong."""
        prose = {each.start for each in self.target.prose}
        splices = [splice for edit in attempt.edits for splice in edit.splices if splice.start not in prose]
        lines = {line for splice in splices for line in self.target.lines(Span(splice.start, splice.end))}
        is_wide = len(lines) > 1 or sum(splice.text.count("\n") for splice in splices) > 1
        touched = self._touched(attempt) if is_wide else []
        length = sum(each.head.end - each.head.start for each in touched)
        return is_wide and (
            self._is_unlike(touched) or sum(end - start for start, end, _ in splices) > length / 2
        )

    @contextmanager
    def built(self, attempts: Sequence[Attempt], checked: bool = False) -> Iterator[Build]:
        with self.oracle.target.build(
            [each.code for each in attempts], checked or self._always_checked
        ) as build:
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
                is_exact = self.oracle.passes(check, outcome, min(EXACT, self.oracle.tolerance))
                if is_exact or self.oracle.passes(check, outcome):
                    attempt.passed.add(check)
                    attempt.rough.update(() if is_exact else [check])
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
