"""The programs that Go needs on PATH."""

from ruler.running.tools import Tool

GO = Tool(
    "go",
    "builds Go programs",
    "apt-get install golang-go",
    whereabouts=("env", "GOROOT", r"^(/.+)$", "/bin/go"),
    version="version",
)
