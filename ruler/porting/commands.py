"""`check` and `accept`, for Python. The commands are a thin layer over these."""

from __future__ import annotations

import time
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ruler import api
from ruler.errors import InputError
from ruler.inputs.decoding import FilePath
from ruler.porting.accepted import Entry, update_entries
from ruler.porting.checking import Checker
from ruler.porting.fixing import fixed
from ruler.porting.following import changes_since, source_at
from ruler.porting.judging import Judging
from ruler.porting.project import Port, find_project
from ruler.reports import ports
from ruler.reports.saving import save
from ruler.results import Accepted, Difference


class PortResult(api.PairResult):
    __slots__ = ()

    def render(self, format: str = "text") -> str:
        """What `ruler check --format` prints, without colour."""
        return ports.render(format, [self.shown()])

    def shown(self) -> ports.Shown:
        return ports.Shown(self.pair.case, self.joined, self, self.settings)


class Acceptance(NamedTuple):
    added: list[Accepted]
    dropped: list[Accepted]


def check(
    port: str | None = None,
    *,
    project: FilePath = ".",
    fix: bool = False,
    since: str | None = None,
    cache: bool = True,
    **options: Any,
) -> list[PortResult]:
    """Checks the ports of the `project`'s settings, or the one that is named. `options` override those."""
    ports = find_project(project).named(port)
    return [check_port(each.overridden(options), fix=fix, since=since, cache=cache) for each in ports]


def check_port(
    port: Port, *, fix: bool = False, since: str | None = None, cache: bool = True, replay: str | None = None
) -> PortResult:
    started, checker = time.monotonic(), Checker(port, cache)
    source, mended = checker.pair.case.source, list[Difference]()
    old = source_at(source, port.source, since, port.options.get("encoding")) if since else None
    if fix:
        best, mended = fixed(checker)
        if mended:
            save(checker.pair, checker.pair.changed(best.job.case.target.code), port.target)
        checker = Checker(port)
    if replay:
        result = checker.replay(replay)
    else:
        result = checker.result_of(judging := checker.judge(checker.pair.case))
        if since:
            result.source_changes = changes_since(
                old, checker.pair.case, judging.job.alignment, checker.settings
            )
    result.fixed = [each.patch for each in mended if each.patch] if fix else None
    result.seconds = round(time.monotonic() - started, 3)
    return PortResult.of(result, checker.pair, checker.settings)


def accept(
    ids: Iterable[str] = (),
    *,
    why: str = "",
    all: bool = False,
    prune: bool = False,
    port: str | None = None,
    project: FilePath = ".",
    **options: Any,
) -> Acceptance:
    """Accepts what has these ids or names, or `all` that fails the check. `prune` drops what has lapsed."""
    found, wanted = find_project(project), [ids] if isinstance(ids, str) else [*ids]
    if (wanted or all) and not why.strip():
        raise InputError("what is accepted needs a reason", hint="give it with --why")
    checkers = [Checker(each.overridden(options)) for each in found.named(port)]
    judgings = {each: each.judge(each.pair.case, share=0) for each in checkers}
    added = _chosen([*judgings.values()], wanted, why)
    for checker, judging in judgings.items() if all else ():
        for kinds in (("difference",), ("pending", "unchecked")):  # A difference may cover its callers.
            entries = [*checker.entries, *(each for each in added if each.port == checker.port.name)]
            now = Judging(judging.job, judging.record, [*{each.id: each for each in entries}.values()])
            added += (replace(each, why=why) for each in now.open if each.kind in kinds)
    lapsed = {x for each in judgings.values() for x in each.lapsed if prune}
    names, dropped = {each.name for each in found.ports}, list[Entry]()

    def changed(old: list[Entry]) -> list[Entry]:
        dropped.extend(x for x in old if x in lapsed or (prune and not port and x.port not in names))
        return [*(each for each in old if each not in dropped), *added]

    update_entries(checkers[0].port.root, changed)
    return Acceptance([each.shown() for each in added], [each.shown() for each in dropped])


def _chosen(judgings: Sequence[Judging], wanted: Sequence[str], why: str) -> list[Entry]:
    """A part that is pending or unchecked may go by its name. One that is accepted gets the new reason."""
    added, known = list[Entry](), [x for each in judgings for x in (*each.applied.values(), *each.open)]
    for id in wanted:
        own = [x for x in known if x.id == id or (x.part == id and x.kind in ("pending", "unchecked"))]
        if not own:
            raise InputError(f"`ruler check` reports nothing by the id {id!r}", hint="it lists the ids")
        if len(ports := sorted({each.port for each in own})) > 1:
            raise InputError(f"{id} is in the ports {' and '.join(ports)}", hint="choose one with --port")
        added += (replace(each, why=why) for each in own)
    return added
