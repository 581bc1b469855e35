"""A team's own library. Amounts are whole cents."""


def share(cents, percent):
    """Rounded to the nearest cent, a half upwards."""
    return (cents * percent + 50) // 100


def limit(cents, low, high):
    return max(low, min(cents, high))
