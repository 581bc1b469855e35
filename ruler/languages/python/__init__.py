"""Python 3, run by the interpreter that runs RulER."""

from ruler.syntax.language import Execution, Language, Syntax


def _syntax() -> Syntax:
    from ruler.languages.python import imports, reader, writer

    return Syntax(reader.PythonReader, writer.PythonWriter(), imports.PythonImports())


def _execution() -> Execution:
    from ruler.languages.python import exporting, interface, recording, runner, samples, uses

    return Execution(
        runner.RUNNER,
        interface.read_interface,
        recording,
        samples.PythonSamples(),
        uses.USES,
        exporting.PythonExporter,
    )


LANGUAGE = Language(
    __name__,
    "Python",
    endings=(".py",),
    aliases=("py", "python3"),
    comment="#",
    load_syntax=_syntax,
    load_execution=_execution,
)
