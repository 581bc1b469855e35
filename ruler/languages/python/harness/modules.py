"""Lets the files of a program import each other, though none is on disk."""

from __future__ import annotations

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import CodeType, ModuleType


class Modules:
    """A finder and a loader. Each file is its path, its module's name and its code."""

    def __init__(self, files: list[tuple[str, str, CodeType]]) -> None:
        self.names = {path: name for path, name, _ in files}
        self._codes = {name: code for _, name, code in files}
        self._packages = {
            name.rsplit(".", n)[0] for name in self._codes for n in range(1, name.count(".") + 1)
        }
        self._packages |= {name for path, name, _ in files if path.endswith("__init__.py")}

    def install(self) -> None:
        for name in {*self._codes, *self._packages} - {"__main__"}:
            sys.modules.pop(name, None)
        sys.meta_path[:] = [self, *(each for each in sys.meta_path if not isinstance(each, Modules))]

    def of_file(self, path: str) -> ModuleType:
        return import_module(self.names[path])

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        is_own = name in self._codes or name in self._packages
        return ModuleSpec(name, self, is_package=name in self._packages) if is_own else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        if code := self._codes.get(module.__name__):
            exec(code, vars(module))
