"""A user's program, written against docs/api.md of this release. It runs in this folder."""

import json
from pathlib import Path

import ruler

source = Path("share.py")
target = ruler.Code("function share(total, people) {\n    return total % people;\n}\n", "js")
options = {
    "source_language": "python",
    "target_language": "javascript",
    "entry": "share",
    "source_entry": "share",
    "target_entry": "share",
    "encoding": "cp1252",
    "rules": ruler.load_rules("own.rrl", encoding="utf-8"),
    "default_rules": True,
    "engine": "embedded",
    "threads": 1,
    "sandbox": "auto",
    "tracer": "auto",
    "budget": 600,
    "seed": 1,
}

aligned = ruler.align("share.py", target, rules=["own.rrl"])
assert (aligned.status, aligned.links[0].rules[0], aligned.divergence) == ("aligned", "return", None)

located = ruler.locate(source, target, "tests.json", **options)
assert (located.status, located.suspects[0], located.tests.failing) == ("diverges", 2, 2)
assert (located.divergence.variable, located.divergence.source_value) == (None, 3.5)
assert located.to_json()["divergence"]["test"] == {"args": [7, 2]}
assert json.loads(located.render("json")) == located.to_json()
assert json.loads(located.render("sarif"))["runs"][0]["results"]
assert "total % people" in located.render("text")
assert "<html" in located.render("html")
assert "<iframe" in located._repr_html_()

repaired = ruler.repair(source, target, [{"args": [7, 2]}, {"args": [9, 4]}], budget=600)
assert (repaired.status, repaired.repaired) == ("repaired", target.text.replace("%", "/"))
assert b"+    return total / people;\n" in repaired.diff()
repaired.save("saved.js")
assert Path("saved.js").read_text() == repaired.repaired

try:
    ruler.align("missing.py", target)
except ruler.InputError as error:
    assert error.cause in str(error) and "missing.py" in str(error.place) and not error.hint
else:
    raise AssertionError("a missing file was read")

assert issubclass(ruler.RuleError, ruler.InputError)
for kind in (ruler.InputError, ruler.MissingToolError, ruler.LimitError):
    assert issubclass(kind, ruler.RulerError)
