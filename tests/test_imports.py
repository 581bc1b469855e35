"""What the package's modules import, and when. The layers are import-linter's to check."""

import pickle
import subprocess
import sys
from graphlib import TopologicalSorter

import grimp
import pytest

from ruler.languages import all_languages


def test_no_modules_import_each_other_in_a_circle():
    """Imports in functions and under TYPE_CHECKING count. A failure lists the circle."""
    graph = grimp.build_graph("ruler", cache_dir=None)
    TopologicalSorter(
        {each: graph.find_modules_directly_imported_by(each) for each in graph.modules}
    ).prepare()


@pytest.mark.parametrize("language", all_languages(), ids=lambda each: each.name)
def test_a_language_with_its_parts_loaded_is_pickled_as_itself(language):
    language.load_syntax()
    language.load_execution()
    assert pickle.loads(pickle.dumps(language)) is language


def test_reading_a_program_loads_no_runner_and_no_other_language():
    script = (
        "import sys; from ruler.languages import language_named\n"
        "from ruler.syntax.parsing import read_program\n"
        "read_program(language_named('java'), 'class A {}').keys; print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    parts = {each for each in loaded if each.endswith((".reader", ".runner")) and ".languages." in each}
    assert parts == {"ruler.languages.java.reader"}
