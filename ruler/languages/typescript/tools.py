"""The programs that TypeScript needs on PATH, besides node."""

from ruler.running.tools import Tool

ESBUILD = Tool("esbuild", "takes the types off TypeScript programs", "apt-get install esbuild")
TSC = Tool(
    "tsc",
    "checks the types of a patch, where the project has no `typescript` of its own; optional",
    "npm install --global typescript",
)
