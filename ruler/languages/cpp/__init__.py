"""C++20, built by g++."""

from ruler.running.tools import Tool
from ruler.syntax.language import Language

COMPILER = Tool("g++", "builds C++ programs", "apt-get install g++")
DEBUGGER = Tool("gdb", "traces C++ programs", "apt-get install gdb")

LANGUAGE = Language(
    __name__,
    "C++",
    endings=(".cpp", ".cc", ".cxx", ".c++", ".hpp", ".hh", ".hxx", ".h"),
    aliases=("c++", "cc", "cxx"),
    tools=(COMPILER, DEBUGGER),
)
