"""The weights by which suspects are ranked."""


class Traced:
    """What the traces say of a statement."""

    FIRST_DIFFERENCE = 1.0
    SPREADS_TO_IT = 0.6
    """A difference that passing runs show too, but that here leads to the first new one or to the result."""
    PARTS_BEFORE_IT = 0.9
    """The same for a header that decides otherwise."""
    FAILS_THERE = 0.8
    GIVES_THE_RESULT = 0.45
    ALSO_IN_PASSING_RUNS = 0.35
    """So the difference is harmless, or it is the fault where that does not show."""
    BESIDE_AN_OMISSION = 0.28
    """Its body is empty, nothing reads what it writes, or nothing changes the flag that it tests."""
    OWN_ORDER = 0.2
    """It makes a container that keeps another order than the source's. No other factor applies."""
    EXPLAINS_THE_ORDER = 1.5
    """The same, where the results differ in nothing but their order."""
    RAN = 0.2
    NEVER_RAN = 0.01


class Discount:
    """Factors on a difference in the traces."""

    LATER = 0.85
    """For each definite one before it."""
    FOLLOWS = 0.6
    """Its statement uses a value that differs already, or comes after a header that decided otherwise."""
    OF_ANOTHER_KIND = 0.7
    """The two values are of different kinds, which may be two ways to hold one thing."""
    NO_PASSING_RUN_TO_COMPARE = 0.9
    ONE_STEP_REMOVED = 0.65
    """It only gives a result to the statement, or writes the field, that shows the difference."""
    VARIABLE_DIFFERS_IN_PASSING_RUNS = 0.65
    DEEP_INSIDE = 0.6
    """It lies in a field of a field, which a statement that only takes hold of the object did not write."""
    TENTATIVE = 0.5
    """The two went on to unrelated statements, or one has a value where the other has none yet."""


class Written:
    """How a statement differs from its source statement."""

    MISREAD = 1.9
    """It took other input than the source."""
    FAILED_READ = 1.2
    BY_A_SLIP = 1.3
    TOO_NARROW = 0.85
    """It declares a type that cannot hold the source's value, or has a pitfall of its language."""
    MISSING = 0.8
    AS_A_PATTERN = 0.75
    """It holds a regular expression that the source lacks, or that its engine may read otherwise."""
    LOOK_ALIKE = 0.7
    BY_MORE = 0.7
    UNSET = 0.6
    """It leaves a cell without a value."""
    BY_A_LIBRARY = 0.55
    """It gave a wrong value by a call that no rule derives, however alike that reads."""
    NO_PARTNER = 0.4
    UNDER_A_CAVEAT = 0.4
    IN_WORDING = 0.35
    NOT_AT_ALL = 0.25


class Inside:
    """Factors that choose among the pieces of a statement with anonymous functions."""

    SHOWS_IT = 3.0
    """It gave a value that the source never does, or an exception arose in it."""
    WRITES_IT = 1.5
    """It writes the variable that differs."""
    NEVER_RAN = 0.05
    RUNNER_UP = 0.4
    """For the lines after the likeliest, so that other statements keep their turn."""
