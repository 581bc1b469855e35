"""Writes a run of source statements anew, keeping the text of every statement that translates."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from ruler.alignment.model import StatementLink
from ruler.locating.judgement import Judgement
from ruler.repairing.renderings import renderings_for
from ruler.repairing.scope import Scope
from ruler.repairing.templates import Line
from ruler.syntax.program import Statement


class Uncovered(Exception):
    """No rule gives the target text for some statement."""


class Rebuilder:
    """With `choice`, the first statement that needs a template takes a less likely one."""

    def __init__(self, judgement: Judgement, choice: int = 0) -> None:
        self._judgement = judgement
        self._choice = choice
        self._done: set[Statement] = set()
        self.rules: set[str] = set()
        self.hoisted: list[str] = []

    def block(self, statements: Sequence[Statement], scope: Scope) -> list[Line]:
        lines: list[Line] = []
        for statement in statements:
            if statement not in self._done:
                lines += self._statement(statement, scope)
        return lines

    def _statement(self, statement: Statement, scope: Scope) -> list[Line]:
        if statement.role == "else" and not statement.node.mark:
            return [Line("", self.block(statement.body, scope.inner()), role="else")]
        link = self._judgement.alignment.link_of.get(statement)
        if link and (link.sources[0] is not statement or link.targets[0].node.kind == "do"):
            raise Uncovered
        if link and self._judgement.of_link(link) and self._declares_rightly(link, scope):
            return self._as_written(link, scope)
        renderings = renderings_for(self._judgement, statement, scope)
        if not renderings and link:
            return self._as_written(link, scope)
        if len(renderings) <= self._choice:
            raise Uncovered
        rendering, self._choice = renderings[self._choice], 0
        self.rules |= rendering.rules
        self.hoisted += rendering.hoisted
        scope.declared.update(rendering.declares)
        return self._close(rendering.lines, statement.body, scope)

    def _declares_rightly(self, link: StatementLink, scope: Scope) -> bool:
        """A statement that moves may land where its variable is not declared."""
        node = link.targets[0].node
        assigned = (
            node.children[0].mark if node.kind == "assign" and node.children[0].kind == "name" else None
        )
        return not assigned or assigned in link.targets[0].declares or not scope.lacks(assigned)

    def _as_written(self, link: StatementLink, scope: Scope) -> list[Line]:
        self._done.update(link.sources)
        self.rules.update(link.rules)
        scope.declared.update(
            name for each in link.targets if each.role == "simple" for name in each.declares
        )
        headers = [each for each in link.sources if not set(each.body) <= self._done]
        outermost = [each for each in link.targets if each.parent not in link.targets]
        lines = self._lines(outermost, link.targets, bool(headers))
        return self._close(lines, headers[-1].body if headers else (), scope)

    def _lines(
        self, statements: Sequence[Statement], kept: Collection[Statement], is_open: bool
    ) -> list[Line]:
        program, lines = self._judgement.alignment.pair.target, []
        for each in statements:
            text = each.alone or program.text(each.head)
            if each.role == "if":
                text = text.removeprefix(program.language.writer.ELSE_IF)
            body = (
                self._lines([inner for inner in each.body if inner in kept], kept, is_open)
                if each.body_span
                else None
            )
            innermost = (
                each is statements[-1]
                and body is not None
                and not any(inner.open for line in body for inner in line.walk())
            )
            lines.append(Line(text, body, is_open and innermost, each.role))
        return lines

    def _close(self, lines: list[Line], body: Sequence[Statement], scope: Scope) -> list[Line]:
        """Writes the source's body into the line that is open for it."""
        for line in lines:
            if line.body is not None:
                self._close(line.body, body, scope)
                if line.open:
                    line.body += self.block(body, scope.inner())
        return lines
