"""A formula's conditions, or its results, in balls: for a list of lanes whose draws are made."""

from libc.math cimport INFINITY, fabs
from libc.stdint cimport int64_t
from libc.stdlib cimport calloc, free

from exactrand._arithmetic.fast.ball cimport LEAST_SQUARE, UNDERFLOW, Ball, exact_parameter, load, save
from exactrand._arithmetic.fast.ball_rounding cimport CLAMPED, FITS, Fit, ball_to_integer, round_ball
from exactrand._arithmetic.fast.formats cimport INT64, power_of_two, store
from exactrand._engines.sampler cimport Column, real_at, rest_at
from exactrand._engines.simd.balls cimport BallLoops
from exactrand._engines.simd.loops cimport loops_of
from exactrand._engines.simd.rounding cimport RoundingLoops

from exactrand._engines.formula.balls.layout import Layout

cdef const BallLoops *loops = <BallLoops *>loops_of("balls")
cdef const RoundingLoops *rounding = <RoundingLoops *>loops_of("rounding")

cdef enum:
    UNIT_POWER = 640


cdef extern from *:
    const double MOST_PLAIN "0x1p400"   # past this or its inverse, a product of two parameters may leave the range


cdef inline double *row(const BallBlock *block, int register) noexcept nogil:
    return block.registers + 3 * block.stride * register


cdef inline Py_ssize_t padded(Py_ssize_t lanes) noexcept nogil:
    """Whole vectors are quicker than a scalar remainder. The lanes added repeat the last."""
    return 1 if lanes == 1 else (lanes + 7) & -8


cdef void *allocate(Py_ssize_t count, size_t size) except NULL:
    cdef void *memory = calloc(count + 1, size)
    if memory == NULL:
        raise MemoryError()
    return memory


cdef class BallTier:
    """`roots` are nodes, each with its exp factor or None. `units` are the parameters that results scale with."""

    def __cinit__(self, list draws, list roots, list exp_factors, units, bint down):
        cdef Py_ssize_t i
        layout = Layout(roots + [factor for factor in exp_factors if factor is not None])
        steps = layout.setup + layout.body
        inputs = [(at, column, column in units, 0.0, 0.0) for at, column in layout.parameters]
        inputs += [(at, -1, False, value, rest) for at, value, rest in layout.constants]
        self.down = down
        self.has_units = bool(units)
        self.register_count = layout.size
        self.input_count = len(inputs)
        self.draw_count = len(layout.raw)
        self.setup_count = len(layout.setup)
        self.body_count = len(layout.body)
        self.root_count = len(roots)

        self.inputs = <Input *>allocate(len(inputs), sizeof(Input))
        for i, (at, column, has_units, value, rest) in enumerate(inputs):
            self.inputs[i] = Input(at, column, has_units, value, rest)
        self.draws = <Input *>allocate(self.draw_count, sizeof(Input))
        for i, (node, at) in enumerate(layout.raw.items()):
            self.draws[i] = Input(at, draws.index(node), False, 0, 0)
        self.steps = <Step *>allocate(len(steps), sizeof(Step))
        for i, (operation, result, a, b, c) in enumerate(steps):
            self.steps[i] = Step(operation, result, a, b, c)
        self.roots = <Root *>allocate(self.root_count, sizeof(Root))
        for i, (node, factor) in enumerate(zip(roots, exp_factors)):
            self.roots[i] = Root(layout.register[node], -1 if factor is None else layout.register[factor] + 1)

    def __dealloc__(self):
        free(self.inputs)
        free(self.draws)
        free(self.steps)
        free(self.roots)

    cdef Py_ssize_t rows(self) noexcept nogil:
        return 3 * self.register_count + 1

    cdef void attach(self, BallBlock *block, double *memory, Py_ssize_t stride) noexcept nogil:
        """The memory has `rows` rows. It is not touched until a lane needs it."""
        block[0] = BallBlock(memory, stride, memory + 3 * self.register_count * stride, False, 0, 0)

    cdef void set_up(self, BallBlock *block, const Job *job, const Listed *listed, Py_ssize_t lanes) noexcept nogil:
        """Load the parameters, and work out all that depends on them alone."""
        cdef Py_ssize_t lane, sample
        cdef Input given
        cdef Column column
        cdef double value
        cdef bint extreme = False
        for given in self.inputs[:self.input_count]:
            if given.column < 0:
                for lane in range(block.constant_lanes, lanes):
                    save(row(block, given.register), block.stride, lane, exact_parameter(given.value, given.rest))
                continue
            column = job.columns[given.column]
            for lane in range(lanes):
                sample = listed.samples[min(lane, listed.count - 1)]
                value = real_at(&column, sample)
                save(row(block, given.register), block.stride, lane, exact_parameter(value, rest_at(&column, sample)))
                extreme |= (fabs(value) > MOST_PLAIN) | ((fabs(value) < 1 / MOST_PLAIN) & (value != 0))
        block.constant_lanes = max(block.constant_lanes, lanes)
        block.scaled = extreme and self.has_units
        for lane in range(lanes if block.scaled else 0):
            self.take_out_unit(block, lane)
        loops.run(self.steps, self.setup_count, block.registers, block.stride, lanes)

    cdef void take_out_unit(self, BallBlock *block, Py_ssize_t lane) noexcept nogil:
        """Bring parameters near the ends of the float range back to where balls work."""
        cdef Input given
        cdef Ball ball
        cdef double size, lost
        cdef double largest = 0
        for given in self.inputs[:self.input_count]:
            size = fabs(row(block, given.register)[lane]) if given.has_units else 0.0
            largest = size if largest < size < INFINITY else largest
        block.units[lane] = UNIT_POWER if largest > MOST_PLAIN else -UNIT_POWER if largest < 1 / MOST_PLAIN else 0
        cdef double factor = power_of_two(-<int64_t>block.units[lane])
        for given in self.inputs[:self.input_count]:
            if given.has_units:
                ball = load(row(block, given.register), block.stride, lane)
                lost = UNDERFLOW if ball.high != 0 and fabs(ball.high * factor) < LEAST_SQUARE else 0.0
                ball = Ball(ball.high * factor, ball.low * factor, ball.radius * factor + lost)
                save(row(block, given.register), block.stride, lane, ball)

    cdef Py_ssize_t evaluate(self, BallBlock *block, const Job *job, const Listed *listed) noexcept nogil:
        """Returns the lanes worked out, which may be more than those listed."""
        cdef Py_ssize_t lanes = padded(listed.count)
        if job.varying or lanes > block.parameter_lanes:
            self.set_up(block, job, listed, lanes)
            block.parameter_lanes = lanes
        cdef Py_ssize_t lane
        cdef Input draw
        cdef const double *raw
        for draw in self.draws[:self.draw_count]:
            raw = listed.draws + 3 * listed.stride * draw.column
            for lane in range(lanes):
                save(row(block, draw.register), block.stride, lane,
                     load(raw, listed.stride, listed.lanes[min(lane, listed.count - 1)]))
        loops.run(self.steps + self.setup_count, self.body_count, block.registers, block.stride, lanes)
        return lanes

    cdef void judge(self, BallBlock *block, const Job *job, const Listed *listed, double *kept) noexcept nogil:
        """Set the listed lanes of `kept` to 1, 0 or NaN, for an attempt that is accepted, rejected or undecided."""
        cdef double verdicts[MOST_LISTED]
        cdef Py_ssize_t lanes = self.evaluate(block, job, listed)
        cdef Py_ssize_t i
        for i in range(lanes):
            verdicts[i] = 1
        for i in range(self.root_count - 1, -1, -1):
            loops.judge(row(block, self.roots[i].register), block.stride, lanes, verdicts)
        for i in range(listed.count):
            kept[listed.lanes[i]] = verdicts[i]

    cdef Py_ssize_t write(self, BallBlock *block, Job *job, const Listed *listed, Py_ssize_t *saturated) noexcept nogil:
        """Write the listed samples, and return how many come before the first that is left open.

        `saturated` is lowered to the first sample that is clamped.
        """
        cdef double[MOST_LISTED] powers, rounded
        cdef Py_ssize_t lanes = self.evaluate(block, job, listed)
        cdef Py_ssize_t count = listed.count
        cdef Py_ssize_t j, i, place
        cdef const double *balls
        cdef bint scaling
        cdef Fit fit
        for j in range(self.root_count):
            balls = row(block, self.roots[j].register)
            scaling = block.scaled or self.roots[j].power >= 0
            for i in range(lanes):
                powers[i] = block.units[i] if block.scaled else 0.0
                powers[i] += row(block, self.roots[j].power)[i] if self.roots[j].power >= 0 else 0.0
            rounding.round(balls, &powers[0] if scaling else NULL, block.stride, lanes, job.format, self.down, rounded)
            for i in range(count):
                place = listed.samples[i] * self.root_count + j
                if rounded[i] != rounded[i] and job.format >= INT64:
                    fit = ball_to_integer(load(balls, block.stride, i), <int64_t *>job.out + place)
                    if fit == CLAMPED and job.format == INT64:
                        saturated[0] = min(saturated[0], listed.samples[i])
                    if fit == FITS or (fit == CLAMPED and job.format == INT64):
                        continue
                elif rounded[i] != rounded[i]:
                    rounded[i] = round_ball(load(balls, block.stride, i), powers[i], job.format, self.down)
                if rounded[i] != rounded[i]:
                    count = i
                    break
                store(job.out, job.format, place, rounded[i])
        return count
