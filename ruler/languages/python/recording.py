"""Records a Python source: each interpreter that starts loads `recorder` through `sitecustomize`."""

from __future__ import annotations

import ast
import json
import os
import shutil
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path

from ruler.errors import InputError, Place
from ruler.syntax.files import File
from ruler.syntax.recording import Plan

HINT = (
    "the command must import or run this very file, not an installed copy, "
    "and must neither replace PYTHONPATH nor give Python -E, -I or -S"
)

_Function = ast.FunctionDef | ast.AsyncFunctionDef
_PACKAGE = "_ruler_recorder"
_MACHINERY = frozenset(
    f"__{name}__"
    for name in (
        "new del getattr getattribute setattr delattr dir init_subclass class_getitem set_name post_init "
        "getstate setstate reduce reduce_ex copy deepcopy"
    ).split()
)


def prepare(plan: Plan, environment: Mapping[str, str]) -> dict[str, str]:
    site = plan.folder / "site"
    own = Path(__file__).parent
    for path in [*own.glob("recorder/*.py"), own / "harness" / "snapshots.py"]:
        copy = site / _PACKAGE / path.relative_to(own)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, copy)
    (site / "sitecustomize.py").write_text(f"from {_PACKAGE}.recorder.starting import start\n\nstart()\n")
    files = {os.path.realpath(file.path): _watched(plan, file) for file in plan.files}
    (plan.folder / "plan.json").write_text(json.dumps({"files": files, "classes": plan.classes}))
    return {"PYTHONPATH": os.pathsep.join(filter(None, [str(site), environment.get("PYTHONPATH")]))}


def _watched(plan: Plan, file: File) -> dict[str, object]:
    """The members of each definition with its last line, the lines on which tests stand, and a number
    above those of the earlier files' branches."""
    tree = _parsed(plan.program.code[file.start : file.end], file.path)
    callers = {each.key for each in plan.callers if file.start <= each.start < file.end}
    uses_pytest = any(isinstance(each, ast.Import) and each.names[0].name == "pytest" for each in tree.body)
    tests = {
        key: [node.lineno - len(node.decorator_list), node.end_lineno]
        for key, node in _functions(tree.body)
        if key in callers or (uses_pytest and key.startswith("test_"))
    }
    members = [
        each
        for each in plan.recorded
        if file.start <= each.start < file.end
        and each.role != "constant"
        and each.name not in _MACHINERY
        and each.key not in tests
    ]
    definitions = [
        [node.end_lineno, own]
        for node in tree.body
        if isinstance(node, _Function | ast.ClassDef)
        and (own := [[each.label, each.role] for each in members if each.key.partition(".")[0] == node.name])
    ]
    return {"definitions": definitions, "tests": list(tests.values()), "first": 8 * file.start}


def _parsed(code: str, path: str) -> ast.Module:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return ast.parse(code)
    except SyntaxError as error:
        raise InputError(f"there is a syntax error: {error.msg}", Place(path, error.lineno or 0)) from None


def _functions(body: list[ast.stmt], around: str = "") -> Iterator[tuple[str, _Function]]:
    for node in body:
        if isinstance(node, ast.ClassDef):
            yield from _functions(node.body, f"{around}{node.name}.")
        elif isinstance(node, _Function):
            yield around + node.name, node
