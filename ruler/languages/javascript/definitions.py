"""The many ways in which JavaScript wraps a module, and hangs functions on objects."""

from __future__ import annotations

from ruler.syntax.reader import Raw, parts

FUNCTIONS = ("arrow_function", "function", "function_expression", "generator_function")
_ASSERTIONS = ("as_expression", "satisfies_expression")
_DEFINITIONS = ("class_declaration", "function_declaration")


def unwrapped(raw: Raw) -> Raw:
    """Without parentheses, and without a type that a dialect asserts of it."""
    while raw.type in _ASSERTIONS or (raw.type == "parenthesized_expression" and len(parts(raw)) == 1):
        raw = parts(raw)[0]
    return raw


def assigned(raw: Raw) -> Raw:
    """What `a = b.c = value` gives to all."""
    while (raw := unwrapped(raw)).type == "assignment_expression":
        raw = raw.child_by_field_name("right")
    return raw


def has_block(raw: Raw) -> bool:
    """Whether it is a function with statements."""
    is_function = raw.type in (*FUNCTIONS, "method_definition")
    return is_function and raw.child_by_field_name("body").type == "statement_block"


def wrapped_body(raw: Raw) -> Raw | None:
    """Of a function that is called where it stands; under a UMD header, of the factory that it is given."""
    call = unwrapped(raw)
    if call.type == "unary_expression":  # `!function () {}()`
        call = unwrapped(call.child_by_field_name("argument"))
    if call.type != "call_expression":
        return None
    callee = unwrapped(call.child_by_field_name("function"))
    if callee.type == "member_expression" and callee.child_by_field_name("property").text in (
        b"call",
        b"apply",
    ):
        callee = unwrapped(callee.child_by_field_name("object"))
    if not has_block(callee):
        return None
    factories = [
        each for each in map(unwrapped, parts(call.child_by_field_name("arguments"))) if has_block(each)
    ]
    return (factories or [callee])[-1].child_by_field_name("body")


def defines_something(body: Raw) -> bool:
    return any(each.type in _DEFINITIONS or _returns_methods(each) for each in parts(body))


def _returns_methods(statement: Raw) -> bool:
    return statement.type == "return_statement" and any(
        has_methods(unwrapped(each)) for each in parts(statement)
    )


def has_methods(raw: Raw) -> bool:
    """Whether it is an object literal that holds a function with statements."""
    return raw.type == "object" and any(
        has_block(each.child_by_field_name("value") or each) for each in parts(raw)
    )


def path_of(raw: Raw) -> list[Raw]:
    """The names in `a.b.c`, or none if it is anything else."""
    names: list[Raw] = []
    while raw.type == "member_expression":
        names.insert(0, raw.child_by_field_name("property"))
        raw = raw.child_by_field_name("object")
    return [raw, *names] if raw.type in ("identifier", "this") else []
