"""Follows docs/rules.md: writes each file that it names, and runs each command that it shows."""

import re
import shlex
from pathlib import Path

from ruler import cli
from ruler.rules.conditions import DOMAINS, QUALITIES, SORTS

MANUAL = (Path(__file__).parents[2] / "docs" / "rules.md").read_text(encoding="utf-8")
BLOCK = re.compile(r"(?:`([\w.]+)`:\n\n)?^```(\w+)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def shows(expected, printed):
    """Spacing is free. An output with `...` in it is an excerpt."""
    pieces = [re.escape(" ".join(piece.split())) for piece in expected.split("...")]
    return (re.search if len(pieces) > 1 else re.fullmatch)(".*".join(pieces), " ".join(printed.split()))


def test_the_commands_print_what_it_shows(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    ran = 0
    for name, tag, text in BLOCK.findall(MANUAL):
        if tag != "console":
            Path(name).write_text(text)
        for line, expected in re.findall(
            r"^\$ ruler (.*)\n((?:[^$].*\n|\n)*?)(?=\$ |\Z)", text, re.MULTILINE
        ):
            cli.run(shlex.split(line))
            out, err = capsys.readouterr()
            assert shows(expected, out + err), f"ruler {line}\n{out}{err}"
            ran += 1
    assert ran == MANUAL.count("\n$ ruler ") > 0


def test_it_lists_every_constraint():
    assert [word for word in (*SORTS, *QUALITIES, *DOMAINS) if f"`{word}`" not in MANUAL] == []
