"""Puts calls that the source has accepted together, so that what one leaves behind meets the next."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from random import Random

from ruler.generating.editing import size_of
from ruler.grouping import grouped
from ruler.running.contract import Call, Test
from ruler.values.model import MADE, OWN, POINTER, Value

_REPEATS = 4
_MIXED = (3, 3, 4, 4, 6, 6, 8, 8, 12, 12)
"""The lengths of a group's sequences."""
_WITH_OTHERS = 12
_GAMES, _MOST_MOVES, _QUESTIONS = 24, 60, 19
_WORDS = ("a", "of", "to", "cat", "dog", "lamp", "river")
_BEFORE, _AFTER = 4, 4
"""The most calls that each of two objects gets before they meet, and that the first gets afterwards."""


def repeated(calls: Sequence[Call], pick: Random) -> Iterator[Test]:
    """Of one function: the same call twice, and around others. Each number of arguments gets its turn."""
    for count in sorted({len(each.args) for each in calls}):
        alike = [each for each in calls if len(each.args) == count]
        for _ in range(_REPEATS):
            first, others = pick.choice(alike), pick.choices(calls, k=pick.randint(0, 2))
            yield Test.of_calls([first, *others, first])


def mixed(functions: Sequence[Sequence[Call]], pick: Random) -> Iterator[Test]:
    """Of functions that share something. Each sequence ends with those that take nothing."""
    readers = [each[0] for each in functions if not any(call.args for call in each)]
    for length in _MIXED * (1 + len(functions) // 4):
        calls: list[Call] = []
        for own in pick.choices(functions, k=length):
            call = pick.choice(own)
            calls.append(_related(call, pick.choice(calls), pick) if calls else call)
        yield Test.of_calls([*calls, *pick.sample(readers, min(len(readers), _AFTER))])


def _related(call: Call, earlier: Call, pick: Random) -> Call:
    """Often with the earlier call's first argument, so that a key which was stored is looked up."""
    if call.args and earlier.args and type(call.args[0]) is type(earlier.args[0]) and pick.random() < 0.6:
        return call._replace(args=[earlier.args[0], *call.args[1:]])
    return call


def with_other_objects(sequences: Sequence[Test], pick: Random) -> Iterator[Test]:
    """Of one class: a second object is made and used between two calls on the first."""
    calls = [call for each in sequences for call in each.calls or ()]
    by_method = [[x for x in calls if x.method == name] for name in dict.fromkeys(x.method for x in calls)]
    for nth in range(max(_WITH_OTHERS, 2 * len(by_method)) if calls else 0):
        own, other = (_start(pick.choice(sequences), pick) for _ in range(2))
        # What was just done to one object is likeliest to show if the same is asked of the other.
        asked = pick.choice(by_method[nth % len(by_method)])
        asked = _related(asked, pick.choice(own.calls), pick) if own.calls else asked
        after = [pick.choice(each) for each in pick.sample(by_method, min(len(by_method), _AFTER))]
        yield replace(own, calls=(*(own.calls or ()), asked._replace(on={MADE: other.to_json()}), *after))


def with_own_passed(sequences: Sequence[Test], method: str, place: int, pick: Random) -> Iterator[Test]:
    """Of one class: a second object's method is given the first, whose calls then show what became of it."""
    calls = [call for each in sequences for call in each.calls or () if call.on is None]
    by_method = grouped((each.method, each) for each in calls if MADE not in str(each.args))
    passing = [each for each in calls if each.method == method and _is_made(each.args[place : place + 1])]
    for _ in range(_WITH_OTHERS * 2 if passing else 0):
        own, other = (_start(pick.choice(sequences), pick) for _ in range(2))
        given = (
            x._replace(
                args=[*x.args[:place], {POINTER: OWN}, *x.args[place + 1 :]], on={MADE: other.to_json()}
            )
            for x in pick.choices(passing, k=pick.randint(1, _AFTER))
        )
        after = pick.sample([*by_method.values()], min(len(by_method), _AFTER))
        yield replace(own, calls=(*(own.calls or ()), *given, *map(pick.choice, after * 2)))


def with_stored_words(
    sequences: Sequence[Test], method: str, place: int, separators: Sequence[str], pick: Random
) -> Iterator[Test]:
    """Of one class: other methods are given a few plain words, and this one a text that is made of them."""
    calls = [call for each in sequences for call in each.calls or () if call.on is None]
    reading = [x for x in calls if x.method == method and _is_text(x.args[place : place + 1])]
    storing = grouped((x.method, x) for x in calls if x.method != method and _is_text(x.args[:1]))
    for nth in range(_WITH_OTHERS if reading and storing else 0):
        own, words = _start(pick.choice(sequences), pick), pick.sample(_WORDS, _BEFORE)
        alike, asked = [*storing.values()][nth % len(storing)], pick.choice(reading)
        stored = (x._replace(args=[word, *x.args[1:]]) for word in words[1:] for x in [pick.choice(alike)])
        text = pick.choice(separators).join(pick.choices(words, k=pick.randint(2, 6)))
        asked = asked._replace(args=[*asked.args[:place], text, *asked.args[place + 1 :]])
        yield replace(own, calls=(*(own.calls or ()), *stored, asked))


def played(
    starts: Mapping[int, Sequence[Test]],
    moves: Sequence[Sequence[Call]],
    questions: Sequence[Sequence[Call]],
    pick: Random,
) -> Iterator[Test]:
    """Of one class: one or two kinds of move until an object is full, with questions in between.

    The `starts` are new objects by their size, below which the integers of a move stay.
    """
    for nth in range(_GAMES):
        size, asked = pick.choice([*starts]), questions[nth % len(questions)]
        kinds, calls = pick.choices(moves, k=2), list[Call]()
        for turn in range(count := min(2 * size * size, _MOST_MOVES)):
            move = pick.choice(pick.choice(kinds))
            calls.append(
                move._replace(args=[pick.randrange(size) if type(x) is int else x for x in move.args])
            )
            calls += [pick.choice(asked)] * ((count - 1 - turn) % (1 + count // _QUESTIONS) == 0)
        yield replace(pick.choice(starts[size]), calls=tuple(calls))


def _is_text(values: Sequence[Value]) -> bool:
    return any(isinstance(each, str) for each in values)


def _is_made(values: Sequence[Value]) -> bool:
    return any(isinstance(each, dict) and MADE in each for each in values)


def _start(sequence: Test, pick: Random) -> Test:
    return replace(sequence, calls=(sequence.calls or ())[: pick.randint(0, _BEFORE)])


def smaller_half(tests: Sequence[Test]) -> list[Test]:
    """These are quick to run, and to read."""
    return sorted(tests, key=size_of)[: max(len(tests) // 2, 8)]
