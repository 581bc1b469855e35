"""Finds the variant and the place that each of the compiler's and the linker's errors is about."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ruler.languages.cpp.unit import NAMESPACE, OFFER, Variant, diagnostic_at
from ruler.running.contract import Diagnostic

_PLACE = re.compile(rf"(?:In file included from| +from)? ?{NAMESPACE}(\d+)(_call)?:(\d+)(?::(\d+))?[:,]")
_OFFER = re.compile(rf"^{NAMESPACE}(\d+){OFFER}:(\d+):\d+: +(?:error|required from)", re.MULTILINE)
_OWN_ERROR = re.compile(rf"^{NAMESPACE}\d+:[\d:]+ error", re.MULTILINE)
_ERROR = re.compile(r": (?:(fatal )?error|sorry, unimplemented): (.*)")
_UNDEFINED = re.compile(r"undefined (?:reference to|symbol:) [`']?(.*?)'?$")
_QUALIFIER = re.compile(rf"{NAMESPACE}(\d+)::")
_WORD = re.compile(r"[^\W\d]\w*")


def attribute(messages: str, variants: Sequence[Variant]) -> dict[int, list[Diagnostic]]:
    """The errors of each variant that has some."""
    by_number = {variant.number: variant for variant in variants}
    found: dict[int, list[Diagnostic]] = {}
    for number, diagnostic, said_once in _errors(messages, by_number):
        blamed = _sharing(by_number[number], diagnostic, variants) if said_once else []
        for other, same in [(number, diagnostic), *blamed]:
            if same not in found.setdefault(other, []):
                found[other].append(same)
    # The call of a function that does not compile fails too, which tells nothing more.
    return {
        number: [error for error in errors if error.line] or errors[:1] for number, errors in found.items()
    }


def without_failed_offers(messages: str, variants: Sequence[Variant]) -> list[Variant] | None:
    """None unless the harness's own calls are all that the compiler objects to."""
    failed = {(int(number), int(line)) for number, line in _OFFER.findall(messages)}
    if not failed or _OWN_ERROR.search(messages):
        return None
    kept = [
        replace(
            each,
            additions=tuple(one for n, one in enumerate(each.additions, 1) if (each.number, n) not in failed),
        )
        for each in variants
    ]
    return None if kept == list(variants) else kept


def _errors(messages: str, variants: dict[int, Variant]) -> Iterator[tuple[int, Diagnostic, bool]]:
    """Each error with its variant, and whether the compiler would keep quiet about another like it."""
    last_place = None
    for line in messages.splitlines():
        place = _PLACE.match(line)
        if place and int(place[1]) in variants and ": note: " not in line:
            last_place = place
        elif _OFFER.match(line):  # It fails for a fault that is reported anyway, or is done without.
            last_place = None
        if undefined := _UNDEFINED.search(line):
            yield from _link_errors(undefined[1], variants)
        elif (error := _ERROR.search(line)) and last_place:
            # An error inside the library belongs to the last place of the user's that led there.
            variant = variants[int(last_place[1])]
            message = _plain(error[2])
            yield variant.number, _located(variant.code, last_place, message), bool(error[1]) or not place


def _plain(message: str) -> str:
    message = re.sub(rf"(::)?{NAMESPACE}\d+::", "", message).replace("ruler_main", "main")
    missing = re.match(r"'(?:::)?(\w+)' (?:has not been declared$|is not a member of 'ruler_)", message)
    return f"'{missing[1]}' is not defined" if missing else message


def _located(code: str, place: re.Match[str], message: str) -> Diagnostic:
    lines = code.split("\n")
    number, column = int(place[3]), int(place[4] or 0)
    if place[2] or not 0 < number <= len(lines):
        return Diagnostic(0, 0, message)
    before = lines[number - 1].encode(errors="replace")[: max(column - 1, 0)]
    return Diagnostic(number, column and len(before.decode(errors="ignore")) + 1, message)


def _link_errors(symbol: str, variants: dict[int, Variant]) -> Iterator[tuple[int, Diagnostic, bool]]:
    owner = _QUALIFIER.search(symbol)
    number = int(owner[1]) if owner else next(iter(variants)) if len(variants) == 1 else None
    if number is not None and number in variants:
        code, name = variants[number].code, _plain(symbol)
        message = f"'{name}' is declared but never defined"
        bare = re.split(r"[(\[<]", name)[0].rpartition("::")[2]
        mention = re.search(rf"\b{re.escape(bare)}\b", code)
        yield (
            number,
            diagnostic_at(code, mention.start(), message) if mention else Diagnostic(0, 0, message),
            False,
        )


def _sharing(faulty: Variant, error: Diagnostic, variants: Sequence[Variant]) -> list[tuple[int, Diagnostic]]:
    """The other variants with the same statement over the same declarations.

    A template that fails is reported for its first use alone, and a fatal error ends the compile.
    Finding each further use would take one more compile.
    """
    if not error.line:
        return []
    lines = faulty.code.split("\n")
    statement = lines[error.line - 1]
    words = [re.compile(rf"\b{word}\b") for word in set(_WORD.findall(statement))]

    def first_mentions(code: list[str]) -> list[str | None]:
        return [next((line for line in code if word.search(line)), None) for word in words]

    declarations = first_mentions(lines)
    return [
        (variant.number, Diagnostic(others.index(statement) + 1, error.column, error.message))
        for variant in variants
        if variant is not faulty
        and statement in (others := variant.code.split("\n"))
        and first_mentions(others) == declarations
    ]
