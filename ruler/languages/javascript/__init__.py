"""JavaScript, run by node."""

from ruler.running.tools import Tool
from ruler.syntax.language import Language

NODE = Tool(
    "node",
    "runs and traces JavaScript programs",
    "apt-get install nodejs",
    whereabouts=("-p", "process.execPath", r"^(/.+)$", ""),
)

LANGUAGE = Language(
    __name__, "JavaScript", endings=(".js", ".mjs", ".cjs"), aliases=("js", "node"), tools=(NODE,)
)
