"""Draws the arguments of one operation, guessing at the types that neither side declares."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, cached_property
from itertools import islice, product
from random import Random
from typing import Literal, TypeAlias

from ruler.calling import parameters
from ruler.calling.constants import default_of
from ruler.calling.padding import with_padded
from ruler.calling.signatures import Signature, narrowest, signatures
from ruler.calling.surface import SOURCE, Operation, Surface
from ruler.calling.uses import Uses, allows
from ruler.generating.drawing import Drawer, UnmakeableError
from ruler.generating.examples import shown_arguments
from ruler.generating.objects import Harvest
from ruler.generating.texts import separators
from ruler.values.model import Value
from ruler.values.types import INT, STRING, Type, common, type_of

Manner: TypeAlias = Literal["usual", "small", "indices"]
"""How the integers of a call are chosen: from any range, from a small one, or as indices into its lists."""
Accepts: TypeAlias = Callable[[Sequence[list[Value]]], list[bool]]
"""Says which of some argument lists the source accepts."""

_NUMBERS = Type("list", INT)
_UNTYPED = (
    INT,
    _NUMBERS,
    STRING,
    Type("list", _NUMBERS),
    Type("list", Type("tuple", parts=(INT, INT))),
    Type("list", STRING),
)
"""Tried in turn for a parameter that neither program declares a type for."""
_GUESSES = 40
_TRIALS: tuple[Manner, ...] = ("usual", "small", "indices") * 3


def seeded(seed: int, name: str) -> Random:
    """Each function and class has choices of its own, so that its inputs do not depend on its neighbours."""
    return Random(f"{seed} {name}".encode(errors="replace"))


def constants_of(surface: Surface, operations: Sequence[Operation]) -> list[Value]:
    """The numbers and texts in the code that they may run, on either side."""
    reaches = (
        surface.reach(side, (routine for each in operations for routine in each.routines[side]))
        for side in range(2)
    )
    return list(dict.fromkeys(constant for each in reaches for constant in each.constants()))


def words_of(surface: Surface, operation: Operation) -> list[str]:
    """The texts in the conditions that it may meet, on either side."""
    reaches = (surface.reach(side, routines) for side, routines in enumerate(operation.routines))
    heads = (x for each in reaches for x in each.statements if x.role == "if" or x.node.kind == "case")
    return [*dict.fromkeys(node.mark for each in heads for node in each.nodes if node.kind == "string")]


def variable_key(name: str) -> tuple[str, str]:
    """The key in a `Harvest` of the lists that a function returned from a variable of this name."""
    return "variable", name


class Arguments:
    """What is known of one operation's parameters."""

    def __init__(self, harvest: Harvest, operation: Operation) -> None:
        self._harvest, self._surface, self._operation = harvest, harvest.surface, operation
        self._declared = with_padded(self._surface, operation, [*signatures(self._surface, operation)], True)
        self._typed: list[Signature] | None = None
        self._lengths: dict[Signature, set[int]] = {}
        self.uses = cache(self._uses)

    def _uses(self, place: int) -> Uses:
        """Only the source's, where the two have other numbers of parameters."""
        slots = self._operation.overloads[SOURCE][0].parameters[: place + 1]
        if (rest := next((n for n, each in enumerate(slots) if each.takes_rest), None)) is not None:
            usage, routines = self._surface.usages[SOURCE], self._operation.routines[SOURCE]
            return Uses(filter(None, (usage.of(each, rest) for each in routines))).part()
        counts = [{len(each.parameters) for each in side} for side in self._operation.routines]
        sides = zip(self._surface.usages, self._operation.routines, strict=True)
        own = [*sides][: 2 if counts[0] & counts[1] else 1]
        return Uses(use for usage, routines in own for each in routines if (use := usage.of(each, place)))

    @cached_property
    def examples(self) -> list[list[Value]]:
        """Those that either program shows."""
        sides = zip(self._surface.programs, self._operation.routines, strict=True)
        return [args for program, own in sides for each in own for args in shown_arguments(program, each)]

    @cached_property
    def patterns(self) -> list[str]:
        count = max((len(each.types) for each in self._declared), default=0)
        return [pattern for place in range(count) for pattern in self.uses(place).patterns]

    @cached_property
    def separators(self) -> dict[int, list[str]]:
        """By the place of each argument that is cut into pieces."""
        count = max((len(each.types) for each in self._declared), default=0)
        return {place: own for place in range(count) if (own := separators(self.uses(place)))}

    @cached_property
    def may_take_text(self) -> bool:
        return any(
            self._is_text(place) if types == (None, None) else narrowest(types) == STRING
            for each in self._declared
            for place, types in enumerate(each.types)
        )

    def draw(self, drawer: Drawer, accepts: Accepts, manner: Manner = "usual") -> list[Value]:
        """Raises `UnmakeableError`."""
        if self._typed is None:
            self._typed = [
                typed for each in self._declared if (typed := self._guessed(each, drawer, accepts))
            ]
        if not self._typed:
            ours, theirs = (
                " or ".join(sorted({str(len(each.parameters)) for each in side}))
                for side in self._operation.overloads
            )
            differ = f"it takes {ours} parameters in the source, and {theirs} in the target"
            raise UnmakeableError(differ if ours != theirs else "no value suits the parameters of both")
        shortest = min(self._typed, key=lambda each: len(each.types))
        is_plain = self._has_defaults and drawer.random.random() < 0.25
        return self._drawn(shortest if is_plain else drawer.random.choice(self._typed), drawer, manner)

    @cached_property
    def _has_defaults(self) -> bool:
        return any(slot.default for each in self._operation.overloads[SOURCE] for slot in each.parameters)

    def _drawn(self, signature: Signature, drawer: Drawer, manner: Manner) -> list[Value]:
        """An integer that bounds the indices into a list gets its length."""
        pick, args = drawer.random, []
        for place, (name, types) in enumerate(zip(signature.names, signature.types, strict=True)):
            kept = self._harvest.kept[variable_key(name)] if types == (None, None) else []
            args.append(pick.choice(kept) if kept else drawer.argument(types, self.uses(place)))
        if (length := min((len(x) for x in args if isinstance(x, list | str)), default=None)) is None:
            return args
        if manner == "indices":
            return [pick.randrange(length or 1) if type(each) is int else each for each in args]
        length = min((len(each) for each in args if isinstance(each, list)), default=length)
        return [length if place in self._length_places(signature) else x for place, x in enumerate(args)]

    def _length_places(self, signature: Signature) -> set[int]:
        key = signature._replace(bundles=((), ()), padding=())
        if key not in self._lengths:
            kinds = [narrowest(types) or next(filter(None, types), INT) for types in signature.types]
            self._lengths[key] = parameters.lengths(self._operation.routines, kinds)
        return self._lengths[key]

    def _guessed(self, signature: Signature, drawer: Drawer, accepts: Accepts) -> Signature | None:
        """The signature with, where neither side has a type, the first guess that the source accepts best.

        One whose use tells nothing is left out if it may be, unless the source shows by failing what it
        cannot be. One named like a member's result gets that.
        """
        signature = self._typed_by_defaults(signature)
        untyped = [n for n, each in enumerate(signature.types) if each == (None, None)]
        unused = (n for n in untyped if not self._surface.uses(self._operation, n) and not self._is_text(n))
        is_spare = any(len(each.types) <= n for n in unused for each in self._declared)
        if is_spare and self._surface.interfaces[SOURCE].types.lets_any_be_omitted:
            return None
        if not (untyped := [n for n in untyped if not self._harvest.kept[variable_key(signature.names[n])]]):
            return signature
        choices = [self._guesses(place) for place in untyped]
        ranked = sorted(islice(product(*(range(len(each)) for each in choices)), 2_000), key=sum)[:_GUESSES]
        best, most = None, 0
        for picks in ranked:
            guessed = {n: (each[pick], None) for n, each, pick in zip(untyped, choices, picks, strict=True)}
            guess = signature._replace(types=tuple(guessed.get(n, x) for n, x in enumerate(signature.types)))
            if len(ranked) == 1:
                return guess
            trials = []
            for manner in _TRIALS:
                drawer.begin(is_small=manner != "usual")
                trials.append(self._drawn(guess, drawer, manner))
            # An empty list or string passes for any kind of them.
            accepted = sum(accepts([each for each in trials if [] not in each and "" not in each]))
            best, most = (guess, accepted) if accepted > most or not best else (best, most)
            if 2 * most >= len(_TRIALS):
                break
        return None if is_spare and 2 * most < len(_TRIALS) else best

    def _typed_by_defaults(self, signature: Signature) -> Signature:
        """`flag=False` is a boolean. `items=None` is left out and not passed, if the target has no type."""
        types, nulls = list(signature.types), self._surface.programs[SOURCE].language.reader.NULLS
        for place, slots in enumerate(signature.slots, signature.split):
            kinds = (type_of(default_of(*each)) for each in zip(slots, self._surface.programs, strict=True))
            kind = next((each for each in kinds if each and each.is_scalar), None)
            if kind and types[place : place + 1] == [(None, None)]:
                types[place] = {"int": INT, "char": STRING}.get(kind.name, kind), None
            elif slots[SOURCE].default in nulls and place < len(types):
                ours, theirs = types[place]
                types[place] = ours if theirs or not ours else replace(ours, is_optional=False), theirs
        return signature._replace(types=tuple(types))

    def _guesses(self, place: int) -> list[Type]:
        """The type that the examples show, then those that its uses allow. Running alone would allow more."""
        uses, is_text = self._surface.uses(self._operation, place), self._is_text(place)
        if exact := [each for each in uses if each.alternatives or each.names() - {"list", "int", "string"}]:
            return sorted(exact, key=lambda each: "foreign" not in each.names())[:1]
        allowed = [guess for guess in _UNTYPED if all(allows(each, guess) for each in uses)]
        guesses = sorted(allowed or _UNTYPED, key=lambda each: is_text and each != STRING)
        shown = common(type_of(args[place]) for args in self.examples if place < len(args))
        if shown and (scalar := shown.scalar):
            return [shown.holding({"int": INT, "char": STRING}.get(scalar.name, scalar)), *guesses]
        return guesses

    def _is_text(self, place: int) -> bool:
        routines = (each for each in self._operation.routines[SOURCE] if place < len(each.parameters))
        source = self._surface.programs[SOURCE]
        return self.uses(place).has("text") or any(
            parameters.is_used_as_text(source, x, place) for x in routines
        )
