from dataclasses import replace

import pytest
from pairs import SETTINGS, case_of

from ruler import pipeline
from ruler.inputs.tests_file import checked_tests


@pytest.fixture
def located():
    """Locates in a pair of texts. `languages` is such as "python java", and the tests are JSON values."""

    def locate(languages, source, target, tests=(), entry=None):
        case = case_of(source, target, (), languages.split(), (entry, entry))
        return pipeline.locate(replace(case, tests=checked_tests(tests, lambda _: None)), SETTINGS)

    return locate
