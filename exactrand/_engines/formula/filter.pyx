"""Run a traced formula on blocks of attempts, in ball arithmetic.

All attempts of a block are read from the stream on the guess that none will need more words. At the first
one for which the guess may be wrong, the stream is rewound and the rest of the block is dropped.
"""

from cpython.ref cimport PyObject
from libc.float cimport DBL_MIN
from libc.math cimport INFINITY, fabs
from libc.stdint cimport int64_t, uint64_t
from libc.stdlib cimport calloc, free
from libc.string cimport memcpy, memset

from exactrand._arithmetic.fast.ball cimport TWO_M104, TWO_M900, Ball
from exactrand._arithmetic.fast.ball_rounding cimport CLAMPED, FITS, Fit, ball_to_integer, round_ball
from exactrand._arithmetic.fast.formats cimport BIG_INT, FLOAT32, FLOAT64, INT64, Format, power_of_two, store
from exactrand._engines.sampler cimport PATIENCE, Job, Sampler, Usual, Variate, real_at, rest_at
from exactrand._engines.usual cimport draw_usual
from exactrand._source.platform cimport bits_of
from exactrand._source.words cimport Words, prefetch, rewind
from exactrand._engines.simd.operations cimport Step, kernels

from exactrand._engines.formula.balls.layout import Layout

cdef enum:
    MOST_LANES = 128
    UNIT_POWER = 640


cdef struct Draw:
    PyObject *variate
    int raw, shape
    Usual usual

cdef struct Input:
    int register, column    # a constant has no column
    bint has_units
    double value, rest

cdef struct Result:
    int register, power     # power is -1 without an exp factor

cdef struct Block:
    Py_ssize_t lanes, stride
    double *registers
    double *rounded         # a row for each result
    double *units           # the power of two that was taken out of each lane's parameters
    double *scratch
    double *kept            # 1, 0 or NaN for an attempt that is accepted, rejected or undecided
    bint scaled             # some of `units` is not zero


cdef inline Ball input_ball(double value, double rest) noexcept nogil:
    if rest == 0:
        return Ball(value, 0.0, 0.0)
    return Ball(value, rest if fabs(value) > TWO_M900 else 0.0,
                TWO_M104 * fabs(value) + (DBL_MIN + (0.0 * rest if fabs(value) > TWO_M900 else fabs(rest))))


cdef inline double *row(const Block *block, int register) noexcept nogil:
    return block.registers + 3 * block.stride * register


cdef inline Ball get(const Block *block, int register, Py_ssize_t lane) noexcept nogil:
    cdef double *at = row(block, register) + lane
    return Ball(at[0], at[block.stride], at[2 * block.stride])


cdef inline void put(Block *block, int register, Py_ssize_t lane, Ball ball) noexcept nogil:
    cdef double *at = row(block, register) + lane
    at[0], at[block.stride], at[2 * block.stride] = ball.high, ball.low, ball.radius


cdef inline Py_ssize_t padded(Py_ssize_t lanes) noexcept nogil:
    """Whole vectors are quicker than a scalar remainder. The lanes added hold stale values, which is harmless."""
    return 1 if lanes == 1 else (lanes + 7) & -8


cdef void *allocate(Py_ssize_t count, size_t size) except NULL:
    cdef void *memory = calloc(count + 1, size)
    if memory == NULL:
        raise MemoryError()
    return memory


cdef class Formula(Sampler):
    """`units` lists the parameters that all results scale with. `down` rounds results down."""

    cdef readonly object program
    cdef bint down, has_units
    cdef Py_ssize_t register_count, least_words
    cdef Py_ssize_t input_count, draw_count, setup_count, body_count, condition_count
    cdef Input *inputs
    cdef Draw *draws
    cdef Step *steps
    cdef int *conditions
    cdef Result *results

    def __init__(self, program, *, units=(), bint down=False):
        cdef Py_ssize_t i
        layout = Layout(program)
        register, steps = layout.register, layout.setup + layout.body
        inputs = [(at, column, column in units, 0.0, 0.0) for at, column in layout.parameters]
        inputs += [(at, -1, False, value, rest) for at, value, rest in layout.constants]
        self.program, self.down, self.has_units = program, down, bool(units)
        self.register_count, self.input_count, self.draw_count = layout.size, len(inputs), len(program.draws)
        self.setup_count, self.body_count = len(layout.setup), len(layout.body)
        self.condition_count, self.width = len(program.conditions), len(program.results)
        self.batch = max(1, (1 << 18) // (16 + len(steps)))

        self.inputs = <Input *>allocate(len(inputs), sizeof(Input))
        for i, (at, column, has_units, value, rest) in enumerate(inputs):
            self.inputs[i] = Input(at, column, has_units, value, rest)
        self.draws = <Draw *>allocate(self.draw_count, sizeof(Draw))
        for i, node in enumerate(program.draws):    # `program` keeps the variates alive
            self.least_words += (<Variate?>node.leaf).least_words
            shape = register[node.operands[0]] if node.operands else 0
            self.draws[i] = Draw(<PyObject *>node.leaf, layout.raw[node], shape, (<Variate>node.leaf).usual)
        self.steps = <Step *>allocate(len(steps), sizeof(Step))
        for i, (operation, result, a, b, c) in enumerate(steps):
            self.steps[i] = Step(operation, result, a, b, c)
        self.conditions = <int *>allocate(self.condition_count, sizeof(int))
        for i, node in enumerate(program.conditions):
            self.conditions[i] = register[node]
        self.results = <Result *>allocate(self.width, sizeof(Result))
        for i, (node, factor) in enumerate(zip(program.results, program.exp_factors)):
            self.results[i] = Result(register[node], -1 if factor is None else register[factor] + 1)

    def __dealloc__(self):
        free(self.inputs)
        free(self.draws)
        free(self.steps)
        free(self.conditions)
        free(self.results)

    def exact(self, stream, parameters, to):
        from exactrand._engines.formula import definition as formula_exact

        values = formula_exact.sample(self.program, parameters, to, self.down, stream)
        return values[0] if self.width == 1 else values

    cdef Block shape_block(self, const Job *job, Py_ssize_t count) noexcept nogil:
        """Lanes are few if a rejection spoils all later ones, as with arrays, or if setting up would not pay."""
        cdef Block block = Block(0, 0, NULL, NULL, NULL, NULL, NULL, False)
        block.lanes = 8 if job.varying and self.condition_count else MOST_LANES if count > 512 else 32
        block.lanes = padded(max(1, min(count, block.lanes, (1 << 17) // self.register_count)))
        block.stride = block.lanes + 8 * (block.lanes == MOST_LANES)    # spreads the rows over the cache
        return block

    cdef Py_ssize_t workspace(self, const Job *job, Py_ssize_t count) noexcept nogil:
        cdef Py_ssize_t rows = 3 * self.register_count + self.width + 3
        return 64 + rows * self.shape_block(job, count).stride * sizeof(double)

    cdef void prepare(self, void *work, const Job *job, Py_ssize_t count) noexcept nogil:
        cdef Block *block = <Block *>work
        cdef Py_ssize_t lane
        cdef Input constant
        memset(work, 0, self.workspace(job, count))
        block[0] = self.shape_block(job, count)
        block.registers = <double *>work + 8
        block.rounded = row(block, self.register_count)
        block.units = block.rounded + self.width * block.stride
        block.scratch, block.kept = block.units + block.stride, block.units + 2 * block.stride
        block.scaled = False
        for constant in self.inputs[:self.input_count]:
            if constant.column < 0:
                for lane in range(block.lanes):
                    put(block, constant.register, lane, input_ball(constant.value, constant.rest))
        if not job.varying:
            self.set_up(block, job, 0, block.lanes)

    cdef void set_up(self, Block *block, const Job *job, Py_ssize_t first, Py_ssize_t lanes) noexcept nogil:
        """Load the parameters of the samples from `first` on, and work out all that depends on them alone."""
        cdef Py_ssize_t lane
        cdef Input given
        cdef double value
        cdef bint extreme = False
        for given in self.inputs[:self.input_count]:
            if given.column < 0:
                break
            column = job.columns[given.column]
            for lane in range(lanes):
                value = real_at(&column, first + lane)
                put(block, given.register, lane, input_ball(value, rest_at(&column, first + lane)))
                extreme |= (fabs(value) > 1e120) | ((fabs(value) < 1e-120) & (value != 0))
        block.scaled = extreme and self.has_units
        if block.scaled:
            for lane in range(lanes):
                self.take_out_unit(block, lane)
        kernels.run(self.steps, self.setup_count, block.registers, block.stride, padded(lanes))

    cdef void take_out_unit(self, Block *block, Py_ssize_t lane) noexcept nogil:
        """Bring parameters near the ends of the float range back to where balls work."""
        cdef Input given
        cdef Ball ball
        cdef double size, factor, largest = 0
        for given in self.inputs[:self.input_count]:
            size = fabs(get(block, given.register, lane).high)
            if given.has_units and largest < size < INFINITY:
                largest = size
        block.units[lane] = UNIT_POWER if largest > 1e120 else -UNIT_POWER if largest < 1e-120 else 0
        factor = power_of_two(-<int64_t>block.units[lane])
        for given in self.inputs[:self.input_count]:
            if given.has_units:
                ball = get(block, given.register, lane)
                size = DBL_MIN if ball.high != 0 and fabs(ball.high * factor) < TWO_M900 else 0.0
                ball = Ball(ball.high * factor, ball.low * factor, ball.radius * factor + size)
                put(block, given.register, lane, ball)

    cdef Py_ssize_t draw_lanes(self, Block *block, Words *words, Py_ssize_t lanes) noexcept nogil:
        """Make the draws of up to `lanes` attempts, and return how many are complete."""
        cdef Py_ssize_t lane, start, at = words.next, end = words.end, stride = block.stride, size = 3 * stride
        cdef const uint64_t *buffer = words.buffer
        cdef Draw *draw
        cdef double *registers
        cdef double *high
        if self.draw_count == 1:
            return draw_some(self.draws, block, words, 0, lanes)
        for lane in range(lanes):
            start, registers = at, block.registers + lane
            for draw in self.draws[:self.draw_count]:
                high = registers + size * draw.raw
                if at + 3 <= end and draw_usual(
                    &draw.usual, buffer + at, high, high + stride, registers + size * draw.shape
                ):
                    at += draw.usual.words
                    continue
                words.next = at
                if draw_some(draw, block, words, lane, 1) == 0:
                    rewind(words, start)
                    return lane
                at, end, buffer = words.next, words.end, words.buffer
        words.next = at
        return lanes

    cdef const double *powers_of(self, Block *block, Result result, Py_ssize_t lanes) noexcept nogil:
        cdef Py_ssize_t lane
        if result.power < 0:
            return block.units if block.scaled else NULL
        if not block.scaled:
            return row(block, result.power)
        for lane in range(lanes):
            block.scratch[lane] = block.units[lane] + row(block, result.power)[lane]
        return block.scratch

    cdef bint write_carefully(
        self, const Block *block, Job *job, Py_ssize_t lane, Result result, Py_ssize_t index
    ) noexcept nogil:
        cdef Ball ball = get(block, result.register, lane)
        cdef double value, power = row(block, result.power)[lane] if result.power >= 0 else 0.0
        cdef Fit fit
        if job.format == INT64 or job.format == BIG_INT:
            fit = ball_to_integer(ball, <int64_t *>job.out + index)
            job.saturated |= fit == CLAMPED and job.format == INT64
            return fit == FITS or (fit == CLAMPED and job.format == INT64)
        value = round_ball(ball, power + block.units[lane] if block.scaled else power, job.format, self.down)
        store(job.out, job.format, index, value)
        return value == value

    cdef inline bint write(self, const Block *block, Job *job, Py_ssize_t lane, Py_ssize_t sample) noexcept nogil:
        cdef Py_ssize_t j, index = sample * self.width
        cdef double value
        for j in range(self.width):
            value = block.rounded[j * block.stride + lane]
            if value == value:
                store(job.out, job.format, index + j, value)
            elif not self.write_carefully(block, job, lane, self.results[j], index + j):
                return False
        return True

    cdef bint decide(self, Block *block, const Job *job, Py_ssize_t lanes) noexcept nogil:
        """Judge and round every lane of the block. False if some result is left open."""
        cdef Py_ssize_t j
        cdef bint open = False
        for j in range(padded(lanes)):
            block.kept[j] = 1
        for j in range(self.condition_count - 1, -1, -1):
            kernels.judge(row(block, self.conditions[j]), block.stride, padded(lanes), block.kept)
        for j in range(self.width):
            open |= kernels.round(
                row(block, self.results[j].register), self.powers_of(block, self.results[j], lanes),
                block.stride, padded(lanes), job.format, self.down, block.rounded + j * block.stride,
            )
        return not open

    cdef Py_ssize_t write_all(self, Block *block, Job *job, Py_ssize_t lanes, Py_ssize_t sample) noexcept nogil:
        """Write the block at once if nothing in it takes care, and return its samples. Else return 0."""
        cdef Py_ssize_t j, count = 0
        cdef double total = 0
        cdef bint closed = self.decide(block, job, lanes)
        if self.condition_count == 0:
            for j in range(self.width if closed else 0):
                copy_out(block.rounded + j * block.stride, lanes, job, sample * self.width + j, self.width)
            return lanes if closed else 0
        if self.width > 1 or job.varying or not closed:
            return 0
        for j in range(lanes):
            block.scratch[count], total = block.rounded[j], total + block.kept[j]
            count += bits_of(block.kept[j]) != 0
        if total != total:
            return 0
        copy_out(block.scratch, count, job, sample, 1)
        return count

    cdef Py_ssize_t settle(
        self, void *work, Job *job, Words *words, Py_ssize_t start, Py_ssize_t stop
    ) noexcept nogil:
        cdef Block *block = <Block *>work
        cdef Py_ssize_t lanes, lane, mark, written, rejections = 0
        while start < stop and rejections < PATIENCE:
            lanes = min(block.lanes, stop - start)
            prefetch(words, (stop - start) * self.least_words, (lanes + lanes // 8) * self.least_words)
            if job.varying:
                self.set_up(block, job, start, lanes)
            mark = words.next
            words.speculating = lanes > 1   # the first attempt is sure to be needed
            lanes = self.draw_lanes(block, words, lanes)
            words.speculating = False
            if lanes == 0:
                lanes = self.draw_lanes(block, words, 1)
                if lanes == 0:
                    break
            kernels.run(
                self.steps + self.setup_count, self.body_count, block.registers, block.stride, padded(lanes)
            )
            written = self.write_all(block, job, lanes, start)
            if written:
                start, rejections = start + written, 0
                continue
            for lane in range(lanes):
                if block.kept[lane] == 1 and self.write(block, job, lane, start):
                    start, rejections = start + 1, 0
                elif block.kept[lane] != 0:
                    rewind(words, mark)
                    self.draw_lanes(block, words, lane)
                    return start
                else:
                    rejections += 1
                    if job.varying:     # the later lanes had the wrong parameters
                        rewind(words, mark)
                        self.draw_lanes(block, words, lane + 1)
                        break
        return start


cdef inline Py_ssize_t draw_some(
    const Draw *draw, Block *block, Words *words, Py_ssize_t lane, Py_ssize_t count
) noexcept nogil:
    cdef double *raw = row(block, draw.raw) + lane
    return (<Variate>draw.variate).draw(
        words, raw, raw + block.stride, raw + 2 * block.stride, row(block, draw.shape) + lane, count
    )


cdef inline void copy_out(
    const double *values, Py_ssize_t count, Job *job, Py_ssize_t start, Py_ssize_t step
) noexcept nogil:
    """A loop for each common format, so that none has a branch."""
    cdef Py_ssize_t i
    cdef void *out = job.out
    cdef Format format = job.format
    if format == FLOAT64 and step == 1:
        memcpy(<double *>out + start, values, count * sizeof(double))
    elif format == FLOAT64:
        for i in range(count):
            store(out, FLOAT64, start + step * i, values[i])
    elif format == FLOAT32:
        for i in range(count):
            store(out, FLOAT32, start + step * i, values[i])
    else:
        for i in range(count):
            store(out, format, start + step * i, values[i])
