"""Makes a function of a rule's sample, so that it can be run."""

from collections.abc import Mapping, Sequence


def as_function(name: str, parameters: Mapping[str, str], statements: str, results: Sequence[str]) -> str:
    """`parameters` has the type of each. One result is returned as it is, and several as a list."""
    value = results[0] if len(results) == 1 else f"[{', '.join(results)}]"
    ending = f"return ({value});" if results else ""
    return f"function {name}({', '.join(parameters)}) {{\n{statements}\n{ending}\n}}\n"
