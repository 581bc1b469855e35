MINUTES_PER_DAY = 24 * 60


def wrap(minutes: int) -> int:
    return minutes % MINUTES_PER_DAY


def waiting_time(now: int, then: int) -> int:
    return wrap(then - now)
