"""Seeded random programs of the Datalog subset, with facts."""

from array import array
from random import Random

COMPARATORS = ("=", "!=", "<", "<=", ">", ">=")


class RandomProgram:
    """A relation uses earlier ones freely, and itself and the next one only positively."""

    def __init__(self, seed, groups=6):
        self.random = random = Random(seed)
        self.widths = {f"in{nth}": nth % 3 + 1 for nth in range(4)}
        self.facts = {
            name: array("i", random.choices(range(-2, 4), k=width * random.choice((0, 4, 8, 12, 12))))
            for name, width in self.widths.items()
        }
        self.lines = [f".input {name}" for name in self.facts]
        self.fresh, self.computed = 0, set()
        for nth in range(groups):
            self.complete = list(self.widths)
            self.group = [f"R{nth}", f"r{nth}_b"]
            self.widths.update((name, random.choice((0, 1, 2, 2, 3))) for name in self.group)
            self.lines += [self.rule(name) for name in random.choices(self.group, k=4)]
        for name, width in self.widths.items():
            self.lines.append(f".decl {name}({', '.join(f'c{nth}: number' for nth in range(width))})")

    def __str__(self):
        return "\n".join(self.lines)

    def rule(self, name):
        random, bound = self.random, []
        recursive = random.random() < 0.4
        usable = self.complete + 3 * self.group * recursive
        body = [self.atom(random.choice(usable), bound) for _ in range(random.randint(1, 3))]
        kinds = [self.check, self.check, self.choice, self.definition, self.aggregate]
        body += [kind(bound) for kind in random.sample(kinds, random.randint(0, 3))]
        random.shuffle(body)
        heads = [self.head(each, bound) for each in random.choice([[name], [name], self.group])]
        return f"{', '.join(heads)} :- {', '.join(body)}."

    def head(self, name, bound):
        """Remainders keep recursion finite."""
        return f"{name}({', '.join(f'({self.term(bound)}) % 5' for _ in range(self.widths[name]))})"

    def atom(self, name, bound, weights=(2, 1, 1)):
        arguments = []
        for kind in self.random.choices(["new", "wildcard", "term"], weights, k=self.widths[name]):
            arguments.append(
                self.bind(bound) if kind == "new" else "_" if kind == "wildcard" else self.term(bound)
            )
        return f"{name}({', '.join(arguments)})"

    def bind(self, bound):
        self.fresh += 1
        bound.append(f"{self.random.choice('vV')}{self.fresh}")
        return bound[-1]

    def term(self, bound, depth=2):
        random = self.random
        if not depth or random.random() < 0.7:
            return random.choice(bound) if bound and random.random() < 0.85 else str(random.randint(-2, 3))
        left, right = self.term(bound, depth - 1), self.term(bound, depth - 1)
        forms = ["{} + {}", "{} - ({})", "{} * {}", "-({} + {})", "min({}, {})", "max({}, {})"]
        forms += ["{} / (2 * ({}) + 1)", "{} % (2 * ({}) + 1)"]
        return random.choice(forms).format(left, right)

    def check(self, bound, wildcards=True):
        if self.random.random() < 0.5:
            return "!" + self.atom(self.random.choice(self.complete), bound, (0, wildcards, 1))
        return f"{self.term(bound)} {self.random.choice(COMPARATORS)} {self.term(bound)}"

    def choice(self, bound):
        return f"({self.check(bound)} ; {self.check(bound)}, {self.check(bound)})"

    def definition(self, bound):
        value = self.term(bound)
        self.computed.add(name := self.bind(bound))
        return self.random.choice(["{0} = {1}", "{1} = {0}"]).format(name, value)

    def aggregate(self, bound):
        random, visible = self.random, [each for each in bound if each not in self.computed]
        outer = len(visible)
        elements = [
            self.atom(name, visible) for name in random.sample(self.complete, random.choice((1, 1, 2)))
        ]
        if random.random() < 0.4:
            elements.append(self.check(visible, wildcards=False))
        function = random.choice(["count", "sum", "min", "max"])
        target = "" if function == "count" else f"0 + {self.term(visible[outer:])}"
        is_bare = len(elements) == 1 and random.random() < 0.5
        body = elements[0] if is_bare else f"{{ {', '.join(elements)} }}"
        return f"{self.bind(bound)} = {function} {target} : {body}"
