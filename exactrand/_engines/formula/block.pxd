"""The memory in which a formula works on a block of attempts."""

from exactrand._engines.formula.balls.tier cimport BallBlock
from exactrand._engines.formula.fused.instructions cimport Linked
from exactrand._engines.formula.fused.kernel cimport KernelPlan
from exactrand._engines.walk cimport Walk

cdef enum:
    MOST_LANES = 512
    MOST_WASTED = 1 << 18       # rejections after which a filter returns, so that Ctrl-C is answered


cdef struct Tiers:
    # The state of an `Evaluator`.
    const KernelPlan *plan      # NULL if the fused tier cannot serve
    Linked *linked
    BallBlock balls
    int skips                   # blocks that go straight to the balls, as the last was mostly open


cdef struct Block:
    Py_ssize_t capacity, stride
    Walk walk
    Tiers *tiers                # for each evaluator of the formula; the first is that of the results
    double *parameters
    double *draws
    double *kept                # 1, 0 or NaN for an attempt that is accepted, rejected or undecided
    double *rounded             # two rows: for the results, or for the operands of a draw
    # Lane i is for sample `origin` + i, or if `scattered` for samples[i].
    Py_ssize_t origin
    bint scattered
    Py_ssize_t *samples
    Py_ssize_t saturated        # the first sample that was clamped
    char *gates                 # the memory that a staged formula's variates keep


cdef inline Py_ssize_t sample_of(const Block *block, Py_ssize_t lane) noexcept nogil:
    return block.samples[lane] if block.scattered else block.origin + lane
