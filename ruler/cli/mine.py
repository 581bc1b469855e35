"""`ruler mine`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from ruler import api
from ruler.batch.ordered import Schedule
from ruler.batch.run import with_settled_sandbox
from ruler.cli import options
from ruler.cli.translator_options import chosen_translator, translator_options
from ruler.cli.usage import examples
from ruler.errors import InputError, LimitError, Place
from ruler.inputs.cases_file import read_records
from ruler.inputs.writing import check_writable, is_same_file, write_atomically
from ruler.languages import language_named
from ruler.messages import counted, note
from ruler.mining import run
from ruler.mining.collecting import CHUNK
from ruler.mining.rulebook import Section, file_text, sections_from
from ruler.mining.samples import Direction


@click.command(
    "mine",
    epilog=examples(
        "ruler mine pairs.jsonl -o mined.rrl",
        "ruler mine pairs.jsonl -o rules/ --both-directions --min-support 3 -j 8",
        "ruler mine programs.jsonl -o mined.rrl --target-language cpp --translator anthropic",
    ),
)
@click.argument("cases", type=options.ANY_PATH)
@click.option(
    "-o",
    "--output",
    type=options.ANY_PATH,
    required=True,
    help="An .rrl file, or an existing folder for one file a direction.",
)
@click.option(
    "--min-support",
    type=click.IntRange(min=1),
    default=2,
    show_default=True,
    metavar="N",
    help="Distinct source programs that must show a rule.",
)
@click.option("--both-directions", is_flag=True, help="Also learn with the two sides swapped.")
@click.option(
    "--direction",
    "directions",
    multiple=True,
    callback=lambda _context, _option, texts: [_direction(text) for text in texts],
    metavar="FROM:TO",
    help="Learn only this direction, from pairs either way round. Repeatable.",
)
@click.option("--target-language", metavar="NAME", help="What the translator is to write.")
@translator_options
@options.worker_options
@options.encoding_option
@options.rule_options
@options.run_options
def command(
    cases: str,
    output: str,
    min_support: int,
    both_directions: bool,
    directions: list[Direction],
    **flags: Any,
) -> None:
    """Learn rules from the pairs of CASES that agree on their tests.

    CASES is JSON Lines, as for batch. With a translator, a case needs only its source: statements are
    removed from it one by one, and paired with what its translation loses. A stopped run resumes.
    """
    if is_same_file(cases, output):
        raise InputError("the rules would overwrite the cases", Place(output))
    check_writable(Path(output) / "mined.rrl" if _names_folder(output) else output)
    jobs, scheduler, target = flags.pop("jobs"), flags.pop("scheduler"), flags.pop("target_language")
    with chosen_translator(flags) as translator:
        if target and not translator:
            raise click.UsageError("--target-language needs a translator; a case names its own")
        settings = api.settings_from(**flags)
        settings = settings if scheduler else with_settled_sandbox(settings)
        records = read_records(cases, flags["encoding"])
        if translator:
            language = language_named(target) if target else None
            harvest = run.by_removal(records, language, translator, settings, Schedule(jobs, scheduler))
        else:
            harvest = run.from_pairs(records, settings, Schedule(jobs, scheduler, CHUNK))
        note(str(harvest))
        directions = directions or [witness.direction for witness in harvest.witnesses]
        reverses = [(second, first) for first, second in directions if both_directions]
        sections = sections_from(harvest.witnesses, min_support, {*directions, *reverses}, settings)
        _write([section for section in sections if section.size], output)
        for section in sections:
            note(f"{section.source.title} to {section.target.title}: {counted(section.size, 'rule')}")
        if translator and translator.usage.denied:
            hint = "run it again to go on: the replies so far are kept"
            raise LimitError("--max-requests was reached before all cases were mined", hint=hint)
    if not any(section.size for section in sections):
        hint = f"a rule needs {counted(min_support, 'program')} whose translations agree on their tests"
        raise InputError("no rule was learnt, so nothing is written", Place(cases), hint)


def _direction(text: str) -> Direction:
    source, _, target = text.partition(":")
    if not (source and target) or language_named(source) is language_named(target):
        raise click.BadParameter(f"{text!r} is not two languages, such as python:cpp")
    return language_named(source), language_named(target)


def _names_folder(output: str) -> bool:
    return output.endswith("/") or Path(output).is_dir()


def _write(sections: list[Section], output: str) -> None:
    if _names_folder(output):
        for section in sections:
            path = Path(output) / f"{section.source.name}-{section.target.name}.rrl"
            write_atomically(path, file_text([section]))
    elif sections:
        write_atomically(output, file_text(sections))
