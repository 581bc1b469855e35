import pytest

from ruler.languages import language_named
from ruler.syntax.imports import mentions

PROGRAMS = {
    "python": (
        "import a as x, b\nfrom c import (y,  # import z\n  w as v)\nfrom .d import *\n"
        "s = '''\nimport z\n'''\n",
        ".py",
    ),
    "javascript": (
        "import x from './a';\nexport * from \"./b.js\";\nrequire('./c'); import './d';\n"
        "// require('./z')\nload('./z'); require('z');\n",
        ".js",
    ),
    "cpp": (
        '#include "a.h"\n# include <b.h>\n#if X\n#include "./c.h"\n#endif\n#include "d.h"\n'
        '/*\n#include "z.h"\n*/',
        ".h",
    ),
    "java": (
        'class M { A a = B.f(new C(), D.Z); java.util.Z z; String s = "Z"; /* Z */ class Y {} Y y; }',
        ".java",
    ),
}


@pytest.mark.parametrize("language", PROGRAMS)
def test_the_files_that_code_imports_are_found_and_none_that_it_only_mentions(language, tmp_path):
    code, ending = PROGRAMS[language]
    for name in "ABCDYZ" if language == "java" else "abcdyz":
        (tmp_path / f"{name}{ending}").touch()
    found = language_named(language).imports.imported(code, tmp_path / f"main{ending}")
    assert [each.stem.lower() for each in dict.fromkeys(found) if each.is_file()] == [*"abcd"]


def test_a_cpp_file_with_only_the_systems_headers_is_not_queried(tmp_path):
    (tmp_path / "other.h").touch()
    before = mentions.cache_info()
    code = "#include <bits/stdc++.h>\n#include <math.h>\nint main() {}\n"
    assert language_named("cpp").imports.imported(code, tmp_path / "main.cpp") == []
    assert mentions.cache_info() == before
