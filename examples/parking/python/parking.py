"""The fees and spaces of a car park."""

MINUTES_PER_DAY = 24 * 60


def minutes_parked(arrival: int, departure: int) -> int:
    """Both are minutes since midnight, and a stay may pass it."""
    return (departure - arrival) % MINUTES_PER_DAY


def first_free(taken: list[bool]) -> int:
    """The first free space, or -1 if the car park is full."""
    for space in range(len(taken)):
        if not taken[space]:
            return space
    return -1


def fee(minutes: int) -> int:
    """In cents. Each hour that has begun counts."""
    if minutes <= 15:
        return 0
    hours = (minutes + 59) // 60
    return min(hours * 250, 1800)


def fee_of_stay(arrival: int, departure: int) -> int:
    return fee(minutes_parked(arrival, departure))
