"""Makes a compilation unit of a user's code, and remembers where each part of it came from."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from ruler.languages.java import snippets
from ruler.languages.java.reader import JavaReader
from ruler.languages.java.snippets import PACKAGE_LINE, TYPE_HEAD, USUAL_IMPORTS
from ruler.syntax.brackets import masked
from ruler.syntax.files import files_of
from ruler.syntax.grammars import descendants, parse
from ruler.syntax.splices import Splice, apply, blanked, inserted, origin, shifted
from ruler.values.model import USUAL_NODES

PACKAGE = "ruler_variant"
"""With a number, it holds a variant's packages while many compile at once. `Bytecode.java` takes it off."""

_WRAPPER = "RulerProgram"
_JUNIT_IMPORT = re.compile(r"\bimport\s+(?:static\s+)?org\.junit\.(?:\w+\.)*(\w+|\*)\s*;")
_STATIC = re.compile(r"\bstatic\b")
_EXIT = re.compile(r"(?<![\w$.])(?:java\s*\.\s*lang\s*\.\s*)?System\s*\.\s*exit(?=\s*\()")
_RUNTIME_EXIT = re.compile(r"(?<![\w$.])Runtime\s*\.\s*getRuntime\s*\(\s*\)\s*\.\s*(?:exit|halt)(?=\s*\()")


@dataclass(frozen=True, slots=True)
class Copy:
    """A text, and the edits that made it of another."""

    text: str
    original: Copy | None = None
    edits: Sequence[Splice] = ()

    def edited(self, edits: Iterable[Splice]) -> Copy:
        edits = list(edits)
        return Copy(apply(self.text, edits), self, edits)

    def origin(self, offset: int) -> int:
        """The offset in the user's code; for added text, that of the place where it was added."""
        return self.original.origin(origin(self.edits, offset)) if self.original else offset


def as_unit(code: str, number: int, is_source: bool = False) -> Copy:
    """The code in a package of its own, in a class if it has none, and unable to end the JVM.

    This reads no more than braces and keywords, so that broken code gets javac's message for its own fault.
    """
    plain, files = masked(code, JavaReader.QUOTED), files_of(code)
    edits = [*_without_tests(code, plain)]
    plain = blanked(plain, [each[:2] for each in edits])
    packages = {}
    for file in files:
        own = plain[file.start : file.end]
        name = snippets.package_of(own)
        packages[name] = f"{PACKAGE}{number}" + f".{name}" * bool(name)
        is_lenient = snippets.is_snippet(own, not files[1:]) or (
            is_source and snippets.admits_usual_imports(own)
        )
        edits += shifted(_framing(own, packages[name], is_lenient, len(own) - (file.start > 0)), file.start)
    declared = (PACKAGE_LINE.match(plain, each.start, each.end) for each in files)
    edits += _requalifying(plain, packages, {each.start(2) for each in declared if each})
    exits = (found for pattern in (_EXIT, _RUNTIME_EXIT) for found in pattern.finditer(plain))
    edits += (Splice(*found.span(), "$exit") for found in exits)
    return Copy(code).edited([*edits, *_usual_nodes(plain)])


def _framing(plain: str, package: str, gets_usual_imports: bool, end: int) -> Iterator[Splice]:
    header = f"package {package}; import static ruler.Hooks.*;"
    header += "".join(f" import {name}.*;" for name in USUAL_IMPORTS) * gets_usual_imports
    declared = PACKAGE_LINE.match(plain)
    yield Splice(*declared.span(1), header) if declared else inserted(0, header)
    if snippets.is_bare(plain):
        yield from _wrapping([*snippets.outermost_heads(plain)], snippets.end_of_imports(plain), end)


def _without_tests(code: str, plain: str) -> Iterator[Splice]:
    """JUnit's imports and the methods that use them, so that code among its own tests runs without JUnit."""
    imports = list(_JUNIT_IMPORT.finditer(plain))
    if not imports:
        return
    names = {each[1] for each in imports if each[1] != "*"}
    uses = re.compile(r"\b(?:assert[A-Z]\w*|" + "|".join(map(re.escape, sorted({*names, "Test"}))) + r")\b")
    spans = [each.span() for each in imports]
    for node in descendants(parse("java", code), ["method_declaration"]):
        if node.type == "method_declaration" and uses.search(plain, node.start_byte, node.end_byte):
            spans.append((node.start_byte, node.end_byte))
    yield from (Splice(start, end, blanked(code[start:end], [(0, end - start)])) for start, end in spans)


def _usual_nodes(plain: str) -> Iterator[Splice]:
    """Those that the code uses, and neither defines nor imports."""
    for name, (value, *links) in USUAL_NODES.items():
        if re.search(rf"\b{name}\b", plain) and not re.search(
            rf"\b(?:class|record|interface)\s+{name}\b|\.{name}\s*;", plain
        ):
            parameters = "".join(f", {name} {each}" for each in links)
            stores = "".join(f"this.{each} = {each}; " for each in (value, *links))
            yield inserted(
                len(plain),
                f"\nclass {name} {{ int {value}; {name} {', '.join(links)}; {name}() {{}} "
                f"{name}(int {value}) {{ this.{value} = {value}; }} "
                f"{name}(int {value}{parameters}) {{ {stores}}} }}",
            )


def _wrapping(heads: Sequence[tuple[int, str]], start: int, end: int) -> Iterator[Splice]:
    """A class beside static methods becomes static too, or they could not make an instance of it."""
    yield inserted(start, f" class {_WRAPPER} {{ ")
    if any(_STATIC.search(head) and not TYPE_HEAD.search(head) for _, head in heads):
        for offset, head in heads:
            if TYPE_HEAD.search(head) and not _STATIC.search(head):
                yield inserted(offset, " static ")
    yield inserted(end, "\n}")


def _requalifying(plain: str, packages: Mapping[str, str], declarations: set[int]) -> Iterator[Splice]:
    """Names such as `my.package.Main` follow their class into the new package."""
    classes = "|".join([*map(re.escape, TYPE_HEAD.findall(plain)), r"(?=\*)."])
    for name, package in packages.items():
        old = r"\s*\.\s*".join(map(re.escape, name.split(".")))
        for found in re.finditer(rf"(?<![\w$.]){old}(?=\s*\.\s*(?:{classes})(?!\w))", plain) if name else ():
            if found.start() not in declarations:
                yield Splice(*found.span(), package)


def in_users_terms(message: str) -> str:
    """A message of javac or of the JVM, on one line and without the names that were added here."""
    lines = (line for line in message.splitlines() if not re.search(rf"location: +class .*{_WRAPPER}$", line))
    joined = "; ".join(" ".join(line.split()) for line in lines)
    return re.sub(rf"{PACKAGE}\d+\.|{_WRAPPER}[.$]", "", joined)
