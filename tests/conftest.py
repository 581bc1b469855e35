"""Keeps the usual run short: of a long table of programs to build and repair, it takes every third row."""

from collections import Counter

STRIDE = 3


def pytest_addoption(parser):
    parser.addoption("--all-rows", action="store_true", help="run every row of the tests marked long_table")


def pytest_collection_modifyitems(config, items):
    if (
        config.getoption("all_rows")
        or config.getoption("keyword")
        or any("::" in each for each in config.args)
    ):
        return
    rows, kept, left_out = Counter(), [], []
    for item in items:
        table = item.nodeid.partition("[")[0]
        (left_out if item.get_closest_marker("long_table") and rows[table] % STRIDE else kept).append(item)
        rows[table] += 1
    config.hook.pytest_deselected(items=left_out)
    items[:] = kept
