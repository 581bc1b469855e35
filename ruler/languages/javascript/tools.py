"""The programs that JavaScript needs on PATH."""

from ruler.running.tools import Tool

NODE = Tool(
    "node",
    "runs and traces JavaScript programs",
    "apt-get install nodejs",
    whereabouts=("-p", "process.execPath", r"^(/.+)$", ""),
)
