"""Some nodes of a graph in balls, for a list of lanes whose draws are made."""

from libc.math cimport INFINITY, fabs
from libc.stdint cimport int64_t
from libc.stdlib cimport free

from exactrand._arithmetic.fast cimport scaled
from exactrand._arithmetic.fast.ball cimport Ball, load, save
from exactrand._arithmetic.fast.ball_rounding cimport CLAMPED, FITS, Fit, ball_to_integer, round_ball
from exactrand._arithmetic.fast.formats cimport FLOAT64, INT64, is_integer, store
from exactrand._engines.formula.balls.steps cimport BallLoops
from exactrand._engines.sampler cimport Column, real_at, rest_at
from exactrand._engines.simd.loops cimport loops_of
from exactrand._engines.simd.rounding cimport RoundingLoops

from exactrand._engines.formula.balls.layout import Layout

cdef const BallLoops *loops = <BallLoops *>loops_of("balls")
cdef const RoundingLoops *rounding = <RoundingLoops *>loops_of("rounding")


cdef inline double *row(const BallBlock *block, int register) noexcept nogil:
    return block.registers + 4 * block.stride * register


cdef inline Py_ssize_t padded(Py_ssize_t lanes) noexcept nogil:
    """Whole vectors are quicker than a scalar remainder. The lanes added repeat the last."""
    return 1 if lanes == 1 else (lanes + 7) & -8


cdef class BallTier:
    """`roots` are lowered nodes. `down` rounds them down."""

    def __cinit__(self, list roots, bint down=False):
        cdef Py_ssize_t i
        layout = Layout(roots)
        self.down = down
        self.register_count = layout.size
        self.parameter_count = len(layout.parameters)
        self.constant_count = len(layout.constants)
        self.draw_count = len(layout.draws)
        self.setup_count = len(layout.setup)
        self.body_count = len(layout.body)
        self.root_count = len(roots)

        self.inputs = <Input *>allocate(self.parameter_count + self.draw_count, sizeof(Input))
        for i, (at, place) in enumerate(layout.parameters + layout.draws):
            self.inputs[i] = Input(at, place)
        self.constants = <Constant *>allocate(self.constant_count, sizeof(Constant))
        for i, (at, (high, low, radius, power)) in enumerate(layout.constants):
            self.constants[i] = Constant(at, Scaled(Ball(high, low, radius), power))
        self.steps = <Step *>allocate(self.setup_count + self.body_count, sizeof(Step))
        for i, (kernel, result, a, b, c) in enumerate(layout.setup + layout.body):
            self.steps[i] = Step(kernel, result, a, b, c)
        self.roots = <int *>allocate(self.root_count, sizeof(int))
        for i, at in enumerate(layout.roots):
            self.roots[i] = at

    def __dealloc__(self):
        free(self.inputs)
        free(self.constants)
        free(self.steps)
        free(self.roots)

    cdef Py_ssize_t rows(self) noexcept nogil:
        """Of a block's memory, which is not touched until a lane needs it. The last register is for the rounding."""
        return 4 * (self.register_count + 1)

    cdef void set_up(self, BallBlock *block, const Job *job, const Listed *listed, Py_ssize_t lanes) noexcept nogil:
        """Load the parameters, and work out all that depends on them alone."""
        cdef Py_ssize_t lane, sample
        cdef Constant constant
        cdef Input given
        cdef Column column
        cdef double *values
        for constant in self.constants[:self.constant_count]:
            for lane in range(block.constant_lanes, lanes):
                scaled.save(row(block, constant.register), block.stride, lane, constant.real)
        block.constant_lanes = max(block.constant_lanes, lanes)
        for given in self.inputs[:self.parameter_count]:
            column = job.columns[given.place]
            values = row(block, given.register)
            for lane in range(lanes):
                sample = listed.samples[min(lane, listed.count - 1)]
                values[lane] = real_at(&column, sample)
                values[block.stride + lane] = rest_at(&column, sample)
        loops.run(self.steps, self.setup_count, block.registers, block.stride, lanes)

    cdef Py_ssize_t evaluate(self, BallBlock *block, const Job *job, const Listed *listed) noexcept nogil:
        """Returns the lanes worked out, which may be more than those listed."""
        cdef Py_ssize_t lanes = padded(listed.count)
        if job.varying or lanes > block.parameter_lanes:
            self.set_up(block, job, listed, lanes)
            block.parameter_lanes = lanes
        cdef Py_ssize_t lane
        cdef Input draw
        cdef const double *raw
        for draw in self.inputs[self.parameter_count:self.parameter_count + self.draw_count]:
            raw = listed.draws + 3 * listed.stride * draw.place
            for lane in range(lanes):
                save(row(block, draw.register), block.stride, lane,
                     load(raw, listed.stride, listed.lanes[min(lane, listed.count - 1)]))
        loops.run(self.steps + self.setup_count, self.body_count, block.registers, block.stride, lanes)
        return lanes

    cdef void judge(self, BallBlock *block, const Job *job, const Listed *listed, double *kept) noexcept nogil:
        """Set the listed lanes of `kept` to 1 if all roots are positive, 0 if one is not, or NaN if that is open."""
        cdef double verdicts[MOST_LISTED]
        cdef Py_ssize_t lanes = self.evaluate(block, job, listed)
        cdef Py_ssize_t i
        for i in range(lanes):
            verdicts[i] = 1
        for i in range(self.root_count - 1, -1, -1):
            loops.judge(row(block, self.roots[i]), block.stride, lanes, verdicts)
        for i in range(listed.count):
            kept[listed.lanes[i]] = verdicts[i]

    cdef const double *round_root(
        self, BallBlock *block, int root, Py_ssize_t lanes, Format format, double *rounded
    ) noexcept nogil:
        """NaN where it is open, and for an integer where it is long. Returns the root as plain balls."""
        cdef double *flat = row(block, self.register_count)
        cdef double *powers = flat + 3 * block.stride
        cdef const double *reals = row(block, self.roots[root])
        cdef bint has_powers = loops.flatten(reals, block.stride, lanes, is_integer(format), flat)
        cdef Py_ssize_t i
        if rounding.round(flat, powers if has_powers else NULL, block.stride, lanes, format, self.down, rounded):
            for i in range(lanes):
                if rounded[i] != rounded[i] and not is_integer(format):
                    rounded[i] = round_ball(load(flat, block.stride, i), powers[i], format, self.down)
        return flat

    cdef void round_rows(self, BallBlock *block, const Job *job, const Listed *listed, double *rows) noexcept nogil:
        """Round each root to a double, or NaN, in the listed lanes of its row."""
        cdef double rounded[MOST_LISTED]
        cdef Py_ssize_t lanes = self.evaluate(block, job, listed)
        cdef Py_ssize_t root, i
        for root in range(self.root_count):
            self.round_root(block, root, lanes, FLOAT64, rounded)
            for i in range(listed.count):
                rows[root * listed.stride + listed.lanes[i]] = rounded[i]

    cdef bint has_infinite_parameter(self, const Job *job, Py_ssize_t sample) noexcept nogil:
        cdef Input given
        for given in self.inputs[:self.parameter_count]:
            if fabs(real_at(job.columns + given.place, sample)) == INFINITY:
                return True
        return False

    cdef Py_ssize_t write(self, BallBlock *block, Job *job, const Listed *listed, Py_ssize_t *saturated) noexcept nogil:
        """Write the listed samples, and return how many come before the first that is left open.

        `saturated` is lowered to the first sample that is clamped.
        """
        cdef double rounded[MOST_LISTED]
        cdef Py_ssize_t lanes = self.evaluate(block, job, listed)
        cdef Py_ssize_t count = listed.count
        cdef Py_ssize_t root, i, place
        cdef const double *balls
        cdef double power
        cdef Fit fit
        for root in range(self.root_count):
            balls = self.round_root(block, root, lanes, job.format, rounded)
            for i in range(count):
                place = listed.samples[i] * self.root_count + root
                if rounded[i] != rounded[i] and is_integer(job.format):
                    fit = ball_to_integer(load(balls, block.stride, i), <int64_t *>job.out + place)
                    if fit == CLAMPED and job.format == INT64:
                        saturated[0] = min(saturated[0], listed.samples[i])
                    elif fit != FITS:
                        count = i
                        break
                    continue
                if rounded[i] != rounded[i]:
                    power = scaled.load(row(block, self.roots[root]), block.stride, i).power
                    if power == power or not (self.writes_nan and self.has_infinite_parameter(job, listed.samples[i])):
                        count = i
                        break
                store(job.out, job.format, place, rounded[i])
        return count
