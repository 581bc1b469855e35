"""The programs that C++ needs on PATH."""

from ruler.running.tools import Tool

COMPILER = Tool("g++", "builds C++ programs", "apt-get install g++")
DEBUGGER = Tool("gdb", "traces C++ programs", "apt-get install gdb")
