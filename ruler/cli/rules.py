"""`ruler rules`: the tools of a rule's author."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, NoReturn, Unpack

import click

from ruler import api, folders
from ruler.cli import options, output
from ruler.cli.usage import examples
from ruler.errors import InputError, Place, RuleError, RulerError
from ruler.inputs.rule_files import read_rule_files, rule_paths
from ruler.languages import Language, language_named
from ruler.messages import counted, note, printable
from ruler.reports import json
from ruler.rules.base import shipped_files
from ruler.settings import RuleFile

if TYPE_CHECKING:
    from pathlib import Path

    from ruler.rules.model import Level
    from ruler.syntax.program import Program

_FAILED = 1
_paths = click.argument("paths", metavar="[PATH]...", nargs=-1, type=options.ANY_PATH)
_format = options.format_option("text", "json")


@click.group(
    "rules",
    epilog=examples(
        "ruler rules check my.rrl", "ruler rules test my.rrl", "ruler rules coverage cases.jsonl"
    ),
)
def command() -> None:
    """Check, test, format and show rule files. With no PATH, they take the shipped rules."""


@command.command(epilog=examples("ruler rules check my.rrl", "ruler rules check rules/ --no-default-rules"))
@_paths
@_format
@options.encoding_option
@options.rule_options
def check(paths: Sequence[str], format: str, **chosen: Unpack[api.Options]) -> None:
    """List every problem in rule files.

    Exit status 2 means that there is one.
    """
    from ruler.authoring import checking

    rules, problems = checking.check(_files(paths, chosen), api.settings_from(**chosen))
    summary = f"{counted(len(rules), 'rule')}, {counted(len(problems), 'problem')}"
    _finish(problems, {"rules": len(rules)}, summary, format, RuleError.exit_status)


@command.command(epilog=examples("ruler rules test my.rrl", "ruler rules test --no-run"))
@_paths
@click.option("--run/--no-run", default=True, help="Whether samples with values are also run and compared.")
@click.option(
    "--boundaries/--no-boundaries", default=True, help="Whether spellings are also run on generated values."
)
@click.option(
    "--strict", "is_strict", is_flag=True, help="A caveat without `on` or `unless` excuses no such value."
)
@_format
@options.encoding_option
@options.rule_options
@options.sandbox_option
def test(
    paths: Sequence[str],
    run: bool,
    boundaries: bool,
    is_strict: bool,
    format: str,
    **chosen: Unpack[api.Options],
) -> None:
    """Hold rules and concepts to their `example`, `reject` and `check` lines, and to boundary values.

    Exit status 1 means that one fails.
    """
    from ruler.authoring.testing import try_samples

    report = try_samples(
        _files(paths, chosen), api.settings_from(**chosen), run, boundaries=boundaries, strict=is_strict
    )
    summary = (
        f"{counted(report.samples, 'sample')}, {report.run:,} run, {counted(len(report.failures), 'failure')}"
    )
    tried = report.boundaries
    if tried.spellings:
        summary = f"{tried.in_words()}\n{summary}"
    counts = {"samples": report.samples, "run": report.run, "boundaries": tried.to_json()}
    _finish(report.failures, counts, summary, format, _FAILED)


@command.command(epilog=examples("ruler rules fmt my.rrl", "ruler rules fmt --check rules/"))
@_paths
@click.option(
    "--check", "only_check", is_flag=True, help="Change nothing; exit status 1 if a file would change."
)
@options.encoding_option
def fmt(paths: Sequence[str], only_check: bool, encoding: str | None) -> None:
    """Lay out rule files, in place.

    Comments, the order of the rules, the encoding and the line ends stay.
    """
    status = 0
    for path in rule_paths(paths or [folders.shipped("rules")]):
        try:
            if _reformat(path, encoding, write=not only_check):
                output.emit(printable(f"{path}\n"))
                status = max(status, _FAILED * only_check)
        except RulerError as error:
            note(str(error))
            status = max(status, error.exit_status)
    click.get_current_context().exit(status)


@command.command(epilog=examples("ruler rules show swap", "ruler rules show my-rule --rules my.rrl"))
@click.argument("name")
@options.encoding_option
@options.rule_options
def show(name: str, **chosen: Unpack[api.Options]) -> None:
    """Print the concepts and rules of this name, and where they are."""
    from ruler.authoring.checking import files_in_force
    from ruler.authoring.showing import show_rule

    output.emit(printable(show_rule(name, files_in_force(api.settings_from(**chosen)))))


@command.command(
    context_settings={"ignore_unknown_options": True},
    epilog=examples("ruler rules ast python 'v[::-1]'", "ruler rules ast cpp 'vector<$T> $v($n, 0);'"),
)
@click.argument("language")
@click.argument("code")
@click.option(
    "--level", type=click.Choice(["statement", "expression", "token"]), help="Read it as such a rule would."
)
def ast(language: str, code: str, level: Level | None) -> None:
    """Print the marked AST of a snippet or a pattern."""
    from ruler.authoring.showing import show_ast

    output.emit(printable(show_ast(language_named(language), code, level)))


@command.command(
    epilog=examples("ruler rules coverage cases.jsonl", "ruler rules coverage cases.jsonl --no-synthesis")
)
@click.argument("cases", type=options.ANY_PATH)
@click.option("--synthesis/--no-synthesis", default=True, help="Whether rules may be composed.")
@options.typed_option("--top", click.IntRange(min=0), "Shapes to list.", default=10)
@_format
@options.encoding_option
@options.rule_options
def coverage(cases: str, synthesis: bool, top: int, format: str, **chosen: Unpack[api.Options]) -> None:
    """Measure the share of source statements that have a rule.

    It also lists the commonest statements that have none, and the parts of them that lack one.
    """
    from ruler.authoring.coverage import measure, to_text

    measured = measure(_sources(cases, chosen.get("encoding")), api.settings_from(**chosen))
    if not measured.findings:
        raise InputError("no case has a source statement to measure", Place(cases))
    report = measured.to_json(synthesis, top)
    output.emit(json.to_line(report) if format == "json" else printable(to_text(report)))


def _files(paths: Sequence[str], chosen: api.Options) -> Sequence[RuleFile]:
    if not paths and not chosen.get("default_rules"):
        raise click.UsageError("with --no-default-rules, name the files to work on")
    return read_rule_files(paths, chosen.get("encoding")) if paths else shipped_files()


def _finish(
    problems: Sequence[RuleError], counts: dict[str, Any], summary: str, format: str, status: int
) -> NoReturn:
    if format == "json":
        output.emit(json.to_line({**counts, "problems": [_as_json(problem) for problem in problems]}))
    else:
        output.emit(printable("".join(f"{problem}\n\n" for problem in problems) + summary + "\n"))
    click.get_current_context().exit(status if problems else 0)


def _as_json(problem: RuleError) -> dict[str, Any]:
    place = problem.place or Place("")
    return {
        "path": place.path,
        "line": place.line,
        "column": place.column,
        "cause": problem.cause,
        "hint": problem.hint,
    }


def _reformat(path: Path, encoding: str | None, write: bool) -> bool:
    """Lays out a rule file, in place if `write`. Gives whether its layout differed."""
    from ruler.inputs.decoding import decode, read_bytes
    from ruler.inputs.writing import write_atomically
    from ruler.rules.formatting import reformatted

    saved, found = decode(read_bytes(path), str(path), encoding)
    formatted = reformatted(str(path), saved)
    if write and formatted is not None:
        write_atomically(path, found.mark + formatted.encode(found.codec))
    return formatted is not None


def _sources(cases: str, encoding: str | None) -> Iterator[tuple[Program, Language]]:
    from ruler.alignment.pairs import read_side
    from ruler.inputs.cases_file import read_records

    for record in read_records(cases, encoding):
        try:
            case = record.pair().case
            yield read_side(case.source), case.target.language
        except RulerError as error:
            note(f"case {record.id()} is skipped: {error}")
