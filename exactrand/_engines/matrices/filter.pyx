"""A law of matrices in balls, for a group of attempts.

To the base class a step is one variate; here that word means a step of the formula. Small samples lie side by side in
the lanes of a vector. A large sample, or the only one, has its columns there.
"""

from cpython.mem cimport PyMem_Calloc, PyMem_Free
from cpython.ref cimport PyObject
from libc.math cimport INFINITY, NAN, ldexp, sqrt
from libc.stdint cimport int32_t, uint8_t
from libc.string cimport memcpy, memset

from exactrand._arithmetic.fast.ball cimport U, Ball, is_not_positive, is_positive, load, point, save
from exactrand._arithmetic.fast.ball_rounding cimport MOST_POWER, round_ball
from exactrand._arithmetic.fast.formats cimport FLOAT64
from exactrand._arithmetic.fast.scaled cimport within
from exactrand._engines.gaussian.blocks cimport WIDEST
from exactrand._engines.gaussian.factors cimport Factor, Factors, entry_of, factor_at
from exactrand._engines.groups cimport LONGEST_GROUP, GroupSampler, keep_prefix, prefix_of
from exactrand._engines.matrices.blocks cimport Matrix, MatrixLoops, size_of
from exactrand._engines.sampler cimport PATIENCE, Job, Variate
from exactrand._engines.simd.loops cimport loops_of
from exactrand._engines.simd.rounding cimport RoundingLoops
from exactrand._engines.walk cimport DrawSlot, Walk, WalkLoops, add_draw
from exactrand._source.buffers cimport data_of, data_or_null
from exactrand._source.words cimport Words

from exactrand._engines.matrices.definition import Definition
from exactrand._engines.matrices.layout import Layout
from exactrand._language.graph import in_order

cdef const MatrixLoops *loops = <MatrixLoops *>loops_of("matrices")
cdef const RoundingLoops *rounding = <RoundingLoops *>loops_of("rounding")
cdef const WalkLoops *walks = <WalkLoops *>loops_of("walk")

cdef enum:
    MOST_DRAWS = 4
    MOST_ARGUMENTS = 4
    LEAST_WIDE = 16     # columns, from which a sample fills the vectors by itself
    MOST_LANES = 128
    FEW_VARIATES = 8    # of an attempt, up to which a group draws a vector of attempts at a time


cpdef enum StepKind:
    CONSTANT, PARAMETER, FACTOR, DRAW
    EACH, REARRANGED, MATRIX_PRODUCT, UNIT_INVERSE


cdef struct Step:
    # As in layout.py.
    StepKind kind
    Py_ssize_t rows, columns, a, b
    bint is_random, is_laned, is_lower, is_upper, is_symmetric, is_only_tested
    int kernel
    double high, low
    const int32_t *places


cdef struct Drawing:
    PyObject *variate
    Py_ssize_t first, size
    Py_ssize_t operand      # the register of each gamma's 1 / c**2, or negative


cdef struct Argument:
    const double *values
    const double *rests     # NULL for zeros
    Factor factor
    Py_ssize_t size         # its entries


cdef class Plan:
    """What all calls of a law in the same dimensions share. `width` counts the entries of a sample."""

    cdef object law, layout
    cdef list parameters
    cdef Step *steps
    cdef Drawing draws[MOST_DRAWS]
    cdef Py_ssize_t step_count, draw_count, variates, words, test, value, width

    def __cinit__(self, law):
        cdef Py_ssize_t i
        if len(law.draws) > MOST_DRAWS:
            raise ValueError(f"a law of matrices is limited to {MOST_DRAWS} draws, got {len(law.draws)}")
        self.law, self.layout = law, Layout(law)
        self.parameters = [x.leaf for x in in_order(law.roots) if x.operation == "parameter"]
        self.step_count, self.draw_count = len(self.layout.steps), len(law.draws)
        self.steps = <Step *>PyMem_Calloc(self.step_count, sizeof(Step))
        if self.steps == NULL:
            raise MemoryError()
        for i, x in enumerate(self.layout.steps):
            self.steps[i] = Step(
                StepKind[x.kind.upper()], x.rows, x.columns, x.a, x.b, x.is_random, x.is_laned, x.is_lower, x.is_upper,
                x.is_symmetric, x.is_only_tested, x.kernel, x.high, x.low, <const int32_t *>data_or_null(x.places),
            )
        for i, draw in enumerate(law.draws):
            leaf = draw.leaf
            self.draws[i] = Drawing(<PyObject *><Variate?>leaf.variate, leaf.first, leaf.size, self.layout.operands[i])
            self.variates += leaf.size
            self.words += leaf.size * leaf.variate.least_words
        self.test, self.value = self.layout.test, self.layout.value
        self.width = self.steps[self.value].rows * self.steps[self.value].columns

    def __dealloc__(self):
        PyMem_Free(self.steps)


cdef inline Py_ssize_t in_vectors(Py_ssize_t count) noexcept nogil:
    return (count + WIDEST - 1) // WIDEST * WIDEST


cdef inline double c_of(const Matrix *operand, Py_ssize_t place) noexcept nogil:
    """A gamma's c, to 4 u; or NaN, on which the draw gives up. An overflow gives 0, as in gamma/squeeze.pxd."""
    cdef Ball nine_d = load(operand.at, operand.stride, place)
    cdef double power = within(operand.at[3 * operand.stride + place], MOST_POWER) if operand.is_scaled else 0.0
    return 1 / sqrt(ldexp(nine_d.high, <int>power)) if nine_d.radius < U * nine_d.high else NAN


cdef class MatrixSampler(GroupSampler):
    """Its jobs have no parameters, and are of doubles. `count` is that of the samples.

    `heads` and the three arrays after it have an entry for each variate of the group, attempt by attempt. But where
    the attempts were drawn `side_by_side`, the first two have the lanes of each variate together.
    """

    cdef Plan plan
    cdef tuple arguments
    cdef object definition
    cdef Argument given[MOST_ARGUMENTS]
    cdef Py_ssize_t lanes, capacity, rejected_in_a_row
    cdef Matrix *registers
    cdef double *heads
    cdef double *tails
    cdef double *shapes
    cdef uint8_t *draw_numbers
    cdef double *rounded        # twice as long as the value; it is the room of a step too
    cdef Walk draw_walks[MOST_DRAWS]
    cdef DrawSlot draw_slots[MOST_DRAWS]
    cdef Walk *by_number[MOST_DRAWS]
    cdef Walk attempt_walk      # it has no slots unless the variates are few
    cdef DrawSlot attempt_slots[FEW_VARIATES]
    cdef double attempt_shapes[FEW_VARIATES][WIDEST]
    cdef bint side_by_side

    def __cinit__(self, Plan plan, tuple arguments, Py_ssize_t count):
        cdef Py_ssize_t i
        if len(arguments) > MOST_ARGUMENTS:
            raise ValueError(f"a law of matrices is limited to {MOST_ARGUMENTS} arguments, got {len(arguments)}")
        self.plan, self.arguments = plan, arguments
        for i, argument in enumerate(arguments):
            if isinstance(argument, Factors):
                self.given[i].factor = factor_at(argument, 0)
                self.given[i].size = self.given[i].factor.dimension * self.given[i].factor.columns
            else:
                self.given[i].size = argument.value.size
                self.given[i].values = <const double *>data_of(argument.value)
                self.given[i].rests = <const double *>data_or_null(argument.rest)
        for leaf in plan.parameters:
            if self.given[<Py_ssize_t>leaf.place].size != leaf.shape[0] * leaf.shape[1]:
                raise ValueError(
                    f"{leaf.name} must be {leaf.shape[0]} by {leaf.shape[1]} to fit the other parameters, "
                    f"got {self.given[<Py_ssize_t>leaf.place].size} entries"
                )
        self.set_size(plan.width, plan.variates)
        self.lanes = in_vectors(min(self.most_samples, count, <Py_ssize_t>MOST_LANES))
        if count < 2 or plan.steps[plan.value].columns >= LEAST_WIDE or WIDEST * plan.variates > LONGEST_GROUP:
            self.lanes = 1
        self.most_samples = self.lanes
        self.batch = self.lanes * (1 + self.batch // self.lanes)
        self.capacity = in_vectors(self.lanes * plan.variates) + WIDEST
        for i in range(self.lanes + 1):
            self.ends[i] = i * plan.variates
        for i in range(plan.draw_count):
            self.draw_walks[i] = Walk(0, self.capacity, 0, -1, 0, &self.draw_slots[i])
            self.by_number[i] = &self.draw_walks[i]
            add_draw(self.by_number[i], <Variate>plan.draws[i].variate, NULL)
        self.attempt_walk = Walk(0, self.capacity, 0, 0, 0, &self.attempt_slots[0])
        if self.lanes > 1 and plan.variates <= FEW_VARIATES:
            for i in range(plan.draw_count):
                for _ in range(plan.draws[i].size):
                    add_draw(&self.attempt_walk, <Variate>plan.draws[i].variate, NULL)

    cdef inline Matrix register_for(self, const Step *step, double *at) noexcept nogil:
        cdef Py_ssize_t lanes = self.lanes if step.is_laned else 1
        cdef Py_ssize_t stride = in_vectors(step.rows * step.columns * lanes) + WIDEST
        return Matrix(at, stride, step.rows, step.columns, lanes, step.is_lower, step.is_upper, False)

    cdef Py_ssize_t workspace(self, const Job *job, Py_ssize_t count) noexcept nogil:
        cdef Py_ssize_t doubles = 4 * self.capacity + 2 * in_vectors(self.lanes * self.width)
        cdef Py_ssize_t i
        for i in range(self.plan.step_count):
            doubles += 4 * self.register_for(self.plan.steps + i, NULL).stride
        return doubles * sizeof(double) + self.plan.step_count * sizeof(Matrix)

    cdef void prepare(self, void *work, const Job *job, Py_ssize_t count) noexcept nogil:
        self.heads = <double *>work
        self.tails = self.heads + self.capacity
        self.shapes = self.tails + self.capacity
        self.draw_numbers = <uint8_t *>(self.shapes + self.capacity)
        self.rounded = self.heads + 4 * self.capacity
        self.registers = <Matrix *>(<char *>work + self.workspace(job, count)) - self.plan.step_count
        cdef double *at = self.rounded + 2 * in_vectors(self.lanes * self.width)
        cdef Py_ssize_t i, field, lane
        cdef Matrix *register
        for i in range(self.plan.step_count):
            register = self.registers + i
            register[0] = self.register_for(self.plan.steps + i, at)
            for field in range(4):  # what a strip that runs over may read
                memset(at + field * register.stride + size_of(register), 0, WIDEST * sizeof(double))
            at += 4 * register.stride
        self.run_steps(False, 0)
        for i in range(self.plan.draw_count):
            self.prepare_draw(i)
        for i in range(self.attempt_walk.count):
            self.attempt_slots[i].rows = self.heads + i * self.lanes
            self.attempt_slots[i].shapes = self.attempt_shapes[i]
            for lane in range(WIDEST):
                self.attempt_shapes[i][lane] = self.shapes[i]

    cdef void prepare_draw(self, Py_ssize_t number) noexcept nogil:
        cdef Drawing draw = self.plan.draws[number]
        cdef Py_ssize_t lane, i
        self.draw_slots[number].rows = self.heads
        self.draw_slots[number].shapes = self.shapes
        for i in range(draw.size):
            self.shapes[draw.first + i] = c_of(self.registers + draw.operand, i) if draw.operand >= 0 else 0.0
        for lane in range(self.lanes):
            for i in range(draw.first, draw.first + draw.size):
                self.draw_numbers[self.ends[lane] + i] = number
                self.shapes[self.ends[lane] + i] = self.shapes[i]

    cdef Py_ssize_t least_words(self, const Job *job, Py_ssize_t sample) noexcept nogil:
        return self.plan.words

    cdef Py_ssize_t draw(self, Words *words, Py_ssize_t first, Py_ssize_t stop) noexcept nogil:
        """Only a group goes past the first attempt, and it asks for whole ones."""
        cdef Py_ssize_t variates = self.plan.variates
        self.side_by_side = self.attempt_walk.count > 0 and stop > variates
        if self.side_by_side:
            return variates * walks.lanes(&self.attempt_walk, words, first // variates, stop // variates, False)
        return walks.mixed(self.by_number, self.draw_numbers, words, first, stop, NULL)

    cdef void run_steps(self, bint is_random, Py_ssize_t count) noexcept nogil:
        """Those that depend on the draws of so many attempts, or the others."""
        cdef Py_ssize_t i
        cdef const Step *step
        cdef Matrix *result
        for i in range(self.plan.step_count):
            step, result = self.plan.steps + i, self.registers + i
            if step.is_random != is_random:
                continue
            if step.kind == EACH:
                loops.each(step.kernel, step.is_only_tested, result, self.registers + step.a, self.registers + step.b)
            elif step.kind == REARRANGED:
                loops.rearrange(result, self.registers + step.a, step.places)
            elif step.kind == MATRIX_PRODUCT:
                loops.product(result, self.registers + step.a, self.registers + step.b, step.is_symmetric)
            elif step.kind == UNIT_INVERSE:
                loops.unit_inverse(result, self.registers + step.a, NULL, self.rounded)
            elif step.kind == DRAW:
                self.read_variates(result, step.a, count)
            elif step.kind == FACTOR:
                read_factor(result, &self.given[step.a].factor)
            elif step.kind == PARAMETER:
                read_numbers(result, self.given[step.a].values, self.given[step.a].rests)
            else:
                read_numbers(result, &step.high, &step.low)

    cdef inline void read_variates(self, Matrix *matrix, Py_ssize_t first, Py_ssize_t count) noexcept nogil:
        cdef Py_ssize_t entries_apart = self.lanes if self.side_by_side else 1
        cdef Py_ssize_t lanes_apart = 1 if self.side_by_side else self.plan.variates
        first *= entries_apart
        loops.read_variates(matrix, self.heads + first, self.tails + first, entries_apart, lanes_apart, count)

    cdef bint round_value(self) noexcept nogil:
        """Into `rounded`, with NaN for an entry that is open. False if there is none such."""
        cdef const Matrix *value = self.registers + self.plan.value
        cdef double *powers = self.rounded + size_of(value) if value.is_scaled else NULL
        cdef Py_ssize_t i
        cdef double power
        if value.is_scaled:     # beyond MOST_POWER / 2 all round alike
            for i in range(size_of(value)):
                power = value.at[3 * value.stride + i]
                powers[i] = within(power, MOST_POWER // 2) if power > -INFINITY else 0.0
        if not rounding.round(value.at, powers, value.stride, size_of(value), FLOAT64, False, self.rounded):
            return False
        for i in range(size_of(value)):
            if self.rounded[i] != self.rounded[i]:
                power = powers[i] if value.is_scaled else 0.0
                self.rounded[i] = round_ball(load(value.at, value.stride, i), power, FLOAT64, False)
        return True

    cdef inline bint is_rounded(self, Py_ssize_t lane) noexcept nogil:
        cdef Py_ssize_t entry
        for entry in range(self.width):
            if self.rounded[entry * self.lanes + lane] != self.rounded[entry * self.lanes + lane]:
                return False
        return True

    cdef Py_ssize_t finish(self, Job *job, Py_ssize_t start, Py_ssize_t count) noexcept nogil:
        """A rejected attempt is written too, and then written over, which spares a branch.

        After PATIENCE rejections in a row, the next is left to the definition, which has a limit.
        """
        self.run_steps(True, count)
        cdef bint may_be_open = self.round_value()
        cdef const Matrix *test = self.registers + self.plan.test if self.plan.test >= 0 else NULL
        cdef double *out = <double *>job.out + start * self.width
        cdef Py_ssize_t lane
        cdef Ball margin
        cdef bint is_kept, is_rejected
        for lane in range(count):
            margin = load(test.at, test.stride, lane) if test != NULL else point(1.0)
            is_kept = is_positive(margin)
            is_rejected = is_not_positive(margin) & (self.rejected_in_a_row < PATIENCE)
            if not (is_kept | is_rejected) or (may_be_open and is_kept and not self.is_rounded(lane)):
                return lane
            self.write(out + (lane - self.rejected) * self.width, lane)
            self.rejected += is_rejected
            self.rejected_in_a_row = (self.rejected_in_a_row + 1) * is_rejected
        return count

    cdef inline void write(self, double *out, Py_ssize_t lane) noexcept nogil:
        cdef const double *rounded = self.rounded + lane
        cdef Py_ssize_t lanes = self.lanes
        cdef Py_ssize_t entry
        for entry in range(self.width):
            out[entry] = rounded[entry * lanes]

    cdef object defined(self):
        if self.definition is None:
            self.definition = Definition(self.plan.law, self.arguments)
        return self.definition

    def exact(self, stream, parameters, to):
        return self.defined().sample(to, stream)

    def exact_step(self, stream, parameters, Py_ssize_t step):
        variate = self.defined().variate(step, stream)
        keep_prefix(variate, self.heads + step, self.tails + step)
        return variate

    def stored_step(self, parameters, Py_ssize_t step):
        return prefix_of(self.heads[step], self.tails[step])

    def exact_values(self, stream, parameters, steps, to):
        """If this attempt is rejected, the definition makes the later ones too."""
        self.rejected_in_a_row = 0
        return self.defined().outcome(steps, to, stream) or self.exact(stream, parameters, to)


cdef void read_numbers(Matrix *matrix, const double *values, const double *rests) noexcept nogil:
    memcpy(matrix.at, values, size_of(matrix) * sizeof(double))
    if rests != NULL:
        memcpy(matrix.at + matrix.stride, rests, size_of(matrix) * sizeof(double))
    else:
        memset(matrix.at + matrix.stride, 0, size_of(matrix) * sizeof(double))
    loops.read_parameters(matrix)


cdef void read_factor(Matrix *matrix, const Factor *factor) noexcept nogil:
    cdef Py_ssize_t i, j
    for i in range(matrix.rows):
        for j in range(matrix.columns):
            save(matrix.at, matrix.stride, i * matrix.columns + j, entry_of(factor, i, j))
