"""Imports the files of a program from where they lie, but with the code that this variant has."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable
from importlib import import_module
from importlib.machinery import ModuleSpec, SourceFileLoader
from types import CodeType, ModuleType


class _Loader(SourceFileLoader):
    """Being Python's own, it also serves `importlib.resources` and `pkgutil`."""

    def __init__(self, name: str, place: str, code: CodeType) -> None:
        super().__init__(name, place)
        self._code = code

    def get_code(self, fullname: str) -> CodeType:
        return self._code


class Modules:
    """A finder. Each file is its path as given, its absolute place, its module's name and its code."""

    def __init__(self, files: list[tuple[str, str, str, CodeType]]) -> None:
        self.names = {path: name for path, _, name, _ in files}
        self._loaders = {name: _Loader(name, place, code) for _, place, name, code in files}
        self._is_saved = os.path.isfile(files[-1][1])  # noqa: PTH113
        self._folders: dict[str, str] = {}
        """Of each package. That of the nameless one holds the outermost modules."""
        for _, place, name, _ in files:
            folder = os.path.dirname(place)  # noqa: PTH120 - pathlib is slow to import
            package = name if place.endswith("/__init__.py") else name.rpartition(".")[0]
            while package:
                self._folders[package] = folder
                package, folder = package.rpartition(".")[0], os.path.dirname(folder)  # noqa: PTH120
            self._folders[""] = folder

    def install(self) -> None:
        for name in {*self._loaders, *self._folders} - {"__main__"}:
            sys.modules.pop(name, None)
        sys.meta_path[:] = [self, *(each for each in sys.meta_path if not isinstance(each, Modules))]
        if self._is_saved:  # It may import a file by a computed name.
            sys.path.append(self._folders[""])

    def has_code(self, test: Callable[[CodeType], object]) -> bool:
        """Whether some function, class or module of the program passes the test."""
        codes = [each.get_code("") for each in self._loaders.values()]
        for code in codes:
            codes += (each for each in code.co_consts if isinstance(each, CodeType))
        return any(map(test, codes))

    def of_file(self, path: str) -> ModuleType:
        return import_module(self.names[path])

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        loader: SourceFileLoader | None = self._loaders.get(name)
        folder = self._folders.get(name)
        if not (loader or folder):
            return None
        if not loader and os.path.isfile(unread := f"{folder}/__init__.py"):  # noqa: PTH113
            loader = SourceFileLoader(name, unread)
        spec = ModuleSpec(name, loader, origin=loader.path if loader else None)
        spec.has_location = bool(loader)
        spec.submodule_search_locations = [folder] if folder else None
        return spec
