"""C++20, built by g++."""

from ruler.languages.interface import Language, Tool

COMPILER = Tool("g++", "builds C++ programs", "apt-get install g++")
DEBUGGER = Tool("gdb", "traces C++ programs", "apt-get install gdb")

LANGUAGE = Language(
    "cpp",
    "C++",
    endings=(".cpp", ".cc", ".cxx", ".c++", ".hpp", ".hh", ".hxx", ".h"),
    aliases=("c++", "cc", "cxx"),
    tools=(COMPILER, DEBUGGER),
)
