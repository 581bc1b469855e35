import money


def gross(net: int, rate: int) -> int:
    tax = money.share(net, rate)
    return net + tax


def fee(total: int) -> int:
    due = money.share(total, 3)
    return money.limit(due, 5, 40)
