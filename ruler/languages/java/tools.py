"""The programs that Java needs on PATH."""

from ruler.running.tools import Tool

MACHINE = Tool(
    "java",
    "runs and traces Java programs",
    "apt-get install default-jdk-headless",
    whereabouts=("-XshowSettings:properties", "-version", r"java\.home = (.+)$", "/bin/java"),
)
COMPILER = Tool("javac", "builds Java programs", "apt-get install default-jdk-headless")
