"""What each build of the kernels offers.

For ball arithmetic, a register holds `stride` balls as three arrays in a row: highs, lows, radii.
"""

from libc.stdint cimport int64_t, uint32_t, uint64_t

from exactrand._arithmetic.fast.formats cimport Format
from exactrand._engines.cells.draw cimport Paste
from exactrand._engines.cells.table cimport Cells

cdef enum:
    MOST_SLOTS = 512
    SCAN_LANES = 32
    ALIAS_LANES = 64

cpdef enum Operation:
    ADD
    SUBTRACT
    MULTIPLY
    DIVIDE
    EXCESS
    MAXIMUM
    SELECT
    NEGATE
    SQUARE
    SQRT
    FLOOR
    FRACTION
    EXP
    EXPM1
    LOG
    LOG1P
    SIN
    SPLIT_EXP       # also writes the power of two, to the highs of the register after its result
    ONE_WORD        # these four decode the raw bits that a variate wrote
    TWO_WORDS
    CELL
    LONG_CELL


cdef struct Step:
    int operation, result, a, b, c


cdef struct Scans:
    # Each lane subtracts terms from `left`. Term k + 1 is term k times z (a + step k) / (k + 1).
    double z[SCAN_LANES]
    double a[SCAN_LANES]
    double term[SCAN_LANES]
    double left[SCAN_LANES]
    double count[SCAN_LANES]    # of the terms after which `left` was positive
    double nearest[SCAN_LANES]  # that `left` came to zero


cdef struct Kernels:
    void (*run)(const Step *steps, Py_ssize_t count, double *registers, Py_ssize_t stride,
                Py_ssize_t lanes) noexcept nogil
    bint (*round)(const double *balls, const double *powers, Py_ssize_t stride, Py_ssize_t lanes,
                  Format format, bint down, double *out) noexcept nogil
    void (*judge)(const double *balls, Py_ssize_t stride, Py_ssize_t lanes, double *kept) noexcept nogil
    bint (*shift_and_scale)(double *heads, const double *tails, Py_ssize_t count, double loc,
                            double scale) noexcept nogil
    # Read up to `count` slots, a multiple of 16, and set it to those read. Returns the variates written.
    Py_ssize_t (*draw_cells)(const Cells *cells, Paste paste, const uint64_t *words, Py_ssize_t *count,
                             double *heads, double *tails) noexcept nogil
    void (*scan)(Scans *scans, double step, int longest) noexcept nogil
    # False if some word does not give an outcome at once.
    bint (*look_up)(const uint64_t *columns, uint32_t count, uint32_t uneven, const uint64_t *words,
                    int64_t *out) noexcept nogil


cdef Kernels kernels
