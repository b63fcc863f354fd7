"""A chunk of gamma variates on their way to shares. Each block of balls has a stride of STRIDE."""

from libc.stdint cimport uint8_t

from exactrand._arithmetic.fast.ball cimport Ball, either, exact_parameter, point

cdef enum:
    STRIDE = 520    # CHUNK, and a little that spreads the rows over the cache

# The kinds of alpha.
cdef enum:
    LARGE = 0
    SMALL, ONE
    KINDS


cdef extern from *:
    const double LEAST_RATIO "0x1p-200"
    const double LEAST_POWER "(-800.0)"     # a term's power of two is raised to this for the sum
    # Where some alpha is over this, all terms are lowered by VAST_POWER: its own by the alpha, others by their power.
    # Such an alpha is then still over 2**300, so that either way its variate is within 2**-130 of it.
    const double VAST_ALPHA "0x1p650"
    const double VAST_POWER "350.0"
    const double VAST_SCALE "0x1p-350"


cdef struct Span:
    int first, stop


cdef struct Boosts:
    # The lanes whose alpha is under 1. Each variate has the factor exp((leader - score) * stretch).
    Py_ssize_t count
    int lanes[STRIDE]
    double units[STRIDE]
    double stretches[STRIDE]
    double leaders[3 * STRIDE]
    double divisors[3 * STRIDE]     # `scaled_alpha`
    # The samples in this list whose leader is to be a double near their least score.
    Py_ssize_t rough_count
    Span rough[STRIDE]
    # Room for copies of their entries in the chunk.
    double heads[STRIDE]
    double tails[STRIDE]
    double terms[4 * STRIDE]


cdef struct Chunk:
    # What is given, for each lane. These point into the group's arrays.
    const double *alphas
    const double *rests
    const double *heads
    const double *tails
    const double *boost_heads
    const double *boost_tails
    bint any_vast
    Boosts boosts
    double roots[4 * STRIDE]        # s**2 and 1 / s, as pairs
    double *terms                   # a variate is its term times 2**power; the powers are a fourth row
    double addends[3 * STRIDE]      # those products
    double totals[3 * STRIDE]       # for each sample, and then their inverses
    double inverses[3 * STRIDE]     # for each lane
    double first[4 * STRIDE]        # scratch; `divide` leaves the shares here
    double second[3 * STRIDE]
    double halves[3 * STRIDE]       # scratch for `total`


cdef struct DirichletLoops:
    # Each alpha's c and kind. Returns a bit for each kind that occurs.
    int (*shapes)(const double *alphas, const double *rests, Py_ssize_t lanes, double *shapes,
                  uint8_t *kinds) noexcept nogil
    void (*exponentials)(Chunk *chunk, Py_ssize_t lanes) noexcept nogil
    void (*roots)(Chunk *chunk, Py_ssize_t lanes) noexcept nogil
    void (*gammas)(Chunk *chunk, Py_ssize_t lanes, bint any_one) noexcept nogil
    void (*divisors)(Chunk *chunk, Py_ssize_t lanes) noexcept nogil
    void (*boost)(Chunk *chunk, Py_ssize_t lanes) noexcept nogil
    Ball (*total)(Chunk *chunk, const double *addends, Py_ssize_t count) noexcept nogil
    void (*totals)(Chunk *chunk, const double *addends, const Py_ssize_t *ends, Py_ssize_t count,
                   Py_ssize_t width) noexcept nogil
    # The shares as doubles. False if any is open or may be subnormal; `divide` then gives them all as balls.
    bint (*round)(const Chunk *chunk, bint has_powers, Py_ssize_t lanes, double *out) noexcept nogil
    void (*divide)(Chunk *chunk, Py_ssize_t lanes) noexcept nogil


cdef inline Ball scaled_alpha(double alpha, double rest, double unit) noexcept nogil:
    """What E is divided by for its *score*. `unit` is 1, or the power of two that brings the largest alpha near 1.

    An alpha that is far smaller still counts as LEAST_RATIO. That lowers its score, but not to where its share
    could round to more than 0: a filter's variate is over 2**-100, and the leader's score is under 2**36.
    """
    cdef Ball ratio = exact_parameter(alpha, rest)
    ratio = Ball(ratio.high * unit, ratio.low * unit, ratio.radius * unit)
    return either(ratio.high + ratio.radius < LEAST_RATIO, point(LEAST_RATIO), ratio)
