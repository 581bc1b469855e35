"""Diagnoses a failing script."""

from __future__ import annotations

import json, os
from collections.abc import Mapping, Sequence

from ruler.alignment.likeness import gap
from ruler.alignment.model import Alignment
from ruler.locating.clues import flaw_of
from ruler.locating.divergence import Comparison, Finding, every_finding
from ruler.locating.events import Events
from ruler.locating.locator import Diagnosis, Locator
from ruler.locating.oracle import Check
from ruler.locating.sequences import by_call
from ruler.locating.trial import Trial
from ruler.running.contract import Outcome, Subject
from ruler.syntax.program import Statement

_STEPS = 4_000


def walk(locator, judgement, subject, check, got):
    alignment = judgement.alignment
    partners = alignment.partners
    left = _STEPS
    with locator.traces(subject, check, (None, None)) as (ours, theirs):
        for place, one, other in by_call(ours, theirs):
            source = Events(locator.source, one, partners, left)
            target = Events(alignment.pair.target, other, set(partners.values()), 4 * _STEPS)
            yield (
                place,
                every_finding(
                    judgement, source, target, check, got, place in (-1, len(check.expected.calls) - 1)
                ),
            )
            if source.is_cut:
                return


def key(f):
    return (f.kind if f.kind == "path" else "v", f.target and f.target.index, f.variable and f.variable.name)


def diagnose_script(
    locator: Locator,
    alignment: Alignment,
    smallest: Check,
    trial: Trial,
    others: Sequence[Check],
    reached: Mapping[Check, set[Statement]],
) -> Diagnosis:
    if path := os.environ.get("DUMP"):
        judgement = locator.judgement(alignment)
        target = alignment.pair.target
        subject = Subject(target.bare, None, target.path)
        ran = reached.get(smallest, set())
        todo, benign, chosen = set(ran), set(), 0
        passing = [c for c in trial.passing if c in reached and not c.expected.failure]
        seen = set()
        while todo and chosen < 4 and passing:
            best = max(passing, key=lambda c: (len(reached[c] & todo), -c.size[0]))
            if not reached[best] & todo:
                break
            todo -= reached[best]
            chosen += 1
            for _, comparison in walk(locator, judgement, subject, best, trial.outcomes[best]):
                benign |= {
                    key(f)
                    for f in comparison.findings
                    if not (comparison.ran_out and f is comparison.findings[-1])
                }
                seen |= set(comparison.executed)
        findings, executed = [], {}
        for place, comparison in walk(locator, judgement, subject, smallest, trial.failing[smallest]):
            for f in comparison.findings:
                findings.append(
                    dict(
                        call=place,
                        kind=f.kind,
                        t=f.target and f.target.index,
                        var=f.variable and f.variable.name,
                        tent=f.tentative,
                        benign=key(f) in benign,
                        bvar=bool(f.variable) and any(k[2] == f.variable.name for k in benign),
                        end=comparison.ran_out and f is comparison.findings[-1],
                        seen=f.target in seen,
                        d=str(f.difference)[:100],
                    )
                )
            for s in comparison.executed:
                executed.pop(s, None)
                executed[s] = None
        order = {s: n for n, s in enumerate(executed, 1)}
        failing = [c for c in others if c in reached and trial.culprit(c) is trial.culprit(smallest)]
        names = {n for s in ran for n in s.node.names()}
        rows = {}
        for s in target.statements:
            link = alignment.link_of.get(s)
            if (
                s in ran
                or (not s.routine.outer and names & set(s.node.names()))
                or any(f["t"] == s.index for f in findings)
            ):
                rows[s.index] = dict(
                    line=target.line(s.head.start),
                    text=" ".join(target.text(s.head).split())[:90],
                    src=link and " ".join(alignment.pair.source.text(link.sources[0].head).split())[:90],
                    role=s.role,
                    flaw=int(flaw_of(judgement, s)),
                    gap=link and gap(alignment, link),
                    order=order.get(s, 0),
                    ef=sum(s in reached[c] for c in failing),
                    ep=sum(s in reached[c] for c in passing),
                    routine=s.routine.name,
                    ran=s in ran,
                )
        diagnosis = locator.diagnose(alignment, None, {smallest: trial.failing[smallest]})
        with open(path, "a") as f:
            print(
                json.dumps(
                    dict(
                        id=os.environ.get("FAULT"),
                        findings=findings,
                        rows=rows,
                        F=len(failing),
                        P=len(passing),
                        old=[s.line for s in diagnosis.suspects[:3]],
                        fail=trial.failing[smallest].failure,
                        msg=trial.failing[smallest].message,
                        fline=trial.failing[smallest].line,
                        raises=smallest.expected.failure,
                        op=trial.culprit(smallest).name,
                        ncalls=len(smallest.expected.calls),
                    )
                ),
                file=f,
            )
        return diagnosis
    return locator.diagnose(alignment, None, {smallest: trial.failing[smallest]})
