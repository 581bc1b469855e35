"""Writes variants of a program into shared translation units, keeping each one's lines and columns."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from tree_sitter import Node

from ruler.languages.cpp.addresses import SCOPE, address_of, addresses, offer, path_of
from ruler.languages.cpp.any_types import admissions
from ruler.languages.cpp.declarations import FunctionDefinition, functions
from ruler.languages.cpp.layout import Layout, Stretch, Unit
from ruler.languages.cpp.library import INCLUDE, USING_STD
from ruler.languages.cpp.offers import Addition, additions, usual_nodes
from ruler.languages.cpp.reader import CppReader
from ruler.running.contract import Diagnostic, Subject
from ruler.syntax.brackets import is_pair, masked, signs
from ruler.syntax.files import files_of
from ruler.syntax.grammars import parse, text
from ruler.syntax.splices import apply, inserted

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
_IN_PRELUDE = frozenset({"bits/stdc++.h", "cassert", "assert.h"})  # These have no include guard.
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
    required: str = "0"
    """An offer to the harness without which it does not compile."""
    hidden: frozenset[str] = frozenset()
    """The library's functions whose names it reuses."""
    has_globals: bool = False
    alone: bool = False
    """It cannot share a unit: it could spoil the variants after it, or it cannot be in a namespace."""
    problem: Diagnostic | None = None
    """Why there is no point in compiling it."""
    additions: tuple[Addition, ...] = ()
    preamble: str = ""
    units: tuple[Unit, ...] = ()
    is_strict: bool = False


def is_strict(subject: Subject) -> bool:
    """A target that came with includes has to bring the library's names into scope itself."""
    return not subject.is_source and bool(INCLUDE.search(subject.given))


def prepare(number: int, subject: Subject) -> Variant:
    code = subject.code
    root = parse("cpp", code)
    defined = list(functions(code, root))
    hidden = frozenset(function.path[0] for function in defined if _hides_library(code, function))
    hidden = frozenset() if is_strict(subject) and not USING_STD.search(code) else hidden
    unbalanced = _unbalanced_bracket(code)
    conditionals = len(_OPENS_CONDITIONAL.findall(code))
    alone = conditionals != len(_CLOSES_CONDITIONAL.findall(code)) or bool(_NEEDS_GLOBAL_SCOPE.search(code))
    if unbalanced and (conditionals or _macro_is_unbalanced(code)):
        unbalanced, alone = None, True
    is_whole = subject.entry is None
    added, missing = (
        ([], []) if unbalanced else _additions(number, code, root, defined, subject.members, hidden)
    )
    added += _main_returning(code, defined)
    required = f"ruler::offer_program({number}, &{SCOPE}main)" if is_whole else "0"
    if len(missing) == len(subject.members) == 1 and not files_of(code)[1:]:
        required = _by_name(number, missing[0])
    return Variant(
        number,
        code,
        required,
        hidden,
        any(child.type not in ("function_definition", "comment") for child in root.named_children),
        alone,
        unbalanced,
        tuple(sorted(added, key=lambda each: each.offset)),
        usual_nodes(masked(code, CppReader.QUOTED)) if "Node" in code else "",
        tuple(Layout(code).linked(has_own_main=is_whole)),
        is_strict(subject),
    )


def _additions(
    number: int,
    code: str,
    root: Node,
    defined: list[FunctionDefinition],
    keys: Sequence[str],
    hidden: frozenset[str],
) -> tuple[list[Addition], list[str]]:
    """With the keys that name nothing. The interface is read only if addresses will not do."""
    is_one_file = not files_of(code)[1:]
    plain = {key: addresses(code, root, defined, key, hidden) if is_one_file else [] for key in keys}
    others = [key for key in keys if not plain[key]]
    added, found = additions(code, root, number, others) if others or _CLASS.search(code) else ([], set())
    offers = (offer(number, key, "function", address) for key in keys for address in plain[key])
    added += (
        Addition(len(code), f"static int ruler_addressed_{n} = {each};", is_offer=True)
        for n, each in enumerate(offers)
    )
    return [*added, *admissions(code, root, number)], [key for key in others if key not in found]


def _by_name(number: int, key: str) -> str:
    """For a function that the parser cannot find. The compiler may, or else says that it is not defined."""
    path = path_of(key)
    return offer(number, key, "function", address_of(path)) if all(map(str.isidentifier, path)) else "0"


def assemble(variants: Sequence[Variant], enclosed: bool) -> list[str]:
    """The units' texts, in the order to link them. Only a single variant can do without being `enclosed`."""
    texts = []
    for place in range(max(len(each.units) for each in variants)):
        having = [each for each in variants if place < len(each.units)]
        lines = []
        for header in dict.fromkeys(
            x for each in having for x in _headers(each, each.units[place], enclosed)
        ):
            lines += [f"#if __has_include(<{header}>)", f"#include <{header}>", "#endif"]
        lines.append("#define main ruler_main")
        if len(variants) == 1 and not place:
            lines.append("static int ruler_served = ruler::serve(false);")
        texts.append("\n".join([*lines, *(_part(each, place, enclosed) for each in having), ""]))
    if len(variants) > 1:
        texts[-1] += "static int ruler_served = ruler::serve(true);\n"
    return texts


def as_written(variant: Variant, unit: Unit) -> str:
    """One unit's text, with nothing of the harness."""
    return "\n".join([variant.preamble, *(_numbered(variant, each) for each in unit.stretches), ""])


def diagnostic_at(code: str, offset: int, message: str) -> Diagnostic:
    return Diagnostic(code.count("\n", 0, offset) + 1, offset - code.rfind("\n", 0, offset), message)


def _headers(variant: Variant, unit: Unit, enclosed: bool) -> list[str]:
    """What to include ahead of the code. Its own `#include` lines then do nothing inside a namespace."""
    code = "\n".join(variant.code[start:end] for start, end in (*unit.stretches, *unit.private))
    included = [x for x in INCLUDE.findall(code) if (enclosed or unit.private) and x not in _IN_PRELUDE]
    heavy = list(_HEAVY_HEADERS)
    return [*included, *(heavy[(match.lastindex or 0) - 1] for match in _HEAVY_NAME.finditer(code))]


def _part(variant: Variant, place: int, enclosed: bool) -> str:
    """A header's members are offered by the first unit that includes it."""
    name, unit = f"{NAMESPACE}{variant.number}", variant.units[place]
    scope = f"::{name}::" if enclosed else "::"
    offered = {stretch for each in variant.units[:place] for stretch in each.stretches}
    shared, private = ([_numbered(variant, x, scope, x not in offered) for x in each] for each in unit)
    code = "\n".join([*shared, *(["namespace {", *private, "}"] if private else [])])
    code = INCLUDE.sub(lambda match: "" if match[1] in _IN_PRELUDE else match[0], code)
    required = variant.required if unit is variant.units[-1] else "0"
    lines = [
        "" if variant.is_strict else "using namespace std;",
        variant.preamble,
        code,
        "",
        f'#line 1 "{name}_call"',
        f"static auto ruler_offers = {required.replace(SCOPE, scope)};",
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


def _numbered(variant: Variant, stretch: Stretch, scope: str = "", has_offers: bool = True) -> str:
    """With its additions. An offer is reported under a name of its own, at the line of its number."""
    name, code, (start, end) = f"{NAMESPACE}{variant.number}", variant.code, stretch
    first_line = code.count("\n", 0, start) + 1
    splices = [inserted(0, f'#line {first_line} "{name}"\n')]
    broken = {each.offset for each in variant.additions if each.is_offer}
    for number, (offset, added, is_offer) in enumerate(variant.additions, 1):
        if not start < offset <= end or (is_offer and not has_offers):
            continue
        if is_offer:
            added = f'\n#line {number} "{name}{OFFER}"\n{added.replace(SCOPE, scope)}'
        if offset in broken:
            before = code[code.rfind("\n", 0, offset) + 1 : offset].encode(errors="replace")
            line = code.count("\n", 0, offset) + 1
            added += f'\n#line {line} "{name}"\n{" " * len(before)}'
        splices.append(inserted(offset - start, added))
    return apply(code[start:end], splices)


def _hides_library(code: str, function: FunctionDefinition) -> bool:
    name = function.path[-1]
    is_integral = not re.search(r"\b(float|double)\b", text(code, function.parameters))
    shared = _LIBRARY_FUNCTION.fullmatch(name) or (is_integral and _MATH_FUNCTION.fullmatch(name))
    return len(function.path) == 1 and bool(shared)


def _main_returning(code: str, defined: list[FunctionDefinition]) -> Iterator[Addition]:
    """Once it is renamed, `main` no longer returns 0 by itself."""
    for function in defined:
        end, result = function.node.end_byte - 1, function.node.child_by_field_name("type")
        if function.path == ("main",) and text(code, result) != "void" and code[end] == "}":
            yield Addition(end, "return 0;")


def _macro_is_unbalanced(code: str) -> bool:
    bodies = (code[match.end() :].replace("\\\n", "").partition("\n")[0] for match in _MACRO.finditer(code))
    return any(map(_unbalanced_bracket, bodies))


def _unbalanced_bracket(code: str) -> Diagnostic | None:
    """The compiler would blame such a bracket, quote or comment on whatever code follows."""
    plain = masked(code, CppReader.QUOTED)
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
