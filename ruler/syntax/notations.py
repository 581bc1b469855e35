"""String literals in a notation of their own: regular expressions, replacement texts and date formats.

The reader marks such a literal with a spelling that all languages share, which is Python's. So `/a\\/b/i`,
`"(?i)a/b"` and `"a/b"` beside `re.IGNORECASE` are one leaf, and so are `$1` and `\\1`.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import ClassVar, NamedTuple

from ruler.syntax.literals import quote
from ruler.syntax.parsed import Notated, ParsedCode, Routine, Span, Statement, Variable
from ruler.syntax.regexes import Dialect, Regex, inline_flags
from ruler.syntax.splices import Splice, inserted
from ruler.syntax.tree import Node, chain

_GROUP = re.compile(r"\\g<(\w+)>")


class Use(NamedTuple):
    """The places among a function's arguments at which it takes each notation."""

    pattern: int | None = None
    replacement: int | None = None
    flags: int | None = None
    date: int | None = None


class Call(NamedTuple):
    """Anything with arguments, which are its last child."""

    name: str
    node: Node
    routine: Routine


class Notations:
    """Reads and writes them for one language, which fills in the tables."""

    DIALECT: ClassVar[Dialect]
    USES: ClassVar[Mapping[str, Use]]
    """By a function's name. One with its owner, as `re.sub`, or with its arity, as `sub/2`, wins."""
    FLAGS: ClassVar[Mapping[str, str]] = {}
    """The letter of each flag, by its name. Patches write the first name."""
    FLAG_OWNER: ClassVar[str] = ""
    FLAG_KEYWORD: ClassVar[str] = ""
    """The name by which flags can be given where arguments before them are left out."""
    REACH: ClassVar[Mapping[str, tuple[bool, bool]]] = {}
    """The functions that seek one match, and whether that must be at the start, and reach to the end."""
    LETTER: ClassVar[str] = ""
    """The pattern for a letter of any script."""
    REFERENCE: ClassVar[re.Pattern[str]] = re.compile(r"\$(?:(\d\d?)|<(\w+)>|&|(?P<plain>\$))")
    """Finds a replacement text's references to groups, and its escaped characters."""
    REFERENCES: ClassVar[tuple[str, str, str]] = ("$&", "${}", "$<{}>")
    """To the whole match, to a group by its number, and by its name."""
    ESCAPES: ClassVar[Mapping[str, str]] = {"$": "$$"}
    """In a replacement text."""

    def __init__(self) -> None:
        self.names = frozenset(each.rpartition(".")[2].partition("/")[0] for each in self.USES)

    # Reading

    def read(self, calls: Iterable[Call], statements: Sequence[Statement]) -> dict[Node, Notated]:
        """Marks the literals that these calls take, themselves or through a variable."""
        found: dict[Node, Notated] = {}
        for call in calls:
            use, arguments = self._use(call), call.node.children[-1].items()
            for notation, place in use._asdict().items():
                is_given = notation != "flags" and place is not None and place < len(arguments)
                for literal in _values(arguments[place], call.routine, statements) if is_given else ():
                    is_new = literal.kind == "string" and literal not in found
                    if is_new and (notated := self._notated(notation, literal, call, use)):
                        found[literal], literal.mark = notated, notated.shared
                        literal.become("string")
        return found

    def _notated(self, notation: str, literal: Node, call: Call, use: Use) -> Notated | None:
        span = Span(literal.start, literal.end)
        if notation == "pattern":
            return self._pattern(literal, call, use)
        if notation == "date":
            return Notated("date", self.shared_date(literal.mark), span)
        if not self.takes_references(call.node.children[-1].items()):
            return None
        return Notated("replacement", self.REFERENCE.sub(self._shared_reference, literal.mark), span)

    def _use(self, call: Call) -> Use:
        callee, count = call.node.children[0], len(call.node.children[-1].items())
        owner = callee.children[0].mark if callee.kind == "field" else ""
        keys = (f"{owner}.{call.name}", f"{call.name}/{count}", call.name)
        return next((self.USES[each] for each in keys if each in self.USES), Use())

    def _pattern(self, literal: Node, call: Call, use: Use) -> Notated:
        """Takes the flags out of the call, since the literal's mark has them."""
        arguments, span = call.node.children[-1].items(), Span(literal.start, literal.end)
        named = [each for each in arguments if each.label == f"keyword:{self.FLAG_KEYWORD}"]
        placed = [x for x in arguments[use.flags :][:1] if x.kind != "keyword"] if use.flags else []
        given = next(iter(named + placed), None)
        letters = self.letters(given) if given else ""
        regex = Regex.read(literal.mark, letters or "", self.DIALECT)
        if letters is None or literal not in arguments or not use.flags:
            shared = Regex.read(literal.mark, "", self.DIALECT).shared
            return Notated("pattern", shared, span, regex)
        others = [each for each in arguments if each is not given]
        kept = [*others, *(self.kept_flags(given) if given else ())]
        call.node.children = (*call.node.children[:-1], chain(kept, call.node.end))
        by_name = named or len(others) < use.flags or others[-1].kind == "keyword"
        lead = f", {self.FLAG_KEYWORD}=" if by_name else ", "
        is_last = not others[-1].wrapped and given in (None, arguments[-1])
        place = Span(others[-1].end, (given or others[-1]).end) if is_last else None
        return Notated("pattern", regex.shared, span, regex, frozenset(letters), place, lead)

    def letters(self, flags: Node) -> str | None:
        """None if not all are known."""
        if flags.kind == "keyword" or flags.label in ("binary:|", "binary:+"):
            found = [self.letters(each) for each in flags.children]
            return None if None in found else "".join(map(str, found))
        return self.letters(flags.children[1]) if flags.kind == "field" else self.FLAGS.get(flags.mark)

    def kept_flags(self, flags: Node) -> list[Node]:
        """The argument that is left of those that are no part of the pattern."""
        return []

    def takes_references(self, arguments: Sequence[Node]) -> bool:
        return True

    def _shared_reference(self, found: re.Match[str]) -> str:
        return self.unescaped(found["plain"]) if found["plain"] else rf"\g<{found[1] or found[2] or 0}>"

    def unescaped(self, character: str) -> str:
        return character

    def shared_date(self, text: str) -> str:
        return text

    # Writing

    def literal(self, value: str) -> str:
        return quote(value)

    def literals(self, notated: Notated) -> list[str]:
        """Ways to write one of any language, the plainest first. A pattern has its flags in its text."""
        if regex := notated.regex:
            plain = regex.in_dialect(self.DIALECT)
            ways = dict.fromkeys([plain, plain.with_widths(regex.widths())])
            return [self.literal(inline_flags(each.flags) + each.body) for each in ways]
        own = self.own_date if notated.notation == "date" else self._own_replacement
        return [self.literal(own(notated.shared))]

    def own_date(self, shared: str) -> str:
        return shared

    def _own_replacement(self, shared: str) -> str:
        parts = _GROUP.split(shared)
        for place, part in enumerate(parts):
            parts[place] = (
                self.reference(part, parts[place + 1])
                if place % 2
                else "".join(self.ESCAPES.get(each, each) for each in part)
            )
        return "".join(parts)

    def reference(self, group: str, following: str) -> str:
        whole, by_number, by_name = self.REFERENCES
        return whole if group == "0" else (by_number if group.isdigit() else by_name).format(group)

    def edited(self, program: ParsedCode, notated: Notated, new: Regex) -> list[Splice]:
        """The least change that makes a pattern of this language the new one."""
        old, place, outer = notated.regex, notated.flags_place, notated.flags
        assert old, "it is a pattern"
        inline = old.flags - outer
        beside = new.flags - inline if place else outer
        before, after = inline_flags(inline) + old.body, inline_flags(new.flags - beside) + new.body
        splices = [] if before == after else [self._respelt(program, notated.literal, before, after)]
        if place and beside != outer:
            is_longer = outer and beside > outer
            splices.append(
                self.more_flags(place, beside - outer)
                if is_longer
                else Splice(*place, notated.flags_lead + self.flags(beside) if beside else "")
            )
        return splices

    def _respelt(self, program: ParsedCode, literal: Span, before: str, after: str) -> Splice:
        """Keeps the literal's quotes where its text is found between them."""
        text = program.text(literal)
        for old, new in zip(_encodings(before), _encodings(after), strict=True):
            if old and "\\" in old and text.count(old) == 1 and not set(new) - set(old) & set("\"'\n"):
                return Splice(*literal, text.replace(old, new))
        return Splice(*literal, self.literal(after))

    def flags(self, letters: Iterable[str]) -> str:
        names = {letter: name for name, letter in reversed([*self.FLAGS.items()])}
        return " | ".join(self.FLAG_OWNER + names[each] for each in sorted(letters) if each in names)

    def more_flags(self, place: Span, letters: Iterable[str]) -> Splice:
        return inserted(place.end, f" | {self.flags(letters)}")

    def variants(self, regex: Regex) -> Iterator[tuple[Regex, str]]:
        """What may be wrong with a pattern that says just what the source's does, each with the reason."""
        return iter(())

    def with_all_letters(self, regex: Regex) -> Regex:
        """With the letters of every script in place of the set of all those of ASCII."""
        body = regex.body
        for each in ("[a-zA-Z]", "[A-Za-z]", *["[a-z]", "[A-Z]"] * ("i" in regex.flags)):
            body = body.replace(each, self.LETTER or each)
        return Regex(body, regex.flags, regex.dialect)


def _encodings(value: str) -> tuple[str, str]:
    """As a raw literal has it, and as any other."""
    return value, value.replace("\\", "\\\\")


def _values(node: Node, routine: Routine, statements: Sequence[Statement]) -> list[Node]:
    """What an argument stands for: itself, its variable's only value, or a column of a table in a loop."""
    if node.kind != "name":
        return [node]
    variable = Variable.seen_from(routine, node.mark)
    setters = [
        each
        for each in statements
        if each.node.kind in ("assign", "augment", "declare", "foreach")
        and node.mark in each.node.children[-2].names()
        and Variable.seen_from(each.routine, node.mark) == variable
    ]
    if len(setters) != 1:
        return []
    target, value = setters[0].node.children[-2:]
    if setters[0].node.kind != "foreach":
        return [value] if target.kind == "name" else []
    tables = _values(value, routine, [each for each in statements if each is not setters[0]])
    rows = [row for table in tables for row in _members(table)]
    if target.kind == "name":
        return rows
    columns = (zip(_members(target), _members(row), strict=False) for row in rows)
    return [cell for row in columns for name, cell in row if name.label == node.label]


def _members(node: Node) -> list[Node]:
    return node.children[0].items() if node.kind in ("list", "tuple") else []
