import json
from pathlib import Path

import pytest

import ruler
from ruler import cli

SOURCE = {"clock.js": "function wrap(n) {\n  return ((n % 60) + 60) % 60;\n}\n"}
WRONG = {"port/clock.py": "def wrap(n):\n    return abs(n) % 60\n"}
TESTS = Path("port/test_clock_differences.py")


def export(*flags, tests=({"args": [-1]},)):
    Path("tests.json").write_text(json.dumps(tests))
    return cli.run(["export-tests", "clock.js", "port", "--tests", "tests.json", *flags])


def test_a_test_is_named_after_its_part_and_difference_and_is_written_once(write, capsys):
    write(SOURCE | WRONG)
    [difference] = ruler.locate("clock.js", "port", [{"args": [-1]}]).differences
    assert export() == 0
    assert capsys.readouterr().out == f"{TESTS}: 1 test; run with pytest {TESTS.name}\n"
    assert f"def test_wrap_{difference.id}():" in TESTS.read_text()
    assert "assert wrap(-1) == 59" in TESTS.read_text()

    TESTS.write_text(edited := TESTS.read_text() + "# Mine.\n")
    assert export() == 0
    assert f"difference {difference.id} already has a test in {TESTS}" in capsys.readouterr().err
    assert TESTS.read_text() == edited
    assert sorted(Path("port").iterdir()) == [Path("port/clock.py"), TESTS]


def test_another_file_of_that_name_is_replaced_only_if_asked(write):
    write(SOURCE | WRONG | {str(TESTS): "# Mine.\n"})
    assert export() == 0
    assert TESTS.read_text() == "# Mine.\n"
    assert "wrap(-1)" in Path("port/test_clock_differences_2.py").read_text()
    assert export("--overwrite") == 0
    assert "wrap(-1)" in TESTS.read_text()


def test_a_port_that_agrees_gets_no_file(write, capsys):
    write(SOURCE | WRONG)
    assert export("-o", "out", tests=[{"args": [1]}]) == 0
    assert "there is no difference to export" in capsys.readouterr().err
    assert not Path("out").exists()


@pytest.mark.parametrize(
    ("source", "target", "cause"),
    [
        (
            SOURCE["clock.js"],
            "def wrap(n):\n    return n %\n",
            "no input shows it: the target does not compile",
        ),
        (
            "function wrap(n) {\n  return /a+/;\n}\n",
            "def wrap(n):\n    return None\n",
            "the source gives a regular expression",
        ),
    ],
)
def test_a_difference_without_a_test_is_said_so(write, capsys, source, target, cause):
    write({"clock.js": source, "port/clock.py": target})
    assert export() == 1
    assert f"has no test: {cause}" in capsys.readouterr().err
    assert not TESTS.exists()


def test_a_test_that_reads_the_clock_comes_with_a_warning(write, capsys):
    source = "function wrap(n) {\n  return new Date().getFullYear() + n;\n}\n"
    target = "from datetime import date\n\ndef wrap(n):\n    return date.today().year - n\n"
    write({"clock.js": source, "port/clock.py": target})
    assert export() == 0
    assert "may need an edit: it may read the clock" in capsys.readouterr().err
    assert "# Note that it may read the clock" in TESTS.read_text()


def test_a_folder_that_cannot_be_made_is_an_error(write, capsys):
    write(SOURCE | WRONG)
    assert export("-o", "clock.js/tests") == 2
    assert "clock.js/tests/test_clock_differences.py: cannot be written" in capsys.readouterr().err


def test_code_in_a_string_cannot_be_called():
    result = ruler.align(ruler.Code(SOURCE["clock.js"], "js"), ruler.Code(WRONG["port/clock.py"], "python"))
    with pytest.raises(ruler.InputError, match="saved in a file"):
        ruler.export_tests(result)


def test_the_ports_of_the_settings_are_exported_without_what_is_accepted(write, capsys):
    more = "function twice(n) {\n  return n * 2;\n}\nfunction later(n) {\n  return n;\n}\n"
    write(
        {
            "clock.js": SOURCE["clock.js"] + more,
            "port/clock.py": WRONG["port/clock.py"] + "\ndef twice(n):\n    return n * 3\n",
            "ruler.toml": """
                [ports.lost]
                source = "clock.js"
                target = "nowhere"

                [ports.clock]
                source = "clock.js"
                target = "port"
                effort = 0
            """,
        }
    )
    [result] = ruler.check("clock")
    ids = {part.source: each.id for part in result.parts for each in part.differences or ()}
    ruler.accept([ids["twice"]], why="meant", port="clock")
    assert cli.run(["export-tests", "clock"]) == 0
    assert ids["wrap"] in TESTS.read_text()
    assert "twice" not in TESTS.read_text()

    assert cli.run(["export-tests", "-o", "out"]) == 2
    assert "there is no file or folder nowhere" in capsys.readouterr().err
    assert ids["wrap"] in Path("out/clock", TESTS.name).read_text()
