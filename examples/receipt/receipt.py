def receipt(prices: list[int], voucher: int) -> str:
    total = 0
    dearest = 0
    for price in prices:
        total += price
        dearest = max(dearest, price)
    if len(prices) >= 3:
        total -= min(voucher, dearest)
    return f"{total} to pay"
