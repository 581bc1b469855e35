"""The TextMate grammar and the server's outline read rule files as the real parser does."""

import json
import re
import shutil
from pathlib import Path

import pytest
from babi.highlight import Grammars, highlight_line
from pygls.workspace import PositionCodec

from ruler.lsp.completion import completions
from ruler.lsp.concepts import ConceptIndex
from ruler.lsp.definitions import definitions
from ruler.lsp.document import OpenFile
from ruler.lsp.hover import hover
from ruler.lsp.outline import outline_of
from ruler.rules.base import load_file, shipped_files
from ruler.rules.model import Concept
from ruler.rules.parser import grammar, keywords, unfenced

ROOT = Path(__file__).parents[2]
TEXTMATE = ROOT / "editors" / "vscode" / "rrl.tmLanguage.json"
MANUAL = re.findall(r"```rrl\n(.*?)```", (ROOT / "docs" / "rules.md").read_text("utf-8"), re.DOTALL)
SCOPES = {
    "CODE": "string.interpolated",
    "CONSTANT": "constant.language",
    "COUNT": "constant.numeric",
    "HOLE": "variable.parameter",
    "LANGUAGE": "support.class",
    "LEVEL": "storage.type",
    "NAME": "entity.name",
    "NUMBER": "constant.numeric",
    "SPELLER": "support.class",
    "STRING": "string.quoted",
}
UNCOLOURED = {"WORD", "COMMA", "COLON", "LSQB", "RSQB", "LBRACE", "RBRACE"}
"""These have no scope of their own, and may take that of their line."""


@pytest.fixture(scope="module")
def scopes_of(tmp_path_factory):
    """Gives the scopes of each character, by babi's TextMate tokenizer."""
    folder = tmp_path_factory.mktemp("grammars")
    shutil.copy(TEXTMATE, folder / "source.rrl.json")
    compiler = Grammars(str(folder)).compiler_for_scope("source.rrl")

    def scopes(text):
        state, found = compiler.root_state, []
        for line in text.splitlines(keepends=True):
            state, regions = highlight_line(compiler, state, line, not found)
            found += [" ".join(each.scope) for each in regions for _ in range(each.start, each.end)]
        return found

    return scopes


def test_the_textmate_grammar_has_the_keywords_and_no_others():
    words = json.loads(TEXTMATE.read_text("utf-8"))["repository"]["word"]["patterns"]
    lists = [re.fullmatch(r"\\b\(([a-z|]+)\)\\b", each["match"]) for each in words]
    listed = {word for found in lists if found for word in found[1].split("|")}
    assert listed == {word for each in keywords().values() for word in each}


def test_each_token_gets_the_scope_of_its_terminal(scopes_of):
    wanted = dict.fromkeys(keywords(), "keyword.control") | SCOPES
    for text in (*MANUAL, *(file.text for file in shipped_files()[:3])):
        scopes = scopes_of(text)
        for token in grammar().parse_interactive(text).iter_parse():
            for offset in (token.start_pos, token.end_pos - 1):
                if token.type in UNCOLOURED:
                    assert not re.search("comment|string", scopes[offset]), (token, token.line)
                else:
                    scope = "keyword.operator" if token in ("=", "=>", "->") else wanted[token.type]
                    assert scope in scopes[offset], (token, token.line)


def test_holes_show_in_code_and_comments_do_not(scopes_of):
    text = "to ``#`$x` `` # `$y\n"
    scopes = scopes_of(text)
    assert "comment" not in scopes[text.index("#")]
    assert "variable.parameter" in scopes[text.index("$x")]
    assert scopes[text.index("$y")] == "source.rrl comment.line.number-sign.rrl"


def patterns_of(rule):
    if isinstance(rule, Concept):
        found = [(each.code, each.languages) for each in rule.spellings]
    else:
        found = [(each, (rule.source_language,)) for each in rule.sources]
        found += [(each.code, each.languages) for each in rule.targets]
    for sample in rule.samples:
        found += [(sample.source, sample.languages[:1]), (sample.target, sample.languages[1:])]
    return [(code.text, languages) for code, languages in sorted(found, key=lambda each: each[0].offset)]


def test_the_outline_finds_the_shipped_rules_and_their_patterns():
    for file in shipped_files():
        for block, rule in zip(outline_of(file.text).blocks, load_file(file), strict=True):
            assert (block.name.start, block.is_concept) == (rule.offset, isinstance(rule, Concept))
            assert [(unfenced(each.code.text), each.languages) for each in block.quotations()] == patterns_of(
                rule
            )


def test_every_answer_stays_within_a_half_typed_text():
    text, answered = MANUAL[-2] + MANUAL[-1], 0
    for end in range(0, len(text), 9):
        document = OpenFile("untitled:1", text[:end], PositionCodec())
        concepts, last = ConceptIndex([document]), document.range(0, end).end
        answers = [
            *(each.text_edit for each in completions(document, end, concepts)),
            *definitions(document, end, concepts),
            *filter(None, [hover(document, end, concepts, markdown=False)]),
        ]
        assert all(each.range.start <= each.range.end <= last for each in answers)
        answered += len(answers)
    assert answered
