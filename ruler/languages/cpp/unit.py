"""Writes variants of a program into one translation unit, keeping each one's lines and columns."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ruler.languages.cpp.declarations import FunctionDefinition, functions, text
from ruler.languages.cpp.offers import Addition, additions, usual_nodes
from ruler.languages.cpp.reader import READER
from ruler.running.contract import LIBRARY, Diagnostic, Subject
from ruler.syntax.brackets import is_pair, masked, signs
from ruler.syntax.files import files_of
from ruler.syntax.grammars import parse
from ruler.syntax.splices import Splice, apply, blanked

OWN_INCLUDE = re.compile(r'^[ \t]*#[ \t]*include[ \t]*["<]([^"<>\n\0]+\.\w+)[">]', re.MULTILINE)
NAMESPACE = "ruler_variant_"
"""With a variant's number: its namespace, and the file name under which the compiler reports it."""

OFFER = "_offer"

# What the prelude leaves out, by the names that call for it.
_HEAVY_HEADERS = {
    "atomic": r"atomic\w*",
    "bits/specfun.h": r"(?:(?:assoc_|sph_)?(?:laguerre|legendre)|beta|(?:comp_)?ellint_[123]|cyl_bessel_[ijk]"
    r"|(?:cyl|sph)_neumann|sph_bessel|expint|hermite|riemann_zeta)[fl]?",
    "chrono": r"chrono\w*",
    "codecvt": r"codecvt_\w+",
    "complex": r"complex\s*<",
    "filesystem": r"filesystem",
    "fstream": r"[io]?fstream",
    "future": r"mutex|thread|async|(?:future|promise)\s*<|condition_variable",
    "random": r"mt19937\w*|minstd_rand0?|random_device|\w+_distribution|default_random_engine",
    "ranges": r"(?:ranges|views)\s*::",
    "regex": r"w?regex\w*|[sc]match",
    "valarray": r"valarray",
}
_HEAVY_NAME = re.compile(
    r"\b(?:" + "|".join(f"({names})" for names in _HEAVY_HEADERS.values()) + r")(?!\B\w)"
)
_INCLUDE = re.compile(r"^[ \t]*#[ \t]*include[ \t]*[<\"]([\w./+-]+)[>\"]", re.MULTILINE)
_IN_PRELUDE = frozenset({"bits/stdc++.h", "cassert", "assert.h"})  # These have no include guard.
_ONCE = re.compile(r"^[ \t]*#[ \t]*pragma[ \t]+once\b", re.MULTILINE)
_MAIN = re.compile(r"\bint\s+main\s*\(")
_CLASS = re.compile(r"\b(?:class|struct)\b")
_MACRO = re.compile(r"^[ \t]*#[ \t]*(?:define|undef)[ \t]+(\w+)", re.MULTILINE)
_OPENS_CONDITIONAL = re.compile(r"^[ \t]*#[ \t]*if", re.MULTILINE)
_CLOSES_CONDITIONAL = re.compile(r"^[ \t]*#[ \t]*endif", re.MULTILINE)
_NEEDS_GLOBAL_SCOPE = re.compile(
    r"\bnamespace\s+std\s*\{|\b(?:struct|class)\s+std\s*::|\bextern\s*\"C\"|\boperator\s+(?:new|delete)\b"
    r"|(?:[^\w\s>]|\breturn)\s*::\s*(?!std\b)"
)
# Inside a namespace, a function of the user's would hide the library's of the same name.
_LIBRARY_FUNCTION = re.compile(
    r"accumulate|binary_search|copy|count|equal|fill|find|gcd|lcm|(lower|upper)_bound|max|merge|min"
    r"|(max|min)_element|next_permutation|partition|replace|reverse|rotate|search|sort|swap|unique"
)
_MATH_FUNCTION = re.compile(r"ceil|exp|floor|log|log2|log10|pow|round|sqrt")


@dataclass(frozen=True, slots=True)
class Variant:
    number: int
    code: str
    offers: tuple[str, ...]
    """Calls that hand the entry to the harness; `@` stands for the scope around the code."""
    hidden: frozenset[str]
    """The library's functions whose names it reuses."""
    has_globals: bool
    alone: bool
    """It cannot share a unit: it could spoil the variants after it, or it cannot be in a namespace."""
    problem: Diagnostic | None
    """Why there is no point in compiling it."""
    additions: tuple[Addition, ...] = ()
    preamble: str = ""


def prepare(number: int, subject: Subject) -> Variant:
    code = _linked(subject.code, has_own_main=subject.entry is None)
    root = parse("cpp", code)
    defined = list(functions(code, root))
    path = tuple(re.split(r"::|\.", subject.entry or "main"))
    entries = [function for function in defined if function.path[-len(path) :] == path]
    entries = [function for function in entries if function.path == path] or entries
    hidden = {function.path[0] for function in defined if _hides_library(code, function)} - {path[-1]}
    unbalanced = _unbalanced_bracket(code)
    conditionals = len(_OPENS_CONDITIONAL.findall(code))
    alone = conditionals != len(_CLOSES_CONDITIONAL.findall(code)) or bool(_NEEDS_GLOBAL_SCOPE.search(code))
    if unbalanced and (conditionals or _macro_is_unbalanced(code)):
        unbalanced, alone = None, True
    offers = (
        ("0",) if subject.entry == LIBRARY else _offers(number, replace(subject, code=code), path, entries)
    )
    problem = unbalanced or _template_problem(code, entries)
    code = _with_main_returning(code, defined)
    is_plain = not subject.members and not _CLASS.search(code)
    return Variant(
        number,
        code,
        offers,
        frozenset(hidden),
        any(child.type not in ("function_definition", "comment") for child in root.named_children),
        alone,
        problem,
        () if is_plain or problem else tuple(additions(code, number, subject.members)),
        usual_nodes(masked(code, READER.QUOTED)) if "Node" in code else "",
    )


def _linked(code: str, has_own_main: bool) -> str:
    """Several files as one unit, with every line where it was. Programs among them get namespaces."""
    files = files_of(code)
    if not files[1:]:
        return code
    paths = [f"/{os.path.normpath(each.path)}" for each in files]
    own = [
        found.span()
        for found in OWN_INCLUDE.finditer(code)
        if any(path.endswith("/" + os.path.normpath(found[1]).lstrip("./")) for path in paths)
    ]
    code = blanked(code, [*own, *(found.span() for found in _ONCE.finditer(code))])
    plain, splices = masked(code, READER.QUOTED), []
    programs = [each for each in files if _MAIN.search(plain, each.start, each.end)]
    for each in programs[: -1 if has_own_main else None]:
        heading = code.rfind("\n", 0, each.start - 1) + 1
        splices += [
            Splice(heading, heading, f"namespace ruler_program_{each.start} {{ "),
            Splice(each.end, each.end, "}" + "\n" * (each is files[-1])),
        ]
    return apply(code, splices)


def assemble(variants: Sequence[Variant], enclosed: bool) -> str:
    """The unit's text. Only a single variant can do without being `enclosed` in a namespace."""
    lines = []
    for header in dict.fromkeys(
        header
        for variant in variants
        for header in _headers(variant.code, enclosed or "ruler_program_" in variant.code)
    ):
        lines += [f"#if __has_include(<{header}>)", f"#include <{header}>", "#endif"]
    lines.append("#define main ruler_main")
    parts = [_part(variant, enclosed) for variant in variants]
    if len(variants) == 1:
        return "\n".join([*lines, "static int ruler_served = ruler::serve(false);", *parts, ""])
    return "\n".join([*lines, *parts, "static int ruler_served = ruler::serve(true);", ""])


def diagnostic_at(code: str, offset: int, message: str) -> Diagnostic:
    return Diagnostic(code.count("\n", 0, offset) + 1, offset - code.rfind("\n", 0, offset), message)


def _headers(code: str, enclosed: bool) -> list[str]:
    """What to include ahead of the code. Its own `#include` lines then do nothing inside a namespace."""
    included = [header for header in _INCLUDE.findall(code) if enclosed and header not in _IN_PRELUDE]
    heavy = list(_HEAVY_HEADERS)
    return [*included, *(heavy[(match.lastindex or 0) - 1] for match in _HEAVY_NAME.finditer(code))]


def _part(variant: Variant, enclosed: bool) -> str:
    name = f"{NAMESPACE}{variant.number}"
    code = _INCLUDE.sub(lambda match: "" if match[1] in _IN_PRELUDE else match[0], _with_additions(variant))
    offers = ", ".join(variant.offers).replace("@", f"::{name}::" if enclosed else "::")
    lines = [
        variant.preamble,
        f'#line 1 "{name}"',
        code,
        "",
        f'#line 1 "{name}_call"',
        f"static auto ruler_offers = ({offers});",
    ]
    if not enclosed:
        return "\n".join(lines)
    macros = sorted(set(_MACRO.findall(code)))
    before = [f'#pragma push_macro("{macro}")' for macro in macros]
    after = [f'#pragma pop_macro("{macro}")' for macro in macros]
    if "pragma" in code:
        before, after = [*before, "#pragma GCC push_options"], [*after, "#pragma GCC pop_options"]
    usings = [f"using std::{function};" for function in sorted(variant.hidden)]
    return "\n".join([*before, f"namespace {name} {{", *usings, *lines, "}", *after])


def _with_additions(variant: Variant) -> str:
    """The compiler reports an offer under a name of its own, at the line of its number."""
    name, splices = f"{NAMESPACE}{variant.number}", []
    for number, (offset, added, is_offer) in enumerate(variant.additions, 1):
        if is_offer:
            line = variant.code.count("\n", 0, offset) + 1
            added = f'\n#line {number} "{name}{OFFER}"\n{added}\n#line {line} "{name}"\n'
        splices.append(Splice(offset, offset, added))
    return apply(variant.code, splices)


def _offers(
    number: int, subject: Subject, path: tuple[str, ...], entries: list[FunctionDefinition]
) -> tuple[str, ...]:
    if subject.entry is None:
        return (f"ruler::offer_program({number}, &@main)",)
    addresses = ["&@" + "::".join(entry.path) for entry in entries] or ["&@" + "::".join(path)]
    # An overload set has no type. The C library too may have a function with a name like `round`.
    if len(entries) > 1 or (entries and re.fullmatch(r"&@[a-z\d]+", addresses[0])):
        addresses = [
            f"ruler::Overload<void({_parameter_types(subject.code, entry)})>::of({address})"
            for entry, address in zip(entries, addresses, strict=True)
        ]
    return tuple(f"ruler::offer({number}, {address})" for address in addresses)


def _parameter_types(code: str, function: FunctionDefinition) -> str:
    """The parameters without their default values."""
    parameters = []
    for parameter in function.parameters.named_children:
        if parameter.type != "comment":
            end = next((child.start_byte for child in parameter.children if child.type == "="), None)
            parameters.append(code[parameter.start_byte : end or parameter.end_byte])
    return ", ".join(parameters)


def _hides_library(code: str, function: FunctionDefinition) -> bool:
    name = function.path[-1]
    is_integral = not re.search(r"\b(float|double)\b", text(code, function.parameters))
    shared = _LIBRARY_FUNCTION.fullmatch(name) or (is_integral and _MATH_FUNCTION.fullmatch(name))
    return len(function.path) == 1 and bool(shared)


def _with_main_returning(code: str, defined: list[FunctionDefinition]) -> str:
    """Once it is renamed, `main` no longer returns 0 by itself."""
    for function in reversed(defined):
        if function.path == ("main",) and text(code, function.node.child_by_field_name("type")) != "void":
            end = function.node.end_byte - 1
            if code[end] == "}":
                code = f"{code[:end]}return 0;{code[end:]}"
    return code


def _template_problem(code: str, entries: list[FunctionDefinition]) -> Diagnostic | None:
    if len(entries) == 1 and (parent := entries[0].node.parent) and parent.type == "template_declaration":
        message = f"'{entries[0].path[-1]}' is a template, so the types of its parameters are not known"
        return diagnostic_at(code, parent.start_byte, message)
    return None


def _macro_is_unbalanced(code: str) -> bool:
    bodies = (code[match.end() :].replace("\\\n", "").partition("\n")[0] for match in _MACRO.finditer(code))
    return any(map(_unbalanced_bracket, bodies))


def _unbalanced_bracket(code: str) -> Diagnostic | None:
    """The compiler would blame such a bracket, quote or comment on whatever code follows."""
    plain = masked(code, READER.QUOTED)
    if (comment := plain.find("/*")) >= 0:
        return diagnostic_at(code, comment, "'/*' is never closed")
    for sign, offset, around in signs(plain, "()[]{}\"'"):
        if sign in ("(", "[", "{") or (around and is_pair(plain[around[-1]], sign)):
            continue
        if around and sign in ("}", ""):
            return diagnostic_at(code, around[-1], f"'{plain[around[-1]]}' is never closed")
        if sign:
            fault = "closes nothing" if sign in ")]}" else "is never closed"
            return diagnostic_at(code, offset, f"'{sign}' {fault}")
    return None
