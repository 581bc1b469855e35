"""A check cannot give a hole a date. Here every exact spelling of a date's fields meets a week of them."""

from datetime import date, timedelta

import pytest

from ruler.authoring.running import ENTRY, SampleCall, run_calls
from ruler.languages import language_named
from ruler.rules.base import concepts_among, load_rules, shipped_files

DAYS = [date(2023, 12, 28) + timedelta(each) for each in range(7)]
FIELDS = {
    "year": lambda day: day.year,
    "month": lambda day: day.month,
    "month-index": lambda day: day.month - 1,
    "day-of-month": lambda day: day.day,
    "weekday": date.weekday,
    "iso-weekday": date.isoweekday,
    "weekday-from-sunday": lambda day: int(day.strftime("%w")),
}
FUNCTIONS = {
    "python": "import datetime\ndef NAME(y, m, d):\n    day = datetime.date(y, m, d)\n    return FIELD\n",
    "javascript": "function NAME(y, m, d) { const day = new Date(y, m - 1, d); return FIELD; }",
    "java": "static int NAME(int y, int m, int d) { var day = MADE; return FIELD; }",
    "cpp": "int NAME(int y, int m, int d) { std::tm day{0, 0, 0, d, m - 1, y - 1900};"
    "timegm(&day); return FIELD; }",
}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_fields_are_right_around_the_turn_of_a_year(name):
    language = language_named(name)
    concepts = concepts_among(load_rules(each for each in shipped_files() if each.path.endswith("dates.rrl")))
    wanted = {}
    for field, value in FIELDS.items():
        texts = [x.spelling.code.text for x in concepts.spellings(field, language) if not x.spelling.caveat]
        assert texts
        for text in texts:
            made = (
                "new GregorianCalendar(y, m - 1, d)"
                if "Calendar" in text
                else "java.time.LocalDate.of(y, m, d)"
            )
            code = FUNCTIONS[name].replace("NAME", ENTRY).replace("MADE", made)
            code = code.replace("FIELD", text.replace("$d", "day"))
            wanted |= {SampleCall(language, code, str([x.year, x.month, x.day])): value(x) for x in DAYS}
    outcomes = run_calls([*wanted], "auto")
    assert {call: outcomes[call].message or outcomes[call].returned for call in wanted} == wanted
