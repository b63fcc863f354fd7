# Gamma variates and their shares, in balls. definition.py has the formulas. u is 2**-53.
# A `rough_product` of pairs whose low parts are m u and n u errs by (m + 3) (n + 3) u**2, and has one of (m + n + 1) u.

from libc.math cimport NAN, fabs, sqrt
from libc.stdint cimport int64_t, uint8_t, uint64_t
from libc.string cimport memset

from exactrand._arithmetic.fast cimport ball
from exactrand._arithmetic.fast.ball cimport (
    SUM_ERROR, Ball, either, load, normalised, point, rough_product, save, two_sum,
)
from exactrand._arithmetic.fast.formats cimport (
    BIAS, FRACTION_BITS, LEAST_NORMAL_PLACE, LEAST_PLACE, nearest_whole, power_of_two, small_integer,
)
from exactrand._engines.cells.draw cimport long_cell_ball
from exactrand._engines.dirichlet.blocks cimport (
    LARGE, LEAST_POWER, ONE, SMALL, STRIDE, VAST_ALPHA, VAST_POWER, VAST_SCALE, Boosts, Chunk, DirichletLoops,
    Span, scaled_alpha,
)
from exactrand._engines.dirichlet.rows cimport is_one, is_under_one
from exactrand._source.platform cimport bits_of, from_bits

cdef enum:
    LEAST_HALVED = 16


cdef extern from *:
    const double SUM_SLACK "(1 + 0x1p-40)"      # covers the roundings of a radius that a chunk of terms adds up to
    const double TERM_ERROR "0x1p-97"           # 512 u**2
    const double LOST_SQUARE "0x1p-120"
    const double SHARE_ERROR "0x1p-100"         # of a product of pairs, 36 u**2, and the ends of its range
    const double LEAST_SHARE "0x1p-800"         # far from any underflow
    const double BOOSTED_CEILING "0x1p100"      # of a boosted term, as its Z is under 2**16


cdef int gamma_shapes(
    const double *alphas, const double *rests, Py_ssize_t lanes, double *shapes, uint8_t *kinds
) noexcept nogil:
    """1 / c**2 is good to 4 u, and so is c."""
    cdef int64_t wide_kinds[STRIDE]
    cdef Py_ssize_t i
    cdef int64_t occurring = 0
    cdef int64_t small, one
    for i in range(lanes):
        small = is_under_one(alphas[i], rests[i])
        one = is_one(alphas[i], rests[i])
        wide_kinds[i] = small * SMALL + one * ONE
        occurring |= small << SMALL | one << ONE | (1 - small - one) << LARGE
    for i in range(lanes):
        shapes[i] = 1 / sqrt(9 * alphas[i] + (6.0 if wide_kinds[i] == SMALL else -3.0))
    for i in range(lanes):
        kinds[i] = wide_kinds[i]
    return occurring


cdef inline void decode_terms(
    const double *heads, const double *tails, Py_ssize_t lanes, Unshared terms
) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(lanes):
        save(terms, STRIDE, i, long_cell_ball(heads[i], tails[i]))


cdef void exponential_terms(Chunk *chunk, Py_ssize_t lanes) noexcept nogil:
    """Where all alphas are 1, the common factor 9 is left out."""
    decode_terms(chunk.heads, chunk.tails, lanes, chunk.terms)


cdef inline Ball square_of(double alpha, double rest) noexcept nogil:
    """s**2, to a relative 24 u**2. The sum 8 alpha + alpha is exact."""
    cdef Ball ninefold = normalised(8 * alpha, alpha, 0.0)
    cdef Ball square = two_sum(ninefold.high, 6.0 if is_under_one(alpha, rest) else -3.0)
    return normalised(square.high, square.low + (ninefold.low + 9 * rest), 0.0)


cdef inline void squares_of(
    const double *alphas, const double *rests, Py_ssize_t lanes, Unshared roots
) noexcept nogil:
    cdef Py_ssize_t i
    cdef Ball square
    cdef double scale
    for i in range(lanes):
        scale = VAST_SCALE if alphas[i] > VAST_ALPHA else 1.0
        square = square_of(alphas[i] * scale, rests[i] * scale)
        roots[i] = square.high
        roots[STRIDE + i] = square.low
        roots[2 * STRIDE + i] = 1 / sqrt(square.high)


cdef inline Ball pair_in(const double *rows, Py_ssize_t i) noexcept nogil:
    return Ball(rows[i], rows[STRIDE + i], 0.0)


cdef inline void refine_inverses(Py_ssize_t lanes, Unshared roots) noexcept nogil:
    """One step of Newton's method for 1 / s, from a guess that is good to 3 u. The error, in u**2:

        the step leaves 3/8 of the square of the miss       14
        half of the two products' errors                    22
        the step is rounded twice                            6
                                                            42
    """
    cdef Py_ssize_t i
    cdef Ball guess, nearly_one
    for i in range(lanes):
        guess = point(roots[2 * STRIDE + i])
        nearly_one = rough_product(rough_product(pair_in(roots, i), guess), guess)
        roots[3 * STRIDE + i] = 0.5 * guess.high * ((1 - nearly_one.high) - nearly_one.low)


cdef void gamma_roots(Chunk *chunk, Py_ssize_t lanes) noexcept nogil:
    squares_of(chunk.alphas, chunk.rests, lanes, chunk.roots)
    refine_inverses(lanes, chunk.roots)


cdef inline void bases_of(
    const double *inverses, const double *heads, const double *tails, Py_ssize_t lanes, Unshared bases
) noexcept nogil:
    """x as a pair, and m."""
    cdef Py_ssize_t i
    cdef Ball t, x
    for i in range(lanes):
        t = rough_product(pair_in(inverses, i), Ball(heads[i], tails[i], 0.0))
        x = two_sum(1.0, t.high)
        x = two_sum(x.high, x.low + t.low)
        save(bases, STRIDE, i, Ball(x.high, x.low, 1 + fabs(t.high)))


cdef inline void kept_terms(
    const double *squares, const double *bases, Py_ssize_t lanes, Unshared terms
) noexcept nogil:
    """s**2 x**3, for x = 1 + Z / s. Let m be 1 + |Z / s|. The error of x, in u**2 m:

        1 / s, with half of the error of s**2       54
        Z                                            8
        their product, and the sum                  50
                                                    112

    The cube triples that, in units of s**2 x**2 m; s**2 adds 24 and the three products 110. That is under
    TERM_ERROR. LOST_SQUARE stands in for x**2 where x is lost in its own error.
    """
    cdef Py_ssize_t i
    cdef Ball x, term
    cdef double radius
    for i in range(lanes):
        x = pair_in(bases, i)
        term = rough_product(rough_product(pair_in(squares, i), x), rough_product(x, x))
        radius = TERM_ERROR * squares[i] * bases[2 * STRIDE + i] * (x.high * x.high + LOST_SQUARE)
        save(terms, STRIDE, i, normalised(term.high, term.low, radius))


cdef inline void with_exponentials(const Chunk *chunk, Py_ssize_t lanes, Unshared terms) noexcept nogil:
    """Where alpha is 1, the term is 9 E. Its low part is rounded twice, by less than twice E's radius in all."""
    cdef Py_ssize_t i
    cdef Ball e, ninefold
    for i in range(lanes):
        e = long_cell_ball(chunk.heads[i], chunk.tails[i])
        ninefold = normalised(8 * e.high, e.high, 0.0)
        ninefold = normalised(ninefold.high, ninefold.low + 9 * e.low, 27 * e.radius)
        save(terms, STRIDE, i, either(is_one(chunk.alphas[i], chunk.rests[i]), ninefold, load(terms, STRIDE, i)))


cdef void gamma_terms(Chunk *chunk, Py_ssize_t lanes, bint any_one) noexcept nogil:
    bases_of(chunk.roots + 2 * STRIDE, chunk.heads, chunk.tails, lanes, chunk.first)
    kept_terms(chunk.roots, chunk.first, lanes, chunk.terms)
    if any_one:
        with_exponentials(chunk, lanes, chunk.terms)


cdef inline void copy_listed(const Boosts *boosts, const double *row, Unshared listed) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(boosts.count):
        listed[i] = row[boosts.lanes[i]]


cdef inline void divisors_of(
    const double *alphas, const double *rests, const double *units, Py_ssize_t count, Unshared divisors
) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(count):
        save(divisors, STRIDE, i, scaled_alpha(alphas[i], rests[i], units[i]))


cdef void boost_divisors(Chunk *chunk, Py_ssize_t lanes) noexcept nogil:
    cdef Boosts *boosts = &chunk.boosts
    if boosts.count == lanes:
        divisors_of(chunk.alphas, chunk.rests, boosts.units, lanes, boosts.divisors)
        return
    copy_listed(boosts, chunk.alphas, chunk.first)
    copy_listed(boosts, chunk.rests, chunk.second)
    divisors_of(chunk.first, chunk.second, boosts.units, boosts.count, boosts.divisors)


cdef inline void copy_boosted(const Chunk *chunk, Boosts *boosts) noexcept nogil:
    cdef Py_ssize_t i, lane
    for i in range(boosts.count):
        lane = boosts.lanes[i]
        boosts.heads[i] = chunk.boost_heads[lane]
        boosts.tails[i] = chunk.boost_tails[lane]
        save(boosts.terms, STRIDE, i, load(chunk.terms, STRIDE, lane))


cdef inline void lead_roughly(const Boosts *boosts, const double *scores, Unshared leaders) noexcept nogil:
    """Only the leaders' high parts are not 0. `volatile` keeps the stores scalar, as most samples are short."""
    cdef Py_ssize_t sample, i
    cdef Span span
    cdef double least
    for sample in range(boosts.rough_count):
        span = boosts.rough[sample]
        least = scores[span.first]
        for i in range(span.first + 1, span.stop):
            least = min(least, scores[i])
        for i in range(span.first, span.stop):
            (<volatile double *>leaders)[i] = least


cdef inline void gaps_of(const Boosts *boosts, const double *scores, Unshared gaps) noexcept nogil:
    cdef Py_ssize_t i
    cdef Ball gap
    cdef double stretch
    for i in range(boosts.count):
        gap = ball.subtract(load(boosts.leaders, STRIDE, i), load(scores, STRIDE, i))
        stretch = boosts.stretches[i]
        save(gaps, STRIDE, i, Ball(gap.high * stretch, gap.low * stretch, gap.radius * stretch))


cdef inline double scale_of(double power) noexcept nogil:
    """2**power, for a power that is raised to LEAST_POWER. None is much above 0."""
    cdef int64_t whole
    nearest_whole(power if power > LEAST_POWER else LEAST_POWER, &whole)
    return power_of_two(whole) if power < -LEAST_POWER else NAN


cdef inline void multiply_terms(const double *factors, Py_ssize_t count, Unshared terms) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(count):
        save(terms, STRIDE, i, ball.multiply(load(terms, STRIDE, i), load(factors, STRIDE, i)))
        terms[3 * STRIDE + i] = factors[3 * STRIDE + i]


cdef inline void addends_of(const double *terms, Py_ssize_t lanes, Unshared addends) noexcept nogil:
    """An addend whose power is raised gets a radius that covers all it can be."""
    cdef Py_ssize_t i
    cdef Ball term
    cdef double scale
    cdef double slack = BOOSTED_CEILING * power_of_two(<int64_t>LEAST_POWER)
    for i in range(lanes):
        term = load(terms, STRIDE, i)
        scale = scale_of(terms[3 * STRIDE + i])
        save(addends, STRIDE, i, Ball(term.high * scale, term.low * scale, term.radius * scale + slack))


cdef void boost_terms(Chunk *chunk, Py_ssize_t lanes) noexcept nogil:
    """The listed lanes are copied out and back, unless they are all."""
    cdef Boosts *boosts = &chunk.boosts
    cdef Py_ssize_t i, row
    cdef Py_ssize_t count = boosts.count
    cdef bint is_all = count == lanes
    if is_all:
        decode_terms(chunk.boost_heads, chunk.boost_tails, count, chunk.first)
    else:
        copy_boosted(chunk, boosts)
        decode_terms(boosts.heads, boosts.tails, count, chunk.first)
        memset(chunk.terms + 3 * STRIDE, 0, lanes * sizeof(double))
    on_two_balls(ball.divide, chunk.addends, chunk.first, boosts.divisors, STRIDE, count)
    lead_roughly(boosts, chunk.addends, boosts.leaders)
    gaps_of(boosts, chunk.addends, chunk.second)
    split_exps(chunk.first, chunk.second, STRIDE, count)
    multiply_terms(chunk.first, count, chunk.terms if is_all else &boosts.terms[0])
    if not is_all:
        for i in range(count):
            for row in range(4):
                chunk.terms[row * STRIDE + boosts.lanes[i]] = boosts.terms[row * STRIDE + i]
    if chunk.any_vast:
        for i in range(lanes):
            chunk.terms[3 * STRIDE + i] -= 0.0 if chunk.alphas[i] > VAST_ALPHA else VAST_POWER
    addends_of(chunk.terms, lanes, chunk.addends)


cdef inline Ball with_addend(Ball total, Ball addend) noexcept nogil:
    """`add`, but it leaves normalising and inflating to `closed_sum`."""
    cdef Ball highs = two_sum(total.high, addend.high)
    cdef double rest = highs.low + addend.low
    cdef double low = total.low + rest
    return Ball(highs.high, low, total.radius + (addend.radius + SUM_ERROR * (fabs(rest) + fabs(low))))


cdef inline Ball closed_sum(Ball total) noexcept nogil:
    cdef Ball result = two_sum(total.high, total.low)
    result.radius = total.radius * SUM_SLACK
    return result


cdef inline Ball short_total(const double *addends, Py_ssize_t count) noexcept nogil:
    cdef Py_ssize_t i
    cdef Ball total = load(addends, STRIDE, 0)
    for i in range(1, count):
        total = with_addend(total, load(addends, STRIDE, i))
    return total


cdef inline void add_halves(const double *addends, Py_ssize_t half, Unshared sums) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(half):
        save(sums, STRIDE, i, with_addend(load(addends, STRIDE, i), load(addends, STRIDE, half + i)))


cdef Ball total_of(Chunk *chunk, const double *addends, Py_ssize_t count) noexcept nogil:
    """For a count of 1 to STRIDE. The second half is added to the first, in vectors, until few are left."""
    cdef double *sums = chunk.halves
    cdef Ball odd = point(0.0)
    while count >= LEAST_HALVED:
        if count % 2:
            odd = with_addend(odd, load(addends, STRIDE, count - 1))
        count //= 2
        add_halves(addends, count, sums)
        addends = sums
        sums += count   # all the halves together are fewer than the addends
    return closed_sum(with_addend(odd, short_total(addends, count)))


cdef inline void invert_totals(Py_ssize_t count, Unshared totals) noexcept nogil:
    cdef Py_ssize_t sample
    for sample in range(count):
        save(totals, STRIDE, sample, ball.divide(point(1.0), closed_sum(load(totals, STRIDE, sample))))


cdef inline void even_totals(
    const double *addends, Py_ssize_t length, Py_ssize_t count, Unshared totals, Unshared inverses
) noexcept nogil:
    """`inverse_totals` for samples of one length. It is inlined for a few short ones, and then vectorises."""
    cdef Py_ssize_t sample, i
    for sample in range(count):
        save(totals, STRIDE, sample, short_total(addends + sample * length, length))
    invert_totals(count, totals)
    for sample in range(count):
        for i in range(length):
            save(inverses, STRIDE, sample * length + i, load(totals, STRIDE, sample))


cdef inline void totals_side_by_side(
    const double *addends, Py_ssize_t length, Py_ssize_t count, Unshared totals
) noexcept nogil:
    """`short_total` for samples of one length, in an order that vectorises for any."""
    cdef Py_ssize_t sample, i
    cdef Ball addend
    for sample in range(count):
        save(totals, STRIDE, sample, load(addends, STRIDE, sample * length))
    for i in range(1, length):
        for sample in range(count):
            addend = load(addends, STRIDE, sample * length + i)
            save(totals, STRIDE, sample, with_addend(load(totals, STRIDE, sample), addend))


cdef inline void totals_in_turn(
    Chunk *chunk, const double *addends, const Py_ssize_t *ends, Py_ssize_t count
) noexcept nogil:
    cdef Py_ssize_t sample, length
    cdef Ball total
    for sample in range(count):
        length = ends[sample + 1] - ends[sample]
        total = point(1.0)
        if length >= LEAST_HALVED:
            total = total_of(chunk, addends + ends[sample], length)
        elif length:
            total = short_total(addends + ends[sample], length)
        save(chunk.totals, STRIDE, sample, total)


cdef void inverse_totals(
    Chunk *chunk, const double *addends, const Py_ssize_t *ends, Py_ssize_t count, Py_ssize_t width
) noexcept nogil:
    """Give each lane the inverse of its sample's total. No sample is longer than `width`."""
    cdef bint is_even = ends[count] == count * width
    if is_even and 2 <= width <= 3:
        if width == 2:
            even_totals(addends, 2, count, chunk.totals, chunk.inverses)
        else:
            even_totals(addends, 3, count, chunk.totals, chunk.inverses)
        return
    if is_even and 0 < width < LEAST_HALVED <= count:
        totals_side_by_side(addends, width, count, chunk.totals)
    else:
        totals_in_turn(chunk, addends, ends, count)
    invert_totals(count, chunk.totals)
    cdef Py_ssize_t sample, i, offset
    cdef Ball total
    for sample in range(count):
        total = load(chunk.totals, STRIDE, sample)
        i = ends[sample]
        while i < ends[sample + 1]:     # it may write too far, over what is written next
            for offset in range(4):
                save(chunk.inverses, STRIDE, i + offset, total)
            i += 4


cdef void divide_terms(Chunk *chunk, Py_ssize_t lanes) noexcept nogil:
    on_two_balls(ball.multiply, chunk.first, chunk.terms, chunk.inverses, STRIDE, lanes)


cdef inline double scaled_share(double rounded, double power) noexcept nogil:
    """The share, from the positive double that it rounds to without its power. NaN if it may be subnormal."""
    cdef int64_t whole
    nearest_whole(power, &whole)
    cdef double scaled = from_bits(bits_of(rounded) + (<uint64_t>whole << FRACTION_BITS))
    cdef double first_place = small_integer(bits_of(rounded) >> FRACTION_BITS) - BIAS + power
    cdef double if_small = 0.0 if first_place < LEAST_PLACE - 2 else NAN
    return scaled if (first_place > LEAST_NORMAL_PLACE) & (first_place <= 0) else if_small


cdef inline bint round_each_share(
    const double *terms, const double *inverses, bint has_powers, Py_ssize_t lanes, Unshared out
) noexcept nogil:
    cdef Py_ssize_t i
    cdef Ball term, inverse, share
    cdef double error, lower, upper
    cdef int64_t closed = 1
    for i in range(lanes):
        term = load(terms, STRIDE, i)
        inverse = load(inverses, STRIDE, i)
        share = rough_product(term, inverse)
        error = term.radius * (fabs(inverse.high) + inverse.radius) + fabs(term.high) * inverse.radius
        error = error * SUM_SLACK + SHARE_ERROR * share.high
        lower = share.high + (share.low - error)
        upper = share.high + (share.low + error)
        closed &= <int64_t>((lower == upper) & (lower > LEAST_SHARE))
        if has_powers:
            lower = scaled_share(lower, terms[3 * STRIDE + i])
            closed &= <int64_t>(lower <= 1)
        out[i] = lower
    return closed


cdef bint round_shares(const Chunk *chunk, bint has_powers, Py_ssize_t lanes, double *out) noexcept nogil:
    if has_powers:
        return round_each_share(chunk.terms, chunk.inverses, True, lanes, out)
    return round_each_share(chunk.terms, chunk.inverses, False, lanes, out)


cdef DirichletLoops dirichlet_loops = DirichletLoops(
    gamma_shapes, exponential_terms, gamma_roots, gamma_terms, boost_divisors, boost_terms, total_of, inverse_totals,
    round_shares, divide_terms,
)
offer("dirichlet", &dirichlet_loops)
