"""How Go with a syntax error is read. Its statements end with their lines, so each line is tried alone."""

import re
from collections.abc import Iterator

from ruler.languages.go.reader import GoReader
from ruler.syntax.gaps import NAME_LETTER, Gaps, KnownGap, mask
from ruler.syntax.mask_search import Parser
from ruler.syntax.splices import Splice
from ruler.syntax.splitting import plain_text

_FRAME = "func _() {\n%s\n}"
_LINE = re.compile(
    r"""^[ \t]+ (?:\}\ else\ )? (?P<whole>
        (?: (?P<header>if|for|switch)\b\ * | return\ +
          | (?:var\ )?[\w.,\[\] ]+?\ *[-+*/:]?=(?!=)\ * | (?=\w) )
        (?P<rest>\S.*?) (?(header)\ *\{) ) [ \t\r]*$""",
    re.MULTILINE | re.VERBOSE,
)
_GOES_ON = tuple(",([{:+-*/&|.=<>")


def _masks(parse: Parser, code: str) -> Iterator[Splice]:
    """For each line in a function that is no statement, all but the words that say what it does."""
    plain = plain_text(code, GoReader.QUOTED)
    for line in _LINE.finditer(plain):
        before = plain[: line.start()].rstrip()
        tops = re.findall(r"^(\w+)", before, re.MULTILINE)
        is_whole = line["header"] or not line["whole"].endswith(_GOES_ON)
        if (
            is_whole
            and tops[-1:] == ["func"]
            and (before.endswith(("{", ":", "++", "--")) or not before.endswith(_GOES_ON))
        ):
            text = code[slice(*line.span("whole"))]
            if parse(_FRAME % (text + "\n}" * bool(line["header"]))).has_error:
                yield mask(*line.span("rest"), NAME_LETTER)


GAPS = Gaps(
    GoReader.QUOTED,
    frames=(_FRAME,),
    search=_masks,
    known=(
        # var (a int)
        KnownGap(r"^(?:const|var) (?P<blank>\()[^;()\n]*(?P<blank_end>\))", loses_nothing=True),
    ),
)
