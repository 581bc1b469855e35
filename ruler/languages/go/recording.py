"""Records a Go source: an overlay gives `go` instrumented copies, and the package that they call."""

from __future__ import annotations

import json
import os
from collections.abc import Iterator, Mapping
from pathlib import Path

from tree_sitter import Node

from ruler.languages.go.toolchain import HARNESS, Module, module_around, toolchain
from ruler.syntax.branches import Wrap, branch_wraps
from ruler.syntax.grammars import parse, text
from ruler.syntax.interface import Member
from ruler.syntax.recording import Plan

HINT = "the command must build this source as `go test ./...` does, without -cover, and pass GOFLAGS on"

_PACKAGE = "rulerrecorder"
_BRANCHES = {
    "statement": ("_ruler.Took(#, true); ", ""),
    "condition": ("(_ruler.Took(#, bool(", ")) == true)"),
}


def prepare(plan: Plan, environment: Mapping[str, str]) -> dict[str, str]:
    code, edition = plan.program.parsed, toolchain().edition
    root, folders = parse("go", code), [Path(each.path).absolute().parent for each in plan.files]
    module, copies = module_around(folders[-1]), dict[Path, str]()
    if not module:
        module = Module(Path(os.path.commonpath(folders)), "recorded", edition)
        copies[module.folder / "go.mod"] = f"module {module.path}\ngo 1.{edition}\n"
    importing = f'; import _ruler "{module.path}/{_PACKAGE}"'
    wraps = [Wrap.of(each, "", importing) for each in root.named_children if each.type == "package_clause"]
    recorded, callers = set(plan.recorded), set(plan.callers)
    for member, node in plan.interface.nodes.items():
        if node.child_by_field_name("body") and member not in callers:
            wraps += _instrumented(code, node, member if member in recorded else None)
    for file, copy in plan.rewritten([*wraps, *branch_wraps("go", root, _BRANCHES)]):
        constants = (
            f"{json.dumps(member.name, ensure_ascii=False)}, {text(code, node)}, "
            for member, node in plan.interface.nodes.items()
            if member.role == "constant" and file.start <= member.start < file.end
        )
        copies[Path(file.path).absolute()] = f"{copy}\nvar _ = _ruler.Learn({''.join(constants)})\n"
    for own in (HARNESS / "show.go", HARNESS / "panics.go", *HARNESS.with_name("recorder").glob("*.go")):
        copies[module.folder / _PACKAGE / own.name] = own.read_text("utf-8")
    (plan.folder / "classes").write_text("\n".join([module.path, *plan.classes]), "utf-8")
    overlay = dict[str, str]()
    for number, (path, copy) in enumerate(copies.items()):
        (written := plan.folder / f"{number}.txt").write_text(copy, "utf-8", "replace")
        overlay |= dict.fromkeys([str(path), str(path.resolve())], str(written))
    (plan.folder / "overlay.json").write_text(json.dumps({"Replace": overlay}))
    flag = f"-overlay={plan.folder / 'overlay.json'}"
    flag = f"'{flag}'" if " " in flag else flag  # Go 1.19 knows no quotes.
    return {"GOFLAGS": f"{environment.get('GOFLAGS', '')} {flag} -vet=off -count=1".strip()}


def _instrumented(code: str, function: Node, member: Member | None) -> Iterator[Wrap]:
    """They add no line. Without a `member`, it only hides the calls that the function makes."""
    names = {part: list[str]() for part in ("receiver", "parameters", "result")}
    for part, own in names.items() if member else ():
        listed = function.child_by_field_name(part)
        if listed and listed.type != "parameter_list":
            own.append("_rulerResult")
            yield Wrap.of(listed, " (_rulerResult ", ")")
        for each in listed.named_children if listed and not own else ():
            for name in each.children_by_field_name("name") or [each] * (each.type != "comment"):
                if (written := text(code, name) * (name != each)) in ("", "_"):
                    yield Wrap.of(name, f"_ruler{part}{len(own)}{' ' * (not written)}")
                    written = f"_ruler{part}{len(own)}{written}"
                own.append(f"_ruler.Rest({written})" if each.type.startswith("variadic") else written)
    entering = json.dumps(member.label if member else "", ensure_ascii=False), *(names["receiver"] or ["nil"])
    results = ", ".join(f"&{each}" for each in names["result"])
    start = function.children[-1].start_byte + 1
    yield Wrap(
        start, start, f"defer _ruler.Enter({', '.join([*entering, *names['parameters']])}).Leave({results});"
    )
