"""Records a Java source: an agent in each JVM swaps in classes compiled from instrumented copies."""

from __future__ import annotations

import json
import re
import subprocess
import zipfile
from collections.abc import Iterator, Mapping
from pathlib import Path

from tree_sitter import Node

from ruler.errors import MissingToolError
from ruler.languages.java.tools import COMPILER
from ruler.running.tools import require_tool
from ruler.syntax.branches import branch_wraps
from ruler.syntax.grammars import descendants, parse
from ruler.syntax.interface import Member
from ruler.syntax.recording import Plan
from ruler.syntax.splices import Splice, inserted

HINT = "the command must start a JVM that loads this source's classes, and pass JAVA_TOOL_OPTIONS on to it"

_PACKAGE = "rulerrecorder"
_OWN = Path(__file__).resolve().parent
_SERIALISER = ("Snapshot.java", "Fields.java", "Json.java")
_MANIFEST = f"Manifest-Version: 1.0\nPremain-Class: {_PACKAGE}.Agent\nBoot-Class-Path: agent.jar\n"
_TEST_ANNOTATION = re.compile(r"@(?:\w+\.)*(?:\w*Test|(?:Before|After)\w*)\b")
_FUNCTIONS = ("lambda_expression", "method_reference")
_DECLARATIONS = ("method_declaration", "constructor_declaration")
_UNNOTED_RESULTS = frozenset("void byte short char int long float double Byte Short Character".split())
"""Their kind never varies, or a constant would no longer be narrowed to them."""
_HOLDERS_OF_STATEMENTS = frozenset(
    "block constructor_body switch_block_statement_group labeled_statement if_statement do_statement "
    "while_statement for_statement enhanced_for_statement".split()
)
_TOOK = f"{_PACKAGE}.Call.took"
_BRANCHES = {
    "body": (f"{{ {_TOOK}(#, true); ", " }"),
    "arm": ("yield ", ""),
    "statement": (f"{_TOOK}(#, true); ", ""),
    "condition": (f" {_TOOK}(#, ", ")"),
}


def prepare(plan: Plan, environment: Mapping[str, str]) -> dict[str, str]:
    code = plan.program.parsed
    recorded, callers = set(plan.recorded), set(plan.callers)
    splices: list[Splice] = []
    for member, node in plan.interface.nodes.items():
        if node.type not in _DECLARATIONS or member in callers:
            continue
        if _TEST_ANNOTATION.search(code, node.start_byte, node.children[0].end_byte):
            callers.add(member)
        elif member in recorded:
            splices += _instrumented(node, member)
    branches = branch_wraps("java", parse("java", code), _BRANCHES, _takes_wrap)
    for number, (file, text) in enumerate(plan.rewritten(branches, splices)):
        copy = plan.folder / "copies" / str(number) / Path(file.path).name
        if copy.name != "module-info.java":
            copy.parent.mkdir(parents=True)
            copy.write_text(text, encoding="utf-8", errors="replace")
    _write_plan(plan, callers)
    option = f'-javaagent:"{_agent(plan.folder)}"'
    return {"JAVA_TOOL_OPTIONS": f"{option} {environment.get('JAVA_TOOL_OPTIONS', '')}".strip()}


def _write_plan(plan: Plan, callers: set[Member]) -> None:
    """As `Plan.java` reads it."""
    program, lines = plan.program, []
    for each in plan.interface.classes.values():
        file = program.file_at(each.start)
        package = re.search(r"^\s*package\s+([\w.]+)", program.parsed[file.start : file.end], re.MULTILINE)
        lines.append(f"source {package[1] + '.' if package else ''}{each.path[0]}")
    lines += (" ".join(["class", name, *constants]) for name, constants in plan.classes.items())
    lines += (f"caller {'$'.join(each.path)}.{each.name}" for each in callers)
    (plan.folder / "plan").write_text("\n".join(lines), encoding="utf-8")


def _agent(folder: Path) -> Path:
    sources = [*sorted(_OWN.glob("recorder/*.java")), *(_adopted(name, folder) for name in _SERIALISER)]
    classes, jar = folder / "agent", folder / "agent.jar"
    flags = ("-J-XX:TieredStopAtLevel=1", "-XDstringConcat=inline", "--release", "11", "-d", str(classes))
    built = subprocess.run([require_tool(COMPILER), *flags, *sources], capture_output=True, check=False)
    if built.returncode:
        said = built.stderr.decode(errors="replace").strip()[:600]
        raise MissingToolError(f"javac cannot build the recorder: {said}", hint="it needs JDK 11 or later")
    with zipfile.ZipFile(jar, "w") as archive:
        archive.writestr("META-INF/MANIFEST.MF", _MANIFEST)
        for path in classes.rglob("*.class"):
            archive.write(path, path.relative_to(classes))
    return jar


def _adopted(name: str, folder: Path) -> Path:
    """A copy of a file of the harness in the recorder's package, where it meets no class of the user's."""
    code = (_OWN / "harness" / name).read_text(encoding="utf-8")
    (folder / name).write_text(code.replace("package ruler;", f"package {_PACKAGE};", 1), encoding="utf-8")
    return folder / name


def _takes_wrap(node: Node, capture: str) -> bool:
    if capture == "condition":  # javac follows the variables that it binds or assigns into the branches.
        return not any(
            each.type in ("instanceof_expression", "assignment_expression") for each in descendants(node, ())
        )
    return capture != "arm" or _gives_value(node)


def _gives_value(arm: Node) -> bool:
    """Whether the `switch` around it is an expression."""
    around = arm.parent
    while around and around.type in ("switch_rule", "switch_block"):
        around = around.parent
    holder = around and around.parent
    if holder and holder.type == "expression_statement":
        return bool(holder.parent and holder.parent.type == "switch_rule")
    return bool(holder and holder.type not in _HOLDERS_OF_STATEMENTS)


def _instrumented(node: Node, member: Member) -> Iterator[Splice]:
    """They add no line."""
    if not (body := node.child_by_field_name("body")):
        return
    chained = [each for each in body.named_children if each.type == "explicit_constructor_invocation"]
    start, end = chained[0].end_byte if chained else body.start_byte + 1, body.end_byte - 1
    key, receiver = json.dumps(member.label), "null" if member.role == "function" else "this"
    names = ", ".join(each.name.split()[-1] for each in member.parameters if each.name != "this")
    entering = f"{_PACKAGE}.Call.enter({key}, {receiver}, new java.lang.Object[] {{{names}}})"
    yield inserted(start, f" {_PACKAGE}.Call $call = {entering}; try {{")
    for result in () if member.result in _UNNOTED_RESULTS else _results(body):
        yield inserted(result.start_byte, " $call.gave(")
        yield inserted(result.end_byte, ")")
    failing = "catch (java.lang.Throwable $error) { $call.raised($error); throw $error; }"
    yield inserted(end, f"}} {failing} finally {{ $call.leave(); }}")


def _results(node: Node) -> Iterator[Node]:
    for each in descendants(node, ("return_statement", "lambda_expression", "class_body")):
        if each.type == "return_statement":
            yield from (value for value in each.named_children if value.type not in _FUNCTIONS)
