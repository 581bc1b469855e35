"""Drops every edit that a repair does not need, and the statements that it leaves idle."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations

from ruler.alignment.model import Alignment
from ruler.checking.oracle import Check
from ruler.repairing.edits import Edit, Edits, as_needed_by, patched, together
from ruler.repairing.verifier import Attempt, Verifier
from ruler.running.contract import CHECKED_SLACK
from ruler.syntax.fixing import deletion
from ruler.syntax.flow import principal_writes
from ruler.syntax.parsing import read_program
from ruler.syntax.program import Statement

_EXHAUSTIVE = 4
"""Up to this many edits, every subset is tried."""
_FIRST_CHECKS = 10


def trim(verifier: Verifier, attempt: Attempt, checks: Sequence[Check]) -> Attempt:
    """The smallest subset of the edits found to pass the `checks` as the attempt does, and as exactly."""
    order = list(checks)
    if len(attempt.edits) > _EXHAUSTIVE:
        singly = [tuple(edit for edit in attempt.edits if edit is not dropped) for dropped in attempt.edits]
        passing = [each.edits for each in _passing(verifier, attempt, singly, order)]
        spare = [edit for edit, rest in zip(attempt.edits, singly, strict=True) if rest in passing]
        spare.sort(key=lambda edit: -edit.size)
        fewer = [
            tuple(edit for edit in attempt.edits if edit not in spare[:count])
            for count in range(len(spare), 0, -1)
        ]
        smaller = next(_passing(verifier, attempt, fewer, order), None)
        if smaller is None:
            return attempt
        settled = len(smaller.edits) > _EXHAUSTIVE and smaller.edits == fewer[0] and len(spare) == 1
        return smaller if settled else trim(verifier, smaller, order)
    subsets = [
        subset for count in range(1, len(attempt.edits)) for subset in combinations(attempt.edits, count)
    ]
    subsets.sort(key=lambda subset: (len(subset), sum(edit.size for edit in subset)))
    return next(_passing(verifier, attempt, subsets, order), attempt)


def without_leftovers(
    verifier: Verifier, alignment: Alignment, attempt: Attempt, checks: Sequence[Check]
) -> Attempt:
    """Deletes what served only the text that the patch has replaced."""
    target, leftovers = verifier.target, []
    remaining = Counter(
        token.text for token in read_program(target.language, patched(target.code, attempt.edits)).tokens
    )
    for routine in target.routines:
        for name in sorted(routine.bound):
            users = [each for each in routine.statements if name in each.node.names()]
            makers = [
                each
                for each in users
                if name in principal_writes(each.node) and each not in alignment.link_of
            ]
            mentions = sum(token.text == name for each in makers for token in target.tokens_in(each.span))
            is_plain = all(each.role == "simple" and not each.pieces for each in makers)
            if (
                is_plain
                and target.unread.isdisjoint(makers)
                and len(users) > len(makers) > 0
                and remaining[name] == mentions
            ):
                splices = tuple(deletion(target, x.span) for x in _with_emptied(makers, alignment))
                leftovers.append(Edit(splices, f"nothing uses {name} any more"))
    tidied = together(*attempt.edits, *as_needed_by(attempt.edits, leftovers))
    return (
        next(_passing(verifier, attempt, [tidied], list(checks)), attempt)
        if len(tidied) > len(attempt.edits)
        else attempt
    )


def _with_emptied(statements: Sequence[Statement], alignment: Alignment) -> list[Statement]:
    """With each loop or `if` that holds nothing else, and has no sure link, in place of its body."""
    found = list(statements)
    for above in (x for each in statements for x in each.ancestors()):
        link, rest = alignment.link_of.get(above), above.siblings[above.siblings.index(above) + 1 :]
        is_idle = (
            above.role in ("if", "loop")
            and not (link and link.fits)
            and not (rest and rest[0].role == "else")
        )
        if is_idle and not (above.parent and above.parent.role == "else") and {*above.body} <= {*found}:
            found = [*(each for each in found if each.parent is not above), above]
    return found


def extended(verifier: Verifier, attempt: Attempt, edits: Edits, checks: Sequence[Check]) -> Attempt:
    """The attempt with these edits in place of its own, if there are more and they pass as well."""
    longer = [edits] * (len(edits) > len(attempt.edits))
    return next(_passing(verifier, attempt, longer, list(checks)), attempt)


def _passing(
    verifier: Verifier, whole: Attempt, subsets: Sequence[Edits], order: list[Check]
) -> Iterator[Attempt]:
    """A check that fails one subset moves to the front of `order`, as it is likely to fail the next."""
    attempts = [each for each in map(verifier.attempt, subsets) if not verifier.is_known_to_fail(each, order)]
    if not attempts:
        return
    with verifier.built(attempts, checked=True) as build:
        for variant, attempt in enumerate(attempts):
            groups = (order[:2], order[2:_FIRST_CHECKS], order[_FIRST_CHECKS:])
            passes = all(verifier.run(build, variant, attempt, group, CHECKED_SLACK) for group in groups)
            if passes and attempt.rough & whole.passed <= whole.rough:
                yield attempt
            order.sort(key=lambda check: check not in attempt.failed)
