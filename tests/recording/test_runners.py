"""Suites under JavaScript's test runners. Each runner is looked for on the PATH."""

import shutil
from pathlib import Path

import pytest

LIBRARY = """"use strict";
function sign(n) { return n < 0 ? -1 : 1; }
const area = ({ width, height = 1 }) => width * height;
class Pile {
  #items;
  constructor() { this.#items = []; }
  push(item) { this.#items.push(item); }
}
const ONE = sign(5);
if ((function () { return this; })() || area.length !== 1) throw new Error("the code has changed");
"""
SUITE = """
it("works", () => {
  for (let n = 0; n < 300; n++) sign(n === 250 ? -1 : n);
  area({ width: 2 });
  new Pile().push([1]);
});
"""
NAMES = "{ sign, area, Pile }"
COMMONJS = {
    "lib.js": f"{LIBRARY}module.exports = {NAMES};",
    "lib.test.js": f"const {NAMES} = require('./lib.js');{SUITE}",
    "package.json": "{}",
}
MODULES = {
    "lib.js": f"{LIBRARY}export {NAMES};",
    "lib.test.js": f"import {NAMES} from './lib.js';{SUITE}",
    "package.json": '{"type": "module"}',
}


@pytest.mark.parametrize(
    ("command", "files"),
    [
        ("jest --cacheDirectory cache", COMMONJS),
        ("mocha lib.test.js", COMMONJS),
        ("vitest run --globals", MODULES),
    ],
    ids=["jest", "mocha", "vitest"],
)
def test_a_suite_under_a_runner(record, command, files):
    if not shutil.which(runner := command.split()[0]):
        pytest.skip(f"{runner} is not installed")
    found = record("lib.js", *command.split(), files=files, flags=("--max-tests", "1"))
    assert found.status == 0, found.messages
    assert found.tests == [
        {"entry": "sign", "args": [0]},
        {"entry": "sign", "args": [-1]},
        {"entry": "area", "args": [{"width": 2}]},
        {"entry": "Pile", "new": [], "calls": [{"method": "push", "args": [[1]]}]},
    ]
    assert found.counts[0] == 303
    assert Path("lib.js").read_text() == files["lib.js"]
