"""Python 3, run by the interpreter that runs RulER."""

from ruler.languages.interface import Language

LANGUAGE = Language("python", "Python", endings=(".py",), aliases=("py", "python3"))
