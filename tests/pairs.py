"""Builds cases from text, for the tests."""

import textwrap
from dataclasses import replace

from ruler import pipeline
from ruler.cases import Case, Side
from ruler.inputs.tests_file import checked_tests
from ruler.languages import language_named
from ruler.running.contract import Test
from ruler.settings import Settings

SETTINGS = Settings(engine="embedded", budget=600)
"""The budget is far above need, so that a busy machine changes no result."""


def case_of(source, target, tests=(), languages=("python", "cpp"), entries=(None, None)):
    """A test is a list of arguments, or a string for the standard input."""
    sides = [
        Side(language_named(language), textwrap.dedent(code).lstrip("\n"), f"{role}.{language}", entry)
        for role, language, code, entry in zip(
            ("source", "target"), languages, (source, target), entries, strict=True
        )
    ]
    return Case(
        "pair", *sides, tuple(Test(stdin=each) if isinstance(each, str) else Test(each) for each in tests)
    )


def examined(languages, source, target, tests=(), entry=None, job=pipeline.locate, **settings):
    """The result for a pair of texts. `languages` is such as "python java", and the tests are JSON values."""
    case = case_of(source, target, (), languages.split(), (entry, entry))
    return job(replace(case, tests=checked_tests(tests, lambda _: None)), replace(SETTINGS, **settings))
