"""The tables behind exp, log and sin, from integer arithmetic.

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
    for _ in range(EXP_BITS):
        root = isqrt(root * ONE)
    power = ONE
    for j in range(EXP_ENTRIES):
        constants.exps[j] = as_two_doubles(power)
        power = power * root >> PLACES

    logs = [0]
    for n in range(LOG_FIRST, 2 * LOG_FIRST):
        logs.append(logs[len(logs) - 1] + log_ratio(n))
    for j, log in enumerate(logs):
        constants.logs[j] = as_two_doubles(log - logs[LOG_STEPS - LOG_FIRST])

    first, rest = divmod(logs[LOG_FIRST], ONE >> 32)
    second, rest = divmod(rest, ONE >> 64)
    constants.ln2 = [first / 2.0 ** 32, second / 2.0 ** 64, rest / ONE]


def fill_sines():
    """A quarter turn is halved down to one step, by which a point then goes round. Those errors are under 2**-140."""
    cosine = 0
    for _ in range((<object>QUARTER_TURN).bit_length() - 1):
        step_sine = isqrt((ONE - cosine) * ONE // 2)
        cosine = isqrt((ONE + cosine) * ONE // 2)
    step_cosine = cosine
    sine, cosine = 0, ONE
    for j in range(QUARTER_TURN + 1):
        high, low = as_two_doubles(sine if j < QUARTER_TURN else ONE)
        for place in j, 2 * QUARTER_TURN - j, ANGLES + j, 2 * QUARTER_TURN + j, ANGLES - j:
            sign = -1 if 2 * QUARTER_TURN < place < ANGLES else 1
            if place < ANGLES + QUARTER_TURN:
                constants.sines[place] = sign * high, sign * low
        sine, cosine = (
            sine * step_cosine + cosine * step_sine >> PLACES, cosine * step_cosine - sine * step_sine >> PLACES
        )


fill_tables()
fill_sines()
