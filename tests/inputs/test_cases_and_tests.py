import gzip
import io
import json

import pytest

from ruler import limits
from ruler.errors import InputError, LimitError
from ruler.inputs.cases_file import count_records, read_records
from ruler.inputs.folder_pairs import FolderPairs
from ruler.inputs.tests_file import parse_tests, read_tests
from ruler.languages import language_named
from ruler.running.contract import Test

SOURCE = {"language": "py", "code": "def f(s):\n    return s + 'é'\n"}
TARGET = {"language": "C++", "code": 'string f(string s) { return s + "é"; }\n'}


def line(**fields):
    return json.dumps({"id": "a", "source": SOURCE, "target": TARGET} | fields, ensure_ascii=False)


def records(tmp_path, data, encoding=None):
    (tmp_path / "cases.jsonl").write_bytes(data.encode() if isinstance(data, str) else data)
    return list(read_records(tmp_path / "cases.jsonl", encoding))


@pytest.mark.parametrize("codec", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        '[{"args": ["é"]}, {"args": [[1], 2], "expected": 3}]',
        '\r\n[\r\n\t{"args": ["é"]} ,\r\n\t{"args": [[1], 2]}\r\n]\r\n',
        'Try:\n```json\n[{"args": ["é"]}, {"args": [[1], 2]}]\n```\n',
        '{"args": ["é"]}\r\r{"args": [[1], 2]}',
        '{\n "args": ["é"]\n}\n{\n "args": [[1], 2]\n}\n',
    ],
)
def test_tests_files_read_alike(tmp_path, text, codec):
    (tmp_path / "t.json").write_bytes(text.encode(codec))
    assert read_tests(tmp_path / "t.json") == (Test(["é"]), Test([[1], 2]))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[]", "t: there are no tests"),
        ('{"args": [1]}\n{"args": [1,]}', "t:2:1[23]: not valid JSON"),
        ('[{"args": [1]},\n [2]]', "t:2:2: test 2 is a list, not an object"),
        ('{"args": 1}', 'has a number as "args"'),
        ('{"stdin": ["1"]}', 'has a list as "stdin"'),
        ('{"input": [1]}', "has neither"),
        ('{"args": [], "stdin": "1"}', "has both"),
        ('{"args": []}\n{"stdin": ""}', "t:2:1: test 2 is not of the kind"),
        ('{"args": [1], "args": [2]}', '"args" is given twice'),
        ('{"args": [{"$map": {"1": 2}}]}', r'test 1 has an object as "\$map", not a list of'),
        ('{"args": [[{"$map": [[1, 2], [3]]}]]}', "whose entry 2 is not a"),
        ('{"args": [{"$map": [[1, {"$map": [4]}]]}]}', "whose entry 1 is not a"),
        ('{"on": {"seen": {"$map": [[[1], 2], [[1], 3]]}}}', r"gives the key \[1\] twice"),
        ('{"on": {"$result": {"args": 1}}}', "holds a test that has a number"),
        ('{"args": [' + "9" * 5000 + "]}", "t:1:1: .* digits"),
    ],
)
def test_a_wrong_test_is_placed(text, message):
    with pytest.raises(InputError, match=message):
        parse_tests(text, "t")


def test_nesting_has_a_limit_that_strings_do_not_count_against():
    assert parse_tests(json.dumps({"stdin": '"[' * 9000}), "t") == (Test(stdin='"[' * 9000),)
    with pytest.raises(LimitError, match="nests more than"):
        parse_tests('{"args": ' + "[" * 1_000_000, "t")


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("codec", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"])
def test_cases_files_read_alike(tmp_path, codec, end, pack):
    found = records(tmp_path, pack(end.join([line(), "", line(id=7)]).encode(codec)))
    assert [(record.line, record.pair().case.id) for record in found] == [(1, "a"), (3, "7")]
    assert found[1].pair().case.target.code == TARGET["code"]
    assert count_records(tmp_path / "cases.jsonl") == 2


def test_gzip_is_read_from_standard_input(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(line().encode()))))
    assert [record.id() for record in read_records("-")] == ["a"]


@pytest.mark.parametrize(
    ("bad", "name", "message"),
    [
        ('{"id": "b", ', "2", r"cases.jsonl:2:\d+: not valid JSON"),
        ("3", "2", "cases.jsonl:2: the case is a number"),
        ('{"id": "b"}', "b", 'has no "source"'),
        (line(target="int f();"), "a", '"target" is a string'),
        (line(target={"language": "cpp"}), "a", 'neither "code" nor "path"'),
        (line(target={"code": ["x"]}), "a", '"code" of "target" is a list'),
        (line(target={"path": "none.cpp"}), "a", "none.cpp: cannot be read"),
        (line(target={"path": "a\0.cpp"}), "a", "cannot be read"),
        (line(target=TARGET | {"language": "cobol"}), "a", "unknown language"),
        (line().replace("é", r"\ud800"), "a", "surrogate"),
        (line(tests=[{"args": 1}]), "a", "cases.jsonl:2: test 1 has a number"),
        (line(tests={"args": [1]}), "a", '"tests" is an object'),
    ],
)
def test_a_bad_case_fails_alone(tmp_path, bad, name, message):
    first, second, third = records(tmp_path, f"{line()}\n{bad}\n{line()}\n")
    assert first.pair().case == third.pair().case
    assert second.id() == name
    with pytest.raises(InputError, match=message):
        second.pair()


def test_a_huge_line_fails_alone(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "CASE_BYTES", 1000)
    huge, after = records(tmp_path, f"{line(id='x' * 3500)}\n{line()}\n")
    assert isinstance(huge.fault, LimitError)
    assert (after.line, after.id()) == (2, "a")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"\n", "no cases"),
        (f"[{line()}]", "not JSON Lines"),
        (json.dumps(json.loads(line()), indent=1), "not JSON Lines"),
        (b"PK\x03\x04" + bytes(99), "binary"),
        (gzip.compress(line().encode(), mtime=0)[:-9], "cannot be read"),
    ],
)
def test_a_file_of_another_kind_is_refused(tmp_path, data, message):
    with pytest.raises(InputError, match=message):
        records(tmp_path, data)


def test_paths_are_relative_to_the_file_and_travel_with_the_record(tmp_path):
    (tmp_path / "f.cc").write_text(TARGET["code"], "utf-16")
    (tmp_path / "t.json").write_text('{"args": ["x"]}')
    [record] = records(tmp_path, line(target={"path": "f.cc"}, tests={"path": "t.json"}))
    (tmp_path / "f.cc").unlink()
    case = record.pair().case
    assert (case.target.code, case.tests) == (TARGET["code"], (Test(["x"]),))


def test_folders_pair_by_stem(tmp_path):
    names = ["s/a.py", "s/sub/é.py", "s/lone.py", "s/two.py", "s/two.java", "s/.git/a.py", "s/notes.txt"]
    names += ["t/a.CPP", "t/sub/e\u0301.cc", "t/two.cpp", "t/odd.cpp"]
    for path in (tmp_path / name for name in names):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text((SOURCE if path.suffix == ".py" else TARGET)["code"], "utf-8")
    (tmp_path / "s/a.json").write_text('{"args": ["x"]}')
    pairs = FolderPairs.find(tmp_path / "s", tmp_path / "t", tmp_path / "s")
    first, second, third = pairs.records()
    assert (first.pair().case.tests, second.pair().case.id) == ((Test(["x"]),), "sub/é")
    assert "same stem" in str(third.fault)
    assert pairs.unpaired() == [str(tmp_path / "s/lone.py"), str(tmp_path / "t/odd.cpp")]
    chosen = FolderPairs.find(tmp_path / "s", tmp_path / "t", source_language=language_named("py"))
    assert [record.pair().case.id for record in chosen.records()] == ["a", "sub/é", "two"]
