"""The kinds of value on which spellings are compared, as a rule's checks, examples and guards show them."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from string import ascii_lowercase

from ruler.authoring.boundary_values import outline
from ruler.authoring.fitting import Fitting, fitting_of
from ruler.authoring.samples import ParsedSample
from ruler.authoring.traits import Row
from ruler.authoring.wrapping import parameters_of
from ruler.grouping import first_of_each, grouped
from ruler.rules.concepts import Concepts, Spelt
from ruler.rules.model import CheckLine, Concept, Constraint, Definition, QuotedCode, Rule, Target
from ruler.rules.patterns import HOLE
from ruler.syntax.literals import number_value
from ruler.syntax.tree import Node
from ruler.values.model import Unordered, Value
from ruler.values.types import INT, STRING, Type, type_of

_AS_KIND: Mapping[str, Callable[[int], Value]] = {
    "float": lambda number: number + 0.25,
    "string": lambda number: f"k{number}",
    "list": lambda number: [number, 1],
}
"""Makes a value of another kind in place of an integer."""
_AS_CONTAINER: Mapping[str, Callable[[list[Value]], Value]] = (
    {"set": lambda items: Unordered(first_of_each(items, repr))}
    | dict.fromkeys(("string", "builder"), lambda items: ascii_lowercase[: len(items) + 1])
    | dict.fromkeys(("map", "record"), lambda items: {f"k{n}": each for n, each in enumerate(items)})
)
"""Makes another container in place of a list."""
_SIGNS: Mapping[str, Callable[[float], bool]] = {
    "negative": lambda number: number < 0,
    "nonnegative": lambda number: number >= 0,
    "positive": lambda number: number > 0,
} | dict.fromkeys(("fixed", "sorted"), lambda _: True)
_ITEM_KINDS = {"strings": "string", "lists": "list"}


@dataclass(eq=False)
class Shape:
    """Spellings that take the same kinds of value. The first is the reference for the others."""

    fittings: list[Fitting]
    domain: Sequence[Constraint]

    @property
    def reference(self) -> Fitting:
        return self.fittings[0]

    @property
    def check(self) -> CheckLine:
        return self.reference.check

    @cached_property
    def signature(self) -> object:
        return _signature(self.check.values)

    @cached_property
    def kinds(self) -> dict[str, Type]:
        """Of the holes that vary: those that the reference reads, and that the domain leaves free."""
        read = {hole.lstrip("$") for hole in HOLE.findall(self.reference.spelt.spelling.code.text)}
        fixed = {each.hole.lstrip("$") for each in self.domain if "fixed" in each.choices}
        names = (x for x in parameters_of(self.reference) if x in read - fixed and self._is_passed(x))
        return {name: _kind_of(self.check.values[name]) for name in names}

    def _is_passed(self, name: str) -> bool:
        return all(f"$${name}" not in each.spelt.spelling.code.text for each in self.fittings)

    def completed(self, values: Row) -> Row:
        """With the check's other values. A length that only some spellings need follows its list."""
        base = self.check.values
        row = {**base, **values}
        for name, value in base.items():
            if type(value) is int and name not in self.kinds and row[name] == value:
                lists = [x for x in self.kinds if isinstance(base[x], list) and isinstance(row[x], list)]
                for other in [x for x in lists if len(base[x]) - value in (0, 1)][:1]:
                    row[name] = value + len(row[other]) - len(base[other])
        return row

    def within_domain(self, row: Row) -> Row | None:
        """Lists are sorted where they must be. None if a number is ruled out."""
        made = dict(row)
        for each in self.domain:
            name, value = each.hole.lstrip("$"), row.get(each.hole.lstrip("$"))
            if isinstance(value, list) and "sorted" in each.choices:
                made[name] = type(value)(sorted(value))
            elif isinstance(value, int | float) and not any(_SIGNS[x](value) for x in each.choices):
                return None
        return made


def _kind_of(value: Value) -> Type:
    kind = type_of(value) or INT
    return (
        replace(kind, item=STRING)
        if isinstance(value, dict) and kind.item and kind.item.name == "char"
        else kind
    )


def spellings_of(definition: Definition, concepts: Concepts) -> list[Spelt]:
    """A rule for one pair counts as a concept, with its sources and its targets as the spellings."""
    if not isinstance(definition, Rule):
        return [each for each in concepts.spellings(definition.name) if not each.spelling.source_only]
    part = Concept(
        **{name: getattr(definition, name) for name in ("name", "level", "file", "offset", "line", "domain")}
    )
    sources = [Spelt(part, definition.source_language, Target(each)) for each in definition.sources]
    return sources + [Spelt(part, definition.target_language, each) for each in definition.targets]


def shapes_of(
    definition: Definition,
    spellings: Sequence[Spelt],
    concepts: Concepts,
    checked: Sequence[Fitting],
    samples: Sequence[ParsedSample],
) -> Iterator[Shape]:
    """`checked` are the definition's checks as they were run, and `samples` its examples with values."""
    parts = list(dict.fromkeys(each.part for each in spellings))
    if isinstance(definition, Concept):
        parts = concepts.parts[concepts.name_of(definition.name)]
    domain = [each for part in parts for each in part.domain]
    domain += (x for part in parts for x in part.constraints if x.choices == ("negative",))
    look_alikes = list(_look_alikes(parts, concepts))
    failed = {(id(each.check), each.spelt) for each in checked if each.reading is None}
    passed = grouped(
        ((x.spelt, _signature(x.check.values)), x.reading) for x in checked if x.reading is not None
    )

    def shape(check: CheckLine, among: Sequence[Spelt]) -> list[Shape]:
        """Of the readings in which a spelling passed such checks, the last is the one they called for."""
        found = (fitting_of(parts[0], check, each) for each in among if (id(check), each) not in failed)
        sound = [each for each in found if each and not _hides_length(each)]
        for each in sound:
            each.reading = max(passed.get((each.spelt, _signature(check.values)), ()), default=None)
        if isinstance(definition, Concept):
            sound.sort(key=lambda each: _authority(each.spelt))
        elif sound and sound[0].spelt.language is not spellings[0].language:
            return []
        sound += filter(None, [fitting_of(parts[0], check, each) for each in look_alikes if sound])
        return [made] if sound and (made := Shape(sound, domain)).kinds else []

    checks = [each for part in parts for each in part.checks]
    checks += filter(None, (_as_check(each, spellings) for each in samples if each.sample.translates))
    shapes = [each for check in checks for each in shape(check, spellings)]
    suited = {each.spelt for made in shapes for each in made.fittings}
    seen = {each.signature for each in shapes}
    yield from shapes
    for base in shapes:
        for check, is_for_all in _other_kinds(base, spellings, suited):
            if _signature(check.values) not in seen:
                seen.add(_signature(check.values))
                few = [x for x in spellings if x not in suited or x == base.reference.spelt]
                found = shape(check, spellings if is_for_all else few)
                yield from (x for x in found if is_for_all or x.reference.spelt == base.reference.spelt)


def _hides_length(fitting: Fitting) -> bool:
    """Whether it leaves its result behind a pointer, of which only the check knew the length."""
    program, writer = fitting.spelt.pattern.snippet.program, fitting.spelt.language.writer
    for each in program.declarations:
        kind = writer.declared_kind(program, each)
        if (
            kind
            and kind.name == "array"
            and "[" not in program.text(each.type) + program.text(each.declarator)
        ):
            return True
    return False


def _authority(spelt: Spelt) -> tuple[bool, bool, bool, float, bool]:
    """Least for a written spelling without a vague caveat, in the language with the fewest limits."""
    samples, spelling = spelt.language.samples, spelt.spelling
    is_vague = bool(spelling.caveat) and not (spelling.unless or spelling.partings)
    is_mined, is_typed = spelt.part.support is not None, bool(samples.type_name(None))
    return is_mined, is_vague, is_typed, -samples.INTEGER_BITS, bool(spelling.caveats)


def _look_alikes(parts: Sequence[Concept], concepts: Concepts) -> Iterator[Spelt]:
    """For each `like` line, the other concept's reference under that line's caveat."""
    for part in parts:
        for like in part.look_alikes:
            best = min(concepts.spellings(like.name), key=_authority)
            guarded = replace(best.spelling, caveat="", rare=(like.caveat, *best.spelling.caveats))
            yield Spelt(part, best.language, replace(guarded, code=replace(guarded.code, offset=like.offset)))


def _signature(values: Row) -> tuple[tuple[str, tuple[str, ...]], ...]:
    return tuple((name, outline(type_of(value))) for name, value in values.items())


# Kinds that only a guard names


def _other_kinds(
    base: Shape, spellings: Sequence[Spelt], suited: Collection[Spelt]
) -> Iterator[tuple[CheckLine, bool]]:
    """Each with whether it is for all spellings, as floats and longer texts are if a guard allows them.

    Other kinds are only for the spellings that no check suits.
    """
    is_scalar = all(each.is_scalar for each in base.kinds.values())
    has_code = any(isinstance(each, QuotedCode) for each in base.check.values.values())
    for spelt in spellings:
        for guard in spelt.spelling.when:
            kind = base.kinds.get(name := guard.hole.lstrip("$"))
            if kind and kind.name == "char" and guard.choices == ("string",):
                yield (
                    replace(base.check, values=base.check.values | {name: base.check.values[name] * 2}),
                    True,
                )
            elif kind and kind.name == "int" and is_scalar and "float" in guard.choices:
                yield _with_kind(base, "float"), True
            if kind and kind.scalar and kind.scalar.name == "int" and spelt not in suited:
                words = (x if kind.is_scalar else _ITEM_KINDS.get(x, "") for x in guard.choices)
                yield from ((_with_kind(base, x), False) for x in words if x in _AS_KIND)
            if kind and kind.name == "list" and spelt not in suited and not has_code:
                containers = [x for x in guard.choices if x in _AS_CONTAINER]
                yield from ((_with_container(base, x), False) for x in containers[:1])


def _with_kind(base: Shape, name: str) -> CheckLine:
    def changed(value: Value) -> Value:
        if isinstance(value, list):
            return type(value)(map(changed, value))
        return _AS_KIND[name](value) if type(value) is int else value

    check = base.check
    values = {x: changed(value) if x in base.kinds else value for x, value in check.values.items()}
    leaves = {x: changed(value) for x, value in check.leaves.items()}
    return replace(check, values=values, leaves=leaves, gives=[changed(x) for x in check.gives])


def _with_container(base: Shape, name: str) -> CheckLine:
    values, leaves = (
        {hole: _AS_CONTAINER[name](each) if isinstance(each, list) else each for hole, each in part.items()}
        for part in (base.check.values, base.check.leaves)
    )
    return replace(base.check, values=values, leaves=leaves)


# Examples


def _as_check(sample: ParsedSample, spellings: Sequence[Spelt]) -> CheckLine | None:
    """The values that an example gives to the holes of a pattern that matches all of its source."""
    given = {name.lstrip("$"): value for name, value in sample.sample.values.items()}
    source = sample.source
    for spelt in spellings:
        bound: dict[str, Node] = {}
        is_comparable = spelt.language is source.program.language and len(spelt.pattern.statements) <= 1
        if is_comparable and not sample.has_body and _matches(spelt.pattern.tree(), source.node, bound):
            values = {hole: _value_of(node, given) for hole, node in bound.items()}
            values = {hole: value for hole, value in values.items() if value is not None}
            if spelt.pattern.statements and source.node.kind != "return":
                assigned = {hole: value for hole, value in values.items() if bound[hole].kind == "name"}
                return CheckLine(values, [], assigned | dict.fromkeys(bound.keys() - values), None, (), 0)
            return CheckLine(values, [None], {}, None, (), 0)
    return None


def _matches(pattern: Node, node: Node, bound: dict[str, Node]) -> bool:
    if pattern.kind == "hole":
        bound.setdefault(pattern.mark.lstrip("$"), node)
        return True
    is_named = {pattern.kind, node.kind} <= {"name", "external"} and pattern.mark == node.mark
    if not (is_named or pattern.label == node.label) or len(pattern.children) != len(node.children):
        return False
    return all(_matches(*pair, bound) for pair in zip(pattern.children, node.children, strict=True))


def _value_of(node: Node, given: Row) -> Value:
    if node.kind == "number":
        return number_value(node.mark)
    return node.mark if node.kind == "string" else given.get(node.mark) if node.kind == "name" else None
