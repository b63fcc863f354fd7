"""The draw of definition.py in doubles. The envelopes of recent operands are kept."""

from cpython.ref cimport PyObject
from libc.math cimport fabs
from libc.stdint cimport uint8_t, uint64_t
from libc.string cimport memcmp, memcpy

from exactrand._arithmetic.fast.ball cimport Ball, add, multiply, point, save, two_sum
from exactrand._arithmetic.fast.double_functions cimport double_log
from exactrand._arithmetic.fast.formats cimport FRACTION_BITS, TWO_52, fraction_of, power_of_two
from exactrand._arithmetic.fast.spans cimport Span
from exactrand._engines.concave.envelope cimport LOG, SHARE_BITS, Envelope, Side, around, lay_envelope, set_up
from exactrand._engines.concave.foreseen cimport Foreseen
from exactrand._engines.concave.squeeze cimport Chances, Squeeze, chance_at, forget, lay_squeeze, squeezed
from exactrand._engines.density.points cimport Points
from exactrand._engines.density.ranges cimport Ranges, Value
from exactrand._engines.sampler cimport (
    CLOSE_BALL_BITS, MOST_OPERANDS, MOST_PARAMETERS, PATIENCE, Gate, Variate, Verdict,
)
from exactrand._source.platform cimport bits_of, leading_zeros, wide_product
from exactrand._source.words cimport Words, take

from exactrand._engines.concave import definition
from exactrand._engines.concave.envelope import envelope_of

cdef int HEIGHT_BITS = definition.HEIGHT_BITS

cdef enum:
    MOST_SHAPES = 3
    NO_SHAPE = -1
    KNOWN_BITS = 7
    KNOWN_COUNT = 128
    SQUEEZE_FROM = 64   # draws from one envelope
    NARROW = 48         # a mass function whose blocks are this short comes back to the same few points
    BALL_REACH = 800    # as a power of two


cdef extern from *:
    # A level is over 2**-120. So its few roundings and its logarithm err by under a quarter of this.
    const double LOG_MARGIN "0x1p-38"
    const uint64_t GOLDEN_RATIO "0x9E3779B97F4A7C15ull"


cdef struct Known:
    double operands[MOST_PARAMETERS]
    uint64_t inexact
    int shape
    Envelope envelope


cdef struct Memory:
    bint is_filled
    double operands[MOST_OPERANDS]
    uint64_t inexact
    int shape
    Envelope envelope
    Py_ssize_t draws    # from that envelope
    Squeeze squeeze
    bint keeps_chances
    Chances chances
    # By a hash of the operands. An array of them is gone through twice, and may repeat.
    uint8_t are_known[KNOWN_COUNT]
    Known known[KNOWN_COUNT]
    Value values[1]     # and as many more as a shape has


cdef inline int place_among_known(const double *operands, Py_ssize_t count) noexcept nogil:
    cdef uint64_t mixed = 0
    cdef Py_ssize_t i
    for i in range(count):
        mixed = (mixed ^ mixed >> 32 ^ bits_of(operands[i])) * GOLDEN_RATIO
    return mixed >> (64 - KNOWN_BITS)


cdef inline Verdict verdict_on(Span level, Span log) noexcept nogil:
    return Verdict.ACCEPTED if level.high < log.low else Verdict.REJECTED if log.high < level.low else Verdict.UNDECIDED


cdef Verdict judge(Ranges ranges, Memory *memory, Span t, const Side *side, int block, uint64_t word) noexcept nogil:
    """Mostly by logarithms. That of the height is at most one step of it over its own value larger."""
    cdef const Envelope *envelope = &memory.envelope
    cdef double height = fraction_of(word << (64 - HEIGHT_BITS))
    cdef double level = height * (envelope.lift / side.width) * side.share * power_of_two(-side.has_tail - block)
    if level > 1 + LOG_MARGIN or t.high < envelope.low.low or t.low > envelope.high.high:
        return Verdict.REJECTED
    if t.low < envelope.low.high or t.high > envelope.high.low or height == 0:
        return Verdict.UNDECIDED
    cdef Verdict verdict = Verdict.UNDECIDED
    if memory.keeps_chances and fabs(t.low) < TWO_52:
        verdict = verdict_on(
            Span(level, level * (1 + power_of_two(-HEIGHT_BITS) / height)),
            chance_at(&memory.chances, envelope, ranges, memory.values, t.low),
        )
    if verdict != Verdict.UNDECIDED:
        return verdict
    level = double_log(level)
    cdef Span levels = Span(level - LOG_MARGIN, level + power_of_two(-HEIGHT_BITS) / height + LOG_MARGIN)
    if memory.squeeze.step:
        verdict = verdict_on(levels, squeezed(&memory.squeeze, (t.low + t.high) / 2))
    if verdict != Verdict.UNDECIDED:
        return verdict
    cdef Span log = ranges.ends_over(memory.values, LOG, t)
    return verdict_on(levels, around(log.low - envelope.top, log.high - envelope.top))


cdef Verdict attempt(Ranges ranges, Memory *memory, bint is_whole, Words *words, Ball *result) noexcept nogil:
    cdef const Envelope *envelope = &memory.envelope
    cdef uint64_t word = take(words)
    cdef bint is_right = word >> (64 - SHARE_BITS) < <uint64_t>envelope.right.share
    cdef const Side *side = &envelope.right if is_right else &envelope.left
    cdef uint64_t zeros = take(words) if side.has_tail else ~<uint64_t>0
    cdef uint64_t first = take(words)
    cdef uint64_t second = take(words)
    if words.starved or zeros == 0:
        return Verdict.UNDECIDED
    cdef int block = leading_zeros(zeros)
    cdef uint64_t rest
    cdef double steps
    if is_whole:
        steps = block * side.width + wide_product(first, <uint64_t>side.width, &rest)
        result[0] = point(envelope.mode + steps if is_right else envelope.mode - 1 - steps)
        if rest + <uint64_t>side.width < rest or steps >= TWO_52:
            return Verdict.UNDECIDED
        return judge(ranges, memory, Span(result.high, result.high), side, block, word)

    cdef double step = side.width if is_right else -side.width
    cdef double offset = (block + fraction_of(first)) * step
    cdef double t = envelope.mode + offset
    cdef double error = power_of_two(-50) * (fabs(t) + fabs(offset) + side.width)   # three roundings, and later digits
    cdef Verdict verdict = judge(ranges, memory, Span(t - error, t + error), side, block, word)
    if verdict != Verdict.ACCEPTED:
        return verdict
    rest = first << FRACTION_BITS | second >> (64 - FRACTION_BITS)
    cdef Ball digits = two_sum(fraction_of(first), fraction_of(rest) * power_of_two(-FRACTION_BITS))
    digits.radius = power_of_two(-2 * FRACTION_BITS)
    result[0] = add(point(envelope.mode), multiply(add(point(block), digits), point(step)))
    cdef double size = fabs(result.high)
    if size > power_of_two(-BALL_REACH) and result.radius < size * power_of_two(-CLOSE_BALL_BITS):
        return verdict
    return Verdict.UNDECIDED


cdef class ConcaveVariate(Variate):
    """It draws t. If it has several shapes, the draw after it must be a `VariableOf`."""

    is_gated = takes_leaves = True

    cdef readonly object family, shapes
    cdef readonly bint is_whole
    cdef readonly Py_ssize_t batch
    cdef PyObject *ranges[MOST_SHAPES]
    cdef Py_ssize_t shape_count, operand_count, most_values

    def __init__(self, family):
        self.family, self.shapes, self.is_whole = family, family.shapes(), family.is_whole
        self.shape_count, self.operand_count = len(self.shapes), len(family.operands)
        for place, shape in enumerate(self.shapes):
            self.ranges[place] = <PyObject *>shape.ranges
        self.most_values = max([shape.ranges.count for shape in self.shapes])
        self.batch = (1 << 15) // max([shape.ranges.cost for shape in self.shapes])
        self.least_words = 1 if self.is_whole else 2    # of a table
        self.decoder = "close_ball"

    @property
    def signed(self):
        return (self.shape_count > 1 and not self.is_whole) or not self.family.is_unsigned

    @property
    def values(self):
        return 1 + (self.shape_count > 1)

    def has_envelope(self):
        """For one with no operand."""
        return any([envelope_of(shape.ranges, [], 0, self.is_whole) for shape in self.shapes])

    cdef Py_ssize_t workspace(self) noexcept nogil:
        return sizeof(Memory) + self.most_values * sizeof(Value)

    cdef void find_envelope(self, Memory *memory) noexcept nogil:
        """For the operands in the memory."""
        cdef size_t size = self.operand_count * sizeof(double)
        cdef int place = place_among_known(memory.operands, self.operand_count)
        cdef Known *known = memory.known + place
        cdef int shape
        cdef bint is_known = memory.are_known[place] and known.inexact == memory.inexact
        if is_known and not memcmp(known.operands, memory.operands, size):
            shape = memory.shape = known.shape
            memory.envelope = known.envelope
            if shape != NO_SHAPE:
                set_up(<Ranges>self.ranges[shape], memory.values, memory.operands, self.operand_count, known.inexact)
            return
        memory.shape = NO_SHAPE
        for shape in range(self.shape_count):
            if lay_envelope(
                &memory.envelope, <Ranges>self.ranges[shape], memory.values, memory.operands, self.operand_count,
                memory.inexact, self.is_whole,
            ):
                memory.shape = shape
                break
        if self.operand_count <= MOST_PARAMETERS:
            memcpy(known.operands, memory.operands, size)
            known.inexact, known.shape, known.envelope = memory.inexact, memory.shape, memory.envelope
            memory.are_known[place] = True

    cdef bint needs_table(self, const Gate *gate) noexcept nogil:
        """It leaves the envelope in the gate's memory."""
        cdef Memory *memory = <Memory *>gate.work
        cdef size_t size = self.operand_count * sizeof(double)
        if not memory.is_filled or memory.inexact != gate.inexact or memcmp(memory.operands, gate.operands, size):
            memcpy(memory.operands, gate.operands, size)
            memory.is_filled, memory.inexact, memory.draws, memory.squeeze.step = True, gate.inexact, 0, 0
            memory.keeps_chances = False
            self.find_envelope(memory)
        return memory.shape == NO_SHAPE

    cdef bint draw_at(self, Words *words, double *rows, const Gate *gate) noexcept nogil:
        cdef Memory *memory = <Memory *>gate.work
        cdef bint is_tabled = self.needs_table(gate)
        cdef PyObject *points = NULL
        if self.shape_count > 1:
            save(rows + 3 * gate.stride, gate.stride, 0, point(max(memory.shape, 0)))
        if is_tabled:
            if gate.job.foreseen != <PyObject *>None:
                points = (<Foreseen>gate.job.foreseen).find(<PyObject *>self, gate, self.operand_count)
            if points == NULL:
                return False
            return (<Points>points).draw_ball(words, rows, rows + gate.stride, rows + 2 * gate.stride)
        memory.draws += 1
        if memory.draws == SQUEEZE_FROM:
            lay_squeeze(&memory.squeeze, &memory.envelope, <Ranges>self.ranges[memory.shape], memory.values)
            forget(&memory.chances)
            memory.keeps_chances = self.is_whole and memory.envelope.left.width + memory.envelope.right.width <= NARROW
        cdef Ball result
        cdef Verdict verdict = Verdict.REJECTED
        cdef int attempts = 0
        while verdict == Verdict.REJECTED and attempts < PATIENCE:
            verdict = attempt(<Ranges>self.ranges[memory.shape], memory, self.is_whole, words, &result)
            attempts += 1
        if verdict == Verdict.ACCEPTED:
            save(rows, gate.stride, 0, result)
        return verdict == Verdict.ACCEPTED

    def exact(self, stream, *operands):
        return list(definition.variate(self.family, self.shapes, stream, operands))[:self.values]


cdef class VariableOf(Variate):
    """Which of its shapes the draw before it is in. That draw gives this one's value."""

    is_whole = True

    def __init__(self):
        self.decoder = "ball"
