import random
import re
from dataclasses import fields

import pytest

from ruler.errors import RuleError
from ruler.rules.base import shipped_files
from ruler.rules.formatting import format_rules
from ruler.rules.model import QuotedCode
from ruler.rules.parser import grammar, parse_rules
from ruler.settings import RuleFile
from ruler.syntax.parsing import tidy

UNTIDY = """

#  Top.

translate python->cpp # direction
# About it.
expression a{from ` $x ` to # odd
`f($x)`when $x is int or float,$x is bool caveat"# not `one`"


 # Try it.
reject`x`=>`g(x)`with x=[1 ,{"k":[ ]}],$y=-2e3 support 3}statement b {
      from `
          if $c:
              ...
      `  also ``if ($c == '`') ...``
# Last inside.
} # Closed.
# The end."""
TIDY = """\
#  Top.

translate python -> cpp  # direction

# About it.
expression a {
  from `$x`
  # odd
  to   `f($x)` when $x is int or float, $x is bool caveat "# not `one`"
  # Try it.
  reject  `x` => `g(x)` with x = [1, {"k": []}], $y = -2e3
  support 3
}

statement b {
  from `
    if $c:
        ...
  `
  also ``if ($c == '`') ...``
  # Last inside.
}  # Closed.

# The end.
"""
GAPS = [" ", "\n", "\t ", "\n\n\n", " # note {}\n", "\n# `note` {}\n\n"]


def formatted(text):
    return format_rules(RuleFile("a.rrl", text))


def meaning(text):
    return _placeless(parse_rules(RuleFile("a.rrl", text)))


def _placeless(value):
    if isinstance(value, QuotedCode):
        return tidy(value.text)
    if isinstance(value, list | tuple):
        return [_placeless(each) for each in value]
    if isinstance(value, dict):
        return {key: _placeless(each) for key, each in value.items()}
    if type(value).__module__ == QuotedCode.__module__:
        names = {each.name for each in fields(value)} - {"file", "offset", "line"}
        return {name: _placeless(getattr(value, name)) for name in names}
    return value


def test_the_layout():
    assert formatted(UNTIDY) == TIDY == formatted(TIDY)


@pytest.mark.parametrize(("text", "expected"), [("", ""), ("\n \n", ""), ("  # alone", "# alone\n")])
def test_a_file_without_rules(text, expected):
    assert formatted(text) == expected


def test_a_syntax_error_is_not_formatted():
    with pytest.raises(RuleError, match=r"a\.rrl:2:1"):
        formatted("translate python -> cpp\nrule a {}")


@pytest.mark.parametrize("seed", range(12))
def test_any_spacing_and_comments_round_trip(seed):
    chance = random.Random(seed)
    whole = chance.choice(shipped_files()).text if seed % 3 else UNTIDY
    text = "\n}\n".join(whole.split("\n}\n")[:25]) + "\n}\n" * (whole.count("\n}\n") >= 25)
    tokens = grammar().parse_interactive(text).iter_parse()
    scrambled = "".join(token + chance.choice(GAPS).format(nth) for nth, token in enumerate(tokens))
    once = formatted(scrambled)
    assert formatted(once) == once
    assert meaning(once) == meaning(text)
    assert re.findall(r"note`? \d+", once) == re.findall(r"note`? \d+", scrambled)


@pytest.mark.parametrize("seed", range(4))
def test_any_code_keeps_its_meaning(seed):
    chance = random.Random(seed)
    for _ in range(150):
        code = "".join(chance.choices(["a", ":", " ", "\t", "\n", "\n  ", "` ", "#", "{", "\f"], k=7))
        text = f"translate python -> cpp statement a {{ from `` {code} `` to ``b`` }}"
        once = formatted(text)
        assert (formatted(once), meaning(once)) == (once, meaning(text)), code
