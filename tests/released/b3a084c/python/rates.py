def rate(weight):
    if weight > 10:
        return 3
    return 5
