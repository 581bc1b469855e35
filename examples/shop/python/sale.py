import money


def reduced(price: int, discount: int) -> int:
    off = money.share(price, discount)
    return money.limit(price - off, 0, price)
