"""The values of literals, spelled one way for all languages."""

import re

_ESCAPE = re.compile(r"\\(x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|[0-7]{1,3}|.)", re.DOTALL)
_NAMED = {"n": "\n", "t": "\t", "r": "\r", "b": "\b", "f": "\f", "v": "\v", "a": "\a", "\n": ""}
_SPELLED = {"\n": "\\n", "\t": "\\t", "\r": "\\r", "\\": "\\\\", "\0": "\\0"}


def number_mark(text: str) -> str:
    """`0x10`, `16L` and `1_6` give `16`; `1e3` and `1000.f` give `1000.0`."""
    if text.isdigit() and text[0] != "0":
        return text
    plain = re.sub(r"[_'\s+](?<![eE]\+)", "", text.lower())
    whole = plain.rstrip("uln")
    try:
        return str(int(whole, 8 if re.fullmatch(r"-?0\d+", whole) else 0))
    except ValueError:
        pass
    try:
        return repr(float(plain.rstrip("fdl")))
    except ValueError:
        return plain


def number_value(mark: str) -> int | float | None:
    for convert in (int, float):
        try:
            return convert(mark)
        except ValueError:
            continue
    return None


def unescape(content: str) -> str:
    """The characters that the inside of a string literal stands for."""

    def character(found: re.Match[str]) -> str:
        code = found[1]
        if code[0] in "xu" and len(code) > 1:
            return chr(int(code[1:], 16))
        return chr(int(code, 8)) if code[0] in "01234567" else _NAMED.get(code, code)

    return _ESCAPE.sub(character, content) if "\\" in content else content


def quote(value: str, sign: str = '"') -> str:
    """A literal for `value`."""

    def spelled(character: str) -> str:
        if character == sign:
            return f"\\{sign}"
        return _SPELLED.get(character) or (character if character >= " " else f"\\{ord(character):03o}")

    return sign + "".join(map(spelled, value)) + sign


def loose_spelling(name: str) -> str:
    """Without case and underscores, which translators change."""
    return name.replace("_", "").lower()
