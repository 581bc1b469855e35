import shutil
import subprocess
import sys
from array import array

import pytest
from engines.random_programs import RandomProgram

from ruler import engines
from ruler.engines import embedded, grounder_process, souffle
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


def test_clingo_moves_to_its_own_process_once_this_one_has_had_its_share(monkeypatch):
    monkeypatch.setattr(embedded, "_values_left", 0)
    monkeypatch.setitem(sys.modules, "ruler.engines.grounder", None)
    assert engines.evaluate(GRAPH, CHAIN, ["path"], "embedded") == PATHS


def test_clingos_process_is_reused_until_it_has_had_its_share_or_dies(monkeypatch):
    def serving():
        assert engines.evaluate(GRAPH, CHAIN, ["path"], "embedded") == PATHS
        return [grounder.process for grounder in grounder_process._idle]

    monkeypatch.setattr(embedded, "_values_left", 0)
    monkeypatch.setattr(embedded, "_VALUES_PER_PROCESS", 10)
    grounder_process._stop_idle()
    [first] = serving()
    assert serving() == [first]
    assert serving() == [] and first.returncode is not None
    [second] = serving()
    second.kill()
    second.wait()
    [third] = serving()
    assert third is not second


def test_a_failure_in_clingos_process_is_reported(tmp_path):
    with pytest.raises(LimitError, match="clingo stopped: "):
        grounder_process.ground_apart(str(tmp_path / "absent.lp"), str(tmp_path / "absent.aspif"), 1, 10)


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
    assert engines.resolve("auto") == "embedded"
    with pytest.raises(MissingToolError, match="not on PATH"):
        engines.evaluate(GRAPH, CHAIN, ["path"], engine)


@pytest.mark.parametrize("script", ["#!/bin/sh\nexit 1\n", "#!/bin/sh\nexit 0\n", "not a program"])
def test_a_broken_souffle_stops_only_those_who_ask_for_it(script, tmp_path, monkeypatch):
    install_souffle(script, tmp_path, monkeypatch)
    monkeypatch.setattr(engines, "SMALL_FACT_SET", 0)
    assert engines.evaluate(GRAPH, CHAIN, ["path"], "auto") == PATHS
    with pytest.raises(MissingToolError, match="does not work"):
        engines.evaluate(GRAPH, CHAIN, ["path"], "souffle")


def test_auto_keeps_souffle_for_many_facts(tmp_path, monkeypatch):
    install_souffle("#!/bin/sh\n", tmp_path, monkeypatch)
    assert engines.resolve("auto") == engines.resolve("auto", engines.SMALL_FACT_SET) == "souffle"
    assert engines.resolve("auto", engines.SMALL_FACT_SET - 1) == "embedded"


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
    kept.write_text(kept.read_text().replace("1,1", "2,2"))
    assert imports_parser()
