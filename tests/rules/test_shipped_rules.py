from ruler import cli
from ruler.rules.base import load_rules, shipped_files


def test_they_have_no_problem(capsys):
    assert cli.run(["rules", "check"]) == 0, capsys.readouterr().out


def test_their_samples_hold(capsys):
    assert cli.run(["rules", "test"]) == 0, capsys.readouterr().out


def test_they_are_formatted(capsys):
    assert cli.run(["rules", "fmt", "--check"]) == 0, capsys.readouterr().out


def test_each_core_rule_has_a_check_or_an_example():
    rules = load_rules(file for file in shipped_files() if file.path.startswith("rules/core/"))
    assert rules
    tried = (rule for rule in rules if getattr(rule, "checks", ()) or any(s.translates for s in rule.samples))
    assert {rule.name for rule in rules} - {rule.name for rule in tried} == set()
