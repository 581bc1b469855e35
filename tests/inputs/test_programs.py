import codecs
import random

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from ruler import limits
from ruler.errors import InputError, LimitError
from ruler.inputs.decoding import Encoding, decode, read_text
from ruler.inputs.documents import Document
from ruler.inputs.pairs import Given, make_pair
from ruler.languages import language_named

PYTHON = "def half(n):\n    # moitié\n    return n // 2\n"
CPP = "int half(int n) {\n  // moitié\n  return n / 3;\n}\n"
JAVA = "class A {\n  public static int first(int[] xs) {\n    return xs[0];\n  }\n}\n"
CODECS = ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"]


def pair_with(data, path="half.cpp", language=None, encoding=None):
    return make_pair("a", Given(PYTHON.encode(), "half.py"), Given(data, path, language), encoding=encoding)


def mended(document):
    return document.encode(document.restore(document.code.replace("/ 3", "/ 2")))


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("codec", CODECS)
def test_unicode_reads_alike_and_is_written_back_alike(codec, mark, end):
    saved = mark + CPP.replace("\n", end)
    pair = pair_with(saved.encode(codec))
    assert pair.case.target.code == CPP
    assert mended(pair.saved) == saved.replace("/ 3", "/ 2").encode(codec)


@given(st.text(st.characters(exclude_categories=["Cs", "Cc"]) | st.sampled_from("aé→\t\xa0")))
@example("a→b≤c")
@example("ÅÄÖ")
@example("é', encoding='latin-1")
@example("\0é\x1b")
@settings(deadline=None, derandomize=True, database=None)
def test_valid_utf8_is_never_misread(words):
    text = f"def f():\n    return g('{words}')\n"
    assert decode(text.encode(), "a.py", "cp1251") == decode(text.encode(), "a.py") == (text, Encoding())


@pytest.mark.parametrize("padding", ["", " "])
@pytest.mark.parametrize("text", ["moitié", '["ÅÄÖ"]', "x = 1  # “½” €"])
def test_short_western_text_is_not_taken_for_utf16(text, padding):
    assert decode((text + padding).encode("cp1252"), "a")[0] == text + padding


@pytest.mark.parametrize("padding", [b"", b" "])
def test_what_no_narrow_encoding_reads_is_not_taken_for_utf16(padding):
    with pytest.raises(InputError, match="binary"):
        decode(b"int a;\0\nint b;\n" + padding, "a")
    with pytest.raises(InputError, match="a:2: not valid cp1251"):
        decode(b"int a;\n// \x98\n" + padding, "a", "cp1251")


def test_a_coding_line_that_the_editor_ignored_is_passed_over():
    text = f"# coding: utf-8\n{PYTHON}"
    assert decode(text.encode("cp1252"), "a.py")[0] == text


def test_an_unnamed_code_page_is_noted_and_loses_no_byte(capsys):
    data = CPP.encode().replace("é".encode(), bytes(range(0x80, 0x100)))
    assert mended(pair_with(data).saved) == data.replace(b"/ 3", b"/ 2")
    assert "half.cpp: not UTF-8" in capsys.readouterr().err


def test_a_coding_line_wins_over_the_option(tmp_path, capsys):
    text = "#!/usr/bin/env python\n# -*- coding: koi8-r -*-\nword = 'да'\n"
    (tmp_path / "a.py").write_bytes(text.encode("koi8-r"))
    assert read_text(tmp_path / "a.py", "cp1251") == text
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize("codec", ["utf-16", "hex", "nonsense", "utf-8-sig"])
def test_a_coding_line_that_cannot_be_true_is_passed_over(codec):
    data = f"// coding: {codec}\n{CPP}".encode()
    assert mended(pair_with(data).saved) == data.replace(b"/ 3", b"/ 2")


def test_the_option_leaves_utf8_files_alone():
    pair = pair_with(CPP.replace("moitié", "пол").encode("cp1251"), encoding="cp1251")
    assert (pair.case.source.code, pair.case.target.code) == (PYTHON, CPP.replace("moitié", "пол"))


def test_a_second_spelling_of_a_character_is_kept():
    data = CPP.encode().replace("é".encode(), b"\x87\x90")
    assert data.decode("cp932").encode("cp932") != data
    assert mended(pair_with(data, encoding="cp932").saved) == data.replace(b"/ 3", b"/ 2")


def test_a_repair_that_the_code_page_cannot_hold_is_refused():
    saved = pair_with(CPP.encode("cp1252"), encoding="cp1252").saved
    with pytest.raises(InputError, match="cp1252 cannot hold"):
        saved.encode("日")


@pytest.mark.parametrize(
    ("saved", "edited", "expected"),
    [
        ("a;\r\nb;\nc;\rd;", "a;\nB;\nC;\nd;\n", "a;\r\nB;\nC;\rd;"),
        ("a;\r\nb;", "a;\nb;\nc;\n", "a;\r\nb;\r\nc;"),
        ("a;\r\nb;", "a;\n", "a;"),
        ("\ufeffa;\r\n", "z;\na;\n", "\ufeffz;\r\na;\r\n"),
        ("a;\r\n\x1a", "b;\n", "b;\r\n\x1a"),
        ("a;\f\u2028\nb;\n", "a;\f\u2028\nc;\n", "a;\f\u2028\nc;\n"),
        ("So:\n```cpp\na;\n```\nDone", "z;\n\n\na;\nb;\n", "So:\n```cpp\nz;\na;\nb;\n```\nDone"),
        ("1. So:\n   ```\n   a;\n   ```\n", "\n\nb;\n\nc;\n", "1. So:\n   ```\n   b;\n\n   c;\n   ```\n"),
    ],
)
def test_restoring_changes_only_the_edited_lines(saved, edited, expected):
    assert Document.of_text(saved, "a", language_named("cpp")).restore(edited) == expected


def test_any_edit_survives_the_way_back():
    chance, cpp = random.Random(1), language_named("cpp")
    for _ in range(300):
        body = ["first;", *chance.choices(["a;", "b;", "  c;", " "], k=chance.randrange(6)), "last;"]
        lines = chance.choice([body, ["Here it's:", "", "```C++", *body, "```", "More prose."]])
        saved = "".join(line + chance.choice(["\n", "\r\n"]) for line in lines)
        document = Document.of_text(chance.choice([saved, saved.rstrip()]), "a", cpp)
        assert document.restore(document.code) == document.text
        edited = document.code.replace("a;\n", chance.choice(["", "x;\n", "x;\n\ny;\n"]))
        assert Document.of_text(document.restore(edited), "a", cpp).code == edited


@pytest.mark.parametrize(
    ("language", "code"),
    [("cpp", CPP), ("python", PYTHON), ("js", "function half(n) {\n  return n / 2;\n}\n"), ("java", JAVA)],
)
@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("```{}\n", "```\n"),
        ("# Answer (short)\n```\n", "```"),
        ("Here's `half`, it's short:\n\n~~~{}\n", "~~~\nIt prints:\n```text\n1\n2\n3\n4\n5\n6\n7\n```\n"),
        ("Cut off:\n```{}\n", ""),
        ("", "```\nThat is all.\n"),
    ],
)
def test_markdown_is_blanked_and_line_numbers_hold(language, code, before, after):
    document = Document.of_text(before.format(language) + code + after, "a", language_named(language))
    assert document.code == "\n" * before.count("\n") + code


@pytest.mark.parametrize(
    ("language", "code"),
    [
        ("python", 'def f():\n    """Use:\n\n```python\nf()\n```\n    """\n    return 1\n'),
        ("cpp", "/*\n```\nf();\n```\n~~~~~~\n*/\nint f() { return 1 }\n"),
        ("java", 'class A {\n  String s = """\n```\n""";\n}\n'),
    ],
)
def test_a_fence_in_a_comment_or_string_is_not_markdown(language, code):
    assert Document.of_text(code, "a", language_named(language)).code == code


def test_the_language_chooses_among_blocks():
    reply = f"From\n```py\n{PYTHON}```\nto\n```c++\n{CPP}```\n".encode()
    assert pair_with(reply, "reply.md", "C++").case.target.code == "\n" * 8 + CPP
    with pytest.raises(InputError, match="several languages"):
        pair_with(reply, "reply.md")


def test_a_choice_among_like_blocks_is_noted(capsys):
    pair = pair_with(f"```cpp\nhalf(4);\n```\n```cpp\n{CPP}```\n".encode(), "reply.md")
    assert pair.case.target.code == "\n" * 4 + CPP
    assert "reply.md:4: of 2 code blocks" in capsys.readouterr().err


@pytest.mark.parametrize("path", ["A.CPP", "a.cc", "a b é.cxx", "a.Hpp"])
def test_endings_tell_the_language(path):
    assert pair_with(CPP.encode(), path).case.target.language.name == "cpp"


@pytest.mark.parametrize(
    ("data", "path", "message"),
    [
        (b"", "a.cpp", "a.cpp: there is no code"),
        (codecs.BOM_UTF8 + b" \r\n", "a.cpp", "a.cpp: there is no code"),
        (b"```cpp\n```\n", "a.cpp", "a.cpp: there is no code"),
        (b"\x7fELF\x02\x01\x01" + bytes(200), "a.cpp", "a.cpp: this is a binary file"),
        (random.Random(0).randbytes(5000), "a.cpp", "a.cpp: this is a binary file"),
        (codecs.BOM_UTF8 + b"int a;\n\xff", "a.cpp", "a.cpp:2: not valid utf-8"),
        (CPP.encode("utf-16")[:-1], "a.cpp", "a.cpp:4: not valid utf-16-le"),
        (CPP.replace("  r", "\xa0 r").encode(), "a.cpp", "a.cpp:3:1: .* NO-BREAK SPACE"),
        (CPP.encode(), "a.txt", "--target-language"),
        (PYTHON.encode(), "a.cpp", "a.cpp: this reads as Python, not as C"),
    ],
)
def test_what_cannot_be_read_says_why(data, path, message):
    with pytest.raises(InputError, match=message):
        pair_with(data, path)


def test_comments_and_strings_may_hold_any_space():
    code = 'string f() {\n  return "a\u3000b"; //\xa0\n}\n'
    assert pair_with(code.encode()).case.target.code == code


def test_swapped_files_are_told():
    with pytest.raises(InputError, match="swapped"):
        make_pair("a", Given(CPP.encode(), "a.py"), Given(PYTHON.encode(), "a.cpp"))


def test_a_target_left_in_the_sources_syntax_is_still_read(capsys):
    code = "int first(int[] xs) {\n  return xs[0];\n}\n"
    assert pair_with(code.encode()).case.target.language.name == "cpp"
    assert "reads as Java" in capsys.readouterr().err


def test_missing_and_huge_files_are_refused(tmp_path):
    with pytest.raises(InputError, match=r"none\.rrl: cannot be read: No such file"):
        read_text(tmp_path / "none.rrl")
    (tmp_path / "huge.rrl").write_bytes(b" " * (limits.FILE_BYTES + 1))
    with pytest.raises(LimitError, match="larger than the limit of 4 MB"):
        read_text(tmp_path / "huge.rrl")
