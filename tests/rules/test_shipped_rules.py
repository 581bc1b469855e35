from ruler import cli
from ruler.authoring.testing import try_samples
from ruler.rules.base import load_rules, shipped_files
from ruler.settings import Settings


def test_they_have_no_problem(capsys):
    assert cli.run(["rules", "check"]) == 0, capsys.readouterr().out


def test_their_samples_and_boundary_values_hold():
    report = try_samples(shipped_files(), Settings(), strict=True)
    assert not report.failures, "\n\n".join(map(str, report.failures))
    assert report.boundaries.spellings > 3000


def test_they_are_formatted(capsys):
    assert cli.run(["rules", "fmt", "--check"]) == 0, capsys.readouterr().out


def test_each_core_rule_has_a_check_or_an_example():
    rules = load_rules(file for file in shipped_files() if file.path.startswith("rules/core/"))
    assert rules
    tried = (rule for rule in rules if getattr(rule, "checks", ()) or any(s.translates for s in rule.samples))
    assert {rule.name for rule in rules} - {rule.name for rule in tried} == set()
