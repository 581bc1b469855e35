def count_pairs(values, divisor):
    """How many pairs of values have a sum that the divisor divides."""
    seen = [0] * divisor
    pairs = 0
    for value in values:
        remainder = value % divisor
        wanted = (divisor - remainder) % divisor
        pairs += seen[wanted]
        seen[remainder] += 1
    return pairs
