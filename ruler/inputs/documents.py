"""A program as it was saved, and the way back to that form from edited code."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from ruler import limits
from ruler.errors import InputError, Place
from ruler.inputs.decoding import MARK, Encoding, decode, has_stray_nul, plain_lines, too_large
from ruler.inputs.lines import changes, ending, split_lines
from ruler.inputs.markdown import CodeBlock, code_block
from ruler.languages import Language

_DOS_END_OF_FILE = "\x1a"


@dataclass(frozen=True, slots=True)
class Document:
    path: str
    text: str
    """The text as it was saved, with its own line ends and any Markdown."""
    code: str
    """What the rest of RulER reads: see `Side.code`."""
    block: CodeBlock
    encoding: Encoding = field(default_factory=Encoding)
    data: bytes | None = None
    """The file's bytes, where it came from one."""

    @classmethod
    def of_bytes(cls, data: bytes, path: str, language: Language | None, encoding: str | None) -> Document:
        text, found = decode(data, path, encoding)
        return replace(cls.of_text(text, path, language), encoding=found, data=data)

    @classmethod
    def of_text(cls, text: str, path: str, language: Language | None) -> Document:
        _refuse_unreadable(text, path)
        code = plain_lines(text.lstrip(MARK).removesuffix(_DOS_END_OF_FILE)).removesuffix("\n") + "\n"
        block = CodeBlock(range(code.count("\n")))
        if "```" in code or "~~~" in code:
            lines = code.split("\n")[:-1]
            block = code_block(lines, language, path)
            code = block.alone(lines)
        if not code.strip():
            raise InputError("there is no code: the program is empty", Place(path))
        return cls(path, text, code, block)

    @classmethod
    def of_nothing(cls, path: str, data: bytes) -> Document:
        """A blank file of a project. It may mark a package."""
        return cls(path, data.decode(), "\n", CodeBlock(range(1)), data=data)

    def restore(self, edited: str) -> str:
        """The saved text with the changes that turn `code` into `edited`, and no others."""
        body = self.text.lstrip(MARK)
        marks = self.text.removesuffix(body)
        trailer = _DOS_END_OF_FILE if body.endswith(_DOS_END_OF_FILE) else ""
        lines = split_lines(body.removesuffix(trailer))
        unended = not ending(lines[-1])
        if unended:
            lines[-1] += ending(lines[-2]) if len(lines) > 1 else "\n"
        self._edit(lines, edited)
        if unended and lines:
            lines[-1] = lines[-1].rstrip("\r\n")
        return marks + "".join(lines) + trailer

    def _edit(self, lines: list[str], edited: str) -> None:
        start, margin = self.block.lines.start, self.block.margin
        old = self.code.split("\n")[start:-1]
        new = _without_blanks(edited.removesuffix("\n").split("\n"), start)
        endings = [ending(line) for line in lines[start : self.block.lines.stop]]
        for gone, come in reversed(changes(old, new)):
            last = max(gone.stop - 1, 0)
            lines[start + gone.start : start + gone.stop] = [
                (new[number] and margin + new[number]) + endings[min(gone.start + nth, last)]
                for nth, number in enumerate(come)
            ]

    def encode(self, text: str) -> bytes:
        """`text` in the file's encoding."""
        codec, mark = self.encoding.codec, self.encoding.mark
        try:
            if self.data is None or mark + self.text.encode(codec) == self.data:
                return mark + text.encode(codec)
            # Some code pages have two spellings of one character; unchanged lines keep theirs.
            spellings = dict(zip(split_lines(self.text), self.data.splitlines(keepends=True), strict=False))
            return b"".join(spellings.get(line) or line.encode(codec) for line in split_lines(text))
        except UnicodeEncodeError as error:
            cause = f"the repair needs {error.object[error.start]!r}, which {codec} cannot hold"
            raise InputError(cause, Place(self.path), "save the file as UTF-8") from None


def _without_blanks(lines: list[str], count: int) -> list[str]:
    """Drops the blank lines that stood for prose, also where an edit has put lines above them."""
    blanks = set([number for number, line in enumerate(lines) if not line][:count])
    return [line for number, line in enumerate(lines) if number not in blanks]


def _refuse_unreadable(text: str, path: str) -> None:
    if len(text) > limits.FILE_BYTES:
        raise too_large("the program", limits.FILE_BYTES, Place(path))
    if has_stray_nul(text):
        raise InputError("this is binary data, not code", Place(path))
    try:
        text.encode()
    except UnicodeEncodeError as error:
        raise InputError("half of a surrogate pair is not text", Place.at(path, text, error.start)) from None
