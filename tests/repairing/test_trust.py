"""What a repair may and may not claim."""

from dataclasses import replace

from pairs import SETTINGS, case_of

from ruler import pipeline

SIGN = "def sign(n):\n    if n > 10:\n        return 1\n    return 0\n"


def test_an_edit_names_its_rules_and_lines():
    target = "int sign(int n) {\n  if (n < 10) return 1;\n  return 0;\n}\n"
    (edit,) = pipeline.repair(case_of(SIGN, target, [[3], [30]]), SETTINGS).patch.edits
    assert (edit.lines, edit.after, edit.rules) == ([2], "  if (n > 10) return 1;", ["greater", "if"])


def test_a_fault_that_only_further_inputs_show_is_mended_too():
    source = "def fee(n):\n    base = n * 2\n    if n >= 10:\n        base -= 1\n    return base\n"
    target = "int fee(int n) {\n  int base = n * 3;\n  if (n > 10) base -= 1;\n  return base;\n}\n"
    result = pipeline.repair(case_of(source, target, [[1], [25], [14]]), SETTINGS)
    assert "n * 2" in result.repaired
    assert "n >= 10" in result.repaired
    assert result.patch.probes_passed == result.patch.probes_run > 0


def test_a_harmless_difference_is_left_alone():
    source = "def f(n):\n    half = n // 2\n    return half + 1\n"
    target = "int f(int n) {\n  int half = n >> 1;\n  return half - 1;\n}\n"
    assert pipeline.repair(case_of(source, target, [[8], [3]]), SETTINGS).repaired == target.replace(
        "- 1", "+ 1"
    )


def test_what_no_rule_can_mend_gives_a_partial_patch_and_no_repair():
    source = "def f(n):\n    if n < 5:\n        return n + 1\n    return int(str(n).translate({55: 49}))\n"
    target = "int f(int n) {\n  if (n < 5) return n - 1;\n  return n;\n}\n"
    result = pipeline.repair(case_of(source, target, [[1], [2], [77]]), SETTINGS)
    assert (result.status, result.repaired, result.patch.partial) == ("unrepaired", None, True)
    assert (result.patch.tests_passed, result.patch.tests_run) == (2, 3)
    assert result.patch.code == target.replace("n - 1", "n + 1")


def test_the_budget_bounds_the_search():
    target = "int sign(int n) {\n  if (n < 10) return 1;\n  return 0;\n}\n"
    result = pipeline.repair(case_of(SIGN, target, [[3], [30]]), replace(SETTINGS, budget=0))
    assert (result.status, result.patch, result.suspects[0]) == ("unrepaired", None, 2)


def test_a_comment_inside_what_is_replaced_survives():
    target = "int sign(int n) {\n  if (n > 10 /* big */ && n < 20) return 1;\n  return 0;\n}\n"
    repaired = pipeline.repair(case_of(SIGN, target, [[3], [30]]), SETTINGS).repaired
    assert repaired == "int sign(int n) {\n  /* big */\n  if (n > 10) return 1;\n  return 0;\n}\n"


def test_a_file_with_spaces_between_all_tokens_keeps_its_style():
    source = "def f(v):\n    return max(v[0], v[1])\n"
    target = "int f ( vector < int > v ) {\n  return v [ 0 ] ;\n}\n"
    assert (
        "return max ( v [ 0 ] , v [ 1 ] ) ;"
        in pipeline.repair(case_of(source, target, [[[1, 2]]]), SETTINGS).repaired
    )


def test_a_target_without_the_entrys_name_gets_it():
    target = "int signum(int n) {\n  if (n > 10) return 1;\n  return 0;\n}\n"
    result = pipeline.repair(case_of(SIGN, target, [[3]], entries=("sign", "sign")), SETTINGS)
    assert (result.suspects, result.repaired) == ([1], target.replace("signum", "sign"))
