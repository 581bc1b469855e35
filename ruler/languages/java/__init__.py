"""Java 17 or later."""

from ruler.languages.java.tools import COMPILER, MACHINE
from ruler.syntax.language import Execution, Language, Syntax


def _syntax() -> Syntax:
    from ruler.languages.java import imports, reader, writer

    return Syntax(reader.JavaReader, writer.WRITER, imports.JavaImports())


def _execution() -> Execution:
    from ruler.languages.java import exporting, interface, recording, runner, samples, uses

    return Execution(
        runner.RUNNER,
        interface.read_interface,
        recording,
        samples.JavaSamples(),
        uses.USES,
        exporting.JavaExporter,
    )


LANGUAGE = Language(
    __name__,
    "Java",
    endings=(".java",),
    tools=(MACHINE, COMPILER),
    load_syntax=_syntax,
    load_execution=_execution,
)
