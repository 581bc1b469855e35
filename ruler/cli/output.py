"""Results go to standard output, and messages to standard error."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NoReturn

import click

from ruler import api
from ruler.errors import RulerError
from ruler.reports import json, text
from ruler.reports.terminal import Screen
from ruler.results import result_of_error


def emit(content: str | bytes) -> None:
    """Writes to standard output. Text is UTF-8, unless it is for a terminal with another encoding."""
    if isinstance(content, str):
        content = content.encode(sys.stdout.encoding if sys.stdout.isatty() else "utf-8", "backslashreplace")
    rest = memoryview(content)
    while rest:  # An unbuffered stream may take only a part.
        rest = rest[sys.stdout.buffer.write(rest) :]
    sys.stdout.buffer.flush()


def emit_result(result: api.PairResult, format: str) -> None:
    if format == "text":
        emit(text.render(result.pair.case, result.joined, result.settings, Screen.of(sys.stdout)))
    else:
        emit(result.render(format))


@contextmanager
def errors_as_results(format: str, target: str) -> Iterator[None]:
    """With `--format json`, also prints an error as the record that a batch would write for it."""
    try:
        yield
    except RulerError as error:
        if format == "json":
            emit(json.to_line(result_of_error(api.pair_id(target), error).to_json()))
        raise


def finish(result: api.PairResult) -> NoReturn:
    click.get_current_context().exit(result.exit_status)
