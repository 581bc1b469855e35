"""`ruler report`."""

import click

from ruler.cli import options, output
from ruler.cli.usage import examples
from ruler.errors import InputError, Place
from ruler.inputs.cases_file import STDIN, read_records
from ruler.inputs.writing import check_writable, is_same_file, write_atomically
from ruler.messages import counted, note


@click.command(
    "report",
    epilog=examples(
        "ruler report results.jsonl -o report.html", "zcat results-*.jsonl.gz | ruler report - > all.html"
    ),
)
@click.argument("results", type=options.ANY_PATH)
@options.path_option("-o", "--output", "page", metavar="FILE", help="[default: standard output]")
def command(results: str, page: str | None) -> None:
    """Sum up the RESULTS of a batch as one web page, with a table of cases to filter.

    RESULTS is JSON Lines, plain or gzipped, or - for standard input.
    """
    from ruler.reports import batch

    if page is not None:
        if is_same_file(results, page):
            raise InputError("the page would replace the results", Place(page), "choose another file with -o")
        check_writable(page)
    summary = batch.summarise(read_records(results))
    name = "standard input" if results == STDIN else results
    if skipped := summary.skipped:
        note(f"{name}:{skipped[0]}: this is no result; {counted(len(skipped), 'line')} skipped in all")
    text = batch.render(summary, name)
    if page is None:
        output.emit(text)
    else:
        write_atomically(page, text)
