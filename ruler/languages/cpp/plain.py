"""Has g++ judge a target without the prelude, whose headers would hide a missing `#include`."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from ruler.languages.cpp import diagnostics, library, unit
from ruler.languages.cpp.compiler import LIMITS, PLAIN_FLAGS, Mode, allow_tools
from ruler.languages.cpp.layout import Layout
from ruler.languages.cpp.offers import usual_nodes
from ruler.languages.cpp.tools import COMPILER
from ruler.running.contract import Diagnostic, Subject
from ruler.running.sandbox import Sandbox
from ruler.running.tools import require_tool

_HAS_EVERY_HEADER = re.compile(r"(?:\s*#(?!\s*if\b|\s*ifdef).*\n)*?\s*#\s*include\s*<bits/stdc\+\+\.h>")
_SCOPE_LINE = re.compile(r"^[ \t]*(?:#|using\b).*", re.MULTILINE)
_UNKNOWN_NAME = re.compile(r"'(\w+)' (?:was not declared|is not defined|is not a member|.*does not name)")


class PlainJudge:
    """Remembers its verdicts on the versions of a target, so that few of them need a compile."""

    def __init__(self, mode: Mode) -> None:
        self._mode = mode
        self._verdicts: dict[str, list[Diagnostic]] = {}
        """On the texts that compile with the prelude."""
        self._sound_units: set[tuple[str, ...]] = set()

    @contextmanager
    def judging(self, subjects: Sequence[Subject]) -> Iterator[list[list[Diagnostic]]]:
        """Put the errors of the build with the prelude into the list. It adds its own on leaving.

        A subject by itself is compiled while that build runs. Candidates follow the verdicts on their like.
        """
        errors: list[list[Diagnostic]] = []
        if len(subjects) == 1 and _is_judged(subjects[0]) and subjects[0].code not in self._verdicts:
            with self._compiling(subjects[0].code) as compiled:
                yield errors
                if not errors[0]:
                    self._verdicts[subjects[0].code] = list(compiled)
        else:
            yield errors
        for subject, own in zip(subjects, errors, strict=True):
            if not own and _is_judged(subject) and (found := self._likely_errors(subject)):
                own += found if self._is_held_to_it(subject) else []

    def accepts(self, subject: Subject) -> bool:
        """By the compiler's own verdict, where `judging` may have followed that on another text."""
        return not (_is_judged(subject) and self._errors(subject.code) and self._is_held_to_it(subject))

    def _is_held_to_it(self, subject: Subject) -> bool:
        return unit.is_strict(subject) or not self._errors(subject.given)

    def _likely_errors(self, subject: Subject) -> list[Diagnostic]:
        code, scope = subject.code, _scope_lines(subject.code)
        if code in self._verdicts:
            return self._verdicts[code]
        is_vouched_for = not unit.is_strict(subject)
        for earlier, errors in self._verdicts.items():
            theirs = _scope_lines(earlier)
            is_vouched_for |= not errors and theirs <= scope
            if theirs == scope and (kept := [x for each in errors for x in _carried(each, earlier, code)]):
                return kept
        return [] if is_vouched_for else self._errors(code)

    def _errors(self, code: str) -> list[Diagnostic]:
        if code not in self._verdicts:
            with self._compiling(code) as compiled:
                self._verdicts[code] = list(compiled)
        return self._verdicts[code]

    @contextmanager
    def _compiling(self, code: str) -> Iterator[Iterator[Diagnostic]]:
        """Starts the compiler. To read the errors waits for it."""
        plain = library.uncommented(code)
        units = {
            tuple(code[start:end] for start, end in each.stretches): each
            for each in Layout(code).units()
            if not _HAS_EVERY_HEADER.match("\n".join(plain[start:end] for start, end in each.stretches))
        }
        if not (units := {key: each for key, each in units.items() if key not in self._sound_units}):
            yield iter(())
            return
        variant = unit.Variant(0, code, preamble=usual_nodes(plain, described=False))
        folders = [f"-I{each}" for each in self._mode.libraries if Path(each).is_dir()]
        with Sandbox(self._mode.sandbox, readable=self._mode.libraries) as box:
            allow_tools(box)
            files = [box.write(f"{n}.cpp", unit.as_written(variant, x)) for n, x in enumerate(units.values())]
            compiler = box.start(
                [require_tool(COMPILER), *PLAIN_FLAGS, *folders, *files], LIMITS, {"LC_ALL": "C"}
            )

            def errors() -> Iterator[Diagnostic]:
                finished = compiler.finish()
                self._sound_units.update(units if finished.ok else ())
                yield from diagnostics.attribute(finished.stderr, [variant]).get(0, ())

            yield errors()


def _is_judged(subject: Subject) -> bool:
    """A target without includes may be a snippet. If it is none, its patched versions are held to that."""
    is_patched = bool(subject.given) and not subject.is_source and subject.code != subject.given
    is_held = unit.is_strict(subject) or (is_patched and not library.is_snippet(subject.given))
    return is_held and library.CHOICE not in subject.code


def _scope_lines(code: str) -> set[str]:
    return set(_SCOPE_LINE.findall(code))


def _carried(error: Diagnostic, earlier: str, code: str) -> Iterator[Diagnostic]:
    """The error at its place in another text, if that has the same mentions of its name, or the same line."""
    if unknown := _UNKNOWN_NAME.match(error.message):
        mention = re.compile(rf"(?:::\s*)?\b({unknown[1]})\b")
        old, new = list(mention.finditer(earlier)), list(mention.finditer(code))
        if [each[0] for each in old] == [each[0] for each in new]:
            for was, now in zip(old, new, strict=True):
                if unit.diagnostic_at(earlier, was.start(1), error.message) == error:
                    yield unit.diagnostic_at(code, now.start(1), error.message)
    elif error.line:
        line, lines = earlier.split("\n")[error.line - 1], code.split("\n")
        if line in lines and all(each in lines for each in _related(line, earlier)):
            yield replace(error, line=lines.index(line) + 1)


def _related(line: str, code: str) -> Iterator[str]:
    """The first line that has each of its words, and so most likely declares it."""
    for word in set(library.WORD.findall(line)):
        yield from re.findall(rf"^.*\b{word}\b.*", code, re.MULTILINE)[:1]
