"""Code is read as it is written, its functions are paired, and what is left out is said."""

import random

import pytest
from pairs import SETTINGS, case_of

from ruler import pipeline
from ruler.errors import InputError
from ruler.explaining.explainer import explain_line
from ruler.reports import text

SOURCE = """
    def clamp(value, most):
        if value > most:
            return most
        return value
"""
BODY = "(value, most) {\n    if (value >= most + 2) return most;\n    return value;\n}"
WRAPPINGS = {
    "prototype": f"function Range() {{}}\nRange.prototype.clamp = function{BODY};",
    "prototype literal": f"function Range() {{}}\nRange.prototype = {{ clamp: function{BODY} }};",
    "static": f"const Range = {{}};\nRange.clamp = function{BODY};",
    "chained": f"var Range = {{}};\nvar clamp = Range.clamp = function{BODY};",
    "chained exports": f"var Range = {{}};\nexports.clamp = Range.clamp = function{BODY};",
    "chained object": f"var range = module.exports = {{ clamp{BODY} }};",
    "object": f"const range = {{ clamp{BODY} }};",
    "class expression": f"const Range = class {{ static clamp{BODY} }};",
    "exports": f"exports.clamp = function{BODY};",
    "exported object": f"module.exports = {{ clamp: function{BODY} }};",
    "exported function": f"module.exports = function clamp{BODY};",
    "revealing module": f"var r = (function () {{\nfunction clamp{BODY}\nreturn {{ clamp }};\n}})();",
    "immediate": f"(function () {{\nfunction clamp{BODY}\nglobalThis.clamp = clamp;\n}}).call(this);",
    "UMD": "(function (root, factory) {\n"
    "if (typeof module === 'object') module.exports = factory(); else root.range = factory();\n"
    f"}})(this, function () {{\nfunction clamp{BODY}\nreturn {{ clamp }};\n}});",
}


@pytest.mark.parametrize("name", WRAPPINGS)
@pytest.mark.slow
def test_a_javascript_function_is_read_run_and_repaired_however_it_is_wrapped(name):
    case = case_of(SOURCE, WRAPPINGS[name], [[4, 3], [1, 3], [9, 3]], ("python", "javascript"))
    result = pipeline.repair(case, SETTINGS)
    assert [link.reason for link in result.links] == ["partial", "rule", "rule"]
    assert result.divergence.kind == "path"
    assert result.repaired == WRAPPINGS[name].replace(">= most + 2", "> most")


def test_a_function_that_nothing_exports_is_refused_and_not_blamed():
    hidden = f"(function () {{\nfunction clamp{BODY}\n}})();"
    with pytest.raises(InputError, match="not exported"):
        pipeline.locate(case_of(SOURCE, hidden, [[4, 3]], ("python", "javascript")), SETTINGS)


CLASSES = """
    class Stack:
        def __init__(self):
            self.items = []

        def __len__(self):
            return len(self.items)

        def clear(self):
            self.items = []

        def push(self, item):
            self.items.append(Stack._checked(item))

        @staticmethod
        def _checked(item):
            return abs(item)

        def describe(self):
            return "stack"


    class Tally:
        def __init__(self):
            self.count = 0

        def clear(self):
            self.count = 0
"""
PORTS = {
    "java": """
        class Tally {
            int count;
            void clear() { count = 0; }
            Tally() { count = 0; }
        }
        class Stack {
            List<Integer> items;
            static int checked(int item) { return Math.abs(item); }
            void push(int item) { items.add(checked(item)); }
            void clear() { items = new ArrayList<>(); }
            int size() { return items.size(); }
            Stack() { items = new ArrayList<>(); }
            long stamp(int a, int b) { return a * 31L + b; }
        }
    """,
    "cpp": """
        struct Tally { int count; Tally(); void clear(); };
        void Tally::clear() { count = 0; }
        Tally::Tally() { count = 0; }
        struct Stack { vector<int> items; };
        int Stack::checked(int item) { return abs(item); }
        void Stack::push(int item) { items.push_back(Stack::checked(item)); }
        void Stack::clear() { items = {}; }
        int Stack::size() { return items.size(); }
        Stack::Stack() { items = {}; }
        long Stack::stamp(int a, int b) { return a * 31L + b; }
    """,
    "javascript": """
        function Tally() { this.count = 0; }
        Tally.prototype.clear = function () { this.count = 0; };
        function Stack() { this.items = []; }
        Stack.prototype.size = function () { return this.items.length; };
        Stack.checked_ = function (item) { return Math.abs(item); };
        Stack.prototype.push = function (item) { this.items.push(Stack.checked_(item)); };
        Stack.prototype.clear = function () { this.items = []; };
        Stack.prototype.stamp = function (a, b) { return a * 31 + b; };
    """,
}


@pytest.mark.parametrize("language", PORTS)
def test_methods_pair_by_class_and_convention_in_any_order(language):
    case = case_of(CLASSES, PORTS[language], languages=("python", language))
    result = pipeline.align(case, SETTINGS)
    assert {each.source: each.target.rstrip("_") for each in result.parts} == {
        "new Stack": "new Stack",
        "Stack.__len__": "Stack.size",
        "Stack.clear": "Stack.clear",
        "Stack.push": "Stack.push",
        "Stack._checked": "Stack.checked",
        "new Tally": "new Tally",
        "Tally.clear": "Tally.clear",
    }
    assert all(each.aligned == each.statements == 1 for each in result.parts)
    assert next(link.reason for link in result.links if link.source == [12]) == "rule"
    assert result.to_json()["unpaired"] == {"source": ["Stack.describe"], "target": ["Stack.stamp"]}
    assert "1 source function unpaired; 1 target function unpaired" in text.render(case, result, SETTINGS)


def test_an_explanation_says_why_the_functions_are_partners():
    alignment, table = pipeline.align_case(
        case_of(CLASSES, PORTS["java"], languages=("python", "java")), SETTINGS
    )
    [explanation] = explain_line(alignment, table, SETTINGS, 9)
    assert explanation.pairing.startswith("Stack.clear is paired with Stack.clear: of those with that name")


def test_statements_inside_an_expression_are_reported_as_unread():
    target = """
        register(function (value, most) {
            if (value > most) return most;
            return value;
        });
    """
    case = case_of(SOURCE, target, languages=("python", "javascript"))
    result = pipeline.align(case, SETTINGS)
    assert result.to_json()["unread"] == {"source": [], "target": [2, 3]}
    assert "2 target lines not read as statements" in text.render(case, result, SETTINGS)


@pytest.mark.parametrize("seed", range(4))
def test_a_function_has_one_partner_however_many_fit_equally(seed):
    pick = random.Random(seed)
    names = [pick.choices(each, k=14) for each in (("append", "size", "get"), ("add", "length", "get"))]
    source = "".join(
        f"class A{n}:\n  def {name}(self, x):\n    return x\n" for n, name in enumerate(names[0])
    )
    target = "".join(f"class B{n} {{ {name}(x) {{ return x; }} }}\n" for n, name in enumerate(names[1]))
    result = pipeline.align(case_of(source, target, languages=("python", "javascript")), SETTINGS)
    assert "synonym" in {each.paired_by for each in result.parts}
    assert (
        len({each.target for each in result.parts})
        == len(result.parts)
        == len({a for a, _ in result.alignment})
    )


def reasons_by_line(source, target, languages=("python", "java")):
    result = pipeline.align(case_of(source, target, [], languages), SETTINGS)
    return {tuple(link.source): (link.target, link.reason) for link in result.links}


def test_an_assertion_aligns_with_the_opposite_refusal_and_only_if_they_share_a_word():
    source = "def half(n):\n    assert n % 2 == 0\n    return n // 2\n"
    target = "class H {\nstatic int half(int n) {\nif (%s)\nthrow new Error();\nreturn n / 2;\n}\n}"
    assert reasons_by_line(source, target % "n % 2 != 0")[2,] == ([3, 4], "neighbours")
    assert (2,) not in reasons_by_line(source, target % "closed")


def test_what_a_procedure_does_last_aligns_with_the_result_that_its_partner_returns():
    source = "def step(at):\n  if at[0] < 9:\n    at[0] += 1\n  else:\n    at[0] = 0\n    at[1] += 1\n"
    target = "function step(x, y) {\nif (x < 9)\nreturn [x + 1, y];\nelse\nreturn [0, y + 1];\n}"
    found = reasons_by_line(source, target, ("python", "javascript"))
    assert (found[3,][0], found[5, 6][0]) == ([3], [5])


WHOLE = """def spread(values):
    low = values[0]
    for each in values:
        if each < low:
            low = each
    return max(values) - low
"""
SPLIT = """function spread(values) {
    return Math.max(...values) - %s(values);
}
function least(values) {
    let low = values[0];
    for (const each of values)
        if (each < low)
            low = each;
    return low;
}
"""


def test_statements_align_with_those_of_a_helper_that_the_partner_calls():
    case = case_of(WHOLE, SPLIT % "least", [], ("python", "javascript"))
    result = pipeline.align(case, SETTINGS)
    assert [(link.source, link.target, link.reason) for link in result.links][:4] == [
        ([line], [line + 3], "rule") for line in (2, 3, 4, 5)
    ]
    assert (result.parts[0].aligned, result.unpaired.target) == (5, ["least"])
    [explanation] = explain_line(*pipeline.align_case(case, SETTINGS), SETTINGS, 4)
    assert "does it in least, a helper without a partner" in explanation.message
    assert list(reasons_by_line(WHOLE, SPLIT % "other", ("python", "javascript"))) == [(6,)]


def test_a_helper_that_was_inlined_aligns_too():
    assert reasons_by_line(SPLIT % "least", WHOLE, ("javascript", "python"))[7,] == ([4], "rule")


def test_overloads_pair_by_the_types_of_their_parameters():
    source = """
        class Sums {
          static int of(int[] items) { int sum = 0; for (int each : items) sum += each; return sum; }
          static int of(String text) { return text.length(); }
        }
    """
    target = """
        int of(string text) { int count = 0; for (char each : text) count += 1; return count; }
        int of(vector<int> items) { return accumulate(items.begin(), items.end(), 0); }
    """
    alignment, _ = pipeline.align_case(case_of(source, target, languages=("java", "cpp")), SETTINGS)
    functions = [(one, other) for one, other in alignment.partners.items() if one.parameters]
    assert [[each.parameters[0].name for each in pair] for pair in functions] == [["items"] * 2, ["text"] * 2]


def test_an_operator_is_paired_by_its_own_name_where_the_port_has_kept_that():
    source = """
        class Shelf:
            def __setitem__(self, key, value):
                self.held[key] = value
            def __delitem__(self, key):
                del self.held[key]
        """
    target = """
        class Shelf {
          setItem(name, thing) { this.log.push(name); this.stock.store(name, thing); }
          delItem(name) { this.log.pop(); this.stock.drop(name); }
        }
        """
    parts = pipeline.align(case_of(source, target, languages=("python", "javascript")), SETTINGS).parts
    assert [(each.target, each.paired_by) for each in parts] == [
        ("Shelf.setItem", "name"),
        ("Shelf.delItem", "name"),
    ]
