"""Weighs the differences in two traces by their order, their causes, and what passing runs show."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from ruler.locating.findings import Finding, TraceComparison
from ruler.locating.weights import Discount, Traced
from ruler.syntax.flow import principal_writes
from ruler.syntax.program import Statement
from ruler.tracing.differences import are_measures
from ruler.values.comparing import is_comparable
from ruler.values.model import Unknown


def weighed(
    comparison: TraceComparison, harmless: TraceComparison, thrown_at: Statement | None
) -> Iterator[tuple[Finding, float]]:
    """Each finding with what the traces say of it."""
    usual = {each.place for each in harmless.findings}
    variables, earlier = {each.variable for each in harmless.findings} - {None}, 1.0
    findings = list({each.place: each for each in reversed(comparison.findings)}.values())[::-1]
    first = next((each for each in findings if each.place not in usual), comparison.ending)
    leading = _leading_to(first, [each for each in findings if each.place in usual and not _is_form(each)])
    for nth, finding in enumerate(findings):
        before = (each for each in findings[:nth] if each.place not in usual or each in leading)
        follows = Discount.FOLLOWS if any(_leads_to(each, finding) for each in before) else 1
        if finding in leading or (finding.place in usual and is_unset(finding)):
            yield (
                finding,
                (Traced.PARTS_BEFORE_IT if finding.kind == "path" else Traced.SPREADS_TO_IT) * follows,
            )
            earlier *= Discount.LATER
        elif finding.place in usual:
            yield from [] if _is_form(finding) else [(finding, Traced.ALSO_IN_PASSING_RUNS)]
        else:
            keys, is_latent = finding.difference[::3] if finding.difference else ((), False)
            is_tentative = finding.tentative or (is_latent and not is_unset(finding))
            discounts = (
                (Discount.DEEP_INSIDE, sum(isinstance(x, str) for x in keys) > 1 and not _stores(finding)),
                (Discount.TENTATIVE, is_tentative),
                (Discount.OF_ANOTHER_KIND, not is_latent and _is_unlike(finding)),
                (Discount.VARIABLE_DIFFERS_IN_PASSING_RUNS, finding.variable in variables),
                (Discount.NO_PASSING_RUN_TO_COMPARE, finding.target not in harmless.executed),
            )
            weight = earlier * follows * math.prod(each for each, applies in discounts if applies)
            yield finding, Traced.FIRST_DIFFERENCE * weight
            earlier *= 1 if is_tentative or finding.variable in variables else Discount.LATER
    if ending := comparison.ending:
        is_plain = ending.kind in ("result", "timeout")
        yield ending, Traced.GIVES_THE_RESULT if is_plain else Traced.FAILS_THERE * math.sqrt(earlier)
    if thrown_at:
        yield Finding("crash", None, thrown_at), Traced.FAILS_THERE * math.sqrt(earlier)


def _leading_to(first: Finding | None, usual: Sequence[Finding]) -> list[Finding]:
    """The usual differences that lead to the first new one. If only the result is new, any number may."""
    if first and first.kind == "result":
        return [
            x
            for x in usual
            if x.difference and (_leads_to(x, first) or type(x.difference.source) in (int, float))
        ]
    found = [*filter(None, [first])]
    for later in found:
        found += [each for each in usual if each not in found and _leads_to(each, later)]
    return found[1:]


def _leads_to(earlier: Finding, later: Finding) -> bool:
    if not later.target or not earlier.target or earlier.target is later.target:
        return False
    if earlier.variable:
        return earlier.variable == later.variable or earlier.variable.name in later.target.node.names()
    return earlier.target.routine is later.target.routine


def _is_form(finding: Finding) -> bool:
    """Whether a difference is only how the port holds a value, or orders its steps."""
    is_odd = not finding.difference or None in finding.difference[1:3] or _is_unlike(finding)
    return is_odd and not is_unset(finding)


def is_unset(finding: Finding) -> bool:
    """Whether the target read a cell that nothing had written."""
    return bool(
        finding.kind == "uninitialised"
        and finding.difference
        and finding.difference.target is Unknown.UNDEFINED
    )


def _stores(finding: Finding) -> bool:
    """Whether its statement changes the variable's content, and does not just take hold of an object."""
    node = finding.target.node if finding.target else None
    is_own = node and finding.variable and finding.variable.name in principal_writes(node)
    return bool(node and is_own and (node.kind in ("call", "augment") or node.children[0].kind == "index"))


def _is_unlike(finding: Finding) -> bool:
    """Values of different kinds are likelier two ways to hold one thing than a slip."""
    ours, theirs = finding.difference[1:3] if finding.difference else (None, None)
    return None not in (ours, theirs) and not (is_comparable(ours, theirs) or are_measures(ours, theirs))
