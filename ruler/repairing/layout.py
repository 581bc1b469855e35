"""Writes statements into the target in the file's own layout, touching as little as it can."""

from __future__ import annotations

from collections.abc import Sequence
from difflib import SequenceMatcher
from functools import lru_cache
from itertools import pairwise

from ruler.languages import Language
from ruler.repairing.interpolating import interpolated, within_string
from ruler.repairing.templates import Line
from ruler.rules.model import Level
from ruler.rules.patterns import read_code
from ruler.syntax.fixing import deletion
from ruler.syntax.parsing import Snippet
from ruler.syntax.program import Program, Routine, Span, Statement
from ruler.syntax.splices import Splice, indentation, narrowed
from ruler.syntax.tree import Node, nothing

_BLANKS = " \t;"


class Layout:
    def __init__(self, program: Program) -> None:
        self._program, self._code, self._writer = program, program.code, program.language.writer
        self._spaced = self._code.count("( ") > 0.8 * self._code.count("(")
        """Some translators put a space between all tokens."""
        self._unit = self._indent_unit()
        self._comments = program.comments

    def _indent_unit(self) -> str:
        for statement in self._program.statements:
            outer = statement.parent.span.start if statement.parent else statement.routine.span.start
            around, own = indentation(self._code, outer), indentation(self._code, statement.span.start)
            if len(own) > len(around):
                return own[len(around) :]
        return "    "

    def _styled(self, text: str) -> str:
        plain = not self._spaced or any(self._program.text(comment) in text for comment in self._comments)
        return text if plain else _spaced_out(self._program.language, text)

    def text(self, lines: Sequence[Line], indent: str) -> str:
        """The first line comes without its indentation."""
        texts = [self._statement(line, indent) for line in lines]
        gaps = (self._gap_before(other, indent) for other in lines[1:])
        return "".join(gap + text for gap, text in zip(["", *gaps], texts, strict=False))

    def _gap_before(self, line: Line, indent: str) -> str:
        is_handler = line.role == "block" and line.text.startswith(("catch", "finally"))
        is_joined = self._writer.JOINS_ELSE if line.role == "else" else is_handler and self._writer.BRACES
        return " " if is_joined else f"\n{indent}"

    def _statement(self, line: Line, indent: str) -> str:
        writer, inner = self._writer, indent + self._unit
        if line.body is None:
            return self._styled(line.text)
        roles = [each.role for each in line.body]
        if line.role == "else" and roles[:1] == ["if"] and set(roles[1:]) <= {"else"}:
            return writer.ELSE_IF + self.text(line.body, indent)
        head = writer.ELSE if line.role == "else" else self._styled(line.text)
        body = f"\n{inner}{self.text(line.body, inner) or writer.EMPTY_BODY}"
        return f"{head} {{{body}\n{indent}}}" if writer.BRACES else head + body

    # Changing one statement

    def rewrite(self, statement: Statement, text: str) -> list[Splice]:
        """Replaces only the subexpressions in which the statement's head differs from `text`."""
        framed = text + (f" {self._writer.EMPTY_BODY}" if statement.body_span else "")
        snippet = read_code(self._program.language, framed, "statement")
        if (
            isinstance(snippet, Snippet)
            and len(snippet.statements) == 1
            and statement.node.label == snippet.node.label
        ):
            loops_alike = statement.role == "loop" and statement.node.names()[:1] == snippet.node.names()[:1]
            if loops_alike or set(snippet.statements[0].declares) == set(statement.declares):
                splices = self._differences(statement.node, snippet.node, snippet.program)
                own = statement.head
                if splices is not None and all(
                    own.start <= each.start and each.end <= own.end for each in splices
                ):
                    return splices + self._rescued(statement, splices)
        if statement.pieces or not statement.body_span:
            return self.replace([statement], [Line(text)])
        splices = [Splice(*statement.head, self._head(statement, text))]
        return splices + self._rescued(statement, splices)

    def rewrite_part(self, statement: Statement, part: Node, text: str, label: str) -> list[Splice]:
        """Puts an expression in the place of a part of the statement's head."""
        above = next((each for each in statement.nodes if part in each.children), nothing(0))
        position = above.children.index(part) if above.children else 0
        whole = self._in_place(part, text, label, above, position)
        splices = [each] if whole and (each := narrowed(self._code, whole)) else []
        return splices + self._rescued(statement, splices)

    def _head(self, statement: Statement, text: str) -> str:
        continues = self._code.startswith(self._writer.ELSE_IF + "if", statement.head.start)
        return self._writer.ELSE_IF * continues + self._styled(text)

    def _differences(self, old: Node, new: Node, written: Program) -> list[Splice] | None:
        """For two nodes of one label. Nothing if the node must be replaced whole."""
        splices: list[Splice] = []
        olds, news = (_parts(node) for node in (old, new))
        if len(olds) != len(news):
            return self._other_items(old, new, written) if old.kind == "item" else None
        if (
            old.kind == "call"
            and olds[0].label != news[0].label
            and _lead(self._program, old) != _lead(written, new)
        ):
            return None
        for position, (one, other) in enumerate(zip(olds, news, strict=True)):
            if one.kind != other.kind and self._is_same(one, other):
                continue
            alike = one.label == other.label or (
                one.kind in ("name", "mark", "external") and one.mark == other.mark and not other.children
            )
            inside = self._differences(one, other, written) if alike else self._operator(one, other)
            if inside is None:
                if one.start == one.end or other.start == other.end or "item" in (one.kind, other.kind):
                    return None
                if text := interpolated(self._program, one, written, other):
                    inside = [Splice(one.start, one.end, text)]
                elif splice := self._in_place(one, written.text(other), other.label, old, position):
                    inside = [splice]
                else:
                    return None
            splices += inside
        distinct = sorted(set(splices))
        return distinct if all(a.end <= b.start for a, b in pairwise(distinct)) else None

    def _in_place(self, part: Node, text: str, label: str, parent: Node, position: int) -> Splice | None:
        """With the parentheses that it needs there, and the quotes that a string around it allows."""
        if not part.wrapped and label != "tuple:" and self._writer.needs_parentheses(label, parent, position):
            text = f"({text})"
        return within_string(self._program, Splice(part.start, part.end, self._styled(text)))

    def _other_items(self, old: Node, new: Node, written: Program) -> list[Splice] | None:
        """For two lists of different lengths: only the items that differ, in the old one's layout."""
        olds, news = old.items(), new.items()
        if not olds or any(_has_other_extent(each) for each in (*olds, *news)):
            return None
        gaps = [self._code[one.end : other.start] for one, other in pairwise(olds)]
        steps = SequenceMatcher(None, [*map(repr, olds)], [*map(repr, news)], autojunk=False).get_opcodes()
        if all(change != "equal" for change, *_ in steps) or any("," not in each for each in gaps):
            return None
        splices = []
        for change, start, end, new_start, new_end in steps:
            if change == "equal":
                continue
            near = gaps[max(min(start, len(gaps)) - 1, 0)] if gaps else ""
            gap = f",\n{indentation(self._code, olds[start - 1].start)}" if "\n" in near else ", "
            texts = [self._styled(written.text(each)) for each in news[new_start:new_end]]
            if change == "replace":
                splices.append(Splice(olds[start].start, olds[end - 1].end, gap.join(texts)))
            elif end < len(olds):
                splices.append(Splice(olds[start].start, olds[end].start, "".join(x + gap for x in texts)))
            else:
                splices.append(Splice(olds[start - 1].end, olds[-1].end, "".join(gap + x for x in texts)))
        return splices

    def _is_same(self, old: Node, new: Node) -> bool:
        if self._writer.FIELDS_ARE_KEYS and (old.kind, new.kind) == ("field", "index"):
            return new.children[1].label == f"string:{old.children[1].mark}" and self._is_same(
                old.children[0], new.children[0]
            )
        return repr(old) == repr(new)

    def _operator(self, old: Node, new: Node) -> list[Splice] | None:
        """Where nothing else differs, and the new one binds as tightly."""
        precedence = self._writer.precedence
        if not old.kind == new.kind == "binary" or precedence(old.label) != precedence(new.label):
            return None
        start = self._code.find(old.mark, old.children[0].end, old.children[1].start)
        alike = start >= 0 and all(map(self._is_same, old.children, new.children))
        return [Splice(start, start + len(old.mark), new.mark)] if alike else None

    # Changing several

    def replace(self, statements: Sequence[Statement], lines: Sequence[Line]) -> list[Splice]:
        """The statements are neighbours in one block. With no lines, they are deleted."""
        first, last = statements[0], statements[-1]
        before = [Line(piece.alone) for piece in first.pieces or () if piece.index < first.index]
        after = [Line(piece.alone) for piece in last.pieces or () if piece.index > last.index]
        lines = [*before, *lines, *after]
        span = Span(first.span.start, last.span.end)
        whole_body = len({each.span for each in first.siblings}) == len({each.span for each in statements})
        if first.role == "else" and self._writer.JOINS_ELSE and not (lines and lines[0].role == "else"):
            start, indent = len(self._code[: span.start].rstrip()), indentation(self._code, span.start)
            return [Splice(start, span.end, f"\n{indent}{self.text(lines, indent)}" * bool(lines))]
        if not lines and not (whole_body and self._is_bare(first.parent, or_indented=True)):
            return [self._deletion(span)]
        indent, opening = self._open(
            first.parent, first, len(lines) > 1 or any(line.body is not None for line in lines)
        )
        splices = [Splice(*span, self.text(lines or [Line(self._writer.EMPTY_BODY)], indent))]
        return self._with_opening(opening, splices + self._rescued(first, splices))

    def insert(
        self, routine: Routine, parent: Statement | None, after: Statement | None, lines: Sequence[Line]
    ) -> list[Splice]:
        """After a statement of the parent's body, or at its start."""
        block = (
            parent.body
            if parent
            else [each for each in routine.body if _within(each.span, routine.body_span)]
        )
        if not block:
            return self._fill_empty(
                parent.span if parent else routine.span, (parent or routine).body_span, lines
            )
        indent, opening = self._open(parent, after or block[0], needed=True)
        text = self.text(lines, indent)
        if after is None:
            return self._with_opening(
                opening, [Splice(block[0].span.start, block[0].span.start, f"{text}\n{indent}")]
            )
        end = self._past_blanks(after.span.end)
        end = next((comment.end for comment in self._comments if comment.start == end), end)
        if opening or self._code[end : end + 1] not in ("\n", ""):
            end = after.span.end
        gap = self._gap_before(lines[0], indent) if lines and lines[0].role == "else" else f"\n{indent}"
        return self._with_opening(opening, [Splice(end, end, gap + text)])

    def _fill_empty(self, owner: Span, body: Span | None, lines: Sequence[Line]) -> list[Splice]:
        if body is None:
            return [Splice(len(self._code), len(self._code), f"\n{self.text(lines, '')}\n")]
        outer = indentation(self._code, owner.start)
        text = self.text(lines, outer + self._unit)
        if not self._writer.BRACES:
            return [Splice(*body, text)]
        if self._code[body.start] == "{":
            return [Splice(body.start + 1, body.start + 1, f"\n{outer}{self._unit}{text}")]
        return [Splice(*body, f"{{\n{outer}{self._unit}{text}\n{outer}}}")]

    def _is_bare(self, parent: Statement | None, or_indented: bool = False) -> bool:
        """Whether a body is one that has no room for a further statement, or none for no statement at all."""
        if not self._writer.BRACES:
            inline = (
                parent
                and parent.body_span
                and "\n" not in self._code[parent.head.end : parent.body_span.start]
            )
            return or_indented or bool(inline and parent and parent.head.start < parent.head.end)
        return bool(parent and parent.body_span and self._code[parent.body_span.start] != "{")

    def _open(self, parent: Statement | None, beside: Statement, needed: bool) -> tuple[str, list[Splice]]:
        """The indentation of a block's statements, and what makes room in it for more than one."""
        own = indentation(self._code, beside.span.start)
        if not (needed and parent and parent.body_span and self._is_bare(parent)):
            return own, []
        outer, body = indentation(self._code, parent.span.start), parent.body_span
        inner = own if len(own) > len(outer) else outer + self._unit
        gap = Span(parent.head.end if parent.head.end <= body.start else body.start, body.start)
        between = self._program.text(gap) if "\n" in self._program.text(gap) else f"\n{inner}"
        if not self._writer.BRACES:
            return inner, [Splice(*gap, between)]
        return inner, [Splice(*gap, " {" + between), Splice(body.end, body.end, f"\n{outer}}}")]

    def _with_opening(self, opening: list[Splice], splices: list[Splice]) -> list[Splice]:
        return [*opening[:1], *splices, *opening[1:]]

    def _deletion(self, span: Span) -> Splice:
        """Takes the whole line if nothing else is on it. Comments inside stay."""
        kept = [self._program.text(comment) for comment in self._comments if _within(comment, span)]
        if kept:
            return Splice(*span, f"\n{indentation(self._code, span.start)}".join(kept))
        return deletion(self._program, Span(span.start, self._past_blanks(span.end)))

    def _past_blanks(self, offset: int) -> int:
        while offset < len(self._code) and self._code[offset] in _BLANKS:
            offset += 1
        return offset

    def _rescued(self, statement: Statement, splices: Sequence[Splice]) -> list[Splice]:
        """Puts the comments that the splices would lose on lines above the statement."""
        texts = [
            self._program.text(comment)
            for comment in self._comments
            for each in splices
            if _within(comment, each) and self._program.text(comment) not in each.text
        ]
        start = self._code.rfind("\n", 0, statement.span.start) + 1
        indent = indentation(self._code, statement.span.start)
        return [Splice(start, start, "".join(f"{indent}{text}\n" for text in texts))] if texts else []


@lru_cache(maxsize=1024)
def _spaced_out(language: Language, text: str) -> str:
    """With a space between all tokens. A header is read with an empty body."""
    tries: tuple[tuple[str, Level], ...] = (
        (text, "statement"),
        (f"{text} {language.writer.EMPTY_BODY}", "statement"),
        (text, "expression"),
        (text, "token"),
    )
    for code, level in tries:
        if isinstance(snippet := read_code(language, code, level), Snippet):
            span = Span(snippet.span.start, snippet.span.start + len(text))
            return " ".join(token.text for token in snippet.program.tokens_in(span))
    return text


def _lead(program: Program, call: Node) -> str:
    """What stands before the callee, such as `new`."""
    return program.code[call.start : call.children[0].start].strip(" (")


def _has_other_extent(item: Node) -> bool:
    """Whether its text in a list is not just that from its start to its end."""
    return item.start == item.end or item.kind == "comprehension" or (item.wrapped and item.kind != "tuple")


def _parts(node: Node) -> Sequence[Node]:
    return node.items() if node.kind in ("item", "end") else node.children


def _within(inner: Span, outer: Span | Splice | None) -> bool:
    return outer is None or outer.start <= inner.start <= inner.end <= outer.end
