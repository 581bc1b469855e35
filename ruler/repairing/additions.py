"""The imports and helper functions that the spellings in a patch bring with them."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

from ruler.repairing.edits import Edit, Edits
from ruler.rules.alternatives import Alternative
from ruler.rules.patterns import helper_name
from ruler.rules.table import RuleTable
from ruler.syntax.program import Program
from ruler.syntax.splices import Splice
from ruler.syntax.tree import Node

NEEDS_HELPER = "needs the helper"


class Additions:
    def __init__(self, table: RuleTable, target: Program, compiles: bool) -> None:
        self._table = table
        self._given = {each.name for each in target.routines} | (_undefined(target) if compiles else set())
        self._bringing = [
            each for each in table.alternatives if each.writable and each.imports + each.helpers
        ]

    def needed_by(self, edits: Edits, patched: Program) -> list[Edit]:
        """Each once, and only if the program lacks it."""
        writer = patched.language.writer
        imports: dict[str, str] = {}
        helpers = {}
        for alternative in self._written(edits, patched):
            imports |= {
                x: alternative.rule
                for x in alternative.imports
                if not writer.has_import(patched, x, "\n".join(alternative.helpers))
            }
            for helper in alternative.helpers:
                if not patched.routine_named(name := helper_name(patched.language, helper) or ""):
                    helpers[name] = (helper, alternative.rule)
        for name in sorted(_undefined(patched) - self._given - helpers.keys()):
            helpers |= {name: self._helpers[name]} if name in self._helpers else {}
        strategies = {rule: edit.strategy for edit in edits for rule in edit.rules}
        top = writer.import_place(patched)
        needs = [(Splice(top, top, f"{line}\n"), rule, "needs this import") for line, rule in imports.items()]
        if needs and helpers and not top:  # The helper then follows the imports, not the start of the file.
            needs[-1] = (Splice(0, 0, needs[-1][0].text + writer.DEFINITION_GAP), *needs[-1][1:])
        needs += (
            (writer.helper(patched, code), rule, f"{NEEDS_HELPER} {name}")
            for name, (code, rule) in helpers.items()
        )
        return [
            Edit((splice,), f"{rule} {what}", (), strategies.get(rule, "")) for splice, rule, what in needs
        ]

    @cached_property
    def _helpers(self) -> dict[str, tuple[str, str]]:
        """By its name, each with a rule that has it. A language's fixes and other helpers may call it too."""
        found = ((code, each.rule) for each in reversed(self._table.alternatives) for code in each.helpers)
        return {helper_name(self._table.target, code) or "": (code, rule) for code, rule in found}

    def _written(self, edits: Edits, patched: Program) -> Iterator[Alternative]:
        """Those of the edits' rules of whose target pattern the program has every name."""
        rules = {rule for edit in edits for rule in edit.rules}
        if used := [each for each in self._bringing if each.rule in rules]:
            present = {name for statement in patched.statements for name in _names(statement.node)}
            for alternative in used:
                pattern = alternative.patterns(self._table.source, self._table.target)[1]
                if _names(pattern.tree(bool(pattern.statements))) <= present:
                    yield alternative


def _undefined(program: Program) -> set[str]:
    """The functions that it calls and does not define."""
    nodes = (node for each in program.statements for node in each.nodes)
    return {node.mark for node in nodes if node.kind == "external" and node.start < node.end}


def _names(tree: Node) -> set[str]:
    return {node.mark for node in tree.walk() if node.kind in ("name", "external", "mark", "member", "type")}
