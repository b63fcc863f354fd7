"""A number in limbs is the sum of digit t times B**-(t + 1), for t < k.

Digits are whole. The first is under 0.7 B, and the others under 0.52 B.
"""

cdef enum:
    PANEL = 16          # rows that are worked on side by side
    MOST_LIMBS = 16


cdef struct Source:
    # The matrix to factor: rows `order` of the given one, each times its scale, and with their own diagonal.
    const double *entries
    Py_ssize_t dimension
    bint by_lower
    Py_ssize_t *order
    double *scales
    double *diagonal_high
    double *diagonal_low


cdef struct Factoring:
    Source source
    Py_ssize_t rows, columns
    double shift        # is added to the diagonal
    int limbs           # k
    double base         # B
    double unit         # B**-k
    float *digits       # the factor's lower triangle, row by row
    double *pivots      # its diagonal, roughly
    double *panel       # the rows in hand: for each vector of them, for each column, for each limb
    double *earlier     # one earlier row


cdef struct FactoringLoops:
    # Some columns of the panel that starts at a row. False if the matrix is found not to be positive definite.
    bint (*factor_panel)(const Factoring *job, Py_ssize_t row, Py_ssize_t first, Py_ssize_t stop) noexcept nogil


cdef inline Py_ssize_t triangle_index(Py_ssize_t row, Py_ssize_t column) noexcept nogil:
    return row * (row + 1) // 2 + column
