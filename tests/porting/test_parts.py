"""Pending, skipped and paired parts, and preconditions."""

import pytest

SOURCE = """
def _digits(n: int) -> int:
    return len(str(abs(n)))

def _half(n: int) -> int:
    return n >> 1

def width(n: int) -> int:
    return _digits(n) + 1

def middle(n: int) -> int:
    return _half(n)

def cell(n: int) -> int:
    if n > 5:
        return width(n)
    return 2

def dump(n: int) -> str:
    return repr(n)
"""


def test_what_waits_for_its_port(port, check):
    target = """
    function width(n) { throw new Error("Not implemented"); }
    function middle(n) { return n >> 1; }
    function cell(n) {
      if (n > 5) { return width(n); }
      return 2;
    }
    """
    port(SOURCE, target, '[ports.shop.parts.dump]\nskip = "not wanted"')
    found = check()
    assert found["statuses"] == {
        "_digits": "pending",
        "width": "pending",
        "middle": "agrees",
        "cell": "unchecked",
        "dump": "skipped",
    }
    assert not found["differences"] and "it calls the stub width" in found["parts"][3]["cause"]
    assert (found["progress"]["ported"], found["progress"]["parts"]) == (2, 4)


def test_a_port_of_stubs_alone_is_all_pending(port, check):
    port(SOURCE, "function width(n) { throw new Error('TODO'); }")
    found = check()
    assert set(found["statuses"].values()) == {"pending"}
    assert found["progress"]["ready"] == ["_digits", "_half", "dump"]


def test_a_port_that_is_ahead_of_its_source_is_not_made_a_stub(port, check):
    port(
        "def f(n: int):\n    raise NotImplementedError\n\ndef g():\n    return 1\n",
        "function f(n) { return n; }",
    )
    found = check("--fix")
    assert found["statuses"]["f"] == "diverges" and not found["fixed"]


def test_a_pairing_that_the_settings_give(port, check):
    source = "def area(n: int) -> int:\n    return n * n\n\ndef size(n: int) -> int:\n    return n + 1\n"
    target = "function size(n) { return n * n; }\nfunction next(n) { return n + 1; }\n"
    parts = '[ports.shop.parts]\narea.target = "size"\nsize.target = "next"'
    port(source, target, parts)
    found = check()
    assert found["passes"] and [each["target"] for each in found["parts"]] == ["size", "next"]


HALF = "def half(n: int) -> int:\n    return n // 2 if n < 20 else half(-n)\n"


@pytest.mark.parametrize(
    ("body", "condition", "status"),
    [
        ("return n < 20 ? Math.trunc(n / 2) : Math.floor(-n / 2);", "n >= 0", "agrees"),
        ("return n < 20 ? Math.trunc(n / 2) : half(-n);", "n >= 0", "diverges"),
        ("return n < 20 ? Math.floor(n / 2) : half(-n);", "m >= 0", "unchecked"),
    ],
)
def test_a_precondition_binds_only_the_calls_of_a_test(port, check, body, condition, status):
    port(HALF, f"function half(n) {{ {body} }}", f'effort = 0\nparts.half.requires = "{condition}"')
    [part] = check()["parts"]
    assert part["status"] == status and (status != "unchecked" or "NameError" in part["cause"])


@pytest.mark.parametrize(
    ("ending", "source", "condition"),
    [
        (
            "java",
            "class S { int n; S(int n) { super(); this.n = n; } int take() { return --n / 2; } }",
            "n > 0",
        ),
        (
            "js",
            "class S { constructor(n) { this.n = n; } take() { return Math.trunc(--this.n / 2); } }",
            "this.n > 0",
        ),
        ("cpp", "struct S { int n; S(int n) : n(n) {} int take() { return --n / 2; } };", "n > 0"),
    ],
)
def test_a_precondition_on_an_objects_state(write, check, ending, source, condition):
    target = """
    class S:
        def __init__(self, n: int):
            self.n = n
        def take(self) -> int:
            self.n -= 1
            return self.n // 2
    """
    toml = f'[ports.s]\nsource = "S.{ending}"\ntarget = "s.py"\neffort = 0\n'
    parts = f'parts."S.take".requires = "{condition}"\nparts."new S".requires = "n < 1000"'
    write({f"S.{ending}": source, "s.py": target, "ruler.toml": toml + parts})
    assert check()["statuses"] == {"new S": "agrees", "S.take": "agrees"}


def test_a_whole_program_is_one_part(port, check, edit):
    target = "const n = Number(require('fs').readFileSync(0, 'utf8'));\nconsole.log(n + 2);\n"
    port("n = int(input())\nprint(n + 1)\n", target)
    assert check()["statuses"] == {"(top level)": "diverges"}
    assert check("--fix")["statuses"] == {"(top level)": "agrees"}
