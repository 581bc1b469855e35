import enum
from dataclasses import dataclass


class Level(enum.Enum):
    LOW = 1
    HIGH = 2


@dataclass
class Point:
    x: int
    y: int


def gcd(a, b):
    return a if b == 0 else gcd(b, a % b)


def drain(items):
    items.clear()


def rank(level):
    return level.value


def norm(point):
    return gcd(point.x, point.y)


def apply(function):
    return function(1)


def unused():
    return 0


class Stack:
    def __init__(self, items):
        self.items = list(items)

    @staticmethod
    def of(item):
        return Stack([item])

    def push(self, item):
        self.items.append(item)

    def pop(self):
        if not self.size:
            raise IndexError("empty")
        return self.items.pop()

    @property
    def size(self):
        return len(self.items)

    def absorb(self, other):
        self.items += other.items


SIX = gcd(30, 6)
