"""The valid C++ that the grammars cannot read."""

from ruler.languages.cpp.reader import CppReader
from ruler.syntax.gaps import Gaps, KnownGap

_BRACES = r"\{(?:[^{};]|\{(?:[^{};]|\{[^{};]*\})*\})*\}"
_OTHER_LINES = r"(?:(?![ \t]*#[ \t]*(?:if|el|endif)).*\n)*"

GAPS = Gaps(
    CppReader.QUOTED,
    frames=("void _() { %s\n}", "%s\n", "struct _ { %s\n};"),
    known=(
        # void f(vector<int> xs = {})
        KnownGap(rf"[\w>&*]\s*[\s&*>]\w+\s*=\s*(?P<name>{_BRACES})(?=\s*[,)])"),
        # Point{.y{2}}
        KnownGap(r"[{,]\s*(?P<blank>\.\w+)\s*(?=\{)"),
        # p->*member
        KnownGap(r"(?<!operator)->(?P<name>\*\s*)(?=\w)"),
        # [] mutable { ... }
        KnownGap(r"\]\s*(?P<blank>mutable|noexcept)\s*\{", loses_nothing=True),
        # enum class [[nodiscard]] Colour
        KnownGap(r"(?P<blank>\[\[(?:deprecated|maybe_unused|nodiscard)[^\]]*\]\])", loses_nothing=True),
        # _Pragma("GCC unroll 2")
        KnownGap(r'(?P<blank>\b_Pragma\s*\("+\))', loses_nothing=True),
        # case 1 ... 3:
        KnownGap(r"\bcase\s+(?P<name>[-\w\"]+\s+\.\.\.\s*[-\w\"]+)\s*:"),
        # typeid(unsigned long)
        KnownGap(r"\btypeid\s*\((?P<name>[\w\s:<>,*&]+)\)"),
        # A condition of the preprocessor that cuts through a statement. Its first branch is read.
        KnownGap(
            rf"^[ \t]*(?P<blank>#[ \t]*if.*)\n{_OTHER_LINES}"
            rf"(?P<blank_rest>(?:[ \t]*#[ \t]*el.*\n{_OTHER_LINES})*[ \t]*#[ \t]*endif)",
            sees_directives=True,
        ),
    ),
)
