"""`ruler record`."""

import os

import click

from ruler.cli import options
from ruler.cli.usage import examples
from ruler.errors import InputError, Place
from ruler.inputs.decoding import read_bytes
from ruler.inputs.pairs import Given, read_side
from ruler.inputs.writing import check_writable, is_same_file, write_atomically
from ruler.messages import note
from ruler.recording.events import Quotas
from ruler.recording.run import record
from ruler.recording.summary import summary

_DEFAULTS = Quotas()
_COUNT = click.IntRange(1, 1_000_000)


@click.command(
    "record",
    epilog=examples(
        "ruler record cache.py -o tests.json -- python -m pytest",
        "ruler record src -o tests.json -- npm test",
        "ruler record Cache.java -o tests.json -- sh -c 'javac *.java && java CacheTest'",
        "ruler record cache.hpp -o tests.json -- make -B test",
    ),
)
@click.argument("source", type=options.ANY_PATH)
@click.argument("words", metavar="-- COMMAND...", nargs=-1, required=True, type=click.UNPROCESSED)
@options.path_option("-o", "--output", required=True, metavar="FILE", help="The tests file.")
@options.typed_option("--max-tests", _COUNT, "For one entry.", "N", _DEFAULTS.tests)
@options.typed_option("--max-calls", _COUNT, "In one test.", "N", _DEFAULTS.calls)
@options.source_language_option
@options.encoding_option
def command(
    source: str,
    words: tuple[str, ...],
    output: str,
    max_tests: int,
    max_calls: int,
    source_language: str | None,
    encoding: str | None,
) -> None:
    """Run COMMAND, such as SOURCE's own tests, and write its calls into SOURCE as tests.

    COMMAND runs as it would without RulER, in no sandbox. Exit status 1 means that it failed, and that its
    calls were written all the same.
    """
    content = None if os.path.isdir(source) else read_bytes(source)  # noqa: PTH112 - it never raises
    side, _ = read_side(Given(content, source, source_language, brings_imports=True), encoding)
    if any(is_same_file(output, each.path) for each in side.files):
        raise InputError("this is a file of the source", Place(output), "give -o another name")
    check_writable(output)
    recording = record(side, words, Quotas(max_tests, max_calls))
    write_atomically(output, recording.to_text())
    note(summary(recording, output))
    click.get_current_context().exit(1 if recording.status else 0)
