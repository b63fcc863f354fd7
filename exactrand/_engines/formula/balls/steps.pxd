"""The steps of the tier of balls. A register holds `stride` reals of scaled.pxd, as four arrays in a row."""

cpdef enum BallKernel:
    # Each has the name of its operation.
    ADD, SUBTRACT, EXCESS, MULTIPLY, MULTIPLY_FREELY, DIVIDE, MAXIMUM, LESS_TURNS, BRANCH
    NEGATIVE, ABSOLUTE, INVERSE_SIZE, SQRT, FLOOR, FRACTION
    EXP, EXPM1, LOG, LOG1P, SIN, COS, ARCTAN
    # Each of these has the name of a decoder. It reads a draw's three rows as its variate wrote them.
    ONE_WORD, TWO_WORDS, CELL, LONG_CELL, BALL
    PARAMETER       # reads two rows, the value and the rest

cdef enum:
    MOST_LISTED = 64        # lanes at a time
    MOST_BALL_STRIDE = 72


cdef struct Step:
    int kernel, result, a, b, c


cdef struct BallLoops:
    void (*run)(const Step *steps, Py_ssize_t count, double *registers, Py_ssize_t stride,
                Py_ssize_t lanes) noexcept nogil
    # Put a condition before those that `kept` stands for: 1 if all hold, 0 if one fails, NaN if that is open.
    void (*judge)(const double *reals, Py_ssize_t stride, Py_ssize_t lanes, double *kept) noexcept nogil
    # Move each moderate power into its ball, and for whole numbers as much as fits of any. False if none is left.
    bint (*flatten)(const double *reals, Py_ssize_t stride, Py_ssize_t lanes, bint is_whole,
                    double *flat) noexcept nogil
