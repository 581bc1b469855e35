"""The C core in plain Python. The tests hold the core to it, and benchmarks/hashing.py times both."""

import re
from array import array
from itertools import pairwise

MASK = 2**64 - 1
LOW = 2**32 - 1
SHAPE, EXACT, LABEL, EDGE = 1, 2, 3, 4


def mix(state, value):
    state = (state * 0x9E3779B97F4A7C15 + value) & MASK
    state = (state ^ state >> 30) * 0xBF58476D1CE4E5B9 & MASK
    state = (state ^ state >> 27) * 0x94D049BB133111EB & MASK
    return state ^ state >> 31


def pack(high, low):
    return (high & LOW) << 32 | low & LOW


def adopt(stack, arity):
    children = stack[len(stack) - arity :]
    del stack[len(stack) - arity :]
    return children


def hash_forest(labels, texts, arities):
    shapes, exacts, stack = array("Q"), array("Q"), []
    for label, text, arity in zip(labels, texts, arities, strict=True):
        shape, exact = mix(SHAPE, pack(label, arity)), mix(EXACT, pack(label, text))
        for child_shape, child_exact in adopt(stack, arity):
            shape, exact = mix(shape, child_shape), mix(exact, child_exact)
        stack.append((shape, exact))
        shapes.append(shape)
        exacts.append(exact)
    return shapes, exacts


def intern(labels, texts, arities, first):
    known, stack = {}, []
    terms, term_rows, child_rows = array("i"), array("i"), array("i")
    for label, text, arity in zip(labels, texts, arities, strict=True):
        children = adopt(stack, arity)
        key = (label, text, *children)
        if key not in known:
            term = known[key] = first + len(known)
            term_rows.extend((term, label, text))
            for position, child in enumerate(children):
                child_rows.extend((term, position, child))
        stack.append(known[key])
        terms.append(known[key])
    return terms, term_rows, child_rows


def features(labels, arities):
    edges, stack = set(), []
    for label, arity in zip(labels, arities, strict=True):
        edges.update((label, position, child) for position, child in enumerate(adopt(stack, arity)))
        stack.append(label)
    found = {mix(LABEL, label & LOW) for label in set(labels) if label}
    found |= {mix(mix(EDGE, pack(label, nth)), child & LOW) for label, nth, child in edges if label and child}
    return array("Q", sorted(found))


def select(needs, starts, present):
    known = set(present)
    spans = enumerate(pairwise(starts))
    return array("i", [rule for rule, (start, end) in spans if known.issuperset(needs[start:end])])


def format_rows(values, width, prefix, separator, suffix):
    rows = (values[start : start + width] for start in range(0, len(values), width))
    return b"".join(prefix + separator.join(b"%d" % value for value in row) + suffix for row in rows)


def parse_integers(text):
    return array("i", map(int, re.findall(rb"-?[0-9]+", text)))


def random_forest(random, size, values):
    """Labels, texts and arities, with labels and texts drawn from `values`."""
    arities, height = array("i"), 0
    for _ in range(size):
        arities.append(min(height, random.choice((0, 0, 0, 0, 1, 2, 2, 3))))
        height += 1 - arities[-1]
    return array("i", random.choices(values, k=size)), array("i", random.choices(values, k=size)), arities
