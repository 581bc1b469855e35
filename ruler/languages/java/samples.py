"""Makes a function of a rule's sample, so that it can be run."""

from collections.abc import Mapping, Sequence


def as_function(name: str, parameters: Mapping[str, str], statements: str, results: Sequence[str]) -> str:
    """`parameters` has the type of each. One result is returned as it is, and several as a list."""
    declared = ", ".join(f"{type_name} {parameter}" for parameter, type_name in parameters.items())
    value = results[0] if len(results) == 1 else f"new Object[] {{{', '.join(results)}}}"
    # Under an `if`, statements that always return leave the last line reachable.
    body = (
        f"if (true) {{\n{statements}\n}}\nreturn null;" if not results else f"{statements}\nreturn {value};"
    )
    return f"static Object {name}({declared}) {{\n{body}\n}}\n"
