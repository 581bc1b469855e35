"""JavaScript, run by node."""

from ruler.languages.interface import Language, Tool

NODE = Tool("node", "runs and traces JavaScript programs", "apt-get install nodejs")

LANGUAGE = Language(
    "javascript", "JavaScript", endings=(".js", ".mjs", ".cjs"), aliases=("js", "node"), tools=(NODE,)
)
