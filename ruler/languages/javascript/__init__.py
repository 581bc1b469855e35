"""JavaScript, run by node."""

from ruler.languages.javascript.tools import NODE
from ruler.syntax.language import Execution, Language, Syntax


def _syntax() -> Syntax:
    from ruler.languages.javascript import imports, reader, writer

    return Syntax(reader.JavaScriptReader, writer.JavaScriptWriter(), imports.JavaScriptImports())


def _execution() -> Execution:
    from ruler.languages.javascript import exporting, interface, recording, runner, samples, uses

    return Execution(
        runner.RUNNER,
        interface.read_interface,
        recording,
        samples.JavaScriptSamples(),
        uses.USES,
        exporting.JavaScriptExporter,
    )


LANGUAGE = Language(
    __name__,
    "JavaScript",
    endings=(".js", ".mjs", ".cjs"),
    aliases=("js", "node"),
    tools=(NODE,),
    load_syntax=_syntax,
    load_execution=_execution,
)
