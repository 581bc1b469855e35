"""Each call with one of the numbers from 3001 on is the only one to take some branch."""

import functools


def _logged(function):
    return lambda *args: function(*args)


@_logged
def _helper(n):
    """Its docstring stays."""
    if n != 3002:
        n += 1
    return n


@functools.lru_cache
def pick(n):
    if n == 3001:
        return 1
    _helper(n)
    total = 1 if n == 3003 else 2
    total += n == 3004 and n > 0
    total += sum(each for each in [n] if each != 3005)
    for each in [n] * (n == 3006):
        total += each
    try:
        total += 1 // (n - 3007)
    except ZeroDivisionError:
        total = 0
    total += (lambda k: 5 if k == 3008 else 6)(n)
    return total // (n - 3009)


def is_last(n):
    return n == 3010


class Pile:
    def __init__(self):
        self.items = []

    def push(self, n):
        if len(self.items) == 70:
            self.items.clear()
        self.items.append(n)


def main():
    for n in range(5000):
        try:
            is_last(n)
            pick(n)
        except ZeroDivisionError:
            continue
    pile = Pile()
    for n in range(100):
        pile.push(n)


main()
