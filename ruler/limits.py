"""How large an input may be. Past a limit comes a `LimitError`."""

FILE_BYTES = 4 * 1024 * 1024
"""One program or rule file."""

FILES = 500
"""Of code, on one side."""

PROJECT_BYTES = 16 * 1024 * 1024
"""All the files of one side."""

FOLDER_ENTRIES = 50_000
"""Files of any kind under a folder that is given as a side."""

PARTS = 2_000
"""Paired functions that are checked in one run."""

SUSPECTS = 10
"""Listed in one result, or for one part."""

CASE_BYTES = 64 * 1024 * 1024
"""One tests file, or one line of a cases file."""

NESTING_DEPTH = 400
"""Levels of blocks, of brackets in one statement, or of a value in a test."""

TREE_DEPTH = 2_000
"""Nodes on one path through a syntax tree. Each operator of a chain is one, and each `else if` two."""

STATEMENTS = 40_000
"""In one program."""

RULES = 100_000
"""Rules loaded at once."""

PATTERN_NODES = 1_000
"""In one pattern or sample of a rule."""

TRACE_STEPS = 200_000
"""Statements followed on each side in search of a divergence."""

TRACE_SECONDS = 10
"""CPU time of one traced run."""
