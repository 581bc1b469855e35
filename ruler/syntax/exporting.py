"""How a language spells an exported test. `ruler.exporting` decides what the test says.

A language's `exporting.toml` holds the `imports` and `helpers` that a file may need, each under the word that
brings it in. Every language has helpers for the forms below, and they compare alike:

- numbers by value, with a truth value as 0 or 1, and an expected float to the tolerance;
- an expected list with any sequence, and in any order if either is a set; with a map's pairs too;
- an expected map with a map, or with those of an object's fields that it names;
- a date with its ISO text in UTC, without a time at midnight; a duration with its seconds.
"""

from __future__ import annotations

import os
import re
import tomllib
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, count
from pathlib import Path
from typing import ClassVar, NamedTuple

from ruler.grouping import grouped
from ruler.syntax.grammars import descendants
from ruler.syntax.interface import Class, Interface, Member
from ruler.syntax.parsed import ParsedCode
from ruler.values.model import Value

_WORD = re.compile(r'^\s*(?:#|//).*|"(?:\\.|[^"\\\n])*"|([\w$]+)', re.MULTILINE)


class UnwritableError(Exception):
    """Its text says what the language cannot spell, as in "it passes a stream"."""


class BigInteger(int):
    """An integer that is passed as one of any size, where plain numbers are doubles."""


class Expression(NamedTuple):
    text: str
    written: str = ""
    """Its type, as the target writes it."""


class Function(NamedTuple):
    """A function that a test passes."""

    parameters: Sequence[str]
    gives: Sequence[str]
    """It gives the one at the weight of its arguments. With none, it compares two weights."""
    log: str = ""
    """If given, it only adds the list of its arguments to this variable."""


class Exporter(ABC):
    """Writes one file of tests. The defaults suit a language like C without declared types.

    `written` is always a type as the target spells it, or empty. Any method may raise `UnwritableError`.
    """

    TEXTS: ClassVar[Path]
    """Its `exporting.toml`."""
    CLOCK: ClassVar[str]
    """Finds code that reads the clock."""
    RESERVED: ClassVar[frozenset[str]]
    """Names that no variable may have, beyond the helpers'."""
    DURATION_UNIT: ClassVar[int] = 1
    """A second, where a plain number is a duration."""

    INDENT: ClassVar[str] = "    "
    STATEMENT: ClassVar[str] = "{};"
    CONSTANT: ClassVar[str]
    """Defines a `{name}` for the helpers, with a `{value}` and perhaps its `{type}`: `double` or `String`."""
    KEYWORD: ClassVar[str] = "{name}={value}"
    BLANK: ClassVar[str] = ""
    """Makes an object of a class without its constructor, if that can be done."""

    LIST: ClassVar[str] = "[{}]"
    ANY_ORDER: ClassVar[str]
    MAP: ClassVar[str] = "{{{}}}"
    PAIR: ClassVar[str] = "{}: {}"
    """These four spell expected values, which have no declared type."""

    MATCHES: ClassVar[str]
    """Asserts that `{actual}` is like `{expected}`."""
    REFUSES: ClassVar[str]
    """Asserts that a `{call}` fails."""
    REFUSES_ON_PURPOSE: ClassVar[str]
    """Also that its error holds the `{message}`, and is none of the `ACCIDENTS`."""
    PRINTED: ClassVar[str]
    """Asserts that the text `{actual}` has the words of `{expected}`."""
    CAPTURE: ClassVar[tuple[str, str]]
    """Expressions: one starts to keep what is printed, and one gets the text from that, as `{}`."""
    FILE: ClassVar[tuple[str, str]]
    """Expressions for the path of a new file with a `{name}` and a `{text}`, and for the text at `{}`."""
    LOG: ClassVar[Expression]
    """An empty list, for a function's calls."""
    TIME_LIMIT: ClassVar[str]
    """Runs an indented `{body}`, and fails after so many `{seconds}`."""

    def __init__(self, program: ParsedCode, interface: Interface, subject: str, place: Path) -> None:
        """`subject` is the target's file that the tests are about, and `place` their own."""
        self.program, self.interface, self.subject, self.place = program, interface, subject, place
        texts = tomllib.loads(self.TEXTS.read_text(encoding="utf-8"))
        self.imports: dict[str, str] = texts.get("imports", {})
        self.helpers: dict[str, str] = texts["helpers"]
        self.local_names: dict[tuple[str, str], str] = {}
        """Of what the tests import, by its own name and its file."""
        self.needs_checks = False
        """Some test fails only in a build that checks for undefined behaviour."""

    # The file

    @classmethod
    @abstractmethod
    def file_name(cls, stem: str, suffix: str) -> str:
        """For the tests of the file with that stem. `suffix` is empty, or a number that tells files apart."""

    @classmethod
    def usual_folder(cls, subject: Path) -> Path:
        return subject.parent

    @abstractmethod
    def command(self) -> str:
        """What runs the file's tests, from its folder."""

    @abstractmethod
    def test(self, words: Sequence[str], comment: str, body: str) -> str:
        """One test, named by the `words`. The `comment` is whole lines, and the `body` is not indented."""

    @abstractmethod
    def file(self, comment: str, tests: Sequence[str]) -> str:
        """The whole text, with what is `needed`."""

    def needed(self, code: str) -> tuple[list[str], list[str]]:
        """The imports and the helpers that the code names, and that those name."""
        words, known = words_in(code), 0
        while known != (known := len(words)):
            words |= words_in("\n".join(_among(self.helpers, words)))
        return sorted({*_among(self.imports, words)}), [x.strip("\n") for x in _among(self.helpers, words)]

    def define(self, name: str, value: float | str) -> None:
        kind = "String" if isinstance(value, str) else "double"
        constant = self.CONSTANT.format(name=name, value=self.scalar(value, ""), type=kind)
        self.helpers = {name: constant} | self.helpers

    def local_name(self, name: str, file: str) -> str:
        """Under which to import a name of the target: its own, unless that is taken."""
        if (name, file) not in self.local_names:
            taken = {*self.RESERVED, *self.helpers, *self.imports, *self.local_names.values()}
            others = (self.variable_name(["target", name, *[str(n)] * (n > 1)]) for n in count(1))
            own = [name] * (not name.lower().startswith("test"))  # A runner might take it for a test.
            self.local_names[name, file] = next(x for x in chain(own, others) if x not in taken)
        return self.local_names[name, file]

    def imported_in(self, code: str) -> dict[str, list[tuple[str, str]]]:
        """By file, each name that the code uses, with its local one."""
        words, names = words_in(code), sorted(self.local_names.items())
        return grouped((file, (name, local)) for (name, file), local in names if local in words)

    def file_of(self, member: Member | Class) -> str:
        return self.program.file_at(member.start).path

    def path_to(self, path: str | Path) -> str:
        """From the folder of the tests."""
        return Path(os.path.relpath(Path(path).resolve(), self.place.parent.resolve())).as_posix()

    # Values

    @abstractmethod
    def scalar(self, value: Value, written: str) -> str:
        """None, a number, a text, bytes, a `Decimal`, or one of `datetime`'s values."""

    @abstractmethod
    def sequence(self, items: Sequence[str], tag: str, written: str) -> str:
        """`tag` is `list`, `set` or `tuple`."""

    @abstractmethod
    def mapping(self, pairs: Sequence[tuple[str, str]], tag: str, written: str) -> str:
        """`tag` is one of those that `ruler.running.wire` has for pairs."""

    @abstractmethod
    def function(self, function: Function, written: str) -> str: ...

    def inner(self, written: str, place: int) -> str:
        """The type of an item; of a map's keys (0) and values (1); of a function's result (-1)."""
        return ""

    def wrapper(self, written: str, is_empty: bool) -> tuple[str, str] | None:
        """For a type such as an optional: the form around its content, and the content's type."""
        return None

    def listed(self, form: str, items: Sequence[str]) -> str:
        """Fills `LIST` or `ANY_ORDER`."""
        return form.format(", ".join(items))

    def pair(self, key: str, value: str) -> str:
        return self.PAIR.format(key, value)

    def expected(self, value: Value) -> str:
        """A scalar among expected values."""
        return self.scalar(value, "")

    def passed(self, variable: Expression, written: str) -> str:
        """A variable, or the path of a file, where that type is wanted."""
        return variable.text

    def needs_variable(self, written: str) -> bool:
        """Whether an argument of that type cannot stand in the call itself."""
        return False

    # Calls and checks

    @abstractmethod
    def class_name(self, own: Class) -> str: ...

    @abstractmethod
    def call(self, member: Member, receiver: Expression | None, args: Sequence[str]) -> str:
        """Also for a constructor and a constant. It awaits what the member gives."""

    @abstractmethod
    def run(self, stdin: str) -> str:
        """Runs the whole program on this literal. It gives what is printed, and fails if the program does."""

    @abstractmethod
    def declaration(self, name: str, value: Expression) -> str: ...

    @abstractmethod
    def assignment(self, owner: Class, variable: str, field: str, value: Expression) -> str:
        """Sets a field."""

    def refusal(self, call: str, message: str | None) -> str:
        """With a message, which may be empty, an accident does not count."""
        return (self.REFUSES if message is None else self.REFUSES_ON_PURPOSE).format(
            call=call, message=message
        )

    def variable_name(self, words: Sequence[str]) -> str:
        return words[0] + "".join(each[:1].upper() + each[1:] for each in words[1:])

    def has_node(self, member: Member, *kinds: str) -> bool:
        """Whether a member's own syntax tree has a node of such a type, outside the functions in it."""
        if not (node := self.interface.nodes.get(member)):
            return False
        inside = (each for child in node.children for each in descendants(child, {node.type}))
        return any(each.type in kinds for each in inside)

    def can_read(self, field: str) -> bool:
        return True

    def equality(self, actual: Expression, expected: Value) -> str | None:
        """The framework's own assertion for a scalar, where that means the same as `MATCHES`."""
        return None


def words_in(code: str) -> set[str]:
    """Outside lines of comment, and texts in double quotes."""
    return set(_WORD.findall(code))


def _among(texts: Mapping[str, str], words: set[str]) -> Iterable[str]:
    return (text for word, text in texts.items() if word in words)


def type_arguments(written: str) -> tuple[str, list[str]]:
    """`Map<K, List<V>>` as `Map`, with `K` and `List<V>`."""
    name, _, rest = written.partition("<")
    arguments, depth = [""], 0
    for sign in rest.rpartition(">")[0]:
        depth += (sign in "<(") - (sign in ">)")
        if sign == "," and not depth:
            arguments.append("")
        else:
            arguments[-1] += sign
    return name.strip(), [each.strip() for each in arguments if each.strip()]
