"""`ruler mine`."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from ruler import api, progress
from ruler.batch.ordered import Schedule
from ruler.batch.run import with_settled_sandbox
from ruler.cli import options
from ruler.cli.translator_options import chosen_translator, translator_options
from ruler.cli.usage import examples
from ruler.errors import InputError, LimitError, Place
from ruler.inputs.cases_file import read_records
from ruler.inputs.writing import check_writable, is_same_file, unwritable, write_atomically
from ruler.languages import language_named
from ruler.messages import counted, note, tallied
from ruler.mining import projects, run
from ruler.mining.collecting import CHUNK
from ruler.mining.rulebook import Rulebook, file_text, rulebook_from
from ruler.mining.samples import Direction, Witness
from ruler.mining.trials import Laboratory
from ruler.settings import Settings

_OF_A_PORT = ("wrong", "tests", "source_language")
"""The flags that need a TARGET."""


@click.command(
    "mine",
    epilog=examples(
        "ruler mine pairs.jsonl -o mined.rrl",
        "ruler mine python/ java/src -o ours.rrl",
        "ruler mine fees.py fees.js --wrong fees.old.js -o fixes.rrl",
        "ruler mine programs.jsonl -o mined.rrl --target-language cpp --translator anthropic",
    ),
)
@click.argument("source", type=options.ANY_PATH, metavar="CASES|SOURCE")
@click.argument("target", type=options.ANY_PATH, required=False)
@options.path_option(
    "-o", "--output", required=True, help="An .rrl file, or an existing folder for one file a direction."
)
@options.path_option("--wrong", help="TARGET as it was before a fix. Only what the fix changed is learnt.")
@options.typed_option(
    "--min-support",
    options.POSITIVE,
    "Programs, or a port's functions, that must show a rule."
    "  [default: 2; 1 for a port, or where a concept lacks a spelling]",
    "N",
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
@options.tests_option
@options.source_language_option
@click.option("--target-language", metavar="NAME", help="That of TARGET, or what the translator is to write.")
@translator_options
@options.worker_options
@options.encoding_option
@options.rule_options
@options.run_options
def command(
    source: str,
    target: str | None,
    output: str,
    min_support: int | None,
    both_directions: bool,
    directions: list[Direction],
    **flags: Any,
) -> None:
    """Learn the rules that those in force lack: from CASES, or from a finished port of SOURCE to TARGET.

    CASES is JSON Lines, as for batch. With a translator, a case needs only its source: statements are
    removed from it one by one, and paired with what its translation loses. A stopped run resumes.
    """
    if any(is_same_file(each, output) for each in (source, target, flags["wrong"]) if each):
        raise InputError(f"the rules would overwrite the {'port' if target else 'cases'}", Place(output))
    check_writable(Path(output) / "mined.rrl" if Path(output).is_dir() else Path(output))
    if not target and (name := next((each for each in _OF_A_PORT if flags[each]), None)):
        raise click.UsageError(f"--{name.replace('_', '-')} needs a SOURCE and a TARGET")
    schedule, least = Schedule(flags.pop("jobs"), flags.pop("scheduler")), min_support or (1 if target else 2)
    wrong, tests, language = flags.pop("wrong"), flags.pop("tests"), flags["target_language"]
    with chosen_translator(flags) as translator:
        if target and translator:
            raise click.UsageError("a translator needs CASES, not a SOURCE and a TARGET")
        if language and not (translator or target):
            raise click.UsageError("--target-language needs a translator; a case names its own")
        settings = api.settings_from(**flags)
        settings = settings if schedule.scheduler and not target else with_settled_sandbox(settings)
        mistakes: list[Witness] = []
        if target:
            witnesses, mistakes = _from_port(source, target, wrong, tests, settings, flags)
        else:
            records = read_records(source, flags["encoding"])
            if translator:
                named = language_named(language) if language else None
                harvest = run.by_removal(records, named, translator, settings, schedule)
            else:
                harvest = run.from_pairs(records, settings, replace(schedule, chunk_size=CHUNK))
            note(str(harvest))
            witnesses = harvest.witnesses
        directions = directions or [witness.direction for witness in witnesses]
        reverses = [(second, first) for first, second in directions if both_directions]
        book = rulebook_from(
            witnesses,
            least,
            {*directions, *reverses},
            Laboratory(settings, schedule),
            mistakes,
            min_support or 1,
        )
        _write(book, output)
        _sum_up(book)
        if translator and translator.usage.denied:
            hint = "run it again to go on: the replies so far are kept"
            raise LimitError("--max-requests was reached before all cases were mined", hint=hint)
    if not (book.verdicts or book.concepts):
        shown_by = counted(least, "function" if target else "program")
        hint = f"a rule needs {shown_by} whose translations agree, and must be one that those in force lack"
        raise InputError("no rule was learnt, so nothing is written", Place(source), hint)


def _from_port(
    source: str, target: str, wrong: str | None, tests: str | None, settings: Settings, flags: dict[str, Any]
) -> tuple[list[Witness], list[Witness]]:
    """What a port shows to be right, and, with `wrong`, the mistakes that its fix undid."""
    case = api.read_pair(source, target, tests, **flags).case
    with progress.shown():
        if not wrong:
            return [projects.port_witness(case, settings)], []
        earlier: dict[str, Any] = flags | {"target_language": case.target.language.name}
        right, mistaken = projects.fix_witnesses(case, api.read_pair(source, wrong, **earlier).case, settings)
    return [right], [mistaken]


def _direction(text: str) -> Direction:
    source, _, target = text.partition(":")
    if not (source and target) or language_named(source) is language_named(target):
        raise click.BadParameter(f"{text!r} is not two languages, such as python:cpp")
    return language_named(source), language_named(target)


def _names_folder(output: str) -> bool:
    return output.endswith("/") or Path(output).is_dir()


def _write(book: Rulebook, output: str) -> None:
    sections = [each for each in book.sections if each.size]
    if not _names_folder(output):
        if sections or book.concepts:
            write_atomically(output, file_text(sections, book.concepts))
        return
    try:
        Path(output).mkdir(exist_ok=True)
    except OSError as error:
        raise unwritable(output, error) from None
    for section in sections:
        write_atomically(
            Path(output) / f"{section.source.name}-{section.target.name}.rrl", file_text([section])
        )
    if book.concepts:
        write_atomically(Path(output) / "concepts.rrl", file_text([], book.concepts))


def _sum_up(book: Rulebook) -> None:
    if book.suggested:
        note(tallied(book.suggested, "suggested spelling"))
    if book.fates:
        note(tallied(book.fates, "candidate"))
    for section in book.sections:
        note(f"{section.source.title} to {section.target.title}: {counted(section.size, 'rule')}")
    if book.concepts:
        note(f"new spellings for {counted(len(book.concepts), 'concept')}")
