"""Work out some nodes of a formula for a block of attempts: in the fused tier, and then its open lanes in balls."""

cimport cython

from exactrand._arithmetic.fast.formats cimport FLOAT16, FLOAT32, FLOAT64, is_integer, store
from exactrand._engines.formula.balls.steps cimport MOST_BALL_STRIDE, MOST_LISTED
from exactrand._engines.formula.balls.tier cimport BallBlock, Listed
from exactrand._engines.formula.block cimport sample_of
from exactrand._engines.formula.fused.instructions cimport WIDEST_VECTOR, Frame, Linked, Space
from exactrand._engines.formula.fused.kernel cimport link, run_body
from exactrand._engines.simd.rounding cimport copy_out

from exactrand._engines.formula.fused import planner
from exactrand._engines.formula.fused.planner import Purpose
from exactrand._engines.sampler import forget_workspaces

cdef enum:
    SKIPS = 16              # blocks for which the fused tier rests, once it has left most of one open

cdef bint fused_tier_is_on = True


def use_fused_tier(bint on):
    """For tests: without it, every lane goes to the balls."""
    global fused_tier_is_on
    fused_tier_is_on = on
    forget_workspaces()


cdef Kernel kernel_for(graph, purpose, bint down):
    listing = planner.plan(graph, purpose, down)
    return None if listing is None else Kernel(listing)


@cython.final
cdef class Evaluator:
    """Lowered roots: conditions, results, or else the operands of a draw, which are rounded to doubles.

    `positives` are the parameters that are never negative.
    """

    def __cinit__(self, list roots, purpose, positives, *, bint are_results=False, bint down=False):
        graph = planner.Graph(roots, positives)
        self.are_conditions = purpose == Purpose.CONDITIONS
        self.are_results = are_results
        self.width = 1 if self.are_conditions else len(roots)
        self.balls = BallTier(roots, down)
        self.kernel = kernel_for(graph, purpose, down)
        if are_results and purpose == Purpose.DOUBLES:
            self.narrow_kernel = kernel_for(graph, Purpose.NARROW, down)

    cdef const KernelPlan *plan_for(self, const Job *job) noexcept nogil:
        if not fused_tier_is_on:
            return NULL
        if self.are_results and (job.format == FLOAT32 or job.format == FLOAT16):
            return &self.narrow_kernel.plan if self.narrow_kernel is not None else NULL
        return &self.kernel.plan if self.kernel is not None else NULL

    cdef double *lay_out(self, Block *block, Tiers *tiers, const Job *job, double *memory, bint linking) noexcept nogil:
        """Returns the end of its memory. Only `linking` touches that."""
        cdef Py_ssize_t ball_stride = min(block.stride, <Py_ssize_t>MOST_BALL_STRIDE)
        tiers.plan = self.plan_for(job)
        tiers.balls = BallBlock(memory, ball_stride, 0, 0)
        memory += self.balls.rows() * ball_stride
        if tiers.plan == NULL:
            return memory
        cdef Frame frame
        cdef int space
        cdef bint varies
        for space in range(<int>Space.RESULTS + 1):
            varies = space >= <int>Space.DRAWS or (job.varying and space != <int>Space.CONSTANTS)
            frame.masks[space] = -1 if varies else 0
            frame.strides[space] = block.stride if varies else WIDEST_VECTOR
        frame.bases[<int>Space.CONSTANTS] = tiers.plan.constants
        frame.bases[<int>Space.PARAMETERS] = block.parameters
        frame.bases[<int>Space.DRAWS] = block.draws
        frame.bases[<int>Space.RESULTS] = block.kept if self.are_conditions else block.rounded
        frame.bases[<int>Space.BODY] = memory
        memory += tiers.plan.body_rows * block.stride
        frame.bases[<int>Space.SETUP] = memory
        memory += tiers.plan.setup_rows * frame.strides[<int>Space.SETUP]
        tiers.linked = <Linked *>memory
        if linking:
            link(tiers.plan, &frame, tiers.linked)
        return memory + ((tiers.plan.setup_count + tiers.plan.body_count) * sizeof(Linked) + 63) // 64 * 8

    cdef void work_out(
        self, Block *block, Tiers *tiers, const Job *job, Py_ssize_t first, Py_ssize_t stop
    ) noexcept nogil:
        """Set some lanes of `kept` for conditions, or of `rounded` for operands. Those left open are NaN."""
        cdef Listed listed
        cdef bint fused = is_in_use(tiers)
        if fused and not run_body(tiers.plan, tiers.linked, first, stop - first, False):
            return
        cdef double *rows = block.kept if self.are_conditions else block.rounded
        cdef Py_ssize_t opened = 0
        cdef Py_ssize_t lane = first
        while lane < stop:
            lane = list_open(block, rows, fused, self.width, lane, stop, &listed)
            if listed.count and self.are_conditions:
                self.balls.judge(&tiers.balls, job, &listed, rows)
            elif listed.count:
                self.balls.round_rows(&tiers.balls, job, &listed, rows)
            opened += listed.count
        rest_if_useless(tiers, fused, opened, stop - first)

    cdef Py_ssize_t write(self, Block *block, Job *job, Py_ssize_t first, Py_ssize_t stop) noexcept nogil:
        """Write the samples of some lanes. Returns `stop`, or the first lane that is left open."""
        if job.defers:
            return first
        cdef Tiers *tiers = block.tiers
        cdef bint fused = is_in_use(tiers)
        cdef const KernelPlan *plan = tiers.plan
        cdef double *rounded = block.rounded
        cdef bint any_open = True
        cdef bint in_whole_vectors = not block.scattered and (stop - first) % WIDEST_VECTOR == 0
        if fused:
            if job.format == FLOAT64 and self.width == 1 and in_whole_vectors:
                rounded = <double *>job.out + block.origin
            if self.width == 1:
                tiers.linked[plan.setup_count + plan.body_count - 1].result.high = rounded
            any_open = run_body(plan, tiers.linked, first, stop - first, job.format == FLOAT16)
            if rounded == block.rounded:
                scatter(block, job, self.width, first, stop, any_open)
        if not any_open:
            return stop
        cdef Listed listed
        cdef Py_ssize_t written
        cdef Py_ssize_t opened = 0
        cdef Py_ssize_t lane = first
        while lane < stop:
            lane = list_open(block, rounded, fused, self.width, lane, stop, &listed)
            if listed.count == 0:
                break
            written = self.balls.write(&tiers.balls, job, &listed, &block.saturated)
            if written < listed.count:
                return listed.lanes[written]
            opened += listed.count
        rest_if_useless(tiers, fused, opened, stop - first)
        return stop


cdef inline bint is_in_use(Tiers *tiers) noexcept nogil:
    if tiers.skips:
        tiers.skips -= 1
        return False
    return tiers.plan != NULL


cdef inline void rest_if_useless(Tiers *tiers, bint fused, Py_ssize_t opened, Py_ssize_t lanes) noexcept nogil:
    if fused and 4 * opened > 3 * lanes and lanes > 1:
        tiers.skips = SKIPS


cdef inline Py_ssize_t list_open(
    const Block *block, const double *values, bint fused, Py_ssize_t rows, Py_ssize_t lane, Py_ssize_t stop,
    Listed *listed,
) noexcept nogil:
    """List lanes that are NaN in the first or the last row, or all if the fused tier did not run. Returns the next."""
    cdef const double *last_row = values + (rows - 1) * block.stride
    cdef Py_ssize_t count = 0
    while lane < stop and count < MOST_LISTED:
        listed.lanes[count] = lane
        count += not fused or (values[lane] != values[lane]) | (last_row[lane] != last_row[lane])
        lane += 1
    listed.draws = block.draws
    listed.stride = block.stride
    listed.count = count
    for count in range(count):
        listed.samples[count] = sample_of(block, listed.lanes[count])
    return lane


cdef inline void scatter(
    const Block *block, Job *job, Py_ssize_t width, Py_ssize_t first, Py_ssize_t stop, bint any_open
) noexcept nogil:
    """A NaN is not stored, as it is no integer."""
    cdef Py_ssize_t j, lane
    cdef const double *values
    for j in range(width):
        values = block.rounded + j * block.stride
        if not block.scattered and not (any_open and is_integer(job.format)):
            copy_out(values + first, stop - first, job.out, job.format, (block.origin + first) * width + j, width)
        elif job.format == FLOAT64:
            for lane in range(first, stop):
                (<double *>job.out)[block.samples[lane] * width + j] = values[lane]
        else:
            for lane in range(first, stop):
                if values[lane] == values[lane]:
                    store(job.out, job.format, sample_of(block, lane) * width + j, values[lane])
