from rates import rate


def fee(weight):
    return weight * rate(weight) + 2
