"""Where RulER's own files are."""

import os
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent


def shipped(name: str) -> Path:
    """The `datalog` or `rules` folder: inside the package in a wheel, beside it in a checkout."""
    packaged = _PACKAGE / "shipped" / name
    return packaged if packaged.is_dir() else _PACKAGE.parent / name


def cache(name: str) -> Path:
    """A folder, not yet created, for files that can be rebuilt at any time."""
    if chosen := os.environ.get("RULER_CACHE"):
        return Path(chosen).absolute() / name
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "ruler" / name
