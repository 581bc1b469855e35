"""Java 17 or later."""

from ruler.running.tools import Tool
from ruler.syntax.language import Language

MACHINE = Tool(
    "java",
    "runs and traces Java programs",
    "apt-get install default-jdk-headless",
    whereabouts=("-XshowSettings:properties", "-version", r"java\.home = (.+)$", "/bin/java"),
)
COMPILER = Tool("javac", "builds Java programs", "apt-get install default-jdk-headless")

LANGUAGE = Language(__name__, "Java", endings=(".java",), tools=(MACHINE, COMPILER))
