"""Patterns, replacement texts and date formats read alike in all languages, and are written back truly."""

import json
import random
import re
import subprocess

import pytest

from ruler.languages import language_named
from ruler.languages.javascript.notations import regex_literal
from ruler.syntax.parsing import read_program, read_snippet
from ruler.syntax.regexes import Regex
from ruler.syntax.splices import apply

PYTHON, JAVASCRIPT = (language_named(each).reader.NOTATIONS.DIALECT for each in ("python", "javascript"))


def notated(language, code):
    return [*read_snippet(language_named(language), code, "expression").program.notated.values()]


@pytest.mark.parametrize(
    ("language", "code"),
    [
        ("python", r're.sub(r"(?i)(?P<n>\d)/\Z", r"<\1$>", s)'),
        ("python", r're.sub("(?P<n>[0-9])/$", r"<\g<1>$>", s, flags=re.I | re.ASCII)'),
        ("javascript", r's.replace(/(?<n>\d)\/$/gi, "<$1$$>")'),
        ("javascript", r's.replace(new RegExp("(?<n>\\d)/$", "i"), "<$1$>")'),
        (
            "java",
            r'Pattern.compile("(?<n>\\d)/\\z", Pattern.CASE_INSENSITIVE).matcher(s).replaceAll("<$1\\$>")',
        ),
    ],
)
def test_every_dialect_gives_the_same_marks(language, code):
    assert [each.shared for each in notated(language, code)] == [r"(?i)(?P<n>\d)/$", r"<\g<1>$>"]


def test_a_plain_text_is_no_notation():
    assert notated("python", 's.split(".")') == notated("javascript", 's.replace("a", "$1")') == []


def test_unknown_flags_stay_in_the_call():
    snippet = read_snippet(language_named("python"), 're.compile("a", flags)', "expression")
    assert "name:flags" in repr(snippet.node)


def test_a_table_gives_its_column():
    code = 'RULES = [("(?i)a", r"\\1"), ("b", "c")]\nfor rule, by in RULES:\n    s = re.sub(rule, by, s)\n'
    found = read_program(language_named("python"), code).notated.values()
    assert sorted((each.notation, each.shared) for each in found) == [
        ("pattern", "(?i)a"),
        ("pattern", "b"),
        ("replacement", r"\g<1>"),
        ("replacement", "c"),
    ]


def test_a_date_format_goes_to_java_and_back():
    [ours] = notated("python", 'd.strftime("%Y-%m-%dT%H:%M")')
    [literal] = language_named("java").reader.NOTATIONS.literals(ours)
    assert literal == "\"yyyy-MM-dd'T'HH:mm\""
    assert notated("java", f"DateTimeFormatter.ofPattern({literal})")[0].shared == ours.shared


@pytest.mark.parametrize(
    ("language", "code", "flags", "edited"),
    [
        ("python", "re.search('a', s)", "i", "re.search('a', s, re.IGNORECASE)"),
        ("python", "re.sub('a', t, s)", "a", "re.sub('a', t, s, flags=re.ASCII)"),
        ("python", "re.compile('a', re.I)", "ai", "re.compile('a', re.I | re.ASCII)"),
        ("python", "re.compile('a', re.I)", "", "re.compile('a')"),
        ("java", 's.matches("a")', "s", 's.matches("(?s)a")'),
        ("javascript", "new RegExp('a', 'i')", "gi", "new RegExp('a', 'ig')"),
        ("cpp", 'regex("a")', "i", 'regex("a", std::regex::icase)'),
    ],
)
def test_flags_are_written_where_the_call_takes_them(language, code, flags, edited):
    program = read_snippet(language_named(language), code, "expression").program
    [old] = program.notated.values()
    new = Regex(old.regex.body, frozenset(flags), old.regex.dialect)
    assert edited in apply(program.code, program.language.reader.NOTATIONS.edited(program, old, new))


def test_an_exact_translation_matches_what_the_original_does():
    draw = random.Random(27)
    signs = [
        r"\w",
        r"\W",
        r"\d+",
        r"\s",
        r"\b",
        ".",
        "$",
        "^",
        "a",
        "[$a]",
        r"[\w-]",
        "/",
        r"\-",
        "|",
        "(a|é)",
    ]
    patterns = ["".join(draw.choices(signs, k=draw.randint(1, 4))) for _ in range(300)]
    texts = ["".join(draw.choices("aé1٣ \n\r/-$", k=draw.randint(1, 4))) for _ in range(60)]

    def translated(pattern, ours, theirs):
        original = Regex.read(pattern, "", ours)
        return original.in_dialect(theirs).with_widths(original.widths())

    literals = [regex_literal(translated(each, PYTHON, JAVASCRIPT)) for each in patterns]
    literals += [regex_literal(Regex.read(each, "", JAVASCRIPT)) for each in patterns]
    searches = f"[{', '.join(literals)}].map(r => {json.dumps(texts)}.map(s => s.search(r)))"
    script = f"console.log(JSON.stringify({searches}))"
    got = json.loads(
        subprocess.run(["node"], input=script, capture_output=True, text=True, check=True).stdout
    )
    in_python = [*patterns, *(translated(each, JAVASCRIPT, PYTHON).body for each in patterns)]
    for pattern, literal, places in zip(in_python, literals, got, strict=True):
        assert places == [found.start() if (found := re.search(pattern, x)) else -1 for x in texts], literal
