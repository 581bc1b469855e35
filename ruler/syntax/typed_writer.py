"""What the writers of languages with declared types have in common."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import ClassVar

from ruler.syntax.brackets import signs
from ruler.syntax.fixing import Fix
from ruler.syntax.parsed import Declaration, ParsedCode, Routine, Statement
from ruler.syntax.splices import Splice
from ruler.syntax.writer import Heading, Writer
from ruler.values.types import INT, MAPPINGS, Type


class TypedWriter(Writer):
    HAS_CHARACTERS = True
    INTEGERS: ClassVar[Mapping[int, str]]
    """The types that a new integer variable may get, by their bits, the narrowest first."""
    SPELLINGS: ClassVar[Mapping[str, str]]
    """Of the other kinds, by their variants or names. `{0}` is the type of the items, and `{arguments}` those
    of the keys and items as type arguments. A container that is not listed is written as a `list`."""

    def represent(self, kind: Type) -> Type:
        item, key = (self.represent(part) if part else None for part in (kind.item, kind.key))
        return Type(self.HELD_AS.get(kind.name, kind.name), item, key, self._bits(kind))

    def _bits(self, kind: Type) -> int:
        fitting = (bits for bits in self.INTEGERS if kind.bits <= bits)
        return next(fitting, max(self.INTEGERS)) if kind.name == "int" else 0

    def type_name(self, kind: Type | None) -> str:
        kind = kind or INT
        name = "map" if kind.name in MAPPINGS else kind.name
        spelling = self.SPELLINGS.get(kind.variant) or self.SPELLINGS.get(name)
        if kind.is_scalar:
            return spelling or self.INTEGERS[self._bits(kind)]
        held = [*map(self.type_name, (kind.key, kind.item) if name == "map" else (kind.item,))]
        arguments = ", ".join(map(self.type_argument, held))
        return (spelling or self.SPELLINGS["list"]).format(*held, arguments=arguments)

    def empty_function(self, heading: Heading) -> str:
        def name(kind: Type | None) -> str:
            return self.type_name(kind and self.represent(kind))

        parameters = ", ".join(f"{name(kind)} {each}" for each, kind in heading.parameters.items())
        result = name(heading.result) if heading.has_result else "void"
        return f"{'static ' * self.is_static(heading)}{result} {heading.name}({parameters}) {{\n}}"

    def is_static(self, heading: Heading) -> bool:
        return "static" in heading.beside.split()

    def redeclare(self, program: ParsedCode, declaration: Declaration, kind: Type) -> tuple[str, str]:
        """The type and the declarator that give a variable this kind."""
        raise NotImplementedError

    def declared_kind(self, program: ParsedCode, declaration: Declaration) -> Type | None:
        declarator = program.uncommented(declaration.declarator)
        if declaration.name not in declarator or declarator.lstrip("& ").startswith("["):
            return None
        kind = super().declared_kind(program, declaration)
        for _ in range(0 if declarator == declaration.name else _dimensions(declarator)):
            kind = Type("array", kind)
        return kind

    def result_kind(self, program: ParsedCode, routine: Routine) -> Type | None:
        return self.named_kind(program.uncommented(routine.result_type)) if routine.result_type else None

    def retype(self, program: ParsedCode, kinds: Mapping[Declaration | Routine, Type]) -> list[Fix]:
        fixes, shared = [], {}
        for owner, kind in kinds.items():
            if isinstance(owner, Routine):
                if owner.result_type:
                    name = self.type_name(kind)
                    fixes.append(Fix([Splice(*owner.result_type, name)], f"the result needs the type {name}"))
            elif owner.statement and owner.statement.pieces:
                shared[owner.statement.span] = owner.statement.pieces
            else:
                fixes.append(self._retype_one(program, owner, kind))
        for pieces in shared.values():
            fixes.append(self._retype_pieces(program, pieces, kinds))
        return list({fix.splices[0][:2]: fix for fix in fixes if fix.splices}.values())

    def _retype_one(self, program: ParsedCode, declaration: Declaration, kind: Type) -> Fix:
        type_text, declarator = self.redeclare(program, declaration, kind)
        changes = [(declaration.type, type_text), (declaration.declarator, declarator)]
        if (
            declaration.statement
            and (old := self.declared_kind(program, declaration))
            and old.scalar is not old
        ):
            # The initialiser of a container may name the type of its items again.
            tail = declaration.declarator._replace(
                start=declaration.declarator.end, end=declaration.statement.head.end
            )
            item = rf"\b{self.type_name(old.scalar)}\b(?=\s*[>\[])"
            changes.append((tail, re.sub(item, self.type_name(kind.scalar), program.text(tail))))
        splices = [Splice(*span, text) for span, text in changes if text != program.text(span)]
        return Fix(splices, f"{declaration.name} needs the type {self.type_name(kind)}")

    def _retype_pieces(
        self, program: ParsedCode, pieces: list[Statement], kinds: Mapping[Declaration | Routine, Type]
    ) -> Fix:
        """`int a, b;` keeps one type if it can, and is split if it cannot."""
        declared = [each for each in pieces[0].routine.declarations if each.statement in pieces]
        written = program.text(declared[0].type)
        types = [
            self.redeclare(program, each, kinds[each])[0] if each in kinds else written for each in declared
        ]
        why = f"{', '.join(each.name for each in declared if each in kinds)} need other types"
        if len(set(types)) == 1 or len(declared) != len(pieces):
            return Fix([Splice(*declared[0].type, types[0])], why)
        texts = [piece.alone.replace(written, new, 1) for piece, new in zip(pieces, types, strict=True)]
        return Fix([Splice(*pieces[0].span, " ".join(texts))], why)


def _dimensions(declarator: str) -> int:
    return sum(sign in ("[", "*") and not around for sign, _, around in signs(declarator, "[]*"))
