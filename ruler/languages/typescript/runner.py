"""Runs and traces TypeScript as the JavaScript that is left without its types."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from functools import cache, cached_property
from pathlib import Path

from ruler.languages.javascript.definitions import FUNCTIONS
from ruler.languages.javascript.runner import JavaScriptRunner, Unit, place_of
from ruler.languages.typescript.compiler import Compiler
from ruler.languages.typescript.imports import linked
from ruler.languages.typescript.project import Project, nearest, project_of, read_json
from ruler.languages.typescript.stripping import Stripped, strip
from ruler.languages.typescript.type_checking import TypeChecker
from ruler.running.contract import Subject
from ruler.syntax.files import files_of
from ruler.syntax.grammars import descendants, parse

_REMEMBERED = 1_000
_IMPORTED = re.compile(r"""(?:from|import|require)\s*\(?\s*["']([^"'\n\0]+)["']""")
_IS_MODULE = re.compile(r"^\s*(?:import|export)\b", re.MULTILINE)
_FUNCTIONS = {*FUNCTIONS, "function_declaration", "generator_function_declaration", "method_definition"}


class TypeScriptRunner(JavaScriptRunner):
    GRAMMAR = "typescript"

    @cached_property
    def _stripped(self) -> dict[tuple[str, str], Stripped]:
        return {}

    @cached_property
    def _project(self) -> Callable[[Path], Project]:
        return cache(project_of)

    @cached_property
    def _checkers(self) -> dict[tuple[str, str], TypeChecker]:
        return {}

    def amended(self, subject: Subject) -> str | None:
        place = _home(subject)
        if not (tsc := Compiler.near(place)):
            return subject.code
        if (key := (subject.path, subject.given)) not in self._checkers:
            self._checkers[key] = TypeChecker(
                subject, self._project(place), tsc, lambda: self._box_for([subject], [tsc.installation])
            )
        return self._checkers[key].amended(subject.code)

    def _prepare(self, variants: Sequence[Subject], units: Sequence[list[Unit]]) -> None:
        """A unit keeps its TypeScript as `written`."""
        if len(self._stripped) > _REMEMBERED:
            self._stripped.clear()
        for subject, own in zip(variants, units, strict=True):
            _describe(own, self._project(_home(subject)))
        every = [each for own in units for each in own]
        for kind in {each["type"] for each in every}:
            texts = (x for each in every if each["type"] == kind for x in (each["written"], each["shadow"]))
            self._strip_new(variants[0], kind, [each for each in dict.fromkeys(texts) if each is not None])
        for each in every:
            strict = '"use strict";' * bool(_IS_MODULE.search(each["written"]))
            plain, probed = (self._stripped[each["type"], x or each["written"]] for x in ("", each["shadow"]))
            each.update(plain._asdict(), code=strict + plain.code)
            if each["shadow"]:  # Where the probes break it, the run has no steps.
                each["shadow"] = f"{strict}{probed.code or plain.code};"

    def _strip_new(self, subject: Subject, kind: str, texts: Sequence[str]) -> None:
        if new := [each for each in texts if (kind, each) not in self._stripped]:
            tsc = Compiler.near(place := _home(subject))
            with self._box_for([subject], [tsc.installation] if tsc else []) as box:
                results = strip(box, new, kind == "module", self._project(place).options, tsc)
            self._stripped.update(zip(((kind, each) for each in new), results, strict=True))


def _home(subject: Subject) -> Path:
    """The file from which its project is looked for."""
    return place_of(files_of(subject.code, subject.path)[-1].path)


def _describe(units: Sequence[Unit], project: Project) -> None:
    """Files run as CommonJS where they can. That is faster, and lets one export the types of another."""
    places, kind = {Path(each["place"]) for each in units}, "commonjs"
    for each in units:
        place = Path(each["place"])
        each["written"] = "" if re.search(r"\.d\.[cm]?ts$", place.name) else each["code"]
        each["shadow"] = each["shadow"] if each["written"] else each["shadow"] and ";"
        found = {x: linked(x, place, project, places.__contains__) for x in _IMPORTED.findall(each["code"])}
        each["links"] = {name: str(link) for name, link in found.items() if link}
        if _has_module_syntax(each["written"]) or _imports_as_module(place, found.keys() - each["links"]):
            kind = "module"
    for each in units:
        each["type"] = kind


def _has_module_syntax(code: str) -> bool:
    """`import.meta`, or an `await` outside functions."""
    if not re.search(r"\b(?:await|import\.meta)\b", code):
        return False
    root = parse("typescript", code)
    return any(each.type == "await_expression" for each in descendants(root, _FUNCTIONS)) or any(
        each.type == "meta_property" and each.children[0].type == "import" for each in descendants(root, ())
    )


def _imports_as_module(place: Path, names: Iterable[str]) -> bool:
    """Whether it is an ES module that names an installed package, which `require` may not be able to load."""
    packages = ("/".join(each.split("/")[: 1 + each.startswith("@")]) for each in names)
    if not any(nearest(place, f"node_modules/{each}/package.json") for each in packages):
        return False
    own = nearest(place, "package.json")
    return place.suffix == ".mts" or bool(own and read_json(own).get("type") == "module")
