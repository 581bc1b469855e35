"""Go 1.19 or later."""

from ruler.languages.go.tools import GO
from ruler.syntax.language import Execution, Language, Syntax


def _syntax() -> Syntax:
    from ruler.languages.go import imports, reader, writer

    return Syntax(reader.GoReader, writer.WRITER, imports.GoImports())


def _execution() -> Execution:
    from ruler.languages.go import exporting, interface, recording, runner, samples, uses

    return Execution(
        runner.GoRunner,
        interface.read_interface,
        recording,
        samples.GoSamples(),
        uses.USES,
        exporting.GoExporter,
    )


LANGUAGE = Language(
    __name__,
    "Go",
    endings=(".go",),
    aliases=("golang",),
    tools=(GO,),
    load_syntax=_syntax,
    load_execution=_execution,
)
