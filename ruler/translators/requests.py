"""What a back end is asked, and what it answers."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from ruler.languages import Language

MASK = "<MASK>"

_TRANSLATE = """\
Translate this {source} program into {target}, statement by statement.
Keep the names of its functions, the order of their parameters, and its exact behaviour.
It may be incomplete: do not finish it, leave out nothing, and add no `main` or tests of your own.
Reply with the translation in one fenced code block.

{program}
"""
_FILL = """\
Here is a {source} program:

{program}

In its translation into {target}, {mask} stands for one statement, or for the header of one:

{masked}

Reply with only the code that replaces {mask}, in one fenced code block, so that the two behave alike.
"""


@dataclass(frozen=True, slots=True)
class Request:
    source_language: Language
    code: str
    target_language: Language
    masked: str | None = None
    """For a cloze, the translation with `MASK` in it."""

    @property
    def prompt(self) -> str:
        return (_TRANSLATE if self.masked is None else _FILL).format(
            source=self.source_language.title,
            target=self.target_language.title,
            program=_fenced(self.code, self.source_language),
            masked=_fenced(self.masked or "", self.target_language),
            mask=MASK,
        )


class Reply(NamedTuple):
    text: str | None
    """What was answered. None if it was cut off or refused, or the translator failed."""
    input_tokens: int = 0
    output_tokens: int = 0
    lasting: bool = True
    """Whether it is worth keeping, because asking again would cost as much and do no better."""


class Backend(Protocol):
    """What answers requests.

    It is picklable. Its `repr` names all that its replies depend on, and no secret.
    """

    def ask(self, request: Request) -> Reply:
        """Raises `MissingToolError` for a fault that every further request would meet too."""


def _fenced(code: str, language: Language) -> str:
    """The fence is longer than any in the code."""
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", code))])
    body = code.strip("\n")
    return f"{fence}{language.name}\n{body}\n{fence}"
