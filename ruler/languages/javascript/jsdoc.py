"""Reads the tags of JSDoc comments, and respells their types as `type_names.py` reads them."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple
from zlib import crc32

from ruler.syntax.interface import Slot

_NESTED = r"[^{}]*"
for _ in range(4):
    _NESTED = rf"[^{{}}]*(?:\{{{_NESTED}\}}[^{{}}]*)*"
_TAG = re.compile(rf"@(\w+)[ \t]*(?:\{{({_NESTED})\}})?[ \t]*(\[?)((?:[\w$.]|\[\])*)")
_MARGIN = re.compile(r"\n\s*\*(?!/)")
_RECORD = re.compile(r"\{([^{}]*)\}")
_RESULT = r"[\w$.?!]+(?:<[^()]*>)?(?:\[\])*"
_FUNCTION = re.compile(rf"\bfunction\s*\(([^()]*)\)(?:\s*:\s*({_RESULT}))?|\(([^()]*)\)\s*=>\s*({_RESULT})")
_PARAMETERS = ("param", "arg", "argument")
_OPEN = ("object", "Object", "")


class Tag(NamedTuple):
    kind: str
    type: str
    name: str
    is_optional: bool


def tags_of(comment: str) -> list[Tag]:
    found = _TAG.findall(_MARGIN.sub("\n", comment))
    return [Tag(kind, x.strip(), name, bool(mark) or x.endswith("=")) for kind, x, mark, name in found]


class Documentation:
    """Adds the records and aliases that comments define to those of an interface."""

    def __init__(self, records: dict[str, list[Slot]], aliases: dict[str, str]) -> None:
        self._records, self._aliases = records, aliases

    def define(self, comment: str) -> None:
        """Reads each `@typedef` and `@callback`, with the tags that follow it."""
        tags = tags_of(comment)
        starts = [n for n, each in enumerate(tags) if each.kind in ("typedef", "callback")]
        for start, stop in zip(starts, [*starts[1:], len(tags)], strict=False):
            head, *own = tags[start:stop]
            if head.kind == "callback":
                taken = ", ".join(each.type or "any" for each in self.parameters(own))
                self._aliases[head.name] = f"Function[[{taken}], {self.result(own) or 'void'}]"
            else:
                fields = [*self._slots([each for each in own if each.kind in ("property", "prop")])]
                self._aliases[head.name] = self.record(fields) if fields else self._type(head.type)

    def parameters(self, tags: Sequence[Tag]) -> list[Slot]:
        return [*self._slots([each for each in tags if each.kind in _PARAMETERS])]

    def result(self, tags: Sequence[Tag]) -> str:
        return next((self._type(each.type) for each in tags if each.kind in ("return", "returns")), "")

    def record(self, fields: list[Slot]) -> str:
        """Its name, which is the same in each file that has it."""
        self._records[name := f"_record{crc32(ascii(fields).encode())}"] = fields
        return name

    def _slots(self, tags: Sequence[Tag]) -> Iterator[Slot]:
        """`options.long` is a field of `options`, and `lines[].price` of each of `lines`."""
        for tag in (each for each in tags if "." not in each.name):
            written = self._type(tag.type.removeprefix("..."))
            for suffix in ("", "[]"):
                head = f"{tag.name}{suffix}."
                inner = [x._replace(name=x.name.removeprefix(head)) for x in tags if x.name.startswith(head)]
                written = self.record([*self._slots(inner)]) + suffix if inner else written
            is_open = written.strip("?!=") in _OPEN  # That may be an object of any class.
            yield Slot(tag.name, written * (not is_open), tag.is_optional, documented=written * is_open)

    def _type(self, written: str) -> str:
        written, count = _FUNCTION.sub(_function, written), 1
        while count:
            written, count = _RECORD.subn(self._inline_record, written)
        return re.sub(r"\bfunction\b", "Function", written)

    def _inline_record(self, found: re.Match[str]) -> str:
        pairs = [each.partition(":")[::2] for each in _split(found[1])]
        if found[1].lstrip().startswith("["):  # {[name: string]: number}
            return f"Object<string, {found[1].rpartition(':')[2]}>"
        return self.record([Slot(x.strip(" ?'\""), kind.strip()) for x, kind in pairs]) if pairs else "Object"


def _function(found: re.Match[str]) -> str:
    taken = (re.sub(r"^\s*[\w$]+\??\s*:", "", each) for each in _split(found[1] or found[3] or ""))
    return f"Function[[{','.join(taken)}], {found[2] or found[4] or 'void'}]"


def _split(text: str) -> list[str]:
    """At the commas and semicolons that lie in no brackets."""
    parts, depth = [""], 0
    for each in text:
        depth += (each in "<([{") - (each in ">)]}")
        if each in ",;" and not depth:
            parts.append("")
        else:
            parts[-1] += each
    return [each for each in parts if each.strip()]
