"""Finds the variant and the place that each of the compiler's and the linker's errors is about."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ruler.languages.cpp.library import WORD, declares
from ruler.languages.cpp.missing import NO_HEADER, is_third_party
from ruler.languages.cpp.unit import NAMESPACE, OFFER, Variant, diagnostic_at
from ruler.running.contract import Diagnostic, lack_in_words

_PLACE = re.compile(rf"(?:In file included from| +from)? ?{NAMESPACE}(\d+)(_call)?:(\d+)(?::(\d+))?[:,]")
_OFFER = re.compile(rf"^{NAMESPACE}(\d+){OFFER}:(\d+):\d+: +(?:error|required from)", re.MULTILINE)
_DELETED = re.compile(rf"^{NAMESPACE}\d+{OFFER}:[\d:]+ error: use of deleted function", re.MULTILINE)
_OWN_ERROR = re.compile(rf"^{NAMESPACE}\d+:[\d:]+ error(.*)", re.MULTILINE)
_CONTEXT = re.compile(r"^\S+: (?:In (?!substitution)|At global scope)", re.MULTILINE)
_TRIED_TYPE = re.compile(r"['(](?:const )?int ?&?[')\[]|ruler::Callable|used as a function")
_ERROR = re.compile(r": (?:(fatal )?error|sorry, unimplemented): (.*)")
_UNDEFINED = re.compile(r"undefined (?:reference to|symbol:) [`']?(.*?)'?$")
_QUALIFIER = re.compile(rf"{NAMESPACE}(\d+)::")
_DUPLICATE = re.compile(r"(?:multiple definition of|duplicate symbol:(?: \S+: \S+:)?) [`']?([^';]*)")
_HINT = re.compile(r": note: '(?:std::)?(\w+)' is defined in header '(<.+?>)'")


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
    if not failed or any(map(_has_own_error, _CONTEXT.split(messages))):
        return None
    kept = [
        replace(
            each,
            additions=tuple(one for n, one in enumerate(each.additions, 1) if (each.number, n) not in failed),
        )
        for each in variants
    ]
    return None if kept == list(variants) else kept


def _has_own_error(messages: str) -> bool:
    """In one function. A template is not to blame if it cannot work with the type that an offer tries."""
    if _DELETED.search(messages):  # The errors that follow only say why, and point into the class.
        return False
    is_tried = messages.startswith("instantiation") and _OFFER.search(messages)
    return any(not (is_tried and _TRIED_TYPE.search(each)) for each in _OWN_ERROR.findall(messages))


def _errors(messages: str, variants: dict[int, Variant]) -> Iterator[tuple[int, Diagnostic, bool]]:
    """Each error with its variant, and whether the compiler would keep quiet about another like it."""
    last_place, headers = None, dict(_HINT.findall(messages))
    for line in messages.splitlines():
        place = _PLACE.match(line)
        if place and int(place[1]) in variants and ": note: " not in line:
            last_place = place
        elif _OFFER.match(line):  # It fails for a fault that is reported anyway, or is done without.
            last_place = None
        if undefined := _UNDEFINED.search(line):
            yield from _link_errors(undefined[1], variants)
        elif duplicate := _DUPLICATE.search(line):
            yield from _link_errors(duplicate[1], variants, is_duplicate=True)
        elif (error := _ERROR.search(line)) and last_place:
            # An error inside the library belongs to the last place of the user's that led there.
            variant = variants[int(last_place[1])]
            message = _plain(error[2])
            if (name := re.match(r"'(\w+)'", message)) and name[1] in headers:
                message += f"; it is in {headers[name[1]]}"
            found = _located(variant.code, last_place, message)
            if (header := re.match(NO_HEADER, message)) and is_third_party(header[1], variant.code):
                found = replace(found, message=lack_in_words("package", header[1]), is_lack=True)
            yield variant.number, found, bool(error[1]) or not place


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


def _link_errors(
    symbol: str, variants: dict[int, Variant], is_duplicate: bool = False
) -> Iterator[tuple[int, Diagnostic, bool]]:
    """A symbol that only another's header declares belongs to a library that is not there."""
    owner = _QUALIFIER.search(symbol)
    number = int(owner[1]) if owner else next(iter(variants)) if len(variants) == 1 else None
    if number is not None and number in variants:
        code, name = variants[number].code, _plain(symbol)
        message = f"'{name}' is {'defined in two files' if is_duplicate else 'declared but never defined'}"
        path = WORD.findall(re.split(r"[(\[<]", name.replace("(anonymous namespace)", ""))[0])
        mentions = list(re.finditer(rf"\b{path[-1]}\b", code)) if path else []
        if mentions:
            found = diagnostic_at(code, mentions[-1 if is_duplicate else 0].start(), message)
        else:
            found = Diagnostic(0, 0, message)
        if not (owner or is_duplicate or "operator" in path or any(declares(code, x) for x in path[-2:])):
            found = replace(found, message=lack_in_words("package", f"that defines {name}"), is_lack=True)
        yield number, found, False


def _sharing(faulty: Variant, error: Diagnostic, variants: Sequence[Variant]) -> list[tuple[int, Diagnostic]]:
    """The other variants with the same statement over the same declarations.

    A template that fails is reported for its first use alone, and a fatal error ends the compile.
    Finding each further use would take one more compile.
    """
    if not error.line:
        return []
    lines = faulty.code.split("\n")
    statement = lines[error.line - 1]
    names = set(WORD.findall(statement))
    words = [re.compile(rf"\b{each}\b") for each in names]
    declaring = re.compile(rf"[\w>][\s&*]+(?:{'|'.join(names)})\s*[;=({{,)\[]")

    def declarations(code: list[str]) -> list[str | None]:
        """The first line with each name, and all that look as if they declared one."""
        first = (next((line for line in code if word.search(line)), None) for word in words)
        return [*first, *filter(declaring.search, code)]

    own = declarations(lines)
    return [
        (variant.number, replace(error, line=others.index(statement) + 1))
        for variant in variants
        if variant is not faulty
        and statement in (others := variant.code.split("\n"))
        and declarations(others) == own
    ]
