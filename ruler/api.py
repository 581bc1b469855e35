"""RulER from Python. The commands are a thin layer over this module."""

from __future__ import annotations

import html
import json
import math
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from pathlib import PurePath
from typing import TYPE_CHECKING, Any, Literal, Self, TypeAlias, TypedDict, Unpack, get_args

from ruler import reports
from ruler.errors import InputError, Place
from ruler.inputs.decoding import FilePath, codec_named, read_bytes
from ruler.inputs.pairs import Given, SavedPair, make_pair
from ruler.inputs.rule_files import read_rule_files
from ruler.inputs.tests_file import parse_tests, read_tests
from ruler.reports import passing
from ruler.results import Result, UncheckedError
from ruler.running.contract import Test, Tracer
from ruler.settings import Engine, RuleFile, SandboxMode, Settings

if TYPE_CHECKING:
    from ruler.exporting.files import Exported
    from ruler.reports.diff import Changed
    from ruler.reports.explanation import Explained
    from ruler.translators import Translator


@dataclass(frozen=True, slots=True)
class Code:
    """A program in a string. A plain string is a path."""

    text: str
    language: str | None = None
    """May be left out where the text has a Markdown fence that names it."""


Command: TypeAlias = Literal["align", "locate", "repair"]
Program: TypeAlias = FilePath | Code
Tests: TypeAlias = FilePath | Iterable[Mapping[str, Any]] | None
Rules: TypeAlias = FilePath | Sequence[FilePath | RuleFile]


class Options(TypedDict, total=False):
    """The keyword arguments, each named after its flag."""

    source_language: str | None
    target_language: str | None
    entry: str | None
    source_entry: str | None
    target_entry: str | None
    encoding: str | None
    rules: Rules
    default_rules: bool
    engine: Engine
    threads: int
    sandbox: SandboxMode
    tracer: Tracer
    budget: float
    effort: int
    seed: int
    strict: bool
    generate: bool
    tolerance: float
    translator: Translator | None
    libraries: Sequence[FilePath]
    data: Sequence[FilePath]
    env: Mapping[str, str] | Sequence[str]


class PairResult(Result):
    """A result that knows its programs, and so can show, diff and save itself."""

    __slots__ = ("joined", "pair", "settings")
    joined: Result
    """With the lines and the code of `pair.case`, in which each side's files are one text."""
    pair: SavedPair
    settings: Settings

    @classmethod
    def of(cls, result: Result, pair: SavedPair, settings: Settings) -> Self:
        saved = pair.as_saved(result)
        whole = cls(**{member.name: getattr(saved, member.name) for member in fields(saved)})
        is_joined = pair.case.source.files[1:] or pair.case.target.files[1:]
        whole.joined = replace(result, left_out=saved.left_out) if is_joined else whole
        whole.pair, whole.settings = pair, settings
        return whole

    @property
    def exit_status(self) -> int:
        """That of the command: 0 if the result passes."""
        return passing.exit_status(self.to_json(), self.settings.strict)

    @property
    def shortfalls(self) -> list[str]:
        """What `strict` holds against the result besides its differences, in words."""
        return passing.shortfalls(self.to_json(), self.settings.strict)

    def render(self, format: str = "text") -> str:
        """What `--format` prints, without colour."""
        if format == "sarif":
            from ruler.reports import sarif

            return sarif.render(self.pair.case, self.joined, self.settings, self.changed())
        return reports.render(
            format, self.pair.case, self if format == "json" else self.joined, self.settings
        )

    def changed(self) -> Changed:
        """The files that the repair changes, each as it was saved and with its new text."""
        if self.repaired is not None:
            return [(self.pair.saved, self.repaired)]
        texts = self.repaired_files or {}
        return [(saved, texts[saved.path]) for saved in self.pair.target.documents if saved.path in texts]

    def diff(self) -> bytes:
        """The repair as one unified diff, in each file's encoding; empty where there is none."""
        from ruler.reports.diff import files_diff

        return files_diff(self.changed())

    def save(self, path: FilePath) -> None:
        """Writes the repaired target, or one that already agrees, in the encoding that it came in.

        A target of several files goes into the folder `path`."""
        from ruler.reports.saving import save

        if self.status not in ("repaired", "agrees"):
            raise InputError("there is no repair to write", Place(os.fspath(path)))
        save(self.pair, self.changed(), os.fspath(path))

    def _repr_html_(self) -> str:
        """In a frame, so that the page's styles and scripts stay out of the notebook."""
        page = html.escape(self.render("html"))
        style = "width: 100%; height: 40em; border: 0"
        return f'<iframe title="RulER" sandbox="allow-scripts" style="{style}" srcdoc="{page}"></iframe>'


def align(source: Program, target: Program, **options: Unpack[Options]) -> PairResult:
    """Finds the target's statements that stand for each of the source's. Runs neither program."""
    return run("align", source, target, None, **options)


def locate(source: Program, target: Program, tests: Tests = None, **options: Unpack[Options]) -> PairResult:
    """Runs both programs and finds where they first part. Without tests, inputs are generated."""
    return run("locate", source, target, tests, **options)


def repair(source: Program, target: Program, tests: Tests = None, **options: Unpack[Options]) -> PairResult:
    """Searches for a patch that makes the target agree with the source. Writes no file."""
    return run("repair", source, target, tests, **options)


def explain(
    source: Program,
    target: Program,
    tests: Tests = None,
    *,
    line: int | str | None = None,
    target_line: int | str | None = None,
    run: bool = False,
    dump: FilePath | None = None,
    **options: Unpack[Options],
) -> Explained:
    """Says why a line aligned as it did, and why the target's is on the list to review or off it.

    A line is a number or `"FILE:N"`. With both lines, it says why the two do not align.
    Without `tests` or `run`, neither program is run."""
    from ruler.explaining.by_file import joined_line
    from ruler.reports.answering import answer

    if line is None and target_line is None:
        raise InputError("there is no line to explain", hint="give `line` or `target_line`")
    settings = settings_from(**options)
    case = read_pair(source, target, tests, **options).case
    ours = None if line is None else joined_line(case.source, line, "--line")
    flag = "--why-not" if ours else "--target-line"
    theirs = None if target_line is None else joined_line(case.target, target_line, flag)
    return answer(case, settings, ours, theirs, run, None if dump is None else os.fspath(dump))


def export_tests(result: PairResult, folder: FilePath | None = None, *, overwrite: bool = False) -> Exported:
    """Writes a test in the target's own framework for each of a result's differences.

    The files go beside the target's, or into `folder`. Without `overwrite`, no file is replaced."""
    from ruler.exporting.files import export

    exported = export(result.pair.case, result.settings, result, folder, overwrite)
    exported.save()
    return exported


def load_rules(*paths: FilePath, encoding: str | None = None) -> tuple[RuleFile, ...]:
    """Reads and checks `.rrl` files, or folders of them, for use as `rules=`."""
    return settings_from(rules=paths, encoding=encoding).rule_files


def run(
    command: Command, source: Program, target: Program, tests: Tests, **options: Unpack[Options]
) -> PairResult:
    from ruler import pipeline

    settings = settings_from(**options)
    pair = read_pair(source, target, tests, **options)
    try:
        return PairResult.of(getattr(pipeline, command)(pair.case, settings), pair, settings)
    except UncheckedError as error:
        error.result = pair.as_saved(error.result)
        raise


def settings_from(**options: Unpack[Options]) -> Settings:
    """Reads the user's rules, and raises for the first thing wrong with them or with an option."""
    _check(options)
    rules = options.get("rules", ())
    files: list[RuleFile] = []
    for each in [rules] if isinstance(rules, str | os.PathLike) else rules:
        files += [each] if isinstance(each, RuleFile) else read_rule_files([each], options.get("encoding"))
    names = {member.name for member in fields(Settings)}
    chosen: dict[str, Any] = {name: value for name, value in options.items() if name in names}
    chosen["libraries"] = tuple(map(_library, options.get("libraries", ())))
    chosen["data"] = tuple(map(_data, options.get("data", ())))
    chosen["variables"] = _variables(options.get("env", ()))
    settings = Settings(tuple(dict.fromkeys(files)), **chosen)
    if files:
        from ruler.rules.base import rule_base

        rule_base(settings)
    return settings


def _library(path: FilePath) -> str:
    if not os.path.exists(path):  # noqa: PTH110 - it never raises
        raise InputError("there is no such library", Place(os.fspath(path)))
    if os.pathsep in (found := os.path.realpath(path)):
        raise InputError(f"a library's path cannot hold {os.pathsep!r}", Place(found))
    return found


def _data(path: FilePath) -> str:
    if not os.path.exists(path):  # noqa: PTH110 - it never raises
        raise InputError("there is no such file or folder of data", Place(os.fspath(path)))
    return os.path.abspath(path)  # noqa: PTH100 - a link keeps its name


def _variables(env: Mapping[str, str] | Sequence[str]) -> tuple[tuple[str, str], ...]:
    """Each text is `NAME=VALUE`, or the name of one of RulER's own variables."""
    found = dict(env) if isinstance(env, Mapping) else {}
    for text in () if isinstance(env, Mapping) else [env] if isinstance(env, str) else env:
        name, has_value, value = text.partition("=")
        if not has_value and name not in os.environ:
            raise InputError(f"the environment variable {name!r} is not set", hint=f"pass {name}=VALUE")
        found[name] = value if has_value else os.environ[name]
    for name, value in found.items():
        if not name or "=" in name or "\0" in f"{name}{value}":
            raise InputError(f"{name!r} cannot be passed as an environment variable")
    return tuple((name, str(value)) for name, value in found.items())


def read_pair(source: Program, target: Program, tests: Tests = None, **options: Unpack[Options]) -> SavedPair:
    entry, encoding = options.get("entry"), options.get("encoding")
    return make_pair(
        pair_id(target),
        _given(source, "<source>", options.get("source_language"), options.get("source_entry") or entry),
        _given(target, "<target>", options.get("target_language"), options.get("target_entry") or entry),
        _tests(tests, encoding),
        encoding,
    )


def pair_id(target: Program) -> str:
    return "code" if isinstance(target, Code) else PurePath(target).stem


def _given(program: Program, label: str, language: str | None, entry: str | None) -> Given:
    if isinstance(program, Code):
        return Given(program.text, label, program.language or language, entry)
    if isinstance(program, str) and "\n" in program and not os.access(program, os.F_OK):
        raise InputError(
            "a string is taken as a path", Place(label), 'pass code as ruler.Code(text, "python")'
        )
    content = None if os.path.isdir(program) else read_bytes(program)  # noqa: PTH112 - it never raises
    return Given(content, os.fspath(program), language, entry, brings_imports=True)


def _tests(tests: Tests, encoding: str | None) -> tuple[Test, ...]:
    if isinstance(tests, str | os.PathLike):
        return read_tests(tests, encoding)
    listed = [tests] if isinstance(tests, Mapping) else list(tests or ())
    try:
        return parse_tests("\n".join(map(json.dumps, listed)), "<tests>") if listed else ()
    except (TypeError, ValueError, RecursionError) as error:
        raise InputError(f"a test must be plain JSON data: {error}", Place("<tests>")) from None


def _check(options: Options) -> None:
    if unknown := options.keys() - Options.__optional_keys__:
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    for name, choices in (("engine", Engine), ("sandbox", SandboxMode), ("tracer", Tracer)):
        if options.get(name, "auto") not in get_args(choices):
            raise InputError(
                f"unknown {name} {options.get(name)!r}", hint=f"use {', '.join(get_args(choices))}"
            )
    if not 0 <= options.get("budget", 0) < math.inf:
        raise InputError("the budget must be a number of seconds, 0 or more")
    if not 0 <= options.get("effort", 0) < math.inf:
        raise InputError("the effort must be a number of candidates, 0 or more")
    if not 0 <= options.get("tolerance", 0) < 1:
        raise InputError("the tolerance must be a share of a number's size, from 0 up to 1")
    if options.get("threads", 1) < 1:
        raise InputError("there must be at least one thread")
    if encoding := options.get("encoding"):
        codec_named(encoding)
