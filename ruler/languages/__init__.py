"""The languages. Each folder here is one, and registers itself as `LANGUAGE`."""

import pkgutil
from functools import cache
from pathlib import PurePath

from ruler.errors import InputError, Place
from ruler.syntax.language import Language, registered

__all__ = ["Language", "all_languages", "language_named", "language_of_file"]


@cache
def all_languages() -> tuple[Language, ...]:
    folders = sorted(found.name for found in pkgutil.iter_modules(__path__) if found.ispkg)
    return tuple(registered(f"{__name__}.{folder}") for folder in folders)


def language_named(name: str, place: Place | None = None) -> Language:
    """The language with this name or alias, in any case."""
    wanted = name.strip().lower()
    for language in all_languages():
        if wanted == language.name or wanted in language.aliases:
            return language
    known = ", ".join(language.name for language in all_languages())
    raise InputError(f"unknown language {name!r}", place, f"the languages are {known}")


def language_of_file(path: str | PurePath) -> Language | None:
    """The language that the file's ending stands for, in any case."""
    ending = PurePath(path).suffix.lower()
    return next((language for language in all_languages() if ending in language.endings), None)
