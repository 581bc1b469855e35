"""The repair strategies. Each module here has one, as `STRATEGY`; docs/repair.md describes them."""

from importlib import import_module

from ruler.repairing.strategy import Strategy

_ORDER = (
    "prose",
    "cure",
    "write_function",
    "reread",
    "widen",
    "rename",
    "entry",
    "pattern",
    "retranslate",
    "restructure",
    "loop_counter",
    "look_alike",
    "retype",
    "wrap",
    "pitfall",
    "guess",
    "model",
)
"""Where two edits of one cost overlap, the earlier strategy's is kept."""

STRATEGIES: dict[str, Strategy] = {
    module.replace("_", "-"): import_module(f"{__name__}.{module}").STRATEGY for module in _ORDER
}
