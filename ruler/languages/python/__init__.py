"""Python 3, run by the interpreter that runs RulER."""

from ruler.syntax.language import Language

LANGUAGE = Language(__name__, "Python", endings=(".py",), aliases=("py", "python3"), comment="#")
