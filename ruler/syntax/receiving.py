"""How a sample's function takes one value."""

from typing import NamedTuple


class Received(NamedTuple):
    type: str
    parameter: str
    statement: str
    """Makes the sample's variable of the parameter, where a harness cannot pass that kind."""
    result: str
    """Gives the variable's last value."""
