"""What makes a value of one of Go's types fit where another is wanted."""

from __future__ import annotations

import re

from ruler.languages.go.checking import Checked, Misfit
from ruler.languages.go.library import SORTERS
from ruler.languages.go.terms import BYTE, ERROR, FLOAT, NUMBERS, RUNE, STRING, Term, clashes
from ruler.syntax.literals import quote, unescape
from ruler.syntax.reader import parts

_FORMS = {
    ("rune", "string"): "string({})",
    ("byte", "string"): "string({})",
    ("int", "string"): "strconv.Itoa({})",
    ("string", "rune"): "[]rune({})[0]",
    ("string", "byte"): "{}[0]",
    ("string", "[]string"): 'strings.Split({}, "")',
    ("[]rune", "[]string"): 'strings.Split(string({}), "")',
    ("[]byte", "[]string"): 'strings.Split(string({}), "")',
    ("[]string", "[]rune"): '[]rune(strings.Join({}, ""))',
} | {pair: f"{pair[1]}({{}})" for x in ("[]rune", "[]byte") for pair in ((x, "string"), ("string", x))}
"""`must`, `ptr` and `keysOf` below are helpers that the shipped rules define."""
_ROUNDED = re.compile(r"int\((math\.(?:Floor|Ceil|Round|RoundToEven)\((?:[^()]|\([^()]*\))*\))\)")
_ZEROS = {"string": '""', "bool": "false"} | dict.fromkeys(NUMBERS, "0")


def zero_of(term: Term) -> str:
    is_struct = not term.parts and term.name not in ("error", "any")
    return _ZEROS.get(term.name) or (f"{term}{{}}" if is_struct else "nil")


def converted(file: Checked, misfit: Misfit) -> str | None:
    """The text to put in its place."""
    raw, has, wanted = misfit
    text = file.text(raw)
    if raw.type == "return_statement":
        return _returning(file, misfit)
    if raw.type.endswith(("_type", "type_identifier")):
        return str(wanted)
    if raw.type == "rune_literal" and wanted == STRING:
        return quote(unescape(text[1:-1]))
    if has != has.settled == STRING and wanted in (BYTE, RUNE) and text.startswith('"'):
        return quote(value, "'") if len(value := unescape(text[1:-1])) == 1 else None
    text = text[1:-1] if raw.type == "parenthesized_expression" and wanted.name in NUMBERS else text
    if has.name == "tuple":
        return f"must({text})"
    if wanted == FLOAT and (rounded := _ROUNDED.fullmatch(text)) and raw.type == "call_expression":
        return rounded[1]
    if has.name in NUMBERS and wanted.name in NUMBERS:
        return f"{wanted}({text})"
    if wanted.name == "*" and not clashes(has, wanted.parts[0]):
        return f"&{text}" if raw.type == "identifier" and has == has.settled else f"ptr({text})"
    if has == Term("*", (wanted,)):
        return f"*{text}"
    if has.name == "map" and wanted.is_list:
        return f"keysOf({text})"
    if has.is_list and has.name != "[]" == wanted.name and has.parts == wanted.parts:
        return f"{text}[:]"
    form = _FORMS.get((str(has.settled), str(wanted)))
    return form and form.format(text)


def other_call(file: Checked, misfit: Misfit) -> str | None:
    """Where another function does the same for an argument of this type, the call of that."""
    listed, text, has = misfit.raw.parent, file.text(misfit.raw), str(misfit.has)
    callee = file.text(listed.prev_sibling) if listed.type == "argument_list" else ""
    if callee in SORTERS.values() and has in SORTERS:
        return f"{SORTERS[has]}({text})"
    if callee == "strings.Join" and has in ("[]rune", "[]byte") and file.text(parts(listed)[-1]) == '""':
        return f"string({text})"
    return f'strings.Join({text}, "")' if (callee, has) == ("string", "[]string") else None


def _returning(file: Checked, misfit: Misfit) -> str | None:
    """A function either has an `error` as its last result, or panics."""
    raw, has, wanted = misfit
    given = file.text(parts(raw)[0]) if parts(raw) else ""
    if wanted.values[-1:] != (ERROR,):
        return f"panic({given})"
    if has.parts == (ERROR,):
        return f"return {', '.join([*map(zero_of, wanted.values[:-1]), given])}"
    may_be_several = not all(each.name for each in has.parts) and given.endswith(")")
    return f"return {given}, nil" if given and not may_be_several else None
