"""Finds the functions whose result is a list only in form, since a set decides its order."""

from __future__ import annotations

from ruler.alignment.inference import Inference
from ruler.syntax.program import Program, Routine
from ruler.syntax.tree import Node, callee_name


def lists_a_set(program: Program, routine: Routine) -> bool:
    """Whether it returns such a list, at once or through a variable that nothing else touches."""
    inference = Inference(program)

    def is_listing(node: Node) -> bool:
        if node.kind != "call" or callee_name(node) not in program.interface.types.listings:
            return False
        kinds = [inference.of(each, routine) for each in node.children[1].items()]
        return [each and each.name for each in kinds] == ["set"]

    for statement in (each for each in routine.statements if each.node.kind == "return"):
        given = statement.node.children[0]
        uses = [x.node for x in routine.statements if given.kind == "name" and given.mark in x.node.names()]
        if is_listing(uses[0].children[-1] if len(uses) == 2 and uses[0].kind == "assign" else given):
            return True
    return False
