"""The valid Java that the grammars cannot read."""

from ruler.languages.java.reader import JavaReader
from ruler.syntax.gaps import Gaps, KnownGap

GAPS = Gaps(
    JavaReader.QUOTED,
    frames=(
        "class A { void f() { %s\n} }",
        "class A { %s\n}",
        "%s\n",
        "switch (a) { %s\n}",
        "enum A { %s\n}",
    ),
    known=(
        # case Shape.Point(int x)
        KnownGap(r"\b(?:case|instanceof)\s+(?P<name>(?:\w+\.)+)\w+\s*(?:<[^()]*>\s*)?\(", loses_nothing=True),
        # case Line(Shape.Point(int x), var other)
        KnownGap(r"[(,]\s*(?P<name>(?:\w+\.)+)\w+\((?=\s*[\w.<>\[\]]+\s+\w+\s*[,)])", loses_nothing=True),
        # case final String text
        KnownGap(r"\bcase\s+(?P<blank>final)\b", loses_nothing=True),
    ),
)
