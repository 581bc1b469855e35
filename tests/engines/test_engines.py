import shutil
import subprocess
import sys
from array import array
from itertools import chain
from random import Random

import pytest
from engines.random_programs import RandomProgram

from ruler import engines
from ruler.engines import souffle
from ruler.engines.translations import translation_of
from ruler.errors import InputError, LimitError, MissingToolError

needs_souffle = pytest.mark.skipif(not shutil.which("souffle"), reason="Soufflé is not on PATH")
each_engine = pytest.mark.parametrize("engine", ["embedded", pytest.param("souffle", marks=needs_souffle)])

LOWEST, HIGHEST = -(2**31), 2**31 - 1
GRAPH = """
.type Node <: number
.decl edge(from: Node, to: Node)
.input edge
.decl path(from: Node, to: Node)
path(x, y) :- edge(x, y).
path(x, z) :- path(x, y), edge(y, z).  // one more step
.decl cyclic()
cyclic() :- path(x, x).
"""
CHAIN = {"edge": array("i", [2, 3, 1, 2])}
PATHS = {"path": [(1, 2), (1, 3), (2, 3)]}


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("RULER_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


def install_souffle(script, folder, monkeypatch):
    (folder / "souffle").write_text(script)
    (folder / "souffle").chmod(0o755)
    monkeypatch.setenv("PATH", str(folder))


@each_engine
def test_rows_come_back_sorted(engine):
    found = engines.evaluate(GRAPH, CHAIN, ["path", "cyclic", "edge"], engine, threads=2)
    assert found == PATHS | {"cyclic": [], "edge": [(1, 2), (2, 3)]}
    assert engines.evaluate(GRAPH, {"edge": array("i", [1, 1])}, ["cyclic"], engine) == {"cyclic": [()]}
    assert engines.evaluate(GRAPH, {}, ["path"], engine) == {"path": []}


@each_engine
@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("n = -7 / 2 ; n = -7 % 2 ; n = 7 % -4 ; n = 2 + 3 * -4 - 1", [-11, -3, -1, 3]),
        ("wide(x, y), n = min(x, y)", [LOWEST]),
        ("wide(x, y), n = max(x, y)", [1, HIGHEST]),
        ("e(n, _), !e(_, n)", [1]),
        ("e(n, _), e(_, n + 3)", [1]),
        ("e(n, y), (y = 2 ; y > 3, n != 1), n < y", [1]),
        ("on(), n = 1 ; !on(), n = 2", [1]),
        ("e(n, n)", [2]),
        ("e(n + 1, n + 1), e(n, _)", [1]),
        ("e(x, _), x = count : e(2, _), n = x", [1]),
        ("n = count : { e(x, x) }", [1]),
        ("n = count : e(_, _)", [4]),
        ("n = count : { e(x, _), !e(_, x) }", [3]),
        ("n = sum x : { e(x, _), x > 0 }", [5]),
        ("n = count : { e(x, _), e(_, x) }", [1]),
        ("n = count : { e(x, y), e(z, x) }", [2]),
        ("e(x, _), n = max y : e(x, y)", [2, 4]),
        ("e(x, _), a = count : e(x, _), b = sum y : { e(x, y), e(y, _) }, n = 10 * a + b", [12, 32]),
        ("n = count : e(9, _) ; n = sum y : e(9, y)", [0]),
        ("n = min y : e(9, y) ; n = max y : e(9, y)", []),
    ],
)
def test_meaning(engine, body, expected):
    program = f"""
        .decl e(a: number, b: number) .decl wide(a: number, b: number) .decl on() .input e, wide, on
        .decl out(n: number)
        out(n) :- {body}.
    """
    facts = {
        "e": array("i", [1, 2, 1, 3, 1, 4, 2, 2]),
        "wide": array("i", [LOWEST, HIGHEST, 1, LOWEST]),
        "on": array("i", [1]),
    }
    assert engines.evaluate(program, facts, ["out"], engine) == {"out": [(n,) for n in expected]}


@each_engine
def test_a_repeated_fact_counts_once(engine):
    program = GRAPH + ".decl size(n: number) size(n) :- n = count : edge(_, _)."
    assert engines.evaluate(program, {"edge": array("i", [1, 2] * 3)}, ["size"], engine) == {"size": [(1,)]}


def test_only_the_rules_that_the_outputs_need_are_kept():
    assert list(translation_of(GRAPH).needed_for(["path"])) == ["edge", "path"]


@needs_souffle
@pytest.mark.parametrize("seed", range(15))
def test_the_engines_agree_on_random_programs(seed):
    program = RandomProgram(seed)
    arguments = (str(program), program.facts, list(program.widths))
    expected = engines.evaluate(*arguments, "embedded")
    for _ in range(2):  # The second run skips Soufflé's checks.
        assert engines.evaluate(*arguments, "souffle") == expected


def test_rules_with_several_recursive_atoms_reach_their_fixpoint():
    program = (
        GRAPH
        + """
        .decl far(a: number, b: number)
        far(x, y) :- edge(x, y).
        far(x, z) :- far(x, y), far(y, z).
    """
    )
    for seed in range(20):
        pick = Random(seed)
        edges = {(pick.randrange(30), pick.randrange(30)) for _ in range(35)}
        closure = set(edges)
        while more := {(a, d) for a, b in closure for c, d in edges if b == c} - closure:
            closure |= more
        found = engines.evaluate(program, {"edge": array("i", chain(*edges))}, ["far", "path"], "embedded")
        assert found["far"] == found["path"] == sorted(closure)


def test_a_program_without_end_stops_at_the_memory_limit():
    script = """if True:
        import resource
        from ruler import engines
        engines.evaluate(".decl n(x: number) n(0).", {}, ["n"], "embedded")
        resource.setrlimit(resource.RLIMIT_AS, (200 << 20, 200 << 20))
        engines.evaluate(".decl n(x: number) n(0). n(x + 1) :- n(x).", {}, ["n"], "embedded")
    """
    said = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stderr
    assert f"{LimitError.__name__}: the embedded Datalog engine ran out of memory" in said


@needs_souffle
def test_plain_souffle_reproduces_a_dump(tmp_path):
    folder = tmp_path / "dépôt 1"
    engines.dump(GRAPH + ".output cyclic\n", CHAIN, ["path", "cyclic"], folder)
    subprocess.run(["souffle", "program.dl"], cwd=folder, check=True)
    assert (folder / "path.csv").read_text() == "1\t2\n1\t3\n2\t3\n"


@needs_souffle
def test_a_compiled_program_is_built_once_and_again_when_damaged(cache, monkeypatch):
    def evaluate():
        return engines.evaluate(
            ".decl n(n: number) .input n\n", {"n": array("i", [4])}, ["n"], "souffle-compiled"
        )

    assert evaluate() == {"n": [(4,)]}
    (executable,) = cache.glob("souffle/*/program")
    built = executable.stat().st_mtime_ns
    assert evaluate() == {"n": [(4,)]}
    assert executable.stat().st_mtime_ns == built

    def build_by_copying(program, folder):  # A second real build would take half a minute.
        shutil.copy(spare, folder / "program")
        return ["program"]

    spare = shutil.copy(executable, cache / "spare")
    monkeypatch.setattr(souffle, "_build", build_by_copying)
    executable.write_bytes(b"damaged")
    assert evaluate() == {"n": [(4,)]}


@needs_souffle
def test_souffle_also_checks_types():
    program = GRAPH + ".type Other <: number .decl other(x: Other) other(x) :- edge(x, _)."
    with pytest.raises(InputError, match="type"):
        engines.evaluate(program, {}, ["other"], "souffle")


@pytest.mark.parametrize("engine", ["souffle", "souffle-compiled"])
def test_an_absent_souffle(engine, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(MissingToolError, match="not on PATH"):
        engines.evaluate(GRAPH, CHAIN, ["path"], engine)


@pytest.mark.parametrize("script", ["#!/bin/sh\nexit 1\n", "#!/bin/sh\nexit 0\n", "not a program"])
def test_a_broken_souffle_stops_only_those_who_ask_for_it(script, tmp_path, monkeypatch):
    install_souffle(script, tmp_path, monkeypatch)
    assert engines.evaluate(GRAPH, CHAIN, ["path"], "auto") == PATHS
    with pytest.raises(MissingToolError, match="does not work"):
        engines.evaluate(GRAPH, CHAIN, ["path"], "souffle")


@pytest.mark.parametrize(
    ("facts", "output", "cause"),
    [
        ({}, "road", "not declared"),
        ({"path": array("i")}, "path", "no input"),
        ({"edge": array("i", [1])}, "path", "rows of 2"),
    ],
)
def test_a_wrong_call(facts, output, cause):
    with pytest.raises(ValueError, match=cause):
        engines.evaluate(GRAPH, facts, [output], "embedded")


def test_a_warm_start_imports_no_parser_unless_the_cache_is_damaged(cache):
    def imports_parser():
        script = f"""if True:
            import sys
            from ruler import engines
            engines.translations._WORTH_KEEPING_SECONDS = 0
            found = engines.evaluate({GRAPH + "edge(1, 1)."!r}, {{}}, ["path"], "embedded")
            assert found["path"] == [(1, 1)]
            print("lark" in sys.modules)
        """
        return subprocess.check_output([sys.executable, "-c", script]) == b"True\n"

    assert imports_parser()
    assert not imports_parser()
    (kept,) = cache.glob("datalog/*")
    kept.write_bytes(kept.read_bytes().replace(b"1, 1", b"2, 2"))
    assert imports_parser()
