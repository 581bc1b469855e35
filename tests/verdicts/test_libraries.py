"""Third-party code is reachable, and is not checked."""

import subprocess

import pytest

from ruler import api
from ruler.errors import InputError

SOURCE = "def twice(n: int) -> int:\n    return 2 * n\n"
USERS = {
    "python": ("t.py", "import vendor\ndef twice(n):\n    return vendor.times(2, n)\n"),
    "javascript": ("t.js", "const { times } = require('vendor');\nfunction twice(n) { return times(2, n); }"),
    "cpp": ("t.cpp", "#include <vendor.hpp>\nint twice(int n) { return times(2, n); }"),
    "java": ("T.java", "class T { static int twice(int n) { return far.Vendor.times(2, n); } }"),
}
FILES = {
    "lib/vendor.py": "def times(a, b):\n    return a * b\n",
    "lib/vendor/index.js": "exports.times = (a, b) => a * b;\n",
    "lib/vendor.hpp": "inline int times(int a, int b) { return a * b; }\n",
    "lib/Vendor.java": "package far; public class Vendor {\n"
    "public static int times(int a, int b) { return a * b; } }",
    "own/s.py": SOURCE,
    "own/s.js": "function twice(n) { return 2 * n; }",
    "tests.json": '[{"args": [4]}]',
}


@pytest.mark.parametrize("language", USERS)
def test_a_library_is_found_in_the_folder_that_was_named(write, language):
    name, code = USERS[language]
    write(FILES | {f"own/{name}": code})
    if language == "java":
        subprocess.run(["javac", "-d", "lib", "lib/Vendor.java"], check=True)
    pair = "own/s.js" if language == "python" else "own/s.py", f"own/{name}"
    assert api.locate(*pair, tests="tests.json", libraries=["lib"]).status == "agrees"
    with pytest.raises(InputError, match=r"needs the package (vendor|far).*--library"):
        api.repair(*pair, tests="tests.json")


def test_node_modules_above_a_file_needs_no_flag(write):
    write(
        FILES
        | {"node_modules/vendor/index.js": FILES["lib/vendor/index.js"], "own/t.js": USERS["javascript"][1]}
    )
    assert api.locate("own/s.py", "own/t.js", tests="tests.json").status == "agrees"
