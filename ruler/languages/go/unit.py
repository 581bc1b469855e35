"""Makes the packages that the compiler gets of a program's files. Its lines and columns stay as they are."""

from __future__ import annotations

import hashlib
import json
import os
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from tree_sitter import Node

from ruler.grouping import grouped
from ruler.languages.go.constraints import is_built
from ruler.languages.go.offers import offers
from ruler.languages.go.packages import USUAL
from ruler.languages.go.probes import GLOBALS, probes_for
from ruler.languages.go.toolchain import Module, module_around, toolchain
from ruler.running.contract import Subject
from ruler.syntax.files import File, files_of
from ruler.syntax.grammars import descendants, parse_unmasked, text
from ruler.syntax.splices import Splice, apply, blanked

USER_FILE = "program.go"
"""What the compiler and the runtime call the program's whole text."""
OPTIONAL = " // optional"
"""Ends a line of RulER's own that is dropped if the compiler objects to it."""
HOOKS = {"time": "Now Since Until Sleep", "os": "Getenv LookupEnv", "bufio": "NewReader NewScanner NewWriter"}
"""The functions that `harness/surroundings.go` stands in for."""

_QUALIFIED = re.compile(r"(?<![\w.])([a-z]\w*)\.([A-Z]\w*)")
_STATELESS = re.compile(
    r"(bytes|cmp|container|crypto|encoding|errors|fmt|maps|regexp|slices|sort|strconv|strings|unicode)(/.*)?"
    r"|math(/big|/bits|/cmplx)?"
)
_MAY_KEEP_STATE = re.compile(r"(?m)(^|[;{:/])\s*go\b|\bfunc\s+init\b")
_ORDERED = "interface{ ~int | ~int32 | ~int64 | ~uint | ~uint8 | ~uint32 | ~uint64 | ~float64 | ~string }"
_EXTREME = "func %s[T %s](x T, ys ...T) T { for _, y := range ys { if y %s x { x = y } }; return x }"
_NODES = {
    "ListNode": "type ListNode struct { Val int; Next *ListNode }",
    "TreeNode": "type TreeNode struct { Val int; Left, Right *TreeNode }",
}
_BUILTINS = {"min": _EXTREME % ("min", _ORDERED, "<"), "max": _EXTREME % ("max", _ORDERED, ">")}
"""Go 1.21 brought these. A snippet gets them from an older one too."""


@dataclass(frozen=True, eq=False)
class Package:
    key: str
    """The same for the same content, so that variants share what they have in common."""
    sources: tuple[str, ...]
    imports: Mapping[str, Package | None]
    """None for one that is not the program's."""
    folder: Path
    embedded: tuple[str, ...]
    """The patterns of its `//go:embed` lines."""
    is_stateless: bool
    has_main: bool

    @property
    def path(self) -> str:
        return f"ruler/{self.key}"


class SourceFile(NamedTuple):
    """One file, with its package clause blanked out."""

    file: File
    code: str
    root: Node
    package: str
    """Empty for a snippet."""
    imports: dict[str, str]
    """The name that it gives each path, if any."""

    @property
    def folder(self) -> Path:
        return Path(os.path.abspath(self.file.path.replace("\0", ""))).parent  # noqa: PTH100 - it need not exist


class _Use(NamedTuple):
    """What a build wants of a program."""

    members: tuple[str, ...]
    is_source: bool
    is_probed: bool


def module_of(subject: Subject) -> Module | None:
    """A text that is saved nowhere has none."""
    path = files_of(subject.code, subject.path)[-1].path
    return module_around(Path(path).absolute().parent) if os.path.isfile(path) else None  # noqa: PTH113


def packages_of(subject: Subject, module: Module | None, is_probed: bool) -> list[Package]:
    """Each comes after those that it imports."""
    files = files_of(subject.code, subject.path)
    texts = [(each, subject.code[each.start : each.end]) for each in files]
    sources = [source_file(file, code) for file, code in texts if not files[1:] or is_built(file.path, code)]
    groups = grouped(((each.folder, each.package or "main"), each) for each in sources)
    use = _Use(subject.members if subject.entry else ("main",), subject.is_source, is_probed)
    made: dict[tuple[Path, str], Package | None] = {}

    def is_meant(path: str, folder: Path, name: str) -> bool:
        if module:
            return name != "main" and Path(path) == Path(module.path, os.path.relpath(folder, module.folder))
        return name != "main" and folder.name == path.rpartition("/")[2] and not toolchain().has(path)

    def package(place: tuple[Path, str]) -> Package | None:
        """None within a cycle."""
        if place not in made:
            made[place] = None
            paths = sorted({path for each in groups[place] for path in each.imports})
            imports = tuple(
                (x, next((package(own) for own in groups if is_meant(x, *own)), None)) for x in paths
            )
            del made[place]
            made[place] = _package(
                tuple((x.file, subject.code[x.file.start : x.file.end]) for x in groups[place]), imports, use
            )
        return made[place]

    for each in groups:
        package(each)
    return [each for each in made.values() if each]


@lru_cache(maxsize=512)
def source_file(file: File, code: str) -> SourceFile:
    root = parse_unmasked("go", code)
    parts = [each for each in root.named_children if each.type != "comment"]
    specs = (x for each in parts if each.type == "import_declaration" for x in descendants(each, ()))
    imports = {
        text(code, each.child_by_field_name("path"))[1:-1]: text(code, each.child_by_field_name("name"))
        for each in specs
        if each.type == "import_spec"
    }
    if not parts or parts[0].type != "package_clause":
        return SourceFile(file, code, root, "", imports)
    end = parts[0].end_byte + code.startswith(";", parts[0].end_byte)
    return SourceFile(file, blanked(code, [(0, end)]), root, text(code, parts[0].named_children[-1]), imports)


@lru_cache(maxsize=512)
def _package(
    files: tuple[tuple[File, str], ...], imports: tuple[tuple[str, Package | None], ...], use: _Use
) -> Package:
    sources, whole = [source_file(*each) for each in files], "\n".join(code for _, code in files)
    root = parse_unmasked("go", whole) if files[1:] else sources[0].root
    name, supplied = sources[0].package or "main", [dict(_missing_imports(each, use)) for each in sources]
    specs = [x for each in root.named_children for x in descendants(each, ("block", "var_spec", "type_spec"))]
    named = [(x.type, text(whole, own)) for x in specs for own in x.children_by_field_name("name")]
    variables = [own for kind, own in named if kind == "var_spec" and own != "_"]
    defined = {own for kind, own in named if kind in ("var_spec", "type_spec", "function_declaration")}
    usual = _NODES | (
        _BUILTINS if (use.is_source or not sources[0].package) and toolchain().edition < 21 else {}
    )
    lacked = {
        own: line for own, line in usual.items() if own not in defined and re.search(rf"\b{own}\b", whole)
    }
    has_main = "main" in defined
    offered = [
        *offers(whole, root, use.members),
        *(f'{{"{each}", (*{each})(nil)}},' for each in lacked if each in _NODES),
        *['{"main", main},'] * (has_main and name == "main" and "main" in use.members),
    ]
    paths = ", ".join(
        json.dumps(file.path.encode(errors="replace").decode(), ensure_ascii=False) for file, _ in files
    )
    counts = json.dumps(bool(re.search(r"\b(int32|uint8)\b", whole)))
    listed = ", ".join(f'"{each}", &{each}' for each in variables)
    glue = [
        f'package {name}; import _ruler "ruler"; var {GLOBALS} []interface{{}}',
        *(each + OPTIONAL for each in lacked.values()),
        "func init() {",
        *[f"_ruler.IsTraced, {GLOBALS} = true, []interface{{}}{{{listed}}}"] * use.is_probed,
        f'_ruler.Registered["KEY"] = _ruler.Package{{[]string{{{paths}}}, {counts}, []_ruler.Offer{{',
        *(each + OPTIONAL for each in offered),
        "}}}",
    ]
    copies = ["\n".join(glue), *(_copy(*each, name, use) for each in zip(sources, supplied, strict=True))]
    needed = {path: None for each in supplied for path in each} | dict(imports)
    key = (
        "p" + hashlib.sha256(repr([copies, [x and x.key for x in needed.values()]]).encode()).hexdigest()[:12]
    )
    return Package(
        key,
        (copies[0].replace('Registered["KEY"]', f'Registered["{key}"]'), *copies[1:]),
        needed,
        sources[0].folder,
        tuple(
            x.strip('"`')
            for line in re.findall(r"^\s*//go:embed (.*)", whole, re.MULTILINE)
            for x in line.split()
        ),
        not (any(kind == "var_spec" for kind, _ in named) or _MAY_KEEP_STATE.search(whole))
        and all(own.is_stateless if own else _STATELESS.fullmatch(path) for path, own in needed.items()),
        has_main and name == "main",
    )


def _qualified(source: SourceFile) -> Iterator[re.Match[str]]:
    """Each `name.Member` outside comments and literals."""
    for found in _QUALIFIED.finditer(source.code):
        node = source.root.descendant_for_byte_range(*found.span(1))
        yield from [found] * bool(node and node.type.endswith("identifier"))


def _missing_imports(source: SourceFile, use: _Use) -> Iterator[tuple[str, str]]:
    """Those that a snippet may mean, with their names. Any source may be one."""
    taken = {name or path.rpartition("/")[2] for path, name in source.imports.items()}
    for found in _qualified(source) if use.is_source or not source.package else ():
        if found[1] in USUAL and found[1] not in taken:
            yield USUAL[found[1]], ""


def _copy(source: SourceFile, supplied: Mapping[str, str], package: str, use: _Use) -> str:
    """A hook has a name as long as its package's: `tim_.Now`. The package still has to be used."""
    imports = {**supplied, **source.imports}
    hooked = [
        x for x in _qualified(source) if x[2] in HOOKS.get(x[1], "").split() and imports.get(x[1]) == ""
    ]
    splices = [Splice(each.end(1) - 1, each.end(1), "_") for each in hooked]
    splices += probes_for(source.code, source.file.start) if use.is_probed else ()
    names = [*dict.fromkeys(f"{each[1][:-1]}_" for each in hooked), "_ruler"]
    code = apply(source.code, splices)
    lines = [
        f"package {package}",
        *(f'import {each} "ruler"{OPTIONAL}' for each in names if f"{each}." in code),
        *(f'import "{each}"{OPTIONAL}' for each in supplied),
        f"//line {USER_FILE}:{source.file.lines_before + 1}:1",
        code,
        *dict.fromkeys(f"var _ = {each[0]}" for each in hooked),
    ]
    return "\n".join(lines)
