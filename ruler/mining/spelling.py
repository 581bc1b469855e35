"""Writes a draft's patterns as text: the example's own, with holes, evenly spaced."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise

from ruler.languages import Language
from ruler.mining.drafts import Draft, heads_of, rewritten, tree_hash
from ruler.mining.examples import ExampleSide
from ruler.rules.generalising import with_holes
from ruler.rules.model import Level
from ruler.rules.patterns import Pattern, read_pattern
from ruler.syntax.brackets import signs
from ruler.syntax.program import Span, Statement
from ruler.syntax.tree import Node
from ruler.syntax.writer import Writer

_KEYWORDS = frozenset(
    {"and", "do", "else", "for", "if", "in", "is", "lambda", "new", "not", "of", "or", "return", "while"}
)
_TYPE_ARGUMENTS = ("type_arguments", "template_argument_list")
_STEPS = ("++", "--")
_CLOSE_GENERIC = frozenset({">", ">>"})
_SPELLINGS_TRIED = 4
_INDENT = "    "


def spell(drafts: Sequence[Draft], side: int) -> str | None:
    """The commonest text among equal drafts that reads back as their pattern."""
    level, texts = drafts[0].level, Counter[str]()
    for draft in drafts:
        example, tree = draft.subtrees.example, (draft.source, draft.target)[side]
        excerpt = (example.source, example.target)[side]
        # A loop that declares its counter can be written anywhere.
        borrows = any(each.node.kind == "for" and not each.declares for each in excerpt.statements)
        texts[_text(excerpt, tree, level)] += 1 if borrows else len(drafts)
        texts[_text(excerpt, _unqualified(tree), level) if draft.own_names else ""] += 0
    language, wanted = excerpt.program.language, tree_hash(*heads_of(tree))
    ranked = sorted(filter(None, texts), key=lambda text: (-texts[text], len(text), text))
    for text in ranked[:_SPELLINGS_TRIED]:
        if _reading(language, text, level) == wanted:
            return _simplest(language, text, level)
    return None


def _unqualified(node: Node) -> Node:
    """Writes `size` for `self.size`, which is that name only inside its class."""
    return rewritten(node, lambda each: ("hole", each.mark) if each.kind == "external" else None)


def _reading(language: Language, text: str, level: Level) -> int | None:
    pattern = read_pattern(language, text, level)
    if not isinstance(pattern, Pattern):
        return None
    return tree_hash(*pattern.heads)


def _simplest(language: Language, text: str, level: Level) -> str:
    """Without what the example had and the pattern does not need."""
    pattern = read_pattern(language, text, level)
    assert isinstance(pattern, Pattern)
    for shorter in _shortenings(pattern, text):
        if shorter != text and _reading(language, shorter, level) == _reading(language, text, level):
            return _simplest(language, shorter, level)
    return text


def _shortenings(pattern: Pattern, text: str) -> Iterator[str]:
    """With one list of type arguments less, or one pair of parentheses; or without an item's type."""
    tokens, origin = pattern.snippet.program.tokens_in(pattern.snippet.span), pattern.snippet.span.start
    language = pattern.snippet.program.language
    for each in (x for routine in pattern.snippet.program.routines for x in routine.declarations):
        if each.statement and each.statement.node.kind == "foreach" and language.writer.HAS_CHARACTERS:
            inferred = language.samples.type_name(None)
            yield text[: each.type.start - origin] + inferred + text[each.type.end - origin :]
    for closer, following in pairwise(tokens):
        if closer.text == ">" and following.text == "(" and closer.parent.endswith(_TYPE_ARGUMENTS):
            *_, inside = signs(text[: closer.start - origin], "<>")
            yield text[: inside.around[-1] + 1] + text[closer.start - origin :]
    for node in pattern.tree(as_run=bool(pattern.statements)).walk():
        start, end = (offset - origin for offset in (node.start, node.end))
        if node.wrapped and text[start - 1 : start] + text[end : end + 1] == "()":
            gap = " " if text[start - 2 : start - 1] == ")" else ""
            yield text[: start - 1] + gap + text[start:end] + text[end + 1 :]


def _text(excerpt: ExampleSide, tree: Node, level: Level) -> str:
    """Empty where the example has no text of its own for this."""
    if level != "statement":
        return _spliced(excerpt, Span(tree.start, tree.end), tree)
    heads = dict(zip(excerpt.statements, heads_of(tree), strict=True))
    if any(statement.pieces for statement in heads):
        return ""
    writer = excerpt.program.language.writer
    lines = list(_lines(excerpt, heads, excerpt.statements[0].parent))
    return _in_a_line(lines, writer) if writer.BRACES else "\n".join(lines)


def _in_a_line(statements: Sequence[str], writer: Writer) -> str:
    """Where a line's end closes a statement, a semicolon takes its place."""
    text = statements[0]
    for each in statements[1:]:
        text += f" {each}" if writer.TERMINATOR or each.startswith("else") else f"; {each}"
    return text


def _lines(excerpt: ExampleSide, heads: dict[Statement, Node], parent: Statement | None) -> Iterator[str]:
    writer = excerpt.program.language.writer
    needs_braces = writer.BRACES and not writer.TERMINATOR
    for statement, head in heads.items():
        if statement.parent is not parent:
            continue
        text, body = _spliced(excerpt, statement.head, head), list(_lines(excerpt, heads, statement))
        if head.kind == "do":
            yield f"do ... {text}"
        elif statement.body_span and not body:
            yield f"{text} {{ ... }}" if needs_braces else f"{text} ..."
        elif writer.BRACES and (len(body) > 1 or (body and needs_braces)):
            yield f"{text} {{ {_in_a_line(body, writer)} }}"
        elif writer.BRACES:
            yield " ".join([text, *body])
        else:
            yield from (text, *(_INDENT + line for line in body))


def _spliced(excerpt: ExampleSide, span: Span, tree: Node) -> str:
    """A hole is one token, however many it replaces."""
    holes = [node for node in tree.walk() if node.kind == "hole"]
    texts: dict[int, str] = {}
    code = excerpt.program.code
    for token in excerpt.program.tokens_in(span):
        around = next((each for each in holes if each.start <= token.start < each.end), None)
        whole = Span(around.start, max(around.end, token.end)) if around else Span(token.start, token.end)
        texts[whole.start] = with_holes(excerpt.program, whole, tree)
    attached = {
        nth for nth, start in enumerate(texts) if code[start - 1 : start] == "]" and code[start].isalpha()
    }
    return "".join(_spaced(list(texts.values()), attached))


def _spaced(tokens: Sequence[str], attached: Collection[int]) -> Iterator[str]:
    """Spaces go between words, around infix operators, and after separators and keywords.

    The words at the `attached` places stay close to the bracket before them, as in `[]int`.
    """
    previous, after_operand, gap, generics, is_closed = "", False, False, 0, True
    for place, token in enumerate(tokens):
        is_word = token[0] in "$_\"'`" or token[0].isalnum() or token[-1].isalnum()
        opens = token == "<" and previous[:1].isalpha() and not _CLOSE_GENERIC.isdisjoint(tokens[place:])
        closes = generics > 0 and token in _CLOSE_GENERIC
        generics += opens - closes * len(token)
        is_infix = after_operand and not (opens or closes) and _is_infix(token, tokens)
        is_infix &= token != ":" or "?" in tokens or tokens[:place].count("[") == tokens[:place].count("]")
        opens_block = token == "{" and (previous == ")" or tokens[place + 1 : place + 2] == ["return"])
        starts_type = (
            previous[-1:].isalnum() and token == "[" and place + 2 in attached and tokens[place + 1] == "]"
        )
        is_next_word = starts_type or (after_operand and is_word and place not in attached)
        is_edge = opens_block or (token == "}" and not is_closed)
        is_closed = not opens_block and (is_closed or token == "}")
        stands_apart = is_infix or is_edge or is_next_word or (gap and token not in ");:")
        yield f" {token}" if stands_apart else token
        separates = token in ",;" or (token == ":" and "lambda" in tokens)
        gap = is_infix or opens_block or separates or token in _KEYWORDS
        if token not in _STEPS:
            after_operand = closes or token in ")]}" or (is_word and token not in _KEYWORDS)
        previous = token


def _is_infix(token: str, tokens: Sequence[str]) -> bool:
    """A colon is, in a conditional and in a loop over a collection, but not in a slice or before a body."""
    if token == ":":
        return "?" in tokens or ("for" in tokens and tokens[-1] != ":")
    return token[0] in "+-*/%&|^<>=?!:" and token not in (*_STEPS, "->", "::")
