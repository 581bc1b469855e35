"""Which functions can have a say in what another does. It errs towards more, since a verdict rests on it."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache, cached_property
from itertools import pairwise

from ruler.caching import digest
from ruler.porting.pieces import Pieces, keys_of, outermost
from ruler.syntax.flow import principal_writes, target_of
from ruler.syntax.program import Program, Routine, Statement, Variable
from ruler.syntax.tree import Node

_WORD = re.compile(r"[\w$]+")
_PLAIN = ("number", "string", "mark", "unary", "binary", "empty", "type")


class Dependencies:
    """Of one side. A function depends on every function whose name it has, even in a text."""

    def __init__(self, program: Program) -> None:
        self.program, self.keys = program, keys_of(program)
        self.pieces = Pieces.of(program, self.keys)
        self._functions = [each for each in program.routines[1:] if outermost(each) is each]
        self._statements: defaultdict[Routine, list[Statement]] = defaultdict(list)
        for each in program.statements:
            self._statements[outermost(each.routine)].append(each)
        self._words = {each: self._words_in(each) for each in self._functions}
        self._reached = cache(self._reached_from)

    def of(self, routines: Iterable[Routine]) -> set[Routine]:
        """With themselves, as outermost functions."""
        return {x for each in routines if each.outer for x in self._reached(outermost(each))}

    def digest(self, routines: Iterable[Routine]) -> str:
        """Of their code, and of all that they depend on beyond what is `shared`."""
        keys = sorted(self.keys[each] for each in self.of(routines))
        return digest(*(f"{each} {self.pieces.functions[each].digest}" for each in keys))

    @cached_property
    def shared(self) -> str:
        """A digest of what anything may depend on: the code outside functions, and those that run unnamed."""
        return digest(self.pieces.outside_digest, self.digest(self._unnamed()))

    def has_state(self, owner: str) -> bool:
        """Whether one call of a class's methods may leave something for the next."""
        lineage = self.program.interface.lineage(owner)
        own = self.of(x for x in self._functions if x.full_owner in lineage and not x.is_constructor)
        users = {x for x in own if not x.is_constructor and (not x.owner or x.full_owner in lineage)}
        return any(
            outermost(routine) in users
            for name in self._changeable
            for routine, _ in self.program.member_uses.get(name, ())
        )

    def _words_in(self, routine: Routine) -> set[str]:
        tokens = (each.text for each in self.program.tokens_in(routine.span))
        marks = (node.mark for each in self._statements[routine] for node in each.nodes)
        return {*tokens, *marks, *self.program.interface.lineage(routine.full_owner), routine.owner}

    def _reached_from(self, start: Routine) -> set[Routine]:
        found, words = [start], set[str]()
        for routine in found:
            if any(self._calls_a_value(x, node) for x in self._statements[routine] for node in x.nodes):
                return {*self._functions}
            new = [*self._words[routine] - words]
            words.update(new)
            for word in new:
                found += (each for each in self._named.get(word, ()) if each not in found)
                new += (fresh := self._made_of.get(word, set()) - words)
                words |= fresh
        return {*found}

    def _calls_a_value(self, statement: Statement, node: Node) -> bool:
        """Such as `getattr(self, name)()`, which may be any function."""
        if node.kind != "call":
            return False
        callee, routine = node.children[0], statement.routine
        if callee.kind != "name":
            return callee.kind in ("call", "index")
        owner = Variable.seen_from(routine, callee.mark).routine
        is_known = callee.mark in self._defined or any(x.name == callee.mark for x in owner.parameters)
        return bool(owner.outer) and not is_known

    @cached_property
    def _defined(self) -> set[str]:
        return {each.name for each in self.program.routines}

    @cached_property
    def _named(self) -> dict[str, list[Routine]]:
        """A class stands for its constructors. One with a foreign base stands for all its methods."""
        found, interface = defaultdict(list), self.program.interface
        for each in self._functions:
            is_called_back = any(x not in interface.classes for x in interface.lineage(each.full_owner)[1:])
            for name in {each.name, *[each.owner, each.full_owner] * (each.is_constructor or is_called_back)}:
                found[name].append(each)
        return found

    @cached_property
    def _loading(self) -> list[Statement]:
        """The statements that run when the program is loaded."""
        top = self.program.routines[0]
        main = top.body_span
        return [each for each in top.statements if not (main and main.start <= each.span.start < main.end)]

    @cached_property
    def _made_of(self) -> dict[str, set[str]]:
        """The words that give each global its value; and for a name that an import changes, the first."""
        found = defaultdict(set)
        for each in self._loading:
            for name in principal_writes(each.node):
                found[name].update(_WORD.findall(self.program.text(each.head)))
        tokens = [each.text for each in self.program.tokens]
        for old, between, new in zip(tokens, tokens[1:], tokens[2:], strict=False):
            if between in ("as", ":") and old in self._named:
                found[new].add(old)
        return found

    def _unnamed(self) -> Iterator[Routine]:
        """Those that an operator, a library, a decorator or the loading may call."""
        program, mentioned = (
            self.program,
            {x for own, words in self._words.items() for x in words - {own.name}},
        )
        public = {each.name for each in program.interface.members if each.is_public}
        calling = (each for each in self._loading if any(node.kind == "call" for node in each.nodes))
        loaded = {node.mark for each in calling for node in each.nodes}
        for sign, token in pairwise(program.tokens):
            if sign.text == "@" and token.text in self._named:
                loaded.add(token.text)
                yield from [each for each in self._functions if each.span.end > token.end][:1]
        yield from (each for name in loaded for each in self._named.get(name, ()))
        for each in self._functions:
            is_special = each.purpose or not _WORD.fullmatch(each.name) or each.name.endswith("__")
            if not each.is_constructor and (is_special or each.name not in mentioned | public):
                yield each

    @cached_property
    def _changeable(self) -> set[str]:
        """The fields and globals but for those that are set once, to a plain value or a pattern."""
        found = set[str]()
        for each in self.program.statements:
            is_first = each.routine.is_constructor or not each.routine.outer
            for node in (x for x in each.nodes if target_of(x) is not None):
                value = [*node.children[-1].walk()]
                is_plain = all(x.kind in _PLAIN for x in value) and node.children[-1].kind != "empty"
                if not (is_first and (is_plain or any(x in self._patterns for x in value))):
                    own = (Variable.seen_from(each.routine, name) for name in principal_writes(node))
                    found.update(variable.name for variable in own if not variable.routine.outer)
        return found

    @cached_property
    def _patterns(self) -> set[Node]:
        return {node for node, each in self.program.notated.items() if each.notation == "pattern"}
