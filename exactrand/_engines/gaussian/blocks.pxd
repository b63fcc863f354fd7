from exactrand._engines.gaussian.factors cimport Factor

cdef enum:
    WIDEST = 8      # of all vectors
    NODES = 513     # of the table of the normal's tail, 1 / NODES_TO_ONE apart
    NODES_TO_ONE = 64
    DEGREE = 10
    PAIRS = 3       # the first terms are pairs of doubles


cdef struct TailNode:
    # copula.py makes these.
    double terms[DEGREE + 1]
    double lows[PAIRS]
    double error, most_slope


cdef struct GaussianLoops:
    # A Z for `count` samples, whose normals follow each other. `room` has 2 * WIDEST doubles for each column.
    void (*multiply)(const Factor *factor, const double *heads, const double *tails, Py_ssize_t count,
                     double *room, double *balls, Py_ssize_t stride) noexcept nogil
    void (*add_means)(double *balls, Py_ssize_t stride, const double *means, const double *rests,
                      Py_ssize_t lanes) noexcept nogil
    # In place: the normal CDF of each ball times the pair of doubles for its coordinate.
    void (*normal_cdfs)(double *balls, Py_ssize_t stride, Py_ssize_t lanes, const double *scales, Py_ssize_t width,
                        const TailNode *table) noexcept nogil
