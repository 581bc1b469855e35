import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]


def test_each_sampled_rule_has_a_verdict():
    command = [sys.executable, str(ROOT / "benchmarks/mined_sample.py")]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stdout) == (0, "")
    assert done.stderr.count(" drawn: ") == len(list((ROOT / "rules/mined").glob("*.rrl"))) > 0
