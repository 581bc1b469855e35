"""The members that both programs have, and the names by which tests call them."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

from ruler.alignment.model import Alignment
from ruler.calling.reach import CallGraph, Reach
from ruler.calling.usage import Usage
from ruler.syntax.interface import Member, MemberRole, Slot
from ruler.syntax.literals import loose_spelling
from ruler.syntax.program import CONSTRUCTOR, TOP_LEVEL, Program, Routine
from ruler.syntax.stubs import is_stub
from ruler.values.types import Type

SOURCE, TARGET = 0, 1

_OWN_CONVENTIONS = ("less", "hash")
"""The purposes of methods whose results each language defines in its own way."""


@dataclass(eq=False)
class Operation:
    """A member of the source with all its overloads, and the target's that stands for it."""

    overloads: tuple[list[Member], list[Member]]
    routines: tuple[list[Routine], list[Routine]] = field(default_factory=lambda: ([], []))
    nulls: frozenset[str] = frozenset()
    """The two languages' words for no value."""

    @property
    def role(self) -> MemberRole:
        return self.overloads[SOURCE][0].role

    @property
    def owner(self) -> str:
        return self.overloads[SOURCE][0].owner

    @property
    def method(self) -> str:
        return self.overloads[SOURCE][0].name

    @property
    def name(self) -> str:
        """As an `entry`."""
        return self.owner if self.role == "new" else self.overloads[SOURCE][0].entry

    @property
    def is_program(self) -> bool:
        """It stands for running the whole program on a standard input."""
        return self.method == TOP_LEVEL

    def is_void(self, side: int) -> bool:
        """Whether that side declares it to return nothing."""
        return all(each.is_void for each in self.overloads[side])

    def gives(self, side: int) -> bool:
        """Whether that side ever returns a value."""
        return self._giving[side]

    @cached_property
    def _giving(self) -> list[bool]:
        return [
            self.role == "constant"
            or (not (self.is_program or self.is_void(side)) and any(_returns(x, self.nulls) for x in own))
            for side, own in enumerate(self.routines)
        ]


def _returns(routine: Routine, nulls: frozenset[str]) -> bool:
    values = (node for each in routine.statements for node in each.nodes if node.kind in ("return", "yield"))
    return any(each.children[0].kind != "empty" and each.children[0].mark not in nulls for each in values)


class Surface:
    """The operations that two aligned programs share, `without` those of some of the source's routines."""

    def __init__(self, alignment: Alignment, without: Collection[Routine] = ()) -> None:
        self.alignment, self._without = alignment, without
        self.programs = alignment.pair.source, alignment.pair.target
        self.interfaces = self.programs[SOURCE].interface, self.programs[TARGET].interface
        self._nulls = frozenset(word for each in self.programs for word in each.language.reader.NULLS)
        self._groups = [_groups(each) for each in self.programs]
        self.classes = self._paired_classes()
        """The target's for each of the source's."""
        self.operations = [
            each
            for each in (*self._constructors(), *self._routines(), *self._constants())
            if not each.routines[SOURCE] or any(x not in without for x in each.routines[SOURCE])
        ]
        self.operations.sort(key=lambda each: each.overloads[SOURCE][0].start)
        self._named: defaultdict[str, list[Operation]] = defaultdict(list)
        for each in self.operations:
            self._named[each.name].append(each)
        self.default: Operation | None = None
        """The operation of the tests that name no entry."""
        self._public: dict[Operation, bool] = {}

    def whole_program(self) -> Operation:
        ours, theirs = (each.routines[:1] for each in self.programs)
        return Operation(
            ([Member("function", (), TOP_LEVEL)], [Member("function", (), TOP_LEVEL)]), (ours, theirs)
        )

    def between(self, one: Routine, other: Routine, target_name: str) -> Operation:
        """The operation for two functions that are said to be partners, whatever was paired or offered."""
        for each in self.operations:
            if one in each.routines[SOURCE] and other in each.routines[TARGET] and other.name == target_name:
                return each
        ours, theirs = (
            self._of_routine(side, routine) or [_member_for(routine)]
            for side, routine in enumerate((one, other))
        )
        return Operation(
            (ours, [replace(each, name=target_name) for each in theirs]), ([one], [other]), self._nulls
        )

    def reach(self, side: int, routines: Iterable[Routine]) -> Reach:
        """The code that running some of one side's routines may run."""
        return self._call_graphs[side].reach(routines)

    def names_reached(self, operation: Operation) -> set[str]:
        """The full names of the target's routines that it may run, which hold in later versions too."""
        reach = self.reach(TARGET, operation.routines[TARGET])
        return {each.full_name for each in (*reach.routines, *(each.routine for each in reach.statements))}

    def stubs_reached(self, operation: Operation) -> list[str]:
        """The names of the stubs that its target may call, among the routines that are left out."""
        partners = filter(None, map(self.alignment.partners.get, self._without))
        stubs = (each for each in partners if is_stub(self.programs[TARGET], each))
        return [each.full_name for each in stubs if each.full_name in self.names_reached(operation)]

    @cached_property
    def _call_graphs(self) -> list[CallGraph]:
        return [*map(CallGraph, self.programs)]

    def named(self, entry: str) -> Operation | None:
        """`entry` may have more before it, or lack a class where only one has such a member.

        Without its module, it is the first of that name.
        """
        parts = entry.replace("::", ".").split(".")
        for start in range(len(parts)):
            if exact := self._named.get(".".join(parts[start:])):
                return exact[0]
        qualified = ((x, x.overloads[SOURCE][0].module) for x in self.operations)
        bare = [each for each, module in qualified if module and each.name == f"{module}.{entry}"]
        loose = bare[:1] or [each for each in self.operations if each.method == entry]
        return loose[0] if len(loose) == 1 else None

    def function(self, entry: str | None) -> Operation | None:
        """What a test means by an `entry`, or by none."""
        is_default = not entry or (self.default and self.default.name == entry)
        return self.default if is_default else self.named(entry or "")

    def overrides(self, side: int, member: Member) -> list[Member]:
        """The methods that hide this one in the classes that inherit it."""
        if member.role != "method":
            return []
        heirs = self._heirs[side].get(member.owner, ())
        own = (each for name in heirs for each in self._members(side, name, member.name))
        return [each for each in own if each.role == "method" and each.is_public]

    @cached_property
    def _heirs(self) -> list[dict[str, list[str]]]:
        found: list[dict[str, list[str]]] = [{}, {}]
        for heirs, interface in zip(found, self.interfaces, strict=True):
            for name in interface.classes:
                for base in interface.lineage(name)[1:]:
                    heirs.setdefault(base, []).append(name)
        return found

    def method_of(self, side: int, owner: str, member: Member, count: int) -> Member:
        """What a caller gets who names a method on an object of one of the source's classes."""
        lineage = self.interfaces[side].lineage(self.class_on(side, owner, SOURCE) or "")
        found = [x for x in self.overrides(side, member) if x.owner in lineage and x.takes(count)]
        return min(found, key=lambda each: lineage.index(each.owner), default=member)

    def constructors(self, side: int, owner: str) -> list[Member]:
        """The public ones of a class that need not have a partner."""
        return [each for each in self._members(side, owner, CONSTRUCTOR) if each.is_public]

    def lineage(self, owner: str) -> list[str]:
        """One of the source's classes, and those that it inherits from."""
        return self.interfaces[SOURCE].lineage(owner)

    def method(self, owner: str, name: str) -> Operation | None:
        return next(
            (each for base in self.lineage(owner) for each in self._named.get(f"{base}.{name}", ())), None
        )

    def methods(self, owner: str) -> list[Operation]:
        """The public ones, with those that it inherits."""
        lineage = self.lineage(owner)
        own = (each for each in self.operations if each.role == "method" and each.owner in lineage)
        return [each for each in own if self.method(owner, each.method) is each and self.is_public(each)]

    def is_set_up(self, owner: str) -> bool:
        """Whether the constructor of one of the source's classes does something, or needs arguments."""
        made = self.named(owner)
        if not made or made.role != "new":
            return False
        needs_arguments = any(all(each.arities[0] for each in side) for side in made.overloads)
        return needs_arguments or any(each.statements for each in made.routines[SOURCE])

    def is_public(self, operation: Operation) -> bool:
        """On both sides; or on one, where the other reaches it only through unpaired public members."""
        if operation not in self._public:
            purposes = {each.purpose for side in operation.routines for each in side}
            sides = [
                any(self._is_offered(side, each) for each in operation.overloads[side])
                for side in (SOURCE, TARGET)
            ]
            is_open = all(sides) or (any(sides) and self._is_behind_wrappers(operation, sides.index(False)))
            self._public[operation] = is_open and purposes.isdisjoint(_OWN_CONVENTIONS)
        return self._public[operation]

    def offers(self, side: int, routine: Routine) -> bool:
        """Whether that side's callers can call it."""
        is_made = routine.is_constructor
        own = (
            self._members(side, routine.full_owner, CONSTRUCTOR)
            if is_made
            else self._of_routine(side, routine)
        )
        return any(self._is_offered(side, each) for each in own)

    def _is_offered(self, side: int, member: Member) -> bool:
        owner = self.interfaces[side].classes.get(member.owner)
        return member.is_public and (not owner or owner.is_public)

    def _is_behind_wrappers(self, operation: Operation, side: int) -> bool:
        """Not so if it has another name too: the wrappers may hand it other arguments."""
        own, partners = operation.routines[side], self.alignment.partners
        if any(self.alignment.grounds.get(each) == "body" for each in operation.routines[SOURCE]):
            return False
        callers = [
            each
            for each in self.programs[side].routines[1:]
            if each not in own
            and own
            and any(own[0].name in statement.node.names() for statement in each.statements)
        ]
        paired = {*partners, *partners.values()}
        return bool(callers) and all(
            each not in paired
            and any(self._is_offered(side, member) for member in self._of_routine(side, each))
            for each in callers
        )

    def class_on(self, side: int, name: str, named_by: int) -> str | None:
        """The class that stands for this one, or for the target's that implements it."""
        if side == named_by:
            return name
        if side == TARGET:
            return self.classes.get(name)
        lineages = [(one, self.interfaces[TARGET].lineage(other)) for one, other in self.classes.items()]
        heirs = [(found.index(name), one) for one, found in lineages if name in found]
        return min(heirs, key=lambda each: each[0])[1] if heirs else None

    def uses(self, operation: Operation, place: int) -> list[Type]:
        """What each side's use of a call's argument tells of it."""
        found = [[self._use_at(side, x, place) for x in own] for side, own in enumerate(operation.routines)]
        ours, theirs = ([*each[0].parameters[: place + 1]] for each in operation.overloads)
        name = loose_spelling(ours[-1].name) if ours else ""
        are_rests = [any(each.takes_rest for each in own) for own in (ours, theirs)]
        if are_rests[SOURCE]:
            start = next(n for n, each in enumerate(ours) if each.takes_rest)
            lists = (self._use_at(side, x, start) for side, own in enumerate(operation.routines) for x in own)
            return [each.item for each in lists if each and each.item]
        is_apart = are_rests[TARGET] and len(operation.overloads[SOURCE][0].parameters) != len(theirs)
        alike = (x for x in found[TARGET] if x and not is_apart and name not in map(loose_spelling, x.fields))
        return [*filter(None, found[SOURCE]), *alike]

    def use_of(self, side: int, operation: Operation, name: str) -> Type | None:
        """What one side's use of its parameter of this name tells of it."""
        places = (
            (x, n) for x in operation.routines[side] for n, own in enumerate(x.parameters) if own.name == name
        )
        return next(filter(None, (self._use_at(side, *each) for each in places)), None)

    def _use_at(self, side: int, routine: Routine, place: int) -> Type | None:
        return self.usages[side].type_of(routine, place)

    @cached_property
    def usages(self) -> list[Usage]:
        return [*map(Usage, self.programs)]

    def file_of(self, side: int, start: int) -> str:
        return self.programs[side].file_at(start).path

    def _paired_classes(self) -> dict[str, str]:
        """By name, and else by where most of their methods' partners are.

        One side may have split a class into an abstract one of that name, and one that can be made.
        """
        ours, theirs = (each.classes for each in self.interfaces)
        loose = {loose_spelling(name): name for name in theirs}
        found = {name: loose[loose_spelling(name)] for name in ours if loose_spelling(name) in loose}
        votes = Counter((one.full_owner, other.full_owner) for one, other in self.alignment.partners.items())
        for (one, other), _ in votes.most_common():
            if one in ours and other in theirs:
                rivals = [(TARGET, other, found[one])] if one in found else []
                rivals += ((SOURCE, one, name) for name, twin in found.items() if twin == other)
                if all(self._implements(*each) for each in rivals):
                    found[one] = other
        return found

    def _implements(self, side: int, name: str, base: str) -> bool:
        interface = self.interfaces[side]
        is_alone = name not in self.interfaces[1 - side].classes
        return is_alone and interface.classes[base].is_abstract and base in interface.lineage(name)[1:]

    def _constructors(self) -> Iterator[Operation]:
        for names in self.classes.items():
            ours, theirs = (self._makers(side, name) for side, name in enumerate(names))
            if ours and theirs:
                routines = [self._defining(side, members[0]) for side, members in enumerate((ours, theirs))]
                yield Operation((ours, theirs), (routines[0], routines[1]))

    def _makers(self, side: int, owner: str) -> list[Member]:
        """Its constructors; or if none is public, a factory or a builder that needs no arguments."""
        interface = self.interfaces[side]
        own = self._members(side, owner, CONSTRUCTOR) or self._inherited_makers(side, owner)
        if not own or any(each.is_public for each in own):
            return own
        plain = [each for each in interface.members if self._is_offered(side, each) and 0 in each.arities]
        chains: list[tuple[Member, ...]] = [(each,) for each in plain if each.role in ("function", "new")]
        for chain in chains:
            made = interface.result_of(chain[-1])
            if made and made.of == owner:
                return [replace(own[0], parameters=(), is_public=True, through=chain)]
            if made and not chain[1:]:
                chains += ((*chain, each) for each in plain if (each.role, each.owner) == ("method", made.of))
        return own

    def _inherited_makers(self, side: int, owner: str) -> list[Member]:
        interface = self.interfaces[side]
        own, *bases = filter(None, map(interface.classes.get, interface.lineage(owner)))
        if own.is_abstract or not own.is_public or not bases or any(each.is_enumeration for each in bases):
            return []
        inherited = filter(None, (self._members(side, x, CONSTRUCTOR) for x in interface.lineage(owner)))
        found = next(inherited, [Member("new", (), CONSTRUCTOR)])
        module, name = owner.rpartition(".")[::2]
        return [replace(x, path=own.path, start=own.start, module=module, result=name) for x in found]

    def _routines(self) -> Iterator[Operation]:
        done: set[Member] = set()
        partners, grounds = self.alignment.partners, self.alignment.grounds
        for one in sorted(partners, key=lambda each: (grounds[each] == "body", each.span.start)):
            ours, theirs = _in_one_role(
                self._of_routine(SOURCE, one), self._of_routine(TARGET, partners[one])
            )
            if (
                ours
                and theirs
                and ours[0] not in done
                and not self._is_doubtful(one)
                and self._can_stand_for(ours[0], theirs[0])
            ):
                done.add(ours[0])
                routines = self._defining(SOURCE, ours[0]), self._defining(TARGET, theirs[0])
                yield Operation((ours, theirs), routines, self._nulls)

    def _is_doubtful(self, one: Routine) -> bool:
        """Where most names were kept, two with only partly shared bodies may do other things."""
        alignment = self.alignment
        if one.is_nameless or alignment.partners[one].is_nameless:
            return False
        if alignment.grounds[one] != "body" or 2 * Counter(alignment.grounds.values())["body"] > len(
            alignment.grounds
        ):
            return False
        statements = [*one.statements, *alignment.partners[one].statements]
        return 3 * sum(each in alignment.link_of for each in statements) < 2 * len(statements)

    def _can_stand_for(self, one: Member, other: Member) -> bool:
        """A method's partner must be one of the object that stands for its own."""
        if "new" in (one.role, other.role):
            return False
        if not one.role == other.role == "method":
            return True
        return other.owner in self.interfaces[TARGET].lineage(self.classes.get(one.owner, ""))

    def _constants(self) -> Iterator[Operation]:
        for one in self.interfaces[SOURCE].members:
            if one.role == "constant" and one.owner in self.classes:
                theirs = self._groups[TARGET].get((self.classes[one.owner], loose_spelling(one.name)), [])
                yield from [Operation(([one], theirs))] * bool(theirs and theirs[0].role == "constant")

    def _members(self, side: int, owner: str, name: str) -> list[Member]:
        return [
            each for each in self._groups[side].get((owner, loose_spelling(name)), ()) if each.name == name
        ]

    def _of_routine(self, side: int, routine: Routine) -> list[Member]:
        if not routine.outer or (routine.nested and not routine.owner):
            return []
        found = self._members(side, routine.full_owner, routine.name) or self._members(
            side, self._owner(side, routine), routine.name
        )
        file = self.file_of(side, routine.span.start)
        return [each for each in found if self.file_of(side, each.start) == file] or found

    def _defining(self, side: int, member: Member) -> list[Routine]:
        def name_of(routine: Routine) -> str:
            return CONSTRUCTOR if routine.purpose == CONSTRUCTOR else routine.name

        own = (each for each in self.programs[side].routines[1:] if not each.nested or each.owner)
        named = (each for each in own if name_of(each) == member.name and each.module == member.module)
        return [each for each in named if member.owner in (each.full_owner, self._owner(side, each))]

    def _owner(self, side: int, routine: Routine) -> str:
        """Nothing for a namespace."""
        return routine.full_owner if routine.full_owner in self.interfaces[side].classes else ""


def _member_for(routine: Routine) -> Member:
    """For a function that the interface lacks, as it may where the program has a syntax error."""
    parameters = tuple(Slot(each.name) for each in routine.parameters)
    return Member("function", (), routine.name, parameters, start=routine.span.start, module=routine.module)


def _in_one_role(ours: list[Member], theirs: list[Member]) -> tuple[list[Member], list[Member]]:
    """A name may have both static and other overloads. Those count that the other side has too."""
    for role in dict.fromkeys(each.role for each in ours):
        if alike := [each for each in theirs if each.role == role]:
            return [each for each in ours if each.role == role], alike
    return ours, theirs


def _groups(program: Program) -> dict[tuple[str, str], list[Member]]:
    found: defaultdict[tuple[str, str], list[Member]] = defaultdict(list)
    for each in program.interface.members:
        found[each.owner, loose_spelling(each.name)].append(each)
    return dict(found)


def is_named_by(member: str, constant: str) -> bool:
    """`DELETE` of an enumeration stands for the constants `DELETE` and `DIFF_DELETE`."""
    return loose_spelling(member) in map(loose_spelling, (constant, constant.partition("_")[2]))
