import html
import pickle
import pkgutil

import pytest
from sample_pairs import ALIGNMENT, CPP, OWN_RULE, PYTHON, WRONG_CPP

import ruler
from ruler import api
from ruler.results import Result
from ruler.settings import Settings

SOURCE, TARGET = ruler.Code(PYTHON, "py"), ruler.Code(CPP, "C++")


def test_paths_and_code_give_the_same(tmp_path):
    (tmp_path / "a.py").write_text(PYTHON)
    (tmp_path / "a.cpp").write_text(CPP)
    result = ruler.align(tmp_path / "a.py", str(tmp_path / "a.cpp"))
    assert all(link in result.to_json()["alignment"] for link in ALIGNMENT)
    assert result.links == ruler.align(SOURCE, TARGET).links


def test_a_result_survives_pickling():
    result = ruler.align(SOURCE, TARGET)
    assert pickle.loads(pickle.dumps(result)).render() == result.render()


def test_a_notebook_gets_the_report_in_a_frame():
    result = ruler.align(SOURCE, TARGET)
    start, _, page = result._repr_html_().removesuffix('"></iframe>').partition('srcdoc="')
    assert start.startswith("<iframe") and '"' not in page
    assert html.unescape(page) == result.render("html")


def test_loaded_rules_no_longer_need_their_file(tmp_path):
    (tmp_path / "own.rrl").write_text(OWN_RULE)
    rules = ruler.load_rules(tmp_path)
    (tmp_path / "own.rrl").write_text("nonsense")
    assert "own-sum" in ruler.align(SOURCE, TARGET, rules=rules, default_rules=False).render()
    with pytest.raises(ruler.RuleError, match=r"own\.rrl:1"):
        ruler.load_rules(tmp_path)


def test_a_repair_comes_back_in_the_form_of_the_code(tmp_path):
    saved = f"Here:\n```cpp\n{WRONG_CPP}```".replace("\n", "\r\n")
    pair = api.read_pair(SOURCE, ruler.Code(saved))
    found = Result("a", "repaired", repaired=pair.case.target.code.replace("<=", "<"))
    result = ruler.PairResult.of(found, pair, Settings())
    result.save(tmp_path / "out.md")
    assert result.repaired.encode() == saved.replace("<=", "<").encode() == (tmp_path / "out.md").read_bytes()
    assert b"\n+    for (int i = 0; i < n; i++) {\r\n" in result.diff()


def test_mistakes_are_named(tmp_path):
    with pytest.raises(ruler.InputError, match=r"ruler\.Code"):
        ruler.align(PYTHON, TARGET)
    with pytest.raises(ruler.InputError, match="unknown engine"):
        ruler.align(SOURCE, TARGET, engine="steam")
    with pytest.raises(TypeError, match="enigne"):
        ruler.align(SOURCE, TARGET, enigne="auto")
    with pytest.raises(ruler.InputError, match="plain JSON data"):
        ruler.locate(SOURCE, TARGET, [{"args": [{1}]}])
    with pytest.raises(ruler.InputError, match="no repair to write"):
        ruler.align(SOURCE, TARGET).save(tmp_path / "out.cpp")


def test_every_public_name_loads_and_no_module_hides_one():
    assert [getattr(ruler, name).__name__ for name in ruler.__all__] == ruler.__all__
    assert not {module.name for module in pkgutil.iter_modules(ruler.__path__)} & set(ruler.__all__)
