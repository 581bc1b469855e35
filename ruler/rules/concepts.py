"""Joins the parts of each concept, checks them, and spells them out as the alternatives of one direction."""

from __future__ import annotations

import difflib
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

from ruler.errors import RuleError
from ruler.languages import Language
from ruler.rules.alternatives import Alternative, hole_offset, partings_of, provisos_of, unbound_holes
from ruler.rules.conditions import SOURCE, TARGET, Proviso
from ruler.rules.model import Concept, LookAlike, Target
from ruler.rules.patterns import Pattern, Shape, helper_name, read_pattern, shape_of


class Spelt(NamedTuple):
    """One spelling in one language, with the part of the concept that it stands in."""

    part: Concept
    language: Language
    spelling: Target

    @property
    def pattern(self) -> Pattern:
        found = read_pattern(self.language, self.spelling.code.text, self.part.level)
        assert isinstance(found, Pattern), "checked when the concept was loaded"
        return found

    @property
    def shape(self) -> tuple[Language, Shape]:
        return self.language, shape_of(self.pattern.heads)

    @property
    def is_approximate(self) -> bool:
        return bool(self.spelling.caveat) and not self.spelling.writable


class Concepts:
    """A later file adds to a concept by its name, or by a former one. Earlier parts take precedence."""

    def __init__(self, parts: Iterable[Concept]) -> None:
        parts = list(parts)
        self._current = {former: part.name for part in parts for former in part.former_names}
        self.parts: dict[str, list[Concept]] = {}
        for part in parts:
            self.parts.setdefault(self.name_of(part.name), []).append(part)
        self._helpers: dict[Language, dict[str | None, str]] = {}
        self._likes: dict[str, list[tuple[str, Concept, LookAlike]]] = {}
        for part in parts:
            for like in part.look_alikes:
                names = self.name_of(part.name), self.name_of(like.name)
                for one, other in (names, names[::-1]):
                    self._likes.setdefault(one, []).append((other, part, like))

    def name_of(self, name: str) -> str:
        return self._current.get(name, name)

    def spellings(self, name: str, language: Language | None = None) -> list[Spelt]:
        """A mined one gives way to a written one of its shape, whose guards it may lack.

        A language also has those of its base, but for a pattern that it spells itself.
        """
        found = [
            Spelt(part, each, spelling)
            for part in self.parts.get(self.name_of(name), ())
            for spelling in part.spellings
            for each in spelling.languages
            if language in (None, each)
        ]
        if language and language.base:
            own = {each.spelling.code.text for each in found if each.part.support is None}
            inherited = (each._replace(language=language) for each in self.spellings(name, language.base))
            found += [each for each in inherited if each.spelling.code.text not in own]
        mined = {each.language for each in found if each.part.support is not None}
        written = {x.shape for x in found if x.language in mined and x.part.support is None}
        return [each for each in found if each.part.support is None or each.shape not in written]

    def has_checks(self, name: str) -> bool:
        return any(each.checks for each in self.parts[self.name_of(name)])

    def look_alikes(self, name: str) -> list[str]:
        return [other for other, _, _ in self._likes.get(self.name_of(name), ())]

    def helpers_of(self, spelt: Spelt) -> tuple[str, ...]:
        """Its own, and those that it calls and another spelling defines."""
        language = spelt.language
        if language not in self._helpers:
            spellings = [each for parts in self.parts.values() for part in parts for each in part.spellings]
            kin = (each for owner in language.lineage for each in spellings if owner in each.languages)
            codes = [code for each in kin for code in each.helpers]
            self._helpers[language] = {helper_name(language, code): code for code in reversed(codes)}
        known = self._helpers[language] | {
            helper_name(language, code): code for code in spelt.spelling.helpers
        }
        names = (node.mark for node in spelt.pattern.nodes if node.kind in ("name", "external"))
        called = (known[name] for name in names if name in known)
        return tuple(dict.fromkeys([*spelt.spelling.helpers, *called]))

    # Alternatives

    def alternatives(self, name: str, source: Language, target: Language) -> Iterator[Alternative]:
        """A patch tries a look-alike only where it is shorter than the exact spelling, and then first."""
        exact = self.spellings(name, target)
        shortest = min(
            (len(x.spelling.code.text) for x in exact if x.spelling.writable and x.part.support is None),
            default=999,
        )
        for one in self.spellings(name, source):
            for other_name, part, like in self._likes.get(name, ()):
                doubt = Proviso(
                    SOURCE, tuple(each.condition for each in like.caveat.unless), like.caveat.text
                )
                for other in self.spellings(other_name, target):
                    if not (one.is_approximate or other.is_approximate):
                        yield from (
                            each._replace(
                                path=part.file.path,
                                line=part.line,
                                provisos=(*each.provisos, doubt),
                                writable=each.writable and len(each.target) < shortest,
                                look_alike=other_name,
                                partings=(*each.partings, *partings_of(like.caveat)),
                            )
                            for each in self._paired(name, one, other)
                        )
            for other in exact:
                yield from self._paired(name, one, other)

    def _paired(self, name: str, one: Spelt, other: Spelt) -> Iterator[Alternative]:
        before, after = one.pattern, other.pattern
        if other.spelling.source_only or (before.is_bare and after.is_bare):
            return
        if one.spelling.caveat and other.spelling.caveat and (one.is_approximate or other.is_approximate):
            is_one_flaw = one.spelling.caveat == other.spelling.caveat
            if not (is_one_flaw and (one.spelling.writable or other.spelling.writable)):
                return  # What is only roughly the concept says little of what is roughly so in another way.
        are_long = min(len(before.statements), len(after.statements)) > 1
        if are_long and not (one.spelling.writable or other.spelling.writable):
            return  # Two long ways round are compared statement by statement.
        sorts = self._sorts(name) | self._sorts(other.part.name)
        is_patch = not unbound_holes(before, after, sorts, other.part.level) and (
            not before.is_bare or sorts.get(before.snippet.node.mark) == ("tested",)
        )
        provisos = [*provisos_of(one.spelling, SOURCE), *provisos_of(other.spelling, TARGET)]
        ours, theirs = ({each.text for each in spelt.spelling.caveats} for spelt in (one, other))
        # With the same caveat, both differ from the concept in the same way.
        provisos = [each for each in provisos if each.caveat not in ours & theirs]
        parts = self.parts[name]
        owner = min(one.part, other.part, key=lambda each: parts.index(each) if each in parts else len(parts))
        mined = [each.part for each in (other, one) if each.part.support is not None]
        owner = next(iter(mined), owner)
        yield Alternative(
            name,
            owner.file.path,
            owner.line,
            other.part.level,
            one.spelling.code.text,
            other.spelling.code.text,
            sorts=tuple(sorts.items()),
            provisos=tuple(provisos),
            writable=other.spelling.writable and is_patch,
            mined=bool(mined),
            concept=True,
            indirect=not (one.spelling.writable or one.spelling.source_only),
            approximate=one.is_approximate,
            imports=other.spelling.imports,
            helpers=self.helpers_of(other),
            partings=partings_of(*one.spelling.caveats, *other.spelling.caveats),
        )

    def _sorts(self, name: str) -> dict[str, tuple[str, ...]]:
        return dict(each.condition for part in self.parts[self.name_of(name)] for each in part.constraints)

    # Problems

    def problems(self, part: Concept) -> list[RuleError]:
        """The problems that show only beside the concept's other parts, whose patterns must all parse."""
        first = self.parts[self.name_of(part.name)][-1]
        if part.level != first.level:
            cause = f"concept {part.name} is at the {first.level} level at {first.file.path}:{first.line}"
            return [part.error(cause, hint=f"write `{first.level}` to add to it, or choose another name")]
        spellings = self.spellings(part.name)
        if len(languages := {each.language for each in spellings}) < 2:
            known = "".join(f" only in {language.title}" for language in languages) or " in no language"
            near = difflib.get_close_matches(part.name, sorted(self.parts.keys() - {part.name}), 1)
            hint = "add a spelling in another language, such as: java `pattern`"
            hint += "".join(f"; or did you mean to add to {name}?" for name in near)
            return [part.error(f"concept {part.name} is spelt{known}", hint=hint)]
        problems = list(self._lacking(part, spellings, spellings))
        for like in part.look_alikes:
            problems += self._look_alike_problems(part, like, spellings)
        return list({str(problem.place): problem for problem in reversed(problems)}.values())

    def _look_alike_problems(
        self, part: Concept, like: LookAlike, spellings: Sequence[Spelt]
    ) -> Iterator[RuleError]:
        others = self.spellings(like.name)
        if not others or self.name_of(like.name) == self.name_of(part.name):
            near = difflib.get_close_matches(like.name, sorted(self.parts.keys() - {part.name}))
            hint = f"the nearest are {', '.join(near)}" if near else "name a concept that is in force"
            yield part.error(f"there is no other concept {like.name!r}", like.offset, hint)
        elif others[0].part.level != part.level:
            cause = f"concept {like.name} is at the {others[0].part.level} level"
            yield part.error(cause, like.offset, "look-alikes are at one level")
        else:
            yield from self._lacking(part, spellings, others)
            yield from self._lacking(part, others, spellings)

    def _lacking(self, part: Concept, ones: Sequence[Spelt], others: Sequence[Spelt]) -> Iterator[RuleError]:
        """A spelling may leave a hole out only if its caveat owns up to that."""
        for one, other in product(ones, others):
            if other.spelling.source_only or one.language is other.language:
                continue
            if one.spelling.caveat or part not in (one.part, other.part):
                continue
            sorts = self._sorts(one.part.name) | self._sorts(other.part.name)
            for hole in unbound_holes(one.pattern, other.pattern, sorts, part.level):
                remedy = f"or allow anything there with `where {hole} is any`"
                if other.part is part:
                    cause = f"unbound hole {hole}: the {one.language.title} spelling lacks it"
                    hint = (
                        f"use the holes of `{one.spelling.code.text.strip()}`, add {hole} to that, {remedy}"
                    )
                    yield part.error(cause, hole_offset(other.spelling.code, hole), hint)
                else:
                    where = f"{other.part.file.path}:{other.part.line}"
                    cause = f"this spelling lacks {hole}, which {other.part.name} has at {where}"
                    hint = f"use the holes of `{other.spelling.code.text.strip()}`, or choose another name"
                    yield part.error(cause, one.spelling.code.offset, hint)
