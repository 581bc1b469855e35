"""C++20, built by g++."""

from ruler.languages.cpp.tools import COMPILER, DEBUGGER
from ruler.syntax.language import Execution, Language, Syntax


def _syntax() -> Syntax:
    from ruler.languages.cpp import imports, reader, writer

    return Syntax(reader.CppReader, writer.WRITER, imports.CppImports())


def _execution() -> Execution:
    from ruler.languages.cpp import exporting, interface, recording, runner, samples, uses

    return Execution(
        runner.RUNNER,
        interface.read_interface,
        recording,
        samples.CppSamples(),
        uses.USES,
        exporting.CppExporter,
    )


LANGUAGE = Language(
    __name__,
    "C++",
    endings=(".cpp", ".cc", ".cxx", ".c++", ".hpp", ".hh", ".hxx", ".h"),
    aliases=("c++", "cc", "cxx"),
    tools=(COMPILER, DEBUGGER),
    files_are_modules=False,
    load_syntax=_syntax,
    load_execution=_execution,
)
