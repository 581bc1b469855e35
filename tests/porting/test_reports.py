import json
import shutil
from pathlib import Path
from xml.etree import ElementTree

import ruler as api

ODD = "<b>*a*|`b`</b>"
SOURCE = f"""
def tag(n: int) -> str:
    return "{ODD}"

def twice(n: int) -> int:
    return n * 2

def later(n: int) -> int:
    return twice(n) + 1

def never(n: int) -> int:
    return n
"""
TARGET = 'function tag(n) { return "\\u001b```"; }\nfunction twice(n) { return n * 2; }\n'


def test_each_format_tells_how_the_port_stands(port):
    port(SOURCE, TARGET)
    api.accept("never", why=ODD)
    [found] = api.check()
    progress = "2 of 4 parts ported: 2 checked, 1 accepted, 2 pending."
    assert found.exit_status == 1 and found.progress.ready == ["later", "never"]
    assert all(progress in found.render(each) for each in ("text", "markdown", "html"))
    assert ODD not in found.render("html") and "\x1b" not in found.render("text")
    assert r"\<b\>\*a\*\|\`b\`\</b\>" in found.render("markdown") and "````diff" in found.render("markdown")
    assert json.loads(found.render("sarif"))["runs"][0]["results"]
    suites = ElementTree.fromstring(found.render("junit"))
    cases = {each.get("name"): [x.tag for x in each] for each in suites.iter("testcase")}
    assert cases == {"tag": ["failure"], "twice": [], "later": ["failure"], "never": ["skipped"]}
    assert (suites.get("tests"), suites.get("failures")) == ("4", "2") and ODD in suites.find(
        ".//failure"
    ).text


def test_changes_since_a_commit(write, check, ruler, commit, edit):
    source = """
    def price(n: int) -> int:
        n += 1
        total = n * 3
        return total
    """
    target = "function price(n) {\n  n += 1;\n  let total = n * 3;\n  return total;\n}\n"
    toml = '[ports.p]\nsource = "py"\ntarget = "p.js"\neffort = 0'
    write({"py/p.py": source, "py/old.py": "def old():\n    return 1\n", "p.js": target, "ruler.toml": toml})
    assert "in a git repository" in ruler("check", "--since", "HEAD")[1]
    commit()
    assert "no commit '--output=x'" in ruler("check", "--since=--output=x")[1] and not Path("x").exists()
    edit(
        "py/p.py",
        "    n += 1\n    total = n * 3\n",
        "    # Dearer.\n    total = n * 4\n    assert total != 1\n",
    )
    shutil.move("py/old.py", "py/old.txt")
    found = [
        (x["kind"], x["part"], x["source"], x["target"]) for x in check("--since", "HEAD")["source_changes"]
    ]
    assert found == [
        ("removed", "price", [], [2]),
        ("changed", "price", [3], [3]),
        ("added", "price", [4], []),
        ("removed", "old", [], []),
        ("removed", "old", [], []),
    ]
