"""The tables behind exp and log, from integer arithmetic.

Every step below truncates by less than one unit of 2**-160, and fewer than 2**13 steps feed any entry.
"""

from math import isqrt

PLACES = 160
ONE = 1 << PLACES


def as_two_doubles(fixed):
    high = fixed / ONE
    return high, (fixed - int(high * ONE)) / ONE


def log_ratio(n):
    """log((n + 1) / n) = 2 atanh(1 / (2 n + 1))."""
    power, total, odd = 2 * ONE // (2 * n + 1), 0, 1
    while power:
        total += power // odd
        power //= (2 * n + 1) ** 2
        odd += 2
    return total


def fill_tables():
    root = 2 * ONE
    for _ in range(8):
        root = isqrt(root * ONE)
    power = ONE
    for j in range(256):
        constants.exp_high[j], constants.exp_low[j] = as_two_doubles(power)
        power = power * root >> PLACES

    logs = [0]
    for n in range(384, 768):
        logs.append(logs[len(logs) - 1] + log_ratio(n))
    for j, log in enumerate(logs):
        constants.log_high[j], constants.log_low[j] = as_two_doubles(log - logs[128])

    first, rest = divmod(logs[384], ONE >> 32)
    second, rest = divmod(rest, ONE >> 64)
    constants.ln2 = [first / 2.0 ** 32, second / 2.0 ** 64, rest / ONE]


fill_tables()
