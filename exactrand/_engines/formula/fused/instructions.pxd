"""An instruction works on *rows* of doubles, with one lane for each attempt.

It has up to four operands a to d, a constant k, and one result. A pair takes two rows. A lane that
an instruction cannot answer for gets a NaN, which reaches the result and leaves it *open*.
"""

cpdef enum Code:
    # In plain doubles.
    ADD
    SUBTRACT
    MULTIPLY
    DIVIDE
    SQRT
    EXP             # for |b| <= k
    EXPM1           # likewise
    LOG
    LOG1P
    SIN
    SIZES           # |a| + |b|
    GUARD           # a, where |b| <= k |c|
    BLEND           # b where a > 0, and c where a <= 0
    AFFINE_SIZE     # |a| + |b c|
    ABSOLUTE        # |a|, where |b| <= k |a|
    MARGIN          # |b| where |b| > k |a|, and else 0
    # These give a pair.
    PARAMETER       # a, where it is 0 or its size is from 1 / k to k
    FLOOR           # of a, which is within k |b|
    ADD_PAIRS
    SUBTRACT_PAIRS
    MULTIPLY_PAIRS
    DIVIDE_PAIRS
    SQRT_PAIR
    NORMALISE
    AFFINE          # a + b c
    ABSOLUTE_PAIR   # |a|, where |b| <= k |a|
    CUBE            # of that
    LESS_TURNS      # a - 2 pi b, for a double a and a whole b, where that is within a turn of 0
    EXPM1_NEAR      # by its series, where a and its size b are small; elsewhere c - 1
    LOG1P_NEAR      # likewise; elsewhere c
    SIZE_NEAR       # the size of such a series; elsewhere |c| + k
    EXP_PAIR        # for |b| <= k
    LOG_PAIR
    SIN_PAIR        # for |b| <= k
    COS_PAIR        # likewise
    ARCTAN_PAIR
    # Each of these rounds a, which is within k |d|.
    NEAREST
    DOWN
    NARROW_NEAREST  # to float32 or float16
    NARROW_DOWN
    WHOLE
    PRODUCT_NEAREST     # these three round a b, or a + b c, in place of a
    AFFINE_NEAREST
    AFFINE_DOWN
    EXP_NEAREST         # rounds c exp(a), which is within k |d| exp(a), and may be out of range; b is the size of a

# Where a row is. Rows in the first three spaces are the same in each lane, unless the parameters are arrays.
cpdef enum Space:
    CONSTANTS
    PARAMETERS
    SETUP
    DRAWS
    BODY
    RESULTS

cdef enum:
    SPACES = 6
    WIDEST_VECTOR = 8


cdef struct Row:
    int space, index

cdef struct Instruction:
    int code
    Row results[2]
    Row operands[4][2]
    double k

cdef struct Frame:
    double *bases[SPACES]
    Py_ssize_t strides[SPACES]
    Py_ssize_t masks[SPACES]    # 0 where one vector stands for all lanes, and else -1

# An instruction whose rows have been found in a frame.
cdef struct RowPair:
    double *high
    double *low
    Py_ssize_t mask

cdef struct Linked:
    int code
    RowPair result
    RowPair operands[4]
    double k

cdef struct FusedLoops:
    # On whole vectors that cover the lanes, up to 8 at a time. False if no lane of a result is open.
    bint (*run)(const Linked *instructions, Py_ssize_t count, Py_ssize_t first, Py_ssize_t lanes,
                bint half) noexcept nogil
