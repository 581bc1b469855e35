"""TypeScript, which builds on JavaScript: its types are taken off, and node runs the rest."""

from ruler.languages.javascript import LANGUAGE as JAVASCRIPT
from ruler.languages.typescript.tools import ESBUILD, TSC
from ruler.syntax.language import Execution, Language, Syntax


def _syntax() -> Syntax:
    from ruler.languages.typescript import imports, reader, writer

    return Syntax(reader.TypeScriptReader, writer.TypeScriptWriter(), imports.TypeScriptImports())


def _execution() -> Execution:
    from ruler.languages.typescript import exporting, interface, recording, runner

    return JAVASCRIPT.load_execution()._replace(
        runner=runner.TypeScriptRunner,
        read_interface=interface.read_interface,
        recorder=recording,
        exporter=exporting.TypeScriptExporter,
    )


LANGUAGE = Language(
    __name__,
    "TypeScript",
    endings=(".ts", ".mts", ".cts"),
    aliases=("ts",),
    tools=(ESBUILD, TSC),
    load_syntax=_syntax,
    load_execution=_execution,
    base=JAVASCRIPT,
)
