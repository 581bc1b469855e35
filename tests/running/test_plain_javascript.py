"""Over layouts and module forms, RulER finds what plain node finds."""

import subprocess
from pathlib import Path

import pytest

from ruler import api
from ruler.errors import InputError

SOURCE = "def f(n):\n    return n + 1\n"
TESTS = [{"args": [3]}, {"args": [3]}]
MODULE, COMMON = '{"type": "module"}', '{"type": "commonjs"}'
ESM = "export function f(n) { return n + ONE; }\n"
CJS = "function f(n) { return n + ONE; }\nmodule.exports = { f };\n"
PACKAGE = {
    "node_modules/one/package.json": '{"exports": {"import": "./m.mjs", "require": "./c.cjs"}}',
    "node_modules/one/m.mjs": "export const ONE = 1;",
    "node_modules/one/c.cjs": "exports.ONE = 2;",
}

# The first file has `f`.
LAYOUTS = {
    "a module is strict": {"t.mjs": "export function f(n) { m = n + 1; return m; }"},
    "a script is not": {"t.js": "exports.f = function (n) { m = n + 1; return m; };"},
    "a package makes modules": {"t.js": "const ONE = 1;\n" + CJS, "package.json": MODULE},
    "a package makes scripts": {"t.js": "const ONE = 1;\n" + ESM, "package.json": COMMON},
    "the nearest package counts": {"a/t.js": "const ONE = 1;\n" + ESM, "package.json": MODULE},
    "no require in a module": {"t.mjs": "const ONE = require('os') && 1;\n" + ESM},
    "no __dirname in a module": {"t.mjs": "const ONE = __dirname && 1;\n" + ESM},
    "__dirname": {
        "t.js": "const ONE = +require('fs').readFileSync(__dirname + '/one.txt');\n" + CJS,
        "one.txt": "1",
    },
    "the working folder": {
        "t.js": "const ONE = +require('fs').readFileSync('one.txt');\n" + CJS,
        "one.txt": "1",
    },
    "import.meta": {
        "t.mjs": "import { readFile } from 'node:fs/promises';\n"
        "const ONE = +(await readFile(new URL('./one.txt', import.meta.url)));\n" + ESM,
        "one.txt": "1",
    },
    "a main guard": {
        "t.mjs": "const ONE = 1;\n" + ESM + "if (import.meta.url === `file://${process.argv[1]}`) absent();"
    },
    "a main guard hides no fault": {"t.js": "if (process.argv[1] === __filename) f(1);\nabsent();\n" + CJS},
    "a rejected await": {"t.mjs": "const ONE = 1;\nawait Promise.reject(new Error('no'));\n" + ESM},
    "an awaited timer": {"t.mjs": "const ONE = await new Promise((go) => setTimeout(go, 5, 1));\n" + ESM},
    "import()": {
        "t.mjs": "const { ONE } = await import('./u.mjs');\n" + ESM,
        "u.mjs": "export const ONE = 1;",
    },
    "a live binding": {
        "t.mjs": "import { ONE, set } from './u.mjs';\nset();\n" + ESM,
        "u.mjs": "export let ONE = 0;\nexport function set() { ONE = 1; }",
    },
    "a circle": {
        "t.mjs": "import { ONE } from './u.mjs';\nexport function one() { return 1; }\n" + ESM,
        "u.mjs": "import { one } from './t.mjs';\nexport const ONE = one();",
    },
    "a name that is not exported": {
        "t.mjs": "import { ONE } from './u.mjs';\n" + ESM,
        "u.mjs": "const ONE = 1;",
    },
    "an import without its ending": {
        "t.js": "import { ONE } from './u';\n" + ESM,
        "u.js": "export const ONE = 1;",
        "package.json": MODULE,
    },
    "a script from a module": {
        "t.mjs": "import { ONE } from './u.cjs';\n" + ESM,
        "u.cjs": "exports.ONE = 1;",
    },
    "a module from a script": {
        "t.cjs": "const { ONE } = require('./u.mjs');\n" + CJS,
        "u.mjs": "export const ONE = 1;",
    },
    "createRequire": {
        "t.mjs": "import { createRequire } from 'module';\n"
        "const ONE = createRequire(import.meta.url)('./one.json');\n" + ESM,
        "one.json": "1",
    },
    "JSON without its attribute": {"t.mjs": "import ONE from './one.json';\n" + ESM, "one.json": "1"},
    "a folder's index": {"t.js": "const ONE = require('./u');\n" + CJS, "u/index.js": "module.exports = 1;"},
    "a scope for each file": {"t.js": "require('./u');\n" + CJS, "u.js": "const ONE = 1;\nexports.x = ONE;"},
    "an imported package": {"t.mjs": "import { ONE } from 'one';\n" + ESM, **PACKAGE},
    "a required package": {"t.js": "const { ONE } = require('one');\n" + CJS, **PACKAGE},
    "node's modules": {
        "t.js": "const hash = require('crypto').createHash('md5').update(new TextEncoder().encode('a'));\n"
        "const ONE = +(hash.digest('hex')[0] === require('node:url').parse('0').path);\n" + CJS
    },
    "a module that is not required": {"t.js": "const ONE = path.sep.length;\n" + CJS},
    "an optional package": {"t.js": "let ONE = 0;\ntry { require('absent'); } catch { ONE = 1; }\n" + CJS},
    "a function as the module": {"t.js": "module.exports = function (n) { return n + 1; };"},
    "a default export": {"t.mjs": "export default (n) => { return n + 1; };"},
    "an object as the default": {"t.mjs": "export default { f(n) { return n + 1; } };"},
    "a global's name": {"t.mjs": "class Map { one = 1; }\nconst ONE = new Map().one;\n" + ESM},
}


def plain_result(path):
    found = "m.f ?? m.default.f ?? m.default"
    Path("driver.mjs").write_text(f"import * as m from './{path}';\nconsole.log(({found})(3));")
    return subprocess.run(["node", "driver.mjs"], capture_output=True, text=True, check=False).stdout.strip()


@pytest.mark.parametrize("files", LAYOUTS.values(), ids=LAYOUTS)
def test_the_verdict_is_that_of_node(write, files):
    write({"s.py": SOURCE, **files})
    target = next(iter(files))
    wanted = "agrees" if plain_result(target) == "4" else "diverges"
    assert api.locate("s.py", target, TESTS, source_entry="f", effort=0).status == wanted


@pytest.mark.parametrize(
    "name", ["an import without its ending", "a module that is not required", "a module is strict"]
)
def test_a_repair_runs_on_node(write, name):
    write({"s.py": SOURCE, **LAYOUTS[name]})
    target = next(iter(LAYOUTS[name]))
    result = api.repair("s.py", target, TESTS, source_entry="f")
    for saved, text in result.changed():
        Path(saved.path).write_text(text)
    assert (result.status, plain_result(target)) == ("repaired", "4")


@pytest.mark.parametrize(
    "state",
    [
        "const ONE = process.env.SEEN ? 2 : 1; process.env.SEEN = 'yes';",
        "const path = require('path'); const ONE = path.seen ? 2 : 1; path.seen = true;",
        "const fs = require('fs'); const ONE = fs.existsSync('seen') ? 2 : 1; fs.writeFileSync('seen', '');",
        "const ONE = ++require('count').n;",
        "const ONE = Math['seen'] ? 2 : 1; Math['seen'] = true;",
    ],
)
def test_nothing_reaches_the_next_test(write, state):
    write({"s.py": SOURCE, "t.js": f"{state}\n{CJS}", "node_modules/count/index.js": "exports.n = 0;"})
    assert api.locate("s.py", "t.js", TESTS).status == "agrees"


@pytest.mark.parametrize(
    ("line", "hint"),
    [
        ("const ONE = +process.env.ONE.trim();", "--env ONE"),
        ("const ONE = +require('fs').readFileSync('one.txt');", "--data"),
        ("const ONE = require('one');", "--library"),
    ],
)
def test_what_is_lacking_is_named_and_can_be_passed(write, tmp_path_factory, line, hint):
    write({"s.py": SOURCE, "t.js": f"{line}\n{CJS}"})
    with pytest.raises(InputError, match=f"could not be checked.*{hint}"):
        api.repair("s.py", "t.js")
    elsewhere = tmp_path_factory.mktemp("elsewhere")
    (elsewhere / "one.txt").write_text("1")
    (elsewhere / "one.js").write_text("module.exports = 1;")
    given = {"env": ["ONE=1"], "data": [elsewhere / "one.txt"], "libraries": [elsewhere]}
    assert api.locate("s.py", "t.js", TESTS, **given).status == "agrees"
