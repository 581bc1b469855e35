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
TYPED = """
interface Size { width: number; height?: number }
export function sign(n: number | null) { return n !== null && n < 0 ? -1 : 1; }
export const area = ({ width, height = 1 }: Size): number => width * height;
export class Pile<T> {
  constructor(private items: T[] = []) {}
  push(item: T): void { this.items.push(item); }
}
const ONE = sign(5);
"""
TYPESCRIPT = {
    "lib.ts": TYPED,
    "lib.test.ts": f"import {NAMES} from './lib';declare const it: any;{SUITE}",
    "node.test.ts": f"import {NAMES} from './lib';import {{ it }} from 'node:test';{SUITE}",
    "package.json": "{}",
    "tsconfig.json": '{"compilerOptions": {"strict": true, "target": "es2020", "types": []}}',
}
TYPED_MODULES = TYPESCRIPT | {"package.json": '{"type": "module"}'}


@pytest.mark.parametrize(
    ("command", "files"),
    [
        ("jest --cacheDirectory cache", COMMONJS),
        ("mocha lib.test.js", COMMONJS),
        ("vitest run --globals", MODULES),
        ("jest --cacheDirectory cache --preset ts-jest lib.test", TYPESCRIPT),
        ("vitest run --globals lib.test", TYPED_MODULES),
        ("tsx --test node.test.ts", TYPESCRIPT),
        ("tsx --test node.test.ts", TYPED_MODULES),
    ],
    ids=["jest", "mocha", "vitest", "ts-jest", "vitest-typescript", "tsx", "tsx-modules"],
)
def test_a_suite_under_a_runner(record, command, files):
    if not shutil.which(runner := command.split()[0]):
        pytest.skip(f"{runner} is not installed")
    if "ts-jest" in command:
        if not shutil.which("ts-jest"):
            pytest.skip("ts-jest is not installed")
        Path("node_modules").symlink_to(Path(shutil.which("ts-jest")).parents[1])
    library = next(iter(files))
    found = record(library, *command.split(), files=files, flags=("--max-tests", "1"))
    assert found.status == 0, found.messages
    assert found.tests == [
        {"entry": "sign", "args": [0]},
        {"entry": "sign", "args": [-1]},
        {"entry": "area", "args": [{"width": 2}]},
        {"entry": "Pile", "new": [], "calls": [{"method": "push", "args": [[1]]}]},
    ]
    assert found.counts[0] == 303
    assert Path(library).read_text() == files[library]
