"""Builds the C core, and puts datalog/ and rules/ inside the package. pyproject.toml has the rest."""

import shutil
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py

SHIPPED = ("datalog", "rules")


class BuildWithShipped(build_py):
    """An editable install needs no copy: `ruler.folders.shipped` finds the checkout's own folders."""

    def run(self) -> None:
        if self.editable_mode:
            return
        package = Path(self.build_lib, "ruler")
        shutil.rmtree(package, ignore_errors=True)  # Files deleted since an earlier build must not ship.
        super().run()
        for name in SHIPPED:
            shutil.copytree(name, package / "shipped" / name)


setup(cffi_modules=["native/binding.py:builder"], cmdclass={"build_py": BuildWithShipped})
