"""Java 17 or later."""

from ruler.languages.interface import Language, Tool

MACHINE = Tool("java", "runs and traces Java programs", "apt-get install default-jdk-headless")
COMPILER = Tool("javac", "builds Java programs", "apt-get install default-jdk-headless")

LANGUAGE = Language("java", "Java", endings=(".java",), tools=(MACHINE, COMPILER))
