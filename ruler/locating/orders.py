"""Finds the containers that hold what the source's do in an order of their own, by hash or by key."""

from __future__ import annotations

import json

from ruler.syntax.flow import principal_writes, target_of
from ruler.syntax.program import HIDDEN_FIELD, Program, Statement, Variable
from ruler.values.comparing import key_text, to_json
from ruler.values.model import Instance, Unordered, Value


def own_order(ours: Value, theirs: Value, before: Value) -> tuple[list[Value], list[Value]] | None:
    """The keys of both, if the target's container has put a new one elsewhere than at its end.

    `before` is what it held when it was last seen. One that keeps the order of insertion never does so.
    """
    if not _is_keyed(theirs) or not isinstance(ours, list | dict) or isinstance(ours, Unordered | Instance):
        return None
    if len(ours) != len(theirs) or len(theirs) <= len(before := before if _is_keyed(before) else ()):
        return None
    if len(theirs) == len(before) + 1 and [*before] == [*theirs][:-1]:
        return None
    one, other = ([key_text(key) for key in each] for each in (ours, theirs))
    return ([*ours], [*theirs]) if one != other and sorted(one) == sorted(other) else None


def _is_keyed(value: Value) -> bool:
    return isinstance(value, dict | Unordered) and not isinstance(value, Instance)


def is_constant(program: Program, variable: Variable) -> bool:
    functions = (x for x in program.statements if x.routine.outer)
    return not variable.routine.outer and all(
        variable.name not in principal_writes(x.node) for x in functions
    )


def maker_of(program: Program, variable: Variable) -> Statement | None:
    """The statement that says which kind of container it is: the first to give it one, or its declaration."""

    def sets_it(statement: Statement) -> bool:
        node = statement.node
        named = node.children[-2] if node.kind in ("assign", "declare") else node
        return named.kind == "name" and Variable.seen_from(statement.routine, named.mark) == variable

    setting = [each for each in program.statements if sets_it(each)]
    given = (x for x in setting if x.node.label != "declare:" or program.language.reader.COPIES)
    return next(given, next(iter(setting), None))


def goes_through(statement: Statement, variable: Variable) -> bool:
    """Whether it uses the container other than to look up a key, or to set one."""
    uses = (
        x for x in statement.nodes if x.kind == "name" and x.mark.removeprefix(HIDDEN_FIELD) == variable.name
    )
    by_key = {target_of(statement.node)} if statement.node.kind != "foreach" else set()
    for node in statement.nodes:
        if node.kind == "index" or node.label == "binary:in":
            by_key.add(node.children[node.kind != "index"])
        elif node.kind == "call" and node.children[0].kind == "field":
            is_keyed = any(each.kind != "lambda" for each in node.children[1].items()[:1])
            by_key.update(node.children[0].children[:is_keyed])
    return not by_key.issuperset(uses)


def differ_only_in_order(ours: Value, theirs: Value) -> bool:
    """Texts do if they have the same letters."""
    one, other = to_json(ours), to_json(theirs)
    return bool(one != other and _sorted(one) == _sorted(other))


def _sorted(plain: Value) -> Value:
    if isinstance(plain, dict):
        return {key: _sorted(each) for key, each in plain.items()}
    if isinstance(plain, list):
        return sorted(map(_sorted, plain), key=lambda each: json.dumps(each, sort_keys=True))
    if isinstance(plain, str):
        return sorted(plain)
    return int(plain) if isinstance(plain, float) and plain.is_integer() else plain
