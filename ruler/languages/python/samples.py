"""Makes a function of a rule's sample, so that it can be run."""

from collections.abc import Mapping, Sequence
from textwrap import indent


def as_function(name: str, parameters: Mapping[str, str], statements: str, results: Sequence[str]) -> str:
    """`parameters` has the type of each. One result is returned as it is, and several as a list."""
    ending = f"return ({', '.join(results)})" if results else ""
    body = indent(f"{statements}\n{ending}", "    ")
    return f"def {name}({', '.join(parameters)}):\n{body}\n"
