"""A user's program, written against what this release added to docs/api.md. It runs in this folder."""

from pathlib import Path

import ruler

tests = [
    {"entry": "Book", "new": [3], "calls": [{"method": "sheets"}]},
    {"entry": "Shelf", "new": [0], "calls": [{"method": "put", "args": [{"pages": 4}]}]},
]
located = ruler.locate("shelf.py", "shelf.js", tests, effort=0, strict=True, tolerance=0.01, libraries=["."])
parts = {part.source: part for part in located.parts}
assert (located.status, list(located.unpaired.source)) == ("diverges", ["catalogue_number"])
assert (parts["Book.sheets"].status, parts["Book.sheets"].paired_by) == ("agrees", "name")
assert (parts["Shelf.put"].status, parts["Shelf.put"].suspects[0]) == ("diverges", 22)
assert (parts["Shelf.put"].target_file, parts["Shelf.put"].target_line) == ("shelf.js", 21)
assert parts["glue"].status == "unchecked" and parts["glue"].cause
assert not located.caveats

repaired = ruler.repair(Path("python"), Path("javascript"), "post.jsonl", budget=600)
assert (repaired.status, repaired.repaired) == ("repaired", None)
assert repaired.suspect_files[0] == repaired.patch.edits[0].file == "javascript/rates.js"
assert repaired.search.cut_short is None and not repaired.patch.guessed
assert b"+    return 3;\n" in repaired.diff()
repaired.save("saved")
assert Path("saved/rates.js").read_text() == repaired.repaired_files["javascript/rates.js"]
