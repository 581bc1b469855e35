"""Every failure that RulER reports, each with its exit status."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Place:
    """A spot in a user's file. Lines and columns count from 1; 0 means unknown."""

    path: str
    line: int = 0
    column: int = 0
    excerpt: str = ""

    @classmethod
    def at(cls, path: str, text: str, offset: int) -> Place:
        """The place of a character offset in `text`."""
        start = text.rfind("\n", 0, offset) + 1
        return cls(path, text.count("\n", 0, start) + 1, offset - start + 1, text[start:].partition("\n")[0])

    def __str__(self) -> str:
        return ":".join([self.path, *(str(number) for number in (self.line, self.column) if number)])

    def caret(self) -> str:
        """The line with a caret under the column, or nothing where either is unknown."""
        if not (self.excerpt and self.column):
            return ""
        skipped = max(0, self.column - 80)
        shown = self.excerpt[skipped : skipped + 160]
        padding = "".join(c if c == "\t" else " " for c in shown[: self.column - 1 - skipped])
        return f"    {shown}\n    {padding}^"


class RulerError(Exception):
    """The root of all errors. `str()` gives the whole message for a user."""

    exit_status = 2

    def __init__(self, cause: str, place: Place | None = None, hint: str = "") -> None:
        super().__init__(cause, place, hint)
        self.cause = cause
        self.place = place
        self.hint = hint

    def __str__(self) -> str:
        lines = [f"{self.place}: {self.cause}", self.place.caret()] if self.place else [self.cause]
        return "\n".join(filter(None, [*lines, self.hint and f"hint: {self.hint}"]))


class InputError(RulerError):
    """A file, case or argument is wrong or ambiguous."""


class RuleError(InputError):
    """A rule file does not load."""


class MissingToolError(RulerError):
    """A compiler, debugger or engine that the work needs is absent or broken."""

    exit_status = 3


class LimitError(RulerError):
    """The input is past one of the limits in `ruler.limits`."""

    exit_status = 3
