"""What a compiled program needs of its JVM, judged by the methods that it calls, and of the class path."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from pathlib import Path

from ruler.languages.java.names import HOME_OF
from ruler.languages.java.reader import JavaReader
from ruler.languages.java.snippets import TYPE_HEAD, package_of
from ruler.syntax.brackets import masked
from ruler.syntax.files import files_of

# These search lines such as `java/util/List.get:(I)Ljava/lang/Object;`.
LOOKS_AROUND = re.compile(
    r"java/io/(?:File|RandomAccessFile)|java/nio/file/|java/net/|javax/|java/lang/(?:Process|Runtime\.exec)"
    r"|java/util/(?:zip/ZipFile|jar/|logging/FileHandler|ResourceBundle|ServiceLoader)|\.resources:"
    r"|\.get(?:System)?Resource|(?:PrintWriter|PrintStream|Formatter)\.<init>:\(Ljava/lang/String"
    r"|java/lang/reflect/(?:Method|Constructor)"
)
"""It may read files, so it needs a JVM that has its own around it."""
LOGS = re.compile(r"java/util/logging/")
SPOILS = re.compile(
    r"java/security/(?:Security|Policy)\.(?:set|add|insert|remove)|java/lang/System\.(?:setSecurity|load)"
    r"|java/sql/DriverManager\.(?:set|register|deregister)|java/time/zone/ZoneRulesProvider\.register"
    r"|javax?/net/[\w/]+\.set(?:Default|FollowRedirects|\w+Factory)|java/io/ObjectInputFilter\$Config\.set"
    r"|java/lang/ThreadGroup\.(?:set|getParent)|java/util/prefs/|MBeanServer\.register|sun/misc/"
)
"""It may change the JDK in a way that `harness/Defaults.java` cannot undo, so each run needs a new JVM."""

_NO_PACKAGE = re.compile(r"package ([a-z][\w.]*) does not exist")


def resource_roots(code: str, path: str) -> Iterator[str]:
    """The folders at which the packages of a side's files start, each with Maven's resources for it."""
    for file in files_of(code, path):
        if os.path.isfile(file.path):  # noqa: PTH113 - it never raises
            root = Path(os.path.abspath(file.path)).parent  # noqa: PTH100 - a link keeps its place
            folders = package_of(masked(code[file.start : file.end], JavaReader.QUOTED)).split(".")
            if root.parts[-len(folders) :] == tuple(folders):
                root = root.parents[len(folders) - 1]
            yield from [str(root.with_name("resources"))] * (root.name == "java")
            yield str(root)


def missing_package(code: str, message: str) -> str | None:
    """The third-party package that one of javac's errors asks for.

    It says the same of a slip such as `system.out` or `map.Entry`, and of a wrong path to an own class.
    """
    if not (found := _NO_PACKAGE.match(message)) or (name := found[1]).split(".")[0] == "java":
        return None
    plain = masked(code, JavaReader.QUOTED)
    named = re.findall(rf"(?<![\w$.]){re.escape(name)}\.([A-Z]\w*|\*)", plain)
    is_imported = re.search(rf"\bimport\s+(?:static\s+)?{re.escape(name)}\.", plain)
    is_qualifying = name.title() not in HOME_OF and not all(each.isupper() for each in named)
    folder = tuple(name.split("."))
    is_own = set(named) & set(TYPE_HEAD.findall(plain)) or any(
        Path(each.path).parent.parts[-len(folder) :] == folder for each in files_of(code)
    )
    return name if (is_imported or is_qualifying) and not is_own else None
